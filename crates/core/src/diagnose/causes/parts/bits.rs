//! One wrong bit in a part.
//!
//! A low bit is lost in what rounding is allowed, so only an exact match can tell it. There are some
//! hundred faults of bits to each part. Those that predict the largest errors are simulated first.

use super::backtrace::Backtrace;
use super::suspects::SuspectPart;
use crate::arith::Overflows;
use crate::diagnose::algebra::Field;
use crate::diagnose::causes::bench::{Bench, Guess};
use crate::diagnose::solve::Solver;
use crate::fault::{Bit, Fault, Group, Injection, Mistake, Model, width_of, words_of};
use crate::program::Net;
use crate::program::binding::Binding;
use crate::sorting::sort_by;

/// What it takes to name one bit and its fault.
const BIT_BITS: f64 = 7.0;
/// A prediction is compared on so many nets, and so many of the best are kept.
const NETS_COMPARED: usize = 4;
const KEPT: usize = 4;

impl<V: Solver> Bench<'_, V> {
    /// Each fault of each of a part's bits. A stuck bit comes before an inverted one.
    pub(crate) fn all_bits(&self, suspect: &SuspectPart, binding: &Binding) -> Vec<Model> {
        let datapath = &*self.observation.design.simulator.datapath;
        let (width, mut models) =
            (width_of(suspect.part, suspect.site, binding, datapath), Vec::new());
        for bit in [Bit::Low, Bit::High, Bit::Flip] {
            for &word in words_of(datapath) {
                models.extend((0..width.unwrap_or(0)).map(|index| Model::Bit(word, index, bit)));
            }
        }
        models
    }

    /// Those that come closest to the errors on a part's worst nets, and closer than no fault does.
    pub(crate) fn likely_bits(
        &self,
        suspect: &SuspectPart,
        binding: &Binding,
        trace: &Backtrace<V>,
    ) -> Vec<Model> {
        let (simulator, field) = (self.observation.design.simulator, self.observation.field());
        let (program, datapath) = (&simulator.program, &*simulator.datapath);
        let (mut nets, energy) =
            (binding.nets(suspect.part, suspect.site), |net: &Net| field.energy(trace.error(*net)));
        sort_by(&mut nets, |a, b| energy(b).total_cmp(&energy(a)));
        nets.truncate(NETS_COMPARED);

        let read = |net: Net| trace.values[net as usize];
        let misfit = |net: Net, model: &Model| {
            let fault = Fault::new(program.unit_or_input(net)?, model.in_part(suspect.part));
            let injections = Injection::fit_at(&[(net, &fault)], program, datapath).ok()?;
            let spoilt = injections.iter().fold(read(net), |value, fault| {
                fault.corrupt(value, &read, datapath, &mut Overflows::default())
            });
            Some(field.energy(field.minus(field.minus(spoilt, read(net)), trace.error(net))))
        };
        let with_misfit =
            |model: Model| (nets.iter().filter_map(|&net| misfit(net, &model)).sum(), model);
        let mut scored: Vec<(f64, Model)> =
            self.all_bits(suspect, binding).into_iter().map(with_misfit).collect();
        let of_no_fault: f64 = nets.iter().map(energy).sum();
        scored.retain(|(misfit, _)| *misfit < of_no_fault);
        sort_by(&mut scored, |a, b| a.0.total_cmp(&b.0));
        scored.into_iter().take(KEPT).map(|(_, model)| model).collect()
    }

    /// Offers the first that reproduces one probe exactly, and then all of them.
    pub(crate) fn offer_exact_bit(
        &mut self,
        suspect: &SuspectPart,
        models: Vec<Model>,
        probe: usize,
    ) {
        let (observation, len) = (self.observation, self.observation.outputs());
        if observation.design.noise.is_some() {
            return;
        }
        let [input, observed] =
            [observation.inputs, observation.observed].map(|all| &all[probe * len..][..len]);
        // Outputs that were printed in decimal are near their words, and not on them.
        let (field, step) = (observation.field(), observation.design.output_step());
        let is_near = |(&a, &b): (&V, &V)| field.energy(field.minus(a, b)) <= step * step / 2.0;
        let (mut nets, mut output) = (Vec::new(), vec![V::default(); len]);
        for guess in models.into_iter().map(|model| guess(suspect, model)) {
            let faults = guess.cause.expand(observation.program()).unwrap_or_default();
            let injections = self.injections(faults.iter()).unwrap_or_default();
            let engine = observation.design.simulator.engine(&injections);
            if engine.evaluate(probe as u64, input, &mut nets).is_ok() {
                engine.unload(&nets, &mut output, &mut Overflows::default());
            }
            if output.iter().zip(observed).all(is_near) && observation.is_reproduced_by(&injections)
            {
                self.offer(vec![guess]);
                return;
            }
        }
    }
}

pub(crate) fn guess(suspect: &SuspectPart, model: Model) -> Guess {
    Guess::new(Group::Part(suspect.part), Mistake::Each(model), BIT_BITS, 0)
}
