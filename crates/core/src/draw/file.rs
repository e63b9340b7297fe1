//! The kinds of file that a picture is saved as. Graphviz makes two of them.

use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use super::drawing::Drawing;
use super::error::DrawError;
use super::options::Format;

/// What a file of a picture holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileFormat {
    /// A format that the library writes itself.
    Own(Format),
    /// A bitmap, which needs Graphviz's `dot` on the `PATH`.
    Png,
    /// A PDF file, which needs `dot` too.
    Pdf,
}

impl FileFormat {
    /// The format that a path's extension names. With no extension it is SVG.
    pub fn of(path: &Path) -> Result<Self, DrawError> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        Ok(match extension.as_str() {
            "svg" | "" => Self::Own(Format::Svg),
            "dot" | "gv" => Self::Own(Format::Dot),
            "tex" | "tikz" => Self::Own(Format::Tikz),
            "txt" => Self::Own(Format::Text),
            "html" | "htm" => Self::Own(Format::Html),
            "png" => Self::Png,
            "pdf" => Self::Pdf,
            other => {
                return Err(DrawError::Unfit(format!(
                    "a picture cannot be written as .{other}; use .svg, .dot, .tex, .txt, .html, \
                     .png or .pdf"
                )));
            }
        })
    }

    /// The contents of the file.
    pub fn contents(self, drawing: &Drawing) -> Result<Vec<u8>, DrawError> {
        match self {
            Self::Own(Format::Svg) if drawing.is_graph() => {
                graphviz(&drawing.render(Format::Dot)?, "svg", &[]).map_err(DrawError::Graphviz)
            }
            Self::Own(format) => Ok(drawing.render(format)?.into_bytes()),
            Self::Png | Self::Pdf => self.convert_dot(&drawing.render(Format::Dot)?),
        }
    }

    /// The contents of a PNG or PDF file that Graphviz makes from any graph in the DOT language.
    pub fn convert_dot(self, dot: &str) -> Result<Vec<u8>, DrawError> {
        // The sizes, in inches, keep a bitmap within memory and a page within what PDF allows.
        let (kind, sizes): (_, &[&str]) = match self {
            Self::Own(_) => return Err(DrawError::Unfit("DOT converts only to PNG or PDF".into())),
            Self::Png => ("png", &["-Gdpi=144", "-Gsize=56,56"]),
            Self::Pdf => ("pdf", &["-Gsize=199,199"]),
        };
        graphviz(dot, kind, sizes).map_err(DrawError::Graphviz)
    }
}

fn graphviz(dot: &str, kind: &str, options: &[&str]) -> Result<Vec<u8>, String> {
    let cannot_run = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound if kind == "svg" => {
            "the dataflow graph is laid out by Graphviz, and its `dot` is not on the PATH; install \
             Graphviz, or write .dot, which needs nothing"
                .into()
        }
        io::ErrorKind::NotFound => format!(
            "a .{kind} file is made by Graphviz, and its `dot` is not on the PATH; install \
             Graphviz, or write .svg, which needs nothing"
        ),
        _ => format!("cannot run Graphviz's `dot`: {error}"),
    };
    let mut command = Command::new("dot");
    command.arg(format!("-T{kind}")).args(options);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().map_err(cannot_run)?;
    let input = child.stdin.take();
    // With a thread of its own for the input, neither side can block the other. If `dot` stops
    // reading, its exit status and its message say why.
    let output = std::thread::scope(|scope| {
        let write = || input.map(|mut input| input.write_all(dot.as_bytes()));
        std::thread::Builder::new().spawn_scoped(scope, write)?;
        child.wait_with_output()
    });
    let output = output.map_err(cannot_run)?;
    if !output.status.success() || output.stdout.is_empty() {
        let reason = String::from_utf8_lossy(&output.stderr);
        return Err(format!("Graphviz could not make a .{kind} file: {}", reason.trim()));
    }
    Ok(output.stdout)
}
