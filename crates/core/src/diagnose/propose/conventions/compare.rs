//! Compares the observed outputs with those of many conventions, to find one that matches or is
//! close enough to search for faults.

use super::frame::{Frame, Side, fourier_spec};
use super::orders::Order;
use super::roots::other_root;
use super::scale;
use super::scale::{Scale, ScaleFit, fit_scale};
use crate::build::Spec;
use crate::diagnose::algebra::{
    Field, InvertibleNetwork, Magnitude, Propagate, Scalar, least_squares, matching,
};
use crate::diagnose::model::{NaturalOrderCircuit, Observation};
use crate::diagnose::probe::are_generic;
use crate::diagnose::score::{Convention, OrderName, Parts, inverse, rearranged};
use crate::diagnose::solve::Solver;
use crate::sorting::{sort_by, sort_by_key};

/// The share of the observed energy that a match may leave unexplained: −30 dB, as in short words.
const MAX_RESIDUAL_SHARE: f64 = 1e-3;
/// The significance that a frame needs to be searched for faults, and to be reported even if that
/// search fails.
const MIN_BITS_TO_SEARCH: f64 = 4.0;
const MIN_BITS_TO_REPORT: f64 = 16.0;
/// The maximum number of close frames that are searched for faults.
const MAX_NEAR_FRAMES: usize = 3;
/// With at least this many outputs, each such search lasts a second or more.
const SLOW_SEARCH_OUTPUTS: usize = 2048;

/// The operations on real and imaginary parts, at the input and at the output. The same operation
/// on both sides is omitted, because it equals the opposite sign.
const PART_OPERATIONS: [[Parts; 2]; 5] = [
    [Parts::Plain, Parts::Plain],
    [Parts::Plain, Parts::Swapped],
    [Parts::Swapped, Parts::Plain],
    [Parts::Plain, Parts::Conjugated],
    [Parts::Conjugated, Parts::Plain],
];

#[derive(Default)]
pub(crate) struct Conventions {
    /// The convention that reproduces the observation with the fewest changes. Swapped inputs equal
    /// swapped outputs with the opposite sign, so in that case both are listed.
    pub(crate) matches: Vec<Convention>,
    /// Conventions that nearly match, as they would with a fault. The flag says whether one is much
    /// closer than the requested circuit at any scale.
    pub(crate) near: Vec<(Convention, bool)>,
    pub(crate) is_thorough: bool,
}

impl Conventions {
    /// Tries each sign, bit reversal, swap of parts and conjugation, at any scale.
    pub(crate) fn usual<V: Solver>(observation: &Observation<V>, transform: Option<&Spec>) -> Self {
        let comparer = ConventionComparer::new(observation, transform);
        comparer.matches(&comparer.compare(comparer.usual_frames(&comparer.circuits())))
    }

    /// Tries the other orders and roots too.
    pub(crate) fn thorough<V: Solver>(
        observation: &Observation<V>,
        transform: Option<&Spec>,
    ) -> Self {
        let comparer = ConventionComparer::new(observation, transform);
        let last = |all: &'_ [V], len: usize| all[all.len() - len..].to_vec();
        let input = last(&comparer.inputs, comparer.own().inputs());
        let observed = last(comparer.observed, observation.outputs());
        let root = comparer
            .bases
            .first()
            .and_then(|base| other_root(base, &comparer.usual_sides(), &input, &observed));
        let mut circuits = comparer.circuits();
        let mut frames = comparer.reordered_frames(&circuits);
        circuits.extend(root.as_ref().map(NaturalOrderCircuit::frame));
        frames.splice(0..0, comparer.usual_frames(&circuits));
        let compared = comparer.compare(frames);
        let found = comparer.matches(&compared);
        let near = if found.has_usual_match() { Vec::new() } else { comparer.near(compared) };
        Self { near, is_thorough: true, ..found }
    }

    /// Whether a convention matches, and is likelier than any cause with the same effect.
    pub(crate) fn has_usual_match(&self) -> bool {
        self.matches.first().is_some_and(|first| !first.may_be_a_bug())
    }
}

pub(crate) struct ConventionComparer<'a, V: Solver> {
    observation: &'a Observation<'a, V>,
    transform: Option<&'a Spec>,
    requested: Option<Spec>,
    bases: &'a [NaturalOrderCircuit<V>],
    /// The sampled probes, and what was observed for them.
    pub(crate) inputs: Vec<V>,
    pub(crate) observed: &'a [V],
}

type ScaleFitter<V> = fn(<V as Scalar>::Field, &[V], &[V]) -> ScaleFit<V>;

/// A frame, and its residual share with one scale and with a scale for each vector.
struct Compared<'a, V> {
    frame: Frame<'a, V>,
    left: f64,
    left_by_vector: f64,
}

