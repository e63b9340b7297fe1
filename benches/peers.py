"""The whole `fftc` process beside NumPy, and the simulator beside Verilator.

usage: python3 benches/peers.py [sim] [campaign] [scale] [start] [verilator]

Needs NumPy, and for the last one Verilator and a C++ compiler. Each comparison first checks that
both sides computed the same thing, and then times them in turns.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
FFTC = ROOT / "target" / "release" / "fftc"
Command = Sequence[str | Path]


def output(command: Command) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def measure(command: Command) -> tuple[float, float]:
    """The seconds and the peak GiB of a whole process."""
    start = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"failed: {command}")
    return time.perf_counter() - start, usage.ru_maxrss / 2**20


def in_turns(rounds: int, *sides: Callable[[], float]) -> list[float]:
    times = [[side() for side in sides] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def timed(command: Command) -> Callable[[], float]:
    return lambda: measure(command)[0]


def report(work: str, ours: float, peer: float, unit: str = "s") -> None:
    scale = 1e6 if unit == "us" else 1
    print(f"{work:<52}{ours * scale:9.3f} {unit}{peer * scale:9.3f} {unit}{ours / peer:9.3f}")


def check(condition: bool, what: str) -> None:
    if not condition:
        sys.exit(f"the two sides differ: {what}")


def sim(folder: Path) -> None:
    source, ours, theirs = (folder / f"{name}.npy" for name in ("in", "ours", "theirs"))
    parts = np.random.default_rng(0).uniform(-1, 1, (16_384, 2048))
    np.save(source, parts.view(np.complex128))
    script = "import sys, numpy as np; np.save(sys.argv[2], np.fft.fft(np.load(sys.argv[1])))"
    commands: dict[Path, Command] = {
        ours: [FFTC, "sim", "fft:1024,sign=-", "--input", source, "-o", ours],
        theirs: [sys.executable, "-c", script, source, theirs],
    }

    def afresh(target: Path) -> Callable[[], float]:
        def side() -> float:
            target.unlink(missing_ok=True)
            return measure(commands[target])[0]

        return side

    times = in_turns(7, afresh(ours), afresh(theirs))
    check(bool(np.abs(np.load(ours) - np.load(theirs)).max() < 1e-11), "spectra")
    report("sim, 16384 x 1024, .npy to .npy / NumPy", times[0], times[1])


def campaign(_: Path) -> None:
    command: Command = [FFTC, "campaign", "fft:4096", "--json", "--threads"]
    one, two = (json.loads(output([*command, threads])) for threads in "12")
    check(one == two and one["rows"][0]["exact"] == 49_152, "every adder located")
    vector = np.exp(2j * np.pi * np.random.default_rng(0).uniform(size=4096))

    def numpy() -> float:
        return timeit.timeit(lambda: np.fft.fft(vector), number=49_152)

    times = in_turns(7, timed([*command, "1"]), timed([*command, "2"]), numpy)
    report("campaign fft:4096 / a NumPy FFT for each fault", times[0], times[2])
    report("campaign fft:4096, one thread / two", times[0], times[1])


def scale(_: Path) -> None:
    large, small = (
        [str(FFTC), "diagnose", f"fft:{n}", "--inject", "random"] for n in (2**20, 2**16)
    )
    for command in (large, small):
        said = json.loads(output([*command, "--json"]))
        check(said["faults"] == said["injected"], "the fault found")
    times = in_turns(3, timed(large), timed(small))
    report("diagnose fft:1048576 / fft:65536", times[0], times[1])
    print(f"peak memory of the former: {measure(large)[1]:.2f} GiB")


def start(_: Path) -> None:
    times = in_turns(
        101, timed([FFTC, "diagnose", "fft:8", "--inject", "s2.add5"]), timed(["true"])
    )
    report("diagnose fft:8 / an empty process", times[0], times[1], "us")


def verilator(folder: Path) -> None:
    def words(path: Path) -> list[int]:
        return [int(word, 16) for word in path.read_text().split()]

    for n in (64, 256):
        work, fixed = folder / str(n), [f"fft:{n}", "--arith", "q1.15"]
        core = json.loads(output([FFTC, "verilog", *fixed, "--name", "core", "-o", work, "--json"]))
        inputs, ours, theirs = (work / f"{name}.hex" for name in ("in", "ours", "theirs"))
        output([FFTC, "probe", *fixed, "--count", "64", "-o", inputs])
        output([FFTC, "sim", *fixed, "--input", inputs, "-o", ours])
        sizes = f"-DN={n} -DIN_WIDTH={core['in_width']} -DOUT_WIDTH={core['out_width']}"
        build: Command = ["verilator", "--cc", "--exe", "--build", "-j", "0", "-O3", "--Mdir", work]
        flags = ["-CFLAGS", sizes, "-MAKEFLAGS", "OPT_FAST=-O2", "-o", "core"]
        output([*build, *flags, work / "core.v", ROOT / "benches" / "verilator_main.cpp"])

        run: Command = [work / "core", inputs, theirs, str(4_000_000 // n)]
        bench: Command = ["cargo", "bench", "-q", "--bench", "peers", "--", "--fixed", str(n)]
        times = in_turns(5, printed(bench), printed(run))
        check(words(ours) == words(theirs), "output words")
        report(f"q1.15, {n} points / Verilator", times[0], times[1], "us")


def printed(command: Command) -> Callable[[], float]:
    return lambda: float(output(command))


def main() -> None:
    everything = {job.__name__: job for job in (sim, campaign, scale, start, verilator)}
    chosen = sys.argv[1:] or list(everything)
    if unknown := set(chosen) - set(everything):
        sys.exit(f"unknown comparison: {', '.join(unknown)}\n{__doc__}")
    os.chdir(ROOT)
    subprocess.run(["cargo", "build", "-q", "--release"], check=True)
    print(f"{'work':<52}{'ours':>11}{'peer':>11}{'ratio':>9}")
    for name in chosen:
        with tempfile.TemporaryDirectory() as folder:
            everything[name](Path(folder))


if __name__ == "__main__":
    main()
