//! Each family by its O(n²) definition, over the complex numbers or modulo a prime.

use std::f64::consts::TAU;

use fft_circuit::Complex64;

pub trait Ring {
    type T: Copy;

    fn integer(&self, value: i64) -> Self::T;
    fn add(&self, a: Self::T, b: Self::T) -> Self::T;
    fn mul(&self, a: Self::T, b: Self::T) -> Self::T;
    fn inverse(&self, a: Self::T) -> Self::T;
    fn root(&self, order: usize, power: i64) -> Self::T;
    fn parse(&self, text: &str) -> Self::T;

    fn sub(&self, a: Self::T, b: Self::T) -> Self::T {
        self.add(a, self.mul(b, self.integer(-1)))
    }
    fn over(&self, a: Self::T, n: usize) -> Self::T {
        self.mul(a, self.inverse(self.integer(n as i64)))
    }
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
    fn inverse(&self, a: Complex64) -> Complex64 {
        a.inv()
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
    fn inverse(&self, a: u64) -> u64 {
        self.pow(a, self.prime - 2)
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

/// The polynomial's value at x.
pub fn value<R: Ring>(ring: &R, coefficients: &[R::T], x: R::T) -> R::T {
    coefficients.iter().rev().fold(ring.integer(0), |sum, &c| ring.add(ring.mul(sum, x), c))
}

/// The product of all x − root.
fn with_roots<R: Ring>(ring: &R, roots: impl IntoIterator<Item = R::T>) -> Vec<R::T> {
    roots.into_iter().fold(vec![ring.integer(1)], |mut p, root| {
        p.insert(0, ring.integer(0));
        (1..p.len()).for_each(|k| p[k - 1] = ring.sub(p[k - 1], ring.mul(p[k], root)));
        p
    })
}

/// What the circuit of an `rfft` or `irfft` spec must make of `a`.
pub fn real(spec: &str, a: &[Complex64]) -> Vec<Complex64> {
    let (family, rest) = spec.split_once(':').unwrap();
    let n: usize = rest.split(',').next().unwrap().parse().unwrap();
    let (is_packed, sign) =
        (rest.contains("packed"), if rest.contains("sign=-") { "-" } else { "+" });
    if family == "rfft" {
        let mut y = of(&Complexes, &format!("fft:{n},sign={sign}"), a);
        if is_packed {
            y[0].im = y[n / 2].re;
        }
        return y[..n / 2 + usize::from(!is_packed)].to_vec();
    }
    let bin = |k: usize| match k {
        0 => a[0].re.into(),
        _ if 2 * k == n => if is_packed { a[0].im } else { a[k].re }.into(),
        _ if 2 * k < n => a[k],
        _ => a[n - k].conj(),
    };
    of(&Complexes, &format!("ifft:{n},sign={sign}"), &(0..n).map(bin).collect::<Vec<_>>())
}

/// What the circuit of any other spec must make of `a`.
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
    let list = |key: &str| -> Vec<R::T> {
        match options.iter().find_map(|option| option.strip_prefix(key)) {
            Some(list) => list.split('/').map(|x| ring.parse(x)).collect(),
            None => (0..n as i64).map(|x| ring.integer(x)).collect(),
        }
    };
    match family {
        "eval" => list("points=").into_iter().map(|x| value(ring, a, x)).collect(),
        "interp" => {
            let x = list("points=");
            let basis: Vec<(Vec<R::T>, R::T)> = (0..n)
                .map(|j| {
                    let p = with_roots(ring, (0..n).filter(|&i| i != j).map(|i| x[i]));
                    let weight = ring.inverse(value(ring, &p, x[j]));
                    (p, weight)
                })
                .collect();
            matrix(&|j, k| ring.mul(basis[j].0[k], basis[j].1))
        }
        "derivs" => {
            let derive = |p: &Vec<R::T>| {
                Some((1..p.len()).map(|j| ring.mul(p[j], ring.integer(j as i64))).collect())
            };
            let (derivatives, x) =
                (std::iter::successors(Some(a.to_vec()), derive), list("at=")[0]);
            derivatives.take(n).map(|p| value(ring, &p, x)).collect()
        }
        "divide" => {
            let (b, mut rest) = (list("by="), a.to_vec());
            let degree = b.len() - 1;
            for top in (degree..n).rev() {
                rest[top] = ring.mul(rest[top], ring.inverse(b[degree]));
                for (j, &b) in (top - degree..top).zip(&b) {
                    rest[j] = ring.sub(rest[j], ring.mul(rest[top], b));
                }
            }
            rest.rotate_left(degree);
            rest
        }
        "fromroots" => with_roots(ring, a.iter().copied()),
        "wht" => matrix(&|j, k| ring.integer(if (j & k).count_ones() % 2 == 0 { 1 } else { -1 })),
        "dht" => matrix(&|j, k| {
            let (w, conjugate) = (ring.root(n, (j * k) as i64), ring.root(n, -((j * k) as i64)));
            let sine = ring.mul(ring.sub(w, conjugate), ring.root(4, -1));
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
        _ if has("leaf=2") => {
            let half =
                format!("{family}:{},{}", n / 2, options[1..].join(",").replace("leaf=2", ""));
            let [even, odd] = [0, 1].map(|c| {
                of(ring, &half, &a.iter().skip(c).step_by(2).copied().collect::<Vec<_>>())
            });
            even.into_iter().zip(odd).flat_map(<[R::T; 2]>::from).collect()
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
