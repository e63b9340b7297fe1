//! Least-squares fits of the residual by errors on a chosen set of nets.

use crate::diagnose::algebra::{
    Column, DEPENDENCE_TOLERANCE, Factor, Field, Propagate, Scalar, Span,
};
use crate::diagnose::model::Observation;
use crate::program::Net;
use crate::random::{self, Random};

/// Limits the nets examined as substitutes, since each costs a pass over the circuit.
const MAX_SUBSTITUTES: usize = 512;

/// A fit in which each of some nets may have any error on each probe.
#[derive(Clone)]
pub(crate) struct LinearFit<'a, V: Scalar> {
    observation: &'a Observation<'a, V>,
    nets: Vec<Net>,
    /// For each net, the energy of its column, averaged over the probes.
    norms: Vec<f64>,
    /// The span of the columns, for each [linearisation](Observation::linearisations).
    spans: Vec<Span<V>>,
    /// The part of the residual that these nets cannot explain.
    leftover: Vec<V>,
}

/// A net of a fit, with the errors that the fit gives it.
#[derive(Clone)]
pub(crate) struct NetErrors<V> {
    pub(crate) net: Net,
    /// The energy of its column.
    pub(crate) norm: f64,
    /// For each probe, in the units of the residual.
    pub(crate) errors: Vec<V>,
}

/// A net outside a fit whose column lies in its span, so that it can replace one of the fit's nets.
pub(crate) struct Substitute<V> {
    pub(crate) net: Net,
    pub(crate) norm: f64,
    /// The errors on the fit's nets that equal an error of 1 on this net. Each non-zero term has
    /// the net's position in the fit, and its error in each linearisation.
    pub(crate) terms: Vec<(usize, Vec<Factor<V>>)>,
}

impl<'a, V: Scalar> LinearFit<'a, V> {
    /// A net whose column depends on the earlier ones is left out.
    pub(crate) fn of(observation: &'a Observation<'a, V>, nets: &[Net]) -> Self {
        let spans = vec![Span::default(); observation.linearisations()];
        let leftover = observation.residual().to_vec();
        let mut fit = Self { observation, nets: Vec::new(), norms: Vec::new(), spans, leftover };
        for &net in nets {
            fit.push(net);
        }
        fit
    }

    /// Adds a net, unless its column is in the span already.
    pub(crate) fn push(&mut self, net: Net) -> bool {
        let field = self.observation.field();
        let (mut norm, mut grew) = (0.0, false);
        for (index, span) in self.spans.iter_mut().enumerate() {
            let column = self.observation.column(net, index);
            norm += column.energy(field);
            grew |= span.push(field, column);
        }
        if !grew {
            self.spans.iter_mut().for_each(Span::pop);
            return false;
        }
        self.nets.push(net);
        self.norms.push(norm / self.spans.len() as f64);
        let probes = self.leftover.chunks_mut(self.observation.outputs());
        for (leftover, span) in probes.zip(self.spans.iter().cycle()) {
            span.reduce_by_last(field, leftover);
        }
        true
    }

    pub(crate) fn nets(&self) -> &[Net] {
        &self.nets
    }

    pub(crate) fn leftover(&self) -> &[V] {
        &self.leftover
    }

    pub(crate) fn leftover_energy(&self) -> f64 {
        self.observation.field().total_energy(&self.leftover)
    }

    /// The leftover's energy for each degree of freedom that the fit has not used.
    pub(crate) fn variance(&self) -> f64 {
        let degrees_of_freedom = self.observation.outputs().saturating_sub(self.nets.len()).max(1);
        self.leftover_energy() / (degrees_of_freedom * self.observation.probes()) as f64
    }

    /// The direction that the last net added to the span, in the first linearisation.
    pub(crate) fn last_direction(&self) -> &[V] {
        self.spans[0].last_direction()
    }

    pub(crate) fn wires(&self) -> Vec<NetErrors<V>> {
        let entry = |(&net, &norm): (&Net, &f64)| NetErrors { net, norm, errors: Vec::new() };
        let mut fitted: Vec<NetErrors<V>> = self.nets.iter().zip(&self.norms).map(entry).collect();
        let probes = self.observation.residual().chunks(self.observation.outputs());
        for (residual, span) in probes.zip(self.spans.iter().cycle()) {
            let coefficients = span.coordinates(self.observation.field(), &mut residual.to_vec());
            fitted.iter_mut().zip(coefficients).for_each(|(net, c)| net.errors.push(c));
        }
        fitted
    }