impl<'a, V: Solver> ConventionComparer<'a, V> {
    pub(crate) fn new(observation: &'a Observation<'a, V>, transform: Option<&'a Spec>) -> Self {
        let (design, len) = (observation.design, observation.outputs());
        let requested = fourier_spec(design, transform);
        // Two probes are needed to distinguish one scale from a scale for each vector.
        let first = observation.sample(2).start;
        let inputs = &observation.inputs[first * design.simulator.inputs()..];
        let inputs = design.simulator.quantise(inputs).unwrap_or_default();
        let bases = NaturalOrderCircuit::both(design, requested.as_ref());
        let observed = &observation.observed[first * len..];
        Self { observation, transform, requested, bases, inputs, observed }
    }

    pub(crate) fn own(&self) -> &'a crate::sim::Simulator<V> {
        self.observation.design.simulator
    }

    /// The requested circuit comes first, unless the bases already cover it.
    pub(crate) fn circuits(&self) -> Vec<Frame<'a, V>> {
        let requested = self.requested.as_ref().map(Spec::to_string);
        let is_spec = requested.is_some_and(|spec| Some(&*spec) == self.own().program.spec());
        let own = Some(Frame::of(self.own())).filter(|_| !is_spec || self.bases.is_empty());
        own.into_iter().chain(self.bases.iter().map(NaturalOrderCircuit::frame)).collect()
    }

    pub(crate) fn changes(&self, frame: &Frame<V>) -> usize {
        frame.changes(self.requested.as_ref())
    }

    fn usual_sides(&self) -> Vec<Side> {
        let reversal = self.requested.as_ref().and_then(Order::bit_reversal);
        [Side::default()].into_iter().chain(reversal.map(Side::ordered)).collect()
    }

    pub(crate) fn usual_frames<'f>(&self, circuits: &[Frame<'f, V>]) -> Vec<Frame<'f, V>> {
        let variants =
            if self.own().modulus().is_some() { &PART_OPERATIONS[..1] } else { &PART_OPERATIONS };
        let (usual, mut frames) = (self.usual_sides(), Vec::new());
        for circuit in circuits {
            let sides = if circuit.spec.is_some() { &usual[..] } else { &usual[..1] };
            for (input, &[before, after]) in
                sides.iter().flat_map(|s| variants.iter().map(move |t| (s, t)))
            {
                frames.extend(sides.iter().map(|output| Frame {
                    input: Side { parts: before, ..input.clone() },
                    output: Side { parts: after, ..output.clone() },
                    ..circuit.clone()
                }));
            }
        }
        frames
    }

    /// Frames with a usual order on one side, and on the other a named order or one found by
    /// matching values.
    fn reordered_frames(&self, circuits: &[Frame<'a, V>]) -> Vec<Frame<'a, V>> {
        let named =
            |n: usize| -> Vec<Side> { Order::named(n).into_iter().map(Side::ordered).collect() };
        let data = self.own().program.data_outputs().len();
        let (inputs, outputs) = (named(self.own().inputs()), named(data));
        let shifts = |sides: &[Side]| -> Vec<Side> {
            let is_shift = |side: &&Side| {
                matches!(side.name(), Some(OrderName::Shift | OrderName::InverseShift))
            };
            sides.iter().filter(is_shift).cloned().collect()
        };
        let (usual, is_generic, mut frames) =
            (self.usual_sides(), are_generic(self.observation), Vec::new());
        for circuit in circuits {
            let with = |input: &Side, output: &Side| Frame {
                input: input.clone(),
                output: output.clone(),
                ..circuit.clone()
            };
            for (inputs, outputs) in
                [(&usual, &outputs), (&inputs, &usual), (&shifts(&inputs), &shifts(&outputs))]
            {
                frames.extend(inputs.iter().flat_map(|i| outputs.iter().map(move |o| with(i, o))));
            }
            let network = InvertibleNetwork::of(circuit.simulator);
            for side in usual.iter().filter(|_| is_generic) {
                let transform = with(side, side).transform(&self.inputs).unwrap_or_default();
                let order = self.order_of(self.observed, &transform, self.own().outputs());
                frames.extend(order.map(|order| with(side, &order)));

                let Some(network) = &network else { continue };
                let undone = side.list(self.own().outputs()).as_deref().map(inverse);
                let observed = rearranged(self.observed, undone.as_deref(), Parts::Plain);
                let (n, probes) = (self.own().inputs(), observed.len() / self.own().outputs());
                let wires = network.backwards(circuit.simulator, &observed);
                let fed: Vec<V> =
                    (0..n * probes).map(|at| wires[at % n * probes + at / n]).collect();
                frames.extend(self.order_of(&fed, &self.inputs, n).map(|order| with(&order, side)));
            }
        }
        frames
    }

    /// The permutation that turns `original` into `shuffled`, in vectors of `n` samples and at any
    /// scale. A vector's sum does not depend on the order, so the sums give the scale.
    fn order_of(&self, shuffled: &[V], original: &[V], n: usize) -> Option<Side> {
        let field = self.observation.field();
        let size = V::as_complex(shuffled).map(|values| Magnitude::of(values).rms);
        let shuffled: Vec<V> =
            shuffled.iter().map(|&y| field.scaled(y, size.unwrap_or(1.0).recip())).collect();
        let sums = |all: &[V]| -> Vec<V> {
            all.chunks(n)
                .map(|vector| vector.iter().fold(V::default(), |a, &b| field.add(a, b)))
                .collect()
        };
        let factor = least_squares(field, &[sums(original)], &sums(&shuffled)).0[0];
        let wires = |all: &[V], factor: V| -> Vec<Vec<V>> {
            (0..n)
                .map(|k| all.iter().skip(k).step_by(n).map(|&x| field.times(x, factor)).collect())
                .collect()
        };
        let tolerance = if size.is_some() { 0.01 * (original.len() / n) as f64 } else { 0.0 };
        let list = matching(&wires(&shuffled, field.one()), &wires(original, factor), tolerance);
        Some(Side::ordered(Order::found(list.filter(|_| n > 2 && !original.is_empty())?)))
    }

    fn compare<'f>(&self, frames: Vec<Frame<'f, V>>) -> Vec<Compared<'f, V>> {
        let mut compared = Vec::new();
        for same_input in
            frames.chunk_by(|a, b| std::ptr::eq(a.simulator, b.simulator) && a.input == b.input)
        {
            let Some(transform) = same_input[0].transform(&self.inputs) else { continue };
            for frame in same_input {
                let outputs = frame.output.apply(&transform, self.own().outputs());
                let each = self.each_vector(self.observed, &outputs, fit_scale);
                // One scale for all the vectors cannot fit better than a scale for each.
                let left = match each.iter().any(|fit| fit.left < 0.9) {
                    true => fit_scale(self.observation.field(), self.observed, &outputs).left,
                    false => 1.0,
                };
                let left_by_vector =
                    each.iter().map(|fit| fit.left).sum::<f64>() / each.len() as f64;
                compared.push(Compared { frame: frame.clone(), left, left_by_vector });
            }
        }
        compared
    }

    fn each_vector(&self, observed: &[V], outputs: &[V], fit: ScaleFitter<V>) -> Vec<ScaleFit<V>> {
        let (len, field) = (self.observation.outputs(), self.observation.field());
        observed.chunks(len).zip(outputs.chunks(len)).map(|(y, x)| fit(field, y, x)).collect()
    }

    /// The share of the observed outputs that stated noise accounts for.
    fn noise(&self) -> f64 {
        let size = V::as_complex(self.observed).map_or(1.0, |values| Magnitude::of(values).rms);
        let spread = 1.0 + 5.0 / (self.observed.len() as f64).sqrt();
        self.observation.design.noise.map_or(0.0, |sigma| (sigma / size).powi(2) * spread)
    }

    /// Whether a residual share is only rounding or noise, and far below the requested circuit's.
    pub(crate) fn is_match(&self, left: f64, values: usize) -> bool {
        let observation = self.observation;
        let Some((observed, expected)) =
            V::as_complex(observation.observed).zip(V::as_complex(&observation.expected))
        else {
            return left == 0.0 && values > 2;
        };
        let healthy = (Magnitude::of_difference(observed, expected).rms
            / Magnitude::of(observed).rms)
            .powi(2);
        let noise = self.noise();
        values > 1
            && left <= (MAX_RESIDUAL_SHARE + noise).min(0.8)
            && left - noise <= 0.01 * healthy
            && 2.0 * left < healthy
    }

    fn matches(&self, compared: &[Compared<V>]) -> Conventions {
        let (observation, own, len) = (self.observation, self.own(), self.observation.outputs());
        let inputs = own.quantise(observation.inputs).unwrap_or_default();
        let mut found = Vec::new();
        for Compared { frame, left, left_by_vector } in compared {
            let may_match = self.is_match(*left, self.observed.len())
                || self.is_match(*left_by_vector, len - 1);
            let Some(outputs) = may_match.then(|| frame.outputs(&inputs)).flatten() else {
                continue;
            };
            let mut fits = vec![fit_scale(observation.field(), observation.observed, &outputs)];
            let mut values = outputs.len();
            if !self.is_match(fits[0].left, values) {
                (fits, values) =
                    (self.each_vector(observation.observed, &outputs, fit_scale), len - 1);
            }
            let left = fits.iter().map(|fit| fit.left).fold(0.0, f64::max);
            if self.is_match(left, values) {
                found.push((frame, Scale::of(&fits, own.modulus(), len), left));
            }
        }
        let min = found.iter().map(|&(.., left)| left).fold(f64::INFINITY, f64::min);
        found.retain(|&(.., left)| left <= 2.0 * min + 1e-12);
        sort_by_key(&mut found, |(frame, scale, _)| self.changes(frame) + scale.changes());

        let Some(((first, ..), rest)) = found.split_first() else { return Conventions::default() };
        let is_equivalent = |frame: &Frame<V>| {
            let parts = [first.input.parts, first.output.parts];
            parts.contains(&Parts::Swapped) && parts == [frame.output.parts, frame.input.parts]
        };
        let listed =
            [&found[0]].into_iter().chain(rest.iter().find(|(frame, ..)| is_equivalent(frame)));
        let matches =
            listed.map(|(frame, scale, _)| frame.convention(own, self.transform, scale)).collect();

        Conventions { matches, ..Conventions::default() }
    }

    /// The closest frames, each with scales estimated from the outputs that no fault affects.
    fn near(&self, mut compared: Vec<Compared<V>>) -> Vec<(Convention, bool)> {
        let (observation, own, len) = (self.observation, self.own(), self.observation.outputs());
        let changes = |c: &Compared<V>| self.changes(&c.frame);
        compared.retain(|c| !c.frame.may_be_a_bug() && len > 2);
        sort_by_key(&mut compared, changes);
        let Some(baseline) = compared.first().map(|c| c.left_by_vector) else { return Vec::new() };
        // Of equally close frames, keep the one with the fewest changes.
        sort_by(&mut compared[1..], |a, b| {
            (a.left_by_vector + 1e-9 * changes(a) as f64)
                .total_cmp(&(b.left_by_vector + 1e-9 * changes(b) as f64))
        });
        compared.dedup_by(|a, b| (a.left_by_vector - b.left_by_vector).abs() < 1e-9);
        let is_closer = |c: &&Compared<V>| {
            1.0 - c.left_by_vector > 1.05 * (1.0 - baseline)
                && self.significance(c.left_by_vector) > MIN_BITS_TO_SEARCH
        };
        let closer = compared[1..].iter().filter(is_closer).take(MAX_NEAR_FRAMES);

        let (inputs, mut near) = (own.quantise(observation.inputs).unwrap_or_default(), Vec::new());
        for Compared { frame, left_by_vector, .. } in closer.chain(compared.first()) {
            // Where a search is slow, the frame must be closer than the best of them all would be by chance.
            let min_bits = MIN_BITS_TO_SEARCH + 2.0 * libm::log2(compared.len() as f64);
            if own.modulus().is_none()
                && len >= SLOW_SEARCH_OUTPUTS
                && self.significance(*left_by_vector) < min_bits
            {
                continue;
            }
            let Some(outputs) = frame.outputs(&inputs) else { continue };
            let (observed, field) = (observation.observed, observation.field());
            let robust = scale::fit_scale_robustly(field, observed, &outputs);
            // Some scale fits any one residue. A slow search is justified only if two agree.
            let agreeing = (1.0 - robust.left) * observed.len() as f64;
            if own.modulus().is_some() && len >= SLOW_SEARCH_OUTPUTS && agreeing < 1.5 {
                continue;
            }
            let mut scales = vec![Scale::of(&[robust], own.modulus(), len)];
            scales.extend(scale::by_energy(observed, &outputs, len));
            // Try a scale for each vector only if it fits much better than one scale.
            let whole = fit_scale(field, observed, &outputs);
            let each = self.each_vector(observed, &outputs, fit_scale);
            if each.iter().map(|fit| fit.left).sum::<f64>() < 0.75 * whole.left * each.len() as f64
            {
                let each = self.each_vector(observed, &outputs, scale::fit_scale_robustly);
                scales.insert(0, Scale::of(&each, own.modulus(), len));
            }
            let is_far_closer = *left_by_vector < 0.5 * baseline
                && self.significance(*left_by_vector) > MIN_BITS_TO_REPORT;
            for scale in scales {
                let convention = frame.convention(own, self.transform, &scale);
                let is_new = convention.spec.is_some() || !convention.is_a_circuit();
                if is_new && near.iter().all(|(known, _)| *known != convention) {
                    near.push((convention, is_far_closer));
                }
            }
        }
        near
    }

    /// The improbability, in bits, that unrelated outputs leave a residual share this small.
    fn significance(&self, left: f64) -> f64 {
        let (values, vectors) =
            (self.observed.len() as f64, (self.observed.len() / self.observation.outputs()) as f64);
        match self.own().modulus() {
            // Unrelated vectors of n values leave a share x with a probability of x^(n − 1).
            None => -(values - vectors) * libm::log2(left) - 2.0 * vectors,
            Some(m) => {
                ((1.0 - left) * values - vectors)
                    * libm::log2(m as f64 / self.observation.outputs() as f64)
            }
        }
    }
}
