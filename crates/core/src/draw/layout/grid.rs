//! Giving each gate a column and a slot, and each wire that skips columns a lane.
//!
//! Slots are the rows in use, closed up; lanes may add more of them at the bottom.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::draw::error::{DrawError, at_most};
use crate::draw::gates::{Gate, Pin};
use crate::limits;
use crate::sorting::sort_by_key;

/// The rows, and as many lanes again.
const MOST_SLOTS: usize = 2 * limits::DRAWN_ROWS;

/// One operand of one gate.
#[derive(Debug, Clone, Copy)]
pub struct Reader {
    pub gate: usize,
    pub operand: usize,
}

pub struct Grid<'a> {
    gates: &'a [Gate],
    /// The gates of each column, from the top.
    pub columns: Vec<Vec<usize>>,
    /// For each gate, its column and its top slot.
    pub column: Vec<usize>,
    pub slot: Vec<usize>,
    pub slots: usize,
    pub readers: BTreeMap<Pin, Vec<Reader>>,
    lanes: BTreeMap<Pin, usize>,
}

impl<'a> Grid<'a> {
    pub fn new(gates: &'a [Gate]) -> Result<Self, DrawError> {
        let mut by_column: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        let mut readers: BTreeMap<Pin, Vec<Reader>> = BTreeMap::new();
        for (index, gate) in gates.iter().enumerate() {
            by_column.entry((gate.stage, gate.phase)).or_default().push(index);
            for (operand, from) in gate.operands.iter().enumerate() {
                if let Some(pin) = from.from {
                    readers.entry(pin).or_default().push(Reader { gate: index, operand });
                }
            }
        }
        let columns = by_column.into_values().collect();
        let (column, slot) = (vec![0; gates.len()], vec![0; gates.len()]);
        let mut grid =
            Self { gates, columns, column, slot, slots: 0, readers, lanes: BTreeMap::new() };
        grid.stack();
        at_most(MOST_SLOTS, "wires side by side", grid.slots)?;
        grid.lay_lanes()?;
        Ok(grid)
    }

    /// Each gate takes the slot of its row, or the next one down if a box is in the way.
    fn stack(&mut self) {
        let rows = crate::sorting::distinct(self.gates.iter().map(|gate| gate.row));
        for (column, gates) in self.columns.iter_mut().enumerate() {
            sort_by_key(gates, |&gate| self.gates[gate].row);
            let mut free = 0;
            for &gate in gates.iter() {
                let slot = rows.partition_point(|&row| row < self.gates[gate].row).max(free);
                (self.column[gate], self.slot[gate]) = (column, slot);
                free = slot + self.gates[gate].height();
            }
            self.slots = self.slots.max(free);
        }
    }

    /// A wire stays on its own slot if it can, and otherwise takes the nearest that is free.
    fn lay_lanes(&mut self) -> Result<(), DrawError> {
        let mut taken = vec![vec![false; self.columns.len()]; self.slots];
        for (index, gate) in self.gates.iter().enumerate() {
            for slot in &mut taken[self.slot[index]..][..gate.height()] {
                slot[self.column[index]] = true;
            }
        }
        let is_free =
            |slot: &[bool], columns: &Range<usize>| !slot[columns.clone()].contains(&true);
        let mut skipping: Vec<_> = self.readers.keys().map(|&pin| (pin, self.skips(pin))).collect();
        skipping.retain(|(_, columns)| !columns.is_empty());
        sort_by_key(&mut skipping, |(pin, columns)| !is_free(&taken[self.start(*pin)], columns));

        for (pin, columns) in skipping {
            let free = (0..taken.len()).filter(|&slot| is_free(&taken[slot], &columns));
            let lane =
                free.min_by_key(|slot| slot.abs_diff(self.start(pin))).unwrap_or(taken.len());
            if lane == taken.len() {
                taken.push(vec![false; self.columns.len()]);
            }
            taken[lane][columns].fill(true);
            self.lanes.insert(pin, lane);
            at_most(MOST_SLOTS, "wires side by side", taken.len())?;
        }
        self.slots = taken.len();
        Ok(())
    }

    /// The columns that a wire passes through on the way to its last reader.
    fn skips(&self, pin: Pin) -> Range<usize> {
        let last = self.readers[&pin].iter().map(|reader| self.column[reader.gate]).max();
        self.column[pin.gate] + 1..last.unwrap_or(0)
    }

    /// The slot on which a wire leaves its gate.
    pub fn start(&self, pin: Pin) -> usize {
        self.slot[pin.gate] + pin.port
    }

    /// The slot on which it leaves a column, be that its own or one that it skips.
    pub fn leaving(&self, pin: Pin, column: usize) -> usize {
        let lane = self.lanes.get(&pin).filter(|_| column > self.column[pin.gate]);
        lane.copied().unwrap_or(self.start(pin))
    }

    /// The slot on which it arrives.
    pub fn end(&self, reader: Reader) -> usize {
        self.slot[reader.gate] + if self.gates[reader.gate].is_box() { reader.operand } else { 0 }
    }

    /// Whether the gates on both sides of the band before a column are on the slots of their own rows.
    /// If not, the band shows a shuffle that is the picture's and not the circuit's.
    pub fn keeps_rows(&self, column: usize) -> bool {
        let mut gates = self.columns[column.saturating_sub(1)..=column].iter().flatten();
        gates.all(|&gate| self.slot[gate] == self.gates[gate].row.0 as usize)
    }

    /// For the band before each column, the slots between which its wires run.
    pub fn bands(&self) -> Vec<Vec<(usize, usize)>> {
        let mut bands = vec![Vec::new(); self.columns.len()];
        for (&pin, readers) in &self.readers {
            for &reader in readers {
                let column = self.column[reader.gate];
                bands[column].push((self.leaving(pin, column - 1), self.end(reader)));
            }
        }
        for (&pin, &lane) in &self.lanes {
            bands[self.column[pin.gate] + 1].push((self.start(pin), lane));
        }
        bands
    }
}
