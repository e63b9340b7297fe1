//! Explains a diagnosis in a few lines of text.

use super::advice::Advice;
use super::diagnosis::Diagnosis;
use super::measured::Remark;
use crate::diagnose::algebra::Field;
use crate::diagnose::judge::{Doubt, Verdict};
use crate::diagnose::model::{ErrorKind, Observation, Tolerance};
use crate::diagnose::probe::BitCoverage;
use crate::diagnose::solve::Solver;
use crate::plural::counted;

use phrases::{MAX_LIST_ITEMS, cause_names, list, names, suspect_names};
mod causes;
mod phrases;
mod units;

pub(crate) use phrases::Wording;

/// Up to this many nets, counting the untested stuck bits needs under a second. The second figure is
/// for circuits whose paths may meet.
const MAX_NETS_FOR_BIT_COVERAGE: [usize; 2] = [20_000, 1_500];
/// This many probes settle most inconclusive verdicts.
const ADVISED_PROBES: usize = 8;
/// An output is reported as wrong if its error exceeds this multiple of the rounding error.
const MAX_ROUNDING_RATIO: f64 = 8.0;

pub(crate) fn explain<V: Solver>(
    observation: &Observation<V>,
    diagnosis: &Diagnosis,
    wording: &Wording,
) -> String {
    let advice = diagnosis.next_step.as_ref().map(wording.advice);
    let next_step = advice.map_or(String::new(), |advice| format!(" {advice}"));
    let undone = |found: &Diagnosis| {
        let convention = diagnosis.convention.as_ref()?;
        convention.undone(observation, &|undone| findings(undone, found, wording))
    };
    let mut lines = Vec::new();
    match (&diagnosis.convention, diagnosis.under_convention.as_deref()) {
        _ if diagnosis.is_right_on_probes => {
            let vectors = counted(diagnosis.probes, "input vector");
            lines.extend(
                diagnosis.convention.iter().map(|it| format!("The device's convention is {it}.")),
            );
            lines.push(format!("On {vectors}, every output is right, but more runs show a fault."));
        }
        // The measurement says more. A convention with an odd order or scale is only a symptom.
        (Some(convention), Some(_)) if is_described(diagnosis) && !diagnosis.names_a_mistake() => {
            lines.push(summary(observation, diagnosis, &wrong_outputs(observation, diagnosis)));
            if !convention.has_unnamed_order() && convention.scale.to_complex().im == 0.0 {
                lines.extend(hints(diagnosis, &next_step));
            }
        }
        (Some(convention), Some(found)) => {
            lines.push(summary(observation, diagnosis, &wrong_outputs(observation, diagnosis)));
            lines.extend(hints(diagnosis, &next_step));
            lines.push(match convention.has_unnamed_order() {
                true => {
                    "That order has no name, so it is a bug and not a convention. Apart from it:"
                        .into()
                }
                false => "Under that convention:".into(),
            });
            let inner = undone(found)
                .into_iter()
                .flatten()
                .chain(hints(found, &next_step))
                .chain([verdict(found)]);
            lines.extend(inner.map(|line| format!("  {}", line.replace('\n', "\n  "))));
        }
        (Some(convention), None) => {
            lines.push(format!("The device's convention is {convention}."));
            lines.extend(
                undone(diagnosis).into_iter().flatten().chain(hints(diagnosis, &next_step)),
            );
        }
        (None, _) => lines.extend(
            findings(observation, diagnosis, wording)
                .into_iter()
                .chain(hints(diagnosis, &next_step)),
        ),
    }
    let findings = diagnosis.measured.iter().flat_map(|measured| &measured.findings);
    // The line of the mistake says more than a description of the matrix.
    let is_shown = |remark: &&Remark| diagnosis.source.is_none() || remark.kind == "sizes";
    lines.extend(
        diagnosis
            .not_traced
            .iter()
            .map(|reason| format!("No wrong operation was found in the function: {reason}.")),
    );
    lines.extend(findings.filter(is_shown).map(|remark| remark.text.clone()));
    lines.extend(diagnosis.not_measured.iter().map(|reason| format!("The device was not checked for state or measured, because an extra run failed: {reason}")));
    if diagnosis.next_step == Some(Advice::TryOtherStructures) && !is_described(diagnosis) {
        lines.push(format!("The device may have another structure.{next_step}"));
    }
    if let Some(count) = diagnosis.vectors_to_measure {
        let advice = (wording.advice)(&Advice::MoreProbes(count));
        lines.push(format!("With {count} random vectors, the device's matrix could be measured and described. {advice}"));
    }
    lines.extend(diagnosis.source.iter().map(|source| format!("\n{}", source.explain())));
    format!("{}\n\n{}\n", lines.join("\n"), verdict(diagnosis))
}

