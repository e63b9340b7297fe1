//! Packing a radix-2 network within one vector, so that even a lone vector fills every lane.
//!
//! Give input k the *position* k, and let each cell's results take its operands' positions. In a
//! regular network, all butterflies of a stage join positions that differ in the same bit. A few
//! other bits, the *lane bits*, then choose the lane, and the lanes never meet in that stage.
//! Before a stage joins a lane bit, packs are transposed, which makes other bits the lane bits.

use super::pack::{PackId, PackNets, Packed, Step};
use crate::circuit::Stage;
use crate::program::{Cell, Net, Program};

/// That is enough for two sets of lane bits. In a smaller network each op would wait for the last.
const FEWEST_INPUTS: usize = 64;

/// One stage of a regular network.
struct Layer {
    /// The bit that its butterflies join, as a mask; 0 for a row of multipliers.
    joins: usize,
    /// The first net of the cell at each position. A butterfly is at the lower of its two.
    starts: Vec<Net>,
    nets_per_cell: u32,
    /// The net that leaves at each position.
    wires: Vec<Net>,
}

/// `None` unless the program is such a network.
pub(super) fn within_a_vector(program: &Program, lanes: usize) -> Option<Packed> {
    let n = program.inputs();
    if !n.is_power_of_two() || lanes == 1 || n < FEWEST_INPUTS || program.outputs().len() != n {
        return None;
    }
    let (layers, outputs) = layers(program)?;
    let low_bits: Vec<usize> = (0..lanes.ilog2()).map(|bit| 1 << bit).collect();
    let output_bits: Vec<usize> = low_bits.iter().map(|&k| outputs[k]).collect();
    let mut packer = Packer::new(program, low_bits);

    for (index, layer) in layers.iter().enumerate() {
        // The best lane bits are those that are joined last, or never.
        let rest = &layers[index..];
        let wait = |bit: usize| rest.iter().take_while(|layer| layer.joins != bit).count();
        if output_bits.iter().all(|&bit| wait(bit) == rest.len()) {
            packer.transpose(&output_bits);
        }
        if packer.lane_bits.contains(&layer.joins) {
            packer.transpose(&packer.best_bits(wait))?;
        }
        packer.layer(layer);
    }
    if packer.lane_bits != output_bits && packer.transpose(&output_bits).is_none() {
        packer.transpose(&packer.best_bits(|bit| usize::from(!output_bits.contains(&bit))))?;
        packer.transpose(&output_bits)?;
    }
    packer.finish()
}

/// The stages, and the position of each output.
fn layers(program: &Program) -> Option<(Vec<Layer>, Vec<usize>)> {
    let n = program.inputs();
    if program.stage(Stage(0)).len() != n {
        return None;
    }
    let (mut positions, mut layers) = (Vec::from_iter(program.nets()), Vec::<Layer>::new());
    let inputs = Vec::from_iter(0..n as Net);
    for stage in (1..=program.stages()).map(Stage) {
        let arriving = layers.last().map_or(&inputs, |layer| &layer.wires);
        let position = |positions: &[u32], net: Net| {
            let position = positions[net as usize] as usize;
            (arriving.get(position) == Some(&net)).then_some(position)
        };
        let first: Cell = program.cells_in(stage).next()?;
        let [u, v] = program.pins(&first)?.inputs;
        let mut layer = Layer {
            joins: position(&positions, u)? ^ position(&positions, v)?,
            starts: vec![0; n],
            nets_per_cell: first.nets.len() as u32,
            wires: vec![Net::MAX; n],
        };
        for cell in program.cells_in(stage) {
            let pins = program.pins(&cell)?;
            let [p, q] =
                [position(&positions, pins.inputs[0])?, position(&positions, pins.inputs[1])?];
            if cell.form != first.form || q != p + layer.joins || layer.wires[p] != Net::MAX {
                return None;
            }
            layer.starts[p] = cell.nets.start;
            for (position, net) in [p, q].into_iter().zip(pins.outputs) {
                (layer.wires[position], positions[net as usize]) = (net, position as u32);
            }
        }
        let is_paired = |p: usize| p & layer.joins != 0 || layer.starts[p] != 0;
        let bits_joined = u32::from(layer.nets_per_cell > 1);
        if layer.joins.count_ones() != bits_joined || !(0..n).all(is_paired) {
            return None;
        }
        layers.push(layer);
    }
    let wires = &layers.last()?.wires;
    let position =
        |&net: &Net| Some(positions[net as usize] as usize).filter(|&p| wires.get(p) == Some(&net));
    let outputs = program.outputs().iter().map(position).collect::<Option<_>>()?;
    Some((layers, outputs))
}

