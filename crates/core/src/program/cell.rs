//! Which nets belong to which node, as lowering recorded it.

use std::ops::Range;

use super::flat::{Instruction, Net, Program};
use crate::circuit::{Butterfly, Op, Stage, Twiddle};

/// One node of the graph, lowered.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Cell {
    /// Its nets. They follow one another in the program.
    pub(crate) nets: Range<Net>,
    /// What it computes, if it is a radix-2 butterfly or a lone multiplier.
    pub(crate) form: Option<Form>,
}

/// The nodes that radix-2 networks are made of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// u + t·v and u − t·v.
    Before,
    /// u + v and (u − v)·t.
    After,
    /// u + v and u − v.
    Plain,
    /// u·t.
    Scale,
}

/// The nets of a cell that has a [`Form`], by their roles. A lone multiplier stands in every role.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Pins {
    /// u and v.
    pub(crate) inputs: [Net; 2],
    pub(crate) outputs: [Net; 2],
    /// The sum and the difference.
    pub(crate) adders: [Net; 2],
    /// The multiplier, and the number of its constant.
    pub(crate) multiplier: Option<(Net, u32)>,
}

impl Form {
    pub(super) fn of(op: Op) -> Option<Self> {
        match op {
            Op::Butterfly(Butterfly { radix: 2, twiddle, .. }) => Some(match twiddle {
                Twiddle::Before(_) => Self::Before,
                Twiddle::After(_) => Self::After,
                Twiddle::None => Self::Plain,
            }),
            Op::Multiply(_) => Some(Self::Scale),
            _ => None,
        }
    }
}

impl Program {
    /// A cell for each node but the outputs, in the order of [`Circuit::nodes`](crate::Circuit::nodes).
    pub(crate) fn cells(&self) -> impl Iterator<Item = Cell> {
        (0..self.cell_ends.len()).map(|index| self.cell(index))
    }

    /// The cells of one stage.
    pub(crate) fn cells_in(&self, stage: Stage) -> impl Iterator<Item = Cell> {
        let nets = self.stage(stage);
        (self.cells_before(nets.start)..self.cells_before(nets.end)).map(|index| self.cell(index))
    }

    /// The roles of a cell's nets, if it has a form.
    pub(crate) fn pins(&self, cell: &Cell) -> Option<Pins> {
        let first = cell.nets.start;
        let (multiplier, adders) = match cell.form? {
            Form::Before => (Some(first), [first + 1, first + 2]),
            Form::After => (Some(first + 2), [first, first + 1]),
            Form::Plain => (None, [first, first + 1]),
            Form::Scale => (Some(first), [first, first]),
        };
        // An operand inside the cell is the twiddle's product, and the wire is what that reads.
        let wire = |operand: Net| match self.instruction(operand) {
            Instruction::Multiply(wire, _) if operand >= first => wire,
            _ => operand,
        };
        let mut operands = self.instruction(adders[0]).operands().map(wire);
        let u = operands.next()?;
        let multiplier = multiplier.and_then(|net| match self.instruction(net) {
            Instruction::Multiply(_, constant) => Some((net, constant)),
            _ => None,
        });
        let (inputs, outputs) = ([u, operands.next().unwrap_or(u)], [adders[0], cell.nets.end - 1]);
        Some(Pins { inputs, outputs, adders, multiplier })
    }

    /// Whether a net leaves its node, and so has a name in a netlist.
    pub(crate) fn is_wire(&self, net: Net) -> bool {
        let place = self.place(net);
        self.leaving(place.stage, place.row) == Some(net)
    }

    /// The [name](crate::circuit::Node::name) of the node that a net belongs to.
    pub(crate) fn node_name(&self, net: Net) -> String {
        let nets = self.cell(self.cells_before(net)).nets;
        match nets.clone().map(|net| self.place(net)).min() {
            Some(top) if nets.len() > 1 => format!("s{}.b{}", top.stage, top.row),
            _ => self.net_name(net),
        }
    }

    fn cell(&self, index: usize) -> Cell {
        let start = index.checked_sub(1).map_or(0, |before| self.cell_ends[before]);
        Cell { nets: start..self.cell_ends[index], form: self.forms[index] }
    }

    /// How many cells end before a net.
    fn cells_before(&self, net: Net) -> usize {
        self.cell_ends.partition_point(|&end| end <= net)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_node_owns_the_nets_on_its_rows() {
        for spec in ["fft:8", "ifft:8,dif", "fft:30,radix=6", "fft:9,radix=9", "conv:3x2", "dft:3"]
        {
            let circuit = crate::build(spec).unwrap();
            let (program, mut next) = (Program::lower(&circuit), 0);
            for ((_, node), cell) in circuit.nodes().zip(program.cells()) {
                let places: Vec<_> = (0..node.op().outputs()).map(|p| node.place(p)).collect();
                assert_eq!(cell.nets.start, next);
                assert!(cell.nets.clone().all(|net| places.contains(&program.place(net))));
                next = cell.nets.end;
            }
            assert_eq!(next as usize, program.len(), "{spec}");
            assert!((program.len()..program.len() + 5).contains(&circuit.size().nets()), "{spec}");
        }
    }

    #[test]
    fn pins_are_the_wires_of_the_netlist() {
        let names = |spec: &str| {
            let program = Program::lower(&crate::build(spec).unwrap());
            let pins = program.pins(&program.cells_in(Stage(1)).next().unwrap()).unwrap();
            let nets = [pins.inputs, pins.outputs, pins.adders].concat();
            nets.iter().map(|&net| program.net_name(net)).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(names("fft:2"), "a0 a1 s1.add0 s1.add1 s1.add0 s1.add1");
        assert_eq!(names("fft:2,dif"), "a0 a1 s1.add0 s1.mul1 s1.add0 s1.add1");
        assert_eq!(names("wht:2"), "a0 a1 s1.add0 s1.add1 s1.add0 s1.add1");
    }
}
