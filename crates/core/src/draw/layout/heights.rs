//! How much room the rows need.

use super::captions::Captions;
use super::grid::Grid;
use super::stamp::Stamp;
use super::subject::Subject;

#[derive(Debug, Clone, Copy)]
pub struct Heights {
    /// From one slot to the next: enough to keep the stamps of every column apart.
    pub pitch: f64,
    /// How far anything reaches above the first slot, and below the last.
    pub above: f64,
    pub below: f64,
}

impl Heights {
    pub fn new(subject: &Subject, grid: &Grid, captions: &[Captions]) -> Self {
        let ruler = subject.ruler;
        let mut operands = subject.gates.iter().flat_map(|gate| &gate.operands);
        let least =
            if operands.any(|wire| wire.from.is_none()) { ruler.stub.1 } else { ruler.adder };
        let (mut needed, mut above, mut below) = (0.0f64, least, least);
        for gates in &grid.columns {
            let (mut up, mut down) = (ruler.leading, ruler.leading);
            for (gate, captions) in gates.iter().map(|&k| (&subject.gates[k], &captions[k])) {
                let extent = Stamp::new(subject, gate, captions, ruler.pitch).extent();
                if gate.is_box() {
                    let text: f64 = captions.notes.iter().map(|note| note.height).sum();
                    needed = needed.max((text - ruler.overhang) / (gate.height() - 1) as f64);
                    needed = needed.max(2.0 * ruler.overhang + ruler.space);
                }
                up = up.max(-extent.top);
                down = down.max(if gate.is_box() { ruler.overhang } else { extent.bottom });
            }
            needed = needed.max(up + down + ruler.clearance);
            (above, below) = (above.max(up), below.max(down));
        }
        Self { pitch: ruler.pitch_for(needed), above: above.floor(), below: below.floor() }
    }
}
