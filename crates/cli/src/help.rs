//! A command's `-h`, which fits in 24 lines of 80 columns. `--help` describes every option.

use clap::Command;

/// An option's long name, and its one-line description.
type Summary = (&'static str, &'static str);

const ARITH: Summary = ("arith", "Such as f64, f32, q1.15 or mod:17");
const FAULT: Summary = ("fault", "Break a unit, such as s2.add5 (repeatable)");
const INPUT: Summary = ("input", "A file, a list such as 0,2,3,-1, or random");
const JSON: Summary = ("json", "Print one JSON value and nothing else");
const VECTOR_FILE: Summary = ("output", "Write a .csv, .json, .npy or .hex file");

/// For each command with many options, those that `-h` lists.
#[rustfmt::skip]
const MAIN_OPTIONS: [(&str, &[Summary]); 10] = [
    ("sim", &[
        INPUT, FAULT, ARITH, VECTOR_FILE, JSON,
        ("lanes", "Run a streaming core, P samples a clock"),
        ("butterflies", "Run an in-place core with B butterflies"),
        ("trace", "Print every wire after every step"),
        ("vcd", "Also write every wire as a waveform"),
        ("plot", "Also chart the input and the output"),
    ]),
    ("draw", &[
        INPUT, FAULT,
        ("output", "Write .svg, .tex, .dot, .html, .png, …"),
        ("style", "Such as signal-flow, graph or tree"),
        ("notation", "dsp for x[n], X[k] and W"),
        ("exact", "Write values with radicals"),
        ("beamer", "Write slides, with an overlay for each step"),
        ("theme", "Colour, or black and white"),
    ]),
    ("stats", &[
        JSON,
        ("lanes", "Count the hardware of a streaming core"),
        ("butterflies", "Count the hardware of an in-place core"),
        ("arith", "That core's arithmetic, such as q1.15"),
        ("plot", "Also chart the counts"),
    ]),
    ("probe", &[
        ARITH, VECTOR_FILE, JSON,
        ("count", "How many vectors"),
        ("bits", "Also test every bit of every adder for being stuck"),
    ]),
    ("diagnose", &[
        INPUT, ARITH, JSON,
        ("observed", "The chip's outputs for those inputs"),
        ("inject", "Simulate a chip with a fault, such as s2.add5"),
        ("device", "Test a program that reads and prints CSV"),
        ("python", "Find the first wrong operation of a function"),
        ("draw", "Draw the circuit with its faults"),
    ]),
    ("campaign", &[
        JSON,
        ("model", "Such as zero, stuck, offset or gain"),
        ("faults", "Faults at once; a list gives a row for each"),
        ("trials", "Sample this many sets of faults at random"),
        ("probes", "Probes in each trial, or a list"),
        ("snr", "Add noise this far below the signal, or a list"),
        ("output", "Write a row for each trial to a .csv file"),
        ("plot", "Chart the rate of success"),
    ]),
    ("upset", &[
        ARITH, JSON,
        ("trials", "The number of trials"),
        ("tolerance", "The largest harmless error, such as 64lsb"),
        ("threshold", "The largest checksum with no alarm"),
        ("lanes", "Upset a streaming core, P samples a clock"),
        ("butterflies", "Upset an in-place core with B butterflies"),
        ("output", "Write a row for each trial to a .csv file"),
        ("plot", "Chart detection against false alarms"),
    ]),
    ("verilog", &[
        JSON,
        ("arith", "Such as q1.15,scale=half or mod:17"),
        ("lanes", "Fold it to P samples a clock"),
        ("butterflies", "Fold it in place, onto B butterflies"),
        ("axis", "Also write the core with AXI4-Stream ports"),
        ("output", "Write the core and its testbench into a folder"),
        ("name", "The module's name"),
    ]),
    ("compare", &[
        JSON,
        ("bits", "Word lengths, such as 12,16,24"),
        ("arith", "An arithmetic to use instead (repeatable)"),
        ("lanes", "The lanes of each streaming core"),
        ("butterflies", "The butterflies of each in-place core"),
        ("tone", "The tone, such as 9.5,-40dB"),
    ]),
    ("convolve", &[
        ARITH, VECTOR_FILE, JSON,
        ("cyclic", "Multiply modulo x^N - 1"),
        ("negacyclic", "Multiply modulo x^N + 1"),
    ]),
];

/// Hides the other options if an argument starts with `-h`. A hidden option is still parsed.
///
/// Clap's `hide_short_help` would make `--help` take three lines for each option.
pub(crate) fn shorten_if_asked(fftc: Command, words: &[std::ffi::OsString]) -> Command {
    if !words.iter().any(|argument| argument.to_string_lossy().starts_with("-h")) {
        return fftc;
    }
    MAIN_OPTIONS.into_iter().fold(fftc, |fftc, (name, summaries)| {
        fftc.mut_subcommand(name, |command| shorten(command, summaries))
    })
}

fn shorten(command: Command, summaries: &[Summary]) -> Command {
    let exists = |name| command.get_arguments().any(|option| option.get_long() == Some(name));
    assert!(summaries.iter().all(|&(name, _)| exists(name)), "no such option in MAIN_OPTIONS");

    let text = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let (examples, name) = (&text[text.find("Example").unwrap_or(0)..], command.get_name());
    let footer = format!("{examples}\n\n`fftc {name} --help` describes all the options.");
    command.after_help(footer).mut_args(|argument| {
        let Some(long) = argument.get_long() else { return argument };
        match summaries.iter().find(|(name, _)| *name == long) {
            Some((_, summary)) => argument.help(summary).help_heading(None),
            None => argument.hide(true),
        }
    })
}