/// Whether a measurement or a trace says what is wrong with the device.
fn is_described(diagnosis: &Diagnosis) -> bool {
    let mut findings = diagnosis.measured.iter().flat_map(|measured| &measured.findings);
    diagnosis.source.is_some()
        || findings.any(|remark| !matches!(remark.kind, "sizes" | "right" | "note"))
}

/// What a further diagnosis names, if anything. `context` is a phrase such as "At N = 4".
pub(crate) fn of_further_diagnosis(diagnosis: &Diagnosis, context: &str) -> Option<Remark> {
    let text = match (diagnosis.verdict, diagnosis.hints.first()) {
        // In a small transform, one faulty unit can imitate many a mistake.
        (Verdict::Located, _) if diagnosis.names_a_mistake() && !diagnosis.causes.is_empty() => {
            let sentences =
                diagnosis.causes.iter().map(|finding| format!(" {}", finding.sentence()));
            format!(
                "{context}, the diagnosis is {}.{}",
                verdict(diagnosis),
                String::from_iter(sentences)
            )
        }
        (_, Some(hint)) => format!("{context}, {hint}."),
        _ => return None,
    };
    Some(Remark::new("diagnosis", text))
}

fn findings<V: Solver>(
    observation: &Observation<V>,
    diagnosis: &Diagnosis,
    wording: &Wording,
) -> Vec<String> {
    let wrong = wrong_outputs(observation, diagnosis);
    let mut lines = vec![summary(observation, diagnosis, &wrong)];
    lines.extend(match diagnosis.verdict {
        Verdict::Healthy => healthy(observation, diagnosis, wording),
        Verdict::Located if diagnosis.causes.is_empty() => {
            units::located(observation, diagnosis, &wrong, wording)
        }
        Verdict::Located => causes::located(observation, diagnosis),
        Verdict::Inconclusive => inconclusive(diagnosis, wording),
        Verdict::Unexplained if is_described(diagnosis) => Vec::new(),
        Verdict::Unexplained => unexplained(observation, diagnosis, &wrong, wording.max_faults),
    });
    lines.extend(parts(observation, diagnosis));
    lines.extend(unpacking(observation, diagnosis));
    lines
}

/// The stages of `rfft` have no usual numbers, so this says what those of its last step are for.
fn unpacking<V: Solver>(observation: &Observation<V>, diagnosis: &Diagnosis) -> Option<String> {
    let program = observation.program();
    program
        .spec()
        .filter(|spec| spec.starts_with("rfft:") && program.inputs().is_multiple_of(2))?;
    let conjugator = program.first_conjugator()?;
    let (first, last, half) =
        (program.place(conjugator).stage, program.stages(), program.inputs() / 2);
    let is_there = diagnosis.faults.iter().any(|fault| fault.unit().stage() >= first);
    is_there.then(|| format!("Stages {first} to {last} are the last step, which unpacks the complex transform of {half} points."))
}

/// The parts of a folded core that compute the units located in the graph.
fn parts<V: Solver>(observation: &Observation<V>, diagnosis: &Diagnosis) -> Option<String> {
    let [parts, others] = diagnosis.blamed_parts(observation.design.simulator);
    let or = if others.is_empty() {
        String::new()
    } else {
        format!(", or else by {}", list(others.into_iter(), " "))
    };
    let is_reported = diagnosis.causes.iter().any(|found| found.cause.group.part().is_some());
    (!parts.is_empty() && !is_reported).then(|| {
        format!("In the folded core, that work is done by {}{or}.", list(parts.into_iter(), " "))
    })
}

fn hints(diagnosis: &Diagnosis, next_step: &str) -> impl Iterator<Item = String> {
    diagnosis.hints.iter().map(move |hint| format!("Hint: {hint}.{next_step}"))
}

fn verdict(diagnosis: &Diagnosis) -> String {
    match (diagnosis.verdict, &diagnosis.causes[..]) {
        (Verdict::Located, []) => format!("located: {}", names(&diagnosis.faults)),
        (Verdict::Located, found) => {
            format!("located: {}", cause_names(found.iter().map(|f| &f.cause)))
        }
        (other, _) => other.to_string(),
    }
}

