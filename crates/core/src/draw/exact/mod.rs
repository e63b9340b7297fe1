//! The exact value of every net, as a textbook prints it: `-4 - (4 + 4√2)i` or `a0 + ia2 - a4 - ia6`.
//!
//! The program's instructions run one by one on polynomials in the inputs. The coefficients lie in the
//! cyclotomic field of the program's roots of unity, so cancellation is exact. A number is a constant
//! polynomial.

mod evaluate;
mod expression;
mod field;
mod polynomial;
mod print;
mod recognise;

#[cfg(test)]
mod tests;

use super::error::DrawError;
use super::scene::Text;
use crate::circuit::Constant;
use crate::fault::Fault;
use crate::program::{Net, Program};
pub use evaluate::Inputs;
use evaluate::refusal;
use expression::Piece;
use field::Field;
use print::Printer;

/// How a figure writes symbols.
pub trait Symbols {
    /// Input `k`, such as a₃ or x\[3\].
    fn input(&self, k: u32) -> Text;
    /// e^(+2πi·power/order), such as ω₈³ or W₈⁻³.
    fn root(&self, order: u32, power: i64) -> Text;
}

/// The exact values of all the nets, for the first vector of a stream.
#[derive(Debug, Clone)]
pub struct Exact {
    nets: Vec<Vec<Piece>>,
}

impl Exact {
    /// `faults` are (net, fault) pairs as `Cause::expand` gives them.
    pub fn new(
        program: &Program,
        inputs: Inputs,
        faults: &[(Net, Fault)],
    ) -> Result<Self, DrawError> {
        evaluate::check(program, inputs, faults)?;
        let field = evaluate::field_of(program, faults)?;
        let values = evaluate::run(program, &field, inputs, faults)?;
        let printer = Printer::new(&field).map_err(DrawError::Unfit)?;
        let print = |(net, value)| printer.value(value).map_err(|why| refusal(program, net, &why));
        Ok(Self { nets: (0..).zip(&values).map(print).collect::<Result<_, _>>()? })
    }

    pub fn net(&self, net: Net, symbols: &dyn Symbols) -> Text {
        let texts = self.nets[net as usize].iter().map(|piece| match *piece {
            Piece::Number(ref number) => Text::number(number),
            Piece::RealPart => Text::words("Re "),
            Piece::Input(k) => symbols.input(k),
            Piece::Root { order, power } => symbols.root(order, power),
        });
        texts.fold(Text::default(), Text::then)
    }
}

/// A constant as an exact number, such as `√2/2 + (√2/2)i`. `None` if it needs nested radicals, or is a
/// rounded number that is not recognised.
pub fn constant(constant: Constant) -> Option<Text> {
    // A root of unity can be written with unnested square roots only if its order divides 24.
    let field = Field::new(24, 1);
    let value = polynomial::Polynomial::constant(recognise::constant(&field, constant).ok()?);
    match Printer::new(&field).ok()?.value(&value).ok()?.as_slice() {
        [Piece::Number(number)] => Some(Text::number(number)),
        _ => None,
    }
}
