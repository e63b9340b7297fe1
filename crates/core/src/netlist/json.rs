//! The syntax of JSON netlists.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::error::Mistake;
use super::statement::{Document, FORMAT, Statement, Word};

/// Read first, so that a newer version is named as such whatever else it holds.
#[derive(Deserialize)]
#[serde(expecting = "a netlist: an object with \"format\", \"version\" and \"nodes\"")]
struct Heading<'a> {
    #[serde(borrow)]
    format: &'a RawValue,
    version: &'a RawValue,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Netlist<'a> {
    #[serde(rename = "format")]
    _format: serde::de::IgnoredAny,
    #[serde(rename = "version")]
    _version: serde::de::IgnoredAny,
    name: Option<String>,
    about: Option<String>,
    modulus: Option<&'a RawValue>,
    #[serde(borrow)]
    nodes: Vec<Node<'a>>,
}

/// Raw values keep their place in the source, for the caret.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a node")]
struct Node<'a> {
    #[serde(borrow)]
    wires: Vec<&'a RawValue>,
    op: &'a RawValue,
    #[serde(default)]
    inputs: Vec<&'a RawValue>,
    row: Option<&'a RawValue>,
    kind: Option<&'a RawValue>,
    value: Option<&'a RawValue>,
    by: Option<&'a RawValue>,
    twiddle: Option<&'a RawValue>,
    side: Option<&'a RawValue>,
    sign: Option<&'a RawValue>,
    /// A note for people, like a comment in a text netlist.
    #[serde(rename = "source")]
    _source: Option<String>,
}

pub(super) fn read(source: &str) -> Result<Document<'_>, Mistake> {
    let heading: Heading = from_json(source)?;
    let format = word(heading.format, source);
    if format.text != FORMAT {
        return Err(
            format.mistake(format!("this is not a netlist: its format must be \"{FORMAT}\""))
        );
    }
    word(heading.version, source).check_version()?;

    let netlist: Netlist = from_json(source)?;
    let statements = netlist.nodes.into_iter().map(|node| statement(node, source)).collect();
    let modulus = netlist.modulus.map(|modulus| word(modulus, source));
    Ok(Document { heading: format, name: netlist.name, about: netlist.about, modulus, statements })
}

fn statement<'a>(node: Node<'a>, source: &str) -> Statement<'a> {
    let words =
        |values: Vec<&'a RawValue>| values.into_iter().map(|value| word(value, source)).collect();
    let Node { wires, op, inputs, row, kind, value, by, twiddle, side, sign, .. } = node;
    let given = [
        ("row", row),
        ("kind", kind),
        ("value", value),
        ("by", by),
        ("twiddle", twiddle),
        ("side", side),
        ("sign", sign),
    ];
    let settings = given.into_iter().filter_map(|(key, value)| {
        let value = word(value?, source);
        Some((Word { text: key.into(), span: value.span.clone() }, value))
    });
    Statement {
        wires: words(wires),
        op: word(op, source),
        inputs: words(inputs),
        settings: settings.collect(),
    }
}

/// A string's contents, or any other value as it was written.
fn word<'a>(value: &'a RawValue, source: &str) -> Word<'a> {
    let raw = Word::of(value.get(), source);
    let unescaped = || serde_json::from_str::<String>(value.get()).map(Into::into);
    let text = serde_json::from_str::<&str>(value.get()).map(Into::into).or_else(|_| unescaped());
    Word { text: text.unwrap_or(raw.text), span: raw.span }
}

fn from_json<'a, T: Deserialize<'a>>(source: &'a str) -> Result<T, Mistake> {
    serde_json::from_str(source).map_err(|error| {
        let line: usize =
            source.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let at = line + error.column().saturating_sub(1);
        let text = error.to_string();
        let message = text.rsplit_once(" at line ").map_or(&*text, |(message, _)| message);
        Mistake { message: format!("this is not a JSON netlist: {message}"), span: at..at + 1 }
    })
}
