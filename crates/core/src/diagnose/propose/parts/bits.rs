//! Proposes one faulty bit in a part.
//!
//! The error of a low bit is within the rounding tolerance, so only an exact match identifies it. A
//! part has about a hundred bit faults. Those that predict the largest errors are simulated first.

use super::backtrace::BackwardResidual;
use super::suspects::SuspectPart;
use crate::arith::Overflows;
use crate::diagnose::algebra::Field;
use crate::diagnose::propose::bits::{ALL_BIT_FAULTS, bit_faults, reproduces_probe};
use crate::diagnose::propose::causes::{CauseFitter, Proposal};
use crate::diagnose::solve::Solver;
use crate::fault::{Fault, Group, Injection, Mistake, Model};
use crate::fold::width_of;
use crate::program::Net;
use crate::program::binding::{Binding, Part};
use crate::sorting::sort_by;

/// The number of nets on which predictions are compared, and the number of best faults kept.
const NETS_COMPARED: usize = 4;
const MAX_LIKELY_BITS: usize = 4;

impl<V: Solver> CauseFitter<'_, '_, V> {
    /// Every bit fault of a part. Stuck bits come before inverted ones.
    pub(crate) fn all_bits(&self, suspect: &SuspectPart, binding: &Binding) -> Vec<Model> {
        let datapath = &*self.observation.design.simulator.datapath;
        let width = width_of(suspect.part, binding, datapath.kind());
        let faults = ALL_BIT_FAULTS.iter().flat_map(|&how| bit_faults(datapath, width, &[how]));
        faults.map(|(word, index, how)| Model::Bit(word, index, how)).collect()
    }

    /// The bit faults that best predict the errors on a part's worst nets, if better than no fault.
    pub(crate) fn likely_bits(
        &self,
        suspect: &SuspectPart,
        binding: &Binding,
        trace: &BackwardResidual<V>,
    ) -> Vec<Model> {
        let (simulator, field) = (self.observation.design.simulator, self.observation.field());
        let (program, datapath) = (&simulator.program, &*simulator.datapath);
        let (mut nets, energy) =
            (binding.nets(suspect.part), |net: &Net| field.energy(trace.error(*net)));
        sort_by(&mut nets, |a, b| energy(b).total_cmp(&energy(a)));
        nets.truncate(NETS_COMPARED);

        let read = |net: Net| trace.values[net as usize];
        let misfit = |net: Net, model: &Model| {
            let fault = Fault::new(program.unit_or_input(net)?, model.in_part(suspect.part));
            let injections = Injection::fit_at(&[(net, &fault)], program, datapath).ok()?;
            let faulty = injections.iter().fold(read(net), |value, fault| {
                fault.corrupt(value, &read, datapath, &mut Overflows::default())
            });
            Some(field.energy(field.minus(field.minus(faulty, read(net)), trace.error(net))))
        };
        let with_misfit =
            |model: Model| (nets.iter().filter_map(|&net| misfit(net, &model)).sum(), model);
        let mut scored: Vec<(f64, Model)> =
            self.all_bits(suspect, binding).into_iter().map(with_misfit).collect();
        let of_no_fault: f64 = nets.iter().map(energy).sum();
        scored.retain(|(misfit, _)| *misfit < of_no_fault);
        sort_by(&mut scored, |a, b| a.0.total_cmp(&b.0));
        scored.into_iter().take(MAX_LIKELY_BITS).map(|(_, model)| model).collect()
    }

    /// Offers the first model that exactly reproduces `probe`, and then all the other probes.
    pub(crate) fn offer_exact_bit(
        &mut self,
        suspect: &SuspectPart,
        models: Vec<Model>,
        probe: usize,
    ) {
        let observation = self.observation;
        if observation.design.noise.is_some() {
            return;
        }
        for model in models {
            let Some(hypothesis) = self.hypothesis(vec![in_part(suspect.part, model)]) else {
                continue;
            };
            let injections = hypothesis.injections(observation).unwrap_or_default();
            if reproduces_probe(observation, &injections, probe)
                && observation.is_reproduced_by(&injections)
            {
                self.ranking.offer(hypothesis);
                return;
            }
        }
    }
}

/// A fault model with no fitted number, in one part.
pub(crate) fn in_part(part: Part, model: Model) -> Proposal {
    Proposal::new(Group::Part(part), Mistake::Each(model), 0)
}
