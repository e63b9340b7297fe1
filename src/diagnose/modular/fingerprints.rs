//! Testing every unit against the residual's fingerprints.

use super::fitting;
use super::weights::{Weights, modulus};
use crate::diagnose::case::Case;
use crate::diagnose::evidence::{Evidence, FOLLOWED, Fit, Leads, Shortlist, Site};
use crate::diagnose::passes::Linear;
use crate::diagnose::proposals;
use crate::fault::Fault;
use crate::program::{Net, Program};

pub(in crate::diagnose) struct Fingerprints<'a> {
    case: &'a Case<'a, u64>,
}

/// How many outputs differ.
pub(in crate::diagnose) fn distance(a: &[u64], b: &[u64]) -> f64 {
    a.iter().zip(b).filter(|(a, b)| a != b).count() as f64
}

impl<'a> Fingerprints<'a> {
    pub(in crate::diagnose) fn new(case: &'a Case<'a, u64>) -> Self {
        Self { case }
    }

    fn fit(&self, outputs: &[u64]) -> Fit {
        let misfit = distance(self.case.observed, outputs);
        Fit { misfit, fits: misfit == 0.0 }
    }
}

impl Evidence for Fingerprints<'_> {
    fn program(&self) -> &Program {
        self.case.design.program()
    }

    fn probes(&self) -> usize {
        self.case.probes()
    }

    fn bits_per_value(&self) -> f64 {
        libm::log2(modulus(self.case.design).0 as f64)
    }

    fn judge_dead(&self, dead: &[Net]) -> Fit {
        self.fit(&self.case.with_dead(dead))
    }

    fn judge(&self, fault: &Fault) -> Option<Fit> {
        self.case.with_fault(fault).map(|outputs| self.fit(&outputs))
    }

    /// Only the last fault of a set can be recognised. For the others there is just a guess: the
    /// more wrong outputs a unit reaches, and the fewer right ones, the likelier it is.
    fn leads(&self, dead: &[Net], width: usize) -> Leads {
        let (case, mut weights) = (self.case, Weights::new(self.case.design, 0));
        let mut closing: Vec<Net> = self.program().units().collect();
        let (mut is_live, mut is_off) =
            (vec![false; self.program().len()], vec![false; case.len()]);
        case.design.each_run(case.inputs, dead, |probe, linear, outputs| {
            weights.update(linear);
            let observed = case.of_probe(case.observed, probe);
            let lost = weights.weigh(outputs, observed);
            closing.retain(|&net| {
                weights.losses(net as usize, linear.values[net as usize]).eq(lost.iter().copied())
            });
            is_live
                .iter_mut()
                .zip(linear.values)
                .for_each(|(is_live, &value)| *is_live |= value != 0);
            is_off
                .iter_mut()
                .zip(observed.iter().zip(outputs))
                .for_each(|(is_off, (o, y))| *is_off |= o != y);
        });

        let (mut best, mut closers) = (Shortlist::new(width), Shortlist::new(FOLLOWED));
        closing
            .into_iter()
            .filter(|&net| is_live[net as usize])
            .for_each(|net| closers.offer(net, 0.0));
        if width > 0 {
            let wiring = Linear { dead, ..Linear::wiring(case.design.simulator) };
            let (wrong, right) = (wiring.paths(|k| is_off[k]), wiring.paths(|k| !is_off[k]));
            let all_wrong = is_off.iter().filter(|&&is_off| is_off).count() as f64;
            for net in self.program().units().filter(|&net| {
                is_live[net as usize] && wrong[net as usize] + right[net as usize] > 0.0
            }) {
                let (wrong, right) =
                    (f64::from(wrong[net as usize]), f64::from(right[net as usize]));
                best.offer(net, all_wrong - wrong.min(all_wrong) + right * case.len() as f64);
            }
        }
        Leads { closing: closers.finish(), best: best.finish() }
    }

    fn thorough_width(&self) -> usize {
        256
    }

    fn least_progress(&self, _: usize) -> f64 {
        f64::NEG_INFINITY
    }

    /// Any wrong value leaves a residual parallel to the column: the fingerprints are in proportion.
    fn sites(&self) -> Vec<Site> {
        let (case, mut weights) = (self.case, Weights::new(self.case.design, 1));
        let mut nets: Vec<Net> = self.program().units().collect();
        case.design.each_run(case.inputs, &[], |probe, linear, expected| {
            weights.update(linear);
            let (m, residual) =
                (weights.modulus, weights.weigh(case.of_probe(case.observed, probe), expected));
            let Some(pivot) = residual.iter().position(|&r| r != 0) else { return };
            nets.retain(|&net| {
                let of_net = |set: usize| weights.on_nets[set][net as usize];
                of_net(pivot) != 0
                    && (0..residual.len()).all(|set| {
                        m.multiply(residual[set], of_net(pivot))
                            == m.multiply(residual[pivot], of_net(set))
                    })
            });
        });
        nets.truncate(FOLLOWED);
        let only = proposals::only_off(self.probes(), |probe| {
            (0..case.len()).any(|k| self.is_off(probe, k))
        });
        let site = |(&net, readings): (&Net, Vec<_>)| {
            proposals::site(case.design.simulator, case.design, net, &readings, only)
        };
        nets.iter().zip(fitting::readings(case, &nets)).map(site).collect()
    }

    fn is_off(&self, probe: usize, output: usize) -> bool {
        let at = probe * self.case.len() + output;
        self.case.observed[at] != self.case.expected[at]
    }

    fn sure_strength(&self) -> (f32, f32) {
        (0.5, 0.0)
    }
}
