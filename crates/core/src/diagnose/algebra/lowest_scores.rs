//! Selecting the k lowest of many scores, in O(k) memory.

use crate::program::Net;

/// The nets with the lowest scores. Ties go to the net that was offered first.
pub(crate) struct LowestScores {
    count: usize,
    kept: Vec<(Net, f64)>,
    /// Scores at or above this cannot be among the lowest.
    threshold: f64,
}

impl LowestScores {
    pub(crate) fn new(count: usize) -> Self {
        Self {
            count,
            kept: Vec::new(),
            threshold: if count == 0 { f64::NEG_INFINITY } else { f64::INFINITY },
        }
    }

    #[inline]
    pub(crate) fn offer(&mut self, net: Net, score: f64) {
        if score < self.threshold {
            self.kept.push((net, score));
            if self.kept.len() == 2 * self.count {
                self.trim();
                self.threshold = self.kept[self.count - 1].1;
            }
        }
    }

    /// Lowest first.
    pub(crate) fn finish(mut self) -> Vec<(Net, f64)> {
        self.trim();
        self.kept
    }

    fn trim(&mut self) {
        self.kept.sort_by(|a, b| a.1.total_cmp(&b.1));
        self.kept.truncate(self.count);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_keeps_the_first_of_the_lowest() {
        let mut smallest = LowestScores::new(2);
        (0..)
            .zip([5.0, 3.0, 9.0, 1.0, 3.0, 4.0])
            .for_each(|(net, score)| smallest.offer(net, score));
        assert_eq!(smallest.finish(), [(3, 1.0), (1, 3.0)]);
    }
}
