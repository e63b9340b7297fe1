//! Finding blocks of butterflies in a program.

use crate::circuit::Stage;
use crate::program::{Instruction, Net, Program};

/// What every node of a stage does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// u + t·v and u − t·v.
    Before,
    /// u + v and (u − v)·t.
    After,
    /// u + v and u − v.
    Plain,
    /// u·t.
    Scale,
}

/// One node, as its instructions show it. A lone multiplier has the same net on both ports.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cell {
    pub(super) inputs: [Net; 2],
    pub(super) outputs: [Net; 2],
    pub(super) constant: u32,
    /// Its first instruction; the rest follow.
    pub(super) first: Net,
}

/// Cells that read 2^depth wires and drive as many, and need nothing else. At level l, the wires
/// at positions p and p + 2^l meet in a butterfly, whose results take the same two positions.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Block {
    pub(super) inputs: [Net; 8],
    pub(super) outputs: [Net; 8],
    /// The cell at each level whose upper wire is at each position.
    pub(super) cells: [[u32; 8]; 3],
}

/// A few stages, cut into blocks.
pub(super) struct Layer {
    pub(super) form: Form,
    /// Butterflies from a block's input to its output; 0 for lone multipliers.
    pub(super) depth: usize,
    pub(super) stages: Vec<Vec<Cell>>,
    pub(super) blocks: Vec<Block>,
}

impl Form {
    /// Instructions in a cell.
    pub(super) fn len(self) -> u32 {
        match self {
            Self::Before | Self::After => 3,
            Self::Plain => 2,
            Self::Scale => 1,
        }
    }
}

/// The whole program as layers, if every stage reads each wire of the one before exactly once.
pub(super) fn layers(program: &Program) -> Option<Vec<Layer>> {
    let n = program.inputs();
    let stages: Vec<(Form, Vec<Cell>)> =
        (1..=program.stages()).map(|s| cells(program, Stage(s))).collect::<Option<_>>()?;

    // For each wire between stages, the cell of the next stage that reads it.
    let mut reader = vec![0u32; program.len()];
    let mut wires: Vec<Net> = program.stage(Stage(0)).collect();
    for (form, cells) in &stages {
        let ports = if *form == Form::Scale { 1 } else { 2 };
        let read: Vec<Net> = cells.iter().flat_map(|cell| &cell.inputs[..ports]).copied().collect();
        same_set(&read, &wires).then_some(())?;
        (0..).zip(cells).for_each(|(index, cell)| {
            cell.inputs.iter().for_each(|&net| reader[net as usize] = index)
        });
        wires = cells.iter().flat_map(|cell| &cell.outputs[..ports]).copied().collect();
    }
    (wires.len() == n && same_set(program.outputs(), &wires)).then_some(())?;

    let mut layers = Vec::new();
    for run in stages.chunk_by(|a, b| a.0 == b.0 && a.0 != Form::Scale) {
        let mut rest = run;
        while !rest.is_empty() {
            let wanted = if run[0].0 == Form::Scale { 0 } else { next_depth(rest.len()) };
            let layer = (0..=wanted)
                .rev()
                .find_map(|depth| Layer::cut(&rest[..depth.max(1)], depth, &reader, n))?;
            rest = &rest[layer.stages.len()..];
            layers.push(layer);
        }
    }
    Some(layers)
}

/// Deep blocks save trips to memory, and the last must be three deep to line up with the outputs.
fn next_depth(stages_left: usize) -> usize {
    match (stages_left % 3, stages_left) {
        (0, _) => 3,
        (1, 1 | 4) => 1,
        _ => 2,
    }
}

/// Whether `nets` holds each of `sorted` once.
fn same_set(nets: &[Net], sorted: &[Net]) -> bool {
    let mut nets = nets.to_vec();
    nets.sort_unstable();
    nets == sorted
}

