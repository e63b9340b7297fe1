//! The text of errors and notes. A message holds the options that it names as data, so that each
//! front end can spell them as its users type them.

use std::fmt::Display;

/// Writes an option's name and, if the message suggests one, its value.
pub(super) type Spelling = fn(&str, Option<&str>) -> String;

/// The default spelling: `pad`, `rows=joined`, each in backticks.
pub(super) fn plain(name: &str, value: Option<&str>) -> String {
    value.map_or_else(|| format!("`{name}`"), |value| format!("`{name}={value}`"))
}

/// It does not implement `Display`, so that `format!` cannot turn its options into text.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Message {
    Text(String),
    Option { name: &'static str, value: Option<Box<Message>> },
    Sequence(Vec<Message>),
}

/// Makes a [`Message`] from a template in which each option is in backticks, as `name` or
/// `name=value`. Each `{}` is the next argument: a message, or anything that can be displayed.
/// Only the template is parsed, so no text from a user can be mistaken for an option.
macro_rules! message {
    ($template:literal $(, $argument:expr)* $(,)?) => {{
        // The compiler checks that there is one argument for each placeholder.
        let _ = format_args!(concat!($template) $(, stringify!($argument))*);
        $crate::vectors::message::Message::new($template, vec![$($argument.into()),*])
    }};
}
pub(super) use message;

impl Message {
    pub fn new(template: &'static str, arguments: Vec<Self>) -> Self {
        let mut arguments = arguments.into_iter();
        let mut fill = |text: &str| {
            let mut parts = Vec::new();
            for (index, piece) in text.split("{}").enumerate() {
                if index > 0 {
                    parts.extend(arguments.next());
                }
                parts.push(piece.into());
            }
            Self::Sequence(parts)
        };
        let part = |(index, piece): (usize, &'static str)| match piece.split_once('=') {
            _ if index % 2 == 0 => fill(piece),
            Some((name, value)) => Self::Option { name, value: Some(Box::new(fill(value))) },
            None => Self::Option { name: piece, value: None },
        };
        Self::Sequence(template.split('`').enumerate().map(part).collect())
    }

    pub fn spell(&self, spelling: Spelling) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Option { name, value } => {
                spelling(name, value.as_ref().map(|value| value.spell(spelling)).as_deref())
            }
            Self::Sequence(parts) => parts.iter().map(|part| part.spell(spelling)).collect(),
        }
    }
}

impl<T: Display> From<T> for Message {
    fn from(text: T) -> Self {
        Self::Text(text.to_string())
    }
}
