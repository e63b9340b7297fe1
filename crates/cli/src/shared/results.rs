//! Writing vectors: for people, as a JSON object, or as a file.

use std::io::{self, BufWriter, IsTerminal, Seek, Write, stdout};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use fft_circuit::vectors::{Format, HexFormat, Writer};
use serde_json::Value as Json;

use super::output::{Declaration, Output, Spool, declare, extension, on_stdout};
use super::printable::Printable;

#[derive(clap::Args)]
pub(crate) struct ResultArgs {
    /// Write the vectors, with every digit, to this .csv, .json, .npy or .hex file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format, where no file name gives it; the default is a list for people
    #[arg(long, value_enum)]
    format: Option<Style>,
    /// Print one JSON value and nothing else
    #[arg(long, conflicts_with = "format")]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Style {
    Text,
    Csv,
    Json,
    Hex,
    Npy,
}

/// The forms in which a trace is written.
#[derive(Clone, Copy, Default)]
pub(crate) struct TraceForms {
    /// On standard output, before the vectors.
    pub(crate) text: bool,
    /// In place of the vectors.
    pub(crate) csv: bool,
    /// As a key of each JSON object.
    pub(crate) json: bool,
}

/// What the vectors are.
pub(crate) struct Shape {
    /// Their key in a JSON object.
    pub(crate) key: &'static str,
    /// The letter of the samples' names.
    pub(crate) letter: char,
    pub(crate) len: usize,
    pub(crate) hex: Option<HexFormat>,
    /// Comment lines that say what they are, for people.
    pub(crate) heading: String,
}

impl ResultArgs {
    /// [Declares](declare) the vectors' destinations, with those of the command's other results.
    pub(crate) fn declare_with(&self, others: &[Declaration]) -> Result<()> {
        let own = [on_stdout(self.output.is_none() || self.json), ("-o", self.output.as_deref())];
        declare(&[&own, others].concat())
    }

    /// Whether the vectors are only printed for people.
    pub(crate) fn is_text(&self) -> bool {
        !self.json
            && self.format.map_or(self.output.is_none(), |style| matches!(style, Style::Text))
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.output.as_deref()
    }

    /// A file's extension alone never replaces the vectors by the trace, because released commands
    /// use `--trace -o FILE` to print the trace and save the vectors.
    pub(crate) fn trace_forms(&self) -> Result<TraceForms> {
        let none = TraceForms::default();
        Ok(match self.format {
            Some(Style::Hex | Style::Npy) => bail!(
                "hex and npy cannot hold a trace, whose wires have names; use --format csv or --json"
            ),
            Some(Style::Csv) => TraceForms { csv: true, ..none },
            Some(Style::Json) => TraceForms { json: true, ..none },
            Some(Style::Text) => TraceForms { text: true, ..none },
            None => {
                let json = self.json || self.path().is_some_and(|path| extension(path) == "json");
                TraceForms { text: !self.json, json, ..none }
            }
        })
    }

    pub(crate) fn open<V: Printable>(&self, shape: Shape) -> Result<Results<V>> {
        let path = self.output.as_deref();
        let style = match (self.format, path.map(extension).as_deref()) {
            (Some(style), _) => Some(style),
            (None, Some("json")) => Some(Style::Json),
            (None, None) => Some(if self.json { Style::Json } else { Style::Text }),
            (None, Some("")) => {
                Some(if self.json && path.is_some_and(|path| path.as_os_str() == "-") {
                    Style::Json
                } else {
                    Style::Csv
                })
            }
            (None, Some(_)) => None,
        };
        let format = match (style, path) {
            (Some(Style::Hex), _) => Format::Hex,
            (Some(Style::Npy), _) => Format::Npy,
            (None, Some(path)) => Format::from_path(path)?,
            _ => Format::Csv,
        };
        let is_on_screen =
            path.is_none_or(|path| path.as_os_str() == "-") && stdout().is_terminal();
        ensure!(
            format != Format::Npy || !is_on_screen,
            ".npy is binary; send it to a pipe, or to a file with -o"
        );
        let mut sinks = vec![Sink::open(style, format, Output::create(path)?, &shape)?];
        if self.json && path.is_some_and(|path| path.as_os_str() != "-") {
            sinks.push(Sink::open(Some(Style::Json), format, Output::stdout(), &shape)?);
        }
        Ok(Results { sinks, ..Results::discarding(shape) })
    }
}