fn cells(program: &Program, stage: Stage) -> Option<(Form, Vec<Cell>)> {
    let range = program.stage(stage);
    [Form::Before, Form::After, Form::Plain, Form::Scale].into_iter().find_map(|form| {
        (!range.is_empty() && range.len().is_multiple_of(form.len() as usize)).then_some(())?;
        let cells =
            range.clone().step_by(form.len() as usize).map(|first| cell(program, form, first));
        Some((form, cells.collect::<Option<_>>()?))
    })
}

fn cell(program: &Program, form: Form, first: Net) -> Option<Cell> {
    use Instruction::{Add, Multiply, Subtract};
    let instructions = &program.instructions()[first as usize..][..form.len() as usize];
    let (inputs, outputs, constant) = match (form, instructions) {
        (Form::Before, &[Multiply(v, t), Add(u, w), minus])
            if w == first && minus == Subtract(u, w) =>
        {
            ([u, v], [1, 2], t)
        }
        (Form::After, &[Add(u, v), minus, Multiply(d, t)])
            if d == first + 1 && minus == Subtract(u, v) =>
        {
            ([u, v], [0, 2], t)
        }
        (Form::Plain, &[Add(u, v), minus]) if minus == Subtract(u, v) => ([u, v], [0, 1], 0),
        (Form::Scale, &[Multiply(u, t)]) => ([u, u], [0, 0], t),
        _ => return None,
    };
    Some(Cell { inputs, outputs: outputs.map(|offset| first + offset), constant, first })
}

impl Layer {
    /// Wires into a block.
    pub(super) fn width(&self) -> usize {
        1 << self.depth
    }

    /// The level and the upper position of each cell of a block, in the order that they fire.
    pub(super) fn sites(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let width = self.width();
        (0..self.stages.len()).flat_map(move |level| {
            (0..width).filter(move |p| p >> level & 1 == 0).map(move |p| (level, p))
        })
    }

    pub(super) fn cell(&self, block: &Block, (level, position): (usize, usize)) -> &Cell {
        &self.stages[level][block.cells[level][position] as usize]
    }

    fn cut(stages: &[(Form, Vec<Cell>)], depth: usize, reader: &[u32], n: usize) -> Option<Self> {
        let mut layer = Self {
            form: stages[0].0,
            depth,
            stages: stages.iter().map(|s| s.1.clone()).collect(),
            blocks: Vec::new(),
        };
        let grow = |(index, cell): (u32, &Cell)| {
            let mut block = Block::default();
            if depth == 0 {
                (block.inputs[0], block.outputs[0], block.cells[0][0]) =
                    (cell.inputs[0], cell.outputs[0], index);
                return Some(block);
            }
            layer.grow(&mut block, depth, 0, cell.outputs[0], reader).map(|()| block)
        };
        layer.blocks = (0..).zip(layer.stages.last()?).filter_map(grow).collect();
        (layer.blocks.len() * layer.width() == n).then_some(layer)
    }

    /// Fills in the part of a block, `depth` deep, that drives `top` at position `at`: first the
    /// two parts half its size that feed it, then the butterflies that join those.
    fn grow(
        &self,
        block: &mut Block,
        depth: usize,
        at: usize,
        top: Net,
        reader: &[u32],
    ) -> Option<()> {
        let Some(level) = depth.checked_sub(1) else {
            (block.inputs[at], block.outputs[at]) = (top, top);
            return Some(());
        };
        let (cells, half) = (&self.stages[level], 1 << level);
        let driver = cells
            .get(((top - cells[0].first) / self.form.len()) as usize)
            .filter(|cell| cell.outputs[0] == top)?;
        self.grow(block, level, at, driver.inputs[0], reader)?;
        self.grow(block, level, at + half, driver.inputs[1], reader)?;
        for p in at..at + half {
            let index = reader[block.outputs[p] as usize];
            let cell = cells[index as usize];
            (cell.inputs == [block.outputs[p], block.outputs[p + half]]).then_some(())?;
            block.cells[level][p] = index;
            [block.outputs[p], block.outputs[p + half]] = cell.outputs;
        }
        Some(())
    }
}
