//! All that is measured of a device at one size, from runs of our own or from recorded vectors.

use super::behaviour::{Behaviour, Difference, Linearity};
use super::comparison::{Comparison, Conjugation};
use super::describe::{Description, Place, describe};
use super::form::TERMS_OF_A_NAME;
use super::meter::{Failure, Meter, scaled};
use super::nonlinear::Nonlinearity;
use super::pattern::Pattern;
use super::probes::{unpredicted_probe, worst_input};
use super::real::extended;
use super::reference::Reference;
use super::regression::{Regression, regress};
use super::sampling::sample_matrix;
use crate::diagnose::algebra::Scalar;
use crate::diagnose::model::Observation;

/// How much to measure. Each includes those before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Depth {
    /// Whether the device is a function of its input vector.
    State,
    /// Whether it is as linear as the circuit. If it is not, the description follows too.
    Linearity,
    Matrix,
    Description,
}

pub(crate) struct Readings<V: Scalar> {
    /// `None` for recorded vectors.
    pub(crate) behaviour: Option<Behaviour<V>>,
    pub(crate) linearity: Linearity,
    /// Whether its behaviour alone shows that it is wrong.
    pub(crate) misbehaves: bool,
    pub(crate) nonlinearity: Option<(Nonlinearity, Option<Difference>)>,
    /// The outputs for an input of zeros, and the largest that are only rounding.
    pub(crate) offset: Option<(Vec<V>, f64)>,
    pub(crate) comparison: Option<Comparison<V>>,
    pub(crate) analysis: Option<Analysis<V>>,
    pub(crate) caveats: Vec<Caveat>,
}

/// How a matrix differs from the right one.
pub(crate) struct Analysis<V: Scalar> {
    /// The rest describes the device with these two taken out. The gain comes with its tolerance.
    pub(crate) conjugation: Option<Conjugation>,
    pub(crate) gain: Option<(V, f64)>,
    pub(crate) descriptions: Vec<Description<V>>,
    /// The complex transform that they are about, if the circuit is one of real samples.
    pub(crate) extended_to: Option<Reference<V>>,
    /// `None` if nothing else is wrong.
    pub(crate) pattern: Option<Pattern<V>>,
    pub(crate) tolerance: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Caveat {
    LinearityIsAssumed,
    OnlyRealInputs,
}

impl<V: Scalar> Readings<V> {
    fn new(linearity: Linearity) -> Self {
        Self {
            behaviour: None,
            linearity,
            misbehaves: false,
            nonlinearity: None,
            offset: None,
            comparison: None,
            analysis: None,
            caveats: Vec::new(),
        }
    }

    /// `observation` has the probes of the device's diagnosis.
    pub(crate) fn of_device(
        meter: &mut Meter<V>,
        reference: &Reference<V>,
        observation: &Observation<V>,
        depth: Depth,
    ) -> Result<Self, Failure> {
        let input = worst_input(observation);
        let behaviour = Behaviour::of(meter, reference, input)?;
        let mut readings = Self::new(behaviour.linearity);
        let should_be_linear =
            matches!(behaviour.right_linearity, Linearity::Complex | Linearity::Real);
        if !behaviour.is_a_function() {
            readings.misbehaves = true;
        } else if depth > Depth::State && should_be_linear {
            readings.misbehaves = behaviour.linearity != behaviour.right_linearity;
            let depth = if readings.misbehaves { Depth::Description } else { depth };
            match &behaviour.not_additive {
                Some(difference) => {
                    readings.add_nonlinearity(meter, reference, input, &behaviour, difference)?
                }
                None if depth > Depth::Linearity => {
                    readings.add_matrix(meter, reference, &behaviour, depth)?;
                    // An overflow may be so rare that only one of the probes met it.
                    let comparison = readings.comparison.as_ref();
                    if let Some(probe) = comparison
                        .and_then(|it| unpredicted_probe(observation, it, reference, &behaviour))
                    {
                        let nonlinearity =
                            Nonlinearity::of(meter, reference, probe, &behaviour.offset)?;
                        (readings.linearity, readings.nonlinearity) =
                            (Linearity::No, Some((nonlinearity, None)));
                    }
                }
                None => {}
            }
        }
        Ok(Self { behaviour: Some(behaviour), ..readings })
    }

