//! Mismatches of convention. Most "faults" in somebody's own FFT are the other sign, bit-reversed
//! order, a scale factor, swapped real and imaginary parts, or several of these at once.

use num_complex::Complex64;

use super::case::Case;
use super::domain::Diagnosable;
use crate::arith::Sample;
use crate::build::{Family, Spec};
use crate::sim::Simulator;

/// Something done to the parts of every sample, on the way in and on the way out.
struct Twist {
    words: &'static str,
    inputs: Option<fn(Complex64) -> Complex64>,
    outputs: Option<fn(Complex64) -> Complex64>,
}

const SWAP: Option<fn(Complex64) -> Complex64> = Some(|z| Complex64::new(z.im, z.re));

/// Swapping on both sides is not here, because that is just the other sign.
const TWISTS: [Twist; 4] = [
    Twist { words: "", inputs: None, outputs: None },
    Twist {
        words: ", with real and imaginary parts swapped in the outputs",
        inputs: None,
        outputs: SWAP,
    },
    Twist {
        words: ", with real and imaginary parts swapped in the inputs",
        inputs: SWAP,
        outputs: None,
    },
    Twist { words: ", with the outputs conjugated", inputs: None, outputs: Some(|z| z.conj()) },
];

struct Match {
    /// How many things differ from the circuit asked about.
    changes: usize,
    left: f64,
    words: String,
}

struct Matcher<'a, V: Sample> {
    case: &'a Case<'a, V>,
    noise: Option<f64>,
    inputs: Vec<V>,
    matches: Vec<Match>,
    /// For each circuit tried, the own one first: the share of the outputs that it leaves unexplained.
    strays: Vec<(f64, String)>,
}

pub(super) struct Conventions {
    /// Those that reproduce the observation.
    pub(super) matches: Vec<String>,
    /// One that comes far closer than the circuit asked about, as if it had a fault besides.
    pub(super) nearest: Option<String>,
}

/// The convention that reproduces the observation with the fewest changes, if any does. Swapped
/// inputs are the same as swapped outputs and the other sign, so then both are given.
pub(super) fn conventions<V: Diagnosable>(case: &Case<V>, noise: Option<f64>) -> Conventions {
    let own = case.design.simulator;
    let mut matcher = Matcher {
        case,
        noise,
        inputs: own.quantise(case.inputs).unwrap_or_default(),
        matches: Vec::new(),
        strays: Vec::new(),
    };
    matcher.try_twists(own, 0, None, own.name());

    if let Some(asked) = fourier_spec(own) {
        let orders: &[bool] =
            if asked.sizes.iter().all(|n| n.is_power_of_two()) { &[false, true] } else { &[false] };
        for sign in [asked.sign, asked.sign.opposite()] {
            let natural =
                Spec { sign, input_reversed: false, output_reversed: false, ..asked.clone() };
            let Some(simulator) =
                natural.build().ok().and_then(|circuit| V::sibling(own, &circuit))
            else {
                continue;
            };
            for (&input_reversed, &output_reversed) in
                orders.iter().flat_map(|i| orders.iter().map(move |o| (i, o)))
            {
                let spec = Spec { input_reversed, output_reversed, ..natural.clone() };
                let changes = [
                    sign != asked.sign,
                    input_reversed != asked.input_reversed,
                    output_reversed != asked.output_reversed,
                ];
                matcher.try_twists(
                    &simulator,
                    changes.into_iter().map(usize::from).sum(),
                    Some(&spec),
                    &spec.to_string(),
                );
            }
        }
    }
    let least = matcher.matches.iter().map(|found| found.left).fold(f64::INFINITY, f64::min);
    let mut as_good = matcher.matches;
    as_good.retain(|found| found.left <= 2.0 * least + 1e-12);
    as_good.sort_by_key(|found| found.changes);
    let swaps = |found: &Match| found.words.contains("swapped");
    let twin = as_good
        .iter()
        .skip(1)
        .find(|found| swaps(&as_good[0]) && swaps(found) && found.words != as_good[0].words);
    let matches =
        as_good.first().into_iter().chain(twin).map(|found| found.words.clone()).collect();

    // Unrelated vectors of n values leave a share x unexplained with a probability of x^(n − 1).
    let is_telling = |left: f64| {
        libm::pow(left, case.observed.len() as f64 - 1.0) < 1e-4 && left < 0.5 * matcher.strays[0].0
    };
    let nearest = matcher
        .strays
        .iter()
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .filter(|(left, _)| is_telling(*left));
    let nearest = nearest
        .map(|(_, name)| format!("the outputs are far closer to {name}; diagnose against that"));
    Conventions { matches, nearest }
}

