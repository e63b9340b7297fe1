//! Finding the stages that read some rows and write others, as Pease's and Stockham's do.
//!
//! A node's ports are on the rows that it writes. In most circuits, wires that come from other rows
//! are a shuffle before the stage, such as the bit reversal. In these stages they are part of the
//! butterflies: a value stays on its row until the stage reads it.

use petgraph::graph::NodeIndex;

use crate::circuit::{Circuit, Node, Op, Stage};

/// Those stages, in order.
pub(crate) fn out_of_place_stages(circuit: &Circuit) -> Vec<Stage> {
    let mut nodes = circuit.nodes().peekable();
    let mut stages = Vec::new();
    let (mut is_after_butterflies, mut has_inner_stage) = (false, false);
    while let Some(stage) = nodes.peek().map(|(_, node)| node.stage()) {
        let own: Vec<_> =
            std::iter::from_fn(|| nodes.next_if(|(_, node)| node.stage() == stage)).collect();
        let has_only_butterflies =
            own.iter().all(|(_, node)| matches!(node.op(), Op::Butterfly(_)));
        if has_only_butterflies && reads_other_rows_in_order(circuit, &own) {
            stages.push(stage);
            has_inner_stage |= is_after_butterflies;
        }
        is_after_butterflies = has_only_butterflies;
    }
    // The digit reversal before an in-place network of two stages is in order too.
    if has_inner_stage { stages } else { Vec::new() }
}

/// Whether the butterflies, from the top down, read each row of the stage before once and in rising
/// order, and not all on the rows that they write.
fn reads_other_rows_in_order(circuit: &Circuit, butterflies: &[(NodeIndex, &Node)]) -> bool {
    let (mut read, mut written, mut last_top) = (Vec::new(), Vec::new(), None);
    for &(index, node) in butterflies {
        let places = circuit.operands(index).into_iter().map(|wire| circuit.place(wire));
        let places = Vec::from_iter(places);
        let is_next = places.iter().all(|place| place.stage.0 + 1 == node.stage().0);
        if !is_next || !places.is_sorted() || last_top >= Some(places[0].row) {
            return false;
        }
        last_top = Some(places[0].row);
        read.extend(places.iter().map(|place| place.row));
        written.extend((0..places.len()).map(|port| node.row(port)));
    }
    read != written && crate::sorting::distinct(read) == crate::sorting::distinct(written)
}
