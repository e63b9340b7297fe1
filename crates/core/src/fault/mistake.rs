//! What can be wrong with a whole group of units: the mistakes that people make in an FFT.

use std::fmt;

use num_complex::Complex64;

use super::formula::Formula;
use super::model::{Model, parse_model};
use crate::number::exact_real;
use crate::suggest::{choose, name_of};

/// What is wrong with the units of a [`Cause`](super::Cause).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Mistake {
    /// Each unit has this fault.
    Each(Model),
    /// Each twiddle is conjugated, or inverted modulo M.
    Conjugate,
    /// Each twiddle's exponent is multiplied by this.
    Stride(f64),
    /// A stage reads entries 0, 1, 2 and so on of the table, where it should step over some.
    Unstrided,
    /// The twiddle goes on turning from one block of butterflies to the next.
    Unreset,
    /// Each multiplier gets the twiddle of the one before it.
    Late,
    /// The complex product has a wrong formula.
    Product(Product),
    /// The butterflies pass their inputs through.
    Skipped,
    /// The twiddle is on the wrong side of the adders.
    Mirrored,
    /// The twiddle is on the upper leg.
    OtherLeg,
    /// Diagnosis found the group to be wrong, but found no model for it.
    Unnamed,
    /// Each multiplier, or each adder, computes its real and imaginary parts by this formula.
    Formula(Formula),
}

/// The mistakes that take no value.
const PLAIN: [(&str, Mistake); 7] = [
    ("conj", Mistake::Conjugate),
    ("unstrided", Mistake::Unstrided),
    ("unreset", Mistake::Unreset),
    ("late", Mistake::Late),
    ("skipped", Mistake::Skipped),
    ("mirrored", Mistake::Mirrored),
    ("otherleg", Mistake::OtherLeg),
];

/// Wrong ways to multiply a + bi by the twiddle c + di.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Product {
    /// The real part is ac + bd.
    RealSign,
    /// The imaginary part is bc − ad.
    FirstImaginarySign,
    /// The imaginary part is ad − bc.
    SecondImaginarySign,
    /// b has the wrong sign.
    OperandConjugated,
    /// The imaginary part has the wrong sign.
    ResultConjugated,
    /// The two parts of the result are swapped.
    PartsSwapped,
    /// c and d are swapped.
    SineForCosine,
    /// The result is ac + bd·i.
    PartByPart,
    /// The real part overwrites a before the imaginary part is computed.
    Overwritten,
}

const PRODUCTS: [(&str, Product); 9] = [
    ("ac+bd", Product::RealSign),
    ("bc-ad", Product::FirstImaginarySign),
    ("ad-bc", Product::SecondImaginarySign),
    ("conj-operand", Product::OperandConjugated),
    ("conj-result", Product::ResultConjugated),
    ("swapped", Product::PartsSwapped),
    ("sincos", Product::SineForCosine),
    ("partwise", Product::PartByPart),
    ("overwritten", Product::Overwritten),
];

impl Product {
    /// What it gives for z·t.
    pub(super) fn of(self, z: Complex64, t: Complex64) -> Complex64 {
        let (a, b, c, d) = (z.re, z.im, t.re, t.im);
        let (re, im) = (a * c - b * d, a * d + b * c);
        let (re, im) = match self {
            Self::RealSign => (a * c + b * d, im),
            Self::FirstImaginarySign => (re, b * c - a * d),
            Self::SecondImaginarySign => (re, a * d - b * c),
            Self::OperandConjugated => (a * c + b * d, a * d - b * c),
            Self::ResultConjugated => (re, -im),
            Self::PartsSwapped => (im, re),
            Self::SineForCosine => (a * d - b * c, a * c + b * d),
            Self::PartByPart => (a * c, b * d),
            Self::Overwritten => (re, re * d + b * c),
        };
        Complex64::new(re, im)
    }

    /// `None` for the one that is not bilinear.
    pub(super) fn formula(self) -> Option<Formula> {
        (self != Self::Overwritten).then(|| Formula::of_product(|z, t| self.of(z, t)))
    }

    /// Those that have a formula, with it.
    pub(crate) fn bilinear() -> impl Iterator<Item = (Self, Formula)> {
        PRODUCTS.into_iter().filter_map(|(_, product)| Some((product, product.formula()?)))
    }

    /// Ends a sentence about the product of a + bi and c + di.
    pub(super) fn in_words(self) -> &'static str {
        match self {
            Self::RealSign => "the real part is ac + bd, not ac - bd",
            Self::FirstImaginarySign => "the imaginary part is bc - ad, not ad + bc",
            Self::SecondImaginarySign => "the imaginary part is ad - bc, not ad + bc",
            Self::OperandConjugated => "b has the wrong sign",
            Self::ResultConjugated => "the imaginary part has the wrong sign",
            Self::PartsSwapped => "the two parts of the result are swapped",
            Self::SineForCosine => "c and d, the cosine and the sine, are swapped",
            Self::PartByPart => "the result is just ac + bd i",
            Self::Overwritten => "the real part overwrites a, which the imaginary part still needs",
        }
    }
}

impl Mistake {
    /// `text` is in lower case.
    pub(super) fn parse(text: &str) -> Result<Self, String> {
        let (key, value) = text.split_once('=').unwrap_or((text, ""));
        let (key, value) = (key.trim(), value.trim());
        match (key, PLAIN.iter().find(|(name, _)| *name == key)) {
            (_, Some((_, mistake))) if value.is_empty() => Ok(mistake.clone()),
            (_, Some(_)) => Err(format!("{key} takes no value")),
            ("product", _) => choose(key, value, &PRODUCTS).map(Self::Product),
            ("formula", _) => Formula::parse(value).map(Self::Formula),
            ("stride", _) => match value.parse::<f64>() {
                Ok(factor) if factor.abs() <= 1e9 => Ok(Self::Stride(factor)),
                _ => Err(format!("stride needs a factor up to 1e9, as in stride=2, not '{value}'")),
            },
            _ => parse_model(text).map(Self::Each),
        }
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Each(model) => model.fmt(f),
            Self::Stride(factor) => write!(f, "stride={}", exact_real(*factor)),
            Self::Product(product) => write!(f, "product={}", name_of(*product, &PRODUCTS)),
            Self::Formula(formula) => write!(f, "formula={formula}"),
            plain => {
                let name = PLAIN.iter().find(|(_, mistake)| mistake == plain);
                f.write_str(name.map_or("arbitrary", |(name, _)| name))
            }
        }
    }
}
