//! The whole folded chip: its ports, and behind them a chain of stations or an in-place core.

use super::in_place::InPlaceState;
use super::station::Station;
use super::units::{Event, Units};
use crate::arith::fixed::Shifts;
use crate::arith::{Kind, Overflows, Sample};
use crate::program::binding::Binding;
use crate::sim::engine::Engine;
use crate::sim::run::{Run, SimError};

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
    state: State<'a, V>,
    units: Units<'a, V>,
    ticks: u64,
    /// Beats since the start of the stream.
    beats_in: u64,
    beats_out: u64,
    /// Those of the vectors that have left.
    overflows: Overflows,
}

enum State<'a, V> {
    Streaming(Vec<Station<'a, V>>),
    InPlace(InPlaceState<'a, V>),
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
    /// In block floating point, the exponent of the vector that this beat belongs to.
    pub exponent: Option<i32>,
    /// On the last beat of a vector, its checksums. A Verilog core has them a few ticks later.
    pub checksums: Vec<V>,
}

impl<'a, V: Sample> Machine<'a, V> {
    /// After so many vectors have been through, which matters to faults that strike only some.
    pub(in crate::sim) fn new(engine: Engine<'a, V>, earlier: u64) -> Result<Self, SimError> {
        let binding = engine.program.binding.as_ref().ok_or(SimError::NotFolded)?;
        if engine.faults.iter().any(|fault| fault.crossed().is_some()) {
            return Err(SimError::Crossed);
        }
        let state = match binding {
            Binding::InPlace(core) => State::InPlace(InPlaceState::new(core, earlier)),
            Binding::Streaming(core) => State::Streaming(
                (0..core.steps.len()).map(|step| Station::new(core, step, earlier)).collect(),
            ),
        };
        let beats_before = |samples: usize| earlier * (samples / binding.lanes()) as u64;
        Ok(Self {
            binding,
            state,
            units: Units {
                engine,
                overflows: Default::default(),
                events: None,
                shifts: None,
                checked: Default::default(),
            },
            ticks: 0,
            beats_in: beats_before(engine.program.inputs()),
            beats_out: beats_before(engine.program.data_outputs().len()),
            overflows: Overflows::default(),
        })
    }

    /// One tick, with a sample for each lane on the inputs, or none. It is an error to give samples
    /// unless it [is ready](Self::is_ready).
    #[inline(never)]
    pub fn tick(&mut self, input: Option<&[V]>) -> Result<Option<Beat<V>>, SimError> {
        let samples = input.map(|input| self.load(input)).transpose()?;
        self.ticks += 1;
        self.beats_in += u64::from(input.is_some());
        self.units.events.iter_mut().for_each(Vec::clear);
        let units = &mut self.units;
        let samples = match &mut self.state {
            State::Streaming(stations) => {
                stations.iter_mut().fold(samples, |samples, station| station.tick(samples, units))
            }
            State::InPlace(core) => core.tick(samples.map(|beat| beat[0]), units).map(|y| vec![y]),
        };
        let Some(samples) = samples else { return Ok(None) };

        let (vector, _) = self.leaving();
        self.beats_out += 1;
        let is_last = self.leaving().0 > vector;
        let overflows = if is_last { self.units.overflows.remove(&vector) } else { None };
        self.overflows.append(overflows.unwrap_or_default());
        let has_flag = matches!(self.engine().datapath.kind(), Kind::Fixed(path) if path.format.may_overflow());
        let exponent = self.units.shifts.as_ref().map(Shifts::exponent);
        let checksums = if is_last { self.units.checksums(vector) } else { Vec::new() };
        Ok(Some(Beat {
            samples,
            is_last,
            overflowed: has_flag && overflows.is_some(),
            exponent,
            checksums,
        }))
    }

    /// Whether it can take samples on the next tick. A streaming core always can.
    pub fn is_ready(&self) -> bool {
        !matches!(&self.state, State::InPlace(core) if !core.is_loading())
    }

    /// Ticks so far.
    pub fn ticks(&self) -> u64 {
        self.ticks
    }

    /// Whether some vector that has gone in whole has yet to come out whole.
    pub fn is_busy(&self) -> bool {
        self.leaving().0 < self.entering().0
    }

    /// Clocks whole vectors in, back to back, and all their results out.
    pub(in crate::sim) fn run(
        mut self,
        inputs: &[V],
        run: &mut Run<V>,
    ) -> Result<Overflows, SimError> {
        let mut beats = inputs.chunks(self.binding.lanes());
        run.outputs.clear();
        run.exponents.clear();
        while beats.len() > 0 || self.is_busy() {
            if let Some(beat) = self.tick(if self.is_ready() { beats.next() } else { None })? {
                run.exponents.extend(beat.exponent.filter(|_| beat.is_last));
                run.outputs.extend(beat.samples.into_iter().chain(beat.checksums));
            }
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

    /// The vector and the beat that enter next.
    pub(super) fn entering(&self) -> (u64, usize) {
        self.place(self.beats_in, self.engine().program.inputs())
    }

    pub(super) fn leaving(&self) -> (u64, usize) {
        self.place(self.beats_out, self.engine().program.data_outputs().len())
    }

    fn place(&self, beats: u64, samples_in_vector: usize) -> (u64, usize) {
        let in_vector = (samples_in_vector / self.binding.lanes()) as u64;
        (beats / in_vector, (beats % in_vector) as usize)
    }

    /// The next beat, in the inputs' format.
    pub(crate) fn load(&self, input: &[V]) -> Result<Vec<V>, SimError> {
        let (lanes, (vector, beat)) = (self.binding.lanes(), self.entering());
        if input.len() != lanes {
            return Err(SimError::Beat { samples: input.len(), lanes });
        } else if !self.is_ready() {
            return Err(SimError::NotReady);
        }
        let load = |(index, &sample): (usize, &V)| self.engine().input(vector, index, sample);
        (beat * lanes..).zip(input).map(load).collect()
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
