//! Finds the place where a device's matrix M differs from the right one in the fewest terms.
//!
//! A network is a product A·S·B around any run of stages S. Then A⁻¹·M·B⁻¹ is what those stages would
//! have to compute for the network to be the device. That holds for every run of every network, so
//! each description is true, and the shortest is the most useful. An empty run at a port describes an
//! extra step before or after a right transform.

use std::ops::Range;

use rayon::prelude::*;

use super::comparison::{Comparison, right_matrix};
use super::form::{Equation, Form, TERMS_OF_A_NAME, WrongRows};
use super::matrix::Matrix;
use super::reference::{Reference, Roots, smaller_sizes};
use super::stages::{Layer, Stages};
use super::twiddles::twiddle_form;
use crate::build::Spec;
use crate::diagnose::algebra::{Field, Propagate, Scalar};
use crate::sorting::{distinct, sort_by_key};

/// The networks that are tried have at most this many weights together, but there are at least two.
const MAX_WEIGHTS_IN_ALL_NETWORKS: usize = 1 << 18;
/// Above this size, a run of several stages is tried only if it reaches a port.
const MAX_SIZE_FOR_INNER_RUNS: usize = 256;
/// A transform inside a larger one is described up to this size.
const MAX_INNER_SIZE: usize = 64;
/// A description with no more terms than this needs no other beside it.
const MAX_SIMPLE_TERMS: usize = 8;
/// Up to this size, the wrong rows of the whole matrix are always given too.
const MAX_SIZE_IN_FULL: usize = 4;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Place {
    /// A step before a right transform. `wiring` has the input that the first stage reads on each row.
    Before {
        wiring: Vec<usize>,
    },
    /// A step after one. `wiring` has the output that the last stage writes on each row.
    After {
        wiring: Vec<usize>,
    },
    /// These of a network's `count` stages, from 0. `network` is `None` for the circuit's own.
    Stages {
        run: Range<usize>,
        count: usize,
        network: Option<Spec>,
    },
    Whole,
}

#[derive(Debug, Clone)]
pub(crate) struct Description<V> {
    pub(crate) place: Place,
    pub(crate) form: Form<V>,
    /// The number of each value that is read, and of each that is computed: its index at a port, and
    /// otherwise its row.
    pub(crate) reads: Vec<usize>,
    pub(crate) computes: Vec<usize>,
    /// Positions in `computes`.
    pub(crate) wrong: Vec<usize>,
    /// The wrong rows. Empty if any of them is too long to write out.
    pub(crate) equations: Vec<Equation<V>>,
    /// The largest error of a weight.
    pub(crate) tolerance: f64,
    /// If it describes a smaller transform inside the device.
    pub(crate) inner: Option<Inner<V>>,
    pub(crate) terms: usize,
}

/// Some inputs and outputs, between which a right device is a smaller transform times a factor.
#[derive(Debug, Clone)]
pub(crate) struct Inner<V> {
    pub(crate) spec: Spec,
    pub(crate) inputs: Vec<usize>,
    pub(crate) outputs: Vec<usize>,
    pub(crate) factor: V,
}

/// The best descriptions, the shortest first. There are none if no row is wrong, or if none is short.
pub(crate) fn describe<V: Scalar>(
    comparison: &Comparison<V>,
    reference: &Reference<V>,
) -> Vec<Description<V>> {
    let mut all = descriptions(comparison, reference);
    let is_small = comparison.inputs.len() <= MAX_SIZE_IN_FULL;
    let in_full = all.iter().skip(1).find(|found| is_small && found.place == Place::Whole);
    let in_full = in_full.map(|found| Description { form: Form::Rows, ..found.clone() });
    // Wrong rows in one stage often do the same as other wrong rows in the next.
    let is_alternative = |other: &&Description<V>| {
        let is_own_stage =
            matches!(&other.place, Place::Stages { run, network: None, .. } if run.len() == 1);
        all[0].form == Form::Rows && is_own_stage && other.terms <= MAX_SIMPLE_TERMS
    };
    let alternative = all.iter().skip(1).find(is_alternative).cloned();
    all.truncate(1);
    if all.first().is_none_or(|best| best.terms > MAX_SIMPLE_TERMS)
        && let Some(inner) = smallest_inner_transform(comparison, reference)
        // Several stages' mistakes may add up to many wrong weights in one stage.
        && (inner.is_named() || !all.first().is_some_and(Description::is_simple))
    {
        all.retain(|best| best.is_simple() || best.place == Place::Whole);
        all.insert(0, inner);
    }
    all.extend(alternative.into_iter().chain(in_full));
    all
}