/// What is known even though no hypothesis fits.
fn unexplained<V: Solver>(
    observation: &Observation<V>,
    diagnosis: &Diagnosis,
    wrong: &[usize],
    max_faults: usize,
) -> Vec<String> {
    let (model, len, mut lines) = (&observation.error_model, observation.outputs(), Vec::new());
    let correct: Vec<usize> = (0..len).filter(|k| wrong.binary_search(k).is_err()).collect();
    if !wrong.is_empty() && !correct.is_empty() && model.noise().is_none() {
        lines.push(format!(
            "These are right: {}.",
            list(correct.iter().map(|k| format!("y{k}")), " ")
        ));
    }
    let (error, values) =
        (observation.field().total_energy(observation.residual()), observation.observed.len());
    lines.push(if model.kind == ErrorKind::None {
        format!("{error} of the {values} observed values are wrong.")
    } else {
        let (rms, signal) =
            ((error / values as f64).sqrt(), model.mean(|t| t.signal.powi(2)).sqrt());
        format!(
            "The error's root mean square is {:.1e}, where the right outputs' is {:.1e}.",
            rms * model.device_unit,
            signal * model.device_unit
        )
    });
    // If a hint explains the outputs, omit the cleared stages and the scope of the search.
    if !diagnosis.hints.is_empty() && diagnosis.likely_noise.is_none() {
        return lines;
    }
    const UNLESS: &str = ", unless errors there cancel";
    let cleared = diagnosis.cleared.iter().map(ToString::to_string).collect::<Vec<String>>();
    lines.push(match cleared.len() {
        0 => "No stage is cleared.".into(),
        1 => format!(
            "Running the circuit forwards and backwards clears stage {}{UNLESS}.",
            cleared[0]
        ),
        _ => {
            format!(
                "Running the circuit forwards and backwards clears stages {}{UNLESS}.",
                cleared.join(" ")
            )
        }
    });
    let shared = if max_faults > 1 && observation.is_small_enough_for_causes() {
        "a shared cause or "
    } else {
        ""
    };
    lines.push(match max_faults {
        0 => "No fault was looked for.".into(),
        _ if observation.design.simulator.lanes().is_some() => format!(
            "Looked for one broken part, several dead ones, {shared}up to {} of the graph; none was found.",
            counted(max_faults, "faulty unit")
        ),
        _ => format!(
            "Looked for {shared}up to {} that would give these outputs; none was found.",
            counted(max_faults, "faulty unit")
        ),
    });
    lines
}

/// The outputs whose error, on some probe, exceeds the tolerance of the best explanation.
fn wrong_outputs<V: Solver>(observation: &Observation<V>, diagnosis: &Diagnosis) -> Vec<usize> {
    let (len, tolerances) = (observation.outputs(), &observation.error_model.tolerances);
    let rounding = diagnosis.good_bits.map_or(0.0, |bits| MAX_ROUNDING_RATIO * libm::exp2(-bits));
    // Without an explanation, there is no estimate of the device's rounding.
    let is_unmeasured = diagnosis.verdict == Verdict::Unexplained;
    let limit = |t: &Tolerance| match is_unmeasured && t.step > 0.0 {
        true => (MAX_ROUNDING_RATIO * t.step).max(4.0 * t.allowance),
        false => t.bound.max(rounding * t.signal),
    };
    let is_wrong = |probe: usize, k: usize| {
        let residual = observation.residual()[probe * len + k];
        match (V::as_complex(&[residual]), tolerances.get(probe)) {
            (Some([r]), Some(t)) => r.re.abs().max(r.im.abs()) > limit(t),
            _ => residual != V::default(),
        }
    };
    (0..len).filter(|&k| (0..observation.probes()).any(|probe| is_wrong(probe, k))).collect()
}

fn summary<V: Solver>(
    observation: &Observation<V>,
    diagnosis: &Diagnosis,
    wrong: &[usize],
) -> String {
    let (vectors, len) = (counted(diagnosis.probes, "input vector"), observation.outputs());
    let may_be_healthy = diagnosis.may_be_healthy();
    match wrong.len() {
        _ if observation.design.noise.is_some() => format!(
            "Compared the outputs for {vectors} with a healthy circuit's, allowing for the noise."
        ),
        0 if diagnosis.is_exact && may_be_healthy => {
            format!("On {vectors}, every output is right.")
        }
        _ if may_be_healthy => format!("On {vectors}, every output is right, to within rounding."),
        0 => format!("On {vectors}, no output is far off, but the errors add up."),
        all if all == len => format!("On {vectors}, every output is wrong."),
        some => format!(
            "On {vectors}, {some} of {len} outputs {} wrong{}: {}.",
            if some == 1 { "is" } else { "are" },
            if diagnosis.good_bits.is_some() { " by far more than rounding" } else { "" },
            list(wrong.iter().map(|k| format!("y{k}")), " ")
        ),
    }
}

