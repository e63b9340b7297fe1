//! What the text of a netlist says about its wires, beyond the graph.

use rustc_hash::FxHashMap;

use super::name::Place;

/// Empty unless the circuit was read from a netlist.
#[derive(Debug, Default)]
pub(crate) struct Listing {
    /// The names that the author chose, such as `t`, as they were written.
    pub(crate) free_names: FxHashMap<Place, Box<str>>,
    /// The line that drives each wire, from 1.
    pub(crate) lines: FxHashMap<Place, u32>,
    /// The line of each output.
    pub(crate) output_lines: Vec<u32>,
}

impl Listing {
    pub(crate) fn free_name(&self, place: Place) -> Option<&str> {
        self.free_names.get(&place).map(|name| &**name)
    }
}
