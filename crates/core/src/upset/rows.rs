//! The tolerances and thresholds that the trials are counted for.

use super::report::Row;
use super::setting::{Magnitude, Setting, UpsetError};
use crate::arith::Sample;
use crate::sim::{Simulator, THRESHOLD_IN_SIGMAS};

/// The thresholds of the sweep, over the root-mean-square checksum.
const SWEEP_OF_NOISE: [f64; 11] = [0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 5.0, 6.0, 8.0];
/// Further thresholds, over the largest tolerance. They are used if they are higher, and show where detection falls.
const SWEEP_OF_TOLERANCE: [f64; 2] = [1.0, 4.0];

/// The rows that were asked for and those of the sweep, with no trials yet. `noise` is the
/// root-mean-square checksum, if there is a check.
pub(super) fn blank_rows<V: Sample>(
    simulator: &Simulator<V>,
    setting: &Setting,
    noise: Option<f64>,
) -> Result<[Vec<Row>; 2], UpsetError> {
    let values = setting.tolerances.iter().map(|size| size.value(simulator));
    let mut tolerances = values.collect::<Result<Vec<f64>, _>>()?;
    if tolerances.is_empty() {
        tolerances.push(0.0);
    }
    let largest = tolerances.iter().copied().fold(0.0, f64::max);
    // Two outputs differ by at most 2√2 times the largest part.
    if largest > 3.0 * simulator.largest_output() {
        return Err(UpsetError::Tolerance(largest));
    }
    let swept = noise.iter().flat_map(|&noise| sweep(simulator, noise, largest));
    let rows = |thresholds: Vec<Option<f64>>| {
        let of_tolerance = |&tolerance: &f64| {
            thresholds.iter().map(move |&threshold| Row { tolerance, threshold, ..Row::default() })
        };
        tolerances.iter().flat_map(of_tolerance).collect()
    };
    Ok([thresholds(simulator, setting, noise)?, swept.map(Some).collect()].map(rows))
}

fn thresholds<V: Sample>(
    simulator: &Simulator<V>,
    setting: &Setting,
    noise: Option<f64>,
) -> Result<Vec<Option<f64>>, UpsetError> {
    let given = |size: &Magnitude| Ok(Some(simulator.check_threshold(size.value(simulator)?)?));
    match noise {
        None => Ok(vec![None]),
        Some(_) if !setting.thresholds.is_empty() => setting.thresholds.iter().map(given).collect(),
        Some(_) if simulator.last_bit().is_some() => Ok(vec![Some(simulator.default_threshold()?)]),
        // Floating point has no core, and its noise grows with its inputs.
        Some(noise) => Ok(vec![Some(THRESHOLD_IN_SIGMAS * noise)]),
    }
}

/// Rising thresholds, all of which a checksum can exceed.
fn sweep<V: Sample>(simulator: &Simulator<V>, noise: f64, tolerance: f64) -> Vec<f64> {
    let of_noise = SWEEP_OF_NOISE.map(|factor| factor * noise);
    let sizes = of_noise.into_iter().chain(SWEEP_OF_TOLERANCE.map(|factor| factor * tolerance));
    let mut sweep = Vec::new();
    for threshold in sizes.map(|size| simulator.in_whole_last_bits(size)) {
        if sweep.last() < Some(&threshold) && threshold < simulator.largest_output() {
            sweep.push(threshold);
        }
    }
    sweep
}
