"""Bad input raises a clear exception, and the interpreter keeps running."""

import subprocess
import sys

import numpy as np
import pytest
from fft_circuit import Circuit

C, NTT, X = Circuit("fft:8"), Circuit("fft:8", "mod:17"), np.ones(8)

CASES = [
    (lambda: Circuit("ftt:8"), ValueError, "fft"),
    (lambda: Circuit(8), TypeError, "spec"),
    (lambda: Circuit("missing.net"), FileNotFoundError, "missing.net"),
    (lambda: Circuit("-"), FileNotFoundError, "netlist"),
    (lambda: Circuit(C.netlist()), ValueError, "from_netlist"),
    (lambda: Circuit.from_netlist("nonsense"), ValueError, "line 1"),
    (lambda: Circuit("fft:1073741824"), MemoryError, "limit"),
    (lambda: Circuit("fft:8", arith="f65"), ValueError, "f64"),
    (lambda: Circuit("fft:8", lanes=3), ValueError, "lanes"),
    (lambda: Circuit("fft:8", lanes=-1), ValueError, "lanes"),
    (lambda: C.run(np.ones(16)), ValueError, r"\(\.\.\., 8\), not \(16,\)"),
    (lambda: C.run(1), ValueError, "shape"),
    (lambda: C.run([[1] * 8, [1]]), ValueError, "inputs"),
    (lambda: C.run(["1"] * 8), TypeError, "numbers"),
    (lambda: C.run([None] * 8), TypeError, "numbers"),
    (lambda: C.run([np.nan] * 8), ValueError, "finite"),
    (lambda: C.run([1e308] * 8), ValueError, "overflows"),
    (lambda: C.run(np.broadcast_to(X, (2**45, 8))), MemoryError, ""),
    (lambda: C.run(X, "s9.add0"), ValueError, "s9.add0"),
    (lambda: C.run(X, [5]), TypeError, "faults"),
    (lambda: C.run(X, {"s2.add5": "gain=2"}), TypeError, "mapping"),
    (lambda: C.run(X, [[], []]), ValueError, "each of the 1 vectors"),
    (lambda: C.run(X, "s2.add5:re3=1"), ValueError, "arith="),
    (lambda: C.run(X, noise=-1), ValueError, "noise"),
    (lambda: C.run(X, seed=1.5), TypeError, "seed"),
    (lambda: NTT.run(X, noise=1), ValueError, "noise"),
    (lambda: NTT.run(X / 2), ValueError, "integers"),
    (lambda: Circuit("rfft:8").run(X * 1j), ValueError, "real"),
    (lambda: Circuit("dft:512").wires(np.zeros((2**16, 512), complex)), MemoryError, "memory"),
    (lambda: C.probes(0), ValueError, "count"),
    (lambda: C.probes(10**12), MemoryError, "limit"),
    (lambda: C.diagnose(), TypeError, "exactly one"),
    (lambda: C.diagnose(observed=X), TypeError, "needs inputs"),
    (lambda: C.diagnose(X, [X, X]), ValueError, "16 were observed"),
    (lambda: C.diagnose(np.ones((0, 8)), np.ones((0, 8))), ValueError, "at least one"),
    (lambda: C.diagnose(device="cat"), TypeError, "function"),
    (lambda: C.diagnose(device=lambda x: None), TypeError, "device's result.*None"),
    (lambda: C.diagnose(device=lambda x: x[:4]), ValueError, "device's result"),
    (lambda: C.campaign("zeor"), ValueError, "zero"),
    (lambda: C.campaign([]), ValueError, "at least one"),
    (lambda: C.campaign(faults=12, max_faults=-1), ValueError, "max_faults"),
    (lambda: C.campaign(faults=2**63), ValueError, "only 24"),
    (lambda: C.campaign(trials=10**12), MemoryError, "limit"),
    (lambda: C.campaign(snr=np.nan), ValueError, "ratio"),
    (lambda: Circuit("fft:256").campaign(faults=5), ValueError, "trials="),
    (lambda: C.campaign(locator=lambda x, y: [3]), TypeError, "locator"),
    (lambda: C.campaign(locator=lambda x, y: "s9.add0"), ValueError, "s9.add0"),
    (lambda: C.draw(style="boxes"), ValueError, "box"),
    (lambda: C.draw([X, X]), ValueError, "one vector"),
    (lambda: C.draw(only_rows=(3, 1)), ValueError, "only_rows"),
    (lambda: C.draw().save("a.bmp"), ValueError, ".svg"),
    (lambda: Circuit("fft:4096").draw(), ValueError, "only_rows="),
    (lambda: C.schedule(0), ValueError, "processors"),
    (lambda: C.schedule(2, layout="blocks"), ValueError, "did you mean 'block'"),
    (lambda: C.schedule(2, tasks="adders"), ValueError, "nodes or units"),
    (lambda: C.draw(layout="block"), ValueError, "needs a number of processors"),
    (lambda: C.netlist("xml"), ValueError, "format"),
    (lambda: C.verilog("module"), ValueError, "cannot name"),
    (lambda: Circuit("fft:8", "f64").verilog(), ValueError, "q1.15"),
]


@pytest.mark.parametrize(("call", "kind", "words"), CASES)
def test_bad_input_is_refused(call, kind, words):
    with pytest.raises(kind, match=words or None) as caught:
        call()
    assert " --" not in str(caught.value)


@pytest.mark.parametrize(
    ("package", "call"), [("pandas", C.campaign().to_pandas), ("networkx", C.to_networkx)]
)
def test_a_missing_optional_package_is_named(monkeypatch, package, call):
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(ImportError, match=f"pip install {package}"):
        call()


UNDER_A_MEMORY_LIMIT = """
import resource
from fft_circuit import Circuit

c = Circuit("fft:65536")
with open("/proc/self/statm") as file:
    limit = int(file.read().split()[0]) * resource.getpagesize() + 2**28
resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
for call in [lambda: Circuit("fft:2097152"), lambda: c.probes(4000), c.to_networkx, lambda: Circuit("fft:8").campaign(trials=10**7)]:
    try:
        call()
    except MemoryError:
        print("refused")
print(Circuit("fft:2").run([1, 1])[0].real)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_work_beyond_the_available_memory_is_refused():
    printed = subprocess.check_output([sys.executable, "-c", UNDER_A_MEMORY_LIMIT], text=True)
    assert printed.split() == ["refused"] * 4 + ["2.0"]
