//! Long jobs: `--threads`, and a progress bar.

use std::num::NonZeroU16;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::address_space;

/// Threads far beyond the cores would only cost time to start.
const MAX_THREADS_PER_CORE: usize = 8;

#[derive(clap::Args, Clone, Copy, Default)]
pub(crate) struct ThreadsArg {
    /// Threads to use; the result is the same on any number [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroU16>,
}

impl ThreadsArg {
    /// Starts the threads now if their number is given or the address space is capped. Otherwise
    /// they start when they are first needed.
    pub(crate) fn apply(self, limit_arenas: &dyn Fn(u64)) -> Result<()> {
        let cap = address_space::cap();
        if self.threads.is_none() && cap.is_none() {
            return Ok(());
        }
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let from_environment = || std::env::var("RAYON_NUM_THREADS").ok()?.parse().ok();
        let wanted = self.threads.or_else(from_environment).map_or(cores, |n| n.get().into());
        let wanted = wanted.min(MAX_THREADS_PER_CORE * cores);
        let threads =
            cap.map_or(wanted, |cap| address_space::fit_threads(cap, wanted, limit_arenas));
        (rayon::ThreadPoolBuilder::new().num_threads(threads).build_global())
            .with_context(|| format!("cannot start {threads} threads"))
    }
}

/// A bar on standard error, which shows only on a terminal and leaves nothing behind.
pub(crate) fn progress(total: Option<u64>, things: &'static str) -> Result<ProgressBar> {
    let (bar, template) = match total {
        Some(total) => (ProgressBar::new(total), "{bar:30} {pos}/{len} {msg}, {eta} left"),
        None => (ProgressBar::no_length(), "{spinner} {pos} {msg}"),
    };
    Ok(bar
        .with_style(ProgressStyle::with_template(template)?)
        .with_message(things)
        .with_finish(ProgressFinish::AndClear))
}

/// A sign of life for work that is usually quick. It shows only once that has taken a while.
pub(crate) struct Spinner {
    bar: ProgressBar,
    start: Instant,
}

impl Spinner {
    const PATIENCE: Duration = Duration::from_millis(500);

    pub(crate) fn new(things: &'static str) -> Result<Self> {
        Ok(Self { bar: progress(None, things)?, start: Instant::now() })
    }

    pub(crate) fn show(&self, count: u64) {
        if self.start.elapsed() > Self::PATIENCE {
            self.bar.reset();
            self.bar.set_position(count);
        }
    }

    pub(crate) fn clear(&self) {
        self.bar.finish_and_clear();
    }
}
