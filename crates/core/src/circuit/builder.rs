//! Building a circuit node by node, and checking it.

use petgraph::graph::{DiGraph, NodeIndex};

use super::constant::Constant;
use super::graph::{Circuit, Wire};
use super::name::{Place, Row, Stage};
use super::node::{Edge, InputKind, Node, Op, Sign, Twiddle};
use super::size::Size;
use crate::limits;

/// Why some nodes are no circuit.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // each message says it all
pub enum CircuitError {
    #[error("a circuit needs at least one input and one output")]
    Empty,
    #[error("{0} is driven twice; move one of its nodes to another row or stage")]
    DrivenTwice(Place),
    #[error("{reader} reads {wire}, but a node can only read from earlier stages")]
    ReadsAhead { reader: String, wire: Place },
    #[error("{0} reads a wire that this builder did not make")]
    ForeignWire(String),
    #[error("the rows of butterfly {0} must rise in equal steps")]
    UnevenRows(String),
    #[error("butterfly {0} must have 2 to {max} rows, and a wire into each", max = limits::RADIX)]
    Radix(String),
    #[error("the twiddle of {0} must be a root of unity, because its radix is above 2")]
    TwiddleNotRoot(String),
    #[error("the constant of {0} has no value")]
    UndefinedConstant(String),
    #[error("y{0} follows a checksum, but the checksums must be the last outputs")]
    OutputAfterChecksum(u32),
    #[error("the circuit is past the limit of {limit} {what}")]
    TooLarge { what: &'static str, limit: u64 },
}

/// Builds a circuit stage by stage. Mistakes are reported by [`finish`](Self::finish).
///
/// ```
/// # use fft_circuit_core as fft_circuit;
/// use fft_circuit::circuit::{Builder, Row, Twiddle};
///
/// let mut builder = Builder::new("sum and difference");
/// let (u, v) = (builder.input(Row(0)), builder.input(Row(1)));
/// builder.next_stage();
/// for wire in builder.butterfly([Row(0), Row(1)], [u, v], Twiddle::None) {
///     builder.output(wire);
/// }
/// assert_eq!(builder.finish()?.stages(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Builder {
    circuit: Circuit,
    stage: Stage,
    weight: u64,
    /// Whether nodes are only counted, and not kept.
    is_counting: bool,
    error: Option<CircuitError>,
}

impl Builder {
    /// An empty circuit, at stage 0.
    pub fn new(name: impl Into<String>) -> Self {
        let circuit = Circuit {
            name: name.into(),
            is_named_by_spec: false,
            about: String::new(),
            modulus: None,
            graph: DiGraph::default(),
            order: Vec::new(),
            inputs: 0,
            input_kinds: Vec::new(),
            outputs: 0,
            checks: 0,
            stages: 0,
            size: Size::default(),
            sources: Default::default(),
            listing: Default::default(),
        };
        Self { circuit, stage: Stage(0), weight: 0, is_counting: false, error: None }
    }

    /// One for the circuit of a spec, which takes the memory for this size at once, and no more.
    pub(crate) fn for_spec(spec: String, size: &Size) -> Self {
        let mut builder = Self::new(spec);
        builder.circuit.is_named_by_spec = true;
        builder.circuit.graph = DiGraph::with_capacity(size.nodes, size.edges);
        builder
    }

    /// One that keeps no node, and so cannot check the wiring. It ends in `counted`.
    pub(crate) fn counting() -> Self {
        Self { is_counting: true, ..Self::new("") }
    }

    pub(crate) fn counted(self) -> Result<Size, CircuitError> {
        self.error.map_or(Ok(self.circuit.size), Err)
    }

    /// Says what the circuit computes, for the people who read its results.
    pub fn describe(&mut self, about: impl Into<String>) {
        self.circuit.about = about.into();
    }

    /// Says that the constants are residues modulo this number, which is at least 2.
    pub(crate) fn set_modulus(&mut self, modulus: Option<u64>) {
        self.circuit.modulus = modulus;
    }

