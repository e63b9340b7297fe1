//! A convention in words.

use std::fmt;

use crate::diagnose::score::{Convention, OrderName, Parts};
use crate::plural::counted;

/// An order with no name is shown by this many of the samples that it moves.
const MAX_MOVES_SHOWN: usize = 4;

impl fmt::Display for Convention {
    /// Such as "fft:16,sign=- scaled by 1/4".
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.circuit_name)?;
        if self.has_other_root {
            write!(f, " in {}", self.arithmetic)?;
        }
        if let Some(scale) = &self.scale_formula {
            write!(f, " scaled by {scale}")?;
        }
        if let Some(spec) = &self.scaled_spec {
            write!(f, " (which is {spec})")?;
        }
        let sides = [
            ("inputs", self.order_names[0], &self.input_order, self.input_parts),
            ("outputs", self.order_names[1], &self.output_order, self.output_parts),
        ];
        for (ports, name, order, parts) in sides {
            if let Some((name, order)) = name.zip(order.as_ref()) {
                write!(f, ", with the {ports} {}", order_in_words(name, order))?;
            }
            match parts {
                Parts::Plain => {}
                Parts::Swapped => {
                    write!(f, ", with real and imaginary parts swapped in the {ports}")?
                }
                Parts::Conjugated => write!(f, ", with the {ports} conjugated")?,
            }
        }
        Ok(())
    }
}

/// What follows "with the inputs" or "with the outputs". Only an order with no name needs its list.
pub(crate) fn order_in_words(name: OrderName, order: &[usize]) -> String {
    match name {
        OrderName::BitReversal | OrderName::DigitReversal(2) => "in bit-reversed order".into(),
        OrderName::DigitReversal(radix) => format!("in digit-reversed order (base {radix})"),
        OrderName::Transposition(rows, columns) => {
            format!("transposed, as a {rows}x{columns} matrix")
        }
        OrderName::Shift => "rotated by half, as by fftshift".into(),
        OrderName::InverseShift => "rotated by half, as by ifftshift".into(),
        OrderName::Late(by) => {
            let direction = if by < 0 { "early" } else { "late" };
            format!("{direction} by {}", counted(by.unsigned_abs() as usize, "sample"))
        }
        OrderName::Backwards => "in reverse order".into(),
        OrderName::Unnamed => {
            let moved: Vec<(usize, &usize)> =
                order.iter().enumerate().filter(|(k, from)| k != *from).collect();
            let first: Vec<String> = moved
                .iter()
                .take(MAX_MOVES_SHOWN)
                .map(|(k, from)| format!("{k} holds {from}"))
                .collect();
            let more = if moved.len() > MAX_MOVES_SHOWN { ", ..." } else { "" };
            format!("out of order in {} places ({}{more})", moved.len(), first.join(", "))
        }
    }
}
