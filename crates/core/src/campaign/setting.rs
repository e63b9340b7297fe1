//! What a campaign is asked to do.

use std::str::FromStr;

use crate::diagnose::DiagnoseError;
use crate::fault::{Class, FaultError};
use crate::limits;

/// One row of a campaign. Start from the default, which tries every single dead adder.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Setting {
    /// The kind of fault.
    pub model: Class,
    /// How many at once. With 0, the trials count false alarms.
    pub faults: usize,
    /// How many probes; if `None`, as many as each diagnosis asks for.
    pub probes: Option<usize>,
    /// How far, in decibels, the noise on the outputs is below a healthy chip's signal.
    pub snr: Option<f64>,
    /// How many random trials; if `None`, every set of faults once.
    pub trials: Option<u64>,
}

impl Setting {
    /// Every combination of the values listed, with the last list varying fastest. An empty list of
    /// `snrs` or of `probes` stands for `None`.
    pub fn combinations(
        models: &[Class],
        faults: &[usize],
        snrs: &[f64],
        probes: &[usize],
        trials: Option<u64>,
    ) -> Result<Vec<Self>, CampaignError> {
        fn or_none<T: Copy>(list: &[T]) -> Vec<Option<T>> {
            if list.is_empty() { vec![None] } else { list.iter().copied().map(Some).collect() }
        }
        let (snrs, probes) = (or_none(snrs), or_none(probes));
        let lengths = [models.len(), faults.len(), snrs.len(), probes.len()];
        let count = lengths.into_iter().fold(1, usize::saturating_mul);
        if count > limits::SETTINGS {
            return Err(CampaignError::TooManySettings(count));
        }
        let mut settings = Vec::new();
        for model in models {
            for &faults in faults {
                for &snr in &snrs {
                    for &probes in &probes {
                        settings.push(Self { model: model.clone(), faults, probes, snr, trials });
                    }
                }
            }
        }
        Ok(settings)
    }

    /// How many faults to look for in a campaign of these settings: 8, or as many as any injects.
    pub fn default_max_faults(settings: &[Self]) -> usize {
        settings.iter().map(|setting| setting.faults).fold(8, usize::max)
    }

    /// Whether its faults or its noise are random, so that its rates have a confidence interval.
    pub fn is_random(&self) -> bool {
        self.trials.is_some() || self.snr.is_some()
    }
}

impl Default for Setting {
    fn default() -> Self {
        Self { model: Class::default(), faults: 1, probes: None, snr: None, trials: None }
    }
}

/// Every N-th trial, written `I/N`. Shards may be counted from 1 or from 0: `0/N` is `N/N`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    first: u64,
    of: u64,
}

impl Shard {
    /// How many of `total` trials it has.
    pub(crate) fn count(self, total: u64) -> u64 {
        total.saturating_sub(self.first).div_ceil(self.of)
    }

    /// The number that one of its own trials has among all.
    pub(crate) fn number(self, index: u64) -> u64 {
        self.first + index * self.of
    }
}

impl Default for Shard {
    /// All trials.
    fn default() -> Self {
        Self { first: 0, of: 1 }
    }
}

impl FromStr for Shard {
    type Err = CampaignError;

    fn from_str(text: &str) -> Result<Self, CampaignError> {
        let number = |text: &str| text.trim().parse::<u32>().ok().map(u64::from);
        match text.split_once('/').and_then(|(index, of)| number(index).zip(number(of))) {
            Some((index, of @ 1..)) if index <= of => Ok(Self { first: (index + of - 1) % of, of }),
            _ => Err(CampaignError::Shard(text.into())),
        }
    }
}

/// Why a campaign cannot be run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // each message says it all
pub enum CampaignError {
    #[error("'{0}' is not a shard such as 2/8, the second of eight")]
    Shard(String),
    #[error(
        "there are {}{sets} sets of faults, past the limit of {limit} for trying them all",
        if *sets == u64::MAX { "over " } else { "" },
        limit = limits::EXHAUSTIVE_TRIALS
    )]
    TooManySets { sets: u64 },
    #[error("{0} trials are past the limit of {limit}", limit = limits::TRIALS)]
    TooManyTrials(u64),
    #[error("{0} trials in all are past the limit of {limit}", limit = limits::TRIALS)]
    TooManyTrialsInAll(u64),
    #[error("{0} combinations of settings are past the limit of {limit}", limit = limits::SETTINGS)]
    TooManySettings(usize),
    #[error(
        "the signal-to-noise ratio must be between -300 and 300 dB, and has no meaning modulo M"
    )]
    Snr,
    #[error(transparent)]
    Fault(#[from] FaultError),
    #[error(transparent)]
    Diagnose(#[from] DiagnoseError),
}