impl<V: Scalar> Description<V> {
    fn of(comparison: &Comparison<V>, place: Place, roots: &Roots) -> Option<Self> {
        let wrong = WrongRows::of(comparison)?;
        let is_extra_step = matches!(place, Place::Before { .. } | Place::After { .. });
        let (form, terms, equations) = wrong.simplest(roots, is_extra_step)?;
        Some(Self {
            place,
            form,
            reads: comparison.inputs.clone(),
            computes: comparison.outputs.clone(),
            wrong: wrong.rows,
            equations,
            tolerance: wrong.equality.tolerance,
            inner: None,
            terms,
        })
    }

    /// Whether it is short, or is one stage or step that reads hardly more values than it should.
    pub(crate) fn is_simple(&self) -> bool {
        let is_one_step = match &self.place {
            Place::Stages { run, .. } => run.len() == 1,
            Place::Whole => false,
            Place::Before { .. } | Place::After { .. } => true,
        };
        let is_sparse = |equation: &Equation<V>| equation.device.len() <= equation.right.len() + 1;
        self.terms <= MAX_SIMPLE_TERMS || (is_one_step && self.equations.iter().all(is_sparse))
    }

    fn is_named(&self) -> bool {
        matches!(self.form, Form::OtherRoot { .. } | Form::Mirrored { .. })
    }

    /// The fewest terms come first, then the circuit's own network, then the narrowest place. Rows
    /// that name no stage say less about the code, and count for more terms.
    fn rank(&self) -> (usize, bool, usize) {
        let (stages, is_rows) = (self.reads.len().max(2).ilog2() as usize, self.form == Form::Rows);
        match &self.place {
            Place::Stages { run, network, .. } => (self.terms, network.is_some(), 1 + run.len()),
            Place::Whole if is_rows && stages > 1 => {
                (self.terms + TERMS_OF_A_NAME, false, 1 + stages)
            }
            Place::Whole => (self.terms, false, 1 + stages),
            _ if is_rows => (self.terms + TERMS_OF_A_NAME + 1, false, 0),
            Place::Before { .. } => (self.terms, false, 1),
            Place::After { .. } => (self.terms, false, 0),
        }
    }
}

/// Every description, the best first.
fn descriptions<V: Scalar>(
    comparison: &Comparison<V>,
    reference: &Reference<V>,
) -> Vec<Description<V>> {
    let roots = Roots::of(reference);
    let mut all = Vec::from_iter(Description::of(comparison, Place::Whole, &roots));
    let n = reference.simulator.inputs();
    if comparison.inputs.len() == n && WrongRows::of(comparison).is_some() {
        let own = Stages::of(reference).or_else(|| Stages::dense(reference));
        let mut networks = Vec::from_iter(own.map(|stages| (None, stages)));
        let others = reference.spec.iter().flat_map(Spec::structures_and_factorisations);
        let others =
            others.filter_map(|spec| Some((Stages::of(&reference.of_spec(&spec)?)?, spec)));
        let count = (MAX_WEIGHTS_IN_ALL_NETWORKS / (n * n)).max(2) - networks.len();
        networks.extend(others.take(count).map(|(stages, spec)| (Some(spec), stages)));
        let in_network = |(spec, stages): &(Option<Spec>, Stages<V>)| {
            in_network(comparison, stages, spec.as_ref(), &roots)
        };
        all.extend(networks.par_iter().map(in_network).collect::<Vec<_>>().into_iter().flatten());
    }
    sort_by_key(&mut all, Description::rank);
    all
}

/// A description for each run of one network's stages that has one.
fn in_network<V: Scalar>(
    comparison: &Comparison<V>,
    network: &Stages<V>,
    spec: Option<&Spec>,
    roots: &Roots,
) -> Vec<Description<V>> {
    let (field, count, n) = (comparison.field, network.stages.len(), network.inputs.len());
    let (mut found, rows) = (Vec::new(), Vec::from_iter(0..n));
    // The device with the stages before `start` removed, and the right matrix likewise.
    let mut rest = comparison.select(&network.outputs, &network.inputs);
    for start in 0..=count {
        let mut run = rest.clone();
        for end in (start..=count).rev() {
            let is_at_a_port = start == 0 || end == count;
            if start == end && is_at_a_port {
                found.extend(extra_step(&run, network, start == 0, roots));
            } else if start < end
                && end - start < count
                && (is_at_a_port || end == start + 1 || n <= MAX_SIZE_FOR_INNER_RUNS)
            {
                let place = Place::Stages { run: start..end, count, network: spec.cloned() };
                let description = Description::of(&run, place, roots);
                found.extend(
                    description
                        .map(|found| or_of_twiddles(found, &run, &network.stages[start..end])),
                );
            }
            if end == start || (start > 0 && end == start + 1) {
                break;
            }
            for layer in network.stages[end - 1].iter().rev() {
                layer.remove_from_end(field, &mut run.device);
                layer.remove_from_end(field, &mut run.right);
            }
            run.outputs.clone_from(&rows);
        }
        if let Some(stage) = network.stages.get(start) {
            let without_stage = |matrix: &Matrix<V>| {
                let mut transposed = matrix.transposed();
                stage.iter().for_each(|layer| layer.remove_from_start(field, &mut transposed, n));
                transposed.transposed()
            };
            (rest.device, rest.right) = (without_stage(&rest.device), without_stage(&rest.right));
            rest.inputs.clone_from(&rows);
        }
    }
    found
}

