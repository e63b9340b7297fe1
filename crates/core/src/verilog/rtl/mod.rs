//! What streaming and in-place cores are both made of: registers, ROMs, and pipelined units.

mod builder;
mod fixed;
mod modular;
mod product;
mod tables;
mod units;

pub(super) use builder::{Bits, NO_RW_CHECK, Rtl, Stream, Value, any, packed, unpacked};
pub(super) use tables::{Counter, declare_rom};
pub(super) use units::{Factor, Outcome, Units, Words};

use super::error::VerilogError;
use crate::arith::Kind;

pub(super) fn units_of(kind: Kind<'_>) -> Result<Box<dyn Units + '_>, VerilogError> {
    match kind {
        Kind::Fixed(path) => Ok(Box::new(fixed::FixedUnits::new(path))),
        Kind::Modular(path) => Ok(Box::new(modular::ModularUnits::new(path))),
        Kind::Double | Kind::Single => Err(VerilogError::FloatingPoint("floating point".into())),
    }
}
