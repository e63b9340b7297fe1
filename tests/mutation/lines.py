"""Makes one-token slips in programs.py, and checks that `diagnose --python` names their lines.

lines.py FFTC SEED COUNT
"""

import inspect
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import programs
from device import GENERATOR, PRIME, load
from matrices import Algebra
from run import PROGRAMS, slips, truth

# Of the slips that give wrong outputs, this share must have their line among those reported.
MIN_SHARE = 0.8
ROOT = {
    "f64": "return cmath.exp(-2j * cmath.pi * k / n)",
    "mod": f"return pow({GENERATOR}, {PRIME - 1} // n * k, {PRIME})",
}


def diagnose(fftc, name, source, arithmetic):
    """The report on a program, which gets `w` as a global so that it takes one argument."""
    options, sizes = PROGRAMS[name]
    n = sizes[-1]
    root = pow(GENERATOR, -(PRIME - 1) // n, PRIME)
    arith = "f64" if arithmetic == "f64" else f"mod:{PRIME},root={root}"
    rest = f"\n\nimport cmath\n\n\ndef w(n, k):\n    {ROOT[arithmetic]}\n"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "mine.py").write_text(source.replace(", w)", ")") + rest)
        command = [fftc, "diagnose", f"fft:{n},sign=-{options}", "--arith", arith, "--json"]
        command += ["--python", f"mine.py:{name}", "--timeout", "2"]
        environment = {**os.environ, "FFTC_PYTHON": sys.executable}
        run = subprocess.run(
            command, cwd=folder, env=environment, check=False, capture_output=True, text=True
        )
    assert run.returncode in (0, 1), f"{source}\n{run.stderr}"
    return json.loads(run.stdout)


def changed_line(name, source):
    right = inspect.getsource(getattr(programs, name)).splitlines()
    pairs = enumerate(zip(right, source.splitlines(), strict=True), 1)
    return next(number for number, (a, b) in pairs if a != b)


def choose(rng, count):
    """Slips that change the outputs, and a quarter as many that raise or hang."""
    candidates = [slip for name in PROGRAMS for slip in slips(name)]
    rng.shuffle(candidates)
    wanted, chosen = Counter(wrong=count, failing=count // 4), []
    for name, source, _ in candidates:
        arithmetic = rng.choice(list(ROOT))
        found = truth(load(source, name, arithmetic), PROGRAMS[name][1][-1], Algebra(arithmetic))
        # Modulo M, `truth` also fails where a root does not exist, but the program here would not.
        if (found and found[3]) or (not found and arithmetic == "mod"):
            continue
        group = "wrong" if found else "failing"
        if wanted[group] > 0:
            wanted[group] -= 1
            chosen.append((group, name, source, arithmetic))
        if wanted.total() == 0:
            break
    return chosen


def main():
    fftc, seed, count = (
        os.path.abspath(shutil.which(sys.argv[1])),
        int(sys.argv[2]),
        int(sys.argv[3]),
    )
    for name in PROGRAMS:
        for arithmetic in ROOT:
            report = diagnose(fftc, name, inspect.getsource(getattr(programs, name)), arithmetic)
            assert (report["verdict"], report["source"]) == ("healthy", None), (name, arithmetic)

    chosen = choose(random.Random(seed), count)
    with ThreadPoolExecutor(2) as pool:
        reports = list(pool.map(lambda slip: diagnose(fftc, *slip[1:]), chosen))
    tallies = {"wrong": Counter(), "failing": Counter()}
    for (group, name, source, arithmetic), report in zip(chosen, reports, strict=True):
        line, found = changed_line(name, source), report["source"]
        slip = f"{name}, {arithmetic}, line {line}: {source.splitlines()[line - 1].strip()}"
        assert report["verdict"] != "healthy", slip
        assert found or report["measured"]["findings"], f"no answer for {slip}"
        lines = found["lines"] if found else []
        assert len(lines) <= 6
        tallies[group].update(
            slips=1, traced=bool(found), first=lines[:1] == [line], listed=line in lines
        )
        if line not in lines:
            print(f"missed {slip}\n  {lines} {found['text'] if found else report['not_traced']}")
    for group, tally in tallies.items():
        print(f"{group}: {dict(tally)}")
    sys.exit(tallies["wrong"]["listed"] < MIN_SHARE * tallies["wrong"]["slips"])


if __name__ == "__main__":
    main()
