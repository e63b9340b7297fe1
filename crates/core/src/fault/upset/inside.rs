//! What a unit of a folded core puts out if a register inside it is upset.

use num_complex::{Complex, Complex64};

use super::{StorageBit, Strike};
use crate::arith::fixed::{Exact, FixedPath, MAX_SHIFT, Word};
use crate::arith::modular::ModularPath;
use crate::arith::{Datapath, Kind, Overflows, Sample};
use crate::fault::{Bit, BitWord};
use crate::fold::Montgomery;
use crate::fold::integers::{Integer, Integers, Multiplier};
use crate::fold::storage::{Content, Inner};
use crate::number::Number;
use crate::program::{Instruction, Net, Program};

/// `strikes` are all those on one net of one vector. `None` if none of them is inside its unit.
/// `shift` is that of an adder in block floating point.
pub(crate) fn fire_inside<V: Sample>(
    program: &Program,
    kind: Kind,
    strikes: &[Strike],
    (read, shift): (&dyn Fn(Net) -> V, u8),
    overflows: &mut Overflows,
) -> Option<V> {
    let first =
        strikes.iter().find(|own| matches!(own.content, Content::ExactSum | Content::Inner(..)))?;
    let unit = Unit { program, strikes, net: first.net, format: first.format };
    let operand = |net: Net| read(net).to_complex();
    let number = match (kind, first.content, program.instruction(unit.net)) {
        (Kind::Fixed(path), Content::Inner(multiplier, _), Instruction::Multiply(u, by)) => {
            let x = path.multiplicand(unit.net, (u, operand(u))).to_complex();
            Number::Complex(path.drive(unit.net, unit.product(path, multiplier, x, by), overflows))
        }
        (Kind::Fixed(path), ..) => {
            Number::Complex(path.drive(unit.net, unit.sum(path, &operand, shift)?, overflows))
        }
        (Kind::Modular(path), Content::Inner(multiplier, _), Instruction::Multiply(u, by)) => {
            let Number::Integer(x) = read(u).to_number() else { return None };
            Number::Integer(unit.residue(path, multiplier, x as u64, by).into())
        }
        _ => return None,
    };
    Some(V::from_number(number))
}

struct Unit<'a> {
    program: &'a Program,
    strikes: &'a [Strike],
    net: Net,
    format: Word,
}

impl StorageBit {
    /// Changes this bit of an integer. A bit past the 128th has no effect on any result.
    fn edit(self, word: &mut i128) {
        let mask = 1i128.checked_shl(self.index).unwrap_or(0);
        *word = match self.change {
            Bit::Low => *word & !mask,
            Bit::High => *word | mask,
            Bit::Flip => *word ^ mask,
        };
    }

    /// The same for the part that it is in, of two signed words.
    fn edit_complex(self, z: &mut Complex<i128>, width: u32) {
        let part = if self.part == BitWord::Imaginary { &mut z.im } else { &mut z.re };
        self.edit(part);
        *part = Integer::operand(*part, width).signed();
    }
}

impl Unit<'_> {
    /// The bits that the upsets change in this register of the multiplier.
    fn bits_in(&self, register: Inner) -> impl Iterator<Item = StorageBit> {
        let is_there = move |own: &&Strike| matches!(own.content, Content::Inner(_, inner) if inner == register);
        self.strikes.iter().filter(is_there).map(|own| own.bit)
    }

    /// Runs the multiplier's partial products and sums, with their bits changed.
    fn with_partials<T>(&self, multiply: impl FnOnce(&mut Integers) -> T) -> T {
        let mut index = 0;
        multiply(&mut Integers(&mut |_, word| {
            self.bits_in(Inner::Partial(index)).for_each(|bit| bit.edit(&mut word.value));
            index += 1;
        }))
    }

    fn sum(
        &self,
        path: &FixedPath,
        operand: &dyn Fn(Net) -> Complex64,
        shift: u8,
    ) -> Option<Exact> {
        let instruction = self.program.instruction(self.net);
        let (Instruction::Add(u, v) | Instruction::Subtract(u, v)) = instruction else {
            return None;
        };
        let [a, b] = [u, v].map(|net| path.words[net as usize].split(operand(net)));
        let mut sum = if instruction == Instruction::Add(u, v) {
            a.integer + b.integer
        } else {
            a.integer - b.integer
        };
        // In block floating point the register has the shifted sum, with room for the largest shift.
        let room = if path.levels.is_some() { MAX_SHIFT } else { 0 };
        sum *= 1 << (room - u32::from(shift));
        for own in self.strikes.iter().filter(|own| matches!(own.content, Content::ExactSum)) {
            own.bit.edit_complex(&mut sum, self.format.width.into());
        }
        Some(Exact { integer: sum, lsb: a.lsb - room as i32 })
    }

    fn product(&self, path: &FixedPath, multiplier: Multiplier, x: Complex64, by: u32) -> Exact {
        let (mut x, mut factor) =
            (self.format.split(x), multiplier.factor(path.coefficients[by as usize]));
        let width = multiplier.rom.map_or(0, |rom| rom.width);
        let in_place = self.program.in_place().filter(|_| !self.program.is_check(self.net));
        if let Some(core) = in_place {
            let twiddle = core.origins[self.net as usize].twiddle;
            factor =
                multiplier.factor(path.format.hold(core.rom.words[twiddle.address() as usize]));
            self.bits_in(Inner::RomWord)
                .for_each(|bit| bit.edit_complex(&mut factor.integer, width));
            let negate = |part: i128| Integer::operand(-part, width).signed();
            let [re, im] = twiddle.apply([factor.integer.re, factor.integer.im], negate);
            factor.integer = Complex::new(re, im);
            // The twiddle includes the quarter turns that the graph makes before the product.
            x.integer *= Complex::new(0, 1).powu(4 - core.pass_of(self.net).quarter_turns);
        }
        self.bits_in(Inner::Twiddle).for_each(|bit| bit.edit_complex(&mut factor.integer, width));
        let exact = self.with_partials(|logic| multiplier.complex(logic, "", x, factor));
        let Some(rom) = multiplier.rom.filter(|_| in_place.is_some()) else { return exact };

        let wide = rom.product_bits(multiplier.operand_bits);
        let mut rounded = exact.rounded(self.format.lsb.into(), path.format.rounding);
        for part in [&mut rounded.integer.re, &mut rounded.integer.im] {
            *part = Integer::operand(*part, wide).signed();
        }
        self.bits_in(Inner::Rounded).for_each(|bit| bit.edit_complex(&mut rounded.integer, wide));
        rounded
    }

    fn residue(&self, path: &ModularPath, multiplier: Multiplier, x: u64, by: u32) -> u64 {
        let form = Montgomery(path.modulus);
        let mut word = form.word_of(path.constants()[by as usize]).into();
        self.bits_in(Inner::RomWord)
            .chain(self.bits_in(Inner::Twiddle))
            .for_each(|bit| bit.edit(&mut word));
        self.with_partials(|logic| multiplier.residue(logic, "", form, [x, word as u64]))
    }
}
