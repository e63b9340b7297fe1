//! The command that follows up a hint, ready to be run as it stands.

use fft_circuit::diagnose::{Diagnosis, Verdict};

use super::Args;

/// `None` if there is nothing to follow up.
pub(super) fn next(args: &Args, arithmetic: &str, diagnosis: &Diagnosis) -> Option<String> {
    let circuit = &args.circuit.circuit;
    let with_any_convention = |mut words: Vec<String>| {
        words.push("--any-convention".into());
        line(&words)
    };
    if let Some(sigma) = diagnosis.likely_noise {
        return line(&again(args, circuit, arithmetic, &format!("{sigma:.2e}")));
    }
    let again =
        |circuit: &str, arithmetic: &str| again(args, circuit, arithmetic, &args.noise.to_string());
    if let Some(convention) = diagnosis.convention.as_ref().filter(|_| !args.any_convention) {
        if !args.inject.is_empty() {
            // Another spec would have the same faults injected into it.
            return with_any_convention(again(circuit, arithmetic));
        }
        let spec = convention.spec.as_ref().map_or(circuit.clone(), ToString::to_string);
        let words = again(&spec, &convention.arithmetic);
        return if convention.is_a_circuit() && !may_be_other_structure(diagnosis) {
            line(&words)
        } else {
            with_any_convention(words)
        };
    }
    if !diagnosis.hints.is_empty() {
        // No diagnosis can see past an overflow or a lost part.
        return right_outputs(args, arithmetic);
    }
    let may_be_other =
        may_be_other_structure(diagnosis) && !args.any_convention && !args.lanes.is_given();
    if may_be_other { with_any_convention(again(circuit, arithmetic)) } else { None }
}

/// A bug that is simple in one structure has no name in another, or no explanation at all.
fn may_be_other_structure(diagnosis: &Diagnosis) -> bool {
    let found = diagnosis.under_convention.as_deref().unwrap_or(diagnosis);
    found.verdict == Verdict::Unexplained
        || found.causes.iter().any(|found| found.cause.behaviour() == "arbitrary")
}

/// For the user's inputs, or else for the first probe that was sent. CSV keeps every digit.
fn right_outputs(args: &Args, arithmetic: &str) -> Option<String> {
    let [mut probe, mut sim] =
        ["probe", "sim"].map(|name| start(name, &args.circuit.circuit, arithmetic));
    for words in [&mut probe, &mut sim] {
        words.extend(["--format".into(), "csv".into()]);
    }
    sim.extend(["--input".into(), args.input.clone().unwrap_or("-".into())]);
    if args.input.is_some() {
        sim.extend(reading(args));
        return line(&sim);
    }
    probe.extend(["--seed".into(), args.read.seed.to_string()]);
    Some(format!("{} | {}", line(&probe)?, line(&sim)?))
}

/// A spec's commas and equals signs mean nothing to a shell, so they are left bare.
fn line(words: &[String]) -> Option<String> {
    let is_bare = |c: char| c.is_ascii_alphanumeric() || "-_.,:=/+".contains(c);
    let quoted = |word: &String| match !word.is_empty() && word.chars().all(is_bare) {
        true => Some(word.clone()),
        false => shlex::try_quote(word).ok().map(Into::into),
    };
    Some(words.iter().map(quoted).collect::<Option<Vec<String>>>()?.join(" "))
}

fn start(command: &str, circuit: &str, arithmetic: &str) -> Vec<String> {
    let mut words: Vec<String> = ["fftc", command, circuit].map(String::from).into();
    if arithmetic != "f64" {
        words.extend(["--arith".into(), arithmetic.into()]);
    }
    words
}

fn reading(args: &Args) -> Vec<String> {
    let mut words = args.read.words();
    if let Some(at) = words.windows(2).position(|pair| pair == ["--seed", "0"]) {
        words.drain(at..at + 2);
    }
    words
}

/// This same diagnosis against a circuit. It writes none of the files again.
fn again(args: &Args, circuit: &str, arithmetic: &str, noise: &str) -> Vec<String> {
    let mut words = start("diagnose", circuit, arithmetic);
    let unless = |value: String, default: &str| Some(value).filter(|value| value != default);
    let options = [
        ("--input", args.input.clone()),
        ("--observed", args.observed.clone()),
        ("--device", args.device.clone()),
        ("--timeout", unless(args.timeout.as_secs_f64().to_string(), "10")),
        ("--probes", args.probes.map(|probes| probes.to_string())),
        ("--max-faults", unless(args.max_faults.to_string(), "8")),
        ("--noise", unless(noise.into(), "0")),
        ("--trial", unless(args.trial.to_string(), "0")),
    ];
    let injections = args.inject.iter().map(|fault| ("--inject", Some(fault.clone())));
    for (name, value) in options.into_iter().chain(injections) {
        words.extend(value.into_iter().flat_map(|value| [name.into(), value]));
    }
    let flags = [("--once", args.once), ("--any-convention", args.any_convention)];
    words.extend(flags.into_iter().filter(|&(_, on)| on).map(|(name, _)| name.into()));
    words.extend(args.lanes.words());
    words.extend(reading(args));
    words.extend(args.twins.words());
    words
}
