//! Faults are found from inputs and outputs alone, and no verdict claims more than those show.

#[path = "../common/mod.rs"]
mod common;

mod brute_force;
mod campaigns;
mod hints;
mod models;
mod noise;
mod rounding;
mod several;
mod single;

use fft_circuit::Simulator;
use fft_circuit::campaign::{Campaign, CampaignError, Outcome, Setting, Summary};
use fft_circuit::diagnose::{Diagnosable, Diagnosis};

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
