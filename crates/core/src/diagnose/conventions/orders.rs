//! The orders of samples that have names.

use crate::build::Spec;

/// Transpositions are tried with at most this many shapes.
const MOST_SHAPES: usize = 24;

/// Position k holds sample `list[k]`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Order {
    pub(crate) list: Vec<usize>,
    pub(crate) name: Name,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Name {
    /// Along each axis, as a spec can say.
    BitReversal,
    DigitReversal(usize),
    /// Of a matrix with so many rows.
    Transposition(usize),
    /// The two halves change places, or as nearly as an odd length allows.
    Shift,
    /// Position k holds sample k less this.
    Late(i64),
    Backwards,
    None,
}

impl Order {
    fn new(n: usize, name: Name, source: impl Fn(usize) -> usize) -> Self {
        Self { list: (0..n).map(source).collect(), name }
    }

    /// Along each axis of a transform, if all are powers of two.
    pub(crate) fn bit_reversal(spec: &Spec) -> Option<Self> {
        let can_reverse = spec.sizes().iter().all(|n| n.is_power_of_two()) && spec.points() > 2;
        can_reverse
            .then(|| Self::new(spec.points(), Name::BitReversal, |k| spec.reverse_each_axis(k)))
    }

    fn rotation(n: usize, by: usize) -> Self {
        let late = if 2 * by > n { by as i64 - n as i64 } else { by as i64 };
        let is_half = n > 3 && (by == n / 2 || by == n.div_ceil(2));
        Self::new(n, if is_half { Name::Shift } else { Name::Late(late) }, |k| (k + n - by) % n)
    }

    /// Those that are worth trying on `n` samples, each once.
    pub(crate) fn named(n: usize) -> Vec<Self> {
        let mut orders = Vec::new();
        for radix in (2..=16).filter(|&radix| n > radix && radix.pow(n.ilog(radix)) == n) {
            let name = Name::DigitReversal(radix);
            let digits =
                |k: usize| (0..n.ilog(radix)).map(move |place| k / radix.pow(place) % radix);
            orders
                .push(Self::new(n, name, |k| digits(k).fold(0, |sum, digit| sum * radix + digit)));
        }
        let rotations = [n / 2, n.div_ceil(2), 1, n - 1].into_iter().filter(|_| n > 1);
        orders.extend(rotations.map(|by| Self::rotation(n, by)));
        orders.push(Self::new(n, Name::Backwards, |k| n - 1 - k));
        for rows in (2..n).filter(|&rows| n.is_multiple_of(rows)).take(MOST_SHAPES) {
            orders.push(Self::new(n, Name::Transposition(rows), |k| {
                k % rows * (n / rows) + k / rows
            }));
        }
        let mut distinct: Vec<Self> = Vec::new();
        for order in orders {
            if !order.is_natural() && distinct.iter().all(|known| known.list != order.list) {
                distinct.push(order);
            }
        }
        distinct
    }

    /// An order that was found by matching values. It is a rotation, or has no name.
    pub(crate) fn found(list: Vec<usize>) -> Self {
        let rotation = Self::rotation(list.len(), (list.len() - list[0]) % list.len());
        if rotation.list == list { rotation } else { Self { list, name: Name::None } }
    }

    pub(crate) fn is_natural(&self) -> bool {
        self.list.iter().enumerate().all(|(k, &source)| k == source)
    }

    /// What follows "with the inputs" or "with the outputs".
    pub(crate) fn in_words(&self) -> String {
        let n = self.list.len();
        let samples = |count: i64| format!("{count} sample{}", if count == 1 { "" } else { "s" });
        match self.name {
            Name::BitReversal | Name::DigitReversal(2) => "in bit-reversed order".into(),
            Name::DigitReversal(radix) => format!("in digit-reversed order (base {radix})"),
            Name::Transposition(rows) => format!("transposed, as a {rows}x{} matrix", n / rows),
            Name::Shift if self.list[0] == n.div_ceil(2) => {
                "rotated by half, as by fftshift".into()
            }
            Name::Shift => "rotated by half, as by ifftshift".into(),
            Name::Late(by @ 0..) => format!("late by {}", samples(by)),
            Name::Late(by) => format!("early by {}", samples(-by)),
            Name::Backwards => "in reverse order".into(),
            Name::None => {
                let moved: Vec<(usize, &usize)> =
                    self.list.iter().enumerate().filter(|(k, from)| k != *from).collect();
                let first: Vec<String> =
                    moved.iter().take(4).map(|(k, from)| format!("{k} holds {from}")).collect();
                let more = if moved.len() > 4 { ", ..." } else { "" };
                format!("out of order in {} places ({}{more})", moved.len(), first.join(", "))
            }
        }
    }
}
