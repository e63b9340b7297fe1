"""An in-place FFT with a wrong index, as a device for `fftc diagnose`."""

import cmath
import os
import sys


def fft(a: list[complex]) -> list[complex]:
    n, bits = len(a), len(a).bit_length() - 1
    y = [a[int(f"{k:0{bits}b}"[::-1], 2)] for k in range(n)]
    for stage in range(bits):
        half, u = 2**stage, y[:]
        for start in range(0, n, 2 * half):
            for k in range(half):
                w = cmath.exp(-1j * cmath.pi * k / half)
                # The bug: this line should read u[start + half + k] too.
                y[start + k] = u[start + k] + w * u[start + half]
                y[start + half + k] = u[start + k] - w * u[start + half + k]
    return y


N = int(os.environ["FFTC_N"])
rows = [line.split(",") for line in sys.stdin.read().split()[1:]]
samples = [complex(float(re), float(im)) for re, im in rows]
for first in range(0, len(samples), N):
    for output in fft(samples[first : first + N]):
        print(f"{output.real!r},{output.imag!r}")
