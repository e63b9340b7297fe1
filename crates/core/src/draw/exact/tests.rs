//! Printed values are parsed back and compared with the simulator in double precision.

use std::f64::consts::TAU;

use super::{Exact, Inputs, Symbols, constant};
use crate::arith::F64;
use crate::circuit::Constant;
use crate::draw::error::DrawError;
use crate::draw::scene::Text;
use crate::fault::{Cause, Fault};
use crate::program::{Net, Program};
use crate::{Complex64, Simulator, build};

const SPECS: &str = "ifft:8 ifft:6 ifft:16 rfft:8 rfft:16 irfft:8 irfft:6 dht:8 dht:5 wht:8 dft:5 \
    conv:3x2 conv:4x4 conv:3x3,method=direct conv:4x4,method=karatsuba conv:3x3,method=toom cconv:3 \
    czt:3,z=2 czt:3,z=0.8+0.6i czt:4,z=i czt:4,z=0.5,method=direct interp:4 interp:4,method=tree \
    eval:3,points=0/1/2.5/1+2i fft:8,negacyclic fft:6,negacyclic,sign=- fft:9,radix=3 \
    fft:16,radix=4 fft:16,split fft:7,prime=rader fft:20 fft:24";

struct Letters;

impl Symbols for Letters {
    fn input(&self, k: u32) -> Text {
        Text::symbol('a', k, "")
    }

    fn root(&self, order: u32, power: i64) -> Text {
        Text::symbol('ω', order, power)
    }
}

/// Evaluates printed text, and panics at a form that is ambiguous.
struct Parser<'a> {
    rest: &'a str,
    inputs: &'a [Complex64],
}

impl Parser<'_> {
    fn accept(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    fn integer(&mut self) -> f64 {
        let end = self.rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(self.rest.len());
        let digits;
        (digits, self.rest) = self.rest.split_at(end);
        digits.parse().unwrap()
    }

    fn at_end_of_term(&self) -> bool {
        self.rest.is_empty()
            || [" + ", " - ", ")", "/"].iter().any(|end| self.rest.starts_with(end))
    }

    fn sum(&mut self) -> Complex64 {
        let mut sum = if self.accept("-") { -self.term() } else { self.term() };
        loop {
            if self.accept(" + ") {
                sum += self.term();
            } else if self.accept(" - ") {
                sum -= self.term();
            } else {
                return sum;
            }
        }
    }

    fn term(&mut self) -> Complex64 {
        let mut product = self.factor();
        while !self.at_end_of_term() {
            self.accept(" ");
            product *= self.factor();
        }
        if self.accept("/") { product / self.integer() } else { product }
    }

    fn factor(&mut self) -> Complex64 {
        if self.accept("(") {
            let sum = self.sum();
            assert!(self.accept(")"));
            sum
        } else if self.accept("√") {
            let root = self.integer().sqrt();
            assert!(self.at_end_of_term(), "a factor follows a radicand");
            root.into()
        } else if self.accept("w") {
            let order = self.integer();
            let sign = if self.accept("^-") { -1.0 } else { f64::from(self.accept("^")) };
            Complex64::cis(sign * TAU * self.integer() / order)
        } else if self.accept("a") {
            let input = self.inputs[self.integer() as usize];
            if self.accept("*") { input.conj() } else { input }
        } else if self.accept("Re ") {
            self.factor().re.into()
        } else if self.accept("i") {
            Complex64::I
        } else {
            self.integer().into()
        }
    }
}

fn lower(spec: &str, causes: &str) -> (Program, Vec<(Net, Fault)>) {
    let program = Program::lower(&build(spec).unwrap());
    let expand = |cause: &str| cause.parse::<Cause>().unwrap().expand(&program).unwrap();
    let faults = causes.split_whitespace().flat_map(expand).collect();
    (program, faults)
}

