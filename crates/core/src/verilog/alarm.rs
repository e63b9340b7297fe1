//! The ports `alarm_valid` and `alarm` of a core whose circuit has checks.
//!
//! `alarm_valid` rises a few cycles after its vector has left. To bring the two together, the data would
//! have to wait in registers that no check sees.

use std::fmt::Display;

use super::error::VerilogError;
use super::text::fill;
use crate::arith::Sample;
use crate::fold::CHECK_CYCLES;
use crate::number::exact_real;
use crate::sim::{Simulator, WordFormat, largest_magnitude};

#[derive(Clone, Copy)]
pub(super) struct Alarm {
    /// In the units of the outputs.
    pub(super) threshold: f64,
    /// The cycles from a vector's last output to its `alarm_valid`.
    pub(super) cycles: u32,
    /// The word that the checksums are rounded into.
    format: WordFormat,
}

impl Alarm {
    /// `None` if the circuit has no check. With no `threshold`, it has the simulator's default.
    pub(super) fn of<V: Sample>(
        simulator: &Simulator<V>,
        threshold: Option<f64>,
        format: WordFormat,
    ) -> Result<Option<Self>, VerilogError> {
        let program = &simulator.program;
        let threshold = match threshold {
            Some(_) if !program.has_checks() => return Err(VerilogError::NoCheck),
            None if !program.has_checks() => return Ok(None),
            Some(threshold) => simulator.check_threshold(threshold),
            None => simulator.default_threshold(),
        };
        let threshold = threshold.map_err(|why| VerilogError::Threshold(why.to_string()))?;
        let is_folded = program.binding.is_some();
        let cycles =
            if is_folded { CHECK_CYCLES } else { program.stages() - program.data_stages() };
        Ok(Some(Self { threshold, cycles, format }))
    }

    /// The threshold in last bits of an output.
    fn last_bits(self) -> f64 {
        libm::ldexp(self.threshold, self.format.fraction_bits as i32)
    }

    /// The declarations of the two ports, each with its comma.
    pub(super) fn ports(alarm: Option<Self>) -> &'static str {
        alarm.map_or("", |_| "  output wire alarm_valid,\n  output wire alarm,\n")
    }

    /// The function that [`condition`](Self::condition) calls.
    pub(super) fn function(self) -> String {
        let bits = (self.last_bits() as u64 | 1).ilog2() + 2;
        let square = format!("{}'d{}", 2 * bits, self.last_bits().powi(2) as u128);
        let sizes: [(&str, &dyn Display); 3] =
            [("WIDTH", &self.format.width), ("BITS", &bits), ("SQUARE", &square)];
        fill(include_str!("templates/exceeds.v"), &sizes)
    }

    /// An expression that is true if any checksum is too large, given the stems of their signals.
    pub(super) fn condition(stems: &[String]) -> String {
        let calls = stems.iter().map(|stem| format!("exceeds({stem}_re, {stem}_im)"));
        format!("({})", Vec::from_iter(calls).join("\n    || "))
    }

    /// The row for the table that heads the file.
    pub(super) fn row(self, last_output: &str) -> (&'static str, String) {
        let text = format!(
            "alarm_valid is high for one cycle, {} cycles after {last_output}\n\
             alarm is high with it if a checksum's magnitude is above {} ({} last bits)\n\
             the checksums have no data port",
            self.cycles,
            exact_real(self.threshold),
            exact_real(self.last_bits()),
        );
        ("Alarm", text)
    }

    /// Whether the checksums of one vector raise it.
    pub(super) fn is_raised<V: Sample>(self, checksums: &[V]) -> bool {
        largest_magnitude(checksums) > self.threshold
    }

    /// Fills a testbench's lines about the alarm, or removes them if there is none. `expected` has
    /// the value of `alarm` for each vector, and `idle` is the statement for a cycle with no input.
    pub(super) fn fill_testbench(
        alarm: Option<Self>,
        template: &str,
        expected: &[bool],
        latency: u32,
        idle: &str,
    ) -> String {
        const MARK: &str = "@IF_ALARM@";
        let Some(Self { cycles, .. }) = alarm else {
            return template.split_inclusive('\n').filter(|line| !line.starts_with(MARK)).collect();
        };
        let initial = |(v, &is_raised): (usize, &bool)| {
            format!("  initial alarms[{v}] = {};\n", u8::from(is_raised))
        };
        let monitor = fill(
            include_str!("templates/alarm_testbench.v"),
            &[
                ("COUNT", &expected.len()),
                ("IN_FLIGHT", &(latency + cycles + 2)),
                ("ALARMS", &String::from_iter(expected.iter().enumerate().map(initial))),
                ("CYCLES", &cycles),
                ("IDLE", &idle),
            ],
        );
        fill(&template.replace(MARK, ""), &[("ALARM_MONITOR", &monitor.trim_end())])
    }
}
