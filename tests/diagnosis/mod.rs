//! Faults are found from inputs and outputs alone, and no verdict claims more than those show.

mod brute_force;
mod campaigns;
mod causes;
mod conventions;
mod hints;
mod measured;
mod mixed;
mod models;
mod modules;
mod noise;
mod real;
mod rounding;
mod several;
mod single;
mod strangers;
mod stuck_bits;
mod verdicts;
mod zoo;

use fft_circuit::Simulator;
use fft_circuit::campaign::{Campaign, CampaignError, Outcome, Setting, Summary};
use fft_circuit::diagnose::{Diagnosable, Diagnosis, Verdict};

/// Runs a campaign in which no verdict may be wrong.
fn campaign<V: Diagnosable>(
    simulator: &Simulator<V>,
    change: impl FnOnce(&mut Setting),
) -> Summary {
    let mut setting = Setting::default();
    change(&mut setting);
    let summary = Campaign::new(simulator).run(&setting, |trial| {
        assert_ne!(trial.outcome, Outcome::Wrong, "{simulator:?}: {trial:?}");
        Ok::<(), CampaignError>(())
    });
    summary.unwrap()
}

/// The verdict, and the faults if there are any.
fn said(diagnosis: &Diagnosis) -> String {
    diagnosis
        .faults
        .iter()
        .fold(diagnosis.verdict.to_string(), |text, fault| format!("{text} {fault}"))
}

/// The convention if there is one, and then the verdict under it, with causes in place of their faults.
fn summed_up(diagnosis: &Diagnosis) -> String {
    let found = diagnosis.under_convention.as_deref().unwrap_or(diagnosis);
    let causes: Vec<String> = found.causes.iter().map(|found| found.cause.to_string()).collect();
    let verdict = match found.verdict {
        Verdict::Unexplained => found.hints.first().cloned().unwrap_or(said(found)),
        _ if causes.is_empty() => said(found),
        _ => format!("located {}", causes.join(" ")),
    };
    diagnosis
        .convention
        .as_ref()
        .map_or(verdict.clone(), |convention| format!("{convention}: {verdict}"))
}
