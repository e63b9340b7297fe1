//! The FPGA resources that a core of any kind uses, counted from the graph and the widths of its words.

use serde::Serialize;

use super::residues::Montgomery;
use super::words::{RomFormat, lane_word, width_of};
use crate::arith::fixed::{Exact, FixedPath};
use crate::arith::{Datapath, Kind};
use crate::program::binding::{Binding, Part, PartKind, Rotator};
use crate::program::{Form, Instruction, Net, Program};

/// Modulo M, the parallel core's methods of Shoup and Barrett each use three multipliers.
const MULTIPLIERS_PER_MODULAR_PRODUCT: usize = 3;

/// The multipliers and the memory of a parallel, streaming or in-place core.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize)]
#[non_exhaustive]
pub struct Resources {
    /// Multipliers of two real words. A complex product needs up to four.
    pub real_multipliers: usize,
    /// The bits of the two operands of the largest one.
    pub multiplier_bits: [u32; 2],
    /// In a folded core, the bits of its RAMs, delay lines and ROMs. In a parallel core, those of
    /// the registers between its stages.
    pub memory_bits: u64,
}

impl Resources {
    /// `None` in floating point, and for a parallel core that is past the limit of registers.
    pub(crate) fn of(program: &Program, kind: Kind) -> Option<Self> {
        let parts = match kind {
            Kind::Fixed(_) => 2,
            Kind::Modular(_) => 1,
            Kind::Double | Kind::Single => return None,
        };
        let mut resources = Self::default();
        let bits = match &program.binding {
            Some(binding) => resources.folded(binding, kind)? + resources.checks(program, kind),
            None => resources.parallel(program, kind)?,
        };
        Some(Self { memory_bits: parts * bits, ..resources })
    }

    fn add_multipliers(&mut self, count: usize, bits: [u32; 2]) {
        self.real_multipliers += count;
        if count > 0 && bits[0] * bits[1] > self.multiplier_bits[0] * self.multiplier_bits[1] {
            self.multiplier_bits = bits;
        }
    }

    /// Counts the multipliers, and returns the bits of memory for one part of a sample.
    fn parallel(&mut self, program: &Program, kind: Kind) -> Option<u64> {
        let width = |net: Net| match kind {
            Kind::Fixed(path) => path.words[net as usize].width.into(),
            Kind::Modular(path) => path.modulus.width(),
            Kind::Double | Kind::Single => 0,
        };
        for net in program.nets() {
            match (program.instruction(net), kind) {
                (Instruction::Product(u, v), Kind::Fixed(_)) => {
                    self.add_multipliers(4, [u, v].map(width))
                }
                (Instruction::Multiply(u, by), Kind::Fixed(path)) => {
                    let operand = path.operand_word(net, u).width.into();
                    self.add_constant(operand, path.coefficients[by as usize]);
                }
                (Instruction::Multiply(_, by), Kind::Modular(path))
                    if [0, 1, path.modulus.0 - 1].contains(&path.constants()[by as usize]) => {}
                (Instruction::Multiply(u, _) | Instruction::Product(u, _), _) => {
                    self.add_multipliers(MULTIPLIERS_PER_MODULAR_PRODUCT, [width(u); 2]);
                }
                _ => {}
            }
        }
        let banks = program.core_registers().ok()?;
        Some(banks.iter().skip(1).flatten().map(|&net| u64::from(width(net))).sum())
    }

    /// Each part of a constant needs two multipliers, unless it is 0, a power of two, or as large as
    /// the other part.
    fn add_constant(&mut self, operand_bits: u32, by: Exact) {
        let [c, d] = [by.integer.re, by.integer.im].map(i128::unsigned_abs);
        for size in [c, if d == c { 0 } else { d }].into_iter().filter(|size| size.count_ones() > 1)
        {
            self.add_multipliers(2, [operand_bits, size.ilog2() + 2]);
        }
    }

    /// The same for a folded core.
    fn folded(&mut self, binding: &Binding, kind: Kind) -> Option<u64> {
        let mut bits = 0;
        for part in binding.parts() {
            let width = width_of(Part { word: Some(0), ..part }, binding, kind)?;
            bits += binding.words(part)? as u64 * u64::from(width);
            let multiplies = match binding {
                Binding::Streaming(core) => core.rotator(part).is_some_and(|own| own.multiplies),
                Binding::InPlace(_) => true,
            };
            match kind {
                _ if part.kind != PartKind::Rotator || !multiplies => {}
                Kind::Fixed(path) => self.add_rotator(part, binding, path)?,
                Kind::Modular(path) => {
                    self.add_multipliers(Montgomery(path.modulus).multipliers(), [width; 2]);
                }
                Kind::Double | Kind::Single => {}
            }
        }
        if let Binding::Streaming(core) = binding {
            let width = match kind {
                Kind::Fixed(path) => path.output.width.into(),
                Kind::Modular(path) => path.modulus.width(),
                Kind::Double | Kind::Single => return None,
            };
            bits += core.reorder_words() as u64 * u64::from(width);
        }
        Some(bits)
    }

    fn add_rotator(&mut self, part: Part, binding: &Binding, path: &FixedPath) -> Option<()> {
        match binding {
            Binding::InPlace(core) => {
                let only_after = !core.has_form(Form::Before) && !core.has_form(Form::Scale);
                let operand = if only_after { core.widths.adder } else { core.widths.memory };
                self.add_multipliers(4, [operand.into(), core.widths.rom.into()]);
            }
            Binding::Streaming(core) => {
                let (rotator, before) =
                    (core.rotator(part)?, &core.steps[core.site(part)?.step - 1]);
                self.add_lane_rotator(rotator, lane_word(path, before).width.into(), path);
            }
        }
        Some(())
    }

    fn add_lane_rotator(&mut self, rotator: &Rotator, operand_bits: u32, path: &FixedPath) {
        match rotator.constants.constant() {
            Some(number) => self.add_constant(operand_bits, path.coefficients[number as usize]),
            None => self.add_multipliers(4, [operand_bits, RomFormat::of(path, rotator).width]),
        }
    }

    /// The same for the checks of a folded core, whose memories are their ROMs and their queues.
    fn checks(&mut self, program: &Program, kind: Kind) -> u64 {
        let (Kind::Fixed(path), mut bits) = (kind, 0) else { return 0 };
        for checker in &program.checkers {
            bits += checker.queue_words * usize::from(path.words[checker.checksum as usize].width);
            for (sum, port) in checker.sums.iter().zip([path.format.input(), path.output]) {
                for rotator in &sum.rotators {
                    self.add_lane_rotator(rotator, port.width.into(), path);
                    bits += rotator.rom_words() * RomFormat::of(path, rotator).width as usize;
                }
            }
        }
        bits as u64
    }
}
