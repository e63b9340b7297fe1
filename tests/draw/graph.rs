//! `--style graph`: the dataflow graph itself, for Graphviz to lay out.

use std::collections::{BTreeMap, BTreeSet};

use fft_circuit::build;
use fft_circuit::draw::{Drawing, Format, Style};
use serde_json::Value;

use super::readers::graphviz;
use super::{AWKWARD, command, draw, named, printed, texts};
use crate::common::snapshot;

const SPECS: [&str; 7] = [
    "fft:1",
    "fft:16",
    "fft:12,dif",
    "conv:3x2",
    "conv:3x3,method=karatsuba",
    "rfft:8",
    "horner:4",
];

#[test]
fn the_graph_is_as_it_was() {
    let pictures = [
        "fft:4",
        "fft:2,sign=- -i 3,4i --fault s1.add1 --notation dsp",
        "conv:2x2,method=karatsuba",
    ];
    snapshot!(
        "draw_graph",
        pictures.map(|arguments| draw(&format!("{arguments} --style graph"))).concat()
    );
}

#[test]
fn it_has_the_nodes_and_edges_of_the_circuit_and_no_positions() {
    for spec in SPECS {
        let (circuit, dot) = (build(spec).unwrap(), draw(&format!("{spec} --style graph")));
        let name = |end: &str| {
            end.trim().split([':', ' ', ';']).next().unwrap().trim_matches('"').to_owned()
        };
        let mut edges: Vec<_> = dot
            .lines()
            .filter_map(|l| l.split_once(" -> "))
            .map(|(a, b)| (name(a), name(b)))
            .collect();
        let graph = circuit.graph();
        let ends = graph
            .raw_edges()
            .iter()
            .map(|edge| (graph[edge.source()].name(), graph[edge.target()].name()));
        let mut expected: Vec<_> = ends.collect();
        edges.sort();
        expected.sort();
        assert_eq!(edges, expected, "{spec}");
        let nodes = dot.lines().filter(|line| line.contains(" [label=")).map(name);
        assert_eq!(
            nodes.collect::<BTreeSet<_>>(),
            graph.node_weights().map(|node| node.name()).collect()
        );
        assert_eq!(dot.matches("subgraph cluster").count(), circuit.stages() as usize);
        assert!(!dot.contains("pos=") && !dot.contains("layout="));
    }
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_puts_each_stage_in_a_column_of_its_own() {
    for (spec, overlay) in
        SPECS.iter().flat_map(|spec| [(spec, ""), (spec, "-i ramp --critical-path --names")])
    {
        let dot = draw(&format!("{spec} --style graph {overlay}"));
        let laid_out: Value = serde_json::from_str(&graphviz(&dot, "json0")).unwrap();
        let nodes = laid_out["objects"].as_array().unwrap().iter();
        let x: BTreeMap<&str, f64> = nodes
            .filter_map(|node| {
                Some((
                    node["name"].as_str()?,
                    node["pos"].as_str()?.split(',').next()?.parse().ok()?,
                ))
            })
            .collect();
        let circuit = build(spec).unwrap();
        let columns: Vec<_> =
            circuit.nodes().map(|(_, node)| (node.stage(), x[&*node.name()])).collect();
        for pair in columns.windows(2) {
            let gap = pair[1].1 - pair[0].1;
            assert!(
                if pair[0].0 == pair[1].0 { gap.abs() < 1.0 } else { gap > 20.0 },
                "{spec}: {pair:?}"
            );
        }
    }
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_restyles_it_and_shows_a_users_text_as_it_is() {
    let svg = graphviz(&draw("fft:8 --style graph"), "svg -Ncolor=green -Ecolor=blue");
    let strokes =
        |colour: &str| svg.matches(&format!("<path fill=\"none\" stroke=\"{colour}\"")).count();
    assert_eq!((strokes("green"), strokes("blue")), (12, 32));

    let dot = Drawing::new(&named(AWKWARD))
        .style(Style::Graph)
        .title(AWKWARD)
        .render(Format::Dot)
        .unwrap();
    assert!(texts(&graphviz(&dot, "svg"), "text").contains(&AWKWARD.into()));

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("graph.svg");
    printed(command("fft:4 --style graph -o").arg(&path), 0);
    assert!(texts(&std::fs::read_to_string(path).unwrap(), "text").contains(&"s2.b1".into()));
}
