//! Pictures: what they show, what is refused, and how their real readers take them.

mod content;
mod figures;
mod files;
mod formula;
mod graph;
mod mathematics;
mod paper;
mod processors;
mod readers;
mod refusals;
mod slides;

use std::process::Command;

use fft_circuit::Circuit;
use fft_circuit::circuit::{Builder, Row, Twiddle};

/// Text that each format would obey, or choke on, if it were not escaped.
const AWKWARD: &str = r#"</title></script><b>&amp; "q" \N \input{x} $1 #2 %3 ^_~ {{x}} é ω"#;

/// One butterfly, whose name and description are both `text`.
fn named(text: &str) -> Circuit {
    let mut builder = Builder::new(text);
    builder.describe(text);
    let inputs = [builder.input(Row(0)), builder.input(Row(1))];
    builder.next_stage();
    for wire in builder.butterfly([Row(0), Row(1)], inputs, Twiddle::None) {
        builder.output(wire);
    }
    builder.finish().unwrap()
}

fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fftc"));
    command.arg("draw").args(shlex::split(arguments).unwrap());
    command
}

/// What a command that must exit with `status` prints: its standard output and its standard error.
fn printed(command: &mut Command, status: i32) -> (String, String) {
    let output = command.output().unwrap();
    assert_eq!(output.status.code(), Some(status), "{command:?}: {output:?}");
    (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

/// What `fftc draw` prints for arguments that it accepts.
fn draw(arguments: &str) -> String {
    printed(&mut command(arguments), 0).0
}

/// The text of each element with this tag in an SVG file, whatever tags are inside it.
fn texts(svg: &str, tag: &str) -> Vec<String> {
    let document = roxmltree::Document::parse_with_options(
        svg,
        roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() },
    );
    let text = |node: roxmltree::Node| -> String {
        node.descendants().filter(|node| node.is_text()).filter_map(|node| node.text()).collect()
    };
    document.unwrap().descendants().filter(|node| node.has_tag_name(tag)).map(text).collect()
}
