//! Bugs that people really make, each in an FFT loop that owes nothing to the simulator.

use std::f64::consts::TAU;

use fft_circuit::diagnose::DiagnoseError;
use fft_circuit::{Complex64 as C, Diagnoser};

use super::summed_up;
use crate::common::signals::in_f64;

const N: usize = 32;

/// Where a butterfly is: its stage, the size of its block, and its top row.
#[derive(Clone, Copy)]
struct At {
    stage: u32,
    m: usize,
    top: usize,
}

impl At {
    fn j(self) -> usize {
        self.top % self.m
    }

    fn entry(self) -> usize {
        self.j() * N / self.m
    }

    fn w(self) -> C {
        table(self.entry())
    }
}

type Butterfly = fn(At, C, C) -> [C; 2];
type Transform = Box<dyn Fn(&[C]) -> Vec<C>>;

fn table(entry: usize) -> C {
    C::cis(-TAU * entry as f64 / N as f64)
}

fn reversed(x: &[C]) -> Vec<C> {
    (0..N).map(|k| x[k.reverse_bits() >> (usize::BITS - N.ilog2())]).collect()
}

fn stages(mut x: Vec<C>, size: fn(u32) -> usize, butterfly: Butterfly) -> Vec<C> {
    for (stage, m) in (1..=N.ilog2()).map(|stage| (stage, size(stage))) {
        for top in (0..N).filter(|top| top % m < m / 2) {
            [x[top], x[top + m / 2]] = butterfly(At { stage, m, top }, x[top], x[top + m / 2]);
        }
    }
    x
}

fn in_time(x: &[C], butterfly: Butterfly) -> Vec<C> {
    stages(reversed(x), |stage| 1 << stage, butterfly)
}

fn in_frequency(x: &[C], butterfly: Butterfly) -> Vec<C> {
    reversed(&stages(x.to_vec(), |stage| N >> (stage - 1), butterfly))
}

fn plus_minus(u: C, t: C) -> [C; 2] {
    [u + t, u - t]
}

fn right(at: At, u: C, v: C) -> [C; 2] {
    plus_minus(u, at.w() * v)
}

fn fft(x: &[C]) -> Vec<C> {
    in_time(x, right)
}

fn each(x: &[C], change: impl Fn(usize, C) -> C) -> Vec<C> {
    x.iter().enumerate().map(|(k, &z)| change(k, z)).collect()
}

fn pick<T>(is_bug: bool, bug: T, right: T) -> T {
    if is_bug { bug } else { right }
}

