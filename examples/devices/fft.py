"""An FFT with a bug in it, as a device for `fftc diagnose`."""

import cmath
import os
import sys

N = int(os.environ["FFTC_N"])
TABLE = [cmath.exp(-2j * cmath.pi * k / N) for k in range(N // 2)]


def fft(x: list[complex]) -> list[complex]:
    if len(x) == 1:
        return x
    even, odd = fft(x[0::2]), fft(x[1::2])
    # The bug: this should be TABLE[k * N // len(x)].
    turned = [TABLE[k] * v for k, v in enumerate(odd)]
    pairs = list(zip(even, turned, strict=True))
    return [u + t for u, t in pairs] + [u - t for u, t in pairs]


# The wrapper: skip the header, read a sample from each row, and print a row for each output.
rows = [line.split(",") for line in sys.stdin.read().split()[1:]]
samples = [complex(float(re), float(im)) for re, im in rows]
for start in range(0, len(samples), N):
    for y in fft(samples[start : start + N]):
        print(f"{y.real!r},{y.imag!r}")
