"""Functions that are wrong, fail or cannot be traced. A comment marks the line to be reported."""

import cmath
import math

import numpy as np
from plain import M, fft_recursive, reverse


def wrong_factor(x):
    n = len(x)
    if n == 1:
        return x
    even, odd = wrong_factor(x[0::2]), wrong_factor(x[1::2])
    t = [cmath.exp(-4j * cmath.pi * k / n) * odd[k] for k in range(n // 2)]  # wrong_factor
    return [even[k] + t[k] for k in range(n // 2)] + [even[k] - t[k] for k in range(n // 2)]


def wrong_sign(x):
    if len(x) == 2:
        return [x[0] + x[1], x[0] + x[1]]  # wrong_sign
    even, odd = wrong_sign(x[0::2]) * 2, wrong_sign(x[1::2]) * 2
    return [even[k] + cmath.exp(-2j * cmath.pi * k / len(x)) * odd[k] for k in range(len(x))]


def halves(x):
    n = len(x)
    if n == 1:
        return x
    u, v = halves(x[: n // 2]) * 2, halves(x[n // 2 :]) * 2
    return [u[k] + cmath.exp(-2j * cmath.pi * k / n) * v[k] for k in range(n)]  # halves


def wrong_term(x):
    n, y = len(x), []
    for k in range(n):
        total = 0
        for j in range(n):
            total += x[j] * cmath.exp(-2j * cmath.pi * min(j * k, 40) / n)  # wrong_term
        y.append(total)
    return y


def reversed_outputs(x):
    y = fft_recursive(x)
    return [y[reverse(k, len(y).bit_length() - 1)] for k in range(len(y))]  # reversed_outputs


def product(x):
    y = fft_recursive(x)
    y[1] = y[1] * x[0]  # product
    return y


def offset(x):
    y = fft_recursive(x)
    y[1] += 1  # offset
    return y


def real_array(x):
    y = np.zeros(len(x))
    y[:] = np.array(fft_recursive(list(x)))  # real_array
    return y


def wrong_part(re, im):
    n = len(re)
    if n == 1:
        return re, im
    (er, ei), (qr, qi) = wrong_part(re[::2], im[::2]), wrong_part(re[1::2], im[1::2])
    for k in range(n // 2):
        c, s = math.cos(2 * math.pi * k / n), -math.sin(2 * math.pi * k / n)
        tr = c * qr[k] - s * qi[k]
        ti = c * qi[k] - s * qr[k]  # wrong_part
        re[k], im[k] = er[k] + tr, ei[k] + ti
        re[k + n // 2], im[k + n // 2] = er[k] - tr, ei[k] - ti
    return re, im


def wrong_root(a):
    n = len(a)
    if n == 1:
        return a
    even, odd = wrong_root(a[0::2]) * 2, wrong_root(a[1::2]) * 2
    root = pow(3, (M - 1) // min(n, 4), M)
    return [(even[k] + pow(root, k, M) * odd[k]) % M for k in range(n)]  # wrong_root


def raises(x):
    y = fft_recursive(x)
    return [y[k + (k > 2)] for k in range(len(y))]  # raises


def hangs(x):
    m = 1
    while m < len(fft_recursive(x)): m *= 1  # hangs  # fmt: skip


def too_short(x):
    return fft_recursive(x)[1:]  # too_short


def rounds(x):
    y = fft_recursive(x)
    return [complex(round(z.real), round(z.imag)) for z in y]  # rounds


def branches(x):
    return [z if z.real > 0 else -z for z in fft_recursive(x)]  # branches


def library(x):
    return np.fft.fft(x, norm="ortho")  # library


def converts(x):
    return [cmath.rect(*cmath.polar(z)) / 2 for z in fft_recursive(x)]  # converts


def keeps_state(x, calls=[]):  # noqa: B006
    calls.append(1)
    return [z * len(calls) for z in fft_recursive(x)]  # keeps_state


TABLE = [cmath.exp(-2j * cmath.pi * k / 16) for k in range(16)]


def one_size(x):
    y = [sum(v * TABLE[j * k % 16] for j, v in enumerate(x)) for k in range(len(x))]
    y[-1] = -2 * y[-1]  # one_size
    return y


def conjugates(x):
    y = fft_recursive([z.conjugate() for z in x[:1] + x[:0:-1]])
    return [z.conjugate().conjugate() for z in y]  # conjugates


def mixed_parts(re, im):
    if len(re) > 2:
        y = fft_recursive(list(map(complex, re, im)))
        return [z.real for z in y], [z.imag for z in reversed(y)]
    return [re[0] + re[1], re[0] - re[1]], [im[0] + re[1], im[0] - im[1]]  # mixed_parts


def no_return(x):
    fft_recursive(x)  # no_return


def prints_and_branches(x):
    print(max(abs(z) for z in x))
    return [z for z in x if abs(z) >= 0]  # prints_and_branches


def ml_kem(f):
    k = 1
    for length in (128, 64, 32, 16, 8, 4, 2):
        for start in range(0, 256, 2 * length):
            zeta = pow(17, reverse(k, 7), 3329)
            k += 1 if length > 8 else 2  # ml_kem
            for j in range(start, start + length):
                t = zeta * f[j + length] % 3329
                f[j], f[j + length] = (f[j] + t) % 3329, (f[j] - t) % 3329
    return f
