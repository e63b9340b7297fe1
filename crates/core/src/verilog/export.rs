//! A simulator's design, checked and ready to be written out.

use serde_json::{Value, json};

use super::alarm::Alarm;
use super::error::VerilogError;
use super::fixed::FixedLogic;
use super::header::{header, timing};
use super::in_place::{self, Design};
use super::interface::{Framing, Interface};
use super::logic::{COMPLEX, Logic, RESIDUE};
use super::modular::ModularLogic;
use super::pipeline::{self, Ports};
use super::text::fill;
use super::{folded, folded_testbench, name, testbench};
use crate::arith::{Kind, Sample};
use crate::circuit::Size;
use crate::limits::CORE_SIGNALS;
use crate::program::binding::Binding;
use crate::program::{Net, Program};
use crate::sim::{SimError, Simulator, WordFormat};

/// A circuit as one Verilog module that takes a vector on every clock; or if its simulator is
/// [folded](Simulator::fold), a sample on each lane, or one sample for a core that works in place.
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
    /// The circuit's, and in a bidirectional core that of its inverse.
    simulators: Vec<&'a Simulator<V>>,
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
        Self::with_threshold(simulator, name, command, None)
    }

    /// The same, with the magnitude above which a checksum raises `alarm`, in the units of the
    /// outputs. The default is [`Simulator::default_threshold`].
    pub fn with_threshold(
        simulator: &'a Simulator<V>,
        name: &str,
        command: &str,
        threshold: Option<f64>,
    ) -> Result<Self, VerilogError> {
        Self::of(vec![simulator], name, command, Interface::Plain, threshold)
    }

    fn of(
        simulators: Vec<&'a Simulator<V>>,
        name: &str,
        command: &str,
        interface: Interface,
        threshold: Option<f64>,
    ) -> Result<Self, VerilogError> {
        let (simulator, program) = (simulators[0], &simulators[0].program);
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
        if interface == Interface::Plain {
            name::check(name)?;
        }
        let input_parts = if program.has_real_inputs() { &parts[..1] } else { parts };
        let outputs = simulators.iter().filter_map(|own| Some(own.word_formats()?[1]));
        let output = outputs.max_by_key(|format| format.width).unwrap_or(output);
        if simulators.len() > 1 && simulators.iter().any(|own| own.checks() > 0) {
            return Err(VerilogError::BidirectionalCheck);
        }
        let alarm = Alarm::of(simulator, threshold, output)?;
        let ports = Ports { module: name.into(), parts, input_parts, input, output, alarm };
        let named = |text: String| {
            name::check_unused(name, &text).map(|()| fill(&text, &[("MODULE", &name)]))
        };
        let (rows, module) = match &program.binding {
            _ if simulators.len() > 1 || simulator.butterflies().is_some() => {
                let design = Design::of(&simulators)?;
                (
                    in_place::rows(&design, interface),
                    named(in_place::module(&design, &ports, interface)?)?,
                )
            }
            Some(Binding::Streaming(core)) => (
                folded::rows(&simulator.cost().unwrap_or_default(), simulator.kind(), interface),
                named(folded::module(
                    (&program.checkers, simulator.kind()),
                    core,
                    &ports,
                    interface,
                )?)?,
            ),
            _ if interface != Interface::Plain => return Err(VerilogError::NotFolded),
            _ if simulator.has_exponents() => return Err(VerilogError::BlockFloatingPoint),
            _ => {
                let banks = banks_within_limit(program).ok_or(VerilogError::TooLarge)?;
                let text = pipeline::module(program, &banks, &ports, &mut *logic);
                // Without checks, the names inside it are all known to `name::check`.
                let text = if program.has_checks() {
                    named(text)?
                } else {
                    fill(&text, &[("MODULE", &name)])
                };
                (timing(program.data_stages()).into(), text)
            }
        };
        let verilog = header(simulator, &ports, command, interface, &rows) + &module;
        Ok(Self { simulators, ports, interface, command: command.into(), verilog })
    }

    /// An in-place core that also computes `inverse`, for each vector that comes with its pin
    /// `inverse` high. [`Spec::inverse`](crate::build::Spec::inverse) gives that circuit, which must
    /// have the same arithmetic and butterflies.
    pub fn bidirectional(&self, inverse: &'a Simulator<V>) -> Result<Self, VerilogError> {
        let simulators = vec![self.simulators[0], inverse];
        Self::of(simulators, self.name(), &self.command, self.interface, None)
    }

    /// If its circuit has a check, the magnitude above which a checksum raises `alarm`.
    pub fn threshold(&self) -> Option<f64> {
        self.ports.alarm.map(|alarm| alarm.threshold)
    }

    /// If its circuit has a check, the cycles from a vector's last output to its result on `alarm`.
    pub fn alarm_latency(&self) -> Option<u32> {
        self.ports.alarm.map(|alarm| alarm.cycles)
    }

    /// The Verilog of this core with AXI4-Stream ports and no `s_axis_tlast`.
    /// [`with_axis`](Self::with_axis) also gives its testbench.
    pub fn axis(&self) -> Result<String, VerilogError> {
        Ok(self.with_axis(Framing::Counted)?.verilog)
    }

    /// A folded core with AXI4-Stream ports, and so with back-pressure, as a module `NAME_axis`.
    /// It needs no other file, and its testbench stalls both sides.
    pub fn with_axis(&self, framing: Framing) -> Result<Self, VerilogError> {
        let name = format!("{}_axis", self.name());
        Self::of(
            self.simulators.clone(),
            &name,
            &self.command,
            Interface::Axis(framing),
            self.threshold(),
        )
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
        let interface = (self.interface, self.added_latency());
        match self.simulators[0].program.binding {
            Some(_) => folded_testbench::testbench(&self.simulators, &self.ports, interface, seed),
            None => testbench::write(self.simulators[0], &self.ports, seed),
        }
    }

    /// Clock cycles from a vector starting to go in to its result starting to come out.
    pub fn latency(&self) -> u32 {
        match self.simulators[0].lanes() {
            Some(_) => self.simulators[0].latency() + self.added_latency(),
            None => self.simulators[0].program.data_stages(),
        }
    }

    /// An in-place core has handshakes of its own, so its AXI4-Stream form adds no register.
    fn added_latency(&self) -> u32 {
        let is_plain = self.interface == Interface::Plain;
        if is_plain || self.simulators[0].butterflies().is_some() {
            0
        } else {
            folded::AXIS_LATENCY
        }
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
        let (simulator, input, output) = (self.simulators[0], self.input(), self.output());
        let mut object = json!({
            "module": self.name(),
            "latency": self.latency(),
            "in_width": input.width,
            "out_width": output.width,
            "in_fraction_bits": input.fraction_bits,
            "out_fraction_bits": output.fraction_bits,
            "inputs": simulator.inputs(),
            "outputs": simulator.program.data_outputs().len(),
            "scale": simulator.scale(),
            "circuit": simulator.name(),
            "arithmetic": simulator.arithmetic(),
            // Scripts rely on the length of this list, so the fourth file has a key of its own.
            "files": files[..files.len().min(3)],
        });
        if let Some(alarm) = self.ports.alarm {
            object["checks"] = simulator.checks().into();
            (object["threshold"], object["alarm_latency"]) =
                (alarm.threshold.into(), alarm.cycles.into());
        }
        if has_axis {
            object["axis_testbench"] = json!(files.get(3));
        }
        if let Some(cost) = simulator.cost() {
            (object["lanes"], object["beats"]) = (cost.lanes.into(), cost.beats.into());
            if let Some(butterflies) = cost.butterflies {
                object["butterflies"] = butterflies.into();
                object["processing_cycles"] = cost.processing_cycles.into();
                object["cycles_per_vector"] = cost.cycles_per_vector.into();
                object["inverse"] = self.simulators.get(1).map(|inverse| inverse.name()).into();
            }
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
    let banks = program.core_registers().ok()?;
    (banks.iter().skip(1).map(Vec::len).sum::<usize>() <= room).then_some(banks)
}

impl<V> std::fmt::Debug for Core<'_, V> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Core({})", self.ports.module)
    }
}
