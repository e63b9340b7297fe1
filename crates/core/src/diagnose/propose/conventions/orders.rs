//! The named orders of samples: digit reversals, rotations, reversal and transpositions.

use crate::build::Spec;
use crate::diagnose::score::OrderName;

/// The maximum number of matrix shapes tried for a transposition.
const MAX_SHAPES: usize = 24;

/// Position k holds sample `list[k]`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Order {
    pub(crate) list: Vec<usize>,
    pub(crate) name: OrderName,
}

impl Order {
    fn new(n: usize, name: OrderName, source: impl Fn(usize) -> usize) -> Self {
        Self { list: (0..n).map(source).collect(), name }
    }

    /// Along each axis of a transform, if all are powers of two.
    pub(crate) fn bit_reversal(spec: &Spec) -> Option<Self> {
        let can_reverse = spec.with_option("out", "bitrev").is_some() && spec.points() > 2;
        can_reverse.then(|| {
            Self::new(spec.points(), OrderName::BitReversal, |k| spec.reverse_each_axis(k))
        })
    }

    fn rotation(n: usize, by: usize) -> Self {
        let late = if 2 * by > n { by as i64 - n as i64 } else { by as i64 };
        let name = match n {
            4.. if by == n / 2 => OrderName::Shift,
            4.. if by == n.div_ceil(2) => OrderName::InverseShift,
            _ => OrderName::Late(late),
        };
        Self::new(n, name, |k| (k + n - by) % n)
    }

    /// The distinct named orders of `n` samples, except the natural one.
    pub(crate) fn named(n: usize) -> Vec<Self> {
        let mut orders = Vec::new();
        for radix in (2..=16).filter(|&radix| n > radix && radix.pow(n.ilog(radix)) == n) {
            let name = OrderName::DigitReversal(radix);
            let digits =
                |k: usize| (0..n.ilog(radix)).map(move |place| k / radix.pow(place) % radix);
            orders
                .push(Self::new(n, name, |k| digits(k).fold(0, |sum, digit| sum * radix + digit)));
        }
        let rotations = [n / 2, n.div_ceil(2), 1, n - 1].into_iter().filter(|_| n > 1);
        orders.extend(rotations.map(|by| Self::rotation(n, by)));
        orders.push(Self::new(n, OrderName::Backwards, |k| n - 1 - k));
        for rows in (2..n).filter(|&rows| n.is_multiple_of(rows)).take(MAX_SHAPES) {
            orders.push(Self::new(n, OrderName::Transposition(rows, n / rows), |k| {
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
        if rotation.list == list { rotation } else { Self { list, name: OrderName::Unnamed } }
    }

    pub(crate) fn is_natural(&self) -> bool {
        self.list.iter().enumerate().all(|(k, &source)| k == source)
    }
}
