//! Lining blocks up in eights, and giving every wire between layers a slot in memory.

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::blocks::{self, Block, Form, Layer};
use super::grid::{self, FixedPorts};
use super::layout::{LANES, Load, Pack, REVERSED, Sweep};
use crate::arith::{Datapath, Kind, Sample};
use crate::program::{Net, Program};

/// A program as sweeps over packs.
pub(crate) struct Plan {
    pub(super) sweeps: Vec<Sweep>,
    pub(super) twiddles: Vec<Pack>,
    /// The slot of each output, unless the last sweep writes them itself.
    pub(super) scatter: Option<Vec<u32>>,
    pub(super) fixed: Option<FixedPorts>,
    /// For faults: the slot of each wire between layers, as its own sweep leaves it;
    pub(super) slots: Vec<u32>,
    /// the block that each unit is in;
    pub(super) block_of: Vec<u32>,
    /// and for each sweep its nets, and the outputs of its blocks.
    pub(super) drives: Vec<(std::ops::Range<Net>, Vec<Net>)>,
}

impl Plan {
    /// `None` if the program is not regular, or the arithmetic cannot be done in doubles.
    pub(super) fn new<V: Sample>(program: &Program, datapath: &dyn Datapath<V>) -> Option<Self> {
        let fixed = match Kind::of(datapath) {
            Kind::Double => None,
            Kind::Fixed(path) => Some((path, FixedPorts::of(path)?)),
            Kind::Single | Kind::Modular(_) => return None,
        };
        (program.inputs().is_multiple_of(LANES * LANES) && program.stages() > 0).then_some(())?;
        let mut layers = blocks::layers(program)?;
        let ranks = output_ranks(program, &layers);

        let mut plan = Self {
            sweeps: Vec::new(),
            twiddles: Vec::new(),
            scatter: None,
            fixed: fixed.map(|(_, ports)| ports),
            slots: program.nets().collect(), // input k starts in slot k
            block_of: vec![0; program.len()],
            drives: Vec::new(),
        };
        let mut twiddles =
            Twiddles { constants: V::as_complex(datapath.constants())?, ..Default::default() };
        for layer in &mut layers {
            plan.line_up(layer, &ranks);
            let mut sweep = plan.sweep(layer, &mut twiddles);
            sweep.grids =
                fixed.map_or(Some(Vec::new()), |(path, _)| grid::of_layer(layer, path))?;
            plan.sweeps.push(sweep);
        }
        plan.twiddles = twiddles.packs;
        plan.finish(program, layers.last()?, &ranks);
        Some(plan)
    }

    /// Orders the blocks so that neighbours use neighbouring slots: by the outputs that they drive
    /// if they drive any, and otherwise by where their operands are.
    fn line_up(&self, layer: &mut Layer, ranks: &FxHashMap<Net, u32>) {
        layer.blocks.sort_by_cached_key(|block| match ranks.get(&block.outputs[0]) {
            Some(&rank) => rank,
            None => self.slots[block.inputs[0] as usize],
        });
    }

    fn sweep(&mut self, layer: &Layer, twiddles: &mut Twiddles) -> Sweep {
        let slot = |net: Net| self.slots[net as usize];
        let operands: Vec<u32> = by_lanes(layer, |block| block.inputs).map(slot).collect();
        let is_first = self.sweeps.is_empty();
        let transposed = || {
            let slots: Vec<u32> = layer
                .blocks
                .iter()
                .flat_map(|block| REVERSED.map(|p| slot(block.inputs[p])))
                .collect();
            whole_packs(&slots).filter(|_| layer.width() == LANES && !is_first)
        };
        let (gather, load, packs) = match whole_packs(&operands) {
            Some(packs) => (None, if is_first { Load::Inputs } else { Load::Packs }, packs),
            None => match transposed() {
                Some(packs) => (None, Load::Transposed, packs),
                None => (
                    Some(operands.clone()),
                    Load::Packs,
                    (0..(operands.len() / LANES) as u32).collect(),
                ),
            },
        };

        for (index, net) in by_lanes(layer, |block| block.outputs).enumerate() {
            self.slots[net as usize] = packs[index / LANES] * LANES as u32 + (index % LANES) as u32;
        }
        self.remember_blocks(layer);
        Sweep {
            form: layer.form,
            depth: layer.depth,
            gather,
            load,
            packs,
            twiddles: twiddles.of(layer),
            outputs: None,
            grids: Vec::new(),
        }
    }

