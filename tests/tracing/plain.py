"""Right transforms without NumPy: each `fft_` has the sign -, and each `ntt_` is modulo M."""

import cmath
import copy
import functools
import math
import os
import subprocess
from cmath import exp, pi

M = 998244353


def reverse(k, bits):
    return int(format(k, f"0{bits}b")[::-1], 2) if bits else 0


def fft_textbook(a):
    n = len(a)
    y = [a[reverse(k, n.bit_length() - 1)] for k in range(n)]
    for s in range(1, n.bit_length()):
        m = 2**s
        w_m = cmath.exp(-2j * cmath.pi / m)
        for k in range(0, n, m):
            w = 1
            for j in range(m // 2):
                t = w * y[k + j + m // 2]
                u = y[k + j]
                y[k + j] = u + t
                y[k + j + m // 2] = u - t
                w = w * w_m
    return y


def fft_recursive(x):
    n = len(x)
    if n <= 1:
        return x
    even, odd = fft_recursive(x[0::2]), fft_recursive(x[1::2])
    turned = [exp(-2j * pi * k / n) * odd[k] for k in range(n // 2)]
    return [e + t for e, t in zip(even, turned, strict=True)] + [
        e - t for e, t in zip(even, turned, strict=True)
    ]


def fft_product_twice(x):
    n = len(x)
    if n == 1:
        return (complex(x[0]),)
    even, odd = fft_product_twice(x[0::2]), fft_product_twice(x[1::2])
    return tuple(even[k % (n // 2)] + odd[k % (n // 2)] * exp(-2j * pi * k / n) for k in range(n))


def fft_in_frequency(x):
    n, half = len(x), len(x) // 2
    while half:
        for start in range(0, n, 2 * half):
            for k in range(start, start + half):
                w = cmath.rect(1, -math.pi * (k - start) / half)
                x[k], x[k + half] = x[k] + x[k + half], (x[k] - x[k + half]) * w
        half //= 2
    x[:] = [x[reverse(k, n.bit_length() - 1)] for k in range(n)]


def fft_definition(x):
    n = len(x)
    return [sum(v * exp(-2j * pi * j * k / n) for j, v in enumerate(x)) for k in range(n)]


def fft_two_arrays(re, im):
    n = len(re)
    for i in range(n):
        j = reverse(i, n.bit_length() - 1)
        if i < j:
            re[i], re[j], im[i], im[j] = re[j], re[i], im[j], im[i]
    size = 2
    while size <= n:
        for k in range(size // 2):
            c, s = math.cos(2 * math.pi * k / size), -math.sin(2 * math.pi * k / size)
            for top in range(k, n, size):
                low = top + size // 2
                tr = c * re[low] - s * im[low]
                ti = s * re[low] + c * im[low]
                re[low] = re[top] - tr
                im[low] = im[top] - ti
                re[top] += tr
                im[top] += ti
        size *= 2


def fft_parts_inside(x):
    re, im = [float(z.real) for z in x], [z.imag for z in x]
    fft_two_arrays(re, im)
    return [complex(a, b) for a, b in zip(re, im, strict=True)]


def fft_parts_in_frequency(x):
    n = len(x)
    if n == 1:
        return x
    sums, differences = [], []
    for k in range(n // 2):
        u, v, angle = x[k], x[k + n // 2], -2 * math.pi * k / n
        dr, di = u.real - v.real, u.imag - v.imag
        sums.append(u.real + v.real + 1j * (u.imag + v.imag))
        c, s = math.cos(angle), math.sin(angle)
        differences.append(complex(dr * c - di * s, dr * s + di * c))
    pairs = zip(fft_parts_in_frequency(sums), fft_parts_in_frequency(differences), strict=True)
    return [value for pair in pairs for value in pair]


def fft_rotating_parts(re, im):
    n, kind, y = len(re), complex, []
    for _ in range(n):
        y.append(kind(sum(re), sum(im)))
        for j in range(n):
            c, s = math.cos(2 * pi * j / n), -math.sin(2 * pi * j / n)
            re[j], im[j] = c * re[j] - s * im[j], s * re[j] + c * im[j]
    return y


def fft_by_conjugates(x):
    n = len(x)
    x = [z.conjugate() / n for z in copy.deepcopy(x)]
    return [n * z.conjugate() for z in fft_recursive([x[-j] for j in range(n)])]


@functools.cache
def table(n):
    return [exp(-2j * pi * k / n) for k in range(n)]


def fft_with_length(x, n, stride=1):
    if n == 1:
        assert isinstance(x[0], complex)
        return [x[0]]
    even = fft_with_length(x, n // 2, 2 * stride)
    odd = fft_with_length(x[stride:], n // 2, 2 * stride)
    turned = [w * v for w, v in zip(table(n), odd, strict=False)]
    return [u + sign * t for sign in (1, -1) for u, t in zip(even, turned, strict=True)]


def fft_noisy(x):
    print('{"outputs": []}', x, f"{x[0]:.2f}", "%.2f" % x[0].real, abs(x[0]), round(x[0].imag, 3))  # noqa: UP031
    os.write(1, b"\xff not JSON\n")
    subprocess.run(["echo", "from a child"], check=True)
    return fft_recursive(x)


def ntt_recursive(a):
    n = len(a)
    if n == 1:
        return a
    even, odd = ntt_recursive(a[0::2]), ntt_recursive(a[1::2])
    root, w, y = pow(3, (M - 1) // n, M), 1, [0] * n
    for k in range(n // 2):
        y[k] = (even[k] + w * odd[k]) % M
        y[k + n // 2] = (even[k] - w * odd[k] + M) % M
        w = w * root % M
    return y


def ntt_conditional(a):
    n = len(a)
    a = [int(a[reverse(k, n.bit_length() - 1)]) % M for k in range(n)]
    length = 2
    while length <= n:
        root = pow(3, (M - 1) // length, M)
        for start in range(0, n, length):
            for j in range(start, start + length // 2):
                u, v = a[j], a[j + length // 2] * pow(root, j - start, M) % M
                a[j] = u + v if u + v < M else u + v - M
                a[j + length // 2] = u - v if u >= v else u - v + M
        length <<= 1
    return a
