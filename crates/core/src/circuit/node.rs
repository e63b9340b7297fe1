//! What a node of the graph is and does.

use super::constant::Constant;
use super::name::{Place, Row, Stage, Unit, UnitKind};

/// The sign of a transform's exponent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sign {
    /// ω = e^(+2πi/N), as in algorithms textbooks.
    Plus,
    /// ω = e^(−2πi/N), as in NumPy, MATLAB and FFTW.
    Minus,
}

impl Sign {
    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Plus => Self::Minus,
            Self::Minus => Self::Plus,
        }
    }

    /// ω_order^power in this convention.
    pub(crate) fn root(self, order: usize, power: usize) -> Constant {
        let power = (power % order) as i32;
        Constant::root(order as u32, if self == Self::Plus { power } else { -power })
    }

    pub(crate) fn symbol(self) -> &'static str {
        if self == Self::Plus { "+" } else { "-" }
    }
}

/// Where a butterfly multiplies by its twiddle t.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Twiddle {
    /// Nowhere: u + v and u − v.
    None,
    /// On the way in, as in decimation in time: u + t·v and u − t·v.
    Before(Constant),
    /// On the way out, as in decimation in frequency: u + v and (u − v)·t.
    After(Constant),
}

impl Twiddle {
    /// t, if there is one.
    pub fn constant(self) -> Option<Constant> {
        match self {
            Self::None => None,
            Self::Before(constant) | Self::After(constant) => Some(constant),
        }
    }
}

/// A transform of `radix` points whose port j is also multiplied by the twiddle's j-th power.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Butterfly {
    /// Ports on each side.
    pub radix: u8,
    /// The sign of the small transform. Radix 2 has only one, and says `Plus`.
    pub sign: Sign,
    /// The twiddle, and its side.
    pub twiddle: Twiddle,
}

impl Butterfly {
    /// Whether the two differ at most in the value of their twiddles.
    pub(crate) fn has_form_of(self, other: Self) -> bool {
        let form = |b: Self| (b.radix, b.sign, std::mem::discriminant(&b.twiddle));
        form(self) == form(other)
    }
}

/// Which samples an input takes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputKind {
    /// Any.
    #[default]
    Complex,
    /// Real ones. A sample with an imaginary part is an error.
    Real,
    /// Any, but only the real part is wired, and the imaginary part is ignored.
    RealPart,
}

/// What a node computes.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Op {
    /// The input `a<k>`.
    Input(u32),
    /// The output `y<k>`.
    Output(u32),
    /// A wire tied to a constant: padding with zeros, or the chirp of Bluestein's filter.
    Constant(Constant),
    /// A butterfly.
    Butterfly(Butterfly),
    /// A signal times a constant.
    Multiply(Constant),
    /// The sum of two signals.
    Add,
    /// The first signal less the second.
    Subtract,
    /// The product of two signals.
    Product,
    /// The complex conjugate of a signal.
    Conjugate,
}

impl Op {
    /// A butterfly of any radix.
    pub(crate) fn butterfly(radix: usize, sign: Sign, twiddle: Twiddle) -> Self {
        let sign = if radix == 2 { Sign::Plus } else { sign };
        Self::Butterfly(Butterfly { radix: u8::try_from(radix).unwrap_or(u8::MAX), sign, twiddle })
    }

    /// How many wires go in.
    pub fn inputs(self) -> usize {
        match self {
            Self::Input(_) | Self::Constant(_) => 0,
            Self::Output(_) | Self::Multiply(_) | Self::Conjugate => 1,
            Self::Add | Self::Subtract | Self::Product => 2,
            Self::Butterfly(butterfly) => butterfly.radix.into(),
        }
    }

    /// How many wires come out.
    pub fn outputs(self) -> usize {
        match self {
            Self::Output(_) => 0,
            Self::Butterfly(butterfly) => butterfly.radix.into(),
            _ => 1,
        }
    }

    /// The constant that it holds, if any.
    pub(crate) fn constant(self) -> Option<Constant> {
        match self {
            Self::Constant(constant) | Self::Multiply(constant) => Some(constant),
            Self::Butterfly(butterfly) => butterfly.twiddle.constant(),
            _ => None,
        }
    }
}

/// An operation at its place. Port p is on row `row + p·stride`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Node {
    pub(super) op: Op,
    pub(super) stage: Stage,
    pub(super) row: Row,
    pub(super) stride: u32,
}

impl Node {
    /// What it computes.
    pub fn op(&self) -> Op {
        self.op
    }

    /// Its stage. Outputs stand one past the last stage, though they take no tick.
    pub fn stage(&self) -> Stage {
        self.stage
    }

    /// The row of a port.
    pub fn row(&self, port: usize) -> Row {
        Row(self.row.0.wrapping_add(self.stride.wrapping_mul(port as u32)))
    }

    /// Where the wire out of a port starts.
    pub fn place(&self, port: usize) -> Place {
        Place { stage: self.stage, row: self.row(port) }
    }

    /// `a3`, `y3`, `s2.b5` for the butterfly whose top row is 5, or the name of its one unit.
    pub fn name(&self) -> String {
        match self.op {
            Op::Butterfly(_) => format!("s{}.b{}", self.stage, self.row),
            _ => self.wire_name(0),
        }
    }

    /// The name of the wire out of a port: that of the input or the unit that drives it.
    pub(crate) fn wire_name(&self, port: usize) -> String {
        let kind = match self.op {
            Op::Input(k) => return format!("a{k}"),
            Op::Output(k) => return format!("y{k}"),
            Op::Constant(_) => return self.place(port).to_string(),
            Op::Butterfly(Butterfly { twiddle: Twiddle::After(_), .. }) if port > 0 => {
                UnitKind::Multiplier
            }
            Op::Multiply(_) | Op::Product => UnitKind::Multiplier,
            Op::Conjugate => UnitKind::Conjugator,
            Op::Butterfly(_) | Op::Add | Op::Subtract => UnitKind::Adder,
        };
        Unit { stage: self.stage, kind, row: self.row(port), part: 0 }.to_string()
    }
}

/// An edge of the graph: a wire from a numbered port to a numbered port.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    /// The port that drives it.
    pub from: u8,
    /// The port that it drives.
    pub to: u8,
}
