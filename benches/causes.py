"""How often a bug in one stage, or in one entry of the twiddle table, is named from files.

The outputs come from the FFT loop below, which shares nothing with the simulator.
"""

import json
import random
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

MODULUS, GENERATOR = 998244353, 3
# Each arithmetic, and the probes that it gets.
ARITHMETICS = {"f64": 4, "q1.15,scale=half": 8, f"mod:{MODULUS}": 4}
TRIALS = {16: 100, 64: 100, 256: 100, 1024: 50, 4096: 50}


@dataclass
class Bug:
    """Either a stage multiplies its exponents by `value`, or an entry holds entry `value`."""

    stage: int | None
    entry: int | None
    value: int


def random_bug(n: int, in_frequency: bool, chance: random.Random) -> Bug:
    stages = n.bit_length() - 1
    if chance.random() < 0.5:
        # The stage whose twiddles are all 1 has nothing to get wrong.
        return Bug(chance.randint(2, stages) - in_frequency, None, chance.choice([-1, 2]))
    # Entries that many stages share are as likely as those that one stage reads once.
    step = 1 << chance.randrange(stages - 1)
    entry = step * chance.randrange(1, n // 2 // step, 2)
    return Bug(None, entry, chance.choice([-entry, entry + chance.randrange(1, n)]))


def transform(x: NDArray[Any], arithmetic: str, in_frequency: bool, bug: Bug) -> NDArray[Any]:
    n = x.shape[1]
    stages = n.bit_length() - 1
    table: NDArray[Any] = np.exp(2j * np.pi * np.arange(n) / n)
    if arithmetic.startswith("mod"):
        root = pow(GENERATOR, (MODULUS - 1) // n, MODULUS)
        table = np.array([pow(root, k, MODULUS) for k in range(n)])

    def cut(z: NDArray[Any], divisor: int) -> NDArray[Any]:
        if arithmetic.startswith("q"):
            z = z * 2**15 / divisor
            z = (np.floor(z.real) + 1j * np.floor(z.imag)) / 2**15
        return z % MODULUS if arithmetic.startswith("mod") else z

    reversal = [int(f"{k:0{stages}b}"[::-1], 2) for k in range(n)]
    rows = x if in_frequency else x[:, reversal]
    for stage in range(1, stages + 1):
        half = n >> stage if in_frequency else 1 << stage - 1
        entries = np.arange(half) * (n // 2 // half) * (bug.value if stage == bug.stage else 1)
        w = table[np.where(entries == bug.entry, bug.value, entries) % n]
        u, v = np.moveaxis(rows.reshape(len(x), -1, 2, half), 2, 0)
        if in_frequency:
            results = [cut(u + v, 2), cut(cut(u - v, 2) * w, 1)]
        else:
            results = [cut(u + cut(v * w, 1), 2), cut(u - cut(v * w, 1), 2)]
        rows = np.stack(results, 2).reshape(x.shape)
    return rows[:, reversal] if in_frequency else rows


def is_named(said: dict[str, Any], n: int, in_frequency: bool, bug: Bug) -> bool:
    names = [cause["name"] for cause in said["causes"]]
    if bug.entry is None:
        return names == [f"s{bug.stage}.mul"]
    if bug.entry % 2 == 0:
        return names == [f"rom{bug.entry}"]
    # Only one multiplier reads an odd entry. If its sign is wrong, an adder is reported beside it.
    unit = f"s{1 if in_frequency else n.bit_length() - 1}.mul{n // 2 + bug.entry}"
    fits = [said["faults"], *said["equivalent"]]
    return any([fault["unit"] for fault in faults] == [unit] for faults in fits)


def trial(fftc: Path, n: int, arithmetic: str, number: int) -> str:
    """The verdict; or "named", if it names the bug."""
    in_frequency = number % 2 == 1
    bug = random_bug(n, in_frequency, random.Random(f"{n} {arithmetic} {number}"))
    circuit = [f"fft:{n},{'dif' if in_frequency else 'dit'}", "--arith", arithmetic]
    with tempfile.TemporaryDirectory() as folder:
        probes, outputs = Path(folder, "probes.npy"), Path(folder, "outputs.npy")
        options = ["--count", str(ARITHMETICS[arithmetic]), "--seed", str(number)]
        subprocess.run(
            [fftc, "probe", *circuit, *options, "-o", probes], capture_output=True, check=True
        )
        x = np.load(probes)
        x = x.astype(np.int64) if arithmetic.startswith("mod") else x
        np.save(outputs, transform(x, arithmetic, in_frequency, bug))
        files = ["--input", str(probes), "--observed", str(outputs), "--json"]
        done = subprocess.run(
            [fftc, "diagnose", *circuit, *files], capture_output=True, check=False
        )
    said = json.loads(done.stdout)
    return "named" if is_named(said, n, in_frequency, bug) else str(said["verdict"])


def outcomes(fftc: Path, n: int, arithmetic: str) -> list[str]:
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(lambda number: trial(fftc, n, arithmetic, number), range(TRIALS[n])))