/// The transform to vary: the one that the circuit is named after, or else the FFT of its size.
fn fourier_spec<V: Sample>(simulator: &Simulator<V>) -> Option<Spec> {
    let n = simulator.inputs();
    let fits = |spec: &Spec| {
        n == simulator.outputs()
            && spec.sizes.iter().try_fold(1usize, |p, &size| p.checked_mul(size)) == Some(n)
    };
    let plain = |sign| format!("fft:{n}").parse().ok().map(|spec| Spec { sign, ..spec });
    let spec = match simulator.name().parse::<Spec>() {
        Ok(spec) if matches!(spec.family, Family::Fft | Family::Ifft) => Some(spec),
        Ok(spec) if matches!(spec.family, Family::Dft | Family::Horner) => plain(spec.sign),
        Ok(_) => None,
        Err(_) => plain(crate::circuit::Sign::Plus),
    };
    spec.filter(fits)
}

impl<V: Diagnosable> Matcher<'_, V> {
    /// `simulator` works in natural order if there is a `spec` to say what the order is.
    fn try_twists(
        &mut self,
        simulator: &Simulator<V>,
        changes: usize,
        spec: Option<&Spec>,
        name: &str,
    ) {
        let twists = if simulator.modulus().is_some() { &TWISTS[..1] } else { &TWISTS };
        for twist in twists {
            let inputs = rearranged(
                self.inputs.clone(),
                spec.filter(|spec| spec.input_reversed),
                twist.inputs,
            );
            let Ok(run) = simulator.run(&inputs) else { continue };
            let mut outputs =
                rearranged(run.outputs, spec.filter(|spec| spec.output_reversed), twist.outputs);
            // Factors are stated against the transform itself, not against a core that halves.
            V::as_complex_mut(&mut outputs)
                .into_iter()
                .flatten()
                .for_each(|y| *y /= simulator.scale());
            if twist.words.is_empty() {
                self.strays.push((V::unexplained_share(self.case.observed, &outputs), name.into()));
            }
            let Some((left, factor)) = V::proportion(self.case, &outputs, self.noise) else {
                continue;
            };

            // A spec that can be pasted is worth more than a twist that does the same to real inputs.
            let changes =
                changes + 2 * usize::from(!twist.words.is_empty()) + usize::from(factor.is_some());
            if changes == 0
                && name == self.case.design.simulator.name()
                && (spec.is_none() || self.strays[0].0 < 2.0 * left + 1e-12)
            {
                continue;
            }
            let scaled =
                factor.as_ref().map_or(String::new(), |factor| format!(" scaled by {factor}"));
            let also = factor
                .and_then(|factor| other_direction(name, &factor))
                .map_or(String::new(), |other| format!(" (which is {other})"));
            self.matches.push(Match {
                changes,
                left,
                words: format!("the outputs match {name}{scaled}{also}{}", twist.words),
            });
        }
    }
}

/// An FFT scaled by 1/N is the inverse of the other sign, and the other way round.
fn other_direction(name: &str, factor: &str) -> Option<Spec> {
    let spec =
        name.parse::<Spec>().ok().filter(|spec| !spec.negacyclic && spec.sizes.len() == 1)?;
    let family = match spec.family {
        Family::Fft if factor == format!("1/{}", spec.points()) => Family::Ifft,
        Family::Ifft if factor == spec.points().to_string() => Family::Fft,
        _ => return None,
    };
    Some(Spec { family, sign: spec.sign.opposite(), ..spec })
}

fn rearranged<V: Sample>(
    mut samples: Vec<V>,
    reversed: Option<&Spec>,
    change: Option<fn(Complex64) -> Complex64>,
) -> Vec<V> {
    if let Some(spec) = reversed {
        let n = spec.points();
        samples = (0..samples.len())
            .map(|at| samples[at - at % n + spec.reverse_each_axis(at % n)])
            .collect();
    }
    if let Some((samples, change)) = V::as_complex_mut(&mut samples).zip(change) {
        samples.iter_mut().for_each(|z| *z = change(*z));
    }
    samples
}

/// If the outputs are only a little off: how much, in case that is noise.
pub(super) fn noise<V: Diagnosable>(case: &Case<V>) -> Option<String> {
    V::as_complex(case.observed)?;
    let (off, signal) = (V::distance(case.observed, &case.expected), V::energy(&case.expected));
    let differing = case
        .observed
        .iter()
        .zip(&*case.expected)
        .filter(|(o, y)| V::distance(&[**o], &[**y]) > 1e-12 * off)
        .count();
    (off < 0.25 * signal && 10 * differing > 9 * case.observed.len()).then(|| {
        let (rms, below) = ((off / case.observed.len() as f64).sqrt(), 10.0 * libm::log10(signal / off));
        format!("the outputs are off by {rms:.1e} (root mean square), {below:.0} dB below the signal; if that is noise, give --noise {rms:.2e}")
    })
}
