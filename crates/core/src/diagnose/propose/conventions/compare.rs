//! Setting the observed outputs beside those of many conventions.

use super::frame::{Frame, Side, fourier_spec};
use super::orders::Order;
use super::roots::other_root;
use super::scale;
use super::scale::{Fitted, Scale, fit_scale};
use crate::build::Spec;
use crate::diagnose::algebra::{
    Field, InvertibleNetwork, Magnitude, Propagate, Scalar, least_squares, matching,
};
use crate::diagnose::model::{NaturalOrderCircuit, Observation};
use crate::diagnose::probe::are_generic;
use crate::diagnose::score::{Convention, OrderName, Parts, inverse, rearranged};
use crate::diagnose::solve::Solver;
use crate::sorting::{sort_by, sort_by_key};

/// A match may leave this share of the observed energy unexplained: 30 dB, as short words do.
const ROUGHEST: f64 = 1e-3;
/// A frame is diagnosed if it is this many bits closer than chance, and named even if that fails
/// from the second figure on.
const WORTH_TRYING: f64 = 4.0;
const WORTH_SAYING: f64 = 16.0;
/// So many of the closest frames are searched for faults.
const NEAREST: usize = 3;
/// From so many outputs on, each such search takes a second or more.
const MANY_OUTPUTS: usize = 2048;

/// What is done to the parts on the way in, and on the way out. Doing the same on both sides is not
/// here, because that is just the other sign.
const TWISTS: [[Parts; 2]; 5] = [
    [Parts::Plain, Parts::Plain],
    [Parts::Plain, Parts::Swapped],
    [Parts::Swapped, Parts::Plain],
    [Parts::Plain, Parts::Conjugated],
    [Parts::Conjugated, Parts::Plain],
];

#[derive(Default)]
pub(crate) struct Conventions {
    /// The one that reproduces the observation with the fewest changes. Swapped inputs are the same
    /// as swapped outputs and the other sign, so then both are given.
    pub(crate) matches: Vec<Convention>,
    /// Those that come close, as if they had a fault besides; each with whether it is far closer
    /// than the circuit that was asked about, at any scale.
    pub(crate) near: Vec<(Convention, bool)>,
    pub(crate) is_thorough: bool,
}

impl Conventions {
    /// Tries each sign, bit reversal and twist of the parts, at any scale.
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
        let (input, observed) = (
            last(&comparer.inputs, comparer.own().inputs()),
            last(comparer.observed, observation.outputs()),
        );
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
        let near = if found.is_match() { Vec::new() } else { comparer.near(compared) };
        Self { near, is_thorough: true, ..found }
    }

    /// Whether one matches, and is likelier than any cause that does the same.
    pub(crate) fn is_match(&self) -> bool {
        self.matches.first().is_some_and(|first| !first.may_be_a_bug())
    }
}

pub(crate) struct ConventionComparer<'a, V: Solver> {
    observation: &'a Observation<'a, V>,
    transform: Option<&'a Spec>,
    asked: Option<Spec>,
    bases: &'a [NaturalOrderCircuit<V>],
    /// The sampled probes, and what was observed for them.
    pub(crate) inputs: Vec<V>,
    pub(crate) observed: &'a [V],
}

type ScaleFitter<V> = fn(<V as Scalar>::Field, &[V], &[V]) -> Fitted<V>;

/// A frame, and the shares that it leaves with one scale, and with one for each vector.
struct Compared<'a, V> {
    frame: Frame<'a, V>,
    left: f64,
    left_by_vector: f64,
}

impl<'a, V: Solver> ConventionComparer<'a, V> {
    pub(crate) fn new(observation: &'a Observation<'a, V>, transform: Option<&'a Spec>) -> Self {
        let (design, len) = (observation.design, observation.outputs());
        let asked = fourier_spec(design, transform);
        // It takes two probes to tell one scale from a scale for each.
        let first = observation.sample(2).start;
        let inputs = &observation.inputs[first * design.simulator.inputs()..];
        let inputs = design.simulator.quantise(inputs).unwrap_or_default();
        let (bases, observed) = (
            NaturalOrderCircuit::both(design, asked.as_ref()),
            &observation.observed[first * len..],
        );
        Self { observation, transform, asked, bases, inputs, observed }
    }

