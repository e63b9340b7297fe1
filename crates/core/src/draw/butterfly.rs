//! One butterfly of a circuit on its own, with symbols on its wires.

use super::error::DrawError;
use super::gates::net_of;
use super::notation::{Symbols, multiple};
use super::scene::Text;
use crate::circuit::{Builder, Butterfly, Circuit, Constant, Node, Op, Row, Sign, Twiddle, Unit};
use crate::program::Program;
use crate::sorting;

pub struct LoneButterfly {
    /// A circuit of that butterfly alone, under the name of the whole one.
    pub circuit: Circuit,
    butterfly: Butterfly,
    /// Whether it stands for all those of its stage, whose twiddles are powers of its own.
    pub is_general: bool,
    /// Says which butterflies of the whole circuit it stands for.
    pub caption: String,
}

impl LoneButterfly {
    /// The butterfly that contains `unit`. With no unit, one that stands for all the butterflies of
    /// the stage whose twiddles have the highest order.
    pub fn of(circuit: &Circuit, program: &Program, unit: Option<Unit>) -> Result<Self, DrawError> {
        let all =
            circuit.nodes().zip(program.cells()).filter_map(|((_, node), cell)| match node.op() {
                Op::Butterfly(butterfly) => Some((node, butterfly, cell.nets)),
                _ => None,
            });
        let mut all: Vec<(&Node, Butterfly, _)> = all.collect();
        if let Some(net) = unit.map(|unit| net_of(program, unit)).transpose()? {
            all.retain(|(.., nets)| nets.contains(&net));
        }
        let highest = all.iter().rev().max_by_key(|(_, butterfly, _)| root(*butterfly).0);
        let Some(&(node, mut butterfly, _)) = highest else {
            return Err(DrawError::Unfit(match unit {
                Some(unit) => format!("{unit} is not in a butterfly"),
                None => format!("{} has no butterflies", circuit.name()),
            }));
        };

        all.retain(|(other, its, _)| {
            other.stage() == node.stage()
                && its.has_form_of(butterfly)
                && root(*its).0 == root(butterfly).0
        });
        let mut powers = sorting::distinct(all.iter().map(|(_, butterfly, _)| root(*butterfly).1));

        let (is_general, mut caption) =
            (powers.len() > 1, format!("the butterfly {}", node.name()));
        if is_general {
            let sign = if powers.iter().all(|&power| power <= 0) { -1 } else { 1 };
            powers = sorting::distinct(powers.iter().map(|power| sign * power));
            let base = Constant::root(root(butterfly).0, sign);
            butterfly.twiddle = match butterfly.twiddle {
                Twiddle::After(_) => Twiddle::After(base),
                _ => Twiddle::Before(base),
            };
            caption =
                format!("the butterflies of stage {}, with k = {}", node.stage(), listed(&powers));
        }
        Ok(Self { circuit: circuit_of(circuit.name(), butterfly)?, butterfly, is_general, caption })
    }

    /// The labels of its inputs and of its outputs. `twiddle` is the label of its first twiddle.
    pub fn ports(&self, symbols: &Symbols, twiddle: Text) -> [Vec<Text>; 2] {
        let Butterfly { radix, sign, .. } = self.butterfly;
        let formula = |text: &str| symbols.formula(text);
        if radix == 2 {
            let product = |before: &str, after: &str| {
                formula(before).then(twiddle.clone()).then(formula(after))
            };
            let outputs = match self.butterfly.twiddle {
                Twiddle::None => [formula("u + v"), formula("u - v")],
                Twiddle::Before(_) => [product("u + ", " v"), product("u - ", " v")],
                Twiddle::After(_) => [formula("u + v"), product("(u - v) ", "")],
            };
            return [vec![formula("u"), formula("v")], outputs.into()];
        }
        let (order, power) = root(self.butterfly);
        let k = if self.is_general { "k" } else { "" };
        let factor = |order: u32, n: i32, letters: &str| match n {
            0 => String::new(),
            _ => format!(" w[{order}]^({})", multiple(n, letters)),
        };
        let output = |p: i32| {
            let own = factor(radix.into(), if sign == Sign::Minus { -p } else { p }, "q");
            formula(&match self.butterfly.twiddle {
                Twiddle::After(_) => {
                    format!("{} sum u[q]{own}", factor(order, p * power, k)).trim().into()
                }
                _ => format!("sum u[q]{}{own}", factor(order, power, &format!("q{k}"))),
            })
        };
        let ports = 0..i32::from(radix);
        [ports.clone().map(|q| formula(&format!("u[{q}]"))).collect(), ports.map(output).collect()]
    }
}

/// The order and the power of a butterfly's twiddle, or zeros if that is not a root of unity.
fn root(butterfly: Butterfly) -> (u32, i32) {
    match butterfly.twiddle.constant() {
        Some(Constant::Root { order, power }) => (order, power),
        _ => (0, 0),
    }
}

fn circuit_of(
    name: &str,
    Butterfly { radix, sign, twiddle }: Butterfly,
) -> Result<Circuit, DrawError> {
    let mut builder = Builder::new(name);
    let rows: Vec<Row> = (0..radix.into()).map(Row).collect();
    let mut wires: Vec<_> = rows.iter().map(|&row| builder.input(row)).collect();
    builder.next_stage();
    builder.radix_butterfly(&rows, &mut wires, sign, twiddle);
    wires.into_iter().for_each(|wire| builder.output(wire));
    builder.finish().map_err(|error| DrawError::Unfit(error.to_string()))
}

/// Rising numbers, with the middle left out if there are many and they are evenly spaced.
fn listed(numbers: &[i32]) -> String {
    let mut words: Vec<String> = numbers.iter().map(i32::to_string).collect();
    let is_even = numbers.windows(2).all(|pair| pair[1] - pair[0] == numbers[1] - numbers[0]);
    if numbers.len() > 4 && is_even {
        words.splice(2..numbers.len() - 1, ["…".into()]);
    }
    words.join(", ")
}
