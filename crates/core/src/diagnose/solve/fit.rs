//! The errors on a chosen set of nets that come closest to explaining an observation.

use crate::diagnose::algebra::{DEPENDENT, Field, Propagate, Scalar, Span};
use crate::diagnose::model::Observation;
use crate::program::Net;
use crate::random;

/// No more nets than this are examined as stand-ins for a set.
const MOST_SUBSTITUTES: usize = 512;

/// Some nets that may each be wrong by any amount on each probe.
#[derive(Clone)]
pub(crate) struct LinearFit<'a, V: Scalar> {
    observation: &'a Observation<'a, V>,
    nets: Vec<Net>,
    /// For each net, the energy of its column, averaged over the probes.
    norms: Vec<f64>,
    /// The span of the columns, for each [linearisation](Observation::linearisations).
    spans: Vec<Span<V>>,
    /// What the best errors on these nets leave of the residual.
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

/// Another net whose column lies in a fit's span, so that it can take the place of one of its nets.
pub(crate) struct Substitute<V> {
    pub(crate) net: Net,
    pub(crate) norm: f64,
    /// An error of 1 on it is the same as these errors on the fit's nets: for each that has any,
    /// its position, and its error in each linearisation.
    pub(crate) terms: Vec<(usize, Vec<V>)>,
}

impl<'a, V: Scalar> LinearFit<'a, V> {
    /// A net whose column adds nothing to those before it is left out.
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
            norm += field.total_energy(&column);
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
        let free = self.observation.outputs().saturating_sub(self.nets.len()).max(1);
        self.leftover_energy() / (free * self.observation.probes()) as f64
    }

    /// What the last net added to the span, in the first linearisation.
    pub(crate) fn last_direction(&self) -> &[V] {
        self.spans[0].last_direction()
    }

    pub(crate) fn wires(&self) -> Vec<NetErrors<V>> {
        let wire = |(&net, &norm): (&Net, &f64)| NetErrors { net, norm, errors: Vec::new() };
        let mut wires: Vec<NetErrors<V>> = self.nets.iter().zip(&self.norms).map(wire).collect();
        let probes = self.observation.residual().chunks(self.observation.outputs());
        for (residual, span) in probes.zip(self.spans.iter().cycle()) {
            let amounts = span.coordinates(self.observation.field(), &mut residual.to_vec());
            wires.iter_mut().zip(amounts).for_each(|(wire, amount)| wire.errors.push(amount));
        }
        wires
    }

    /// Whether a net's column lies in the span.
    pub(crate) fn spans(&self, net: Net) -> bool {
        self.substitute(net).is_some()
    }

    /// The other nets whose columns lie in the span.
    pub(crate) fn substitutes(&self) -> Vec<Substitute<V>> {
        let mut nets = nets_within(self.observation, &self.spans);
        nets.retain(|net| !self.nets.contains(net));
        nets.iter().take(MOST_SUBSTITUTES).filter_map(|&net| self.substitute(net)).collect()
    }

    fn substitute(&self, net: Net) -> Option<Substitute<V>> {
        let field = self.observation.field();
        let (mut norm, mut terms) = (0.0, vec![Vec::new(); self.nets.len()]);
        for (index, span) in self.spans.iter().enumerate() {
            let mut column = self.observation.column(net, index);
            let energy = field.total_energy(&column);
            let amounts = span.coordinates(field, &mut column);
            if field.total_energy(&column) > DEPENDENT * energy {
                return None;
            }
            norm += energy / self.spans.len() as f64;
            terms.iter_mut().zip(amounts).for_each(|(term, amount)| term.push(amount));
        }
        let counts = |(index, term): &(usize, Vec<V>)| {
            field.total_energy(term) * self.norms[*index] > DEPENDENT * norm
        };
        Some(Substitute {
            net,
            norm,
            terms: terms.into_iter().enumerate().filter(counts).collect(),
        })
    }
}

/// The span of some nets' columns and of each probe's residual, and its rank. All the probes must see
/// one linearisation.
pub(crate) fn span_with_residual<V: Scalar>(
    observation: &Observation<V>,
    nets: &[Net],
) -> (Span<V>, usize) {
    let (mut span, mut rank) = (Span::default(), 0);
    let columns = nets.iter().map(|&net| observation.column(net, 0));
    let residuals = observation.residual().chunks(observation.outputs()).map(<[V]>::to_vec);
    for vector in columns.chain(residuals) {
        if span.push(observation.field(), vector) {
            rank += 1;
        } else {
            span.pop();
        }
    }
    (span, rank)
}

/// The units whose columns lie in each linearisation's span, found all at once: a null vector of
/// the span, run backwards, reads zero on just those.
pub(crate) fn nets_within<V: Scalar>(observation: &Observation<V>, spans: &[Span<V>]) -> Vec<Net> {
    let (field, program) = (observation.field(), observation.program());
    let (mut random, mut readings) = (random::stream(0, 0), Vec::new());
    // What any weights read shows what counts as zero, and which nets reach no output at all.
    let (mut of_any, mut of_null) = (vec![0.0; program.len()], vec![0.0; program.len()]);
    for (index, span) in spans.iter().enumerate() {
        for _ in 0..field.random_tests() {
            let any: Vec<V> =
                (0..observation.outputs()).map(|_| field.random(&mut random)).collect();
            let mut null = any.clone();
            span.annihilate(field, &mut null);
            for (weights, totals) in [(any, &mut of_any), (null, &mut of_null)] {
                let seeds = observation.design.weighted(weights.into_iter());
                observation.linear(index).backward(&field, seeds, &mut readings);
                totals.iter_mut().zip(&readings).for_each(|(sum, &g)| *sum += field.energy(g));
            }
        }
    }
    let is_within = |&net: &Net| of_null[net as usize] < DEPENDENT * of_any[net as usize];
    program.units().filter(is_within).collect()
}

impl<V: Copy> Substitute<V> {
    /// Its term's factor on a probe. A linear circuit has one for all.
    pub(crate) fn factor(term: &[V], probe: usize) -> V {
        term[probe % term.len()]
    }

    /// The errors that it would need, to do the whole work of `errors` on the net of one term.
    pub(crate) fn errors_in_place_of<F: Field<V>>(field: F, term: &[V], errors: &[V]) -> Vec<V>
    where
        V: Default,
    {
        let inverses: Vec<V> = term.iter().map(|&f| field.inverse(f).unwrap_or_default()).collect();
        let on_probe =
            |(probe, &error)| Propagate::times(&field, error, Self::factor(&inverses, probe));
        errors.iter().enumerate().map(on_probe).collect()
    }
}
