//! The three parts of a circuit that multiplies two polynomials, found from its dependences.

use num_complex::Complex64;

use super::error::DrawError;
use super::gates::downstream;
use super::linear::{self, is_close, probe};
use crate::circuit::{Constant, UnitKind};
use crate::program::{Instruction, Net, Program};
use crate::sorting::sort_by_key;

pub struct Product {
    /// The nets that are multiplied in each pointwise product, and that of the product.
    pub points: Vec<[Net; 3]>,
    /// If each of those is the value at a root of unity: its order, and each point's exponent.
    pub roots: Option<(u32, Vec<i32>)>,
    /// The adders and the multipliers before the products, and those after them.
    pub evaluation: [usize; 2],
    pub interpolation: [usize; 2],
}

impl Product {
    /// The `first` inputs are the coefficients of one polynomial, and the rest of the other. The
    /// exponents of roots have this `sign`.
    pub fn of(program: &Program, first: usize, sign: i32) -> Result<Self, DrawError> {
        let (first, inputs) = (first as Net, program.inputs() as Net);
        let [of_a, of_b] = [0..first, first..inputs].map(|nets| downstream(program, nets));
        let mut points = Vec::new();
        for net in program.nets() {
            if let Instruction::Product(u, v) = program.instruction(net) {
                let orders = [[u, v, net], [v, u, net]].into_iter();
                points.extend(
                    orders.filter(|&[a, b, _]| of_a[a as usize] && of_b[b as usize]).take(1),
                );
            }
        }
        let follows = downstream(program, points.iter().map(|point| point[2]));
        let (mut evaluation, mut interpolation) = ([0; 2], [0; 2]);
        for net in program.units() {
            let counts = if follows[net as usize] { &mut interpolation } else { &mut evaluation };
            counts[usize::from(program.instruction(net).kind() != Some(UnitKind::Adder))] += 1;
        }
        interpolation[1] -= points.len();
        if evaluation[0] == 0 {
            return Err(DrawError::Unfit(format!(
                "{} multiplies the coefficients themselves, so it has no evaluation to outline",
                program.name()
            )));
        }
        // The longer polynomial shows the points best.
        let (side, operand) = if 2 * first >= inputs { (0, 0..first) } else { (1, first..inputs) };
        let roots = roots(program, operand.collect(), points.iter().map(|point| point[side]));
        let Some((order, powers)) = roots else {
            return Ok(Self { points, roots: None, evaluation, interpolation });
        };
        let signed = |power: i32| sign * (sign * power).rem_euclid(order as i32);
        let mut sorted: Vec<_> = powers.into_iter().map(signed).zip(points).collect();
        sort_by_key(&mut sorted, |&(power, _)| power.abs());
        let (powers, points) = sorted.into_iter().unzip();
        Ok(Self { points, roots: Some((order, powers)), evaluation, interpolation })
    }
}

/// The root of unity at which each of `nets` is the value of the polynomial with these
/// coefficients, if every one is such a value.
fn roots(
    program: &Program,
    coefficients: Vec<Net>,
    nets: impl Iterator<Item = Net>,
) -> Option<(u32, Vec<i32>)> {
    let order = u32::try_from(program.root_order()?).ok()?;
    let run = |sample: fn(usize) -> Complex64| {
        let given = coefficients.iter().enumerate().map(|(j, &net)| (net, sample(j)));
        linear::run(program, given, program.nets())
    };
    // The polynomial x gives the point itself, and a few more terms confirm it.
    const TERMS: usize = 32;
    let (points, values) =
        (run(|j| f64::from(j == 1).into()), run(|j| if j < TERMS { probe(j) } else { 0.0.into() }));
    let power = |net: Net| {
        let turns = points[&net].arg() / std::f64::consts::TAU;
        let power = ((turns * f64::from(order)).round() as i32).rem_euclid(order as i32);
        let root = Constant::root(order, power);
        let terms =
            (0..coefficients.len().min(TERMS)).map(|j| probe(j) * root.pow(j as u32).to_complex());
        is_close(terms.sum(), values[&net]).then_some(power)
    };
    Some((order, nets.map(power).collect::<Option<_>>()?))
}
