//! Keeping the few best of very many scores.

use crate::program::Net;

/// The nets with the smallest scores. Of equal ones, the first offered stay.
pub(in crate::diagnose) struct Smallest {
    count: usize,
    kept: Vec<(Net, f64)>,
    /// A score this high cannot be among them.
    cut: f64,
}

impl Smallest {
    pub(in crate::diagnose) fn new(count: usize) -> Self {
        Self {
            count,
            kept: Vec::new(),
            cut: if count == 0 { f64::NEG_INFINITY } else { f64::INFINITY },
        }
    }

    #[inline]
    pub(in crate::diagnose) fn offer(&mut self, net: Net, score: f64) {
        if score < self.cut {
            self.kept.push((net, score));
            if self.kept.len() == 2 * self.count {
                self.trim();
                self.cut = self.kept[self.count - 1].1;
            }
        }
    }

    /// Smallest first.
    pub(in crate::diagnose) fn finish(mut self) -> Vec<(Net, f64)> {
        self.trim();
        self.kept
    }

    fn trim(&mut self) {
        self.kept.sort_by(|a, b| a.1.total_cmp(&b.1));
        self.kept.truncate(self.count);
    }
}
