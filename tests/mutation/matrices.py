"""Matrices of complex numbers or residues, and the textbook's networks as products of them."""

import math

from device import PRIME, root


class Algebra:
    def __init__(self, arithmetic):
        self.is_modular, self.w = arithmetic == "mod", root(arithmetic)
        self.tolerance = 0.01 if arithmetic == "fixed" else 1e-4

    def reduce(self, a):
        return a % PRIME if self.is_modular else a

    def reciprocal(self, a):
        return pow(a, -1, PRIME) if self.is_modular else 1 / a

    def same(self, a, b):
        if self.is_modular:
            return (a - b) % PRIME == 0
        return abs(a - b) <= self.tolerance * max(1, abs(b))

    def all_same(self, a, b):
        return all(self.same(x, y) for x, y in zip(a, b, strict=True))

    def product(self, n, *matrices):
        result = identity(n)
        for matrix in matrices:
            columns = list(zip(*matrix, strict=True))
            result = [[self.reduce(dot(row, column)) for column in columns] for row in result]
        return result

    def inverse(self, matrix):
        n = len(matrix)
        rows = [row + unit for row, unit in zip(matrix, identity(n), strict=True)]
        for j in range(n):
            rows[j:] = sorted(rows[j:], key=lambda row, j=j: -abs(row[j]))
            factor = self.reciprocal(rows[j][j])
            rows[j] = pivot = [self.reduce(a * factor) for a in rows[j]]
            for k, row in enumerate(rows):
                if k != j:
                    rows[k] = [self.reduce(a - row[j] * b) for a, b in zip(row, pivot, strict=True)]
        return [row[n:] for row in rows]

    def dft(self, n):
        return [[self.w(n, j * k) for j in range(n)] for k in range(n)]

    def stages(self, factors, in_frequency, mirrored=False):
        """Each stage in place. The digit reversal is part of the first or of the last."""
        n, m, stages = math.prod(factors), 1, []
        inner_first = factors[::-1] if in_frequency else factors
        for radix in inner_first:
            step, m = m, m * radix
            stage = [[0] * n for _ in range(n)]
            for k in range(n):
                port, offset = k % m // step, k % step
                for leg in range(radix):
                    twiddle = self.w(m, offset * (port if in_frequency != mirrored else leg))
                    weight = self.reduce(twiddle * self.w(radix, port * leg))
                    stage[k][k + (leg - port) * step] = weight
            stages.append(stage)
        reversal = [identity(n)[reverse_digits(row, inner_first)] for row in range(n)]
        if in_frequency:
            return [*stages[:0:-1], self.product(n, self.inverse(reversal), stages[0])]
        return [self.product(n, stages[0], reversal), *stages[1:]]


def identity(n):
    return [[int(j == k) for j in range(n)] for k in range(n)]


def dot(a, b):
    return sum(x * y for x, y in zip(a, b, strict=True))


def reverse_digits(position, radices):
    index = 0
    for radix in radices:
        position, digit = divmod(position, radix)
        index = index * radix + digit
    return index


def factors_of(spec):
    """The radix of each stage of a spec such as fft:16,radix=4."""
    options = dict(option.partition("=")[::2] for option in spec.split(",")[1:])
    if "factors" in options:
        return [int(factor) for factor in options["factors"].split("x")]
    n, factors = int(spec.split(",")[0].split(":")[1]), []
    for radix in [int(options.get("radix", 2)), 2, 3]:
        while n % radix == 0:
            n, factors = n // radix, [*factors, radix]
    return factors
