//! Opening each node up into its adders and multipliers.

use rustc_hash::FxHashMap;

use super::cell::Form;
use super::checks::Checks;
use super::flat::{Instruction, Label, Net, Program};
use crate::circuit::{Butterfly, Circuit, Constant, Node, Op, Row, Sign, Twiddle, UnitKind};
use crate::limits::RADIX;

impl Program {
    /// The program that does what the graph says.
    pub fn lower(circuit: &Circuit) -> Self {
        let mut lowering = Lowering::new(circuit);
        // The nets on all nodes' output ports, and where each node's start.
        let mut ports: Vec<Net> = Vec::with_capacity(circuit.size().edges);
        let mut first_port = vec![0u32; circuit.graph().node_count()];
        let mut operands = [0; RADIX as usize];

        for (index, node) in circuit.nodes() {
            for (port, wire) in circuit.edges_into(index) {
                operands[port] =
                    ports[first_port[wire.node.index()] as usize + usize::from(wire.port)];
            }
            lowering.node(node, &mut operands);
            first_port[index.index()] = ports.len() as u32;
            ports.extend(&operands[..node.op().outputs()]);
        }
        if circuit.checks() > 0 {
            lowering.program.checks = Checks::of(&lowering.program, circuit.checks());
        }
        lowering.program
    }
}

struct Lowering {
    program: Program,
    /// Roots have a table of their own, since there are millions and their keys are short.
    root_numbers: FxHashMap<(u32, i32), u32>,
    other_numbers: FxHashMap<(bool, u64, u64), u32>,
    /// Inner adders and multipliers so far on each port's row of the present butterfly.
    parts: [[u8; 2]; RADIX as usize],
}

impl Lowering {
    fn new(circuit: &Circuit) -> Self {
        let (nodes, nets) = (circuit.size().nodes(), circuit.size().nets());
        let program = Program {
            name: circuit.name().into(),
            is_named_by_spec: circuit.is_named_by_spec,
            about: circuit.about().into(),
            modulus: circuit.modulus(),
            instructions: Vec::with_capacity(nets),
            labels: Vec::with_capacity(nets),
            constants: Vec::new(),
            stage_ends: Vec::new(),
            cell_ends: Vec::with_capacity(nodes),
            forms: Vec::with_capacity(nodes),
            inputs: circuit.inputs(),
            input_kinds: circuit.input_kinds.clone(),
            is_linear: true,
            has_conjugators: false,
            outputs: Vec::new(),
            checks: Checks::default(),
            listing: circuit.listing.clone(),
            binding: None,
            checkers: Vec::new(),
        };
        let (root_numbers, other_numbers, parts) = Default::default();
        Self { program, root_numbers, other_numbers, parts }
    }

    /// Lowers one node. Its results take the place of its operands in `nets`.
    fn node(&mut self, node: &Node, nets: &mut [Net]) {
        crate::cancel::checkpoint();
        let end = self.program.nets().end;
        self.program.stage_ends.resize(node.stage().0 as usize, end);
        let row = node.row(0);
        nets[0] = match node.op() {
            Op::Output(_) => return self.program.outputs.push(nets[0]),
            Op::Butterfly(butterfly) => {
                self.butterfly(node, butterfly, &mut nets[..butterfly.radix.into()]);
                nets[0]
            }
            Op::Input(_) => self.emit(Instruction::Input, row, 0),
            Op::Constant(value) => {
                let value = self.number(value);
                self.emit(Instruction::Constant(value), row, 0)
            }
            Op::Multiply(by) => {
                let by = self.number(by);
                self.emit(Instruction::Multiply(nets[0], by), row, 0)
            }
            Op::Add => self.emit(Instruction::Add(nets[0], nets[1]), row, 0),
            Op::Subtract => self.emit(Instruction::Subtract(nets[0], nets[1]), row, 0),
            Op::Conjugate => self.emit(Instruction::Conjugate(nets[0]), row, 0),
            Op::Product => self.emit(Instruction::Product(nets[0], nets[1]), row, 0),
        };
        self.program.cell_ends.push(self.program.nets().end);
        self.program.forms.push(Form::of(node.op()));
    }

    fn butterfly(&mut self, node: &Node, butterfly: Butterfly, nets: &mut [Net]) {
        if let Twiddle::Before(twiddle) = butterfly.twiddle {
            self.twiddle(node, twiddle, nets);
        }
        self.parts[..nets.len()].fill([0, 0]);
        self.transform(Rows { node, first: 0, outermost: true }, butterfly.sign, nets);
        if let Twiddle::After(twiddle) = butterfly.twiddle {
            self.twiddle(node, twiddle, nets);
        }
    }