fn check(spec: &str, is_any: bool, zoo: Vec<(&str, Transform)>) {
    let simulator = in_f64(spec);
    let diagnoser = Diagnoser::new(&simulator).any_convention(is_any);
    let mut misses = Vec::new();
    for (answer, transform) in zoo {
        let device =
            |inputs: &[C]| Ok::<_, DiagnoseError>(inputs.chunks(N).flat_map(&transform).collect());
        let diagnosis = diagnoser.interrogate(&mut diagnoser.probes(None).unwrap(), device);
        let said = summed_up(&diagnosis.unwrap());
        if said != answer {
            misses.push(format!("{said:.300}\n    is not {answer}"));
        }
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}

/// `zoo![wrap; answer => function, ...]`, where `wrap` makes a transform of each function.
macro_rules! zoo {
    ($wrap:expr; $($answer:expr => $bug:expr,)*) => {
        vec![$(($answer, Box::new(move |x: &[C]| $wrap(x, $bug)) as Transform),)*]
    };
}

fn whole(x: &[C], transform: fn(&[C]) -> Vec<C>) -> Vec<C> {
    transform(x)
}

#[test]
fn wrong_twiddles() {
    let with = |x: &[C], w: fn(At) -> C| {
        let mut x = reversed(x);
        for (stage, m) in (1..=N.ilog2()).map(|stage| (stage, 1 << stage)) {
            for top in (0..N).filter(|top| top % m < m / 2) {
                [x[top], x[top + m / 2]] =
                    plus_minus(x[top], w(At { stage, m, top }) * x[top + m / 2]);
            }
        }
        x
    };
    let zoo = zoo![with;
        "located rom4:conj" => |at| pick(at.entry() == 4, at.w().conj(), at.w()),
        "located rom8:twiddle=9" => |at| table(pick(at.entry() == 8, 9, at.entry())),
        "located rom4:linear=0.717-0.707i" => |at| pick(at.entry() == 4, C::new(0.717, -0.707), at.w()),
        "located rom2:twiddle=6 rom6:twiddle=2" => |at| table(pick([2, 6].contains(&at.entry()), 8 - at.entry() % 8, at.entry())),
        "located rom12" => |at| pick(at.entry() == 12, C::ZERO, at.w()),
        // 1.0 does not fit a signed word, and wraps round to -1.
        "located rom0:twiddle=16" => |at| pick(at.entry() == 0, -at.w(), at.w()),
        "located s4.rom4:conj" => |at| pick((at.stage, at.entry()) == (4, 4), at.w().conj(), at.w()),
        "located s3.mul:conj" => |at| pick(at.stage == 3, at.w().conj(), at.w()),
        "located s4.mul:stride=2" => |at| table(pick(at.stage == 4, 2, 1) * at.entry()),
        "located s5.mul:stride=0" => |at| pick(at.stage == 5, C::ONE, at.w()),
        "located mul:unstrided" => |at| table(at.j()),
        "located mul:stride=0.5" => |at| C::cis(-TAU / 2.0 * at.j() as f64 / at.m as f64),
        "located mul:stride=2" => |at| table(at.j() * N / (at.m / 2)),
        "located mul:unreset" => |at| table(at.entry() + at.top / at.m * N / 2),
        // The table's registered output comes a cycle late.
        "located mul:late" => |at| match (at.top, at.j()) {
            (0, _) => table((N / 2).saturating_sub(2 * N / at.m)),
            (_, 0) => table(N / 2 - N / at.m),
            _ => table(at.entry() - N / at.m),
        },
        "located mul:product=sincos" => |at| C::new(at.w().im, at.w().re),
        // Off by one in the table, and sines and cosines cut to integers.
        "located mul:arbitrary" => |at| table(at.entry() + 1) * pick(at.stage == 1, table(3), C::ONE),
        "located mul:arbitrary" => |at| C::new((at.w().re * 1.001).trunc(), (at.w().im * 1.001).trunc()),
        "located mul:stride=0.95" => |at| C::cis(-0.95 * TAU * at.j() as f64 / at.m as f64),
    ];
    check("fft:32,sign=-", false, zoo);
}

#[test]
fn wrong_butterflies_in_time() {
    let zoo = zoo![in_time;
        "located diff:linear=1/0" => |at, u, v| [u + at.w() * v, u],
        "located s1.diff:gain=-1" => |at, u, v| pick(at.stage == 1, [u + v, v - u], right(at, u, v)),
        "located diff:gain=-1" => |at, u, v| [u + at.w() * v, at.w() * v - u],
        "located sum:gain=0.5" => |at, u, v| [(u + at.w() * v) / 2.0, u - at.w() * v],
        "located diff:linear=0.5/-1" => |at, u, v| [u + at.w() * v, u / 2.0 - at.w() * v],
        "located s5:skipped" => |at, u, v| pick(at.stage == 5, [u, v], right(at, u, v)),
        "located all:mirrored" => |at, u, v| [u + v, (u - v) * at.w()],
        "located all:otherleg" => |at, u, v| plus_minus(at.w() * u, v),
        "located s3.diff:linear=1/1" => |at, u, v| pick(at.stage == 3, [u + at.w() * v; 2], right(at, u, v)),
        "located s2.sum:offset=0.25" => |at, u, v| [u + at.w() * v + pick(at.stage == 2, 0.25, 0.0), u - at.w() * v],
        "located mul:product=ac+bd" => |at, u, v| plus_minus(u, at.w() * v + 2.0 * at.w().im * v.im),
        "located mul:product=partwise" => |at, u, v| plus_minus(u, C::new(v.re * at.w().re, v.im * at.w().im)),
        "located mul:product=overwritten" => |at, u, mut v| {
            v.re = v.re * at.w().re - v.im * at.w().im;
            v.im = v.re * at.w().im + v.im * at.w().re;
            plus_minus(u, v)
        },
        // One stage's sums are scaled by something that depends on the twiddle.
        "located s4.sum:arbitrary" => |at, u, v| [(u + at.w() * v) * pick(at.stage == 4, at.w() + 0.5, C::ONE), u - at.w() * v],
    ];
    check("fft:32,sign=-", false, zoo);
}

#[test]
fn wrong_butterflies_in_frequency() {
    let zoo = zoo![in_frequency;
        "located diff:linear=1/0" => |at, u, v| [u + v, u * at.w()],
        "located all:mirrored" => right,
        "located s2.mul:conj" => |at, u, v| [u + v, (u - v) * pick(at.stage == 2, at.w().conj(), at.w())],
        "located rom4:conj" => |at, u, v| [u + v, (u - v) * pick(at.entry() == 4, at.w().conj(), at.w())],
        "located mul:unstrided" => |at, u, v| [u + v, (u - v) * table(at.j())],
        // No input could tell this from a backward subtraction, and a twiddle is looked at first.
        "located s3.mul:gain=-1" => |at, u, v| [u + v, pick(at.stage == 3, v - u, u - v) * at.w()],
    ];
    check("fft:32,sign=-,dif", false, zoo);
}

#[test]
fn ports_and_conventions() {
    let zoo = zoo![whole;
        "located a0" => |x| fft(&each(x, |k, z| pick(k == 0, C::ZERO, z))),
        "located a4:gain=2" => |x| fft(&each(x, |k, z| pick(k == 4, 2.0 * z, z))),
        "located a3:swap=24" => |x| fft(&each(x, |k, z| pick(k == 3 || k == 24, x[27 - k % 27], z))),
        "located s5.add1:swap=2" => |x| each(&fft(x), |k, z| pick(k == 1 || k == 2, fft(x)[3 - k % 3], z)),
        "fft:32: healthy" => |x| in_time(x, |at, u, v| plus_minus(u, at.w().conj() * v)),
        "fft:32,sign=-,in=bitrev: healthy" => |x| fft(&reversed(x)),
        "fft:32,sign=- scaled by 0.37: healthy" => |x| each(&fft(x), |_, z| 0.37 * z),
        "fft:32,sign=-, with the outputs rotated by half, as by fftshift: healthy" => |x| each(x, |k, _| fft(x)[k ^ 16]),
        "fft:32,sign=-, with the inputs late by 3 samples: healthy" => |x| fft(&each(x, |k, _| x[(k + N - 3) % N])),
        "fft:32,sign=-, with the outputs transposed, as a 4x8 matrix: healthy" => |x| each(x, |k, _| fft(x)[k % 4 * 8 + k / 4]),
        "fft:32,sign=-, with the outputs out of order in 30 places (2 holds 3, 3 holds 2, 4 holds 6, 5 holds 7, ...): healthy" => |x| each(x, |k, _| fft(x)[k ^ k >> 1]),
        "fft:32,sign=- scaled by 1/4: located s3.mul:conj" => |x| in_time(&each(x, |_, z| z / 4.0), |at, u, v| plus_minus(u, pick(at.stage == 3, at.w().conj(), at.w()) * v)),
        "fft:32,out=bitrev scaled by 0.3: located rom4:conj" => |x| reversed(&in_time(&each(x, |_, z| z * 0.3), |at, u, v| plus_minus(u, pick(at.entry() == 4, at.w(), at.w().conj()) * v))),
        "the outputs match fft:32,sign=-, with the imaginary parts of the inputs ignored" => |x| fft(&each(x, |_, z| z.re.into())),
        "the outputs match fft:32,sign=-, but only its real parts" => |x| each(&fft(x), |_, z| z.re.into()),
        "the outputs match fft:32,sign=- scaled by 1/32 (which is ifft:32), but only its magnitudes" => |x| each(&fft(x), |_, z| (z.norm() / 32.0).into()),
    ];
    check("fft:32,sign=-", false, zoo);
}

#[test]
fn a_user_who_knows_neither_the_sign_nor_the_structure() {
    let zoo = zoo![in_frequency;
        "fft:32,sign=-: healthy" => |at, u, v| [u + v, (u - v) * at.w()],
        "fft:32,sign=-,dif: located s2.mul:conj" => |at, u, v| [u + v, (u - v) * pick(at.stage == 2, at.w().conj(), at.w())],
        "fft:32,dif: located s2.mul13:twiddle=6" => |at, u, v| [u + v, (u - v) * table(at.entry() + pick((at.stage, at.top) == (2, 5), 2, 0)).conj()],
    ];
    check("fft:32", true, zoo);
}