/// `step` has all the stages removed, and is in the order of the network's rows.
fn extra_step<V: Scalar>(
    step: &Comparison<V>,
    network: &Stages<V>,
    is_before: bool,
    roots: &Roots,
) -> Option<Description<V>> {
    let wiring = if is_before { network.inputs.clone() } else { network.outputs.clone() };
    let mut rows = Vec::from_iter(0..wiring.len());
    sort_by_key(&mut rows, |&row| wiring[row]);
    let ports = if is_before { &step.inputs } else { &step.outputs };
    let mut step = step.select(&rows, &rows);
    step.inputs = rows.iter().map(|&row| ports[row]).collect();
    step.outputs.clone_from(&step.inputs);
    let place = if is_before { Place::Before { wiring } } else { Place::After { wiring } };
    Description::of(&step, place, roots)
}

/// If the run is one stage whose adders are right, says what is wrong with its twiddles instead.
fn or_of_twiddles<V: Scalar>(
    description: Description<V>,
    run: &Comparison<V>,
    stages: &[Vec<Layer<V>>],
) -> Description<V> {
    let [stage] = stages else { return description };
    match twiddle_form(run, stage) {
        Some((form, terms)) if terms < description.terms => {
            Description { form, terms, ..description }
        }
        _ => description,
    }
}

/// A bug in a loop is in every stage of a large transform, but in only one stage of the smallest
/// transform inside it that is wrong. In decimation in time that one reads evenly spaced inputs and
/// gives the first outputs; in frequency it is the other way round.
fn smallest_inner_transform<V: Scalar>(
    comparison: &Comparison<V>,
    reference: &Reference<V>,
) -> Option<Description<V>> {
    let spec = reference.spec.as_ref()?;
    let sizes = smaller_sizes(spec).into_iter().filter(|small| small.sizes()[0] <= MAX_INNER_SIZE);
    let smaller: Vec<(Reference<V>, Spec)> =
        sizes.filter_map(|small| Some((reference.of_spec(&small)?, small))).collect();
    let smallest = |is_spaced: [bool; 2]| {
        smaller.iter().find_map(|(small, small_spec)| {
            let ratio = spec.sizes()[0] / small_spec.sizes()[0];
            let [input_step, output_step] =
                is_spaced.map(|is_spaced| if is_spaced { ratio } else { 1 });
            let position = |j: usize| comparison.inputs.binary_search(&(j * input_step)).ok();
            let inputs: Vec<usize> =
                (0..small.simulator.inputs()).map(position).collect::<Option<_>>()?;
            let outputs = distinct((0..small.simulator.outputs()).map(|k| k * output_step));
            outputs.last().filter(|&&last| last < comparison.outputs.len())?;
            inner_transform(comparison.select(&outputs, &inputs), small, small_spec)
        })
    };
    let spacings = [[true, false], [false, true], [true, true], [false, false]];
    spacings.into_iter().filter_map(smallest).min_by_key(|found| (!found.is_simple(), found.rank()))
}

/// `None` unless the right matrix of `part` is a multiple of the small transform's.
fn inner_transform<V: Scalar>(
    mut part: Comparison<V>,
    small: &Reference<V>,
    spec: &Spec,
) -> Option<Description<V>> {
    let (field, inputs) = (part.field, Vec::from_iter(0..part.inputs.len()));
    let right = right_matrix(small, &inputs, part.has_conjugates());
    let factor = field.dot(&field.dual(&right.entries)?, &part.right.entries);
    let inverse = field.inverse(factor)?;
    for weight in part.device.entries.iter_mut().chain(&mut part.right.entries) {
        *weight = field.times(*weight, inverse);
    }
    if !part.equality().of_right().all(&part.right.entries, &right.entries) {
        return None;
    }
    let best = descriptions(&part, small).into_iter().next()?;
    let inner = Inner { spec: spec.clone(), inputs: part.inputs, outputs: part.outputs, factor };
    Some(Description { inner: Some(inner), ..best })
}
