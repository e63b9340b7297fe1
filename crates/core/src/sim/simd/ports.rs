//! The kernel's loops that move vectors into their slots, and out again.

use super::alu::{Alu, MOST_LANES};
use super::ends::{End, PACKS};
use super::fuse::Code;
use super::kernel::{Kernel, four, transpose_in_registers, vectorized};
use super::slots::Slot;
use crate::circuit::Sign;

impl<A: Alu> Kernel<'_, A> {
    /// Puts one vector into its slots, a pack at a time; or several vectors, one to a lane.
    pub(super) fn load(&self, alu: &mut A, inputs: &[A::Sample], memory: &mut [A::Pack]) {
        let slots = &self.tape.inputs[..];
        vectorized(
            alu,
            #[inline(always)]
            move |alu| match self.head.filter(|_| A::FUSES_ENDS) {
                Some(head) => match head.code {
                    Code::FourBefore => {
                        self.load_through(alu, Code::FourBefore, head, inputs, memory)
                    }
                    Code::FourAfter => {
                        self.load_through(alu, Code::FourAfter, head, inputs, memory)
                    }
                    _ => self.load_through(alu, Code::FourPlain, head, inputs, memory),
                },
                None if self.tape.is_across() => load_across(alu, inputs, slots, memory),
                None => {
                    for (samples, &slot) in inputs.chunks_exact(A::LANES).zip(slots) {
                        memory[slot as usize] = alu.input(samples);
                    }
                }
            },
        );
    }

    /// The reverse of [`load`](Self::load). False unless the ALU [is sound](Alu::is_sound) at the end.
    pub(super) fn unload(
        &self,
        alu: &mut A,
        outputs: &mut [A::Sample],
        memory: &[A::Pack],
    ) -> bool {
        let slots = &self.tape.outputs[..];
        vectorized(
            alu,
            #[inline(always)]
            move |alu| {
                match self.tail.filter(|_| A::FUSES_ENDS) {
                    Some(tail) => match tail.code {
                        Code::FourBefore => {
                            self.unload_through(alu, Code::FourBefore, tail, outputs, memory)
                        }
                        Code::FourAfter => {
                            self.unload_through(alu, Code::FourAfter, tail, outputs, memory)
                        }
                        _ => self.unload_through(alu, Code::FourPlain, tail, outputs, memory),
                    },
                    None if self.tape.is_across() => unload_across(alu, outputs, slots, memory),
                    None => {
                        for (samples, &slot) in outputs.chunks_exact_mut(A::LANES).zip(slots) {
                            alu.output(memory[slot as usize], samples);
                        }
                    }
                }
                alu.is_sound()
            },
        )
    }

    #[inline(always)]
    fn load_through(
        &self,
        alu: &mut A,
        code: Code,
        head: &End,
        inputs: &[A::Sample],
        x: &mut [A::Pack],
    ) {
        let (inputs, settings, turn, transposes) =
            (inputs.as_chunks::<PACKS>().0, self.settings, head.turn, head.transposes);
        for (op, ports) in &head.ops {
            let [a, b, c, d] = ports.map(|port| port as usize);
            let [a, b, c, d] = [&inputs[a][..], &inputs[b], &inputs[c], &inputs[d]];
            let quick = if turn.is_some() { alu.first_four([a, b, c, d]) } else { None };
            let mut packs = match quick {
                // With −i for i, the two turned results change places.
                Some([a, b, c, d]) if turn == Some(Sign::Minus) => [a, d, c, b],
                Some(packs) => packs,
                None => {
                    let packs = [alu.input(a), alu.input(b), alu.input(c), alu.input(d)];
                    four(alu, code, packs, op, settings)
                }
            };
            if transposes {
                transpose_in_registers::<A>(&mut packs);
            }
            let [a, b, c, d] = op.slots.map(|slot| slot as usize);
            [x[a], x[b], x[c], x[d]] = packs;
        }
    }

    #[inline(always)]
    fn unload_through(
        &self,
        alu: &mut A,
        code: Code,
        tail: &End,
        outputs: &mut [A::Sample],
        x: &[A::Pack],
    ) {
        let (outputs, settings) = (outputs.as_chunks_mut::<PACKS>().0, self.settings);
        for (op, ports) in &tail.ops {
            let [a, b, c, d] = op.slots.map(|slot| slot as usize);
            let packs = four(alu, code, [x[a], x[b], x[c], x[d]], op, settings);
            for k in 0..PACKS {
                alu.output(packs[k], &mut outputs[ports[k] as usize]);
            }
        }
    }
}

#[inline(always)]
fn load_across<A: Alu>(alu: &mut A, inputs: &[A::Sample], slots: &[Slot], memory: &mut [A::Pack]) {
    let starts = starts(inputs.len(), slots.len());
    for (k, &slot) in slots.iter().enumerate() {
        let mut samples = [A::Sample::default(); MOST_LANES];
        for lane in 0..A::LANES {
            samples[lane] = inputs[starts[lane] + k];
        }
        memory[slot as usize] = alu.input(&samples[..A::LANES]);
    }
}

#[inline(always)]
fn unload_across<A: Alu>(
    alu: &mut A,
    outputs: &mut [A::Sample],
    slots: &[Slot],
    memory: &[A::Pack],
) {
    let starts = starts(outputs.len(), slots.len());
    for (k, &slot) in slots.iter().enumerate() {
        let mut samples = [A::Sample::default(); MOST_LANES];
        alu.output(memory[slot as usize], &mut samples[..A::LANES]);
        // The spare lanes go first, and the last vector's own lane overwrites them.
        for lane in (0..A::LANES).rev() {
            outputs[starts[lane] + k] = samples[lane];
        }
    }
}

/// Where each lane's vector starts. Spare lanes repeat the last vector.
#[inline(always)]
fn starts(samples: usize, len: usize) -> [usize; MOST_LANES] {
    std::array::from_fn(|lane| (lane * len).min(samples - len))
}
