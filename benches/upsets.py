"""Times `fftc upset` on a streaming core of 256 points, and the same trials in Verilator.

Verilator runs only the one vector that a trial strikes, after a reset, and only its loop over the
trials is timed. Ours is the whole process, on one thread. Every trial's result is compared.
It needs NumPy, Verilator and a C++ compiler.
"""

import csv
import math
import re
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from peers import FFTC, ROOT, Command, build_with_verilator, output

POINTS, TRIALS, RUNS = 256, 100_000, 3
SPECS = [f"fft:{POINTS}", f"fft:{POINTS},r22", f"fft:{POINTS},check=1"]
CORE = ["--arith", "q1.15,scale=half", "--lanes", "1"]
LAST_BIT = 2.0**-15
DECLARATION = re.compile(r"reg (?:signed )?\[(\d+):0\] (\w+)( \[0:\d+\])?;")
UPSET = re.compile(r"(.+?)(?:\.word(\d+))?:(re|im|bit)(\d+)=flip@\d+")

# For each register of a core: its width, and whether it is a memory.
Registers = dict[str, tuple[int, bool]]


def with_flips(verilog: str, registers: Registers) -> str:
    """The core with inputs that flip a bit. Their block costs nothing until `flip` rises."""
    cases = ""
    for number, (name, (width, is_memory)) in enumerate(registers.items()):
        word = f"{name}[flip_word]" if is_memory else name
        cases += f"    {number}: {word} <= {word} ^ {width}'d1 << flip_bit;\n"
    ports = "  input  wire flip,\n  input  wire [15:0] flip_storage, flip_word, flip_bit,\n"
    block = f"  always @(posedge flip) case (flip_storage)\n{cases}  endcase\nendmodule"
    verilog = verilog.replace("  input  wire rst,\n", "  input  wire rst,\n" + ports)
    return verilog.replace("endmodule", block)


def in_verilog(row: dict[str, str], registers: Registers) -> str:
    """A trial as a line for benches/upsets.cpp."""
    match = UPSET.fullmatch(row["upsets"])
    if match is None:
        raise SystemExit(f"cannot read {row['upsets']}")
    name, word, part, bit = match[1].replace(".", "_"), int(match[2] or 0), match[3], int(match[4])
    if f"{name}_{part}" in registers:
        name += f"_{part}"
    elif part == "re":
        bit += registers[name][0] // 2
    # After a reset every vector is the first. In the stream, each reverses the addresses of the
    # last memory, and takes the next word of a check's queue.
    vector = int(row["vector"])
    if name == "y_order_bank0" and vector % 2 == 1:
        word = int(f"{word:08b}"[::-1], 2)
    elif name == "check0_queue":
        word = (word - vector) % 4
    return f"{vector} {row['tick']} {list(registers).index(name)} {word} {bit}\n"


def compare(spec: str, work: Path) -> None:
    work.mkdir()
    inputs, trials, results = (work / name for name in ("inputs.hex", "trials", "results"))
    command: Command = [FFTC, "upset", spec, *CORE, "--trials", str(TRIALS), "--threads", "1"]
    # Verilator counts no false alarms, so neither side does.
    if "check" in spec:
        command = [*command, "--healthy-vectors", "1"]
    output([*command, "-o", work / "ours.csv"])
    with (work / "ours.csv").open() as file:
        rows = list(csv.DictReader(file))
    identity = ["fft:1", "--arith", "q1.15", "--input", f"random:{256 * POINTS},-6dB"]
    output([FFTC, "sim", *identity, "-o", inputs])

    verilog = output([FFTC, "verilog", spec, *CORE, "--name", "core"])
    declared = DECLARATION.findall(verilog[verilog.index("// Inputs\n") :])
    registers = {name: (int(top) + 1, bool(words)) for top, name, words in declared}
    # The ROMs and the control stay as they are, so that Verilator may optimise them.
    stems = {row["upsets"].split(":")[0].split(".word")[0].replace(".", "_") for row in rows}
    stems |= {row["upsets"].split(":")[0].replace(".", "_") for row in rows}
    registers = {name: own for name, own in registers.items() if {name, name[:-3]} & stems}
    (work / "core.v").write_text(with_flips(verilog, registers))
    trials.write_text("".join(in_verilog(row, registers) for row in rows))
    waivers = ["-Wno-fatal", "-Wno-lint", "-Wno-MULTIDRIVEN"]
    build_with_verilator(work, f"-DN={POINTS}", [*waivers, ROOT / "benches" / "upsets.cpp"])

    ours, theirs = [], []
    for _ in range(RUNS):
        start = time.perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        ours.append(time.perf_counter() - start)
        theirs.append(float(output([work / "core", inputs, trials, results])))
    for row, line in zip(rows, results.read_text().splitlines(), strict=True):
        changed, square = map(int, line.split())
        error = float(row["error"]) / LAST_BIT
        if changed != int(row["outputs_changed"]) or not math.isclose(error**2, square):
            raise SystemExit(f"{row['replay']}: Verilator changes {changed} outputs")
    our, their = (1e6 * statistics.median(times) / TRIALS for times in (ours, theirs))
    print(f"{spec}: {our:.2f} us a trial, Verilator {their:.1f} us, ratio 1/{their / our:.1f}")


def main() -> None:
    subprocess.run(["cargo", "build", "-q", "--release"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory() as folder:
        for number, spec in enumerate(SPECS):
            compare(spec, Path(folder) / str(number))


if __name__ == "__main__":
    main()
