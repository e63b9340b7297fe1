//! The circuits that the tools are tried on.

use fft_circuit::circuit::{Builder, Row, Stage};
use fft_circuit::{Circuit, build};

/// Families that have a meaning modulo a prime too.
const ALGEBRAIC: &str = "fft:1 fft:2 fft:4 fft:8 fft:8,dif ifft:8 fft:9,radix=3 fft:8,radix=4 \
    fft:6,sign=- fft:2x4 fft:4,in=bitrev,out=bitrev fft:4,negacyclic wht:4 conv:3x2 \
    conv:2x3,method=direct conv:4x4,method=karatsuba cconv:4,negacyclic dft:3 horner:3 \
    fft:8,split fft:6,pfa fft:3,prime=rader conv:3x3,method=toom eval:3 interp:3 derivs:3,at=1 \
    divide:4,by=2/1/1 fromroots:3 fft:4,pease";
const COMPLEX_ONLY: &str = "dht:8 czt:3,z=0.8+0.6i czt:3,z=0.5-0.25i rfft:1 rfft:8 rfft:4,packed \
    rfft:3 irfft:1 irfft:8,sign=- irfft:6,packed irfft:3";

/// Every family and every oddity, in each of the arithmetics that it has a meaning in.
pub fn every_family(arithmetics: &[&'static str]) -> Vec<(Circuit, &'static str)> {
    let mut cases = Vec::new();
    for &arith in arithmetics {
        let complex = if arith.starts_with('q') { COMPLEX_ONLY } else { "" };
        let specs = ALGEBRAIC.split_whitespace().chain(complex.split_whitespace());
        cases.extend(specs.map(|spec| (build(spec).unwrap(), arith)));
        cases.push((oddities(), arith));
    }
    cases
}

/// What no builder makes but a netlist may, under a name that tries to be more than a comment.
pub fn oddities() -> Circuit {
    let mut builder = Builder::new("verilator lint_off WIDTH */ `define X\nendmodule \\");
    builder.describe(
        "synthesis translate_off\r\n/* synopsys translate_off */ é\0 \"\n`include \"x\" @BODY@\n\
         // verilator lint_on NOTHING\rmodule",
    );
    let constant = |text: &str| text.parse().unwrap();
    let [a, b, _unused, late] = [0, 1, 2, 3].map(|row| builder.input(Row(row)));
    let third = builder.constant(Row(4), constant("-1/3"));
    builder.next_stage();
    let square = builder.product(Row(0), a, a);
    let shifted = builder.add(Row(1), b, third);
    let _dangling = builder.subtract(Row(2), a, b);
    let seven = builder.constant(Row(3), constant("7"));
    builder.set_stage(Stage(3));
    let nothing = builder.multiply(Row(0), shifted, constant("0"));
    let scaled = builder.multiply(Row(1), square, constant("-12"));
    let skipped = builder.subtract(Row(2), seven, late);
    let negated = builder.multiply(Row(3), b, constant("-1"));
    for wire in [nothing, scaled, scaled, skipped, negated, b, third] {
        builder.output(wire);
    }
    builder.finish().unwrap()
}

/// One input times each of the constants.
pub fn gains(constants: &[&str]) -> Circuit {
    let mut builder = Builder::new(constants.join(" "));
    let input = builder.input(Row(0));
    builder.next_stage();
    for (row, constant) in (0..).zip(constants) {
        let product = builder.multiply(Row(row), input, constant.parse().unwrap());
        builder.output(product);
    }
    builder.finish().unwrap()
}