    fn add_nonlinearity(
        &mut self,
        meter: &mut Meter<V>,
        reference: &Reference<V>,
        input: &[V],
        behaviour: &Behaviour<V>,
        difference: &Difference,
    ) -> Result<(), Failure> {
        let nonlinearity = Nonlinearity::of(meter, reference, input, &behaviour.offset)?;
        self.nonlinearity = Some((nonlinearity, Some(difference.clone())));
        // Many a wrong transform overflows, and is described at an amplitude at which it does not.
        if let Nonlinearity::Amplitude { factor, is_right: false, .. } = nonlinearity {
            let quiet = Behaviour::of(meter, reference, &scaled(meter.design, input, factor))?;
            if quiet.linearity != Linearity::No {
                self.add_matrix(meter, reference, &quiet, Depth::Description)?;
            }
        }
        Ok(())
    }

    fn add_matrix(
        &mut self,
        meter: &mut Meter<V>,
        reference: &Reference<V>,
        behaviour: &Behaviour<V>,
        depth: Depth,
    ) -> Result<(), Failure> {
        if behaviour.linearity == Linearity::Affine {
            self.offset = Some((behaviour.offset.clone(), behaviour.precision.of_one_value()));
        }
        match sample_matrix(meter, reference, behaviour)? {
            Some(comparison) => {
                self.analysis =
                    (depth == Depth::Description).then(|| Analysis::of(&comparison, reference));
                self.comparison = Some(comparison);
            }
            None => {
                self.linearity = Linearity::No;
                self.nonlinearity.get_or_insert((Nonlinearity::Other, None));
            }
        }
        Ok(())
    }

    /// `None` if there are too few vectors.
    pub(crate) fn of_vectors(
        observation: &Observation<V>,
        reference: &Reference<V>,
    ) -> Option<Self> {
        match regress(observation, reference) {
            Regression::TooFewVectors => None,
            Regression::NotLinear => Some(Self {
                nonlinearity: Some((Nonlinearity::Other, None)),
                ..Self::new(Linearity::No)
            }),
            Regression::Fits { comparison, linearity, offset, is_checked, is_for_real_inputs } => {
                let caveats = [
                    (!is_checked, Caveat::LinearityIsAssumed),
                    (is_for_real_inputs, Caveat::OnlyRealInputs),
                ];
                Some(Self {
                    offset,
                    analysis: Some(Analysis::of(&comparison, reference)),
                    comparison: Some(comparison),
                    caveats: caveats
                        .into_iter()
                        .filter(|(holds, _)| *holds)
                        .map(|(_, caveat)| caveat)
                        .collect(),
                    ..Self::new(linearity)
                })
            }
        }
    }
}

impl<V: Scalar> Analysis<V> {
    fn of(comparison: &Comparison<V>, reference: &Reference<V>) -> Self {
        let (conjugation, rest) = comparison.without_conjugation().unzip();
        let comparison = rest.as_ref().unwrap_or(comparison);
        let plain = Self { conjugation, ..Self::as_it_is(comparison, reference) };
        // A factor on every output is common beside another bug, and would hide that one's form.
        if !plain.is_simple()
            && plain.pattern.is_some()
            && let Some((gain, rest)) = comparison.without_gain()
            && let scaled = Self::as_it_is(&rest, reference)
            && (scaled.is_simple()
                || scaled.terms().saturating_add(TERMS_OF_A_NAME) < plain.terms())
        {
            let gain = Some((gain, scaled.tolerance * gain.magnitude()));
            return Self { conjugation, gain, ..scaled };
        }
        plain
    }

    fn as_it_is(comparison: &Comparison<V>, reference: &Reference<V>) -> Self {
        let (whole, extended_to) = extended(comparison, reference).unzip();
        let mut descriptions = describe(
            whole.as_ref().unwrap_or(comparison),
            extended_to.as_ref().unwrap_or(reference),
        );
        for description in descriptions.iter_mut().filter(|found| found.inner.is_none()) {
            if let Place::Stages { network: network @ None, .. } = &mut description.place {
                *network = extended_to.as_ref().and_then(|complex| complex.spec.clone());
            }
        }
        Self {
            conjugation: None,
            gain: None,
            descriptions,
            extended_to,
            pattern: Pattern::of(comparison),
            tolerance: comparison.equality().tolerance,
        }
    }

    fn terms(&self) -> usize {
        self.descriptions.first().map_or(usize::MAX, |best| best.terms)
    }

    /// Whether the best description is short, and is of the whole device.
    pub(crate) fn is_simple(&self) -> bool {
        self.descriptions.first().is_some_and(|best| best.inner.is_none() && best.is_simple())
    }
}
