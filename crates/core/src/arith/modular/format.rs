//! `mod:M` and its options, and the choice of a modulus and a root for a circuit.

use std::str::FromStr;

use super::datapath::ModularPath;
use crate::arith::datapath::{Arithmetic, Datapath};
use crate::arith::error::ArithError;
use crate::arith::options::Options;
use crate::build::Spec;
use crate::circuit::Constant;
use crate::modulus::{Modulus, roots};
use crate::program::Program;

/// Integers modulo M < 2^64: `mod:17`, `mod:17,root=2`, `mod:17,generator=3` or `mod:auto`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Modular {
    modulus: Choice,
    root: Option<Root>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Choice {
    Given(Modulus),
    /// The smallest prime from here up that fits the circuit.
    From(u64),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Root {
    Itself(i128),
    Generator(i128),
}

impl Modular {
    /// Modulo this number, with the usual roots.
    pub(crate) fn given(modulus: u64) -> Self {
        Self { modulus: Choice::Given(Modulus(modulus)), root: None }
    }

    /// The smallest prime from `least` up that fits the circuit.
    pub(crate) fn at_least(least: u64) -> Self {
        Self { modulus: Choice::From(least), root: None }
    }

    /// M, unless this is `mod:auto`.
    pub(crate) fn modulus(&self) -> Option<u64> {
        match self.modulus {
            Choice::Given(modulus) => Some(modulus.0),
            Choice::From(_) => None,
        }
    }

    /// Whether this is `mod:auto`.
    pub fn is_auto(&self) -> bool {
        matches!(self.modulus, Choice::From(_))
    }

    fn root(&self, program: &Program, modulus: Modulus, order: u64) -> Result<u64, String> {
        let m = modulus.0;
        let Some(default) = roots::find(modulus, order) else {
            let prime =
                roots::fitting_primes(m, order).chain(roots::fitting_primes(0, order)).next();
            let remedy = match (
                with_leaves(program).filter(|_| roots::find(modulus, order / 2).is_some()),
                prime,
            ) {
                (Some(spec), _) => {
                    format!("stop at remainders of two coefficients, as ML-KEM does, with {spec}")
                }
                (None, Some(prime)) => format!("use mod:{prime}, or mod:auto"),
                (None, None) => "no modulus below 2^64 has one".into(),
            };
            return Err(format!(
                "the circuit needs a principal root of unity of order {order}, and there is none modulo {m}; {remedy}"
            ));
        };
        let (root, given) = match self.root {
            Some(Root::Itself(root)) if order > 1 => (modulus.reduce(root), format!("root={root}")),
            Some(Root::Generator(g)) if order > 1 => {
                let root = modulus.pow(modulus.reduce(g), (m - 1) / order);
                (root, format!("generator={g} gives {root}, which"))
            }
            _ => return Ok(default),
        };
        if roots::is_principal(modulus, root, order) {
            return Ok(root);
        }
        // A root of too high an order has one of the right order among its repeated squares.
        let squares = std::iter::successors(Some(root), |&r| Some(modulus.multiply(r, r)));
        let better =
            squares.take(64).find(|&r| roots::is_principal(modulus, r, order)).unwrap_or(default);
        Err(format!(
            "{given} is not a principal root of order {order} modulo {m}, which the circuit needs; use mod:{m},root={better}"
        ))
    }
}

/// The circuit's spec with `leaf=2`, which needs a root of half the order, if it can have that.
fn with_leaves(program: &Program) -> Option<Spec> {
    let spec = program.spec()?.parse::<Spec>().ok().filter(|spec| spec.leaf() == 1)?;
    spec.with_option("leaf", "2")
}

impl Arithmetic for Modular {
    type Value = u64;

    fn bind(&self, program: &Program) -> Result<Box<dyn Datapath<u64>>, ArithError> {
        if let Some(net) = program.first_net_with_parts() {
            return Err(ArithError::Unfit(format!(
                "{} {}, but a residue has no real or imaginary part; use f64 or fixed point",
                program.net_name(net),
                program.use_of_parts(net)
            )));
        }
        if program.has_checks() {
            return Err(ArithError::Unfit(
                "a check is for complex values, and there is none modulo M; leave out check=, or use f64 or fixed point".into(),
            ));
        }
        let none = || {
            ArithError::Unfit(
                "no prime below 2^64 has all the roots of unity that the circuit needs".into(),
            )
        };
        let order = program.root_order().ok_or_else(none)?;
        let divides_no_denominator = |prime: &u64| {
            !program.constants().iter().any(
                |c| matches!(c, Constant::Ratio { denominator, .. } if denominator % prime == 0),
            )
        };
        let modulus = match (self.modulus, program.modulus()) {
            (Choice::Given(modulus), _) => modulus,
            (Choice::From(_), Some(own)) => Modulus(own),
            (Choice::From(least), None) => Modulus(
                roots::fitting_primes(least, order)
                    .find(divides_no_denominator)
                    .ok_or_else(none)?,
            ),
        };
        let root = self.root(program, modulus, order).map_err(ArithError::Unfit)?;
        Ok(Box::new(ModularPath::new(program, modulus, root, order).map_err(ArithError::Unfit)?))
    }
}

impl FromStr for Modular {
    type Err = ArithError;

    fn from_str(text: &str) -> Result<Self, ArithError> {
        let invalid = |message: String| Err(ArithError::Invalid(message));
        let options = Options::parse(text, &["root", "generator"])?;
        let modulus = match options.head.strip_prefix("mod:").map(str::trim) {
            None => {
                return invalid(format!(
                    "'{text}' needs a colon and a modulus, as in mod:17 or mod:auto"
                ));
            }
            Some("auto") => Choice::From(0),
            Some(digits) => match digits.parse() {
                Ok(modulus @ 2..) => Choice::Given(Modulus(modulus)),
                _ => {
                    return invalid(format!(
                        "a modulus is a whole number from 2 to 2^64 - 1, or auto; not '{digits}'"
                    ));
                }
            },
        };
        let root = match (options.number("root")?, options.number("generator")?) {
            (Some(_), Some(_)) => return invalid("give root or generator, not both".into()),
            (root, generator) => root.map(Root::Itself).or(generator.map(Root::Generator)),
        };
        if root.is_some() && modulus == Choice::From(0) {
            return invalid(
                "mod:auto picks its own root; name the modulus, as in mod:17,root=2".into(),
            );
        }
        Ok(Self { modulus, root })
    }
}
