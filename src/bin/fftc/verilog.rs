//! `fftc verilog`: a core, and a testbench for it.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use fft_circuit::Simulator;
use fft_circuit::arith::{AnyArithmetic, Sample};
use fft_circuit::verilog::{Core, module_name};
use serde_json::json;

use crate::shared::Answer;
use crate::shared::circuit::CircuitArg;
use crate::shared::machine::{Machine, heading, with_simulator};
use crate::shared::output::{self, extension};

/// Write a circuit as a synthesisable Verilog core, with a self-checking testbench
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fftc verilog fft:8 --arith q1.15 -o rtl --name fft8")]
pub(crate) struct Args {
    #[command(flatten)]
    circuit: CircuitArg,
    /// Fixed point such as q1.15,scale=half, or mod:17, mod:17,root=2, mod:auto
    #[arg(long, value_name = "ARITHMETIC", default_value = "q1.15")]
    arith: AnyArithmetic,
    /// Write MODULE.v and MODULE_tb.v into this folder [default: print the core alone]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// The module's name [default: from the circuit's, such as fft8]
    #[arg(long, value_name = "MODULE")]
    name: Option<String>,
    /// The seed of the testbench's random vectors
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Print the latency and the formats as one JSON value, and nothing else
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: &Args) -> Result<Answer> {
    let machine = Machine::new(&args.circuit.load()?, args.arith)?;
    with_simulator!(machine, simulator => export(args, simulator))?;
    Ok(Answer::Clear)
}

fn export<V: Sample>(args: &Args, simulator: &Simulator<V>) -> Result<()> {
    let name = args.name.clone().unwrap_or_else(|| module_name(simulator.name()));
    // The folder is left out, so that the core is the same wherever it is written.
    let (circuit, arithmetic) = (&args.circuit.circuit, simulator.arithmetic());
    let command = ["fftc", "verilog", circuit, "--arith", &arithmetic, "--name", &name];
    let core = Core::new(simulator, &name, &shlex::try_join(command)?)?;

    let folder = args.output.as_deref().filter(|folder| *folder != Path::new("-"));
    let files = folder.map(|folder| save(&core, folder, args.seed)).transpose()?;
    let (input, out) = (core.input(), core.output());
    if args.json {
        let report = json!({
            "module": name,
            "latency": core.latency(),
            "in_width": input.width,
            "out_width": out.width,
            "in_fraction_bits": input.fraction_bits,
            "out_fraction_bits": out.fraction_bits,
            "inputs": simulator.inputs(),
            "outputs": simulator.outputs(),
            "scale": simulator.scale(),
            "circuit": simulator.name(),
            "arithmetic": arithmetic,
            "files": files.iter().flatten().collect::<Vec<&String>>(),
        });
        return output::write(None, format!("{report}\n"));
    }
    let Some([verilog, testbench]) = files else { return output::write(None, core.verilog()) };
    let summary = format!(
        "{verilog}: module {name}, latency {}, words of {} bits in and {} out\n\
         {testbench}: its testbench\n",
        core.latency(),
        input.width,
        out.width
    );
    output::write(None, heading(simulator) + &summary)
}

/// Writes the core and its testbench, and gives their paths.
fn save<V: Sample>(core: &Core<V>, folder: &Path, seed: u64) -> Result<[String; 2]> {
    if !folder.is_dir() && (folder.exists() || matches!(&*extension(folder), "v" | "sv")) {
        bail!(
            "-o takes a folder for the core and its testbench, not a file such as '{}'; \
             use -o DIR --name MODULE",
            folder.display()
        );
    }
    let testbench = core.testbench(seed)?;
    fs::create_dir_all(folder)
        .with_context(|| format!("cannot make the folder '{}'", folder.display()))?;
    let paths = [".v", "_tb.v"].map(|ending| folder.join(format!("{}{ending}", core.name())));
    output::write(Some(&paths[0]), core.verilog())?;
    output::write(Some(&paths[1]), testbench)?;
    Ok(paths.map(|path| path.display().to_string()))
}
