//! The CIRCUIT argument: a spec, or the path of a netlist.

use std::path::Path;
use std::sync::OnceLock;

use anyhow::{Context, Result};
use fft_circuit::arith::Sample;
use fft_circuit::build::Spec;
use fft_circuit::circuit::Size;
use fft_circuit::fault::{Cause, Group};
use fft_circuit::load::{LostDigits, MemoryEstimate, Source};
use fft_circuit::sim::AnySimulator;
use fft_circuit::{Circuit, Fault, Simulator};

use super::report::note;

#[derive(clap::Args)]
pub(crate) struct CircuitArg {
    /// A spec such as fft:8, ifft:12,dif or conv:4x4, or a netlist's path
    #[arg(value_name = "CIRCUIT")]
    pub(crate) circuit: String,
    /// Parsed only once, since a spec may name a pipe that cannot be read again.
    #[arg(skip)]
    source: OnceLock<Source>,
}

impl CircuitArg {
    pub(crate) fn named(text: &str) -> Self {
        Self { circuit: text.into(), source: OnceLock::new() }
    }

    pub(crate) fn source(&self) -> Result<&Source> {
        if let Some(source) = self.source.get() {
            return Ok(source);
        }
        let source: Source = self.circuit.parse()?;
        source.spec().into_iter().flat_map(Spec::notes).for_each(note);
        self.hidden_file().into_iter().for_each(note);
        Ok(self.source.get_or_init(|| source))
    }

    /// What to tell the user if the argument is a spec, and also the name of a file.
    pub(crate) fn hidden_file(&self) -> Option<String> {
        let name = &self.circuit;
        let is_both = Path::new(name).is_file() && name.parse::<Spec>().is_ok();
        is_both
            .then(|| format!("{name} is read as a spec; for the file of that name, write ./{name}"))
    }

    /// The spec that was loaded; `None` for a netlist.
    pub(crate) fn spec(&self) -> Option<&Spec> {
        self.source.get()?.spec()
    }

    pub(crate) fn load(&self, estimate: MemoryEstimate) -> Result<Circuit> {
        self.load_if(estimate, &|_| Ok(()))
    }

    pub(crate) fn load_if(
        &self,
        estimate: MemoryEstimate,
        admit: &dyn Fn(&Size) -> Result<()>,
    ) -> Result<Circuit> {
        let (source, circuit) = (self.source()?, self.source()?.load_if(estimate, admit)?);
        source.check_warnings(&circuit).into_iter().for_each(note);
        Ok(circuit)
    }

    pub(crate) fn check_digits(&self, machine: &AnySimulator) -> Result<()> {
        report_lost_digits(self.source()?.lost_digits(machine)?)
    }
}

/// The values of `--fault`, which may use the free names of a netlist.
pub(crate) fn causes(texts: &[String], circuit: &Circuit) -> Result<Vec<Cause>> {
    let parse = |text: &String| {
        Cause::parse_in(text, circuit)
            .with_context(|| format!("invalid value '{text}' for '--fault <FAULT>'"))
    };
    texts.iter().map(parse).collect()
}

/// The faults that these causes stand for. An upset that stands for none gets a note.
pub(crate) fn faults_of<V: Sample>(
    simulator: &Simulator<V>,
    causes: &[Cause],
) -> Result<Vec<Fault>> {
    let faults = simulator.faults_of(causes)?;
    for cause in causes.iter().filter(|cause| cause.group() == Group::Storage) {
        if !faults.iter().any(|fault| Cause::from(fault.clone()) == *cause) {
            note(format!("{cause} has no effect: that bit is not read before it is written again"));
        }
    }
    Ok(faults)
}

/// Prints a warning as a note, and returns anything else as an error.
pub(crate) fn report_lost_digits(lost: Option<LostDigits>) -> Result<()> {
    match lost {
        Some(lost) if lost.is_warning() => note(lost),
        Some(lost) => return Err(lost.into()),
        None => {}
    }
    Ok(())
}
