//! A diagnosis in a few plain lines.

use super::case::Case;
use super::domain::Diagnosable;
use super::evidence::Evidence;
use super::passes::Linear;
use super::verdict::{Diagnosis, Verdict};
use crate::circuit::Unit;
use crate::fault::{Fault, Model};

/// Lists are cut short after this many items.
const SHOWN: usize = 8;

/// `untested` adders would not have shown, had they been dead as well as the faults located.
pub(super) fn explain<V: Diagnosable>(
    case: &Case<V>,
    evidence: &dyn Evidence,
    diagnosis: &Diagnosis,
    max_faults: usize,
    untested: usize,
) -> String {
    let off: Vec<usize> = (0..case.len())
        .filter(|&k| (0..case.probes()).any(|probe| evidence.is_off(probe, k)))
        .collect();
    let vectors = counted(diagnosis.probes, "input vector");
    let seen = match off.len() {
        _ if evidence.odds().is_some() => format!(
            "Compared the outputs for {vectors} with a healthy circuit's, allowing for the noise."
        ),
        0 => format!("On {vectors}, every output is right."),
        _ if diagnosis.verdict == Verdict::Healthy || diagnosis.untested > 0 => {
            format!("On {vectors}, every output is right, to within rounding.")
        }
        all if all == case.len() => format!("On {vectors}, every output is off."),
        some => format!(
            "On {vectors}, {some} of {} outputs {} off: {}.",
            case.len(),
            if some == 1 { "is" } else { "are" },
            list(off.iter().map(|k| format!("y{k}")), " ")
        ),
    };

    let mut lines = vec![seen];
    let suspects = || diagnosis.suspects.iter().map(|suspect| names(&suspect.faults));
    match (diagnosis.verdict, &diagnosis.faults[..]) {
        (Verdict::Healthy, _) => lines.push("Every adder that can be exercised was, so none is dead.".into()),
        (Verdict::Located, faults) => {
            if let ([fault], None) = (faults, evidence.odds()) {
                lines.extend(reasoning(case, &off, fault.unit()));
            }
            lines.push(confirmation(case, faults));
            if !diagnosis.equivalent.is_empty() {
                lines.push(format!("No input could tell that from: {}.", list(diagnosis.equivalent.iter().map(|set| names(set)), "; ")));
            }
            if untested > 0 {
                lines.push(format!("These inputs leave {} untested, so more may be dead; `fftc probe` gives better ones.", counted(untested, "adder")));
            }
        }
        (Verdict::Inconclusive, _) if diagnosis.untested > 0 => {
            let adders = list(suspects().skip(1), " ");
            let adders = adders.split_once(" and ").map_or(adders.clone(), |(first, _)| format!("{first} ..."));
            lines.push(format!("But {} could be dead without showing on these inputs: {adders}", counted(diagnosis.untested, "adder")));
            lines.push("`fftc probe` gives inputs that exercise them all, and its --count gives more.".into());
        }
        (Verdict::Inconclusive, _) => {
            lines.push(format!("These all fit, best first: {}.", list(suspects(), "; ")));
            if diagnosis.probes < 8 {
                lines.push("Other inputs could tell them apart; `fftc probe --count 8` gives some.".into());
            }
        }
        (Verdict::Unexplained, _) if max_faults == 0 => lines.push("No fault was looked for.".into()),
        (Verdict::Unexplained, _) => lines.push(format!("No single wrong unit gives these outputs, and no set of up to {max_faults} dead ones was found to.")),
    }
    lines.extend(diagnosis.hints.iter().map(|hint| format!("Hint: {hint}.")));

    let verdict = match diagnosis.verdict {
        Verdict::Located => format!("located: {}", names(&diagnosis.faults)),
        other => other.to_string(),
    };
    format!("{}\n\n{verdict}\n", lines.join("\n"))
}

/// Which units reach just the outputs that are off, if the culprit is one of them.
fn reasoning<V: Diagnosable>(case: &Case<V>, off: &[usize], culprit: Unit) -> Option<String> {
    let (program, wiring) = (case.design.program(), Linear::wiring(case.design.simulator));
    let is_off = |k: usize| off.binary_search(&k).is_ok();
    let (wrong, right) = (wiring.paths(is_off), wiring.paths(|k| !is_off(k)));
    let reaches_just_those =
        |net: &u32| wrong[*net as usize] == off.len() as f32 && right[*net as usize] == 0.0;
    let peers: Vec<Unit> = program
        .nets()
        .filter(reaches_just_those)
        .filter_map(|net| program.unit(net))
        .filter(|unit| unit.kind() == culprit.kind())
        .collect();
    peers.contains(&culprit).then_some(())?;

    let period = case.len() / off.len();
    let is_periodic = off.len() > 1
        && period > 1
        && off.iter().copied().eq((off[0] % period..case.len()).step_by(period));
    let those = match (off.len(), is_periodic) {
        (1, _) => "Only that output is reached".into(),
        (_, true) => format!(
            "Those are the y[k] with k = {} (mod {period}), and just those are reached",
            off[0]
        ),
        _ => "Just those are reached".into(),
    };
    let from = match peers.iter().all(|peer| peer.stage() == culprit.stage())
        && peers.iter().all(|peer| peer.part == 0)
    {
        true => format!(
            "stage {}, row {}",
            culprit.stage(),
            list(peers.iter().map(|peer| peer.row().to_string()), " or ")
        ),
        false => list(peers.iter().map(Unit::to_string), " or "),
    };
    let choice = if peers.len() > 1 {
        format!("\nThe sizes and signs of the errors fit only {culprit}.")
    } else {
        String::new()
    };
    Some(format!("{those} from {from}.{choice}"))
}

fn confirmation<V: Diagnosable>(case: &Case<V>, faults: &[Fault]) -> String {
    let with = match faults {
        [fault] if matches!(fault.model(), Model::Arbitrary(_)) => {
            return format!(
                "Wrong values at {} alone reproduce every output, but these inputs put no name to them.",
                fault.unit()
            );
        }
        [fault] if *fault.model() == Model::Zero && fault.tick().is_none() => {
            format!("{fault} stuck at zero")
        }
        [fault] => fault.to_string(),
        _ => format!("these {} units stuck at zero", faults.len()),
    };
    format!(
        "Simulated with {with}, the circuit reproduces all {} observed values.",
        case.observed.len()
    )
}

fn names(faults: &[Fault]) -> String {
    let name = |fault: &Fault| match fault.model() {
        Model::Arbitrary(_) => format!("{} (wrong values)", fault.unit()),
        _ => fault.to_string(),
    };
    if faults.is_empty() {
        "healthy".into()
    } else {
        faults.iter().map(name).collect::<Vec<String>>().join(" ")
    }
}

fn list(items: impl ExactSizeIterator<Item = String>, separator: &str) -> String {
    let more = items.len().saturating_sub(SHOWN);
    let shown = items.take(SHOWN).collect::<Vec<String>>().join(separator);
    if more > 0 { format!("{shown} and {more} more") } else { shown }
}

fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}
