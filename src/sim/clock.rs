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
        if let Some(input) = input {
            if input.len() != program.inputs() {
                return Err(SimError::Length { samples: input.len(), len: program.inputs() });
            }
            self.engine.load(self.vectors, input, &mut self.scratch)?;
        }
        self.ticks += 1;
        self.fire(0, input.map(|_| self.vectors));
        self.vectors += u64::from(input.is_some());

        // From the last stage to the first, so that each reads its registers before they change.
        for stage in (1..self.banks.len()).rev() {
            self.restore(stage - 1);
            self.fire(stage, self.banks[stage - 1].vector);
        }
        let last = self.banks.len() - 1;
        self.restore(last);
        Ok(self.banks[last].vector.map(|_| {
            let mut output = vec![V::default(); program.outputs().len()];
            self.engine.unload(&self.scratch, &mut output, &mut self.overflows);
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
        self.banks[..self.banks.len() - 1].iter().skip(1).any(|bank| bank.vector.is_some())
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
        (1..self.banks.len() as u32).map(Stage).filter(|&stage| self.vector_in(stage).is_some())
    }

    /// What a net was last driven to, as its word reads.
    pub(crate) fn shown(&self, net: Net) -> V {
        self.engine.datapath.shown((net, self.driven[net as usize]))
    }

    /// Puts a bank's registers back on their nets.
    fn restore(&mut self, stage: usize) {
        let bank = &self.banks[stage];
        if bank.vector.is_some() {
            bank.nets
                .iter()
                .zip(&bank.values)
                .for_each(|(&net, &value)| self.scratch[net as usize] = value);
        }
    }

    /// Fires a stage on the operands in `scratch`, and latches its bank.
    fn fire(&mut self, stage: usize, vector: Option<u64>) {
        let bank = &mut self.banks[stage];
        bank.vector = vector;
        if vector.is_none() {
            return;
        }
        // Timed faults go by the clock: this is the vector's number in a stream with no gaps.
        let slot = self.ticks - stage.max(1) as u64;
        let range = self.engine.program.stage(Stage(stage as u32));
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
