//! Each family by its O(n²) definition, over the complex numbers or modulo a prime.

use std::f64::consts::TAU;

use fft_circuit::Complex64;

pub trait Ring {
    type T: Copy;

    fn integer(&self, value: i64) -> Self::T;
    fn add(&self, a: Self::T, b: Self::T) -> Self::T;
    fn mul(&self, a: Self::T, b: Self::T) -> Self::T;
    fn over(&self, a: Self::T, n: usize) -> Self::T;
    fn root(&self, order: usize, power: i64) -> Self::T;
    fn parse(&self, text: &str) -> Self::T;
}

pub struct Complexes;

impl Ring for Complexes {
    type T = Complex64;

    fn integer(&self, value: i64) -> Complex64 {
        (value as f64).into()
    }
    fn add(&self, a: Complex64, b: Complex64) -> Complex64 {
        a + b
    }
    fn mul(&self, a: Complex64, b: Complex64) -> Complex64 {
        a * b
    }
    fn over(&self, a: Complex64, n: usize) -> Complex64 {
        a / n as f64
    }
    fn root(&self, order: usize, power: i64) -> Complex64 {
        Complex64::cis(TAU * power.rem_euclid(order as i64) as f64 / order as f64)
    }
    fn parse(&self, text: &str) -> Complex64 {
        text.parse().unwrap()
    }
}

/// The integers modulo a prime, with a generator of them.
pub struct Residues {
    pub prime: u64,
    pub generator: u64,
}

impl Residues {
    /// Finds the smallest generator by counting, so the prime must be small.
    pub fn new(prime: u64) -> Self {
        let order = |g: u64| {
            1 + std::iter::successors(Some(g), |x| Some(x * g % prime))
                .take_while(|&x| x != 1)
                .count() as u64
        };
        Self { prime, generator: (1..prime).find(|&g| order(g) == prime - 1).unwrap() }
    }

    pub fn pow(&self, base: u64, exponent: u64) -> u64 {
        match exponent {
            0 => 1,
            _ => self.mul(
                self.pow(self.mul(base, base), exponent / 2),
                if exponent % 2 == 1 { base } else { 1 },
            ),
        }
    }
}

impl Ring for Residues {
    type T = u64;

    fn integer(&self, value: i64) -> u64 {
        i128::from(value).rem_euclid(self.prime.into()) as u64
    }
    fn add(&self, a: u64, b: u64) -> u64 {
        ((u128::from(a) + u128::from(b)) % u128::from(self.prime)) as u64
    }
    fn mul(&self, a: u64, b: u64) -> u64 {
        (u128::from(a) * u128::from(b) % u128::from(self.prime)) as u64
    }
    fn over(&self, a: u64, n: usize) -> u64 {
        self.mul(a, self.pow(n as u64 % self.prime, self.prime - 2))
    }
    fn root(&self, order: usize, power: i64) -> u64 {
        assert_eq!((self.prime - 1) % order as u64, 0);
        self.pow(
            self.generator,
            (self.prime - 1) / order as u64 * power.rem_euclid(order as i64) as u64,
        )
    }
    fn parse(&self, text: &str) -> u64 {
        self.integer(text.parse().unwrap())
    }
}

/// What the circuit of a spec must make of `a`.
pub fn of<R: Ring>(ring: &R, spec: &str, a: &[R::T]) -> Vec<R::T> {
    let (family, rest) = spec.split_once(':').unwrap();
    let options: Vec<&str> = rest.split(',').collect();
    let sizes: Vec<usize> = options[0].split('x').map(|n| n.parse().unwrap()).collect();
    let (n, has) = (sizes[0], |option: &str| options.contains(&option));
    let sum =
        |terms: &mut dyn Iterator<Item = R::T>| terms.fold(ring.integer(0), |a, b| ring.add(a, b));
    let matrix = |entry: &dyn Fn(usize, usize) -> R::T| -> Vec<R::T> {
        (0..a.len()).map(|k| sum(&mut (0..a.len()).map(|j| ring.mul(a[j], entry(j, k))))).collect()
    };
    match family {
        "wht" => matrix(&|j, k| ring.integer(if (j & k).count_ones() % 2 == 0 { 1 } else { -1 })),
        "dht" => matrix(&|j, k| {
            let (w, conjugate) = (ring.root(n, (j * k) as i64), ring.root(n, -((j * k) as i64)));
            let sine =
                ring.mul(ring.add(w, ring.mul(conjugate, ring.integer(-1))), ring.root(4, -1));
            ring.over(ring.add(ring.add(w, conjugate), sine), 2)
        }),
        "czt" => {
            let z = ring.parse(&options[1][2..]);
            matrix(&|j, k| (0..j * k).fold(ring.integer(1), |power, _| ring.mul(power, z)))
        }
        "conv" | "cconv" => {
            let (p, q) = a.split_at(n);
            let len = if family == "conv" { a.len() - 1 } else { n };
            let term = |i: usize, j: usize| {
                ring.mul(
                    ring.mul(p[i], q[j]),
                    ring.integer(if i + j >= len && has("negacyclic") { -1 } else { 1 }),
                )
            };
            let pairs = || (0..p.len()).flat_map(|i| (0..q.len()).map(move |j| (i, j)));
            (0..len)
                .map(|k| {
                    sum(&mut pairs().filter(|(i, j)| (i + j) % len == k).map(|(i, j)| term(i, j)))
                })
                .collect()
        }
        _ => matrix(&|mut j, mut k| {
            let inverse = family == "ifft";
            let sign = if has("sign=-") == inverse { 1 } else { -1 };
            sizes.iter().rev().fold(ring.integer(1), |entry, &n| {
                let place = |index: &mut usize, reversed: bool| {
                    let digit = *index % n;
                    *index /= n;
                    (if reversed {
                        (0..n.ilog2()).fold(0, |r, bit| r << 1 | digit >> bit & 1)
                    } else {
                        digit
                    }) as i64
                };
                let (j, k) = (place(&mut j, has("in=bitrev")), place(&mut k, has("out=bitrev")));
                let root = match (has("negacyclic"), inverse) {
                    (false, _) => ring.root(n, sign * j * k),
                    (true, false) => ring.root(2 * n, sign * j * (2 * k + 1)),
                    (true, true) => ring.root(2 * n, sign * k * (2 * j + 1)),
                };
                ring.over(ring.mul(entry, root), if inverse { n } else { 1 })
            })
        }),
    }
}
