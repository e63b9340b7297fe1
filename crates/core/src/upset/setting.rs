//! What an experiment with upsets is asked to do.

use std::str::FromStr;

use crate::arith::Sample;
use crate::campaign::Shard;
use crate::fault::FaultError;
use crate::limits;
use crate::sim::{SimError, Simulator};

/// The options of an [`Experiment`](super::Experiment). Start from the default.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Setting {
    /// The trials of all shards together.
    pub trials: u64,
    /// The different bits that flip in each trial, all on one tick.
    pub flips: usize,
    /// The largest errors in an output that do no harm. With none, every change does harm.
    pub tolerances: Vec<Magnitude>,
    /// The magnitudes above which a checksum raises an alarm. With none, 3.5 times the root-mean-square
    /// checksum: in fixed point that is the threshold of the Verilog core.
    pub thresholds: Vec<Magnitude>,
    /// The random vectors on which false alarms are counted. The default is 10,000, or fewer for a
    /// large circuit. If inputs are given, they are used instead.
    pub healthy_vectors: Option<u64>,
    /// The seed of the inputs, the ticks and the bits.
    pub seed: u64,
    /// The share of the trials that is run.
    pub shard: Shard,
}

impl Default for Setting {
    /// 10,000 trials of one flip.
    fn default() -> Self {
        let (tolerances, thresholds, shard) = Default::default();
        Self {
            trials: 10_000,
            flips: 1,
            tolerances,
            thresholds,
            healthy_vectors: None,
            seed: 0,
            shard,
        }
    }
}

/// The size of an error or of a checksum, written `0.002` or `64lsb`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Magnitude {
    /// In the units of the outputs.
    Value(f64),
    /// In last bits of a fixed-point output.
    LastBits(f64),
}

impl Magnitude {
    /// In the units of a simulator's outputs.
    pub fn value<V: Sample>(self, simulator: &Simulator<V>) -> Result<f64, UpsetError> {
        let (Self::Value(number) | Self::LastBits(number)) = self;
        match self {
            _ if !(number.is_finite() && number >= 0.0) => {
                Err(UpsetError::Magnitude(number.to_string()))
            }
            _ if number > 0.0 && simulator.modulus().is_some() => Err(UpsetError::Modular),
            Self::LastBits(count) if count > 0.0 => match simulator.last_bit() {
                Some(step) => Ok(count * step),
                None => Err(UpsetError::NoLastBit(simulator.arithmetic())),
            },
            _ => Ok(number + 0.0),
        }
    }
}

impl FromStr for Magnitude {
    type Err = UpsetError;

    fn from_str(text: &str) -> Result<Self, UpsetError> {
        let lower_case = text.trim().to_lowercase();
        let in_last_bits = lower_case.strip_suffix("lsb");
        let number = in_last_bits.unwrap_or(&lower_case).trim().parse::<f64>().ok();
        let number = number.filter(|number| number.is_finite() && *number >= 0.0);
        let number = number.ok_or_else(|| UpsetError::Magnitude(text.into()))?;
        Ok(if in_last_bits.is_some() { Self::LastBits(number) } else { Self::Value(number) })
    }
}

/// Why an experiment with upsets cannot be run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // each message says it all
pub enum UpsetError {
    #[error("'{0}' is not a size of 0 or more, such as 0.002, 1e-9 or 64lsb")]
    Magnitude(String),
    #[error("{0} has no fixed last bit; give the size as a number, such as 1e-9")]
    NoLastBit(String),
    #[error(
        "modulo M a value has no size, so there is no tolerance or threshold; every change does harm"
    )]
    Modular,
    #[error("no error can be as large as the tolerance {0}; for last bits, write {0}lsb")]
    Tolerance(f64),
    #[error("thresholds and false alarms need a circuit with a check, such as fft:256,check=1")]
    NoCheck,
    #[error("{0} has no registers to upset")]
    NoStorage(String),
    #[error("the flips in a trial must be from 1 to {most}, not {flips}")]
    #[non_exhaustive]
    Flips { flips: usize, most: u64 },
    #[error("the {what} must be from 1 to {limit}, not {count}", limit = limits::TRIALS)]
    #[non_exhaustive]
    Count { what: &'static str, count: u64 },
    #[error("{0} combinations of tolerances and thresholds are past the limit of {limit}", limit = limits::SETTINGS)]
    TooManyRows(usize),
    #[error("there are no input vectors")]
    NoInputs,
    #[error(
        "the healthy outputs of vector {0} overflow, so errors cannot be measured; use smaller inputs"
    )]
    NotFinite(usize),
    #[error(transparent)]
    Fault(#[from] FaultError),
    #[error(transparent)]
    Sim(#[from] SimError),
}
