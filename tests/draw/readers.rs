//! The formats in the programs that read them. Each test fails if its program is missing.

use std::fs;
use std::path::Path;
use std::process::Command;

use fft_circuit::draw::{Drawing, Format};

use super::{AWKWARD, command, draw, named, printed, texts};

const PICTURES: [&str; 19] = [
    "fft:1",
    "fft:8,pease --processors 2 --layout transpose",
    "fft:32",
    "fft:8,sign=- --input random --fault s2.add5 --step 2 --critical-path --names --binary",
    "fft:12,dif --style box --fault s2.add0 --twiddles numbers --input ramp",
    "fft:16,radix=4 --style recursive --theme mono",
    "conv:3x3,method=karatsuba --input 1e20,2,3,4e-20,5,6",
    "interp:4,mod=17 --input ramp",
    "czt:3,z=0.8+0.6i",
    "fft:16,r22 --lanes 2 --fault s2.sum0",
    "fft:8 --lanes 1 --binding",
    "fft:64 --only-rows 4-11 --only-stages 2-5",
    "fft:8,sign=- --style signal-flow --notation dsp --input ramp --exact --fault s2.mul3",
    "rfft:4 --input symbols --letters α,β --blank twiddles --font-size 9",
    "fft:8,dif --style tree --input ramp",
    "fft:12 --style roots --exact",
    "fft:9 --style butterfly",
    "conv:2x2 --style outline --input 1,2,3,4",
    "fft:8 --no-labels --no-caption --title ' '",
];

/// Runs a program in a folder, and returns what it prints. It must succeed, and warn of nothing.
pub fn run(folder: &Path, line: &str) -> String {
    let words: Vec<&str> = line.split(' ').collect();
    let output = Command::new(words[0]).args(&words[1..]).current_dir(folder).output();
    let output = output.unwrap_or_else(|error| panic!("cannot run {}: {error}", words[0]));
    let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success() && err.is_empty(), "{line}: {out}{err}");
    out.into_owned()
}

pub fn graphviz(dot: &str, format: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("picture.dot"), dot).unwrap();
    run(folder.path(), &format!("dot -T{format} picture.dot"))
}

/// The text of the PDF that `pdflatex` makes.
pub fn latex(tikz: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("picture.tex"), tikz).unwrap();
    run(folder.path(), "pdflatex -interaction=nonstopmode -halt-on-error -no-shell-escape picture");
    run(folder.path(), "pdftotext -raw picture.pdf -")
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_keeps_every_node_where_it_was_put() {
    for arguments in PICTURES {
        let dot = draw(&format!("{arguments} --format dot"));
        assert!(graphviz(&dot, "svg").contains("</svg>"));
        let laid_out: serde_json::Value = serde_json::from_str(&graphviz(&dot, "json0")).unwrap();
        let nodes = laid_out["objects"].as_array().unwrap();
        assert!(nodes.len() > 4);
        for node in nodes {
            let name = node["name"].as_str().unwrap();
            let statement = dot.lines().find_map(|line| {
                line.trim_start()
                    .trim_start_matches('"')
                    .strip_prefix(name)?
                    .trim_start_matches('"')
                    .strip_prefix(" [pos=\"")
            });
            let asked = statement.unwrap().split('"').next().unwrap().split(',');
            for (asked, got) in asked.zip(node["pos"].as_str().unwrap().split(',')) {
                let moved = asked.parse::<f64>().unwrap() - got.parse::<f64>().unwrap();
                assert!(moved.abs() < 0.1, "{arguments}: {name} moved by {moved}");
            }
        }
    }
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_shows_a_users_text_as_it_is() {
    let dot = Drawing::new(&named(AWKWARD)).render(Format::Dot).unwrap();
    let shown = texts(&graphviz(&dot, "svg"), "text").join(" ");
    assert!(shown.contains(&format!("{AWKWARD}: {AWKWARD}")), "{shown}");
}

#[test]
#[ignore = "needs Graphviz"]
fn png_and_pdf_are_made_through_graphviz() {
    let folder = tempfile::tempdir().unwrap();
    for (name, magic) in [("picture.png", b"\x89PNG"), ("picture.pdf", b"%PDF")] {
        let path = folder.path().join(name);
        assert_eq!(printed(command("fft:8 -o").arg(&path), 0).1, "");
        assert!(fs::read(path).unwrap().starts_with(magic));
    }
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn pdflatex_compiles_every_kind_of_picture() {
    for arguments in PICTURES {
        let text = latex(&draw(&format!("{arguments} --format tikz")));
        let name = arguments.split([' ', ',']).next().unwrap();
        assert_eq!(text.contains(name), !arguments.contains("--no-caption"), "{text}");
    }
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn pdflatex_shows_a_users_text_as_it_is_and_takes_any_character() {
    let (circuit, alphabet) = (named(&format!("中 {AWKWARD}")), String::from_iter('\0'..'ϔ'));
    let text = latex(&Drawing::new(&circuit).title(alphabet).render(Format::Tikz).unwrap());
    let text: String = text.split_whitespace().collect();
    for piece in [r"\input{x}$1#2%3", "</script><b>&amp;", "[U+4E2D]"] {
        assert!(text.contains(piece), "{piece} is not in {text}");
    }
}

#[test]
#[ignore = "needs Chromium, Firefox, Node.js, and `npm ci` in web/"]
fn the_page_works_in_a_browser() {
    let output = Command::new("node")
        .args(["--test", "--test-concurrency=1"])
        .args(["state", "page", "layout", "game"].map(|name| format!("{name}.test.js")))
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/web/test"))
        .env("FFTC", env!("CARGO_BIN_EXE_fftc"))
        .output()
        .expect("Node.js is installed");
    let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "{out}{err}");
}
