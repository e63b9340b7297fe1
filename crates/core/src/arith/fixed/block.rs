//! Block floating point: the words of one vector share an exponent.
//!
//! A net's *level* is the number of adders on each path to it. All the adders of one level shift
//! their sums right by 0, 1 or 2 bits, as the largest result of the level before requires. A
//! butterfly cannot triple the largest part, so after that shift nothing overflows.
//! The exponent is the sum of the shifts. A product by a power of two changes only the exponent.

use num_complex::Complex64;

use crate::circuit::InputKind;
use crate::program::{Instruction, Net, Program};

/// The bits of a core's exponent, in two's complement.
pub(crate) const EXPONENT_BITS: u32 = 8;

/// The most bits by which the adders of a level shift their sums.
pub(crate) const MAX_SHIFT: u32 = 2;

/// The levels of a program's nets.
pub struct Levels {
    /// All nets, sorted by level.
    pub(crate) order: Vec<Net>,
    levels: Vec<u32>,
    roles: Vec<Role>,
    /// The exponent that the outputs get from products by powers of two.
    pub(crate) constant_exponent: i32,
    /// The parts of a word lie in the range from −`limit` up to, but not including, `limit`.
    limit: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// Its size decides the shift of the first level.
    Input,
    /// It shifts, and its size decides the shift of the next level.
    Adder,
    Other,
}

impl Levels {
    pub(super) fn of(program: &Program, limit: f64) -> Result<Self, String> {
        if program.has_checks() {
            return Err("a check needs one scale for all vectors".into());
        }
        // Each net's level, and the exponent from the powers of two before it.
        let (mut scales, mut roles) = (Vec::<(u32, i32)>::new(), Vec::new());
        for net in program.nets() {
            let refuse = |why: &str| Err(format!("{} {why}", program.net_name(net)));
            let of = |net: Net| scales[net as usize];
            let (scale, role) = match program.instruction(net) {
                Instruction::Input => ((0, 0), Role::Input),
                Instruction::Constant(_) => return refuse("is a constant, which has no exponent"),
                Instruction::Product(..) => return refuse("multiplies two signals"),
                Instruction::Conjugate(u) => (of(u), Role::Other),
                Instruction::Multiply(u, by) => {
                    let exponent = program.constants()[by as usize].binary_exponent();
                    ((of(u).0, of(u).1 + exponent.unwrap_or(0)), Role::Other)
                }
                Instruction::Add(u, v) if is_packing(program, u, v) => (of(u), Role::Other),
                Instruction::Add(u, v) | Instruction::Subtract(u, v) if of(u) == of(v) => {
                    ((of(u).0 + 1, of(u).1), Role::Adder)
                }
                _ => return refuse("adds two wires that have different exponents"),
            };
            scales.push(scale);
            roles.push(role);
        }
        let of_output = |k: usize| scales[program.outputs()[k] as usize];
        let deepest = scales.iter().map(|scale| scale.0).max().unwrap_or(0);
        let wanted = (deepest, of_output(0).1);
        if let Some(k) = (0..program.outputs().len()).find(|&k| of_output(k) != wanted) {
            return Err(format!("y{k} would not have the exponent of the other wires"));
        }
        let levels: Vec<u32> = scales.iter().map(|scale| scale.0).collect();
        let mut order: Vec<Net> = program.nets().collect();
        crate::sorting::sort_by_key(&mut order, |&net| levels[net as usize]);
        Ok(Self { order, levels, roles, constant_exponent: wanted.1, limit })
    }

    /// The least and the greatest exponent that a vector can have.
    pub(crate) fn extreme_exponents(&self) -> [i32; 2] {
        [0, 2 * self.deepest() as i32].map(|shifts| shifts + self.constant_exponent)
    }

    /// The shifts for a new vector, all zero until its nets are measured.
    pub(crate) fn start(&self) -> Shifts<'_> {
        Shifts { levels: self, shifts: vec![0; self.deepest() as usize] }
    }

    fn deepest(&self) -> u32 {
        self.order.last().map_or(0, |&net| self.levels[net as usize])
    }
}

/// Whether u + v joins two real inputs into one complex word, which makes no part larger.
fn is_packing(program: &Program, u: Net, v: Net) -> bool {
    let is_real = |net: Net| {
        (net as usize) < program.inputs() && program.input_kind(net as usize) == InputKind::Real
    };
    let Instruction::Multiply(odd, by) = program.instruction(v) else { return false };
    is_real(u) && is_real(odd) && program.constants()[by as usize].to_complex() == Complex64::I
}

/// The shift of each level, for one vector.
pub(crate) struct Shifts<'a> {
    levels: &'a Levels,
    /// The shift of each level, starting with level 1.
    shifts: Vec<u8>,
}

impl Shifts<'_> {
    /// The shift of a net's unit. It is final once all nets of the level before have been measured.
    pub(crate) fn of(&self, net: Net) -> u8 {
        match self.levels.roles[net as usize] {
            Role::Adder => self.shifts[self.levels.levels[net as usize] as usize - 1],
            Role::Input | Role::Other => 0,
        }
    }

    /// A part outside a quarter of the range needs one bit of shift, and one outside half needs two.
    pub(crate) fn measure(&mut self, net: Net, value: Complex64) {
        let Levels { levels, roles, limit, .. } = self.levels;
        let exceeds =
            |bound: &f64| [value.re, value.im].iter().any(|part| !(-bound..*bound).contains(part));
        if let Some(next) = self.shifts.get_mut(levels[net as usize] as usize)
            && roles[net as usize] != Role::Other
        {
            *next =
                (*next).max([limit / 4.0, limit / 2.0].into_iter().filter(exceeds).count() as u8);
        }
    }

    /// The outputs times 2 to this power are the circuit's results.
    pub(crate) fn exponent(&self) -> i32 {
        self.shifts.iter().map(|&shift| i32::from(shift)).sum::<i32>()
            + self.levels.constant_exponent
    }
}
