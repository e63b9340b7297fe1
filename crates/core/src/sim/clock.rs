//! The circuit one tick at a time, with a bank of registers after every stage.

use super::engine::Engine;
use super::run::SimError;
use crate::arith::{Overflows, Sample};
use crate::circuit::{Stage, Unit};
use crate::program::{Net, TooManyRegisters};

/// A chip being clocked. On each tick all stages fire together, each on what the registers before
/// it held, so a vector takes one tick for each stage and a new one may enter on every tick.
///
/// ```
/// # use fft_circuit_core as fft_circuit;
/// use fft_circuit::{Complex64, Simulator, arith::F64};
///
/// let simulator = Simulator::new(&fft_circuit::build("fft:4")?, &F64)?;
/// let chip = simulator.healthy();
/// let mut clock = chip.clock()?;
/// let input = [0.0, 1.0, 2.0, 3.0].map(Complex64::from);
///
/// assert_eq!(clock.tick(Some(&input))?, None);
/// assert_eq!(clock.value("s1.add2".parse()?), Some(input[1] + input[3]));
/// assert_eq!(clock.tick(None)?.map(|y| y[0].re), Some(6.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Clock<'a, V> {
    pub(crate) engine: Engine<'a, V>,
    /// One for each stage, from stage 0: the input ports.
    banks: Vec<Bank<V>>,
    /// The stages from 1 whose banks hold a vector, from the last. A tick costs nothing for the rest.
    busy: Vec<usize>,
    /// The operands and results of the stage that is firing.
    scratch: Vec<V>,
    /// What each net was driven to when its stage last fired.
    driven: Vec<V>,
    ticks: u64,
    vectors: u64,
    overflows: Overflows,
}

/// The registers after one stage.
struct Bank<V> {
    nets: Vec<Net>,
    values: Vec<V>,
    /// Which vector they hold, if any.
    vector: Option<u64>,
}

impl<'a, V: Sample> Clock<'a, V> {
    pub(super) fn new(engine: Engine<'a, V>) -> Result<Self, TooManyRegisters> {
        let bank =
            |nets: Vec<Net>| Bank { values: vec![V::default(); nets.len()], nets, vector: None };
        let banks = engine.program.registers()?.into_iter().map(bank).collect();
        let blank = vec![V::default(); engine.program.len()];
        let overflows = Overflows::default();
        Ok(Self {
            engine,
            banks,
            busy: Vec::new(),
            scratch: blank.clone(),
            driven: blank,
            ticks: 0,
            vectors: 0,
            overflows,
        })
    }

    /// One tick, with a vector on the inputs or none. Returns the vector that it completes, if any.
    pub fn tick(&mut self, input: Option<&[V]>) -> Result<Option<Vec<V>>, SimError> {
        let program = self.engine.program;
        if self.engine.datapath.kind().levels().is_some() {
            return Err(SimError::ParallelBlockFloatingPoint);
        }
        if let Some(input) = input {
            if input.len() != program.inputs() {
                return Err(SimError::Length { samples: input.len(), len: program.inputs() });
            }
            self.engine.load(self.vectors, input, &mut self.scratch)?;
        }
        self.ticks += 1;
        let last = self.banks.len() - 1;
        self.banks[0].vector = None;
        let mut moving = std::mem::take(&mut self.busy);
        if input.is_some() {
            self.fire(0, self.vectors);
            self.vectors += 1;
            moving.push(0);
        }

        // From the last stage to the first, so that each reads its registers before they change.
        for stage in moving {
            let bank = &mut self.banks[stage];
            // The inputs stay on their ports for the whole tick.
            let vector = if stage == 0 { bank.vector } else { bank.vector.take() };
            if let Some(vector) = vector.filter(|_| stage < last) {
                self.restore(stage);
                self.fire(stage + 1, vector);
                self.busy.push(stage + 1);
            }
        }
        Ok(self.banks[last].vector.map(|vector| {
            let slot = program.timing().vector_in(self.ticks, Stage(last as u32)).unwrap_or(vector);
            self.restore(last);
            let mut output = vec![V::default(); program.outputs().len()];
            self.engine.unload(slot, &self.scratch, &mut output, &mut self.overflows);
            output
        }))
    }

    /// Ticks so far.
    pub fn ticks(&self) -> u64 {
        self.ticks
    }

    /// Fixed-point results so far that did not fit their words.
    pub fn overflows(&self) -> u64 {
        self.overflows.count
    }

    /// Whether some vector has yet to come out.
    pub fn is_busy(&self) -> bool {
        self.busy.last().is_some_and(|&first| first < self.banks.len() - 1)
    }

    /// Which vector, counted from 0, a stage worked on in the last tick.
    pub fn vector_in(&self, stage: Stage) -> Option<u64> {
        self.banks.get(stage.0 as usize)?.vector
    }

    /// What a unit put out in the last tick, if its stage had a vector.
    pub fn value(&self, unit: Unit) -> Option<V> {
        self.vector_in(unit.stage())?;
        self.engine.program.find(unit).map(|net| self.shown(net))
    }

    /// Every unit that fired in the last tick, with what it put out.
    pub fn values(&self) -> impl Iterator<Item = (Unit, V)> {
        let program = self.engine.program;
        let nets = self.firing_stages().flat_map(|stage| program.stage(stage));
        nets.filter_map(|net| Some((program.unit(net)?, self.shown(net))))
    }

    /// The stages from 1 that had a vector in the last tick.
    pub(crate) fn firing_stages(&self) -> impl Iterator<Item = Stage> {
        self.busy.iter().rev().map(|&stage| Stage(stage as u32))
    }

    /// What a net was last driven to, as its word reads.
    pub(crate) fn shown(&self, net: Net) -> V {
        self.engine.datapath.shown((net, self.driven[net as usize]))
    }

    /// Puts a bank's registers back on their nets.
    fn restore(&mut self, stage: usize) {
        let bank = &self.banks[stage];
        for (&net, &value) in bank.nets.iter().zip(&bank.values) {
            self.scratch[net as usize] = value;
        }
    }

    /// Fires a stage on the operands in `scratch`, and latches its bank.
    fn fire(&mut self, stage: usize, vector: u64) {
        let (program, bank) = (self.engine.program, &mut self.banks[stage]);
        bank.vector = Some(vector);
        let stage = Stage(stage as u32);
        // Timed faults go by the clock: this is the vector's number in a stream with no gaps.
        let slot = program.timing().vector_in(self.ticks, stage).unwrap_or(vector);
        let range = program.stage(stage);
        self.engine.fire(slot, range.clone(), &mut self.scratch, &mut self.overflows);
        range.for_each(|net| self.driven[net as usize] = self.scratch[net as usize]);
        bank.nets
            .iter()
            .zip(&mut bank.values)
            .for_each(|(&net, value)| *value = self.scratch[net as usize]);
    }
}

impl<V> std::fmt::Debug for Clock<'_, V> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Clock({}, {} ticks)", self.engine.program.name(), self.ticks)
    }
}
