//! Estimates of the memory that each kind of work uses, so that it can be refused before it starts.
//!
//! The figures are peaks measured on several families, with a margin for a `Vec` that has just
//! doubled. A test runs every command under a range of memory limits, and fails if one aborts.

use crate::analysis::Tasks;
use crate::arith::AnyArithmetic;
use crate::circuit::{Circuit, Size};
use crate::fold::Folding;
use crate::fold::storage::BYTES_PER_ENTRY;
use crate::memory::{self, NotEnoughMemory};

/// The additional bytes for each net of a streaming core, whose binding lists every net a few times.
const PER_FOLDED_NET: u64 = 64;
/// The same for an in-place core, whose timetable lists every read and write.
const PER_IN_PLACE_NET: u64 = 160;

/// The bytes for each net in the list of a core's registers, and in the list of each net's readers.
const PER_STORED_NET: u64 = BYTES_PER_ENTRY + 50;

/// The bytes that a schedule of units and its listing use for each net.
const PER_SCHEDULED_NET: u64 = 700;

/// The peak memory of some work on a circuit, as bytes for each element of that circuit.
#[derive(Debug, Clone, Copy)]
pub struct MemoryEstimate {
    /// In addition to the graph, for each of its nodes and each of its edges.
    per_element: u64,
    /// In addition to the graph, for each net.
    per_net: u64,
    /// For each net, after the graph has been dropped.
    per_net_later: u64,
    /// More for each net, if the core works in place. There, one broken unit is a fault on a third of
    /// all nets, and a diagnosis holds several such lists.
    per_net_for_shared_units: u64,
}

impl MemoryEstimate {
    const GRAPH: Self =
        Self { per_element: 0, per_net: 0, per_net_later: 0, per_net_for_shared_units: 0 };
    /// Writing a netlist as text.
    pub const TEXT_NETLIST: Self = Self { per_element: 64, ..Self::GRAPH };
    /// Writing a netlist as JSON.
    pub const JSON_NETLIST: Self = Self { per_element: 170, ..Self::GRAPH };
    /// Scheduling the nodes on processors.
    pub const SCHEDULE: Self = Self { per_element: 220, ..Self::GRAPH };
    /// Lowering the graph to adders and multipliers, as counting them does.
    pub const PROGRAM: Self = Self { per_net: 28, ..Self::GRAPH };
    /// Drawing, without values.
    pub const PICTURE: Self = Self { per_element: 4, ..Self::PROGRAM };
    /// Running batches of vectors.
    pub const SIMULATION: Self = Self { per_net_later: 72, ..Self::PROGRAM };
    /// Running tick by tick, for a trace or a waveform.
    pub const WAVEFORM: Self = Self { per_net_later: 240, ..Self::PROGRAM };
    /// Making probes, or diagnosing one chip.
    pub const DIAGNOSIS: Self =
        Self { per_net_later: 96, per_net_for_shared_units: 1100, ..Self::PROGRAM };
    /// Writing a folded core in Verilog, where most of the text is ROMs. It includes fixed point.
    pub const FOLDED_CORE: Self = Self { per_net: 160, per_net_later: 350, ..Self::GRAPH };
    /// Writing a parallel core in Verilog.
    pub const CORE: Self = Self { per_net: 1700, ..Self::GRAPH };

    /// An experiment with upsets: the list of a core's registers, and a vector's nets on each thread.
    pub fn upsets(threads: usize) -> Self {
        Self { per_net_later: PER_STORED_NET + 64 * threads as u64, ..Self::PROGRAM }
    }

    /// Scheduling these tasks, and listing the steps of `count` schedules at once.
    pub fn schedules(tasks: Tasks, count: usize) -> Self {
        match tasks {
            Tasks::Nodes => {
                Self { per_element: Self::SCHEDULE.per_element * count as u64, ..Self::GRAPH }
            }
            Tasks::Units => Self { per_net: PER_SCHEDULED_NET * count as u64, ..Self::GRAPH },
        }
    }

    /// The same work in an arithmetic. Fixed point stores a word format for each net. Both it
    /// and `f32` use a second simulator to measure their noise.
    #[must_use]
    pub fn in_arithmetic(self, arithmetic: AnyArithmetic) -> Self {
        let (more, more_later) = match arithmetic {
            AnyArithmetic::F64 | AnyArithmetic::Modular(_) => (0, 0),
            AnyArithmetic::F32 => (20, 40),
            _ => (66, 46),
        };
        Self {
            per_net: self.per_net + more,
            per_net_later: self.per_net_later + more_later,
            ..self
        }
    }

    /// The same work on a circuit with this folding, if it has one.
    #[must_use]
    pub fn with_folding(self, folding: Option<Folding>) -> Self {
        let (more, more_later) = match folding.map(Folding::butterflies) {
            None => (0, 0),
            Some(None) => (PER_FOLDED_NET, PER_FOLDED_NET),
            Some(Some(_)) => (PER_IN_PLACE_NET, PER_IN_PLACE_NET + self.per_net_for_shared_units),
        };
        Self {
            per_net: self.per_net + more,
            per_net_later: self.per_net_later + more_later,
            ..self
        }
    }

    /// The same work, done on each of `threads` threads at once.
    #[must_use]
    pub fn on_threads(self, threads: usize) -> Self {
        let [per_net_later, per_net_for_shared_units] =
            [self.per_net_later, self.per_net_for_shared_units].map(|bytes| bytes * threads as u64);
        Self { per_net_later, per_net_for_shared_units, ..self }
    }

    /// The same work while the graph is kept, and at the same time as other work.
    #[must_use]
    pub fn beside(self, other: Self) -> Self {
        Self { per_net: self.per_net.max(self.per_net_later) + other.per_net, ..other }
    }

    /// The same work while the graph is kept.
    #[must_use]
    pub fn keeping_graph(self) -> Self {
        Self { per_net: self.per_net.max(self.per_net_later), ..self }
    }

    /// Fails if too little memory is available for this work on a circuit that is already loaded.
    pub fn check_loaded(self, circuit: &Circuit) -> Result<(), NotEnoughMemory> {
        self.keeping_graph().check(circuit.size(), circuit.size().graph_bytes())
    }

    /// Fails if too little memory is available. `held` bytes are already allocated for the graph.
    pub(super) fn check(self, size: &Size, held: u64) -> Result<(), NotEnoughMemory> {
        let (elements, nets) = ((size.nodes() + size.edges()) as u64, size.nets() as u64);
        let at_first = size.graph_bytes() + self.per_element * elements + self.per_net * nets;
        memory::check(at_first.max(self.per_net_later * nets).saturating_sub(held))
    }
}