    fn remember_blocks(&mut self, layer: &Layer) {
        let mut end = 0;
        for (index, block) in (0..).zip(&layer.blocks) {
            for cell in layer.sites().map(|site| layer.cell(block, site)) {
                self.block_of[cell.first as usize..][..layer.form.len() as usize].fill(index);
                end = end.max(cell.first + layer.form.len());
            }
        }
        let outputs = layer.blocks.iter().flat_map(|block| &block.outputs[..layer.width()]);
        self.drives.push((layer.stages[0][0].first..end, outputs.copied().collect()));
    }

    fn finish(&mut self, program: &Program, last: &Layer, ranks: &FxHashMap<Net, u32>) {
        let places: Vec<u32> =
            by_lanes(last, |block| block.outputs).map(|net| ranks[&net]).collect();
        match (whole_packs(&places), self.sweeps.last_mut()) {
            (Some(outputs), Some(sweep)) => {
                sweep.outputs = Some(outputs);
                (0..).zip(program.outputs()).for_each(|(k, &net)| self.slots[net as usize] = k);
            }
            _ => {
                self.scatter =
                    Some(program.outputs().iter().map(|&net| self.slots[net as usize]).collect())
            }
        }
    }
}

/// The number of the output that each wire becomes, directly or through lone multipliers.
fn output_ranks(program: &Program, layers: &[Layer]) -> FxHashMap<Net, u32> {
    let mut ranks: FxHashMap<Net, u32> = program.outputs().iter().copied().zip(0..).collect();
    for layer in layers.iter().rev().take_while(|layer| layer.form == Form::Scale) {
        for block in &layer.blocks {
            ranks.insert(block.inputs[0], ranks[&block.outputs[0]]);
        }
    }
    ranks
}

/// The blocks' wires as the kernel holds them: by group, then position, then lane.
fn by_lanes(layer: &Layer, side: fn(&Block) -> [Net; 8]) -> impl Iterator<Item = Net> {
    let positions = move |group| (0..layer.width()).map(move |position| (group, position));
    layer.blocks.chunks(LANES).flat_map(positions).flat_map(move |(group, p): (&[Block], usize)| {
        group.iter().map(move |block| side(block)[p])
    })
}

/// The packs, if each eight slots are one pack in order.
fn whole_packs(slots: &[u32]) -> Option<Vec<u32>> {
    let pack = |slots: &[u32]| {
        let pack = slots[0] / LANES as u32;
        slots.iter().copied().eq(pack * LANES as u32..(pack + 1) * LANES as u32).then_some(pack)
    };
    slots.chunks(LANES).map(pack).collect()
}

/// Each distinct pack of twiddles, once.
#[derive(Default)]
struct Twiddles<'a> {
    constants: &'a [Complex64],
    packs: Vec<Pack>,
    numbers: FxHashMap<[u32; LANES], u32>,
}

impl Twiddles<'_> {
    fn of(&mut self, layer: &Layer) -> Vec<u32> {
        let sites = layer
            .blocks
            .chunks(LANES)
            .flat_map(|group| layer.sites().map(move |site| (group, site)));
        sites
            .map(|(group, site)| {
                self.number(std::array::from_fn(|lane| layer.cell(&group[lane], site).constant))
            })
            .collect()
    }

    fn number(&mut self, constants: [u32; LANES]) -> u32 {
        *self.numbers.entry(constants).or_insert_with(|| {
            // Plain butterflies name no constant, and never read theirs.
            let values =
                constants.map(|c| self.constants.get(c as usize).copied().unwrap_or_default());
            self.packs.push(Pack { re: values.map(|z| z.re), im: values.map(|z| z.im) });
            self.packs.len() as u32 - 1
        })
    }
}
