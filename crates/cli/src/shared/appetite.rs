//! How much memory each kind of work takes, so that it can be refused before it starts.
//!
//! The figures are peaks measured on several families, with room for a list that has just doubled.
//! A test runs every command under a range of caps, and fails if one aborts.

use fft_circuit::arith::AnyArithmetic;
use fft_circuit::circuit::Size;
use fft_circuit::memory::{self, NotEnoughMemory};

/// Reading a netlist takes this many times its length.
pub(crate) const PER_NETLIST_BYTE: u64 = 24;
/// Folding takes this much more for each net.
const PER_FOLDED_NET: u64 = 64;

/// In bytes.
#[derive(Clone, Copy)]
pub(crate) struct Appetite {
    /// Beside the graph, for each of its nodes and each of its edges.
    per_element: u64,
    /// Beside the graph, for each net.
    per_net: u64,
    /// For each net, after the graph has been let go.
    per_net_later: u64,
}

impl Appetite {
    const GRAPH: Self = Self { per_element: 0, per_net: 0, per_net_later: 0 };
    pub(crate) const TEXT_NETLIST: Self = Self { per_element: 64, ..Self::GRAPH };
    pub(crate) const JSON_NETLIST: Self = Self { per_element: 170, ..Self::GRAPH };
    pub(crate) const SCHEDULE: Self = Self { per_element: 220, ..Self::GRAPH };
    pub(crate) const PROGRAM: Self = Self { per_net: 28, ..Self::GRAPH };
    pub(crate) const PICTURE: Self = Self { per_element: 4, ..Self::PROGRAM };
    pub(crate) const SIMULATION: Self = Self { per_net_later: 72, ..Self::PROGRAM };
    pub(crate) const WAVEFORM: Self = Self { per_net_later: 240, ..Self::PROGRAM };
    pub(crate) const DIAGNOSIS: Self = Self { per_net_later: 96, ..Self::PROGRAM };
    /// The ROMs are the text that grows. This allows for fixed point.
    pub(crate) const FOLDED_CORE: Self = Self { per_net: 160, per_net_later: 350, ..Self::GRAPH };
    pub(crate) const CORE: Self = Self { per_net: 1700, ..Self::GRAPH };

    /// The same work in an arithmetic. Fixed point sizes a word for each net, and is measured
    /// against a second simulator, as `f32` is.
    pub(crate) fn in_arithmetic(self, arithmetic: AnyArithmetic) -> Self {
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

    /// The same work on a circuit that may be folded. Its binding lists every net a few times.
    pub(crate) fn folded_if(self, is_folded: bool) -> Self {
        let more = if is_folded { PER_FOLDED_NET } else { 0 };
        Self { per_net: self.per_net + more, per_net_later: self.per_net_later + more, ..self }
    }

    /// The same work, done by each of so many threads at once.
    pub(crate) fn on_threads(self, threads: usize) -> Self {
        Self { per_net_later: self.per_net_later * threads as u64, ..self }
    }

    /// The same work while the graph is held, and with other work beside it.
    pub(crate) fn beside(self, other: Self) -> Self {
        Self { per_net: self.per_net.max(self.per_net_later) + other.per_net, ..other }
    }

    /// Fails if there is not the memory, given that `held` bytes of it are the graph's already.
    pub(crate) fn check(self, size: &Size, held: u64) -> Result<(), NotEnoughMemory> {
        let (elements, nets) = ((size.nodes() + size.edges()) as u64, size.nets() as u64);
        let at_first = size.graph_bytes() + self.per_element * elements + self.per_net * nets;
        memory::check(at_first.max(self.per_net_later * nets).saturating_sub(held))
    }
}