    fn twiddle(&mut self, node: &Node, twiddle: Constant, nets: &mut [Net]) {
        for (port, net) in nets.iter_mut().enumerate().skip(1) {
            let by = self.number(twiddle.pow(port as u32));
            *net = self.emit(Instruction::Multiply(*net, by), node.row(port), 0);
        }
    }

    /// The small transform inside a butterfly: halved while its size is even, then by definition.
    fn transform(&mut self, rows: Rows, sign: Sign, nets: &mut [Net]) {
        let (n, half) = (nets.len(), nets.len() / 2);
        if n % 2 == 1 {
            return self.by_definition(rows, sign, nets);
        }
        if half > 1 {
            let (even, odd) = (nets.iter().step_by(2), nets.iter().skip(1).step_by(2));
            let sorted: Vec<Net> = even.chain(odd).copied().collect();
            nets.copy_from_slice(&sorted);
            for first in [0, half] {
                let rows = Rows { first: rows.first + first, outermost: false, ..rows };
                self.transform(rows, sign, &mut nets[first..first + half]);
            }
        }
        for k in 0..half {
            let (u, v) = (nets[k], self.rotate(rows, k + half, nets[k + half], sign, n, k));
            nets[k] = self.unit(rows, k, Instruction::Add(u, v), true);
            nets[k + half] = self.unit(rows, k + half, Instruction::Subtract(u, v), true);
        }
    }

    /// Σ x[j]·ω^(jk) for each k, as a balanced tree of adders.
    fn by_definition(&mut self, rows: Rows, sign: Sign, nets: &mut [Net]) {
        let inputs = nets.to_vec();
        let n = inputs.len();
        for (k, result) in nets.iter_mut().enumerate() {
            let mut terms: Vec<Net> =
                (0..n).map(|j| self.rotate(rows, k, inputs[j], sign, n, j * k % n)).collect();
            while terms.len() > 1 {
                let last = terms.len() == 2;
                let sums = terms.chunks(2).map(|pair| match *pair {
                    [u, v] => self.unit(rows, k, Instruction::Add(u, v), last),
                    _ => pair[0],
                });
                terms = sums.collect();
            }
            *result = terms[0];
        }
    }

    /// net·ω_order^power, with no multiplier for the power 0.
    fn rotate(
        &mut self,
        rows: Rows,
        k: usize,
        net: Net,
        sign: Sign,
        order: usize,
        power: usize,
    ) -> Net {
        if power == 0 {
            return net;
        }
        let by = self.number(sign.root(order, power));
        self.unit(rows, k, Instruction::Multiply(net, by), false)
    }

    /// A unit on the k-th of `rows`. Only the last adder of a row goes without a part number.
    fn unit(&mut self, rows: Rows, k: usize, instruction: Instruction, last: bool) -> Net {
        let port = rows.first + k;
        let mut part = 0;
        if !(last && rows.outermost) {
            let is_adder = instruction.kind() == Some(UnitKind::Adder);
            let count = &mut self.parts[port][usize::from(is_adder)];
            *count += 1;
            part = *count;
        }
        self.emit(instruction, rows.node.row(port), part.into())
    }

    fn emit(&mut self, instruction: Instruction, row: Row, part: u32) -> Net {
        let net = self.program.nets().end;
        self.program.is_linear &= !matches!(instruction, Instruction::Product(..));
        self.program.has_conjugators |= matches!(instruction, Instruction::Conjugate(_));
        self.program.instructions.push(instruction);
        self.program
            .labels
            .push(Label::new(row, part).expect("rows and radices are within limits"));
        net
    }

    fn number(&mut self, constant: Constant) -> u32 {
        let constants = &mut self.program.constants;
        let next = || {
            constants.push(constant);
            constants.len() as u32 - 1
        };
        let key = match constant {
            Constant::Root { order, power } => {
                return *self.root_numbers.entry((order, power)).or_insert_with(next);
            }
            Constant::Ratio { numerator, denominator } => (false, numerator as u64, denominator),
            Constant::Literal(z) => (true, z.re.to_bits(), z.im.to_bits()),
        };
        *self.other_numbers.entry(key).or_insert_with(next)
    }
}

/// The rows of a butterfly from its port `first` on.
#[derive(Clone, Copy)]
struct Rows<'a> {
    node: &'a Node,
    first: usize,
    /// Whether these are all its rows, so that the results leave the butterfly.
    outermost: bool,
}
