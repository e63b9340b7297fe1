//! What upsets do to one vector. Only the nets that they change are computed again.

use crate::arith::{Overflows, Sample};
use crate::fault::Strike;
use crate::number::Number;
use crate::program::{Net, Program, Readers};
use crate::sim::{Engine, SimError, Simulator, largest_magnitude};

/// The difference between a vector's outputs and those of a healthy core.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Effect {
    pub(super) vector: u64,
    pub(super) outputs_changed: usize,
    /// The largest magnitude of an error. It is infinite if an output is not finite, and modulo M
    /// if any has changed.
    pub(super) error: f64,
    /// The largest magnitude of a checksum.
    pub(super) checksum: f64,
}

/// Where each net goes.
#[derive(Debug)]
pub(super) struct Fanout {
    readers: Readers,
    /// Each output's net and number, sorted.
    ports: Vec<(Net, u32)>,
    /// For each net, its first place in `ports` if it has one.
    first_port: Vec<u32>,
}

impl Fanout {
    pub(super) fn of(program: &Program) -> Self {
        let mut ports = Vec::from_iter(program.outputs().iter().copied().zip(0..));
        crate::sorting::sort_by_key(&mut ports, |&port| port);
        let mut first_port = vec![ports.len() as u32; program.len()];
        ports
            .iter()
            .enumerate()
            .rev()
            .for_each(|(place, &(net, _))| first_port[net as usize] = place as u32);
        Self { readers: Readers::of(program), ports, first_port }
    }

    fn outputs_of(&self, net: Net) -> impl Iterator<Item = usize> {
        let later = &self.ports[self.first_port[net as usize] as usize..];
        later.iter().take_while(move |port| port.0 == net).map(|port| port.1 as usize)
    }
}

/// One vector in a healthy core, ready for any number of trials.
pub(super) struct Propagation<'a, V> {
    simulator: &'a Simulator<V>,
    fanout: &'a Fanout,
    vector: u64,
    input: &'a [V],
    nets: Vec<V>,
    healthy: Vec<V>,
    /// One bit for each net that must be computed again. All are clear between trials.
    pending: Vec<u64>,
    /// The nets that this trial has changed, with their healthy values.
    changed: Vec<(Net, V)>,
}

impl<'a, V: Sample> Propagation<'a, V> {
    pub(super) fn new(
        simulator: &'a Simulator<V>,
        fanout: &'a Fanout,
        vector: u64,
        input: &'a [V],
    ) -> Result<Self, SimError> {
        let mut nets = Vec::new();
        let healthy = outputs(simulator.engine(&[]), vector, input, &mut nets)?;
        let pending = vec![0; nets.len().div_ceil(64)];
        Ok(Self { simulator, fanout, vector, input, nets, healthy, pending, changed: Vec::new() })
    }

    /// `strikes` are on this vector, in the order of their nets.
    pub(super) fn effect(&mut self, strikes: &[Strike]) -> Result<Effect, SimError> {
        let engine = Engine { upsets: strikes, ..self.simulator.engine(&[]) };
        let data = self.simulator.program.data_outputs().len();
        let mut checksums = self.healthy[data..].to_vec();
        let mut effect = Effect { vector: self.vector, ..Effect::default() };
        let healthy = std::mem::take(&mut self.healthy);
        let mut compare = |k: usize, value: V| match k.checked_sub(data) {
            Some(check) => checksums[check] = value,
            None if value != healthy[k] => {
                effect.outputs_changed += 1;
                effect.error = effect.error.max(distance(value, healthy[k]));
            }
            None => {}
        };
        if self.simulator.has_exponents() && !strikes.is_empty() {
            // One word can change the shifts of all that follow.
            let all = outputs(engine, self.vector, self.input, &mut self.nets)?;
            all.into_iter().enumerate().for_each(|(k, value)| compare(k, value));
        } else {
            self.propagate(engine, &mut compare);
        }
        self.healthy = healthy;
        Ok(Effect { checksum: largest_magnitude(&checksums), ..effect })
    }

    /// Calls `compare` with each output that may have changed.
    fn propagate(&mut self, engine: Engine<V>, compare: &mut impl FnMut(usize, V)) {
        let Self { fanout, vector, nets, pending, changed, .. } = self;
        let mark = |pending: &mut [u64], net: Net| pending[net as usize / 64] |= 1 << (net % 64);
        // Only a struck net and its readers need the slower path, which knows of upsets.
        let mut last_struck = 0;
        for strike in engine.upsets {
            for net in std::iter::once(strike.net).chain(fanout.readers.of_net(strike.net)) {
                mark(pending, net);
                last_struck = last_struck.max(net);
            }
        }
        let is_struck =
            |net: Net| net <= last_struck && engine.upsets.iter().any(|strike| strike.net == net);
        let reads_struck = |net: Net| {
            net <= last_struck && engine.program.instruction(net).operands().any(is_struck)
        };
        let (overflows, first) = (&mut Overflows::default(), engine.upsets.first());
        for index in first.map_or(pending.len(), |strike| strike.net as usize / 64)..pending.len() {
            while pending[index] != 0 {
                let net = 64 * index as Net + pending[index].trailing_zeros();
                pending[index] &= pending[index] - 1;
                let (before, is_struck) = (nets[net as usize], is_struck(net));
                if is_struck || reads_struck(net) {
                    nets[net as usize] =
                        engine.compute(*vector, net, &|u| nets[u as usize], None, overflows).0;
                } else {
                    engine.datapath.run(engine.program, net..net + 1, nets, overflows);
                }
                let value = nets[net as usize];
                if value != before {
                    fanout.readers.of_net(net).for_each(|reader| mark(pending, reader));
                }
                changed.push((net, before));
                for k in fanout.outputs_of(net).filter(|_| value != before || is_struck) {
                    let engine = if is_struck { engine } else { Engine { upsets: &[], ..engine } };
                    compare(k, engine.output(*vector, (net, value), overflows));
                }
            }
        }
        changed.drain(..).for_each(|(net, before)| nets[net as usize] = before);
    }
}

/// The outputs for one input, with any exponent applied.
fn outputs<V: Sample>(
    engine: Engine<V>,
    vector: u64,
    input: &[V],
    nets: &mut Vec<V>,
) -> Result<Vec<V>, SimError> {
    let (mut overflows, exponent) = engine.evaluate_with_exponent(vector, input, nets)?;
    let mut outputs = vec![V::default(); engine.program.outputs().len()];
    engine.unload(vector, nets, &mut outputs, &mut overflows);
    if let Some(factor) = exponent.map(|exponent| libm::ldexp(1.0, exponent)) {
        outputs
            .iter_mut()
            .for_each(|y| *y = V::from_number(Number::Complex(y.to_complex() * factor)));
    }
    Ok(outputs)
}

fn distance<V: Sample>(u: V, v: V) -> f64 {
    match V::as_complex(&[u, v]) {
        Some(&[u, v]) => largest_magnitude(&[u - v]),
        _ => f64::INFINITY,
    }
}
