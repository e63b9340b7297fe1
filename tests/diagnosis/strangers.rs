//! Outputs from FFT loops that owe nothing to the simulator: in time and in frequency, in floating
//! point, in fixed point that truncates, and modulo M.

use std::f64::consts::TAU;

use fft_circuit::diagnose::{Diagnosable, DiagnoseError, Diagnosis, Verdict};
use fft_circuit::{Complex64, Diagnoser, Simulator};
use rustfft::num_complex::Complex32;

use super::said;
use crate::common::signals::{in_f64, in_fixed, in_modular};

/// What the adder of a stage and a row makes of its sum.
type Adders<'a, V> = &'a dyn Fn(u32, usize, V) -> V;

struct Loop<'a, V> {
    in_frequency: bool,
    /// The sum and the difference.
    butterfly: &'a dyn Fn(V, V) -> [V; 2],
    /// A value times the m-th root of unity to the power j.
    twiddle: &'a dyn Fn(V, usize, usize) -> V,
}

impl<V: Diagnosable> Loop<'_, V> {
    fn transform(&self, a: &[V], adders: Adders<V>) -> Vec<V> {
        let (n, bits) = (a.len(), a.len().ilog2());
        let reversed =
            |x: &[V]| (0..n).map(|k| x[k.reverse_bits() >> (usize::BITS - bits)]).collect();
        let mut y: Vec<V> = if self.in_frequency { a.to_vec() } else { reversed(a) };
        for stage in 1..=bits {
            let m = if self.in_frequency { n >> (stage - 1) } else { 1 << stage };
            for top in (0..n).filter(|top| top % m < m / 2) {
                let (bottom, turn) = (top + m / 2, |x| (self.twiddle)(x, m, top % m));
                let lower = if self.in_frequency { y[bottom] } else { turn(y[bottom]) };
                let [sum, difference] = (self.butterfly)(y[top], lower);
                let difference = adders(stage, bottom, difference);
                y[top] = adders(stage, top, sum);
                y[bottom] = if self.in_frequency { turn(difference) } else { difference };
            }
        }
        if self.in_frequency { reversed(&y) } else { y }
    }

    fn diagnose(&self, simulator: &Simulator<V>, adders: Adders<V>) -> Diagnosis {
        let device = |inputs: &[V]| {
            let outputs = inputs.chunks(simulator.inputs()).flat_map(|a| self.transform(a, adders));
            Ok::<_, DiagnoseError>(outputs.collect())
        };
        let diagnoser = Diagnoser::new(simulator);
        diagnoser.interrogate(&mut diagnoser.probes(None).unwrap(), device).unwrap()
    }
}

const STRUCTURES: [(bool, &str); 2] = [(false, "fft:64"), (true, "fft:64,dif")];

fn root(m: usize, j: usize) -> Complex64 {
    Complex64::cis(TAU * j as f64 / m as f64)
}

fn floating(in_frequency: bool) -> Loop<'static, Complex64> {
    Loop { in_frequency, butterfly: &|u, v| [u + v, u - v], twiddle: &|x, m, j| x * root(m, j) }
}

fn mixture(stage: u32, row: usize, sum: Complex64) -> Complex64 {
    match (stage, row) {
        (2, 5) => Complex64::ZERO,
        (3, 24) => sum * 0.5,
        (6, 40) => sum + 0.125,
        _ => sum,
    }
}

const MIXTURE: &str = "located s2.add5 s3.add24:gain=0.5 s6.add40:offset=0.125";

#[test]
fn a_mixture_in_floating_point() {
    for (in_frequency, spec) in STRUCTURES {
        assert_eq!(said(&floating(in_frequency).diagnose(&in_f64(spec), &mixture)), MIXTURE);
    }
}

