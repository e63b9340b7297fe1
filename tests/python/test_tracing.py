"""`trace` and `diagnose(function=...)`, which run the recorder in this interpreter."""

import builtins
import concurrent.futures
import functools
import importlib
import inspect
import runpy
import sys
from pathlib import Path

import fft_circuit as fc
import numpy as np
import pytest

sys.path.insert(0, str(Path(__file__).parents[1] / "tracing"))
plain, arrays, wrong = map(importlib.import_module, ["plain", "arrays", "wrong"])
FFTS = [f for module in (plain, arrays) for name, f in vars(module).items() if name[:4] == "fft_"]


@pytest.mark.parametrize("function", FFTS)
def test_a_traced_function_computes_what_numpy_does(function):
    x = np.random.default_rng(0).normal(size=(2, 16, 2)) @ [1, 1j]
    assert np.allclose(fc.trace(function, 16).run(x), np.fft.fft(x))


def test_the_modulus_is_found_or_given():
    found = fc.trace(plain.ntt_recursive, 8)
    assert found.modulus == plain.M
    assert found.run(range(8)).tolist() == plain.ntt_recursive(list(range(8)))
    assert fc.trace(lambda x: [x[0] - 3 * x[1]], 2, "mod:17").run([1, 1]).tolist() == [15]


def test_the_first_wrong_operation_is_named_and_drawn():
    d = fc.Circuit("fft:64,sign=-").diagnose(function=wrong.wrong_factor)
    lines, start = inspect.getsourcelines(wrong.wrong_factor)
    assert "-4j" in lines[d.source["lines"][0] - start]
    assert d.source["variables"] == {"n": 4, "k": 1} and d.source["text"] in str(d)
    assert d.circuit.inputs == 4 and "should multiply by w4^-1" in d.circuit.draw().render()
    assert d.circuit.verify("fft:4,sign=-").first_wrong == "s2.add1"


def test_failures_are_findings_of_a_diagnosis_and_exceptions_of_a_trace():
    circuit = fc.Circuit("fft:8,sign=-")
    assert circuit.diagnose(function=wrong.raises).source["kind"] == "exception"
    assert circuit.diagnose(function=wrong.hangs, timeout=0.2).source["kind"] == "timeout"
    assert circuit.diagnose(function=np.fft.fft).verdict == "healthy"
    with pytest.raises(TimeoutError, match=r"wrong\.py:\d+, with m = 1"):
        fc.trace(wrong.hangs, 8, timeout=0.2)
    with pytest.raises(ValueError, match=r"wrong\.py:\d+ cannot be traced: it branches"):
        fc.trace(wrong.branches, 8)
    with pytest.raises(ValueError, match="raises SystemExit"):
        fc.trace(lambda x: sys.exit(), 8)
    for arguments in [(3, 8), (np.fft.fft, 8), (list, 0), (list, 1 << 40), (list, 2, "mod:auto")]:
        with pytest.raises((TypeError, ValueError)):
            fc.trace(*arguments)


def test_compiled_code_gets_real_arrays_while_a_function_is_traced():
    gains = fc.trace(lambda x: np.array(x) * np.random.default_rng(1).random(4), 4).run(np.ones(4))
    assert np.allclose(gains, np.random.default_rng(1).random(4))


@pytest.mark.parametrize(
    "view", ["x[:]", "x.copy()", "np.asarray(x, complex)", "x[[0, 1]]", "x.real", "x.imag[::-1]"]
)
def test_views_and_copies_are_as_in_numpy(view):
    def function(x):
        y = eval(view, globals(), {"x": np.asarray(x)})
        y[0] = 3 * y[1]
        return x

    x = np.array([1 + 2j, 3 - 4j, 5j])
    assert np.allclose(fc.trace(function, 3).run(x), function(x.copy()))


def test_everything_is_restored_after_an_interrupt_and_after_threads():
    def state():
        return builtins.__import__, dict(vars(arrays)), dict(vars(np)).keys(), sys.gettrace()

    def interrupted(x):
        raise KeyboardInterrupt

    before = state()
    with pytest.raises(KeyboardInterrupt):
        fc.trace(interrupted, 4)
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        circuits = list(pool.map(functools.partial(fc.trace, arrays.fft_zeros), [64] * 8))
    assert all(circuit.verify("fft:64,sign=-") for circuit in circuits)
    assert state() == before


def test_a_cached_table_stays_an_ordinary_array():
    table = functools.cache(lambda n: np.array([1j**k for k in range(n)]))
    assert fc.trace(lambda x: np.asarray(x) * table(len(x)), 4).run(np.ones(4))[1] == 1j
    assert type(table(4)) is np.ndarray and table(4).dtype == complex


def test_a_file_is_read_again_after_an_edit(tmp_path):
    path, circuit = tmp_path / "edited.py", fc.Circuit("fft:2")
    for body in ["return [x[0] + x[1], x[0] + x[1]]", "return [x[0] - x[1], x[0] - x[1]]  # new"]:
        path.write_text(f"def f(x):\n    {body}\n")
        function = runpy.run_path(str(path))["f"]
        assert circuit.diagnose(function=function).source["code"][0]["code"] == body
