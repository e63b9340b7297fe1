//! A folded core in Icarus, with vectors going in and words coming out.

use fft_circuit::arith::Sample;
use fft_circuit::{Complex64, Simulator};

use crate::verilog::bench::Bench;

pub trait Words: Sample {
    /// Its parts, as multiples of the last bit.
    fn integers(self, fraction_bits: u32) -> Vec<i64>;
}

impl Words for Complex64 {
    fn integers(self, fraction_bits: u32) -> Vec<i64> {
        [self.re, self.im].map(|x| (x * 2f64.powi(fraction_bits as i32)) as i64).into()
    }
}

impl Words for u64 {
    fn integers(self, _: u32) -> Vec<i64> {
        vec![self as i64]
    }
}

/// A word to a line, for the inputs (side 0) or the outputs (side 1).
pub fn hex<V: Words>(simulator: &Simulator<V>, side: usize, samples: &[V]) -> String {
    let format = simulator.word_formats().unwrap()[side];
    let words = samples.iter().flat_map(|sample| sample.integers(format.fraction_bits));
    words.map(|word| format!("{:x}\n", word & !(-1 << format.width))).collect()
}

/// What comes out, with some Verilog put into the rig, when the input pauses `gaps` percent of the time.
pub fn run<V: Words>(
    bench: &Bench,
    simulator: &Simulator<V>,
    inputs: &[V],
    fault: &str,
    gaps: u32,
) -> String {
    let ([input, output], lanes) = (simulator.word_formats().unwrap(), simulator.lanes().unwrap());
    bench.write("rig.v", include_str!("rig.v"));
    bench.write("fault.v", &format!("{fault}\n"));
    bench.write("probe.hex", &hex(simulator, 0, inputs));
    let parts = if simulator.modulus().is_some() { "-DPARTS=1" } else { "-DPARTS=2 -DCOMPLEX" };
    let kind = match (simulator.butterflies(), simulator.has_real_inputs()) {
        (None, _) => "",
        (Some(_), false) => " -DIN_PLACE",
        (Some(_), true) => " -DIN_PLACE -DREAL",
    };
    let command = format!(
        "{parts}{kind} -DLANES={lanes} -DBEATS={} -DOUT_BEATS={} -DIN_WIDTH={} -DOUT_WIDTH={} -DGAPS={gaps} -g2005 -o compiled rig.v dut.v",
        inputs.len() / lanes,
        inputs.len() / simulator.inputs() * simulator.outputs() / lanes,
        input.width,
        output.width,
    );
    bench.run_silently("iverilog", &command.split(' ').collect::<Vec<&str>>());
    bench.run("vvp", &["compiled"]);
    bench.read("out.hex")
}
