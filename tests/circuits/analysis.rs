//! Work, depth, schedules and comparing circuits.

use std::collections::HashMap;

use fft_circuit::analysis::{Schedule, Stats, Tasks, critical_path};
use fft_circuit::arith::F64;
use fft_circuit::circuit::{Op, Twiddle};
use fft_circuit::petgraph::Direction::Incoming;
use fft_circuit::petgraph::visit::EdgeRef;
use fft_circuit::verify::{Comparison, compare};
use fft_circuit::{Simulator, build, netlist};

use super::definition::{self, Complexes};
use crate::common::signals::{in_f64, in_modular, noise, relative_error};

#[test]
fn counts_agree_with_the_formulas() {
    let stats = |spec: String| Stats::of(&build(&spec).unwrap());
    for (n, lg) in [(2, 1), (8, 3), (64, 6)] {
        let fft = stats(format!("fft:{n}"));
        assert_eq!(
            (fft.butterflies, fft.stages, fft.adders, fft.multipliers, fft.depth),
            (n / 2 * lg, lg, n * lg, n / 2 * lg, 2 * lg)
        );
        assert_eq!(fft.nontrivial_multipliers, (n * lg + 4).saturating_sub(3 * n) / 2);
        let (dft, horner) = (stats(format!("dft:{n}")), stats(format!("horner:{n}")));
        assert_eq!(
            (dft.work, dft.depth, horner.work, horner.depth),
            (2 * n * n - n, 1 + lg, 2 * n * (n - 1), 2 * (n - 1))
        );
        assert_eq!(
            stats(format!("conv:{n}x{n},method=karatsuba")).multipliers,
            3usize.pow(lg as u32)
        );
    }
    assert_eq!(stats("fft:8".into()).parallelism(), 6.0);
}

#[test]
fn the_critical_path_alternates_multipliers_and_adders() {
    let path: Vec<String> =
        critical_path(&build("fft:4").unwrap()).iter().map(ToString::to_string).collect();
    assert_eq!(path, ["s1.mul3", "s1.add3", "s2.mul3", "s2.add3"]);
}

#[test]
fn a_schedule_run_step_by_step_gives_the_transform() {
    let (circuit, a) = (build("fft:16").unwrap(), noise(16, 0));
    let graph = circuit.graph();
    let operands = |node, ready: &HashMap<_, _>| {
        let mut edges: Vec<_> = graph.edges_directed(node, Incoming).collect();
        edges.sort_by_key(|edge| edge.weight().to);
        edges.iter().map(|edge| ready[&(edge.source(), edge.weight().from)]).collect::<Vec<_>>()
    };
    for processors in [1, 3, 5, 8, 100] {
        let schedule = Schedule::greedy(&circuit, processors.try_into().unwrap());
        let inputs = circuit.nodes().filter_map(|(index, node)| {
            if let Op::Input(k) = node.op() { Some(((index, 0), a[k as usize])) } else { None }
        });
        let mut ready: HashMap<_, _> = inputs.collect();
        for step in schedule.steps() {
            assert!(step.len() <= processors);
            // Results are kept back to the end of the step, so an operand that is not ready panics.
            let mut results = Vec::new();
            for &node in step {
                let Op::Butterfly(butterfly) = graph[node].op() else { panic!("not a butterfly") };
                let (Twiddle::Before(twiddle), [u, v]) =
                    (butterfly.twiddle, &operands(node, &ready)[..])
                else {
                    panic!("not radix 2")
                };
                results.extend([
                    ((node, 0), u + twiddle.to_complex() * v),
                    ((node, 1), u - twiddle.to_complex() * v),
                ]);
            }
            ready.extend(results);
        }
        let outputs = circuit.nodes().filter(|(_, node)| matches!(node.op(), Op::Output(_)));
        let y: Vec<_> = outputs.map(|(node, _)| operands(node, &ready)[0]).collect();
        assert!(relative_error(&y, &definition::of(&Complexes, "fft:16", &a)) < 1e-14);
        assert_eq!((schedule.work(), schedule.depth()), (32, 4));
    }
}

#[test]
fn schedules_lie_between_their_bounds() {
    for spec in ["fft:32", "horner:6", "dft:5", "conv:5x6,method=karatsuba", "fft:29"] {
        for processors in 1..12usize {
            let schedule = Schedule::greedy(&build(spec).unwrap(), processors.try_into().unwrap());
            assert!(
                (schedule.lower_bound()..=schedule.upper_bound())
                    .contains(&(schedule.steps().len() as f64)),
                "{spec} on {processors}"
            );
        }
    }
}

#[test]
fn a_schedule_of_units_runs_each_once_and_after_its_operands() {
    for spec in ["fft:16,radix=16", "fft:12,dif", "rfft:8", "conv:3x2", "horner:4", "fft:1"] {
        let (circuit, simulator) = (build(spec).unwrap(), in_f64(spec));
        let stats = Stats::of(&circuit);
        let nets = Vec::from_iter(simulator.nets());
        for processors in [1, 3, 8, 1000] {
            let schedule = Schedule::of(&circuit, Tasks::Units, processors.try_into().unwrap());
            assert_eq!((schedule.work(), schedule.depth()), (stats.work, stats.depth), "{spec}");
            let steps = schedule.names(&circuit);
            assert!(steps.iter().all(|step| step.len() <= processors));
            assert!(
                (schedule.lower_bound()..=schedule.upper_bound()).contains(&(steps.len() as f64))
            );

            let numbered =
                (1..).zip(&steps).flat_map(|(k, step)| step.iter().map(move |name| (name, k)));
            let step_of: HashMap<&String, usize> = numbered.collect();
            assert_eq!(step_of.len(), stats.work, "{spec}");
            let step = |net: usize| step_of.get(&nets[net].name).copied().unwrap_or(0);
            for (k, net) in nets.iter().enumerate() {
                assert!(
                    net.operands.iter().all(|&operand| step(operand) < step(k)),
                    "{}",
                    net.name
                );
            }
        }
    }
}

#[test]
fn circuits_built_differently_are_equal() {
    for (ours, theirs) in [
        ("fft:12,dif", "horner:12"),
        ("fft:31", "dft:31"),
        ("conv:5x3", "conv:5x3,method=karatsuba"),
    ] {
        assert_eq!(compare(&in_f64(ours), &in_f64(theirs), 0).unwrap(), Comparison::Equal);
    }
    assert_eq!(
        compare(&in_modular("fft:8,dif", "mod:17"), &in_modular("dft:8", "mod:17"), 0).unwrap(),
        Comparison::Equal
    );
    assert_eq!(compare(&in_f64("fft:4"), &in_f64("fft:8"), 0).unwrap(), Comparison::DifferentPorts);
}

#[test]
fn a_counterexample_is_one() {
    for (spec, from, to) in [
        ("fft:8", "w8^3", "w8^5"),
        ("fft:8", "w8^1", "0.7071+0.7071i"),
        ("conv:2x2,method=direct", "= add", "= subtract"),
    ] {
        let edited =
            netlist::parse(netlist::to_text(&build(spec).unwrap()).replace(from, to)).unwrap();
        let (ours, theirs) = (Simulator::new(&edited, &F64).unwrap(), in_f64(spec));
        let Comparison::Different { input, output, values, .. } =
            compare(&ours, &theirs, 0).unwrap()
        else {
            panic!("{to} went unnoticed")
        };
        assert_eq!(
            [&ours, &theirs].map(|simulator| simulator.run(&input).unwrap().outputs[output]),
            values
        );
        assert!((values[0] - values[1]).norm() > 1e-6);
    }
}
