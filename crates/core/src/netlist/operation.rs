//! One statement's operation and settings.

use super::error::Mistake;
use super::statement::{OPERATIONS, Statement, Word};
use super::wire_name::WireName;
use crate::circuit::{Constant, InputKind, Op, Row, Sign, Stage, Twiddle};
use crate::suggest::{choose, did_you_mean};

/// The values of an input's `kind`. The first is the default.
pub(super) const INPUT_KINDS: [(&str, InputKind); 3] = [
    ("complex", InputKind::Complex),
    ("real", InputKind::Real),
    ("real-part", InputKind::RealPart),
];

/// The `kind` of an output that is a checksum.
pub(super) const CHECKSUM: &str = "checksum";

/// A statement that makes sense by itself. If its wires have free names, then `names` and `rows`
/// are empty until it is placed.
pub(super) struct Operation {
    pub(super) op: Op,
    pub(super) has_free_names: bool,
    pub(super) names: Vec<WireName>,
    pub(super) stage: Stage,
    pub(super) rows: Vec<Row>,
}

impl Operation {
    pub(super) fn read(statement: &Statement) -> Result<Self, Mistake> {
        let keyword = keyword(statement)?;
        let names: Vec<Option<WireName>> =
            statement.wires.iter().map(WireName::parse).collect::<Result<_, _>>()?;
        let constant = |key: &str| -> Result<Constant, Mistake> {
            let missing =
                || statement.op.mistake(format!("{keyword} needs its constant, as in {key}=1/2"));
            parse_constant(setting(statement, key).ok_or_else(missing)?)
        };
        let alone = |op: Op, stage: u32, row: Row| Self {
            op,
            has_free_names: false,
            names: names.iter().flatten().copied().collect(),
            stage: Stage(stage),
            rows: vec![row],
        };
        let operation = match (keyword, &names[..]) {
            ("input", &[Some(WireName::Input(k))]) => {
                alone(Op::Input(k), 0, input_row(statement)?.unwrap_or(Row(k)))
            }
            ("output", &[Some(WireName::Output(k))]) => alone(Op::Output(k), u32::MAX, Row(k)),
            ("input", _) => {
                return Err(statement.op.mistake(
                    "the inputs are named a0, a1, …, and each is written as in 'a0 = input'",
                ));
            }
            ("output", _) => {
                return Err(statement.op.mistake("an output is written 'y0 = output s3.add0'"));
            }
            ("constant", _) => Self::inner(Op::Constant(constant("value")?), statement, names)?,
            ("multiply", _) => Self::inner(Op::Multiply(constant("by")?), statement, names)?,
            ("add", _) => Self::inner(Op::Add, statement, names)?,
            ("subtract", _) => Self::inner(Op::Subtract, statement, names)?,
            ("product", _) => Self::inner(Op::Product, statement, names)?,
            ("conjugate", _) => Self::inner(Op::Conjugate, statement, names)?,
            _ => Self::inner(butterfly(statement)?, statement, names)?,
        };

        let (wanted, given) = (operation.op.inputs(), statement.inputs.len());
        match statement.inputs.get(wanted) {
            Some(extra) => Err(extra.mistake(format!("a port is driven twice: this {keyword} has {wanted} input ports, but {given} wires go in"))),
            None if given < wanted => Err(statement.op.mistake(format!("port {given} of this {keyword} is undriven: it takes {wanted} wires, and has {given}"))),
            None => Ok(operation),
        }
    }

    /// A node that is neither an input nor an output. Positional names say where it stands.
    fn inner(op: Op, statement: &Statement, names: Vec<Option<WireName>>) -> Result<Self, Mistake> {
        let (mut stage, mut rows) = (None, Vec::new());
        for (word, name) in statement.wires.iter().zip(&names) {
            let problem = match name {
                Some(WireName::Input(_)) => {
                    format!("{} is the name of an input; give this wire another", word.text)
                }
                Some(WireName::Output(_)) => format!(
                    "{0} is the name of an output; give this wire another, such as t, and add '{0} = output t'",
                    word.text
                ),
                _ if name.is_some() != names[0].is_some() => {
                    "give all wires of one node free names, or name them all by stage and row"
                        .into()
                }
                Some(WireName::Inner(place))
                    if *stage.get_or_insert(place.stage) != place.stage =>
                {
                    "all wires of one node must be in the same stage".into()
                }
                Some(WireName::Inner(place)) => {
                    rows.push(place.row);
                    continue;
                }
                None => continue,
            };
            return Err(word.mistake(problem));
        }
        if names.len() != op.outputs() {
            return Err(statement.op.mistake(format!(
                "this {} drives {} wires, not {}",
                statement.op.text,
                op.outputs(),
                names.len()
            )));
        }
        let names = names.into_iter().flatten().collect();
        Ok(Self {
            op,
            has_free_names: stage.is_none(),
            names,
            stage: stage.unwrap_or(Stage(0)),
            rows,
        })
    }
}

