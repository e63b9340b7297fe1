//! The library's advice, as commands that can be run as they stand.

use fft_circuit::diagnose::Advice;

use super::Args;
use crate::shared::command_line::CommandLine;

/// The sentence that gives a piece of advice.
pub(super) fn sentence(args: &Args, arithmetic: &str, advice: &Advice) -> String {
    match (advice, command(args, arithmetic, advice)) {
        (Advice::CompareWithRightOutputs, Some(line)) => {
            format!("For the right outputs, run: {line}")
        }
        (_, Some(line)) => format!("Run: {line}"),
        (Advice::ProbeEveryAdder, _) => {
            "`fftc probe` gives inputs that exercise them all, and its --count gives more.".into()
        }
        (Advice::ProbeEveryBit, _) => "`fftc probe --bits` looks for inputs that show them.".into(),
        (Advice::MoreProbes(count), _) => format!("`fftc probe --count {count}` gives some."),
        _ => advice.to_string(),
    }
}

/// `None` for advice that is not one command.
pub(super) fn command(args: &Args, arithmetic: &str, advice: &Advice) -> Option<String> {
    let (circuit, noise) = (&args.circuit.circuit, args.noise.to_string());
    let line = match advice {
        Advice::StateNoise(sigma) => again(args, circuit, arithmetic, &format!("{sigma:.2e}")),
        // Another spec would have the same faults injected into it.
        Advice::DiagnoseAgainst { convention, any_convention, .. } if args.inject.is_empty() => {
            let spec = convention.spec.as_ref().map_or(circuit.clone(), ToString::to_string);
            again(args, &spec, &convention.arithmetic, &noise)
                .flag("any-convention", *any_convention)
        }
        Advice::DiagnoseAgainst { .. } | Advice::TryOtherStructures => {
            again(args, circuit, arithmetic, &noise).flag("any-convention", true)
        }
        Advice::CompareWithRightOutputs => return Some(right_outputs(args, arithmetic)),
        _ => return None,
    };
    Some(line.to_string())
}

/// For the user's inputs, or else for the first probe that was sent. CSV keeps every digit.
fn right_outputs(args: &Args, arithmetic: &str) -> String {
    let [probe, sim] = ["probe", "sim"]
        .map(|name| start(name, &args.circuit.circuit, arithmetic).option("format", "csv"));
    match &args.input {
        Some(input) => with_reading(args, sim.option("input", input)).to_string(),
        None => format!("{} | {}", probe.option("seed", args.read.seed), sim.option("input", "-")),
    }
}

fn start(command: &str, circuit: &str, arithmetic: &str) -> CommandLine {
    CommandLine::new(command, circuit).options("arith", unless(arithmetic, "f64"))
}

fn with_reading(args: &Args, line: CommandLine) -> CommandLine {
    args.read.given.add_to(line.options("seed", unless(args.read.seed, 0)))
}

/// This same diagnosis against a circuit. It writes none of the files again.
fn again(args: &Args, circuit: &str, arithmetic: &str, noise: &str) -> CommandLine {
    let line = start("diagnose", circuit, arithmetic)
        .options("input", &args.input)
        .options("observed", &args.observed)
        .options("device", &args.device)
        .options("python", &args.python)
        .options("timeout", unless(args.timeout.as_secs_f64(), 10.0))
        .options("probes", args.probes)
        .options("max-faults", unless(args.max_faults, 8))
        .options("noise", unless(noise, "0"))
        .options("trial", unless(args.trial, 0))
        .options("inject", &args.inject)
        .flag("once", args.once)
        .flag("shrink", args.shrink)
        .flag("bit-exact", args.bit_exact)
        .flag("any-convention", args.any_convention);
    args.twins.add_to(with_reading(args, args.lanes.add_to(line)))
}

fn unless<T: PartialEq>(value: T, default: T) -> Option<T> {
    Some(value).filter(|value| *value != default)
}
