//! Each proposer of an impairment, alone.

use super::{offer_noise, offer_overflow, offer_port_loss, offer_silence};
use crate::Complex64;
use crate::diagnose::propose::units::one_unit;
use crate::diagnose::score::{Impairment, PortLoss, Ranking};
use crate::diagnose::testing::Case;

fn fft16() -> Case<Complex64> {
    Case::new("fft:16 f64", 8)
}

fn offered(case: Case<Complex64>, proposer: fn(&mut Ranking<Complex64>)) -> Option<Impairment> {
    case.search(|search| {
        proposer(&mut search.ranking);
        search.ranking.entries().iter().find_map(|entry| entry.hypothesis.impairment().cloned())
    })
}

fn each(change: fn(Complex64) -> f64) -> impl Fn(&mut [Complex64]) {
    move |samples| samples.iter_mut().for_each(|z| *z = change(*z).into())
}

#[test]
fn silence_needs_every_output_to_be_zero() {
    let with_zeros_from = |first: usize| fft16().changing_outputs(|y| y[first..].fill(0.0.into()));
    assert_eq!(offered(with_zeros_from(0), offer_silence), Some(Impairment::Silence));
    assert_eq!(offered(with_zeros_from(1), offer_silence), None);
}

#[test]
fn each_loss_at_a_port_is_named() {
    use PortLoss::*;

    let delay = |is_inputs, samples| Delay { is_inputs, samples };
    let cases = [
        (fft16().changing_outputs(each(|z| z.re)), Some(OnlyRealParts)),
        (fft16().changing_outputs(each(|z| z.im)), Some(OnlyImaginaryParts)),
        (fft16().changing_outputs(each(|z| z.norm())), Some(OnlyMagnitudes)),
        (fft16().changing_outputs(each(|z| z.norm_sqr())), Some(OnlySquaredMagnitudes)),
        (fft16().changing_inputs(each(|z| z.re)), Some(ImaginaryInputsIgnored)),
        (fft16().changing_outputs(|y| y.rotate_right(3)), Some(delay(false, 3))),
        (fft16().changing_outputs(|y| y.rotate_left(1)), Some(delay(false, -1))),
        (fft16().changing_inputs(|x| x.rotate_right(2)), Some(delay(true, 2))),
        (fft16().changing_outputs(each(|z| z.re.abs())), None),
        (fft16().injecting("s2.add1"), None),
    ];
    for (case, expected) in cases {
        let found =
            offered(case, |ranking| offer_port_loss(ranking, None)).map(|found| match found {
                Impairment::PortLoss { loss, .. } => loss,
                other => panic!("{other:?}"),
            });
        assert_eq!(found, expected);
    }
}

#[test]
fn overflow_has_the_limit_and_the_behaviour_of_the_adders() {
    let overflow = |limit, saturates, is_in_every_adder| {
        Some(Impairment::Overflow { limit, saturates, is_in_every_adder })
    };
    // The words of q3.20 hold values below 4.
    for (mode, saturates) in [("wrap", false), ("saturate", true)] {
        let case = fft16().built_as(&format!("fft:16 q3.20,scale=none,overflow={mode}"), "");
        assert_eq!(offered(case, offer_overflow), overflow(4.0, saturates, true));
    }
    assert_eq!(offered(fft16().injecting("s2.add1:gain=3"), offer_overflow), None);

    let saturate =
        |z: &mut Complex64| *z = Complex64::new(z.re.clamp(-1.0, 1.0), z.im.clamp(-1.0, 1.0));
    let one_adder = || fft16().changing_outputs(|y| y.iter_mut().step_by(16).for_each(saturate));
    let once_located = |ranking: &mut Ranking<Complex64>| {
        one_unit(ranking);
        offer_overflow(ranking);
    };
    assert_eq!(offered(one_adder(), once_located), overflow(1.0, true, false));
    assert_eq!(offered(one_adder(), offer_overflow), None);
}

#[test]
fn noise_is_small_and_on_nearly_every_output() {
    // An impulse of height 1 gives 1 on every output, so noise of 0.01 is 40 dB below the signal.
    let impulses =
        |x: &mut [Complex64]| (0..x.len()).for_each(|k| x[k] = f64::from(k % 16 == 0).into());
    let noisy = |rms| offered(fft16().with_inputs(impulses).with_noise(rms), offer_noise);
    let Some(Impairment::Noise { rms, snr }) = noisy(0.01) else { panic!("no noise was found") };
    assert!((rms - 0.01).abs() < 1e-9 && (snr - 40.0).abs() < 1e-6, "{rms} and {snr} dB");
    assert_eq!(noisy(0.6), None);
    // This fault is as small, but reaches only half of the outputs.
    assert_eq!(offered(fft16().injecting("s1.add0:offset=0.01"), offer_noise), None);
}
