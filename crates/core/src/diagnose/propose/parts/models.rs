//! Proposes one part with a fault model, one unmodelled part, or several dead parts.

use num_complex::Complex64;

use super::backtrace::BackwardResidual;
use super::bits::in_part;
use super::suspects::{MIN_ERROR_SHARE, SuspectPart};
use crate::circuit::Constant;
use crate::diagnose::algebra::{Field, least_squares};
use crate::diagnose::propose::causes::{CauseFitter, Proposal};
use crate::diagnose::solve::{Solver, TwoSidedRun};
use crate::fault::{Fault, Group, Mistake, Model, Placed, twiddle_of};
use crate::number::Number;
use crate::program::Net;
use crate::program::binding::{Binding, Part};
use crate::sorting::sort_by;

/// The maximum number of zero-output parts to minimise over. Each costs two simulations.
const MAX_SILENT_PARTS: usize = 64;
/// The maximum number of wrong twiddles to simulate for one rotator of an in-place core.
const MAX_POWERS_TRIED: u32 = 64;
/// The steps of the fit of an offset in such a core.
const OFFSET_ITERATIONS: usize = 8;

impl<V: Solver> CauseFitter<'_, '_, V> {
    pub(crate) fn fit_part(
        &mut self,
        suspect: &SuspectPart,
        binding: &Binding,
        trace: &BackwardResidual<V>,
    ) {
        let (group, nets) = (Group::Part(suspect.part), binding.nets(suspect.part));
        let ranked = self.ranking.entries().len();
        self.fit_group(group);
        if let Some(found) = self.ranking.entries().get(ranked) {
            let faults = found.hypothesis.causes()[0].faults.clone();
            return self.offer_equivalent_dead_units(&faults);
        }
        match twiddle_of(self.observation.program(), nets[0]) {
            Some(_) if group.stage().is_none() => self.try_each_power(group),
            Some((_, order, _)) => self.fit_one_twiddle(group, order),
            None => {}
        }
        if self.observation.design.output_step() > 0.0 {
            let offset = match group.stage() {
                Some(_) => self.median_offset(&nets, trace),
                None => self.iterated_offset(group).unwrap_or_default(),
            };
            self.offer_offset_near(group, offset);
        }
    }

    /// A part that zeroes only one net is equivalent to certain single dead units of the graph.
    fn offer_equivalent_dead_units(&mut self, faults: &[Placed]) {
        let [(net, fault)] = faults else { return };
        let (program, structure) =
            (self.observation.program(), self.observation.design.structure());
        for set in structure.equivalents(&[*net]).iter().filter(|_| *fault.model() == Model::Zero) {
            if let [other] = set[..]
                && other != *net
                && let Some(unit) = program.unit(other)
            {
                self.offer(vec![Proposal::new(Group::One(unit), Mistake::Each(Model::Zero), 0)]);
            }
        }
    }

    /// A rotator that has the same wrong constant for all its nets.
    fn fit_one_twiddle(&mut self, group: Group, order: u32) {
        let mistakes =
            [0, 1].map(|weight| Mistake::Each(Model::Linear(vec![Constant::ratio(weight, 1)])));
        self.fit_linear(group, &mistakes, &|fitter, weights, tolerance| match fitter
            .entry_near(weights[0], tolerance)
        {
            Some(entry) => {
                let model = Model::multiplying_by(fitter.table.value(entry.into()), order);
                Proposal::new(group, Mistake::Each(model), 1)
            }
            None => fitter.weighing(group, weights, tolerance),
        });
    }

    /// The same for a rotator that serves every stage. The outputs are not linear in its constant,
    /// so each power is simulated.
    fn try_each_power(&mut self, group: Group) {
        for power in 1..self.table.len.min(MAX_POWERS_TRIED) as i32 {
            let proposal = Proposal::new(group, Mistake::Each(Model::Twiddle(power)), 1);
            if self.is_over_budget() || self.offer(vec![proposal]) {
                return;
            }
        }
    }

