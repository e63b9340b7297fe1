//! The loops that run a tape, for every arithmetic.
//!
//! Everything is inlined into a call of `vectorize`, which is what switches the instruction set on.

use std::ops::Range;

use fearless_simd::Simd;

use super::alu::{Alu, MOST_LANES, Shuffle};
use super::ends::{End, PACKS, Part};
use super::fuse::Code;
use super::slots::Slot;
use super::tape::{Op, Tape};

/// One way through a tape: its ends may be fused with loading and unloading.
pub(super) struct Kernel<'a, A: Alu> {
    pub(super) tape: &'a Tape,
    pub(super) settings: &'a [A::Setting],
    pub(super) head: Option<&'a End>,
    pub(super) tail: Option<&'a End>,
}

impl<A: Alu> Kernel<'_, A> {
    /// Runs some ops, but for those of a fused end.
    pub(super) fn run(&self, alu: &mut A, ops: Range<usize>, memory: &mut [A::Pack]) {
        let (tape, mut next) = (self.tape, ops.start);
        vectorized(
            alu,
            #[inline(always)]
            move |alu| {
                for run in &tape.runs[if next == 0 { 0 } else { tape.run_of(next) }..] {
                    let end = run.end.min(ops.end);
                    let is_fused = match run.part {
                        Part::Head => self.head.is_some(),
                        Part::Body => false,
                        Part::Tail => self.tail.is_some(),
                    };
                    if !is_fused {
                        execute(
                            alu,
                            run.code,
                            &tape.ops[next..end],
                            &tape.squares,
                            self.settings,
                            memory,
                        );
                    }
                    next = end;
                    if next == ops.end {
                        break;
                    }
                }
            },
        );
    }
}

/// The work is done on a copy of the ALU, which can then live in registers.
#[inline(always)]
pub(super) fn vectorized<A: Alu, T>(alu: &mut A, work: impl FnOnce(&mut A) -> T) -> T {
    alu.isa().vectorize(
        #[inline(always)]
        move || {
            let mut copy = *alu;
            let result = work(&mut copy);
            *alu = copy;
            result
        },
    )
}

#[inline(always)]
fn execute<A: Alu>(
    alu: &mut A,
    code: Code,
    ops: &[Op],
    squares: &[Slot],
    settings: &[A::Setting],
    x: &mut [A::Pack],
) {
    let each =
        ops.iter().map(|op| (op.slots.map(|slot| slot as usize), &settings[op.start as usize]));
    match code {
        Code::Constant => {
            for ([to, ..], setting) in each {
                x[to] = alu.constant(setting);
            }
        }
        Code::Add => {
            for ([u, v, to, _], setting) in each {
                x[to] = alu.add(x[u], x[v], setting);
            }
        }
        Code::Subtract => {
            for ([u, v, to, _], setting) in each {
                x[to] = alu.subtract(x[u], x[v], setting);
            }
        }
        Code::Multiply => {
            for ([u, to, ..], setting) in each {
                x[to] = alu.multiply(x[u], setting);
            }
        }
        Code::Product => {
            for ([u, v, to, _], setting) in each {
                x[to] = alu.product(x[u], x[v], setting);
            }
        }
        Code::MultiplyAdd => {
            for ([u, v, to, _], setting) in each {
                let product = alu.multiply(x[v], setting);
                x[to] = alu.add(x[u], product, setting);
            }
        }
        Code::Before => ones(alu, Code::Before, ops, settings, x),
        Code::After => ones(alu, Code::After, ops, settings, x),
        Code::Plain => ones(alu, Code::Plain, ops, settings, x),
        Code::FourBefore => fours(alu, Code::FourBefore, ops, settings, x),
        Code::FourAfter => fours(alu, Code::FourAfter, ops, settings, x),
        Code::FourPlain => fours(alu, Code::FourPlain, ops, settings, x),
        Code::Transpose => {
            for op in ops {
                transpose(alu, &squares[op.start as usize..][..A::LANES], x);
            }
        }
    }
}

#[inline(always)]
fn transpose<A: Alu>(alu: &A, slots: &[Slot], x: &mut [A::Pack]) {
    let mut square = [alu.zero(); MOST_LANES];
    for k in 0..A::LANES {
        square[k] = x[slots[k] as usize];
    }
    transpose_in_registers::<A>(&mut square[..A::LANES]);
    for k in 0..A::LANES {
        x[slots[k] as usize] = square[k];
    }
}

/// Swaps the square's two corner quarters, and then transposes each quarter by perfect shuffles.
#[inline(always)]
pub(super) fn transpose_in_registers<A: Alu>(rows: &mut [A::Pack]) {
    let (mut square, half) = ([rows[0]; MOST_LANES], A::LANES / 2);
    for k in 0..half {
        (square[k], square[k + half]) = rows[A::ORDER[k]].halves(rows[A::ORDER[k + half]]);
    }
    for _ in 1..A::LANES.ilog2() {
        let old = square;
        for top in [0, half] {
            for k in 0..half / 2 {
                let to = top + 2 * k;
                (square[to], square[to + 1]) = old[top + k].zip(old[top + k + half / 2]);
            }
        }
    }
    for k in 0..A::LANES {
        rows[A::ORDER[k]] = square[k];
    }
}

#[inline(always)]
fn ones<A: Alu>(alu: &mut A, code: Code, ops: &[Op], settings: &[A::Setting], x: &mut [A::Pack]) {
    for op in ops {
        let [u, v, sum, difference] = op.slots.map(|slot| slot as usize);
        (x[sum], x[difference]) = butterfly(alu, code, x[u], x[v], &settings[op.start as usize]);
    }
}

#[inline(always)]
fn fours<A: Alu>(alu: &mut A, code: Code, ops: &[Op], settings: &[A::Setting], x: &mut [A::Pack]) {
    for op in ops {
        let [a, b, c, d] = op.slots.map(|slot| slot as usize);
        [x[a], x[b], x[c], x[d]] = four(alu, code, [x[a], x[b], x[c], x[d]], op, settings);
    }
}

#[inline(always)]
pub(super) fn four<A: Alu>(
    alu: &mut A,
    code: Code,
    [a, b, c, d]: [A::Pack; PACKS],
    op: &Op,
    settings: &[A::Setting],
) -> [A::Pack; PACKS] {
    let settings = &settings[op.start as usize..op.start as usize + 4];
    let (a, b) = butterfly(alu, code, a, b, &settings[0]);
    let (c, d) = butterfly(alu, code, c, d, &settings[1]);
    let (a, c) = butterfly(alu, code, a, c, &settings[2]);
    let (b, d) = butterfly(alu, code, b, d, &settings[3]);
    [a, b, c, d]
}

#[inline(always)]
fn butterfly<A: Alu>(
    alu: &mut A,
    code: Code,
    u: A::Pack,
    v: A::Pack,
    setting: &A::Setting,
) -> (A::Pack, A::Pack) {
    let is_before = matches!(code, Code::Before | Code::FourBefore);
    let is_after = matches!(code, Code::After | Code::FourAfter);
    let v = if is_before { alu.multiply(v, setting) } else { v };
    let (sum, difference) = (alu.add(u, v, setting), alu.subtract(u, v, setting));
    (sum, if is_after { alu.multiply(difference, setting) } else { difference })
}