/// Vectors on their way out.
pub(crate) struct Results<V: Printable> {
    sinks: Vec<Sink<V>>,
    shape: Shape,
    written: u64,
    /// One more key of the JSON object, and the text of its value.
    attachment: Option<(&'static str, Spool)>,
}

enum Sink<V: Printable> {
    People(BufWriter<Output>),
    Object(Writer<V::Stored, Output>),
    Data(Writer<V::Stored, Output>),
}

impl<V: Printable> Sink<V> {
    fn open(
        style: Option<Style>,
        format: Format,
        mut output: Output,
        shape: &Shape,
    ) -> Result<Self> {
        ensure!(
            format != Format::Hex || shape.hex.is_some(),
            ".hex needs a word format, such as --arith q1.15 or --arith mod:17"
        );
        Ok(match style {
            Some(Style::Text) => {
                let mut output = BufWriter::new(output);
                output.write_all(shape.heading.as_bytes())?;
                Self::People(output)
            }
            Some(Style::Json) => {
                write!(output, "{{\"{}\":", shape.key)?;
                Self::Object(Writer::new(output, Format::Json, shape.len, None)?)
            }
            _ if format == Format::Npy => {
                Self::Data(Writer::seekable(output.seekable(), format, shape.len, shape.hex)?)
            }
            _ => Self::Data(Writer::new(output, format, shape.len, shape.hex)?),
        })
    }
}

impl<V: Printable> Results<V> {
    /// Writes no vectors, and only the heading and the summary to standard error.
    pub(crate) fn discarding(shape: Shape) -> Self {
        Self { sinks: Vec::new(), shape, written: 0, attachment: None }
    }

    /// Gives the JSON object a last key, whose value may be too large for memory.
    pub(crate) fn attach(&mut self, key: &'static str, json: Spool) {
        self.attachment = Some((key, json));
    }

    /// Whether any destination gets the summary as well as the vectors.
    pub(crate) fn has_summary(&self) -> bool {
        self.sinks.iter().any(|sink| !matches!(sink, Sink::Data(_)))
    }

    /// Whether [`write`](Self::write) has any use for rounding errors.
    pub(crate) fn is_for_people(&self) -> bool {
        self.sinks.iter().any(|sink| matches!(sink, Sink::People(_)))
    }

    /// `errors` has each value's rounding error, or is empty if the values are exact.
    pub(crate) fn write(&mut self, values: &[V], errors: &[f64]) -> Result<()> {
        let Shape { letter, len, .. } = self.shape;
        for sink in &mut self.sinks {
            match sink {
                Sink::Object(writer) | Sink::Data(writer) => {
                    V::store(values, |stored| writer.write(stored))?
                }
                Sink::People(output) => {
                    let mut errors = errors.chunks(len);
                    for (index, vector) in (self.written..).zip(values.chunks(len)) {
                        if index > 0 || values.len() > len {
                            writeln!(output, "\n# vector {index}")?;
                        }
                        let width = (len - 1).to_string().len();
                        let texts = V::tidy_all(vector, errors.next().unwrap_or_default());
                        for (k, value) in texts.iter().enumerate() {
                            writeln!(output, "{letter}{k:<width$} = {value}")?;
                        }
                    }
                }
            }
        }
        self.written += (values.len() / len) as u64;
        Ok(())
    }

    /// Ends JSON with the keys of `json` other than the vectors, which are already written, and text
    /// with `summary`. If there are only data files, the heading and summary go to standard error.
    pub(crate) fn finish(mut self, json: &Json, summary: &str) -> Result<()> {
        let unexplained = self.sinks.iter().all(|sink| matches!(sink, Sink::Data(_)));
        for sink in self.sinks {
            match sink {
                Sink::People(mut output) => {
                    output.write_all(summary.as_bytes())?;
                    output.into_inner().map_err(|error| error.into_error())?.commit()?;
                }
                Sink::Object(writer) => {
                    let mut output = writer.finish()?;
                    let keys = json.as_object().into_iter().flatten();
                    let rest: String = keys
                        .filter(|(key, _)| *key != self.shape.key)
                        .map(|(key, value)| format!(",\"{key}\":{value}"))
                        .collect();
                    output.write_all(rest.as_bytes())?;
                    if let Some((key, value)) = &mut self.attachment {
                        write!(output, ",\"{key}\":")?;
                        value.rewind()?;
                        io::copy(value, &mut output)?;
                    }
                    writeln!(output, "}}")?;
                    output.commit()?;
                }
                Sink::Data(writer) => writer.finish()?.commit()?,
            }
        }
        if unexplained {
            let _ = write!(io::stderr(), "{}{summary}", self.shape.heading);
        }
        Ok(())
    }
}
