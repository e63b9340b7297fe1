"""Makes one-token slips in programs.py, diagnoses each, and checks the report against the truth.

    run.py FFTC SEED COUNT

Each slip gets one arithmetic, and is a device that shrinks, one of a fixed size, or files.
"""

import inspect
import io
import json
import random
import re
import subprocess
import sys
import tempfile
import tokenize
from collections import Counter
from pathlib import Path

import programs
from claims import Claims
from device import GENERATOR, PRIME, load
from matrices import Algebra, dot, identity

# Each program's options and sizes.
PROGRAMS = {
    "recursive": ("", [2, 4, 8, 16]),
    "iterative": ("", [2, 4, 8, 16]),
    "in_frequency": (",dif", [2, 4, 8, 16]),
    "stockham": ("", [2, 4, 8, 16]),
    "radix_3": (",radix=3", [3, 9, 27]),
    "radix_4": (",radix=4", [4, 16]),
    "split_radix": ("", [2, 4, 8, 16]),
}
OPERATORS = {"+": "- *", "-": "+ *", "*": "+", "//": "* %", "<": "> <=", "<=": "<", ">": ">="}
OPERATORS |= {">=": ">", "==": "<=", "^=": "|= =", ">>": "<<", "*=": "+=", "&": "|"}
NONLINEAR = {"product", "amplitude", "nonlinear"}


def slips(name):
    """Each source that differs from the program's in one operator, number or local name."""
    function = getattr(programs, name)
    lines = inspect.getsource(function).splitlines(keepends=True)
    local = sorted(set(function.__code__.co_varnames + function.__code__.co_cellvars) - {"w"})
    for token in tokenize.generate_tokens(io.StringIO("".join(lines)).readline):
        (row, start), (_, end), text = token.start, token.end, token.string
        if text.isdigit():
            others = [str(int(text) + 1), str(int(text) - 1)]
        else:
            others = local if text in local and row > 1 else OPERATORS.get(text, "").split()
        for other in (other for other in others if other != text):
            line = lines[row - 1][:start] + other + lines[row - 1][end:]
            yield name, "".join([*lines[: row - 1], line, *lines[row:]]), line.strip()


def truth(transform, n, algebra):
    """Its linearity, matrix and offset, and whether it is right. None if it has no answer."""
    rng = random.Random(0)

    def sample():
        return rng.randrange(PRIME) if algebra.is_modular else complex(rng.random(), rng.random())

    zero = 0 if algebra.is_modular else 0j
    try:
        x, offset = [sample() for _ in range(n)], transform([zero] * n)
        y, columns = transform(x), [transform([zero + a for a in unit]) for unit in identity(n)]
    except (ArithmeticError, LookupError, NameError, OSError, RuntimeError, TypeError, ValueError):
        return None
    matrix = [[algebra.reduce(column[k] - offset[k]) for column in columns] for k in range(n)]
    if not algebra.all_same(y, [dot(row, x) + c for row, c in zip(matrix, offset, strict=True)]):
        return "no", None, offset, False
    linear = "complex" if algebra.all_same(offset, [0] * n) else "affine"
    is_right = linear == "complex" and all(map(algebra.all_same, matrix, algebra.dft(n)))
    return linear, matrix, offset, is_right


def diagnose(fftc, folder, name, source, arithmetic, mode):
    options, sizes = PROGRAMS[name]
    n, path = sizes[-1], folder / "program.py"
    path.write_text(source)
    arith = {
        "f64": "f64",
        "fixed": "q1.15,scale=half",
        "mod": f"mod:{PRIME},root={pow(GENERATOR, -(PRIME - 1) // n, PRIME)}",
    }[arithmetic]
    circuit = [f"fft:{n},sign=-{options}", "--arith", arith]
    device = (
        f"{sys.executable} -S {Path(__file__).with_name('device.py')} {arithmetic} {path} {name}"
    )
    given = ["--device", f"{device} {'$FFTC_N' if mode == 'shrink' else n}"]
    if mode == "files":
        inputs, outputs = folder / "in.csv", folder / "out.csv"
        subprocess.run(
            [fftc, "probe", *circuit, "--count", str(3 * n), "-o", inputs],
            check=True,
            capture_output=True,
        )
        if subprocess.call(f"{device} {n} < {inputs} > {outputs} 2>&1", shell=True):
            return None
        given = ["--input", inputs, "--observed", outputs]
    run = subprocess.run(
        [fftc, "diagnose", *circuit, *given, "--json"], check=False, capture_output=True, text=True
    )
    # A slip that is not linear may overflow on inputs other than those that `truth` tried.
    if "no usable answer" in run.stderr:
        return None
    assert run.returncode in (0, 1), run.stderr
    return json.loads(run.stdout)