    /// Says which lines of a program the node that drives a wire came from, if any.
    pub(crate) fn set_source(&mut self, wire: Wire, source: String) {
        if !source.is_empty() {
            self.circuit.sources.insert(wire.node, source);
        }
    }

    /// Nodes go into the following stage from now on.
    pub fn next_stage(&mut self) {
        self.stage.0 = self.stage.0.saturating_add(1);
    }

    /// Nodes go into this stage from now on.
    pub fn set_stage(&mut self, stage: Stage) {
        self.stage = stage;
    }

    /// The next input: `a0`, then `a1`, and so on.
    pub fn input(&mut self, row: Row) -> Wire {
        let op = Op::Input(self.circuit.inputs);
        self.circuit.inputs += 1;
        self.insert(Node { op, stage: Stage(0), row, stride: 0 }, &[])
    }

    /// The next input, for samples of one kind.
    pub fn input_of_kind(&mut self, row: Row, kind: InputKind) -> Wire {
        if kind != InputKind::Complex {
            self.circuit.input_kinds.resize(self.circuit.inputs(), InputKind::Complex);
            self.circuit.input_kinds.push(kind);
        }
        self.input(row)
    }

    /// The next output: `y0`, then `y1`, and so on.
    pub fn output(&mut self, wire: Wire) {
        if self.circuit.checks > 0 {
            self.fail(CircuitError::OutputAfterChecksum(self.circuit.outputs));
        }
        self.port(wire);
    }

    /// The next output, as a checksum: it is zero in a healthy circuit, and in a core it raises
    /// `alarm`. Checksums come after all other outputs.
    pub fn checksum(&mut self, wire: Wire) {
        self.circuit.checks += 1;
        self.port(wire);
    }

    fn port(&mut self, wire: Wire) {
        let k = self.circuit.outputs;
        self.circuit.outputs += 1;
        let stage = Stage(u32::MAX); // until the last stage is known
        self.insert(Node { op: Op::Output(k), stage, row: Row(k), stride: 0 }, &[wire]);
    }

    /// A wire tied to a constant.
    pub fn constant(&mut self, row: Row, value: Constant) -> Wire {
        self.plain(Op::Constant(normal(value)), row, &[])
    }

    /// u + v.
    pub fn add(&mut self, row: Row, u: Wire, v: Wire) -> Wire {
        self.plain(Op::Add, row, &[u, v])
    }

    /// u − v.
    pub fn subtract(&mut self, row: Row, u: Wire, v: Wire) -> Wire {
        self.plain(Op::Subtract, row, &[u, v])
    }

    /// u times a constant.
    pub fn multiply(&mut self, row: Row, u: Wire, by: Constant) -> Wire {
        self.plain(Op::Multiply(normal(by)), row, &[u])
    }

    /// u · v.
    pub fn product(&mut self, row: Row, u: Wire, v: Wire) -> Wire {
        self.plain(Op::Product, row, &[u, v])
    }

    /// The complex conjugate of u.
    pub fn conjugate(&mut self, row: Row, u: Wire) -> Wire {
        self.plain(Op::Conjugate, row, &[u])
    }

    /// A radix-2 butterfly: the sum goes out on the first row, the difference on the second.
    pub fn butterfly(
        &mut self,
        rows: [Row; 2],
        mut wires: [Wire; 2],
        twiddle: Twiddle,
    ) -> [Wire; 2] {
        self.radix_butterfly(&rows, &mut wires, Sign::Plus, twiddle);
        wires
    }