    pub(crate) fn own(&self) -> &'a crate::sim::Simulator<V> {
        self.observation.design.simulator
    }

    /// The circuit that was asked about comes first, unless a base can stand for it.
    pub(crate) fn circuits(&self) -> Vec<Frame<'a, V>> {
        let is_spec = self
            .asked
            .as_ref()
            .is_some_and(|asked| Some(&*asked.to_string()) == self.own().program.spec());
        let own = Some(Frame::of(self.own())).filter(|_| !is_spec || self.bases.is_empty());
        own.into_iter().chain(self.bases.iter().map(NaturalOrderCircuit::frame)).collect()
    }

    pub(crate) fn changes(&self, frame: &Frame<V>) -> usize {
        frame.changes(self.asked.as_ref())
    }

    fn usual_sides(&self) -> Vec<Side> {
        let reversal = self.asked.as_ref().and_then(Order::bit_reversal);
        [Side::default()].into_iter().chain(reversal.map(Side::ordered)).collect()
    }

    pub(crate) fn usual_frames<'f>(&self, circuits: &[Frame<'f, V>]) -> Vec<Frame<'f, V>> {
        let twists = if self.own().modulus().is_some() { &TWISTS[..1] } else { &TWISTS };
        let (usual, mut frames) = (self.usual_sides(), Vec::new());
        for circuit in circuits {
            let sides = if circuit.spec.is_some() { &usual[..] } else { &usual[..1] };
            for (input, &[before, after]) in
                sides.iter().flat_map(|s| twists.iter().map(move |t| (s, t)))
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

    /// One side has a usual order. The other has any with a name, or the one that its values match.
    fn reordered_frames(&self, circuits: &[Frame<'a, V>]) -> Vec<Frame<'a, V>> {
        let named =
            |n: usize| -> Vec<Side> { Order::named(n).into_iter().map(Side::ordered).collect() };
        let (inputs, outputs) = (named(self.own().inputs()), named(self.own().outputs()));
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
                let undone = side.order.as_ref().map(|order| inverse(&order.list));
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

    /// The order in which vectors of `n` samples hold those of `original`, at any scale. A vector's
    /// sum does not depend on the order, so the sums give the scale.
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
        let reach = if size.is_some() { 0.01 * (original.len() / n) as f64 } else { 0.0 };
        let list = matching(&wires(&shuffled, field.one()), &wires(original, factor), reach);
        Some(Side::ordered(Order::found(list.filter(|_| n > 2 && !original.is_empty())?)))
    }

    fn compare<'f>(&self, frames: Vec<Frame<'f, V>>) -> Vec<Compared<'f, V>> {
        let mut compared = Vec::new();
        for alike in
            frames.chunk_by(|a, b| std::ptr::eq(a.simulator, b.simulator) && a.input == b.input)
        {
            let Some(transform) = alike[0].transform(&self.inputs) else { continue };
            for frame in alike {
                let outputs = frame.output.apply(&transform);
                let left = fit_scale(self.observation.field(), self.observed, &outputs).left;
                let each = self.each_vector(self.observed, &outputs, fit_scale);
                let left_by_vector =
                    each.iter().map(|fit| fit.left).sum::<f64>() / each.len() as f64;
                compared.push(Compared { frame: frame.clone(), left, left_by_vector });
            }
        }
        compared
    }

    fn each_vector(&self, observed: &[V], outputs: &[V], fit: ScaleFitter<V>) -> Vec<Fitted<V>> {
        let (len, field) = (self.observation.outputs(), self.observation.field());
        observed.chunks(len).zip(outputs.chunks(len)).map(|(y, x)| fit(field, y, x)).collect()
    }

    /// The share of the observed outputs that stated noise accounts for.
    fn noise(&self) -> f64 {
        let size = V::as_complex(self.observed).map_or(1.0, |values| Magnitude::of(values).rms);
        let spread = 1.0 + 5.0 / (self.observed.len() as f64).sqrt();
        self.observation.design.noise.map_or(0.0, |sigma| (sigma / size).powi(2) * spread)
    }

    /// Whether a share that is left is mere rounding or noise, and far less than the circuit leaves.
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
            && left <= (ROUGHEST + noise).min(0.8)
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
        let least = found.iter().map(|&(.., left)| left).fold(f64::INFINITY, f64::min);
        found.retain(|&(.., left)| left <= 2.0 * least + 1e-12);
        sort_by_key(&mut found, |(frame, scale, _)| self.changes(frame) + scale.changes());

        let Some(((first, ..), rest)) = found.split_first() else { return Conventions::default() };
        let is_twin = |frame: &Frame<V>| {
            let parts = [first.input.parts, first.output.parts];
            parts.contains(&Parts::Swapped) && parts == [frame.output.parts, frame.input.parts]
        };
        let listed = [&found[0]].into_iter().chain(rest.iter().find(|(frame, ..)| is_twin(frame)));
        let matches =
            listed.map(|(frame, scale, _)| frame.convention(own, self.transform, scale)).collect();

        Conventions { matches, ..Conventions::default() }
    }

    /// The closest frames, each with the scales that the outputs which no fault has reached suggest.
    fn near(&self, mut compared: Vec<Compared<V>>) -> Vec<(Convention, bool)> {
        let (observation, own, len) = (self.observation, self.own(), self.observation.outputs());
        let changes = |c: &Compared<V>| self.changes(&c.frame);
        compared.retain(|c| !c.frame.may_be_a_bug() && len > 2);
        sort_by_key(&mut compared, changes);
        let Some(asked) = compared.first().map(|c| c.left_by_vector) else { return Vec::new() };
        // Of frames that are as close as one another, the one with the fewest changes is kept.
        sort_by(&mut compared[1..], |a, b| {
            (a.left_by_vector + 1e-9 * changes(a) as f64)
                .total_cmp(&(b.left_by_vector + 1e-9 * changes(b) as f64))
        });
        compared.dedup_by(|a, b| (a.left_by_vector - b.left_by_vector).abs() < 1e-9);
        let is_closer = |c: &&Compared<V>| {
            1.0 - c.left_by_vector > 1.05 * (1.0 - asked)
                && self.significance(c.left_by_vector) > WORTH_TRYING
        };
        let closer = compared[1..].iter().filter(is_closer).take(NEAREST);

        let (inputs, mut near) = (own.quantise(observation.inputs).unwrap_or_default(), Vec::new());
        for Compared { frame, left_by_vector, .. } in closer.chain(compared.first()) {
            let Some(outputs) = frame.outputs(&inputs) else { continue };
            let (observed, field) = (observation.observed, observation.field());
            let sound = scale::fit_sound(field, observed, &outputs);
            // Any one residue has some scale. Among very many, it takes a second to make that worth a search.
            let agreeing = (1.0 - sound.left) * observed.len() as f64;
            if own.modulus().is_some() && len >= MANY_OUTPUTS && agreeing < 1.5 {
                continue;
            }
            let mut scales = vec![Scale::of(&[sound], own.modulus(), len)];
            scales.extend(scale::by_energy(observed, &outputs, len));
            // A scale for each vector is worth a search only if it explains much that one scale cannot.
            let (whole, each) = (
                fit_scale(field, observed, &outputs),
                self.each_vector(observed, &outputs, fit_scale),
            );
            if each.iter().map(|fit| fit.left).sum::<f64>() < 0.75 * whole.left * each.len() as f64
            {
                let each = self.each_vector(observed, &outputs, scale::fit_sound);
                scales.insert(0, Scale::of(&each, own.modulus(), len));
            }
            let is_far_closer =
                *left_by_vector < 0.5 * asked && self.significance(*left_by_vector) > WORTH_SAYING;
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

    /// How seldom unrelated outputs would leave so small a share, in bits.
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