    /// Whether a net's column lies in the span.
    pub(crate) fn spans(&self, net: Net) -> bool {
        self.substitute(net).is_some()
    }

    /// The other nets whose columns lie in the span.
    pub(crate) fn substitutes(&self) -> Vec<Substitute<V>> {
        let mut nets = nets_in_span(self.observation, &self.spans);
        nets.retain(|net| !self.nets.contains(net));
        nets.iter().take(MAX_SUBSTITUTES).filter_map(|&net| self.substitute(net)).collect()
    }

    /// The units whose columns are not in the span, although the effect of errors of one phase is.
    /// Two null vectors of the span, run backwards, give such a unit two weights of the same phase.
    pub(crate) fn overlapping_nets(&self) -> Vec<Net> {
        let (observation, field) = (self.observation, self.observation.field());
        let mut random = random::stream(0, 0);
        let [[free, null], [other_free, other_null]] =
            [(); 2].map(|()| random_and_null_weights(observation, &self.spans[0], 0, &mut random));
        let overlaps = |&net: &Net| {
            let net = net as usize;
            // The square of the area between two weights.
            let area = |a: &[V], b: &[V]| {
                let product = field.times(a[net], b[net].conjugate());
                field.energy(field.minus(product, product.real_part()))
            };
            let size = field.energy(free[net]) + field.energy(other_free[net]);
            let is_flat = |area: f64| area <= DEPENDENCE_TOLERANCE * size * size;
            is_flat(area(&null, &other_null))
                && !is_flat(area(&free, &other_free))
                && field.energy(null[net]) > DEPENDENCE_TOLERANCE * size
        };
        observation.program().units().filter(overlaps).collect()
    }

    /// For a fit of one net: each unit with a parallel column, with the errors that it would need.
    pub(crate) fn parallel_nets(&self) -> Vec<NetErrors<V>> {
        let (observation, field) = (self.observation, self.observation.field());
        let [own] = &self.wires()[..] else { return Vec::new() };
        if observation.program().has_conjugators() {
            // Two columns may then have the same span without being multiples of each other.
            let in_place = |other: Substitute<V>| {
                let errors =
                    Substitute::errors_in_place_of(field, &other.terms.first()?.1, &own.errors);
                Some(NetErrors { net: other.net, norm: other.norm, errors })
            };
            let mut nets: Vec<_> = self.substitutes().into_iter().filter_map(in_place).collect();
            nets.insert(nets.partition_point(|other| other.net < own.net), own.clone());
            return nets;
        }
        // Any weights, run backwards, give values in the same ratio as two parallel columns.
        let of_linearisation = |index: usize| {
            let (weights, mut values) = (
                field.dual(&observation.column(own.net, index).of_one).unwrap_or_default(),
                Vec::new(),
            );
            observation.linear(index).backward(
                &field,
                observation.design.weighted(weights.into_iter()),
                &mut values,
            );
            values
        };
        let values: Vec<Vec<V>> = (0..self.spans.len()).map(of_linearisation).collect();
        let with_errors = |net: Net| {
            let ratio = |values: &Vec<V>| {
                field.divide(values[net as usize], values[own.net as usize]).unwrap_or_default()
            };
            let ratios: Vec<V> = values.iter().map(ratio).collect();
            let norm = own.norm * field.total_energy(&ratios) / ratios.len() as f64;
            let ratios: Vec<Factor<V>> = ratios.into_iter().map(Factor::plain).collect();
            NetErrors {
                net,
                norm,
                errors: Substitute::errors_in_place_of(field, &ratios, &own.errors),
            }
        };
        nets_in_span(observation, &self.spans).into_iter().map(with_errors).collect()
    }

