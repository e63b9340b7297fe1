//! The builder makes no circuit that is not valid.

use fft_circuit::circuit::{Builder, CircuitError, Constant, Row, Sign, Stage, Twiddle, Wire};
use fft_circuit::petgraph::algo::is_cyclic_directed;

/// The error from two inputs and whatever `nodes` puts in stage 1.
fn mistake(nodes: impl FnOnce(&mut Builder, [Wire; 2]) -> Wire) -> CircuitError {
    let mut builder = Builder::new("test");
    let inputs = [builder.input(Row(0)), builder.input(Row(1))];
    builder.next_stage();
    let wire = nodes(&mut builder, inputs);
    builder.output(wire);
    builder.finish().unwrap_err()
}

#[test]
fn the_radix_2_graph_has_a_node_for_each_butterfly_and_port() {
    let circuit = fft_circuit::build("fft:8").unwrap();
    assert_eq!((circuit.graph().node_count(), circuit.graph().edge_count()), (8 + 12 + 8, 32));
    assert!(!is_cyclic_directed(circuit.graph()));
}

#[test]
fn mistakes_are_reported() {
    assert_eq!(Builder::new("empty").finish().unwrap_err(), CircuitError::Empty);
    let twice = mistake(|b, [u, v]| [b.add(Row(0), u, v), b.subtract(Row(0), u, v)][0]);
    assert!(matches!(twice, CircuitError::DrivenTwice(_)));
    let same_stage = mistake(|b, [u, v]| {
        let sum = b.add(Row(0), u, v);
        b.add(Row(1), sum, v)
    });
    assert!(matches!(same_stage, CircuitError::ReadsAhead { .. }));
    assert!(matches!(
        mistake(|b, wires| b.butterfly([Row(1), Row(0)], wires, Twiddle::None)[0]),
        CircuitError::UnevenRows(_)
    ));
    assert!(matches!(
        mistake(|b, [u, _]| b.multiply(Row(0), u, Constant::ratio(1, 0))),
        CircuitError::UndefinedConstant(_)
    ));
    assert!(matches!(
        mistake(|b, [u, v]| b.add(Row(u32::MAX), u, v)),
        CircuitError::TooLarge { what: "rows", .. }
    ));
    let too_deep = mistake(|b, [u, v]| {
        b.set_stage(Stage(u32::MAX));
        b.add(Row(0), u, v)
    });
    assert!(matches!(too_deep, CircuitError::TooLarge { what: "stages", .. }));
    let short = mistake(|b, mut wires| {
        b.radix_butterfly(&[Row(0), Row(1), Row(2)], &mut wires, Sign::Plus, Twiddle::None);
        wires[0]
    });
    assert!(matches!(short, CircuitError::Radix(_)));

    let mut other = Builder::new("other");
    let foreign = (0..5).map(|row| other.input(Row(row))).last().unwrap();
    assert!(matches!(mistake(|b, [u, _]| b.add(Row(0), u, foreign)), CircuitError::ForeignWire(_)));
}
