"""The measured tables of docs/faults.md.

usage: python3 benches/rates.py [success] [wrong] [causes] [--list]

Every figure is a count, so it depends on the seed and not on the machine.
`--list` also names each campaign that had a wrong verdict.
"""

import json
import subprocess
import sys
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import causes

ROOT = Path(__file__).resolve().parent.parent
FFTC = ROOT / "target" / "release" / "fftc"
COUNTS = [
    "trials",
    "exact",
    "equivalent",
    "named",
    "inconclusive",
    "unexplained",
    "missed",
    "wrong",
]

SUCCESS = [
    "fft:16 --faults 2 --arith q1.15",
    "fft:16 --faults 2 --arith mod:17",
    "fft:1024 --faults 8 --probes 1 --trials 1000",
    "fft:1024 --faults 32 --probes 4 --trials 40",
    "fft:1024 --faults 128 --probes 8 --trials 20",
    "fft:1024 --arith q1.15,scale=half --probes 1",
    "fft:1024 --snr 20 --probes 1 --trials 1000",
    "fft:1024 --snr 10 --probes 8 --trials 1000",
    "fft:1024 --faults 0 --snr 10 --probes 8 --trials 1000",
    "fft:64 --model twiddle",
    "fft:64 --model bit --arith q1.15 --trials 1000",
    "conv:8x8 --faults 3 --trials 200",
    "fft:1024 --model mixed --faults 8 --probes 1 --trials 1000",
    "fft:1024 --model mixed --faults 8 --probes 4 --trials 200",
    "fft:1024 --model mixed --faults 32 --probes 4 --trials 100",
    "fft:256 --model mixed --faults 8 --probes 12 --trials 200 --arith mod:8380417",
    "fft:256 --model mixed --faults 8 --probes 12 --trials 200 --arith mod:3329",
    "fft:256 --model mixed --faults 4 --trials 200 --arith q1.15",
]

CIRCUITS = [
    "fft:32",
    "ifft:16,dif",
    "fft:12",
    "fft:64,radix=4",
    "fft:4x4",
    "wht:16",
    "dht:8",
    "dft:8",
    "horner:6",
    "czt:3,z=2",
    "conv:4x4",
    "conv:4x4,method=karatsuba",
    "cconv:8",
]
ARITHMETICS = [
    "--arith f64",
    "--arith f32",
    "--arith q1.15",
    "--arith q1.7,scale=half",
    "--arith mod:193",
    "--arith mod:8380417",
    "--snr 20",
]
INPUTS = {
    "As many probes as it asks for": [""],
    "One probe": ["--probes 1"],
    "Only `ones`, or only `impulse`": ["--input ones", "--input impulse"],
}
TRIALS = 100


def campaign(options: str) -> Counter[str]:
    command = [str(FFTC), "campaign", *options.split(), "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if not done.stdout:
        sys.exit(f"failed: fftc campaign {options}\n{done.stderr}")
    [row] = json.loads(done.stdout)["rows"]
    return Counter({key: row[key] for key in COUNTS})


def print_row(cells: Iterable[str]) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def print_heading(labels: list[str]) -> None:
    print_row(labels + [key.capitalize() for key in COUNTS])
    print_row(["---"] * (len(labels) + len(COUNTS)))


def print_counts(labels: list[str], counts: Counter[str]) -> None:
    print_row(labels + [f"{counts[key]:,}" for key in COUNTS])


def success() -> None:
    print_heading(["Options"])
    for options in SUCCESS:
        print_counts([f"`{options}`"], campaign(options))


def everywhere(options: str) -> Counter[str]:
    """The totals over every circuit and arithmetic."""
    totals: Counter[str] = Counter()
    for circuit in CIRCUITS:
        for arithmetic in ARITHMETICS:
            whole = f"{circuit} {arithmetic} --model mixed+twiddle --trials {TRIALS} {options}"
            counts = campaign(whole)
            if counts["wrong"] and "--list" in sys.argv:
                print(f"{counts['wrong']} wrong: {whole}", file=sys.stderr)
            totals += counts
    return totals


def wrong() -> None:
    print_heading(["Faults", "Inputs"])
    for faults in (1, 2):
        for label, choices in INPUTS.items():
            totals = [everywhere(f"--faults {faults} {choice}") for choice in choices]
            print_counts([str(faults), label], sum(totals, Counter()))


def shared_causes() -> None:
    print_row(["N"] + [f"`{arithmetic}`" for arithmetic in causes.ARITHMETICS])
    print_row(["---"] * (1 + len(causes.ARITHMETICS)))
    for n, trials in causes.TRIALS.items():
        cells = []
        for arithmetic in causes.ARITHMETICS:
            counts = Counter(causes.outcomes(FFTC, n, arithmetic))
            named = f"{counts.pop('named', 0)} of {trials}"
            cells.append(", ".join([named, *(f"{k} `{said}`" for said, k in counts.items())]))
        print_row([str(n), *cells])


def main() -> None:
    subprocess.run(["cargo", "build", "-q", "--release"], cwd=ROOT, check=True)
    tables = {"success": success, "wrong": wrong, "causes": shared_causes}
    for name in [name for name in tables if name in sys.argv] or tables:
        tables[name]()
        print()


if __name__ == "__main__":
    main()
