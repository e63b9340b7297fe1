//! What one input vector puts on every wire, whatever the arithmetic.

use std::fmt;

use num_complex::Complex64;

use super::error::DrawError;
use crate::arith::modular::ModularPath;
use crate::arith::{Kind, Overflows, Sample};
use crate::program::Net;
use crate::sim::{Chip, SimError};

/// Significant digits of a number in a picture.
pub(super) const DIGITS: usize = 3;

/// Something that has a value.
#[derive(Debug, Clone, Copy)]
pub(super) enum Of {
    Net(Net),
    Output(u32),
    Constant(u32),
}

/// The values of one run, as text on demand: a picture may show few of a great many.
pub(super) struct Values {
    text: Box<dyn Fn(Of) -> String + Send + Sync>,
    /// The name of the circuit that ran, and its numbers of nets, outputs and constants.
    pub origin: (String, [usize; 3]),
    /// The `--arith` text.
    pub arithmetic: String,
    /// The outputs are the circuit's results times this.
    pub scale: f64,
    /// The run, if a page can repeat it.
    pub replay: Option<Replay>,
    /// The arithmetic, if it is modular.
    pub residues: Option<ModularPath>,
}

/// A run in double precision, or modulo a number whose residues a double holds.
pub(super) struct Replay {
    pub input: Vec<Complex64>,
    pub constants: Vec<Complex64>,
    pub modulus: Option<u64>,
}

/// A page writes whole numbers in full up to here.
pub(super) const LARGEST_PAGE_MODULUS: u64 = 1_000_000_000_000_000;

impl Values {
    pub fn new<V: Sample>(chip: &Chip<'_, V>, input: &[V]) -> Result<Self, DrawError> {
        let engine = chip.engine();
        let (program, datapath) = (engine.program, engine.datapath);
        engine.check_one_scale("a picture with values")?;
        if input.len() != program.inputs() {
            return Err(SimError::Length { samples: input.len(), len: program.inputs() }.into());
        }
        let (mut nets, mut outputs) = (Vec::new(), vec![V::default(); program.outputs().len()]);
        engine.evaluate(0, input, &mut nets)?;
        engine.unload(0, &nets, &mut outputs, &mut Overflows::default());
        let errors = engine.rounding_errors(0, &nets);
        let drivers = program.outputs().to_vec();
        for (net, value) in (0..).zip(&mut nets) {
            *value = datapath.shown((net, *value));
        }
        let constants = datapath.constants().to_vec();
        let doubles =
            |values: &[V]| values.iter().map(|value| value.to_number().to_complex()).collect();
        let replay = |modulus| Replay {
            input: doubles(&nets[..input.len()]),
            constants: doubles(&constants),
            modulus,
        };
        let replay = match datapath.kind() {
            Kind::Double => Some(Replay { input: doubles(input), ..replay(None) }),
            Kind::Modular(path) if path.modulus.0 <= LARGEST_PAGE_MODULUS => {
                Some(replay(Some(path.modulus.0)))
            }
            _ => None,
        };
        Ok(Self {
            origin: (program.name().into(), [nets.len(), outputs.len(), constants.len()]),
            arithmetic: datapath.name(),
            scale: datapath.scale(),
            replay,
            residues: match datapath.kind() {
                Kind::Modular(path) => Some(path.clone()),
                _ => None,
            },
            text: Box::new(move |of| match of {
                Of::Net(net) => nets[net as usize].tidy(errors[net as usize], DIGITS),
                Of::Output(k) => {
                    outputs[k as usize].tidy(errors[drivers[k as usize] as usize], DIGITS)
                }
                Of::Constant(number) => constants[number as usize].tidy(0.0, DIGITS),
            }),
        })
    }

    pub fn text(&self, of: Of) -> String {
        (self.text)(of)
    }
}

impl fmt::Debug for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Values({} in {})", self.origin.0, self.arithmetic)
    }
}