struct Packer<'a> {
    program: &'a Program,
    packed: Packed,
    /// As masks, for bit 0 of the lane's number first.
    lane_bits: Vec<usize>,
    /// The net that is now at each position.
    wires: Vec<Net>,
    /// For each net in lane 0, its newest pack.
    packs: Vec<PackId>,
}

impl<'a> Packer<'a> {
    fn new(program: &'a Program, lane_bits: Vec<usize>) -> Self {
        let nets = PackNets { per_pack: 1 << lane_bits.len(), nets: Vec::new() };
        let packed = Packed { steps: Vec::new(), outputs: Vec::new(), nets };
        let wires = Vec::from_iter(0..program.inputs() as Net);
        let mut packer = Self { program, packed, lane_bits, wires, packs: vec![0; program.len()] };
        for input in packer.positions_without(0) {
            packer.push(Step::Given, |_, offset| (input + offset) as Net);
        }
        packer
    }

    fn layer(&mut self, layer: &Layer) {
        for p in self.positions_without(layer.joins) {
            for k in 0..layer.nets_per_cell {
                let instruction = self.program.instruction(layer.starts[p] + k);
                let step = Step::of(instruction, |net| self.packs[net as usize]);
                self.push(step, |_, offset| layer.starts[p + offset] + k);
            }
        }
        self.wires.clone_from(&layer.wires);
    }

    /// Makes these the lane bits. It does nothing unless each is a single bit that is no lane bit yet.
    fn transpose(&mut self, bits: &[usize]) -> Option<()> {
        let all = bits.iter().chain(&self.lane_bits).fold(0, |all, bit| all | bit);
        if !bits.iter().all(|bit| bit.is_power_of_two())
            || all.count_ones() != 2 * bits.len() as u32
        {
            return None;
        }
        let (corners, lanes) = (self.positions_without(all), self.packed.nets.per_pack);
        let old_bits = std::mem::replace(&mut self.lane_bits, bits.to_vec());
        for corner in corners {
            let row = |k: usize| self.packs[self.wires[corner + offset(bits, k)] as usize];
            for (k, row) in Vec::from_iter((0..lanes).map(row)).into_iter().enumerate() {
                let column = corner + offset(&old_bits, k);
                self.push(Step::Transpose(row), |wires, offset| wires[column + offset]);
            }
        }
        Some(())
    }

    /// The bits that score highest among those that are no lane bits.
    fn best_bits(&self, score: impl Fn(usize) -> usize) -> Vec<usize> {
        let bits = (0..self.wires.len().ilog2()).map(|bit| 1 << bit);
        let mut bits = Vec::from_iter(bits.filter(|bit| !self.lane_bits.contains(bit)));
        crate::sorting::sort_by_key(&mut bits, |&bit| std::cmp::Reverse(score(bit)));
        bits.truncate(self.lane_bits.len());
        bits
    }

    /// `None` unless the outputs are now whole packs, in order.
    fn finish(mut self) -> Option<Packed> {
        for nets in self.program.outputs().chunks(self.packed.nets.per_pack) {
            let value = self.packs[nets[0] as usize];
            if self.packed.nets.of(value) != nets {
                return None;
            }
            self.packed.outputs.push(value);
        }
        Some(self.packed)
    }

    /// The positions of lane 0 that have none of some bits.
    fn positions_without(&self, bits: usize) -> Vec<usize> {
        let mask = self.lane_bits.iter().fold(bits, |mask, bit| mask | bit);
        (0..self.wires.len()).filter(|position| position & mask == 0).collect()
    }

    /// `net` is given the wires, and how far a lane's position is past that of lane 0.
    fn push(&mut self, step: Step, net: impl Fn(&[Net], usize) -> Net) {
        let Packed { steps, nets, .. } = &mut self.packed;
        self.packs[net(&self.wires, 0) as usize] = steps.len() as PackId;
        steps.push(step);
        let offsets = (0..nets.per_pack).map(|lane| offset(&self.lane_bits, lane));
        nets.nets.extend(offsets.map(|offset| net(&self.wires, offset)));
    }
}

/// A number's bits, moved to the places of some masks.
fn offset(masks: &[usize], number: usize) -> usize {
    masks.iter().enumerate().map(|(bit, mask)| (number >> bit & 1) * mask).sum()
}