#[test]
#[ignore = "needs time: a long campaign"]
fn a_core_that_halves_and_truncates() {
    for ((in_frequency, spec), bits) in STRUCTURES.into_iter().flat_map(|s| [(s, 7), (s, 15)]) {
        let steps = f64::from(1 << bits);
        let cut =
            |z: Complex64| Complex64::new((z.re * steps).floor(), (z.im * steps).floor()) / steps;
        let core = Loop {
            in_frequency,
            butterfly: &|u: Complex64, v| [cut((u + v) / 2.0), cut((u - v) / 2.0)],
            twiddle: &|x, m, j| if j == 0 { x } else { cut(x * root(m, j)) },
        };
        let simulator = in_fixed(spec, &format!("q1.{bits},scale=half"));
        let healthy = core.diagnose(&simulator, &|_, _, sum| sum);
        assert_eq!((healthy.verdict, &healthy.suspects[..]), (Verdict::Healthy, &[][..]), "{spec}");
        // The signal is 3 bits below full scale, and the error is about a last bit.
        let lost = f64::from(bits) - healthy.good_bits.unwrap();
        assert!((3.0..5.5).contains(&lost), "{spec}: {healthy:?}");

        let one_dead = |stage, row, sum| if (stage, row) == (2, 5) { Complex64::ZERO } else { sum };
        assert_eq!(
            said(&core.diagnose(&simulator, &one_dead)),
            "located s2.add5",
            "{spec}, {bits}"
        );
        // It is the same on every probe, as the bias of truncation is, but larger than that can be.
        let one_offset = |stage, row, sum| if (stage, row) == (6, 16) { sum + 0.25 } else { sum };
        let diagnosis = core.diagnose(&simulator, &one_offset);
        assert!(said(&diagnosis).starts_with("located s6.add16:offset=0.2"), "{diagnosis:?}");
        if bits == 15 {
            assert_eq!(said(&core.diagnose(&simulator, &mixture)), MIXTURE);
        }
    }
}

#[test]
fn a_mixture_modulo_m() {
    const M: u64 = 3329;
    for (in_frequency, spec) in STRUCTURES {
        let simulator = in_modular(spec, "mod:3329");
        // The transform of an impulse at 1 lists the powers of the root that the circuit has chosen.
        let powers =
            simulator.run(&(0..64).map(|k| u64::from(k == 1)).collect::<Vec<_>>()).unwrap().outputs;
        let core = Loop {
            in_frequency,
            butterfly: &|u, v| [(u + v) % M, (u + M - v) % M],
            twiddle: &|x, m, j| x * powers[j * 64 / m] % M,
        };
        let adders = |stage, row, sum: u64| match (stage, row) {
            (1, 8) => (sum + 7) % M,
            (3, 24) => sum * 5 % M,
            (5, 2) => (sum + 9) % M,
            (6, 41) => sum ^ 4,
            _ => sum,
        };
        assert_eq!(said(&core.diagnose(&simulator, &|_, _, sum| sum)), "healthy");
        assert_eq!(
            said(&core.diagnose(&simulator, &adders)),
            "located s1.add8:offset=7 s3.add24:gain=5 s5.add2:offset=9 s6.add41:bit2=flip"
        );
    }
}

#[test]
fn single_precision_twiddles_made_by_recurrence_are_healthy() {
    let narrow = |z: Complex64| Complex32::new(z.re as f32, z.im as f32);
    let twiddle = |x, m, j| {
        let product = narrow(x) * (0..j).fold(Complex32::ONE, |w, _| w * narrow(root(m, 1)));
        Complex64::new(product.re.into(), product.im.into())
    };
    for spec in ["fft:64", "fft:1024"] {
        let diagnosis =
            Loop { twiddle: &twiddle, ..floating(false) }.diagnose(&in_f64(spec), &|_, _, sum| sum);
        assert_eq!(diagnosis.verdict, Verdict::Healthy, "{diagnosis:?}");
        assert!((15.0..24.0).contains(&diagnosis.good_bits.unwrap()), "{diagnosis:?}");
    }
}

#[test]
fn printing_three_decimals_hides_no_gain() {
    let adders = |stage, row, sum: Complex64| match (stage, row) {
        (1, 10) | (1, 77) => sum * 0.8,
        (10, _) => Complex64::new((sum.re * 1e3).round(), (sum.im * 1e3).round()) / 1e3,
        _ => sum,
    };
    let diagnosis = floating(false).diagnose(&in_f64("fft:1024"), &adders);
    assert_eq!(said(&diagnosis), "located s1.add10:gain=0.8 s1.add77:gain=0.8");
}

#[test]
fn an_overflow_is_called_one() {
    let wrap = |x: f64| (x + 16.0).rem_euclid(32.0) - 16.0;
    let wrapping = |_, _, sum: Complex64| match sum.re.abs().max(sum.im.abs()) > 16.0 {
        true => Complex64::new(wrap(sum.re), wrap(sum.im)),
        false => sum,
    };
    let hints = floating(false).diagnose(&in_f64("fft:256"), &wrapping).hints;
    assert!(hints[0].contains("overflow: every adder wraps around at ±16;"), "{hints:?}");
}

#[test]
fn a_stuck_adder_is_no_overflow() {
    let stuck =
        |stage, row, sum| if (stage, row) == (6, 31) { Complex64::new(0.3, 0.1) } else { sum };
    let diagnosis = floating(false).diagnose(&in_f64("fft:64"), &stuck);
    assert_eq!(
        (said(&diagnosis), diagnosis.hints),
        ("located s6.add31:stuck=0.3+0.1i".into(), vec![])
    );
}
