//! `rfft` and `irfft`: the transform of N real samples, on a complex one of M = N/2 points.
//!
//! The samples are packed in pairs, z[j] = a[2j] + i·a[2j+1], and Z is the transform of z. The even
//! samples then have the spectrum E[k] = (Z[k] + conj Z[M−k])/2, and the odd ones
//! O[k] = (Z[k] − conj Z[M−k])/2i. One more butterfly gives y[k] = E[k] + ω^k·O[k] and
//! conj y[M−k] = E[k] − ω^k·O[k]. The inverse takes the same steps backwards.
//!
//! An odd number of samples cannot be paired so. It gets a complex transform of the whole size, of
//! which only the first half of the results is kept.

use num_complex::Complex64;

use super::MODULUS;
use super::fourier::{
    self, COPRIME, DECIMATION, FACTORS, PEASE, PRIME, R22, RADIX, SIGN, SPLIT, STOCKHAM,
};
use crate::build::about::{About, Purpose};
use crate::build::option::{SpecOption, Takes};
use crate::build::rows::{self, butterfly, row};
use crate::build::{Spec, SpecError};
use crate::circuit::{Builder, Constant, InputKind, Sign, Twiddle, Wire};

/// The options of `fft` apply to the complex transform, and are checked against its size.
pub(super) const OPTIONS: &[SpecOption] = &[
    SpecOption { problem: unfit_for_complex_transform, ..RADIX },
    SpecOption::new(FACTORS.key, FACTORS.takes),
    SpecOption::new(R22.key, R22.takes),
    SPLIT,
    SpecOption::new(COPRIME.key, COPRIME.takes),
    SpecOption::new(PEASE.key, PEASE.takes),
    STOCKHAM,
    PRIME,
    SIGN,
    DECIMATION,
    PACKED,
    SpecOption { problem: unfit_modulus, ..MODULUS },
];

const PACKED: SpecOption =
    SpecOption { key: "packed", takes: Takes::Flag { opposite: None }, problem: unfit_packing };

/// These are literals and not roots of unity, so that they do not count as entries of the twiddle table.
const I: Constant = Constant::Literal(Complex64::new(0.0, 1.0));
const MINUS_I: Constant = Constant::Literal(Complex64::new(0.0, -1.0));
/// (1 + i)·conj(a + bi) = (a + b) + (a − b)·i, which is the packed bin 0.
const ONE_PLUS_I: Constant = Constant::Literal(Complex64::new(1.0, 1.0));

fn unfit_for_complex_transform(spec: &Spec) -> Option<String> {
    let why = complex_spec(spec).err()?;
    let (name, n) = (spec.family_name(), spec.points());
    Some(format!("{name}:{n} is built on a complex transform of size {}: {why}", complex_size(n)))
}

fn unfit_packing(spec: &Spec) -> Option<String> {
    let n = spec.points();
    (spec.has(&PACKED) && n % 2 == 1)
        .then(|| format!("packed needs an even size, and {n} is odd, so it has no y[N/2] to pack"))
}

fn unfit_modulus(spec: &Spec) -> Option<String> {
    let (name, modulus) = (spec.family_name(), spec.modulus()?);
    Some(format!(
        "{name} needs real and imaginary parts, which the integers modulo {modulus} lack; use {}",
        name.replace('r', "")
    ))
}

fn complex_size(n: usize) -> usize {
    if n % 2 == 1 { n } else { n / 2 }
}

fn complex_spec(spec: &Spec) -> Result<Spec, SpecError> {
    spec.in_family("fft", complex_size(spec.points()), &[MODULUS])
}

pub(super) fn nodes(spec: &Spec) -> f64 {
    let network = complex_spec(spec).map_or(0.0, |complex| fourier::network_nodes(&complex));
    network + 5.0 * spec.points() as f64
}

pub(super) fn about_forward(spec: &Spec) -> About {
    let (n, sign) = (spec.points(), spec.sign().symbol());
    let last = spectrum_len(spec) - 1;
    let definition = format!(
        "y[k] = sum a[j] w^(jk), w = exp({sign}2 pi i/{n}), for real a and k = 0 to {last}"
    );
    let mut remarks = padding(spec);
    if spec.has(&PACKED) {
        remarks.push(format!("packed: the imaginary part of y[0] holds y[{}]", n / 2));
    }
    let root = fourier::root_power(&n.to_string(), spec.sign(), "jk");
    let formula = Some(format!("y[k] = sum a[j] {root}, for real a[j] and k = 0 to {last}"));
    let (sign, purpose) = (format!("sign {sign}"), Purpose::Forward);
    About { formula, purpose, sign, remarks, ..About::new(definition) }
}