/// What "healthy" covers.
fn healthy<V: Solver>(
    observation: &Observation<V>,
    diagnosis: &Diagnosis,
    wording: &Wording,
) -> Vec<String> {
    let mut lines = vec!["Every adder that can be exercised was, so none is dead.".to_string()];
    if diagnosis.measured.is_some() {
        lines.push("The device is repeatable, and keeps no state between vectors.".into());
    }
    if let Some(bits) = diagnosis.good_bits {
        lines.push(format!(
            "No unit stands out from the rounding. The device is good to {bits:.1} bits."
        ));
        if observation.design.simulator.lanes().is_some() && observation.design.has_words() {
            let changed = counted(observation.changed(), "value");
            lines.push(format!("A core generated from this circuit would match bit for bit; this is off in {changed}."));
        }
    } else if observation.design.noise.is_some() {
        lines.push(
            "No unit stands out from the noise; a fault weaker than that would not show.".into(),
        );
    } else if observation.design.has_words() {
        lines.push(stuck_bits(observation, wording));
    }
    lines
}

fn stuck_bits<V: Solver>(observation: &Observation<V>, wording: &Wording) -> String {
    let (design, advice) = (observation.design, (wording.advice)(&Advice::ProbeEveryBit));
    if design.program().len() > MAX_NETS_FOR_BIT_COVERAGE[usize::from(design.paths_may_meet())] {
        return format!("Some stuck bits might not show on these inputs. {advice}");
    }
    let bits = BitCoverage::of(design, observation.inputs);
    match (bits.untested(), bits.faults) {
        (0, _) => "Any stuck bit of an adder would have changed an output.".into(),
        (untested, all) => format!(
            "{untested} of the adders' {all} possible stuck bits would not show on these inputs. {advice}"
        ),
    }
}

fn inconclusive(diagnosis: &Diagnosis, wording: &Wording) -> Vec<String> {
    let suspects = || diagnosis.suspects.iter().map(suspect_names);
    if diagnosis.untested > 0 {
        let adders: Vec<String> = suspects().skip(1).take(MAX_LIST_ITEMS).collect();
        let more = if diagnosis.untested > MAX_LIST_ITEMS { " ..." } else { "" };
        let count = counted(diagnosis.untested, "adder");
        return vec![
            format!(
                "But {count} could be dead without showing on these inputs: {}{more}",
                adders.join(" ")
            ),
            (wording.advice)(&Advice::ProbeEveryAdder),
        ];
    }
    let mut lines = vec![match diagnosis.suspects.len() {
        1 => format!(
            "This fits, but there is too little data to be sure of it: {}.",
            list(suspects(), "")
        ),
        _ => format!("These all fit, best first: {}.", list(suspects(), "; ")),
    }];
    let causes = diagnosis.suspects.first().into_iter().flat_map(|best| &best.causes);
    lines.extend(causes.map(|cause| format!("{cause} would mean this: {}", cause.sentence())));
    lines.extend(diagnosis.doubt.map(|doubt| doubt_in_words(doubt).into()));
    if diagnosis.probes < ADVISED_PROBES {
        let advice = (wording.advice)(&Advice::MoreProbes(ADVISED_PROBES));
        lines.push(format!("Other inputs could settle it. {advice}"));
    }
    lines
}

fn doubt_in_words(doubt: Doubt) -> &'static str {
    match doubt {
        Doubt::UntestedAdders => "Some adders are untested.",
        Doubt::PossibleOutlier => {
            "One wire has a large error, which may be a fault or the bias of truncation."
        }
        Doubt::NotBitExact => {
            "It does not reproduce every bit, though the device was said to be bit-exact."
        }
        Doubt::ConventionFitsToo => "Another convention fits this one vector too.",
        Doubt::TooFewValues => "Too few values remain to check the numbers that were fitted.",
        Doubt::ShortWords => "In words this short, other faults may come as close.",
        Doubt::TooFewOutputs => "With so few outputs, other units could cause the same errors.",
        Doubt::CompensatingFaults => {
            "The wrong values on one unit may be compensating for a wrong guess at another."
        }
        Doubt::TooFewChanges => {
            "Only a few last digits differ, which many small faults would explain."
        }
        Doubt::ExplainsLittle => "That part explains less than half of the error.",
        Doubt::NotAPart => "No one part of the core does that, but several broken parts might.",
        Doubt::CoarseProbes => "The inputs hold too few bits to rule out a coincidence.",
        Doubt::RegularInputs => {
            "The inputs leave many adders at zero, so other faults could look the same."
        }
    }
}
