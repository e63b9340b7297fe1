//! How many probes each verdict should rest on, if the device can be asked for more.

use super::standings::Standings;
use super::verdict::{Verdict, verdict};
use crate::diagnose::model::{Agreement, Design, Observation};
use crate::diagnose::probe::untested;
use crate::diagnose::score::{PROBES_TO_FIND_A_MODEL, Scored};
use crate::diagnose::solve::Solver;
use crate::fault::{Mistake, Model};

/// A stuck bit shows on every other probe, so this many miss it once in a million.
const PROBES_TO_RULE_OUT_A_STUCK_BIT: usize = 20;
/// Where one bit is faulty, another may be. This many probes miss it once in 65,000.
const PROBES_FOR_A_SECOND_BIT: usize = 16;
/// Averaging this many probes lowers the noise by 12 dB.
const PROBES_UNDER_NOISE: usize = 16;
/// With this many probes, the error on a net can be distinguished from rounding.
const PROBES_UNDER_ROUNDING: usize = 8;
/// A parameter is fitted on one probe, and checked on a second.
const PROBES_FOR_A_PARAMETER: usize = 2;
/// Several faults are easier to separate with a few probes than with one.
const PROBES_TO_GIVE_UP: usize = 4;
/// Up to this many nets, a search that finds nothing needs well under a second.
const MAX_NETS_FOR_REPEATED_SEARCH: usize = 30_000;

/// `usize::MAX` asks for more probes, however many there are.
pub(crate) fn probes_needed<V: Solver>(
    observation: &Observation<V>,
    standings: &Standings,
    max_faults: usize,
) -> usize {
    let design = observation.design;
    let Some(Scored { hypothesis, residual, .. }) = &standings.leader else {
        return probes_to_give_up(design, max_faults);
    };
    let (is_noisy, is_close) = (design.noise.is_some(), residual.agreement == Agreement::Close);
    let has_live_units = hypothesis.has_live_units();
    let is_bit_of_a_part = !hypothesis.parts().is_empty()
        && matches!(hypothesis.causes()[0].cause.mistake, Mistake::Each(Model::Bit(..)));
    let requirements: &[(bool, usize)] = match verdict(standings) {
        Verdict::Healthy => &[
            (design.has_words(), PROBES_TO_RULE_OUT_A_STUCK_BIT),
            (is_noisy, PROBES_UNDER_NOISE),
            (is_close, PROBES_UNDER_ROUNDING),
        ],
        Verdict::Located if hypothesis.has_causes() => &[
            (true, PROBES_FOR_A_PARAMETER),
            (hypothesis.has_unmodelled_cause(), PROBES_TO_FIND_A_MODEL),
            (is_close, PROBES_UNDER_ROUNDING),
            (is_bit_of_a_part && !is_close, PROBES_FOR_A_SECOND_BIT),
            (is_noisy, PROBES_UNDER_NOISE),
        ],
        Verdict::Located => &[
            (has_live_units, PROBES_FOR_A_PARAMETER),
            (hypothesis.has_unmodelled_units(), PROBES_TO_FIND_A_MODEL),
            (is_close && !is_noisy, PROBES_UNDER_ROUNDING),
            (has_live_units && design.has_words(), PROBES_FOR_A_SECOND_BIT),
            (standings.close_other_models().next().is_some(), PROBES_UNDER_NOISE),
            (observation.error_model.has_too_few_bits(observation.probes()), usize::MAX),
            // Under noise, another adder may be dead too, and too weak on these probes to show.
            (is_noisy && !untested(observation, residual).is_empty(), usize::MAX),
        ],
        _ => &[(true, usize::MAX)],
    };
    requirements
        .iter()
        .filter(|(applies, _)| *applies)
        .map(|&(_, probes)| probes)
        .max()
        .unwrap_or(1)
}

/// How many probes to send after `sent`: as many again. If nothing fits a large circuit, all that are
/// needed to give up are sent at once, so that the slow search is not repeated.
pub(crate) fn next_probe_count<V: Solver>(
    design: &Design<V>,
    sent: usize,
    is_unexplained: bool,
    max_faults: usize,
) -> usize {
    let is_slow = is_unexplained && design.program().len() > MAX_NETS_FOR_REPEATED_SEARCH;
    let enough = if is_slow { probes_to_give_up(design, max_faults) } else { 0 };
    sent.max(enough.saturating_sub(sent))
}

pub(crate) fn probes_to_give_up<V: Solver>(design: &Design<V>, max_faults: usize) -> usize {
    if design.noise.is_some() {
        PROBES_UNDER_NOISE
    } else if design.simulator.modulus().is_some() {
        // Null vectors find k faults from more than k probes.
        PROBES_TO_GIVE_UP + max_faults
    } else if design.has_words() {
        PROBES_UNDER_ROUNDING
    } else {
        PROBES_TO_GIVE_UP
    }
}
