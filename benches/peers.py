"""The whole `fftc` process beside NumPy, and the simulator beside Verilator.

usage: python3 benches/peers.py [sim] [campaign] [search] [give_up] [measuring] [scale] [start]
                                [verilator]

Needs NumPy, and for the last one Verilator and a C++ compiler. Each comparison times the two
sides in turns, and checks what the timed runs computed.
"""

import json
import os
import platform
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
FFTC = ROOT / "target" / "release" / "fftc"
Command = Sequence[str | Path]
Report = dict[str, Any]
Check = Callable[[Report], bool]


def output(command: Command) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def measure(command: Command, is_right: Check | None = None) -> tuple[float, float]:
    """The seconds and the peak GiB of a whole process. `is_right` is given the JSON it prints."""
    with tempfile.TemporaryFile() as said:
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=said, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        said.seek(0)
        # Exit status 1 is a verdict too, which only a check can accept.
        is_answer = os.waitstatus_to_exitcode(status) in ((0, 1) if is_right else (0,))
        if not is_answer or (is_right and not is_right(json.load(said))):
            sys.exit(f"failed: {command}")
    return seconds, usage.ru_maxrss / 2**20


def in_turns(rounds: int, *sides: Callable[[], float]) -> list[float]:
    times = [[side() for side in sides] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def timed(command: Command, is_right: Check | None = None) -> Callable[[], float]:
    return lambda: measure(command, is_right)[0]


def finds(unit: str, model: str) -> Check:
    return lambda said: said["faults"] == [{"unit": unit, "model": model}]


def finds_the_injected(said: Report) -> bool:
    return bool(said["faults"] == said["injected"])


def blames_no_sound_unit(said: Report) -> bool:
    return bool(said["rows"][0]["wrong"] == 0)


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

    def on(threads: str) -> Callable[[], float]:
        return timed([*command, threads], lambda said: said["rows"][0]["exact"] == 49_152)

    vector = np.exp(2j * np.pi * np.random.default_rng(0).uniform(size=4096))

    def numpy() -> float:
        return timeit.timeit(lambda: np.fft.fft(vector), number=49_152)

    times = in_turns(7, on("1"), on("2"), numpy)
    report("campaign fft:4096 / a NumPy FFT for each fault", times[0], times[2])
    report("campaign fft:4096, one thread / two", times[0], times[1])


def search(_: Path) -> None:
    """The slowest of ten searches for 8 faults of any kind, beside one for a dead adder."""
    for n in (1024, 4096):
        for chip in ("f64", "f32", "q1.15", "q1.15,scale=half", "mod:998244353", "f64 --snr 30"):
            base = [str(FFTC), "campaign", f"fft:{n}", "--arith", *chip.split(), "--trials", "1"]
            base.append("--json")
            mixed = [*base, "--model", "mixed+twiddle", "--faults", "8", "--seed"]
            runs = [*([*mixed, str(seed)] for seed in range(10)), base]
            *searches, one = (measure(run, blames_no_sound_unit)[0] for run in runs)
            report(f"8 faults at {n} in {chip} / 1 dead", max(searches), one)

        # Another core, which truncates, and has one twiddle wrong by the smallest step.
        circuit, unit = [f"fft:{n}", "--arith"], f"s{n.bit_length() - 1}.mul{n // 2 + 1}"
        core = f"{FFTC} sim fft:{n} --arith q1.15,round=trunc --input -"
        healthy: Command = [FFTC, "diagnose", *circuit, "q1.15", "--json", "--device", core]
        broken = [*healthy[:-1], f"{core} --fault {unit}:twiddle=2"]
        is_found = timed(broken, finds(unit, "twiddle=2"))
        times = in_turns(3, is_found, timed(healthy, lambda said: said["verdict"] == "healthy"))
        report(f"a wrong twiddle at {n} in 16 bits / none", times[0], times[1])


def give_up(folder: Path) -> None:
    """Files of noise, which nothing explains, beside files from a circuit with a dead adder."""
    probes, dead, noise = (folder / f"{name}.npy" for name in ("probes", "dead", "noise"))
    for count in ("1", "4"):
        output([FFTC, "probe", "fft:16384", "--count", count, "-o", probes])
        output([FFTC, "sim", "fft:16384", "--input", probes, "--fault", "s5.add77", "-o", dead])
        outputs = np.load(dead)
        parts = np.random.default_rng(0).normal(size=(*outputs.shape, 2))
        np.save(noise, parts @ np.array([1, 1j]))
        command: Command = [FFTC, "diagnose", "fft:16384", "--json", "--input", probes]
        times = in_turns(
            5,
            timed([*command, "--observed", noise], lambda said: said["verdict"] == "unexplained"),
            timed([*command, "--observed", dead], finds("s5.add77", "zero")),
        )
        report(f"noise at 16384, {count} probes / a dead adder", times[0], times[1])


def measuring(_: Path) -> None:
    """A wrong NumPy FFT, diagnosed and measured, beside its diagnosis alone."""
    program = (
        "import sys, numpy as np; n = int(sys.argv[1]); "
        "x = np.loadtxt(sys.stdin, delimiter=',', skiprows=1).view(complex).reshape(-1, n); "
        "y = np.cumsum(np.fft.fft(x), axis=1).reshape(-1, 1).view(float); "
        "np.savetxt(sys.stdout, y, '%.17g', ',')"
    )
    device = f"{sys.executable} -c {shlex.quote(program)}"

    def describes(said: Report) -> bool:
        return "followed by a running sum" in said["measured"]["findings"][0]["text"]

    command: Command = [FFTC, "diagnose", "fft:1024,sign=-", "--json", "--device"]
    whole, shrunk, alone = in_turns(
        3,
        timed([*command, f"{device} 1024"], describes),
        timed([*command, f"{device} $FFTC_N"], describes),
        timed([*command, f"{device} 1024", "--probes", "4"], lambda said: not said["measured"]),
    )
    report("1024 points, whole matrix / not measured", whole, alone)
    report("1024 points, shrunk / not measured", shrunk, alone)


def scale(_: Path) -> None:
    large, small = (
        [str(FFTC), "diagnose", f"fft:{n}", "--inject", "random", "--json"] for n in (2**20, 2**16)
    )
    times = in_turns(3, timed(large, finds_the_injected), timed(small, finds_the_injected))
    report("diagnose fft:1048576 / fft:65536", times[0], times[1])
    print(f"peak memory of the former: {measure(large)[1]:.2f} GiB")


def start(_: Path) -> None:
    command: Command = [FFTC, "diagnose", "fft:8", "--inject", "s2.add5", "--json"]
    times = in_turns(101, timed(command, finds_the_injected), timed(["true"]))
    report("diagnose fft:8 / an empty process", times[0], times[1], "us")


def build_with_verilator(work: Path, defines: str, arguments: Command) -> None:
    """Makes `core` from core.v, with full optimisation, and on x86 the instructions of AVX2."""
    isa = "-march=x86-64-v3" if platform.machine() == "x86_64" else ""
    build: Command = ["verilator", "--cc", "--exe", "--build", "-j", "0", "-O3", "--Mdir", work]
    flags = ["-CFLAGS", f"{defines} {isa}", "-MAKEFLAGS", "OPT_FAST=-O3 OPT_GLOBAL=-O3"]
    output([*build, *flags, "-o", "core", work / "core.v", *arguments])


def verilator(folder: Path) -> None:
    def values(path: Path, width: int) -> list[float]:
        words = (int(word, 16) for word in path.read_text().split())
        return [(word - (word >> (width - 1) << width)) / 2**15 for word in words]

    for n in (64, 256):
        work, fixed = folder / str(n), [f"fft:{n}", "--arith", "q1.15"]
        core = json.loads(output([FFTC, "verilog", *fixed, "--name", "core", "-o", work, "--json"]))
        words, doubles, ours, theirs = (work / name for name in ("a.hex", "a", "y", "y.hex"))
        output([FFTC, "probe", *fixed, "--count", "64", "-o", words])
        np.array(values(words, core["in_width"]), "<f8").tofile(doubles)
        sizes = f"-DN={n} -DIN_WIDTH={core['in_width']} -DOUT_WIDTH={core['out_width']}"
        build_with_verilator(work, sizes, [ROOT / "benches" / "verilator_main.cpp"])

        run: Command = [work / "core", words, theirs, str(4_000_000 // n)]
        manifest: Command = ["--manifest-path", ROOT / "benches" / "Cargo.toml"]
        bench: Command = ["cargo", "bench", "-q", *manifest, "--", "--fixed", str(n), doubles, ours]
        times = in_turns(5, printed(bench), printed(run))
        check(list(np.fromfile(ours, "<f8")) == values(theirs, core["out_width"]), "output words")
        report(f"q1.15, {n} points / Verilator", times[0], times[1], "us")


def printed(command: Command) -> Callable[[], float]:
    return lambda: float(output(command))


def main() -> None:
    jobs = (sim, campaign, search, give_up, measuring, scale, start, verilator)
    everything = {job.__name__: job for job in jobs}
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
