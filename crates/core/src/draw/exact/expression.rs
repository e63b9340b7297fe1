//! Sums, products and quotients as text, with only the signs and parentheses that they need.

/// A part of a printed value. The figure decides how inputs and roots are written.
#[derive(Debug, Clone, PartialEq)]
pub enum Piece {
    /// Digits, signs, parentheses, `√` and `i`.
    Number(String),
    /// "Re", before an input.
    RealPart,
    Input(u32),
    Root {
        order: u32,
        power: i64,
    },
}

impl Piece {
    pub fn number(text: impl ToString) -> Self {
        Self::Number(text.to_string())
    }
}

struct Term {
    is_negative: bool,
    pieces: Vec<Piece>,
    /// It ends in a radicand or a denominator, which a further factor would seem to be part of.
    is_open: bool,
}

/// A sum of terms. Zero has none.
#[derive(Default)]
pub struct Sum(Vec<Term>);

impl Sum {
    /// `multiple`·√`radicand`.
    pub fn radical(multiple: i128, radicand: i128) -> Self {
        let text = match (multiple.abs(), radicand) {
            (0, _) => return Self::default(),
            (size, 1) => size.to_string(),
            (1, _) => format!("√{radicand}"),
            (size, _) => format!("{size}√{radicand}"),
        };
        let pieces = vec![Piece::Number(text)];
        Self(vec![Term { is_negative: multiple < 0, pieces, is_open: radicand != 1 }])
    }

    pub fn plus(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    pub fn times(self, factor: Vec<Piece>) -> Self {
        if factor.is_empty() {
            return self;
        }
        self.edit_as_one_term(|term| {
            if term.pieces == [Piece::number(1)] {
                term.pieces.clear();
            } else if std::mem::take(&mut term.is_open) {
                term.pieces = in_parentheses(&term.pieces);
            }
            for piece in factor {
                let follows_root = matches!(term.pieces.last(), Some(Piece::Root { .. }));
                if follows_root || (piece == Piece::RealPart && !term.pieces.is_empty()) {
                    term.pieces.push(Piece::number(" "));
                }
                term.pieces.push(piece);
            }
        })
    }

    /// Puts a factor in front of a sum of two terms or more.
    pub fn scaled(self, factor: i128) -> Self {
        if factor == 1 {
            return self;
        }
        self.edit_as_one_term(|term| term.pieces.insert(0, Piece::number(factor)))
    }

    pub fn over(self, denominator: i128) -> Self {
        if denominator == 1 {
            return self;
        }
        self.edit_as_one_term(|term| {
            term.pieces.push(Piece::Number(format!("/{denominator}")));
            term.is_open = true;
        })
    }

    /// Times i, over a denominator: `3i/2` and `(1 + √2)i/2`, but `(√3/2)i`.
    pub fn imaginary_over(self, denominator: i128) -> Self {
        let i = vec![Piece::number("i")];
        match self.0[..] {
            [Term { is_open: true, .. }] => self.over(denominator).times(i),
            _ => self.times(i).over(denominator),
        }
    }

    /// Several terms go in parentheses first, with the sign of the first one outside. Zero stays zero.
    fn edit_as_one_term(mut self, edit: impl FnOnce(&mut Term)) -> Self {
        if self.0.len() > 1 {
            let is_negative = self.0[0].is_negative;
            self.0.iter_mut().for_each(|term| term.is_negative ^= is_negative);
            let pieces = in_parentheses(&self.pieces());
            self = Self(vec![Term { is_negative, pieces, is_open: false }]);
        }
        if let Some(term) = self.0.first_mut() {
            edit(term);
        }
        self
    }

    /// The text, with adjacent [`Piece::Number`]s joined.
    pub fn pieces(self) -> Vec<Piece> {
        let mut joined = Vec::new();
        for term in self.0 {
            let sign = match (joined.is_empty(), term.is_negative) {
                (true, false) => None,
                (true, true) => Some("-"),
                (false, false) => Some(" + "),
                (false, true) => Some(" - "),
            };
            for piece in sign.map(Piece::number).into_iter().chain(term.pieces) {
                match (joined.last_mut(), piece) {
                    (Some(Piece::Number(text)), Piece::Number(more)) => *text += &more,
                    (_, piece) => joined.push(piece),
                }
            }
        }
        if joined.is_empty() { vec![Piece::number(0)] } else { joined }
    }
}

fn in_parentheses(pieces: &[Piece]) -> Vec<Piece> {
    [&[Piece::number("(")], pieces, &[Piece::number(")")]].concat()
}
