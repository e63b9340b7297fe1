//! One vector through a plan, with any faults.
//!
//! The kernel knows nothing of faults. Before each sweep, a block with a broken unit in it is
//! worked out the plain way, and afterwards those results replace the kernel's.

use std::cell::{Cell, RefCell};

use fearless_simd::{Level, Simd};
use num_complex::Complex64;

use super::kernel::{self, Memory};
use super::layout::{Interleaved, LANES, Pack};
use super::plan::Plan;
use super::settle::{self, AsItIs, EvenProducts, OntoGrid, Settle};
use crate::arith::fixed::Rounding;
use crate::arith::{Overflows, Sample};
use crate::number::Number;
use crate::program::Net;
use crate::sim::engine::Engine;

thread_local! {
    /// The memory, and a second one to gather into.
    static SCRATCH: RefCell<[Vec<Pack>; 2]> = RefCell::default();
}

/// For a sweep and a way to read its operands by slot: the results to replace, by slot. `None` if
/// working them out overflowed.
type Repairs<'a> = &'a dyn Fn(usize, &dyn Fn(u32) -> Complex64) -> Option<Vec<(u32, Complex64)>>;

/// One vector's run, with the type of its values out of the way.
struct Job<'a> {
    input: &'a [Interleaved],
    output: &'a mut [Interleaved],
    repairs: Option<Repairs<'a>>,
    /// Whether faults may push values past the bounds that the words were sized for.
    unbounded: bool,
}

impl Plan {
    /// False if the vector must take the plain way, to have its overflows counted or its bad input
    /// named.
    pub(crate) fn run<V: Sample>(
        &self,
        engine: &Engine<V>,
        vector: u64,
        input: &[V],
        output: &mut [V],
    ) -> bool {
        self.run_at(Level::new(), engine, vector, input, output)
    }

    pub(super) fn run_at<V: Sample>(
        &self,
        level: Level,
        engine: &Engine<V>,
        vector: u64,
        input: &[V],
        output: &mut [V],
    ) -> bool {
        let Some((input, output)) = V::as_complex(input).zip(V::as_complex_mut(output)) else {
            return false;
        };
        let repairs = |sweep: usize, read: &dyn Fn(u32) -> Complex64| {
            self.repairs(engine, vector, sweep, read)
        };
        let job = Job {
            input: bytemuck::cast_slice(input),
            output: bytemuck::cast_slice_mut(output),
            repairs: engine.faults.iter().any(|fault| fault.strikes(vector)).then_some(&repairs),
            unbounded: !engine.faults.iter().all(|fault| fault.is_zero()),
        };
        self.execute(level, job)
    }

    fn execute(&self, level: Level, job: Job) -> bool {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if let Some(simd) = level.as_avx512() {
            return self.execute_with(simd, job);
        } else if let Some(simd) = level.as_avx2() {
            return self.execute_with(simd, job);
        }
        #[cfg(target_arch = "aarch64")]
        if let Some(simd) = level.as_neon() {
            return self.execute_with(simd, job);
        }
        false
    }

    fn execute_with<S: Simd>(&self, simd: S, mut job: Job) -> bool {
        SCRATCH.with_borrow_mut(|packs| {
            packs[0].resize(job.input.len(), Pack::default());
            let Some(ports) = &self.fixed else {
                // Every input has a path to some output, and a NaN or an infinity survives it.
                // The outputs are the ones to check, since they are in the cache by then.
                return self.sweeps(simd, &mut job, packs, AsItIs).is_some()
                    && simd.vectorize(
                        #[inline(always)]
                        || settle::all_finite(simd, job.output),
                    );
            };
            let input = std::mem::take(&mut job.input);
            if !simd.vectorize(
                #[inline(always)]
                || settle::round_inputs(simd, ports, input, &mut packs[0]),
            ) {
                return false;
            }
            let is_bounded = ports.grows && !job.unbounded;
            let is_sound = match is_bounded && ports.rounding == Rounding::Even {
                // With no guard bits, the results are the outputs as they stand.
                true if !ports.has_guard => {
                    return self.sweeps(simd, &mut job, packs, EvenProducts).is_some();
                }
                true => self.sweeps(simd, &mut job, packs, EvenProducts).is_some(),
                false => self
                    .sweeps(simd, &mut job, packs, OntoGrid::new(simd, ports.rounding))
                    .is_some_and(|grid| is_bounded || !grid.overflowed()),
            };
            is_sound
                && simd.vectorize(
                    #[inline(always)]
                    || settle::round_outputs(simd, ports, job.output),
                )
        })
    }