pub(super) fn about_inverse(spec: &Spec) -> About {
    let (n, sign) = (spec.points(), spec.sign());
    let definition = format!(
        "y[k] = 1/{n} sum a[j] w^(jk), w = exp({}2 pi i/{n}), with a[{n} - j] = conj a[j]",
        sign.opposite().symbol()
    );
    let mut remarks = padding(spec);
    remarks.push(match n / 2 {
        half if spec.has(&PACKED) => format!("packed: the imaginary part of a[0] holds a[{half}]"),
        _ if n % 2 == 1 => "the imaginary part of a[0] is ignored".into(),
        half => format!("the imaginary parts of a[0] and a[{half}] are ignored"),
    });
    let (sign, scale) = (format!("inverse of sign {}", sign.symbol()), format!("1/{n}"));
    let root = fourier::root_power(&n.to_string(), spec.sign().opposite(), "jk");
    let formula = format!("y[k] = 1/{n} sum a[j] {root}, where a[{n}-j] is the conjugate of a[j]");
    let (formula, purpose) = (Some(formula), Purpose::Inverse);
    About { formula, purpose, sign, scale, remarks, ..About::new(definition) }
}

fn padding(spec: &Spec) -> Vec<String> {
    complex_spec(spec).map(|complex| fourier::padding(&complex)).unwrap_or_default()
}

fn spectrum_len(spec: &Spec) -> usize {
    spec.points() / 2 + usize::from(!spec.has(&PACKED))
}

pub(super) fn forward(builder: &mut Builder, spec: &Spec) -> Result<Vec<Wire>, SpecError> {
    let (n, complex) = (spec.points(), complex_spec(spec)?);
    let samples = (0..n).map(|j| builder.input_of_kind(row(j), InputKind::Real)).collect();
    let mut spectrum = if n % 2 == 1 {
        fourier::network(builder, &complex, samples, false)
    } else {
        let pairs = pack(builder, samples);
        let rows = fourier::network(builder, &complex, pairs, false);
        unpack_spectrum(builder, rows, &Bins::of(spec))
    };
    spectrum.truncate(spectrum_len(spec));
    builder.remove_unread_nodes(&mut spectrum);
    Ok(spectrum)
}

pub(super) fn inverse(builder: &mut Builder, spec: &Spec) -> Result<Vec<Wire>, SpecError> {
    let (n, complex) = (spec.points(), complex_spec(spec)?);
    let input = |k: usize| {
        let is_real = !spec.has(&PACKED) && (k == 0 || 2 * k == n);
        let kind = if is_real { InputKind::RealPart } else { InputKind::Complex };
        builder.input_of_kind(row(k), kind)
    };
    let spectrum: Vec<Wire> = (0..spectrum_len(spec)).map(input).collect();
    if n == 1 {
        return Ok(spectrum);
    }
    let mut samples = if n % 2 == 1 {
        let rows = add_reversal(builder, spectrum, n);
        let pairs = fourier::network(builder, &complex, rows, true);
        let parts = doubled_parts(builder, &pairs[..n.div_ceil(2)]);
        (0..n).map(|j| if 2 * j < n { parts[2 * j] } else { parts[2 * (n - j) + 1] }).collect()
    } else {
        let rows = pack_spectrum(builder, spectrum, &Bins::of(spec));
        let pairs = fourier::network(builder, &complex, rows, true);
        doubled_parts(builder, &pairs)
    };
    rows::divide(builder, &mut samples, 2 * n);
    builder.remove_unread_nodes(&mut samples);
    Ok(samples)
}

/// The bins k and M − k that are worked on together. Each is on the row of its number.
struct Bins {
    m: usize,
    sign: Sign,
    is_packed: bool,
}

impl Bins {
    fn of(spec: &Spec) -> Self {
        Self { m: spec.points() / 2, sign: spec.sign(), is_packed: spec.has(&PACKED) }
    }

    /// Each k with the row of its partner, but for the middle bin. Packed, bin 0 has no partner.
    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        (usize::from(self.is_packed)..self.m.div_ceil(2)).map(|k| (k, self.m - k))
    }

    /// The bin M/2 is its own partner, so its conjugate gets a row below all the bins.
    fn middle(&self) -> Option<(usize, usize)> {
        self.m.is_multiple_of(2).then_some((self.m / 2, self.m + 1))
    }

    fn twiddle(&self, sign: Sign, k: usize) -> Constant {
        sign.root(2 * self.m, k)
    }
}

/// z[j] = a[2j] + i·a[2j+1].
fn pack(builder: &mut Builder, mut rows: Vec<Wire>) -> Vec<Wire> {
    builder.next_stage();
    for j in (1..rows.len()).step_by(2) {
        rows[j] = builder.multiply(row(j), rows[j], I);
    }
    builder.next_stage();
    (0..rows.len() / 2).map(|j| builder.add(row(j), rows[2 * j], rows[2 * j + 1])).collect()
}

