//! Evaluating the mathematics of a label as a reader would, knowing only what the picture defines.

use std::collections::HashMap;
use std::f64::consts::PI;

use fft_circuit::Complex64;

/// What the letters stand for. Scripts are written `_{…}` and `^{…}`.
#[derive(Clone, Default)]
pub struct Definitions {
    pub modulus: Option<i64>,
    /// Each root as its order, which may be a letter, and what it is equal to.
    pub roots: Vec<(char, String, String)>,
    pub variables: HashMap<char, Complex64>,
    pub vectors: HashMap<char, Vec<Complex64>>,
}

impl Definitions {
    /// The modulus and the roots that a caption gives.
    pub fn of(caption: &str) -> Self {
        let modulus = caption.split_once("modulo ").map(|(_, rest)| {
            rest.split(|c: char| !c.is_ascii_digit()).next().unwrap().parse().unwrap()
        });
        let root = |clause: &str| {
            let (name, value) = clause.trim().split_once("} = ")?;
            let (letter, order) = name.split_once("_{")?;
            let letter = letter.parse().ok().filter(|letter| "ωW".contains(*letter))?;
            Some((letter, order.into(), value.into()))
        };
        Self {
            modulus,
            roots: caption.split([';', ',']).filter_map(root).collect(),
            ..Self::default()
        }
    }

    pub fn with(&self, letter: char, value: impl Into<Complex64>) -> Self {
        let mut more = self.clone();
        more.variables.insert(letter, value.into());
        more
    }

    pub fn with_vector(&self, letter: char, values: &[Complex64]) -> Self {
        let mut more = self.clone();
        more.vectors.insert(letter, values.to_vec());
        more
    }

    pub fn evaluate(&self, formula: &str) -> Complex64 {
        let characters: Vec<char> = formula.chars().filter(|c| !c.is_whitespace()).collect();
        let mut rest = &characters[..];
        let value = self.sum(&mut rest);
        assert!(rest.is_empty(), "cannot read {formula}");
        value
    }

    pub fn reduce(&self, z: Complex64) -> Complex64 {
        self.modulus.map_or(z, |modulus| {
            assert_eq!(z.im, 0.0, "a complex number modulo {modulus}");
            z.re.rem_euclid(modulus as f64).into()
        })
    }

    fn inverse(&self, z: Complex64) -> Complex64 {
        let Some(modulus) = self.modulus else { return z.inv() };
        (1..modulus)
            .map(|k| Complex64::from(k as f64))
            .find(|k| self.reduce(k * z).re == 1.0)
            .unwrap()
    }

    fn index(&self, script: &str) -> i32 {
        Self { modulus: None, ..self.clone() }.evaluate(script).re.round() as i32
    }

    fn sum(&self, rest: &mut &[char]) -> Complex64 {
        let mut sum = Complex64::ZERO;
        while rest.first().is_some_and(|&c| c != ')') {
            let sign = if eat(rest, '−') { -1.0 } else { 1.0 };
            eat(rest, '+');
            sum = self.reduce(sum + sign * self.product(rest));
        }
        sum
    }

    fn product(&self, rest: &mut &[char]) -> Complex64 {
        let mut product = Complex64::ONE;
        while rest.first().is_some_and(|c| !"+−)".contains(*c)) {
            let factor =
                if eat(rest, '/') { self.inverse(self.factor(rest)) } else { self.factor(rest) };
            product = self.reduce(product * factor);
        }
        product
    }

    fn factor(&self, rest: &mut &[char]) -> Complex64 {
        let digits = rest.iter().take_while(|c| c.is_ascii_digit() || **c == '.').count();
        let (token, after) = rest.split_at(digits.max(1));
        *rest = after;
        let base = match token[0] {
            _ if digits > 0 => String::from_iter(token).parse::<f64>().unwrap().into(),
            '(' => (self.sum(rest), eat(rest, ')')).0,
            '√' => self.factor(rest).sqrt(),
            'π' => PI.into(),
            'c' | 's' if rest.starts_with(&['o', 's']) || rest.starts_with(&['i', 'n']) => {
                *rest = &rest[2..];
                let angle = self.factor(rest);
                if token[0] == 'c' { angle.cos() } else { angle.sin() }
            }
            'e' => return self.evaluate(&script(rest, '^').unwrap()).exp(),
            'Σ' => return self.series(rest),
            letter => self.letter(letter, script(rest, '_').or_else(|| script(rest, '['))),
        };
        let power = script(rest, '^').map_or(1, |power| self.index(&power));
        let base = if power < 0 { self.inverse(base) } else { base };
        (0..power.abs()).fold(Complex64::ONE, |product, _| self.reduce(product * base))
    }

    fn letter(&self, letter: char, index: Option<String>) -> Complex64 {
        let Some(index) = index.map(|index| self.index(&index)) else {
            let unit = "ij".contains(letter).then_some(Complex64::I);
            return self.variables.get(&letter).copied().or(unit).expect("a defined letter");
        };
        if let Some(vector) = self.vectors.get(&letter) {
            return vector.get(index as usize).copied().unwrap_or_default();
        }
        let alone = Self { modulus: self.modulus, ..Self::default() };
        let value =
            self.roots.iter().filter(|root| root.0 == letter).find_map(|(_, order, value)| {
                match order.parse::<i32>() {
                    Ok(order) => (order == index).then(|| alone.evaluate(value)),
                    Err(_) => {
                        Some(alone.with(order.parse().unwrap(), f64::from(index)).evaluate(value))
                    }
                }
            });
        value.unwrap_or_else(|| panic!("{letter} of order {index} is not defined"))
    }

    /// The product after a Σ, summed over the index of the vector that it starts with.
    fn series(&self, rest: &mut &[char]) -> Complex64 {
        let (start, index) = (*rest, *rest[1..].iter().find(|c| c.is_alphabetic()).unwrap());
        let term = |j: usize| {
            *rest = start;
            self.with(index, j as f64).product(rest)
        };
        self.reduce((0..self.vectors[&start[0]].len()).map(term).sum())
    }
}

fn eat(rest: &mut &[char], c: char) -> bool {
    rest.strip_prefix(&[c]).map(|after| *rest = after).is_some()
}

/// What is in `_{…}`, `^{…}` or `[…]`, if that comes next.
fn script(rest: &mut &[char], mark: char) -> Option<String> {
    if !eat(rest, mark) {
        return None;
    }
    eat(rest, '{');
    let end = rest.iter().position(|c| "}]".contains(*c)).unwrap();
    let script = String::from_iter(&rest[..end]);
    *rest = &rest[end + 1..];
    Some(script)
}