fn compare_with_simulator(spec: &str, causes: &str) {
    let (program, faults) = lower(spec, causes);
    let imaginary = if program.has_real_inputs() { 0.0 } else { 0.5 };
    let sample = |j| Complex64::new((j * j * 3 % 11) as f64 - 4.0, imaginary * (j * 5 % 7) as f64);
    let samples: Vec<Complex64> = (1..=program.inputs()).map(sample).collect();
    let simulator = Simulator::new(&build(spec).unwrap(), &F64).unwrap();
    let chip = simulator.inject(&faults.iter().map(|f| f.1.clone()).collect::<Vec<_>>()).unwrap();
    let mut expected = Vec::new();
    chip.engine().evaluate(0, &samples, &mut expected).unwrap();
    for (inputs, substituted) in [(Inputs::Numbers(&samples), &[][..]), (Inputs::Symbols, &samples)]
    {
        let exact = Exact::new(&program, inputs, &faults).unwrap_or_else(|e| panic!("{spec}: {e}"));
        for (net, expected) in (0..).zip(&expected) {
            let text = exact.net(net, &Letters).plain();
            let mut parser = Parser { rest: &text, inputs: substituted };
            let error = (parser.sum() - expected).norm();
            assert!(parser.rest.is_empty() && error < 1e-9, "{spec} {causes}: {text} ≠ {expected}");
        }
    }
}

fn outputs(spec: &str, causes: &str, inputs: Inputs) -> Result<Vec<String>, DrawError> {
    let (program, faults) = lower(spec, causes);
    let exact = Exact::new(&program, inputs, &faults)?;
    Ok(program.outputs().iter().map(|&net| exact.net(net, &Letters).plain()).collect())
}

fn reals(samples: impl IntoIterator<Item = impl Into<f64>>) -> Vec<Complex64> {
    samples.into_iter().map(|x| x.into().into()).collect()
}

#[test]
fn every_net_agrees_with_the_simulator() {
    for n in 1..=16 {
        for options in ["", ",sign=-", ",dif"] {
            compare_with_simulator(&format!("fft:{n}{options}"), "");
        }
    }
    SPECS.split(' ').for_each(|spec| compare_with_simulator(spec, ""));
}

#[test]
fn faults_agree_with_the_simulator() {
    let causes = "s2.add5,a3,s2.add5:stuck=0.1-2i,s1.add0:offset=3,s2.add1:gain=-1,s3.mul5:twiddle=3,\
        s3.mul:conj,s2.add1:re=0,s2.add1:im=0,s2.add1:swap=6 s2.add7:offset=1 s2.add6:gain=2,a1:swap=2,\
        s2.add1:linear=2/w3^1/-1/0.5i,s3.mul5:linear=0/1,s2.add5:arbitrary=7/8,s2.add5@2,s2.add5@3";
    causes.split(',').for_each(|causes| compare_with_simulator("fft:8", causes));
}

#[test]
fn the_table_of_powers_is_right_in_every_field() {
    let orders = (1..=crate::limits::EXACT_ROOT_ORDER)
        .filter(|&order| num_integer::lcm(order, 4) <= crate::limits::EXACT_ROOT_ORDER);
    for order in orders {
        let inverse = super::Field::new(order, 1).root(order, -1).unwrap();
        let root = |k: f64| Complex64::cis(TAU * k / f64::from(order));
        let terms = inverse.terms().iter();
        let sum: Complex64 =
            terms.map(|(k, c)| Complex64::new(c.re as f64, c.im as f64) * root(*k as f64)).sum();
        assert!((sum - root(-1.0)).norm() < 1e-9, "order {order}");
    }
}

#[test]
fn numbers_are_written_as_in_a_textbook() {
    let tone = |n| (0..n).map(move |j| Complex64::cis(-TAU * f64::from(j) / f64::from(n)));
    for (spec, samples, k, expected) in [
        ("fft:8", reals(0..8), 1, "-4 - (4 + 4√2)i"),
        ("fft:8", reals(0..8), 6, "-4 + 4i"),
        ("ifft:8", reals(0..8), 1, "-1/2 + (1 + √2)i/2"),
        ("fft:3", reals([0, 1, 0]), 1, "-1/2 + (√3/2)i"),
        ("fft:4", reals([0, 1, 0, 0]), 3, "-i"),
        ("fft:5", reals([0, 1, 0, 0, 1]), 1, "-(1 - √5)/2"),
        ("fft:5", reals([1, 0, 0, 0, 2]), 1, "1 + 2w5^4"),
        ("fft:16", reals((0..16).map(|j| u8::from(j % 4 == 3 && j < 8))), 1, "(1 + i)w16^3"),
        ("fft:2", reals([0.1, 1.0 / 3.0]), 0, "13/30"),
        ("fft:16", tone(16).collect(), 1, "16"),
        ("fft:16", tone(16).collect(), 2, "0"),
        ("rfft:8", reals([0.0, 0.5f64.sqrt(), 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]), 0, "√2/2"),
    ] {
        assert_eq!(outputs(spec, "", Inputs::Numbers(&samples)).unwrap()[k], expected, "{spec}");
    }
}