/// From Z to y.
fn unpack_spectrum(builder: &mut Builder, mut rows: Vec<Wire>, bins: &Bins) -> Vec<Wire> {
    // Z has the period M.
    rows.extend([rows[0], rows[bins.m / 2]]);
    separate(builder, &mut rows, bins, |_| MINUS_I);
    combine(builder, &mut rows, bins, |k| bins.twiddle(bins.sign, k));
    rows.truncate(bins.m + usize::from(!bins.is_packed));
    let first = usize::from(bins.is_packed);
    if first < rows.len() {
        builder.next_stage();
    }
    for (k, wire) in rows.iter_mut().enumerate().skip(first) {
        *wire = builder.multiply(row(k), *wire, Constant::ratio(1, 2));
    }
    rows
}

/// From y to 2Z.
fn pack_spectrum(builder: &mut Builder, mut rows: Vec<Wire>, bins: &Bins) -> Vec<Wire> {
    rows.resize(bins.m + 2, rows[bins.m / 2]);
    separate(builder, &mut rows, bins, |k| bins.twiddle(bins.sign.opposite(), k));
    combine(builder, &mut rows, bins, |_| I);
    rows.truncate(bins.m);
    rows
}

/// Turns u on row k, and v on its partner's, into u + conj v and (u − conj v)·`factor(k)`. A packed
/// bin 0 gets all its work done here.
fn separate(
    builder: &mut Builder,
    rows: &mut [Wire],
    bins: &Bins,
    factor: impl Fn(usize) -> Constant,
) {
    builder.next_stage();
    for (_, partner) in bins.pairs().chain(bins.middle()) {
        rows[partner] = builder.conjugate(row(partner), rows[partner]);
    }
    if bins.is_packed {
        rows[0] = builder.conjugate(row(0), rows[0]);
    }
    builder.next_stage();
    for (k, partner) in bins.pairs().chain(bins.middle()) {
        butterfly(builder, rows, k, partner, Twiddle::After(factor(k)));
    }
    if bins.is_packed {
        rows[0] = builder.multiply(row(0), rows[0], ONE_PLUS_I);
    }
}

/// Turns u on row k, and v on its partner's, into u + t·v and conj(u − t·v), for t = `factor(k)`.
/// The middle bin needs only the first, and the partner of bin 0 no conjugate.
fn combine(
    builder: &mut Builder,
    rows: &mut [Wire],
    bins: &Bins,
    factor: impl Fn(usize) -> Constant,
) {
    if bins.pairs().chain(bins.middle()).next().is_some() {
        builder.next_stage();
    }
    for (k, partner) in bins.pairs() {
        butterfly(builder, rows, k, partner, Twiddle::Before(factor(k)));
    }
    if let Some((k, partner)) = bins.middle() {
        rows[partner] = builder.multiply(row(partner), rows[partner], factor(k));
    }
    if bins.m > 1 {
        builder.next_stage();
    }
    for (_, partner) in bins.pairs().filter(|&(k, _)| k > 0) {
        rows[partner] = builder.conjugate(row(partner), rows[partner]);
    }
    if let Some((k, partner)) = bins.middle() {
        rows[k] = builder.add(row(k), rows[k], rows[partner]);
    }
}

/// For an odd `n`, the whole spectrum of a[j] + i·a[n − j], from the first half of that of a. Its
/// bin k is y[k] + i·y[n − k], where y[n − k] = conj y[k].
fn add_reversal(builder: &mut Builder, mut rows: Vec<Wire>, n: usize) -> Vec<Wire> {
    let half = rows.len();
    builder.next_stage();
    for k in half..n {
        rows.push(builder.conjugate(row(k), rows[n - k]));
    }
    builder.next_stage();
    rows[0] = builder.multiply(row(0), rows[0], ONE_PLUS_I);
    for k in 1..half {
        butterfly(builder, &mut rows, k, n - k, Twiddle::Before(I));
    }
    builder.next_stage();
    for (k, wire) in rows.iter_mut().enumerate().skip(half) {
        *wire = builder.multiply(row(k), *wire, I);
    }
    rows
}

/// 2·Re z and 2·Im z for each row. Both are exactly real in every arithmetic.
fn doubled_parts(builder: &mut Builder, rows: &[Wire]) -> Vec<Wire> {
    builder.next_stage();
    let conjugate = |j: usize| builder.conjugate(row(2 * j + 1), rows[j]);
    let conjugates: Vec<Wire> = (0..rows.len()).map(conjugate).collect();
    builder.next_stage();
    let parts = |j: usize| {
        let on = [row(2 * j), row(2 * j + 1)];
        builder.butterfly(on, [rows[j], conjugates[j]], Twiddle::After(MINUS_I))
    };
    (0..rows.len()).flat_map(parts).collect()
}
