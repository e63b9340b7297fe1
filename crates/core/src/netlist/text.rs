//! The syntax of `.net` files.

use super::error::Mistake;
use super::statement::{Document, FORMAT, Statement, VERSION, Word};

pub(super) fn read(source: &str) -> Result<Document<'_>, Mistake> {
    let mut lines =
        source.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let heading = heading(lines.next().unwrap_or(source), source)?;
    let mut document =
        Document { heading, name: None, about: None, modulus: None, statements: Vec::new() };
    for line in lines {
        let (keyword, rest) =
            line.split_once(char::is_whitespace).unwrap_or((line, &line[line.len()..]));
        let is_repeated = match keyword {
            _ if keyword.eq_ignore_ascii_case("name") => {
                document.name.replace(string(rest.trim(), source)?).is_some()
            }
            _ if keyword.eq_ignore_ascii_case("about") => {
                document.about.replace(string(rest.trim(), source)?).is_some()
            }
            _ if keyword.eq_ignore_ascii_case("modulus") => {
                document.modulus.replace(Word::of(uncommented(rest.trim()), source)).is_some()
            }
            _ => {
                document.statements.push(statement(uncommented(line), source)?);
                false
            }
        };
        if is_repeated {
            return Err(
                Word::of(keyword, source).mistake(format!("'{keyword}' is given twice; keep one"))
            );
        }
    }
    Ok(document)
}

fn uncommented(line: &str) -> &str {
    line[..line.find('#').unwrap_or(line.len())].trim_end()
}

fn heading<'a>(line: &'a str, source: &str) -> Result<Word<'a>, Mistake> {
    let heading = Word::of(line, source);
    let words: Vec<&str> = uncommented(line).split_whitespace().collect();
    match words.split_last() {
        Some((version, format)) if format.join(" ").eq_ignore_ascii_case(FORMAT) => {
            Word::of(version, source).check_version().map(|()| heading)
        }
        _ if source.trim().is_empty() => Err(heading.mistake("this is not a netlist: it is empty")),
        _ => Err(heading.mistake(format!(
            "this is not a netlist: its first line must be '{FORMAT} {VERSION}'"
        ))),
    }
}

/// A JSON string, or else the plain rest of the line.
fn string(text: &str, source: &str) -> Result<String, Mistake> {
    if !text.starts_with('"') {
        return Ok(uncommented(text).trim_matches(['“', '”']).into());
    }
    let escaped = text.replace('\t', r"\t"); // editors put tabs in, and JSON allows none
    let mut strings = serde_json::Deserializer::from_str(&escaped).into_iter::<String>();
    match strings.next() {
        Some(Ok(string))
            if uncommented(escaped[strings.byte_offset()..].trim_start_matches(r"\t"))
                .is_empty() =>
        {
            Ok(string)
        }
        _ => Err(Word::of(text, source)
            .mistake(r#"this text must be in one pair of quotes, with \" and \\ inside"#)),
    }
}

fn statement<'a>(line: &'a str, source: &str) -> Result<Statement<'a>, Mistake> {
    let words = |text: &'a str| -> Vec<Word<'a>> {
        let parts =
            text.split(|c: char| c.is_whitespace() || c == ',').filter(|part| !part.is_empty());
        parts.map(|part| Word::of(part, source)).collect()
    };
    let malformed = || {
        Word::of(line, source)
            .mistake("a node is written 'WIRES = OPERATION INPUTS', as in 's1.add0 = add a0 a1'")
    };

    // Between one '=' and the next, the first word is a value and the last is the next key.
    let mut segments = line.split('=').map(words);
    let wires = segments.next().filter(|wires| !wires.is_empty()).ok_or_else(malformed)?;
    let mut inputs = segments.next().ok_or_else(malformed)?;
    let mut settings = Vec::new();
    for segment in segments {
        let mut rest = segment.into_iter();
        settings.push(inputs.pop().zip(rest.next()).ok_or_else(malformed)?);
        inputs.extend(rest);
    }
    if inputs.is_empty() {
        return Err(malformed());
    }
    Ok(Statement { wires, op: inputs.remove(0), inputs, settings })
}
