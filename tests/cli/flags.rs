//! Flags belong to the command line. The library has other front ends, and names none.

use std::fs;

use super::shell::{ROOT, Shell};

/// Each `--name` in a text.
fn flags(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
    words.filter(|word| word.starts_with("--") && word.contains(char::is_alphabetic))
}

#[test]
fn no_string_in_the_library_names_a_flag() {
    let shell = Shell::new();
    let completions = shell.stdout("fftc completions bash");
    let known: Vec<&str> = flags(&completions).collect();
    assert!(known.contains(&"--observed-read-as") && known.contains(&"--trials"));
    let files =
        shell.stdout(&format!("cd '{ROOT}' && find crates/base/src crates/core/src -name '*.rs'"));
    assert!(files.contains("vectors/reader.rs") && files.contains("convolve.rs"));
    let mut found = Vec::new();
    for file in files.lines() {
        let text = fs::read_to_string(format!("{ROOT}/{file}")).unwrap();
        // GHDL has a flag of the same name.
        let text = text.replace("GHDL again with --vcd=FILE", "");
        // Outside comments, Rust code can hold a flag only in a string.
        for line in text.lines().filter(|line| !line.trim_start().starts_with("//")) {
            if flags(line).any(|flag| known.contains(&flag)) {
                found.push(format!("{file}: {line}"));
            }
        }
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn the_command_line_adds_its_flags_to_errors_of_the_library() {
    let residue = "put mod=M in it in place of --arith, so that its constants are worked out";
    for (line, said) in [
        ("sim czt:4,z=0.5 --arith mod:17 --input ramp", residue),
        ("draw czt:4,z=0.5 --arith mod:17 --input ramp", residue),
        (
            "convolve 9999999999 9999999999 --arith mod:auto",
            "digits, or use --arith mod:M for their",
        ),
        ("sim fft:2 --input ramp --format hex", "such as --arith q1.15 or --arith mod:17"),
        ("diagnose fft:2 --arith mod:17 --input ramp --observed 0.5,1", "arithmetic (--arith)"),
    ] {
        let error = Shell::new().refusal(&format!("fftc {line}"));
        assert!(error.contains(said), "{line}: {error}");
    }
}