    /// A butterfly of any radix. Its outputs take the place of its inputs in `wires`.
    pub fn radix_butterfly(
        &mut self,
        rows: &[Row],
        wires: &mut [Wire],
        sign: Sign,
        twiddle: Twiddle,
    ) {
        let twiddle = match twiddle {
            Twiddle::None => Twiddle::None,
            Twiddle::Before(constant) => Twiddle::Before(normal(constant)),
            Twiddle::After(constant) => Twiddle::After(normal(constant)),
        };
        let row = rows.first().copied().unwrap_or(Row(0));
        let stride = rows.get(1).map_or(0, |second| second.0.saturating_sub(row.0));
        let node =
            Node { op: Op::butterfly(rows.len(), sign, twiddle), stage: self.stage, row, stride };

        if !(2..=limits::RADIX as usize).contains(&rows.len()) || rows.len() != wires.len() {
            return self.fail(CircuitError::Radix(node.name()));
        } else if stride == 0 || rows.windows(2).any(|w| w[1].0.checked_sub(w[0].0) != Some(stride))
        {
            return self.fail(CircuitError::UnevenRows(node.name()));
        } else if rows.len() > 2
            && !matches!(twiddle.constant(), None | Some(Constant::Root { .. }))
        {
            return self.fail(CircuitError::TwiddleNotRoot(node.name()));
        }
        let node = self.insert(node, wires).node;
        for (port, wire) in (0..).zip(wires) {
            *wire = Wire { node, port };
        }
    }

    /// The circuit, or the first mistake made in building it.
    pub fn finish(self) -> Result<Circuit, CircuitError> {
        let mut circuit = self.error.map_or(Ok(self.circuit), Err)?;
        if circuit.inputs == 0 || circuit.outputs == circuit.checks {
            return Err(CircuitError::Empty);
        }
        let mut rows = 0;
        for node in circuit.graph.node_weights_mut() {
            match node.op {
                Op::Output(_) => node.stage = Stage(circuit.stages + 1),
                op => rows = rows.max(node.row(op.outputs() - 1).0 as usize + 1),
            }
        }
        let graph = &circuit.graph;
        circuit.order = graph.node_indices().collect();
        circuit.order.sort_by_key(|&index| match graph[index].op {
            Op::Input(k) => (None, k),
            _ => (Some(graph[index].stage), graph[index].row.0),
        });

        // For each row, one more than the last stage that drove it.
        let mut driven = vec![0; rows];
        for (_, node) in circuit.nodes() {
            for place in (0..node.op.outputs()).map(|port| node.place(port)) {
                let mark = place.stage.0 + 1;
                if std::mem::replace(&mut driven[place.row.0 as usize], mark) == mark {
                    return Err(CircuitError::DrivenTwice(place));
                }
            }
        }
        Ok(circuit)
    }

    /// Removes the nodes that feed none of these wires, but for the inputs. The wires are updated,
    /// and all others become invalid. A builder that only counts keeps its count, as an upper bound.
    pub(crate) fn remove_unread_nodes(&mut self, wires: &mut [Wire]) {
        if self.is_counting || self.error.is_some() {
            return;
        }
        let circuit = &mut self.circuit;
        let mut is_read = vec![false; circuit.graph.node_count()];
        wires.iter().for_each(|wire| is_read[wire.node.index()] = true);
        // A node is added after the nodes that it reads.
        for index in circuit.graph.node_indices().rev() {
            if is_read[index.index()] || matches!(circuit.graph[index].op, Op::Input(_)) {
                is_read[index.index()] = true;
                circuit.edges_into(index).for_each(|(_, wire)| is_read[wire.node.index()] = true);
            }
        }
        let unread: Vec<usize> = (0..is_read.len()).filter(|&index| !is_read[index]).collect();
        if unread.is_empty() {
            return;
        }
        let kept = |index: NodeIndex, node: &Node| is_read[index.index()].then_some(*node);
        circuit.graph = circuit.graph.filter_map(kept, |_, edge| Some(*edge));
        circuit.size = Size::default();
        circuit.graph.node_weights().for_each(|node| circuit.size.count(node));
        for wire in wires {
            let index = wire.node.index();
            wire.node = NodeIndex::new(index - unread.partition_point(|&other| other < index));
        }
    }

