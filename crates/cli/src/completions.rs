//! `fftc completions`.

use anyhow::Result;
use clap_complete::Shell;

use crate::shared::{Answer, output};

/// Print a script that completes fftc's commands in a shell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  fftc completions bash > ~/.local/share/bash-completion/completions/fftc"
)]
pub(crate) struct Args {
    /// The shell
    shell: Shell,
}

pub(crate) fn run(args: &Args, mut command: clap::Command) -> Result<Answer> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "fftc", &mut script);
    output::write(None, script)?;
    Ok(Answer::Clear)
}