    /// `None` if a repair overflowed.
    fn sweeps<S: Simd, R: Settle<S>>(
        &self,
        simd: S,
        job: &mut Job,
        [packs, spare]: &mut [Vec<Pack>; 2],
        mut settle: R,
    ) -> Option<R> {
        let input: &[Complex64] = bytemuck::cast_slice(job.input);
        for (index, sweep) in self.sweeps.iter().enumerate() {
            let read = |slot: u32| {
                if index == 0 && !input.is_empty() {
                    input[slot as usize]
                } else {
                    Pack::get(packs, slot)
                }
            };
            let repairs = job.repairs.map_or(Some(Vec::new()), |repairs| repairs(index, &read))?;
            if let Some(slots) = &sweep.gather {
                spare.resize(slots.len() / LANES, Pack::default());
                (0..).zip(slots).for_each(|(to, &from)| Pack::set(spare, to, read(from)));
                std::mem::swap(packs, spare);
            }
            let memory = Memory {
                input: job.input,
                twiddles: &self.twiddles,
                packs,
                output: &mut *job.output,
            };
            settle = kernel::sweep(simd, sweep, memory, settle);
            for (slot, value) in repairs {
                match sweep.outputs {
                    Some(_) => bytemuck::cast_slice_mut(job.output)[slot as usize] = value,
                    None => Pack::set(packs, slot, value),
                }
            }
        }
        let output: &mut [Complex64] = bytemuck::cast_slice_mut(job.output);
        self.scatter
            .iter()
            .flatten()
            .zip(output)
            .for_each(|(&slot, sample)| *sample = Pack::get(packs, slot));
        Some(settle)
    }

    fn repairs<V: Sample>(
        &self,
        engine: &Engine<V>,
        vector: u64,
        sweep: usize,
        read: &dyn Fn(u32) -> Complex64,
    ) -> Option<Vec<(u32, Complex64)>> {
        let ((nets, outputs), width) = (&self.drives[sweep], 1 << self.sweeps[sweep].depth);
        let block = Repair {
            plan: self,
            engine,
            vector,
            first: nets.start,
            read,
            overflowed: Cell::new(false),
        };
        let mut repairs = Vec::new();
        for fault in
            engine.faults.iter().filter(|fault| nets.contains(&fault.net) && fault.strikes(vector))
        {
            for &net in &outputs[self.block_of[fault.net as usize] as usize * width..][..width] {
                repairs.push((self.slots[net as usize], V::as_complex(&[block.value(net)])?[0]));
            }
        }
        (!block.overflowed.get()).then_some(repairs)
    }
}

/// Works a net of one sweep out from that sweep's operands.
struct Repair<'a, V> {
    plan: &'a Plan,
    engine: &'a Engine<'a, V>,
    vector: u64,
    /// The sweep's first net; any before it is an operand.
    first: Net,
    read: &'a dyn Fn(u32) -> Complex64,
    overflowed: Cell<bool>,
}

impl<V: Sample> Repair<'_, V> {
    fn value(&self, net: Net) -> V {
        if net < self.first {
            return V::from_number(Number::Complex((self.read)(self.plan.slots[net as usize])));
        }
        let Engine { program, datapath, faults } = *self.engine;
        let (read, mut overflows) = (|net: Net| self.value(net), Overflows::default());
        let mut value = datapath.fire(net, program.instruction(net), &read, &mut overflows);
        for fault in faults.iter().filter(|fault| fault.net == net && fault.strikes(self.vector)) {
            value = fault.corrupt(value, &read, datapath, &mut overflows);
        }
        self.overflowed.set(self.overflowed.get() || overflows.count > 0);
        value
    }
}
