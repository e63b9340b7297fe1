"""FFTs to try `fftc trace` and `fftc diagnose --python` on. The first is right."""

import cmath


def recursive(x: list[complex]) -> list[complex]:
    n = len(x)
    if n == 1:
        return x
    even, odd = recursive(x[0::2]), recursive(x[1::2])
    y = [0j] * n
    for k in range(n // 2):
        t = cmath.exp(-2j * cmath.pi * k / n) * odd[k]
        y[k] = even[k] + t
        y[k + n // 2] = even[k] - t
    return y


def iterative(x: list[complex]) -> list[complex]:
    """The textbook's loop, with a bug: the root should be that of order m."""
    bits = len(x).bit_length() - 1
    y = [x[int(f"{k:0{bits}b}"[::-1], 2)] for k in range(len(x))]
    m = 2
    while m <= len(y):
        root = cmath.exp(-2j * cmath.pi / (m // 2))
        for k in range(0, len(y), m):
            for j in range(m // 2):
                t = root**j * y[k + j + m // 2]
                y[k + j], y[k + j + m // 2] = y[k + j] + t, y[k + j] - t
        m *= 2
    return y