    fn substitute(&self, net: Net) -> Option<Substitute<V>> {
        let field = self.observation.field();
        let (mut norm, mut terms) = (0.0, vec![Vec::new(); self.nets.len()]);
        for (index, span) in self.spans.iter().enumerate() {
            let mut column = self.observation.column(net, index);
            let energy = column.energy(field);
            let coefficients = Column {
                of_one: span.coordinates(field, &mut column.of_one),
                of_i: column.of_i.as_mut().map(|of_i| span.coordinates(field, of_i)),
            };
            if column.energy(field) > DEPENDENCE_TOLERANCE * energy {
                return None;
            }
            norm += energy / self.spans.len() as f64;
            terms
                .iter_mut()
                .zip(Factor::entries(field, &coefficients))
                .for_each(|(term, c)| term.push(c));
        }
        let is_significant = |(index, term): &(usize, Vec<Factor<V>>)| {
            term.iter().map(|factor| factor.energy(field)).sum::<f64>() * self.norms[*index]
                > DEPENDENCE_TOLERANCE * norm
        };
        Some(Substitute {
            net,
            norm,
            terms: terms.into_iter().enumerate().filter(is_significant).collect(),
        })
    }
}

/// The span of some nets' columns and of each probe's residual, and its rank. All the probes must
/// share one linearisation.
pub(crate) fn span_with_residual<V: Scalar>(
    observation: &Observation<V>,
    nets: &[Net],
) -> (Span<V>, usize) {
    let (mut span, mut rank) = (Span::default(), 0);
    let columns = nets.iter().map(|&net| observation.column(net, 0));
    let (field, has_conjugators) = (observation.field(), observation.program().has_conjugators());
    let multiples = |residual: &[V]| {
        Column::of(field, has_conjugators, |by| {
            residual.iter().map(|&r| field.times(r, by)).collect()
        })
    };
    let residuals = observation.residual().chunks(observation.outputs()).map(multiples);
    for vector in columns.chain(residuals) {
        if span.push(field, vector) {
            rank += 1;
        } else {
            span.pop();
        }
    }
    (span, rank)
}

/// The units whose columns lie in each linearisation's span. A null vector of the span, run
/// backwards, gives zero on exactly those units.
pub(crate) fn nets_in_span<V: Scalar>(observation: &Observation<V>, spans: &[Span<V>]) -> Vec<Net> {
    let (field, program) = (observation.field(), observation.program());
    let mut random = random::stream(0, 0);
    // Unconstrained weights give the scale of "zero", and identify the nets that reach no output.
    let (mut of_random, mut of_null) = (vec![0.0; program.len()], vec![0.0; program.len()]);
    for (index, span) in spans.iter().enumerate() {
        for _ in 0..field.random_tests() {
            let [unconstrained, null] =
                random_and_null_weights(observation, span, index, &mut random);
            for (on_nets, totals) in [(unconstrained, &mut of_random), (null, &mut of_null)] {
                totals.iter_mut().zip(&on_nets).for_each(|(sum, &g)| *sum += field.energy(g));
            }
        }
    }
    let is_within =
        |&net: &Net| of_null[net as usize] < DEPENDENCE_TOLERANCE * of_random[net as usize];
    program.units().filter(is_within).collect()
}

/// The weight on each net, in one linearisation, for random weights on the outputs; and for the same
/// weights after they are projected onto the null space of a span.
fn random_and_null_weights<V: Scalar>(
    observation: &Observation<V>,
    span: &Span<V>,
    index: usize,
    random: &mut Random,
) -> [Vec<V>; 2] {
    let field = observation.field();
    let unconstrained: Vec<V> = (0..observation.outputs()).map(|_| field.random(random)).collect();
    let mut null = unconstrained.clone();
    span.annihilate(field, &mut null);
    [unconstrained, null].map(|weights| {
        let (seeds, mut on_nets) = (observation.design.weighted(weights.into_iter()), Vec::new());
        observation.linear(index).backward(&field, seeds, &mut on_nets);
        on_nets
    })
}

impl<V: Scalar> Substitute<V> {
    /// A term's factor on a probe. A linear circuit has one factor for all probes.
    pub(crate) fn factor(term: &[Factor<V>], probe: usize) -> Factor<V> {
        term[probe % term.len()]
    }

    /// The errors that the substitute needs in order to replace `errors` on the net of one term.
    pub(crate) fn errors_in_place_of(field: V::Field, term: &[Factor<V>], errors: &[V]) -> Vec<V> {
        let inverses = Vec::from_iter(term.iter().map(|f| f.inverse(field).unwrap_or_default()));
        let on_probe = |(probe, &error)| Self::factor(&inverses, probe).apply(field, error);
        errors.iter().enumerate().map(on_probe).collect()
    }
}
