//! The whole folded chip: its stations in a chain, and its ports.

use super::station::Station;
use super::units::{Event, Units};
use crate::arith::{Kind, Overflows, Sample};
use crate::program::binding::Binding;
use crate::sim::engine::Engine;
use crate::sim::run::SimError;

/// A [folded](crate::Simulator::fold) chip being clocked. A tick is one cycle of the clock, as a
/// testbench sees it just before the rising edge.
///
/// ```
/// # use fft_circuit_core as fft_circuit;
/// use fft_circuit::{Simulator, arith::Modular, fold::Folding};
///
/// let parallel = Simulator::new(&fft_circuit::build("fft:2")?, &"mod:17".parse::<Modular>()?)?;
/// let simulator = parallel.fold(Folding::new(1))?;
/// let chip = simulator.healthy();
/// let mut machine = chip.machine()?;
///
/// // The input may pause, and the outputs need nothing to push them out.
/// for input in [Some(&[5][..]), None, Some(&[3])] {
///     machine.tick(input)?;
/// }
/// let mut outputs = Vec::new();
/// while machine.is_busy() {
///     outputs.extend(machine.tick(None)?.into_iter().flat_map(|beat| beat.samples));
/// }
/// assert_eq!(outputs, [8, 2]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Machine<'a, V> {
    pub(crate) binding: &'a Binding,
    stations: Vec<Station<'a, V>>,
    units: Units<'a, V>,
    ticks: u64,
    /// Beats since the start of the stream.
    pub(super) beats_in: u64,
    pub(super) beats_out: u64,
    /// Those of the vectors that have left.
    overflows: Overflows,
}

/// What is on the outputs of a folded chip, on a tick on which they are valid.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Beat<V> {
    /// One for each lane.
    pub samples: Vec<V>,
    /// Whether it ends its vector.
    pub is_last: bool,
    /// Whether it ends a vector in which some word saturated or wrapped. Words that grow are not
    /// watched, since only a fault can overflow them.
    pub overflowed: bool,
}

impl<'a, V: Sample> Machine<'a, V> {
    /// After so many vectors have been through, which matters to faults that strike only some.
    pub(in crate::sim) fn new(engine: Engine<'a, V>, earlier: u64) -> Result<Self, SimError> {
        let binding = engine.program.binding.as_ref().ok_or(SimError::NotFolded)?;
        if engine.faults.iter().any(|fault| fault.crossed().is_some()) {
            return Err(SimError::Crossed);
        }
        let beats = earlier * binding.beats as u64;
        Ok(Self {
            binding,
            stations: (0..binding.steps.len())
                .map(|step| Station::new(binding, step, earlier))
                .collect(),
            units: Units { engine, overflows: Default::default(), events: None },
            ticks: 0,
            beats_in: beats,
            beats_out: beats,
            overflows: Overflows::default(),
        })
    }

    /// One tick, with a sample for each lane on the inputs, or none.
    #[inline(never)]
    pub fn tick(&mut self, input: Option<&[V]>) -> Result<Option<Beat<V>>, SimError> {
        let mut samples = input.map(|input| self.load(input)).transpose()?;
        self.ticks += 1;
        self.beats_in += u64::from(input.is_some());
        self.units.events.iter_mut().for_each(Vec::clear);
        for station in &mut self.stations {
            samples = station.tick(samples, &mut self.units);
        }
        let Some(samples) = samples else { return Ok(None) };

        let (vector, beat) = self.place(self.beats_out);
        self.beats_out += 1;
        let is_last = beat + 1 == self.binding.beats;
        let overflows = if is_last { self.units.overflows.remove(&vector) } else { None };
        self.overflows.append(overflows.unwrap_or_default());
        let has_flag = matches!(self.engine().datapath.kind(), Kind::Fixed(path) if path.format.may_overflow());
        Ok(Some(Beat { samples, is_last, overflowed: has_flag && overflows.is_some() }))
    }

    /// Ticks so far.
    pub fn ticks(&self) -> u64 {
        self.ticks
    }

    /// Whether some vector that has gone in whole has yet to come out whole.
    pub fn is_busy(&self) -> bool {
        self.place(self.beats_out).0 < self.place(self.beats_in).0
    }

    /// Clocks whole vectors in, back to back, and all their results out.
    pub(in crate::sim) fn run(
        mut self,
        inputs: &[V],
        outputs: &mut Vec<V>,
    ) -> Result<Overflows, SimError> {
        let mut beats = inputs.chunks(self.binding.lanes);
        outputs.clear();
        while beats.len() > 0 || self.is_busy() {
            outputs.extend(self.tick(beats.next())?.into_iter().flat_map(|beat| beat.samples));
        }
        Ok(self.overflows)
    }

    pub(crate) fn engine(&self) -> Engine<'a, V> {
        self.units.engine
    }

    /// From now on it keeps the [`events`](Self::events) of each tick.
    pub(crate) fn watch(&mut self) {
        self.units.events = Some(Vec::new());
    }

    pub(crate) fn events(&self) -> &[Event<V>] {
        self.units.events.as_deref().unwrap_or_default()
    }

    /// The vector and the beat that follow so many beats.
    pub(super) fn place(&self, beats: u64) -> (u64, usize) {
        (beats / self.binding.beats as u64, (beats % self.binding.beats as u64) as usize)
    }

    /// The next beat, in the inputs' format.
    pub(crate) fn load(&self, input: &[V]) -> Result<Vec<V>, SimError> {
        let (lanes, (vector, beat)) = (self.binding.lanes, self.place(self.beats_in));
        if input.len() != lanes {
            return Err(SimError::Beat { samples: input.len(), lanes });
        }
        let load = |(lane, &sample): (usize, &V)| {
            let loaded = self.units.engine.datapath.input(sample);
            loaded.map_err(|reason| SimError::Input { vector, index: beat * lanes + lane, reason })
        };
        input.iter().enumerate().map(load).collect()
    }
}

type Tick<V> = fn(&mut Machine<'static, V>, Option<&[V]>) -> Result<Option<Beat<V>>, SimError>;

/// Generic code is compiled in the first crate that uses it. This one is built for speed, and the
/// commands are built for size, so the hot loop is used here, for both kinds of sample.
#[used]
static COMPILED_HERE: (Tick<crate::Complex64>, Tick<u64>) = (Machine::tick, Machine::tick);

impl<V> std::fmt::Debug for Machine<'_, V> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Machine({}, {} ticks)", self.units.engine.program.name(), self.ticks)
    }
}
