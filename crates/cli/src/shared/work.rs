//! Long jobs: `--threads`, and a progress bar.

use std::num::NonZeroU16;
use std::time::{Duration, Instant};

use anyhow::Result;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

#[derive(clap::Args)]
pub(crate) struct ThreadsArg {
    /// Threads to use; the result is the same on any number [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroU16>,
}

impl ThreadsArg {
    pub(crate) fn apply(&self) -> Result<()> {
        if let Some(threads) = self.threads {
            let cores = std::thread::available_parallelism().map_or(1, usize::from);
            // Threads far beyond the cores would only cost time to start.
            rayon::ThreadPoolBuilder::new()
                .num_threads(usize::from(threads.get()).min(8 * cores))
                .build_global()?;
        }
        Ok(())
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