#[test]
fn polynomials_are_written_as_in_a_textbook() {
    for (spec, causes, k, expected) in [
        ("fft:8", "", 1, "a0 + w8^1 a1 + ia2 + w8^3 a3 - a4 - w8^1 a5 - ia6 - w8^3 a7"),
        ("fft:8,sign=-", "", 1, "a0 + w8^-1 a1 - ia2 + w8^-3 a3 - a4 - w8^-1 a5 + ia6 - w8^-3 a7"),
        ("fft:3", "", 2, "a0 + w3^2 a1 + w3^1 a2"),
        ("ifft:2", "", 0, "(a0 + a1)/2"),
        ("fft:2", "s1.add0:gain=-3", 0, "-3(a0 + a1)"),
        ("fft:2", "a1:im=0", 0, "(2a0 + a1 + a1*)/2"),
        ("conv:2x2", "", 1, "a0a3 + a1a2"),
        ("dht:8", "", 1, "a0 + (√2)a1 + a2 - a4 - (√2)a5 - a6"),
        ("irfft:4", "", 0, "(Re a0 + a1 + a1* + Re a2)/4"),
    ] {
        assert_eq!(outputs(spec, causes, Inputs::Symbols).unwrap()[k], expected, "{spec}");
    }
}

#[test]
fn constants_are_written_in_radicals_or_not_at_all() {
    for (text, expected) in [
        ("w1024^128", Some("√2/2 + (√2/2)i")),
        ("w24^-1", Some("(√2 + √6)/4 + (√2 - √6)i/4")),
        ("w16^0", Some("1")),
        ("-2/8", Some("-1/4")),
        ("0.8+0.6i", Some("4/5 + 3i/5")),
        ("w16^1", None),
        ("w5^1", None),
        ("3.141592653589793", None),
    ] {
        let printed = constant(text.parse::<Constant>().unwrap()).map(|text| text.plain());
        assert_eq!(printed.as_deref(), expected, "{text}");
    }
}

#[test]
fn refusals_name_their_cause() {
    let complex = Some(vec![Complex64::I; 4]);
    for (spec, causes, samples, expected) in [
        ("fft:4,mod=17", "", None, "works modulo 17"),
        ("wht:1024", "", None, "allow at most 4096"),
        ("fft:256", "", None, "order 256 or more"),
        ("conv:8x8", "", None, "more than 64 symbols"),
        ("fft:2", "s1.add0:re3=1", None, "s1.add0:re3=1: exact values have no bits"),
        ("fft:2", "s1.add0:twiddle=1", None, "only a multiplier"),
        (
            "fft:2",
            "s1.add0:gain=0.1234567890123",
            None,
            "gain=0.1234567890123: 0.1234567890123 has",
        ),
        ("fft:2", "", Some(reals([1.0, TAU])), "a1 exactly: 6.283185307179586 has too many digits"),
        ("fft:2", "", Some(reals([1e300, 0.0])), "a0 exactly"),
        ("fft:2", "", Some(reals([1e-300, 0.0])), "a0 exactly"),
        ("fft:2", "", Some(reals([9e14, 9e14])), "more than 15 digits"),
        ("fft:2", "", Some(reals([f64::NAN, 0.0])), "not a finite"),
        ("fft:2", "", Some(reals([1])), "1 sample"),
        ("rfft:4", "", complex, "has an imaginary part"),
    ] {
        let inputs = samples.as_deref().map_or(Inputs::Symbols, Inputs::Numbers);
        let message = outputs(spec, causes, inputs).unwrap_err().to_string();
        assert!(message.contains(expected), "{spec}: {message}");
    }
}
