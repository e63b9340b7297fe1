//! The table of what the ops' cells are set to. Ops with the same settings share their entries.

use rustc_hash::FxHashMap;

use super::alu::MOST_LANES;
use super::fuse::Cell;
use super::pack::{Constants, PackId, PackNets};
use crate::arith::fixed::Word;
use crate::program::Program;

/// One cell's setting, before an ALU has put it into a form of its own.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Setting {
    /// Each lane's place among the [`Constants`], if the cell has a factor.
    pub(super) factors: Option<[u32; MOST_LANES]>,
    /// In fixed point, the words of the multiplier and of the adders.
    pub(super) product: Option<Word>,
    pub(super) sum: Option<Word>,
}

pub(super) struct Settings<'a> {
    program: &'a Program,
    constants: &'a Constants,
    nets: &'a PackNets,
    /// The word of each net, or none outside fixed point.
    words: &'a [Word],
    pub(super) table: Vec<Setting>,
    starts: FxHashMap<Vec<Setting>, u32>,
    wanted: Vec<Setting>,
}

impl<'a> Settings<'a> {
    pub(super) fn new(
        program: &'a Program,
        constants: &'a Constants,
        nets: &'a PackNets,
        words: &'a [Word],
    ) -> Self {
        let (table, starts, wanted) = Default::default();
        Self { program, constants, nets, words, table, starts, wanted }
    }

    /// Where the settings of one op's cells start. `None` if a cell's lanes do not round alike.
    pub(super) fn enter(&mut self, cells: &[Cell]) -> Option<u32> {
        self.wanted.clear();
        for cell in cells {
            let setting = Setting {
                factors: cell.multiplier.and_then(|step| self.factors(step)),
                product: self.word(&[cell.multiplier])?,
                sum: self.word(&cell.adders)?,
            };
            self.wanted.push(setting);
        }
        if let Some(&start) = self.starts.get(&self.wanted) {
            return Some(start);
        }
        let start = self.table.len() as u32;
        self.table.extend(&self.wanted);
        self.starts.insert(self.wanted.clone(), start);
        Some(start)
    }

    fn factors(&self, step: PackId) -> Option<[u32; MOST_LANES]> {
        let (nets, mut factors) = (self.nets.of(step), [0; MOST_LANES]);
        for (factor, &net) in factors.iter_mut().zip(nets) {
            *factor = self.constants.factor_of(self.program, net)?;
        }
        Some(if nets.len() == 1 { [factors[0]; MOST_LANES] } else { factors })
    }

    /// The narrowest word of some steps, which stands for them all if they have the same last bit.
    fn word(&self, steps: &[Option<PackId>]) -> Option<Option<Word>> {
        let mut narrowest: Option<Word> = None;
        for &step in steps.iter().flatten().filter(|_| !self.words.is_empty()) {
            for word in self.nets.of(step).iter().map(|&net| self.words[net as usize]) {
                let known = narrowest.get_or_insert(word);
                if known.lsb != word.lsb {
                    return None;
                }
                known.width = known.width.min(word.width);
            }
        }
        Some(narrowest)
    }
}
