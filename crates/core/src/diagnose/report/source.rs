//! The place in a traced function where it goes wrong.

use serde_json::{Map, Value, json};

/// The first wrong operation of a function, or the line at which it failed.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct SourceFinding {
    /// The size of the transform at which this was seen.
    pub size: usize,
    /// A [`WrongWire::kind`](super::WrongWire::kind), or `exception`, `timeout`, `result` or `part`.
    pub kind: &'static str,
    /// The lines that may hold the mistake, the most likely first. There is at least one.
    pub lines: Vec<SourceLine>,
    /// The local integers at that moment, such as loop counters.
    pub variables: Vec<(String, i64)>,
    /// A sentence that names the first line, and says what it does.
    pub text: String,
}

/// One line of a program.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct SourceLine {
    /// Its file.
    pub file: String,
    /// Its number, from 1.
    pub number: u32,
    /// Its text, without indentation.
    pub code: String,
}

impl SourceFinding {
    /// The sentence, the line itself, and the other lines.
    pub(crate) fn explain(&self) -> String {
        let place = |line: &SourceLine| format!("{}:{}", line.file, line.number);
        let width = self.lines.iter().map(|line| place(line).chars().count()).max().unwrap_or(0);
        let mut lines = vec![format!("At N = {}, {}", self.size, self.text)];
        for (rank, line) in self.lines.iter().enumerate() {
            if rank == 1 {
                lines.push("If that line is right, look at these next:".into());
            }
            lines.push(format!("  {:width$} | {}", place(line), line.code));
        }
        // The text is the user's, and must not drive the terminal.
        let lines = lines.iter().map(|line| line.replace(char::is_control, " "));
        lines.collect::<Vec<_>>().join("\n")
    }

    pub(crate) fn to_json(&self) -> Value {
        let file = self.lines.first().map(|line| &line.file);
        let in_file = self.lines.iter().filter(|line| Some(&line.file) == file);
        let variables = self.variables.iter().map(|(name, value)| (name.clone(), json!(value)));
        let line = |it: &SourceLine| json!({ "file": it.file, "line": it.number, "code": it.code });
        json!({
            "file": file,
            "lines": in_file.map(|line| line.number).collect::<Value>(),
            "variables": variables.collect::<Map<_, _>>(),
            "text": self.text,
            "kind": self.kind,
            "size": self.size,
            "code": self.lines.iter().map(line).collect::<Value>(),
        })
    }
}