/// The operation's name, once its settings are known to be its own.
fn keyword(statement: &Statement) -> Result<&'static str, Mistake> {
    let (op, names) = (&statement.op, OPERATIONS.map(|(name, _)| name));
    let words = || [op].into_iter().chain(&statement.inputs);
    if let Some(operator) = words().find(|word| ["+", "-", "−", "*"].contains(&&*word.text)) {
        return Err(operator.mistake(
            "a line has no operators: write 't = add u v', 'subtract u v' or 'multiply u by=0.6+0.8i', with no spaces in a constant",
        ));
    }
    let Some(&(keyword, keys)) =
        OPERATIONS.iter().find(|(name, _)| op.text.eq_ignore_ascii_case(name))
    else {
        return Err(op.mistake(format!(
            "'{}' is not an operation ({}){}",
            op.text,
            names.join(", "),
            did_you_mean(&op.text, names)
        )));
    };
    for (index, (key, _)) in statement.settings.iter().enumerate() {
        if !keys.iter().any(|known| key.text.eq_ignore_ascii_case(known)) {
            let known = if keys.is_empty() { "none".into() } else { keys.join(", ") };
            return Err(key.mistake(format!(
                "{keyword} has no setting '{}' (it has {known}){}",
                key.text,
                did_you_mean(&key.text, keys)
            )));
        } else if statement.settings[..index]
            .iter()
            .any(|(earlier, _)| earlier.text.eq_ignore_ascii_case(&key.text))
        {
            return Err(key.mistake(format!("'{}' is set twice; keep one", key.text)));
        }
    }
    Ok(keyword)
}

fn setting<'a>(statement: &'a Statement, key: &str) -> Option<&'a Word<'a>> {
    statement
        .settings
        .iter()
        .find(|(known, _)| known.text.eq_ignore_ascii_case(key))
        .map(|(_, value)| value)
}

fn parse_constant(word: &Word) -> Result<Constant, Mistake> {
    word.text.parse::<Constant>().map_err(|error| word.mistake(error.to_string()))
}

fn input_row(statement: &Statement) -> Result<Option<Row>, Mistake> {
    let parse = |word: &Word| {
        word.text
            .parse()
            .map(Row)
            .map_err(|_| word.mistake(format!("'{}' is not a row number", word.text)))
    };
    setting(statement, "row").map(parse).transpose()
}

pub(super) fn input_kind(statement: &Statement) -> Result<InputKind, Mistake> {
    choice(statement, "kind", &INPUT_KINDS)
}

pub(super) fn is_checksum(statement: &Statement) -> Result<bool, Mistake> {
    choice(statement, "kind", &[("data", false), (CHECKSUM, true)])
}

/// The value of a setting that is one of some words. The first is the default.
fn choice<T: Copy>(statement: &Statement, key: &str, choices: &[(&str, T)]) -> Result<T, Mistake> {
    let Some(word) = setting(statement, key) else { return Ok(choices[0].1) };
    choose(key, &word.text.to_lowercase().replace('−', "-"), choices)
        .map_err(|message| word.mistake(message))
}

fn butterfly(statement: &Statement) -> Result<Op, Mistake> {
    let sign = choice(statement, "sign", &[("+", Sign::Plus), ("-", Sign::Minus)])?;
    let after = choice(statement, "side", &[("in", false), ("out", true)])?;
    let twiddle = setting(statement, "twiddle").map(parse_constant).transpose()?;
    let twiddle =
        twiddle.map_or(Twiddle::None, if after { Twiddle::After } else { Twiddle::Before });
    Ok(Op::butterfly(statement.wires.len().max(2), sign, twiddle))
}
