//! The options of `fft` and `ifft`, and which of them go together.

use crate::build::Spec;
use crate::build::checks::{CHECK, WEIGHTS};
use crate::build::families::MODULUS;
use crate::build::option::{SpecOption, Takes, joined};
use crate::build::spec::product;

pub(in crate::build) const OPTIONS: &[SpecOption] = &[
    RADIX, FACTORS, R22, SPLIT, COPRIME, PEASE, STOCKHAM, PRIME, SIGN, DECIMATION, NEGACYCLIC, IN,
    OUT, LEAF, CHECK, WEIGHTS, MODULUS,
];

const FLAG: Takes = Takes::Flag { opposite: None };

pub(in crate::build) const RADIX: SpecOption =
    SpecOption { key: "radix", takes: Takes::Size, problem: unfit_radix };
pub(in crate::build) const FACTORS: SpecOption =
    SpecOption { key: "factors", takes: Takes::Sizes, problem: unfit_factors };
pub(in crate::build) const SIGN: SpecOption = SpecOption::new("sign", Takes::Sign);
pub(in crate::build) const DECIMATION: SpecOption =
    SpecOption::new("dif", Takes::Flag { opposite: Some("dit") });
pub(in crate::build) const NEGACYCLIC: SpecOption = SpecOption::new("negacyclic", FLAG);
pub(in crate::build) const IN: SpecOption =
    SpecOption { key: "in", takes: Takes::Word(&["natural", "bitrev"]), problem: unfit_order };
pub(in crate::build) const OUT: SpecOption = SpecOption { key: "out", ..IN };
pub(in crate::build) const R22: SpecOption =
    SpecOption { key: "r22", takes: FLAG, problem: unfit_algorithm };
pub(in crate::build) const SPLIT: SpecOption = SpecOption::new("split", FLAG);
pub(in crate::build) const COPRIME: SpecOption =
    SpecOption { key: "pfa", takes: FLAG, problem: unfit_coprime };
pub(in crate::build) const PEASE: SpecOption =
    SpecOption { key: "pease", takes: FLAG, problem: unfit_row_order };
pub(in crate::build) const STOCKHAM: SpecOption = SpecOption::new("stockham", FLAG);
pub(in crate::build) const PRIME: SpecOption =
    SpecOption::new("prime", Takes::Word(&["bluestein", "rader"]));
pub(in crate::build) const LEAF: SpecOption =
    SpecOption { key: "leaf", takes: Takes::Word(&["1", "2"]), problem: unfit_leaf };

fn unfit_radix(spec: &Spec) -> Option<String> {
    let &radix = spec.sizes_of(&RADIX).first()?;
    if spec.has(&FACTORS) {
        Some("radix and factors both set the factorisation; keep one".into())
    } else if radix < 2 {
        Some("a radix must be at least 2".into())
    } else if spec.sizes.iter().all(|&n| n % radix != 0 && n != 1) {
        let sizes = joined(&spec.sizes);
        Some(format!("radix {radix} does not divide {sizes}; leave it out, or choose a factor"))
    } else {
        None
    }
}

fn unfit_factors(spec: &Spec) -> Option<String> {
    match (spec.sizes_of(&FACTORS), &spec.sizes[..]) {
        ([], _) => None,
        (_, [_, _, ..]) => Some("factors is for one axis; with several, use radix".into()),
        (factors, _) if factors.iter().any(|&factor| factor < 2) => {
            Some("each factor must be at least 2".into())
        }
        (factors, sizes) if product(factors) != Some(sizes[0]) => {
            Some(format!("the factors {} do not multiply to {}", joined(factors), sizes[0]))
        }
        _ => None,
    }
}

fn unfit_order(spec: &Spec) -> Option<String> {
    let n = spec.sizes.iter().find(|n| !n.is_power_of_two())?;
    let is_reversed = spec.reversed_ports().contains(&true);
    is_reversed.then(|| format!("bit-reversed order needs a power of two, and {n} is not one"))
}

/// Radix 2² and split radix leave nothing else to choose.
fn unfit_algorithm(spec: &Spec) -> Option<String> {
    let name = [R22, SPLIT].iter().find(|option| spec.has(option))?.key;
    let mut others = [RADIX, FACTORS, SPLIT, COPRIME].into_iter().filter(|other| other.key != name);
    if let Some(other) = others.find(|other| spec.has(other)) {
        return Some(format!("{name} and {} both set the factorisation; keep one", other.key));
    }
    let n = spec.sizes.iter().find(|n| !n.is_power_of_two())?;
    Some(format!("{name} needs a power of two, and {n} is not one"))
}

fn unfit_row_order(spec: &Spec) -> Option<String> {
    let mut given = [PEASE, STOCKHAM, R22, SPLIT, COPRIME].into_iter().filter(|o| spec.has(o));
    let name = given.next().filter(|first| [PEASE.key, STOCKHAM.key].contains(&first.key))?.key;
    let other = given.next()?.key;
    Some(format!("{name} and {other} are different networks; keep one"))
}

fn unfit_coprime(spec: &Spec) -> Option<String> {
    let factors = if spec.has(&COPRIME) { spec.sizes_of(&FACTORS) } else { &[] };
    let mut pairs =
        (0..factors.len()).flat_map(|i| factors[..i].iter().map(move |a| (*a, factors[i])));
    let (a, b) = pairs.find(|&(a, b)| num_integer::gcd(a, b) > 1)?;
    Some(format!("pfa needs coprime factors, and {a} and {b} are not; leave factors out"))
}

fn unfit_leaf(spec: &Spec) -> Option<String> {
    match spec.sizes[..] {
        _ if !spec.has(&LEAF) => None,
        _ if !spec.has(&NEGACYCLIC) => Some("leaf=2 is for x^N + 1; add negacyclic".into()),
        _ if spec.has(&RADIX) || spec.has(&FACTORS) => {
            Some("leaf=2 works in radix 2; leave out radix and factors".into())
        }
        [n] if n >= 2 && n.is_power_of_two() => None,
        _ => Some(format!("leaf=2 needs one power of two from 2 on, not {}", joined(&spec.sizes))),
    }
}