    /// The first row of the present stage below all that it has driven.
    pub(crate) fn rows_in_stage(&self) -> usize {
        self.circuit.size.end_of(self.stage)
    }

    /// The number of rows so far, and the last stage.
    pub(crate) fn rows_and_stages(&self) -> (usize, u32) {
        (self.circuit.size.rows(), self.circuit.size.stages())
    }

    /// The wire of each input so far.
    pub(crate) fn input_wires(&self) -> Vec<Wire> {
        let (graph, none) = (&self.circuit.graph, Wire { node: NodeIndex::end(), port: 0 });
        let mut wires = vec![none; self.circuit.inputs()];
        for node in graph.node_indices() {
            if let Op::Input(k) = graph[node].op {
                wires[k as usize].node = node;
            }
        }
        wires
    }

    pub(crate) fn is_counting(&self) -> bool {
        self.is_counting
    }

    /// The first mistake so far.
    pub(crate) fn error(&self) -> Option<&CircuitError> {
        self.error.as_ref()
    }

    /// The name of a wire that this builder made.
    pub(crate) fn wire_name(&self, wire: Wire) -> String {
        self.circuit.wire_name(wire)
    }

    /// A node with one output.
    pub(crate) fn plain(&mut self, op: Op, row: Row, inputs: &[Wire]) -> Wire {
        self.insert(Node { op, stage: self.stage, row, stride: 0 }, inputs)
    }

    #[inline(always)] // so that a node is made in place; there are tens of millions
    fn insert(&mut self, node: Node, inputs: &[Wire]) -> Wire {
        crate::cancel::checkpoint();
        self.weight += (node.op.outputs().pow(2) as u64 / 4).max(1);
        match self.check(&node, if self.is_counting { &[] } else { inputs }) {
            Ok(()) => self.circuit.size.count(&node),
            Err(error) => self.fail(error),
        }
        if self.error.is_some() || self.is_counting {
            return Wire { node: NodeIndex::end(), port: 0 };
        }
        if !matches!(node.op, Op::Output(_)) {
            self.circuit.stages = self.circuit.stages.max(node.stage.0);
        }
        let index = self.circuit.graph.add_node(node);
        for (to, wire) in (0..).zip(inputs) {
            self.circuit.graph.add_edge(wire.node, index, Edge { from: wire.port, to });
        }
        Wire { node: index, port: 0 }
    }

    #[inline(always)]
    fn check(&self, node: &Node, inputs: &[Wire]) -> Result<(), CircuitError> {
        let too_large = |what, limit| Err(CircuitError::TooLarge { what, limit });
        if self.weight > limits::NODES {
            return too_large("nodes", limits::NODES);
        } else if node.row(node.op.outputs().max(1) - 1).0 >= limits::ROWS {
            return too_large("rows", limits::ROWS.into());
        } else if node.stage.0 > limits::STAGES && !matches!(node.op, Op::Output(_)) {
            return too_large("stages", limits::STAGES.into());
        } else if node.op.constant().is_some_and(|constant| !constant.is_defined()) {
            return Err(CircuitError::UndefinedConstant(node.name()));
        }
        for wire in inputs {
            let driver = self.circuit.graph.node_weight(wire.node);
            let Some(driver) = driver.filter(|d| usize::from(wire.port) < d.op.outputs()) else {
                return Err(CircuitError::ForeignWire(node.name()));
            };
            if driver.stage >= node.stage {
                let wire = driver.place(wire.port.into());
                return Err(CircuitError::ReadsAhead { reader: node.name(), wire });
            }
        }
        Ok(())
    }

    fn fail(&mut self, error: CircuitError) {
        self.error.get_or_insert(error);
    }
}

/// One spelling for each value, so that a netlist reads back as it was written.
fn normal(constant: Constant) -> Constant {
    match constant {
        Constant::Literal(z) => Constant::literal(z),
        other => other,
    }
}
