//! How the interpreter applies upsets: inside a unit, to a unit's operands, and to the outputs.

use super::engine::Engine;
use crate::arith::{Operand, Overflows, Sample};
use crate::fault::{Strike, fire_inside};
use crate::fold::storage::Content;
use crate::number::Number;
use crate::program::Net;

impl<V: Sample> Engine<'_, V> {
    pub(super) fn is_upset(&self, vector: u64) -> bool {
        self.upsets.iter().any(|strike| strike.vector == vector)
    }

    /// Whether an upset changes what a unit reads, or something inside it.
    pub(super) fn is_struck(&self, vector: u64, net: Net) -> bool {
        let is_read =
            |strike: &Strike| strike.is_after_unit() && strike.reaches(self.program, Some(net));
        let mut operands = self.program.instruction(net).operands();
        operands.any(|operand| self.strikes_on(vector, operand).iter().any(is_read))
            || self.strikes_on(vector, net).iter().any(|strike| !strike.is_after_unit())
    }

    fn strikes_on(&self, vector: u64, net: Net) -> &[Strike] {
        let before =
            |net: Net| self.upsets.partition_point(|own| (own.vector, own.net) < (vector, net));
        &self.upsets[before(net)..before(net + 1)]
    }

    /// What a unit puts out before any permanent fault acts on it.
    pub(super) fn fire_upset(
        &self,
        vector: u64,
        net: Net,
        (read, shift): (&dyn Fn(Net) -> V, u8),
        overflows: &mut Overflows,
    ) -> V {
        let (datapath, strikes) = (self.datapath, self.strikes_on(vector, net));
        let (kind, instruction) = (datapath.kind(), self.program.instruction(net));
        let mut value = fire_inside(self.program, kind, strikes, (read, shift), overflows)
            .unwrap_or_else(|| datapath.fire_shifted(net, instruction, read, shift, overflows));
        for strike in strikes {
            match strike.content {
                Content::Unmeasured => value = strike.apply(value, kind),
                Content::Accumulated { check, side } => {
                    // An accumulator wraps, so its change adds to whatever follows.
                    let uncounted = &mut Overflows::default();
                    let products =
                        &self.program.checkers[check].sums[side].products[..strike.terms];
                    let add = |sum: V, &term: &Net| {
                        datapath.add(net, (net, sum), (term, read(term)), uncounted)
                    };
                    let sum = products.iter().fold(V::default(), add);
                    let change = datapath.subtract(
                        net,
                        (net, strike.apply(sum, kind)),
                        (net, sum),
                        uncounted,
                    );
                    value = datapath.add(net, (net, value), (net, change), uncounted);
                }
                _ => {}
            }
        }
        value
    }

    /// A net's value as it reaches a unit that reads it.
    pub(super) fn as_read_by(&self, vector: u64, reader: Net, operand: Operand<V>) -> V {
        let strikes = self.strikes_on(vector, operand.0);
        if !strikes.iter().any(|strike| matches!(strike.content, Content::Output)) {
            return self.after_registers(strikes, Some(reader), Content::Sample, operand.1);
        }
        // Only a check reads a word that has been rounded for the port.
        let on_port = self.on_port(vector, Some(reader), operand, &mut Overflows::default());
        V::from_number(Number::Complex(on_port.to_complex() / self.datapath.scale()))
    }

    /// An output, as it reaches a check or, with no `reader`, the port.
    pub(super) fn on_port(
        &self,
        vector: u64,
        reader: Option<Net>,
        (net, value): Operand<V>,
        overflows: &mut Overflows,
    ) -> V {
        let strikes = self.strikes_on(vector, net);
        let value = self.after_registers(strikes, reader, Content::Sample, value);
        self.after_registers(
            strikes,
            reader,
            Content::Output,
            self.datapath.output((net, value), overflows),
        )
    }

    /// Applies the strikes in the registers of one kind that a reader gets a value through.
    fn after_registers(
        &self,
        strikes: &[Strike],
        reader: Option<Net>,
        kind: Content,
        value: V,
    ) -> V {
        let is_passed = |strike: &&Strike| {
            std::mem::discriminant(&strike.content) == std::mem::discriminant(&kind)
                && strike.reaches(self.program, reader)
        };
        strikes
            .iter()
            .filter(is_passed)
            .fold(value, |value, strike| strike.apply(value, self.datapath.kind()))
    }
}