    /// An offset on many nets accumulates until a word overflows, which breaks a linear fit. The
    /// median error is robust to overflow.
    fn median_offset(&self, nets: &[Net], trace: &BackwardResidual<V>) -> Complex64 {
        let simulator = self.observation.design.simulator;
        let shown =
            |&net: &Net| simulator.datapath.shown((net, trace.error(net))).to_number().to_complex();
        let median = |part: fn(Complex64) -> f64| {
            let mut parts: Vec<f64> = nets.iter().map(shown).map(part).collect();
            sort_by(&mut parts, f64::total_cmp);
            parts[parts.len() / 2]
        };
        Complex64::new(median(|z| z.re), median(|z| z.im))
    }

    /// A unit that serves every stage has no net that shows its offset alone. So the linear fit is
    /// repeated around its own result (Gauss–Newton), on a circuit that overflows as the device does.
    fn iterated_offset(&mut self, group: Group) -> Option<Complex64> {
        let (field, step, mut offset) =
            (self.observation.field(), self.observation.design.output_step(), Complex64::ZERO);
        for _ in 0..OFFSET_ITERATIONS {
            let [here, beside] = [offset, offset + step].map(|offset| {
                self.unrounded_residual(
                    group,
                    Mistake::Each(Model::Offset(Number::Complex(offset))),
                )
            });
            let (here, beside) = (here?, beside?);
            let slope = here.iter().zip(&beside).map(|(&a, &b)| field.minus(a, b)).collect();
            offset += least_squares(field, &[slope], &here).0[0].to_number().to_complex() * step;
        }
        Some(offset)
    }

    /// The estimate is approximate, so rounded values are tried too.
    fn offer_offset_near(&mut self, group: Group, offset: Complex64) {
        for share in [0.2, 0.02, 0.002, 0.0] {
            let number =
                self.number(V::from_number(Number::Complex(offset)), share * offset.norm());
            let proposal = Proposal::new(group, Mistake::Each(Model::Offset(number)), 1);
            if self.offer(vec![proposal]) {
                return;
            }
        }
    }

    /// Offers an adder or rotator that may put out any value on each net that it serves.
    pub(crate) fn offer_unmodelled_part(&mut self, suspects: &[SuspectPart], binding: &Binding) {
        let Some(run) = TwoSidedRun::of(self.observation) else { return };
        let (program, probes) = (self.observation.program(), self.observation.probes());
        let is_likely = |suspect: &&SuspectPart| {
            suspect.part.word.is_none() && suspect.error_share >= MIN_ERROR_SHARE
        };
        for suspect in suspects.iter().filter(is_likely) {
            let unmodelled = |&net: &Net| {
                let model = run.arbitrary(net, run.backward(net).iter().copied());
                Some((net, Fault::new(program.unit(net)?, model)))
            };
            let nets = binding.nets(suspect.part);
            let faults = nets.iter().filter_map(unmodelled).collect();
            self.offer_unmodelled(Group::Part(suspect.part), faults, nets.len() * probes);
        }
    }

    /// Run backwards, the outputs give zero on the nets of a dead part, and of some parts that only
    /// feed or follow it. That set is minimised greedily, in reverse and then in forward order.
    pub(crate) fn offer_dead_units(&mut self, binding: &Binding) {
        let Some(run) = TwoSidedRun::of(self.observation) else { return };
        let is_silent = |nets: Vec<Net>| {
            nets.iter().map(|&net| run.energy(net, run.backward(net))).sum::<f64>()
                <= self.observation.allowed_energy()
        };
        let mut silent: Vec<Part> = Vec::new();
        for part in binding.parts().into_iter().filter(|part| !part.kind.is_memory()) {
            silent.extend(is_silent(binding.nets(part)).then_some(part));
        }
        let dead = |parts: &[Part]| parts.iter().map(|&part| in_part(part, Model::Zero)).collect();
        let fits = |fitter: &mut Self, parts: &[Part]| {
            fitter.hypothesis(dead(parts)).is_some_and(|h| fitter.fits_sample(&h))
        };
        if silent.len() > MAX_SILENT_PARTS || !fits(self, &silent) {
            return;
        }
        for order in [silent.iter().rev().collect::<Vec<&Part>>(), silent.iter().collect()] {
            let mut needed = silent.clone();
            for part in order {
                let fewer: Vec<Part> =
                    needed.iter().copied().filter(|other| other != part).collect();
                if fits(self, &fewer) {
                    needed = fewer;
                }
            }
            if !needed.is_empty() {
                self.offer(dead(&needed));
            }
        }
    }
}
