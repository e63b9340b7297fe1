//! Measures a device at one size, after its diagnosis there.

use super::judge::Verdict;
use super::measure::{Depth, Device, Failure, Meter, Readings, Reference, vectors_needed};
use super::model::Observation;
use super::report::{Diagnosis, MAX_SIZE_OF_MATRIX, Measurement, measurement};
use super::solve::Solver;

/// What to measure, and with what.
pub struct Request<'r, 'd, V> {
    pub(crate) diagnosis: &'r Diagnosis,
    pub(crate) device: &'r mut Device<'d, V>,
    pub(crate) seed: u64,
    /// Whether the size is smaller than the one that was asked for.
    pub(crate) is_shrunk: bool,
}

/// The measurement, and whether it shows by itself that the device is wrong.
pub(crate) fn measure_device<V: Solver>(
    observation: &Observation<V>,
    Request { diagnosis, device, seed, is_shrunk }: Request<V>,
) -> Result<(Measurement, bool), Failure> {
    let (reference, can_compare) = reference(observation, diagnosis).ok_or(Failure::NoReference)?;
    let depth = if !can_compare {
        Depth::State
    } else if diagnosis.may_be_healthy() {
        Depth::Linearity
    } else if is_shrunk || !diagnosis.names_a_mistake() {
        Depth::Description
    } else if reference.simulator.points() <= MAX_SIZE_OF_MATRIX {
        Depth::Matrix
    } else {
        Depth::Linearity
    };
    let mut meter = Meter::new(observation.design, device, seed);
    let mut readings = Readings::of_device(&mut meter, &reference, observation, depth)?;
    let misbehaves = readings.misbehaves;
    // A stuck bit is not linear and a transient fault depends on the tick, as their names say.
    if diagnosis.verdict == Verdict::Located && diagnosis.names_a_mistake() && !is_shrunk {
        (readings.nonlinearity, readings.offset, readings.analysis) = (None, None, None);
    }
    Ok((measurement(&readings, &reference, is_shrunk), misbehaves))
}

/// The measurement from recorded vectors, or else how many would be enough. Neither is given if the
/// diagnosis names a mistake.
pub(crate) fn measure_vectors<V: Solver>(
    observation: &Observation<V>,
    diagnosis: &Diagnosis,
) -> Result<Measurement, Option<usize>> {
    if diagnosis.may_be_healthy() || diagnosis.names_a_mistake() {
        return Err(None);
    }
    let Some((reference, true)) = reference(observation, diagnosis) else { return Err(None) };
    if !reference.is_linear {
        return Err(None);
    }
    let readings = Readings::of_vectors(observation, &reference).ok_or_else(|| {
        // With as many as that already, the device has more unknowns or the vectors are too regular.
        let needed =
            vectors_needed(&reference).filter(|_| diagnosis.verdict != Verdict::Inconclusive)?;
        Some(if observation.probes() < needed { needed } else { 2 * needed })
    })?;
    Ok(measurement(&readings, &reference, false))
}

/// The circuit that the verdict is about, and whether the device's ports are that circuit's.
fn reference<V: Solver>(
    observation: &Observation<V>,
    diagnosis: &Diagnosis,
) -> Option<(Reference<V>, bool)> {
    let own = || Reference::of(observation.design.simulator);
    match diagnosis.convention.as_ref().filter(|_| diagnosis.under_convention.is_none()) {
        Some(accepted) if !accepted.is_a_circuit() => Some((own()?, false)),
        Some(accepted) => match &accepted.spec {
            Some(spec) => Some((
                Reference::of(&V::simulator(&spec.build().ok()?, &accepted.arithmetic)?)?,
                true,
            )),
            None => Some((own()?, true)),
        },
        None => Some((own()?, true)),
    }
}
