//! The `fftc` command. Each subcommand has a file that parses its arguments, calls the library
//! and prints; `shared/` has what several of them need.

mod campaign;
mod compare;
mod completions;
mod convolve;
mod diagnose;
mod draw;
mod help;
mod netlist;
mod probe;
mod schedule;
mod shared;
mod sim;
mod stats;
mod trace;
mod upset;
mod verify;
mod verilog;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use shared::work::ThreadsArg;
use shared::{Answer, address_space, failure, interrupt};

/// The FFT as a hardware circuit: simulate it, draw it, export it, break it and find the fault
#[derive(Parser)]
#[command(name = "fftc", version, max_term_width = 100, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
A circuit is a netlist's path, or a spec, FAMILY:SIZE[,OPTION...], such as fft:64,dif,sign=-.
docs/circuits.md has the families and their options.

Exit status: 0 answered; 1 answered, but not with one explanation; 2 bad arguments or input.

Example:
  fftc diagnose fft:8 --inject s2.add5 --draw fault.svg";

#[derive(Subcommand)]
enum Command {
    Sim(sim::Args),
    Draw(draw::Args),
    Netlist(netlist::Args),
    Trace(trace::Args),
    Stats(stats::Args),
    Schedule(schedule::Args),
    Probe(probe::Args),
    Diagnose(diagnose::Args),
    Campaign(campaign::Args),
    Upset(upset::Args),
    Verilog(verilog::Args),
    Compare(compare::Args),
    Verify(verify::Args),
    Convolve(convolve::Args),
    Completions(completions::Args),
}

/// Runs the command that the process's arguments name.
pub fn run() -> ExitCode {
    run_with(&Vec::from_iter(std::env::args_os()), &address_space::restart_with_arenas)
}

/// Runs the command that `words` name. The first is the program's own name.
///
/// Under a cap on the address space, `limit_arenas` is called before any thread starts. It should
/// set the maximum number of glibc's arenas.
pub fn run_with(words: &[std::ffi::OsString], limit_arenas: &dyn Fn(u64)) -> ExitCode {
    interrupt::catch_file_size_limit();
    let arguments = help::shorten_if_asked(Cli::command(), words).get_matches_from(words);
    let cli = Cli::from_arg_matches(&arguments).unwrap_or_else(|error| error.exit());
    let result = run_command(cli.command, limit_arenas);
    interrupt::give_way();
    match result {
        Ok(Answer::Clear) => ExitCode::SUCCESS,
        Ok(Answer::Unclear) => ExitCode::from(1),
        Err(error) => failure::report(&error),
    }
}

fn run_command(command: Command, limit_arenas: &dyn Fn(u64)) -> anyhow::Result<Answer> {
    let threads = match &command {
        Command::Sim(args) => args.threads,
        Command::Campaign(args) => args.threads,
        Command::Upset(args) => args.threads,
        _ => ThreadsArg::default(),
    };
    threads.apply(limit_arenas)?;
    match command {
        Command::Sim(args) => sim::run(&args),
        Command::Draw(args) => draw::run(&args),
        Command::Netlist(args) => netlist::run(&args),
        Command::Trace(args) => trace::run(&args),
        Command::Stats(args) => stats::run(&args),
        Command::Schedule(args) => schedule::run(&args),
        Command::Probe(args) => probe::run(&args),
        Command::Diagnose(args) => diagnose::run(&args),
        Command::Campaign(args) => campaign::run(&args),
        Command::Upset(args) => upset::run(&args),
        Command::Verilog(args) => verilog::run(&args),
        Command::Compare(args) => compare::run(&args),
        Command::Verify(args) => verify::run(&args),
        Command::Convolve(args) => convolve::run(&args),
        Command::Completions(args) => completions::run(&args, Cli::command()),
    }
}
