//! `--lanes` and `--butterflies`, and the simulator that the options of a command call for.

use anyhow::Result;
use fft_circuit::Circuit;
use fft_circuit::arith::AnyArithmetic;
use fft_circuit::draw::Drawing;
use fft_circuit::fold::Folding;
use fft_circuit::sim::AnySimulator;

use super::command_line::CommandLine;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("folding").args(["lanes", "butterflies"]))]
pub(crate) struct LanesArg {
    /// Fold the circuit onto hardware that takes P samples a clock; P is a power of two
    #[arg(long, value_name = "P")]
    lanes: Option<usize>,
    /// With several lanes, use feedback butterflies, not commutators: less memory, more units
    #[arg(long, requires = "lanes")]
    feedback: bool,
    /// Fold it in place: one memory, and B butterflies that serve every stage; B is a power of two
    #[arg(long, value_name = "B", conflicts_with = "feedback")]
    butterflies: Option<usize>,
}

impl LanesArg {
    pub(crate) fn is_given(&self) -> bool {
        self.folding().is_some()
    }

    pub(crate) fn folding(&self) -> Option<Folding> {
        let streaming = self.lanes.map(|lanes| Folding::new(lanes).feedback(self.feedback));
        streaming.or(self.butterflies.map(Folding::in_place))
    }

    pub(crate) fn simulator(
        &self,
        circuit: &Circuit,
        arithmetic: AnyArithmetic,
    ) -> Result<AnySimulator> {
        let simulator = AnySimulator::new(circuit, arithmetic)?;
        Ok(match self.folding() {
            Some(folding) => simulator.fold(folding)?,
            None => simulator,
        })
    }

    /// Makes a picture the block diagram of the folded core, if there is one.
    pub(crate) fn draw<'a>(&self, drawing: Drawing<'a>, arithmetic: AnyArithmetic) -> Drawing<'a> {
        self.folding().into_iter().fold(drawing.arithmetic(arithmetic), |drawing, folding| {
            drawing.folded(folding, arithmetic)
        })
    }

    /// Adds these options to a command that is printed to be run.
    pub(crate) fn add_to(&self, line: CommandLine) -> CommandLine {
        line.options("lanes", self.lanes)
            .flag("feedback", self.feedback)
            .options("butterflies", self.butterflies)
    }
}