def check(report, name, truths, algebra, arithmetic, mode):
    """Returns the kind of the first finding, or the verdict if there is none."""
    options, sizes = PROGRAMS[name]
    assert report["verdict"] != "healthy"
    measured = report["measured"]
    findings = (
        [f for f in measured["findings"] if f["kind"] not in ("note", "sizes", "diagnosis")]
        if measured
        else []
    )
    if not findings:
        found = report["under_convention"] or report
        assert found["verdict"] in ("located", "healthy"), (
            "no mistake is named, and nothing is found"
        )
    if not measured:
        return "named"

    answered = [n for n in sizes if truths[n] and (mode == "shrink" or n == sizes[-1])]
    size = next(n for n in answered if not truths[n][3])
    assert measured["size"] == size
    assert measured["sizes_passed"] == [n for n in answered if n < size]
    assert measured["repeatable"] is not False and measured["stateless"] is not False
    linear, matrix, offset, _ = truths[size]
    assert measured["linear"] == linear
    scale = size if arithmetic == "fixed" else 1
    assert (measured["matrix"] is not None) == (linear == "complex")
    for row, true in zip(measured["matrix"] or [], matrix or [], strict=False):
        assert algebra.all_same(
            [w if algebra.is_modular else complex(*w) * scale for w in row], true
        )

    claims = Claims(algebra, f"fft:{size}{options}", matrix)
    for finding in findings:
        kind = finding["kind"]
        text = re.sub(
            r"^(At N = \d+|Apart from that|In full|Equivalently|With every input), ",
            "",
            finding["text"],
        )
        if kind in NONLINEAR:
            assert linear == "no"
            break
        elif kind == "scale":
            # The rest is about the device with this factor taken out.
            factor = algebra.reciprocal(claims.weight(text.split()[-1][:-1]))
            claims.matrix = [[algebra.reduce(w * factor) for w in row] for row in matrix]
        elif kind == "offset":
            for k, value in re.findall(r"y(\d+) = (\S+?)[,.]?(?: |$)", text):
                assert algebra.same(claims.weight(value) * scale, offset[int(k)]), text
        else:
            claims.check(text)
    return findings[0]["kind"] if findings else "named"


def main():
    fftc, seed, count = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
    rng, seen, tally, failures = random.Random(seed), set(), Counter(), 0
    candidates = [slip for name in PROGRAMS for slip in slips(name)]
    rng.shuffle(candidates)
    for name, source, line in candidates:
        arithmetic = rng.choice(["f64", "mod"] + ["fixed"] * ("radix" not in PROGRAMS[name][0]))
        mode, algebra = rng.choice(["shrink", "fixed", "files"]), Algebra(arithmetic)
        transform, sizes = load(source, name, arithmetic), PROGRAMS[name][1]
        largest = truth(transform, sizes[-1], algebra)
        if not largest or largest[3] or (name, arithmetic, str(largest)) in seen:
            continue
        seen.add((name, arithmetic, str(largest)))
        truths, report = {n: truth(transform, n, algebra) for n in sizes}, {}
        try:
            with tempfile.TemporaryDirectory() as folder:
                report = diagnose(fftc, Path(folder), name, source, arithmetic, mode)
            assert report or largest[0] == "no"
            tally[
                check(report, name, truths, algebra, arithmetic, mode) if report else "crash"
            ] += 1
        except AssertionError as error:
            failures += 1
            place = error.__traceback__.tb_next.tb_lineno
            print(f"{name}, {arithmetic}, {mode}: {line}\n  line {place}: {error}")
            print(
                f"  {report.get('verdict')}",
                {**(report.get("measured") or {}), "matrix": None, "diagnosis": None},
            )
        if len(seen) == count:
            break
    print(f"{len(seen)} slips, {failures} failures; first findings: {dict(tally.most_common())}")
    sys.exit(failures > 0 or len(seen) < count)


if __name__ == "__main__":
    main()
