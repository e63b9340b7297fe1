//! Values and constants as text: rounded, exact, or residues.

use super::formula::multiple;
use super::symbols::Symbols;
use crate::arith::modular::ModularPath;
use crate::arith::{AnyArithmetic, Arithmetic, Datapath, Kind};
use crate::circuit::Constant;
use crate::draw::error::DrawError;
use crate::draw::exact::{self, Exact, Inputs};
use crate::draw::options::{Options, Twiddles};
use crate::draw::scene::{Span, Text};
use crate::draw::values::{DIGITS, Of, Values};
use crate::fault::Cause;
use crate::number;
use crate::program::Program;

pub struct Numbers<'a> {
    program: &'a Program,
    options: &'a Options,
    symbols: &'a Symbols,
    values: Option<&'a Values>,
    exact: Option<Exact>,
    /// The arithmetic, if it is modular.
    pub residues: Option<ModularPath>,
    /// The order of the root that has all the circuit's roots among its powers.
    pub common_order: Option<u64>,
}

impl<'a> Numbers<'a> {
    pub fn new(
        program: &'a Program,
        options: &'a Options,
        symbols: &'a Symbols,
        values: Option<&'a Values>,
        arithmetic: AnyArithmetic,
    ) -> Result<Self, DrawError> {
        let residues = match (values, arithmetic) {
            (Some(values), _) => values.residues.clone(),
            (None, AnyArithmetic::Modular(modular)) => match modular.bind(program)?.kind() {
                Kind::Modular(path) => Some(path.clone()),
                _ => None,
            },
            (None, _) => None,
        };
        let exact = match residues {
            _ if options.symbols && arithmetic != AnyArithmetic::F64 => {
                return Err(DrawError::Unfit(
                    "formulas are exact and complex; in another arithmetic, give numbers as inputs"
                        .into(),
                ));
            }
            Some(_) => None, // residues are exact already
            None => exact_values(program, options, values)?,
        };
        let common_order = program.twiddle_order();
        Ok(Self { program, options, symbols, values, exact, residues, common_order })
    }

    /// For a circuit that is made of some of this one's nodes, and has no values.
    pub fn for_part(&self, program: &'a Program, symbols: &'a Symbols) -> Self {
        Self {
            program,
            symbols,
            values: None,
            exact: None,
            residues: self.residues.clone(),
            ..*self
        }
    }

    pub fn has_values(&self) -> bool {
        self.values.is_some() || self.exact.is_some()
    }

    /// The name of the values' arithmetic, unless that is `f64` or the caption gives its modulus.
    pub fn arithmetic(&self) -> Option<&str> {
        let name = self.values.map(|values| values.arithmetic.as_str());
        name.filter(|name| *name != "f64" && self.residues.is_none())
    }

    /// What the arithmetic multiplies the outputs by, unless that is 1.
    pub fn scale(&self) -> Option<f64> {
        self.values.map(|values| values.scale).filter(|&scale| scale != 1.0)
    }

    /// The value of a net or of an output.
    pub fn value(&self, of: Of) -> Option<Text> {
        let text = match (&self.exact, of) {
            (Some(exact), Of::Net(net)) => exact.net(net, self.symbols),
            (Some(exact), Of::Output(k)) => {
                exact.net(self.program.outputs()[k as usize], self.symbols)
            }
            _ => Text::number(self.values?.text(of)),
        };
        Some(self.with_imaginary_unit(text))
    }

    /// One of the program's constants, in the way that the options ask for.
    pub fn constant(&self, number: u32) -> Text {
        let constant = self.program.constants()[number as usize];
        match (constant, self.options.twiddles(), self.values) {
            (Constant::Root { order, power }, ..) if self.symbols.has_general_twiddles => {
                self.symbols.formula(&format!("w[{order}]^({})", multiple(power, "k")))
            }
            (_, Twiddles::Numbers, Some(values)) if !self.options.exact => {
                self.with_imaginary_unit(Text::number(values.text(Of::Constant(number))))
            }
            (Constant::Root { order, power }, Twiddles::Common, _) => {
                let common = common_order(self.common_order, order);
                self.symbols.root(common, i128::from(power) * i128::from(common / u64::from(order)))
            }
            (Constant::Root { order, power }, Twiddles::Stage, _) => {
                self.symbols.root(order, power)
            }
            (Constant::Ratio { .. }, Twiddles::Stage | Twiddles::Common, _) => {
                Text::number(constant.to_string())
            }
            _ => self.number(constant),
        }
    }

    /// A constant as a number. If that is to be exact and has no form in radicals, it stays a root.
    pub fn number(&self, constant: Constant) -> Text {
        if let Some(residue) = self.residue(constant) {
            return residue;
        }
        let (exact, z) = (exact::constant(constant), constant.to_complex());
        self.with_imaginary_unit(match (constant, exact) {
            (Constant::Ratio { .. }, _) => Text::number(constant.to_string()),
            (_, Some(exact)) if self.options.exact => exact,
            (Constant::Root { order, power }, _) if self.options.exact => {
                self.symbols.root(order, power)
            }
            _ if self.options.exact => Text::number(number::exact(z)),
            _ => Text::number(number::tidy(z, z.l1_norm(), DIGITS)),
        })
    }

    pub fn residue(&self, constant: Constant) -> Option<Text> {
        Some(Text::number(self.residues.as_ref()?.evaluate(constant).ok()?.to_string()))
    }

    /// The order of each root among the program's constants.
    pub fn root_orders(&self) -> impl Iterator<Item = u32> {
        self.program.constants().iter().filter_map(|constant| match *constant {
            Constant::Root { order, .. } => Some(order),
            _ => None,
        })
    }

    fn with_imaginary_unit(&self, mut text: Text) -> Text {
        for span in &mut text.0 {
            if let Span::Number(number) = span {
                *number = number.replace('i', &self.symbols.unit.to_string()).replace("jnf", "inf");
            }
        }
        text
    }
}

fn exact_values(
    program: &Program,
    options: &Options,
    values: Option<&Values>,
) -> Result<Option<Exact>, DrawError> {
    let inputs = match values {
        _ if options.symbols => Inputs::Symbols,
        Some(Values { replay: Some(replay), .. }) if options.exact => {
            Inputs::Numbers(&replay.input)
        }
        Some(Values { arithmetic, .. }) if options.exact => {
            return Err(DrawError::Unfit(format!(
                "exact values are not rounded, so they cannot be in {arithmetic}"
            )));
        }
        _ => return Ok(None),
    };
    let mut faults = Vec::new();
    for cause in options.faults.iter().cloned().map(Cause::from).chain(options.causes.clone()) {
        faults.extend(cause.expand(program)?);
    }
    Exact::new(program, inputs, &faults).map(Some)
}

impl exact::Symbols for Symbols {
    fn input(&self, k: u32) -> Text {
        self.input(k, None)
    }

    fn root(&self, order: u32, power: i64) -> Text {
        self.root(order, power)
    }
}

/// The order in which a root is written: that of all the twiddles, unless it is a check's weight of another order.
pub(crate) fn common_order(of_twiddles: Option<u64>, own: u32) -> u64 {
    of_twiddles.filter(|order| order.is_multiple_of(own.into())).unwrap_or(own.into())
}
