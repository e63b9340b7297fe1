//! A simulator's design, checked and ready to be written out.

use serde_json::{Value, json};

use super::error::VerilogError;
use super::fixed::FixedLogic;
use super::folded::{self, Framing, Interface};
use super::header::header;
use super::logic::{COMPLEX, Logic, RESIDUE};
use super::modular::ModularLogic;
use super::pipeline::{self, Ports};
use super::{name, testbench};
use crate::arith::{Kind, Sample};
use crate::circuit::Size;
use crate::limits::CORE_SIGNALS;
use crate::program::{Net, Program};
use crate::sim::{SimError, Simulator, WordFormat};

/// A circuit as one Verilog module that takes a vector on every clock; or if its simulator is
/// [folded](Simulator::fold), a sample on each lane.
///
/// ```
/// # use fft_circuit_core as fft_circuit;
/// use fft_circuit::{Simulator, arith::Fixed, verilog::Core};
///
/// let simulator = Simulator::new(&fft_circuit::build("fft:8")?, &"q1.15".parse::<Fixed>()?)?;
/// let core = Core::new(&simulator, "fft8", "make cores")?;
/// assert_eq!((core.latency(), core.input().width, core.output().width), (3, 16, 20));
/// assert!(core.verilog().contains("wire signed [17:0] s2_add5_re"));
/// assert!(core.testbench(1)?.contains("module fft8_tb;"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Core<'a, V> {
    simulator: &'a Simulator<V>,
    ports: Ports,
    interface: Interface,
    command: String,
    verilog: String,
}

impl<'a, V: Sample> Core<'a, V> {
    /// The simulator's circuit as a module called `name`. Its header quotes `command` as the way
    /// to make it again, unless that is empty.
    pub fn new(
        simulator: &'a Simulator<V>,
        name: &str,
        command: &str,
    ) -> Result<Self, VerilogError> {
        let (parts, mut logic, [input, output]): (_, Box<dyn Logic>, _) =
            match (simulator.kind(), simulator.word_formats()) {
                (Kind::Fixed(path), Some(words)) => {
                    (COMPLEX, Box::new(FixedLogic::new(path)), words)
                }
                (Kind::Modular(path), Some(words)) => {
                    (RESIDUE, Box::new(ModularLogic::new(path)), words)
                }
                _ => return Err(VerilogError::FloatingPoint(simulator.arithmetic())),
            };
        name::check(name)?;
        let program = &simulator.program;
        let input_parts = if program.has_real_inputs() { &parts[..1] } else { parts };
        let ports = Ports { module: name.into(), parts, input_parts, input, output };
        let module = match &program.binding {
            Some(binding) => folded::module(simulator.kind(), binding, &ports, Interface::Plain)?,
            None => {
                let banks = banks_within_limit(program).ok_or(VerilogError::TooLarge)?;
                pipeline::module(program, &banks, &ports, &mut *logic)
            }
        };
        let verilog = header(simulator, name, command, Interface::Plain) + &module;
        Ok(Self { simulator, ports, interface: Interface::Plain, command: command.into(), verilog })
    }

    /// The Verilog of this core with AXI4-Stream ports and no `s_axis_tlast`.
    /// [`with_axis`](Self::with_axis) also gives its testbench.
    pub fn axis(&self) -> Result<String, VerilogError> {
        Ok(self.with_axis(Framing::Counted)?.verilog)
    }

    /// A folded core with AXI4-Stream ports, and so with back-pressure, as a module `NAME_axis`.
    /// It needs no other file, and its testbench stalls both sides.
    pub fn with_axis(&self, framing: Framing) -> Result<Self, VerilogError> {
        let (simulator, interface) = (self.simulator, Interface::Axis(framing));
        let binding = simulator.program.binding.as_ref().ok_or(VerilogError::NotFolded)?;
        let ports = Ports { module: format!("{}_axis", self.name()), ..self.ports };
        let module = folded::module(simulator.kind(), binding, &ports, interface)?;
        let verilog = header(simulator, &ports.module, &self.command, interface) + &module;
        Ok(Self { simulator, ports, interface, command: self.command.clone(), verilog })
    }

    /// The module's name. Linters expect it in a file of that name, with `.v`.
    pub fn name(&self) -> &str {
        &self.ports.module
    }

    /// The whole file: a header and one module, which needs no other.
    pub fn verilog(&self) -> &str {
        &self.verilog
    }

    /// A module `NAME_tb` that holds the core to the simulator's outputs on every tick, and ends
    /// with `$fatal` if any differ. `seed` picks its random vectors.
    pub fn testbench(&self, seed: u64) -> Result<String, SimError> {
        match &self.simulator.program.binding {
            Some(binding) => {
                folded::testbench(self.simulator, binding, &self.ports, self.interface, seed)
            }
            None => testbench::write(self.simulator, &self.ports, seed),
        }
    }

    /// Clock cycles from a vector starting to go in to its result starting to come out.
    pub fn latency(&self) -> u32 {
        self.simulator.latency() + self.interface.added_latency()
    }

    /// The format of each word of the input ports.
    pub fn input(&self) -> WordFormat {
        self.ports.input
    }

    /// The format of each word of the output ports.
    pub fn output(&self) -> WordFormat {
        self.ports.output
    }

    /// The JSON of `fftc verilog`. `files` are the paths written, if any: this core, its testbench,
    /// and then, if `has_axis`, the same two [with AXI4-Stream ports](Self::with_axis).
    pub fn to_json(&self, files: &[String], has_axis: bool) -> Value {
        let (simulator, input, output) = (self.simulator, self.input(), self.output());
        let mut object = json!({
            "module": self.name(),
            "latency": self.latency(),
            "in_width": input.width,
            "out_width": output.width,
            "in_fraction_bits": input.fraction_bits,
            "out_fraction_bits": output.fraction_bits,
            "inputs": simulator.inputs(),
            "outputs": simulator.outputs(),
            "scale": simulator.scale(),
            "circuit": simulator.name(),
            "arithmetic": simulator.arithmetic(),
            // Scripts rely on the length of this list, so the fourth file has a key of its own.
            "files": files[..files.len().min(3)],
        });
        if has_axis {
            object["axis_testbench"] = json!(files.get(3));
        }
        if let Some(cost) = simulator.cost() {
            (object["lanes"], object["beats"]) = (cost.lanes.into(), cost.beats.into());
        }
        object
    }
}

/// Refuses a parallel core that is plainly too large, from the size of its circuit alone.
pub fn check_outline(size: &Size) -> Result<(), VerilogError> {
    // The count of nets is an upper bound, but never twice the truth.
    if size.nodes().max(size.nets() / 2) > CORE_SIGNALS {
        return Err(VerilogError::TooLarge);
    }
    Ok(())
}

/// The banks of registers. The wires are counted first, since that costs nothing.
fn banks_within_limit(program: &Program) -> Option<Vec<Vec<Net>>> {
    let room = CORE_SIGNALS.checked_sub(program.len() + program.outputs().len())?;
    let banks = program.registers().ok()?;
    (banks.iter().skip(1).map(Vec::len).sum::<usize>() <= room).then_some(banks)
}

impl<V> std::fmt::Debug for Core<'_, V> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Core({})", self.ports.module)
    }
}
