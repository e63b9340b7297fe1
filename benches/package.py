"""Times the installed Python package beside NumPy, in one process.

The two sides take turns, and each figure is the ratio of their shortest times.
"""

import os
import time
from collections.abc import Callable

import fft_circuit as fc
import numpy as np

ROUNDS = 300
SHAPES = [(256, 1024), (4096, 64), (16, 16384), (1, 1024)]


def seconds(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def compare(vectors: int, points: int) -> None:
    random, shape = np.random.default_rng(0), (vectors, points)
    x = random.normal(size=shape) + 1j * random.normal(size=shape)
    circuit = fc.Circuit(f"fft:{points},sign=-")
    np.testing.assert_allclose(circuit.run(x), np.fft.fft(x), atol=1e-9)
    times = [
        (seconds(lambda: circuit.run(x)), seconds(lambda: np.fft.fft(x))) for _ in range(ROUNDS)
    ]
    ours, theirs = np.min(times, axis=0)
    print(
        f"{vectors:5} x {points:<6} {1e3 * ours:8.3f} ms {1e3 * theirs:8.3f} ms {ours / theirs:6.2f}"
    )


if __name__ == "__main__":
    print(f"NumPy {np.__version__}; threads: {os.environ.get('RAYON_NUM_THREADS', 'all cores')}")
    print("vectors x N     Circuit.run   numpy.fft  ratio")
    for shape in SHAPES:
        compare(*shape)
