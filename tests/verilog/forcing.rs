//! A `force` on a unit's wires breaks that unit, and no other.

use fft_circuit::arith::Fixed;
use fft_circuit::{Complex64, Simulator, build};

use super::bench::Bench;

/// A core in Icarus, and the simulator that it was made from.
pub struct Device {
    pub bench: Bench,
    pub simulator: Simulator<Complex64>,
}

impl Device {
    pub fn new(spec: &str, arith: &str) -> Self {
        let simulator = Simulator::new(&build(spec).unwrap(), &arith.parse::<Fixed>().unwrap());
        let bench = Bench::of(spec, arith);
        bench.write("device.v", include_str!("device.v"));
        Self { bench, simulator: simulator.unwrap() }
    }

    /// Runs `probe.hex` through the core with a unit forced to zero, and leaves `out.hex`.
    pub fn run_without(&self, unit: &str) {
        let (n, [input, output]) =
            (self.simulator.inputs(), self.simulator.word_formats().unwrap());
        let (stem, samples) =
            (unit.replace('.', "_"), self.bench.read("probe.hex").lines().count());
        let command = format!(
            "-DN={n} -DIN_WIDTH={} -DOUT_WIDTH={} -DVECTORS={} -DLATENCY={} \
             -DDEAD_RE={stem}_re -DDEAD_IM={stem}_im -g2005 -o compiled device.v dut.v",
            input.width,
            output.width,
            samples / n,
            self.simulator.latency(),
        );
        self.bench.run_silently("iverilog", &command.split(' ').collect::<Vec<&str>>());
        self.bench.run_silently("vvp", &["compiled"]);
    }

    /// Samples as the words of the inputs (side 0) or of the outputs (side 1).
    fn hex(&self, side: usize, samples: &[Complex64]) -> String {
        let format = self.simulator.word_formats().unwrap()[side];
        let digits = format.width.div_ceil(4) as usize;
        let word =
            |x: f64| (x * 2f64.powi(format.fraction_bits as i32)) as i64 & !(-1 << format.width);
        samples
            .iter()
            .map(|z| format!("{:0digits$x} {:0digits$x}\n", word(z.re), word(z.im)))
            .collect()
    }
}

#[test]
#[ignore = "needs iverilog"]
fn forcing_any_unit_matches_the_simulated_fault() {
    for (spec, arith) in [("fft:8", "q1.15"), ("fft:8,dif", "q1.15"), ("fft:6", "q1.15,scale=half")]
    {
        let device = Device::new(spec, arith);
        let sample = |k: usize| Complex64::from_polar(0.9, (k * k + 1) as f64);
        let probe: Vec<Complex64> = (0..2 * device.simulator.inputs()).map(sample).collect();
        let probe = device.simulator.quantise(&probe).unwrap();
        device.bench.write("probe.hex", &device.hex(0, &probe));

        for unit in device.simulator.units().map(|unit| unit.to_string()) {
            let chip = device.simulator.inject(&[unit.parse().unwrap()]).unwrap();
            device.run_without(&unit);
            let expected = device.hex(1, &chip.run(&probe).unwrap().outputs);
            assert_eq!(device.bench.read("out.hex"), expected, "{unit} of {spec}");
        }
    }
}
