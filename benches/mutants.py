"""Breaks single gates of synthesised cores with Yosys's `mutate`, and diagnoses each mutant.

A gate belongs to a physical unit if all that it drives leaves through that unit's result, and it
stands after the registers that feed the unit. It needs Yosys and Icarus Verilog.
"""

import json
import re
import subprocess
import tempfile
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

FFTC = str(Path("target/release/fftc").resolve())
CORES = [("fft:16,dif", 1), ("fft:16,r22", 2)]
ARITHMETIC, PROBES, MUTANTS = "q1.15", 16, 300
UNIT = re.compile(r"(s[0-9]+)_((?:sum|diff|rot)[0-9]+)_(?:re|im)")
BOUNDARY = re.compile(r".*_lane[0-9]+_q1_(?:re|im)|.*_delay[0-9]+_(?:u|out)_(?:re|im)")
OUTCOMES = ["right unit", "inconclusive", "unexplained", "healthy", "other unit", "no output"]


def run(command: list[str], folder: Path) -> str:
    return subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout


def synthesise(folder: Path) -> dict[str, Any]:
    """Generic gates, with the units' results and their operands kept as wires."""
    names = set(re.findall(r"\w+", (folder / "core.v").read_text()))
    kept = " ".join(f"w:{n}" for n in sorted(names) if UNIT.fullmatch(n) or BOUNDARY.fullmatch(n))
    script = (
        f"read_verilog core.v; setattr -set keep 1 {kept}; synth -top core; rename -enumerate; "
        f"write_json gates.json; write_rtlil gates.il; mutate -list {MUTANTS} -seed 1 -o list.ys"
    )
    run(["yosys", "-q", "-p", script], folder)
    module: dict[str, Any] = json.loads((folder / "gates.json").read_text())["modules"]["core"]
    return module


def owners(module: dict[str, Any]) -> dict[str, set[str]]:
    """For each gate that belongs to a unit: that unit, and any whose result is the same wire."""
    results: dict[int, set[str]] = defaultdict(set)
    boundary = set()
    for name, wire in module["netnames"].items():
        for bit in wire["bits"]:
            if unit := UNIT.fullmatch(name):
                results[bit].add(".".join(unit.groups()))
            elif BOUNDARY.fullmatch(name):
                boundary.add(bit)
    readers, output = defaultdict(set), {}
    for name, cell in module["cells"].items():
        for port, bits in cell["connections"].items():
            if cell["port_directions"][port] == "output":
                output[name] = bits[0]
            else:
                readers[bits[0]].add(name)
    owned = {name: results[bit] for name, bit in output.items() if bit in results}
    owned = {name: units for name, units in owned.items() if output[name] not in boundary}
    count = 0
    while count < len(owned):
        count = len(owned)
        for name, bit in output.items():
            later = [owned.get(reader, set()) for reader in readers[bit]]
            if name not in owned and bit not in boundary and later and set.intersection(*later):
                owned[name] = set.intersection(*later)
    return owned


def simulate(folder: Path, mutations: list[str], lanes: int, core: dict[str, Any]) -> None:
    lines = [f"{line} -ctrl mutant 16 {k}" for k, line in enumerate(mutations, 1)]
    script = ["read_rtlil gates.il", *lines, "splitnets", "write_verilog -noattr gates.v"]
    (folder / "mutate.ys").write_text("\n".join(script))
    run(["yosys", "-q", "mutate.ys"], folder)
    macros = {
        "LANES": lanes,
        "BEATS": PROBES * core["beats"],
        "LATENCY": core["latency"],
        "IN_WIDTH": core["in_width"],
        "OUT_WIDTH": core["out_width"],
        "MUTANTS": len(mutations),
    }
    rig = str(Path(__file__).with_suffix(".v").resolve())
    run(["iverilog", *(f"-D{k}={v}" for k, v in macros.items()), rig, "gates.v"], folder)
    run(["vvp", "a.out"], folder)


def outcome(options: list[str], folder: Path, mutant: int, units: set[str]) -> str:
    files = ["--input", "probe.hex", "--observed", f"out{mutant}.hex", "--json"]
    answer = subprocess.run(
        [FFTC, "diagnose", *options, *files], cwd=folder, capture_output=True, check=False
    )
    if answer.returncode == 2:
        return "no output"
    found = json.loads(answer.stdout)
    if found["verdict"] != "located":
        return str(found["verdict"])
    return "right unit" if units & {*found["parts"], *found["equivalent_parts"]} else "other unit"


def rows(case: tuple[str, int]) -> list[str]:
    spec, lanes = case
    options = [spec, "--arith", ARITHMETIC, "--lanes", str(lanes)]
    counts: dict[str, Counter[str]] = {kind: Counter() for kind in ["adder", "rotator", "other"]}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        export = [FFTC, "verilog", *options, "-o", ".", "--name", "core", "--json"]
        core = json.loads(run(export, folder))
        run([FFTC, "probe", *options, "--count", str(PROBES), "-o", "probe.hex"], folder)
        owned = owners(synthesise(folder))
        mutations = (folder / "list.ys").read_text().splitlines()
        simulate(folder, mutations, lanes, core)
        assert outcome(options, folder, 0, set()) == "healthy"
        healthy = (folder / "out0.hex").read_text()
        for mutant, line in enumerate(mutations, 1):
            units = owned.get(re.findall(r"-cell (\S+)", line)[0], set())
            is_adder = any("rot" not in unit for unit in units)
            count = counts["adder" if is_adder else "rotator" if units else "other"]
            count["mutants"] += 1
            if (folder / f"out{mutant}.hex").read_text() != healthy:
                count.update(["shown", outcome(options, folder, mutant, units)])
    columns = ["mutants", "shown", *OUTCOMES]
    return [
        f"| `{spec} --lanes {lanes}` | {kind} | {' | '.join(str(count[c]) for c in columns)} |"
        for kind, count in counts.items()
    ]


def main() -> None:
    subprocess.run(["cargo", "build", "--release", "-q"], check=True)
    print("| " + " | ".join(["Core", "Gates of", "Mutants", "Shown", *OUTCOMES]) + " |")
    print("| --- " * (4 + len(OUTCOMES)) + "|")
    with ThreadPoolExecutor(2) as pool:
        for lines in pool.map(rows, CORES):
            print("\n".join(lines), flush=True)


if __name__ == "__main__":
    main()
