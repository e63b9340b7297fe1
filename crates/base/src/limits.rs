//! The firm limits. Past one, the refusal comes before any allocation.

/// Nodes in a circuit. A butterfly of radix r counts as r²/4, which is about what it costs.
pub const NODES: u64 = 1 << 25;
/// Stages in a circuit.
pub const STAGES: u32 = 65_535;
/// Rows in a circuit.
pub const ROWS: u32 = 1 << 26;
/// Ports on either side of one butterfly.
pub const RADIX: u32 = 32;
/// Registers held by a clocked simulation, waveform or Verilog core.
pub const REGISTERS: u64 = 1 << 27;
/// Wires, registers and outputs in one Verilog core, whose text is then some 200 MB.
pub const CORE_SIGNALS: usize = 1 << 20;
/// Bits in a fixed-point word on any wire. A double holds every such word exactly.
pub const WORD_BITS: u32 = 53;
/// Bits in one word of a capture, which may hold a whole vector.
pub const BUS_BITS: u32 = 1 << 22;
/// Words in a `.mif` file, or samples in Vivado's VCD export. One line can fill any number of them.
pub const MEMORY_WORDS: u64 = 1 << 24;
/// Bytes that one array of a `.npz` or `.mat` file unpacks to, or that such a file has.
pub const ARCHIVE_BYTES: u64 = 1 << 32;
/// Bytes in one line of a text file.
pub const LINE_BYTES: usize = 1 << 28;
/// Bytes in a netlist file.
pub const NETLIST_BYTES: u64 = 1 << 30;
/// Depth of brackets in a list or a JSON file.
pub const NESTING: usize = 16;
/// Samples held in memory at once. `sim` streams, and so has no such limit.
pub const SAMPLES: u64 = 1 << 28;
/// Probes made for one diagnosis.
pub const PROBES: usize = 100_000;
/// Trials for one setting of a campaign that tries every fault, or every set of them.
pub const EXHAUSTIVE_TRIALS: u64 = 5_000_000;
/// Combinations of settings in one campaign.
pub const SETTINGS: usize = 10_000;
/// Trials in one campaign, over all its settings.
pub const TRIALS: u64 = 100_000_000;
/// Bits that flip in one trial of `upset`.
pub const FLIPS: usize = 1024;
/// Checksums that a spec adds to a transform.
pub const CHECKS: usize = 16;
/// Steps times processors in the chart of a schedule.
pub const CHART_CELLS: usize = 20_000;
/// Inputs of a traced function.
pub const TRACED_INPUTS: usize = 1 << 16;
/// Wires of a circuit that is searched for its first wrong wire. `fft:8192` has about 170,000.
pub const INSPECTED_WIRES: usize = 1 << 18;
/// Rows in a picture.
pub const DRAWN_ROWS: usize = 1024;
/// Stages in a picture.
pub const DRAWN_STAGES: usize = 128;
/// Wires in a picture, with every butterfly opened up. `fft:1024` has about 32,000.
pub const DRAWN_WIRES: usize = 50_000;
/// Inputs in a tree of calls, roots on the unit circle, and products in an outline with values.
pub const FIGURE_POINTS: usize = 64;
/// Lines times columns in a picture drawn as text.
pub const TEXT_CELLS: usize = 1 << 24;
/// Wires, symbols and labels in a TikZ picture, which has to fit in TeX's memory.
pub const TIKZ_SHAPES: usize = 4500;
/// Adders and multipliers in the circuit behind an HTML page. `fft:256` has 3,072.
pub const PAGE_UNITS: usize = 4096;
/// Nets of a circuit whose values are drawn exactly.
pub const EXACT_NETS: usize = 4096;
/// The order of the root of unity that has i and all the roots in exact values among its powers.
pub const EXACT_ROOT_ORDER: u32 = 128;
/// Digits of a numerator or a denominator in an exact value.
pub const EXACT_DIGITS: u32 = 15;
/// Occurrences of inputs in one symbolic value.
pub const EXACT_SYMBOLS: usize = 64;
