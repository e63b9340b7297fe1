"""`run`, `wires` and `probes`, beside NumPy, the definition and the command."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import fft_circuit as fc
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal


@pytest.mark.parametrize("shape", [(8,), (1, 12), (2, 3, 7), (0, 8), (300, 1024)])
def test_any_shape_gives_numpys_transform(normal, shape):
    x = normal(*shape)
    y = fc.Circuit(f"fft:{shape[-1]},sign=-").run(x)
    assert (y.shape, y.dtype) == (shape, np.complex128)
    assert_allclose(y, np.fft.fft(x), atol=1e-10)


def test_any_layout_and_type_of_array_is_read(normal):
    c, x = fc.Circuit("fft:8,sign=-"), normal(8, 16)
    unaligned = np.frombuffer(b"\0" + x[:, 0].tobytes(), complex, offset=1)
    for array in [
        x.T,
        x[:, ::2],
        x[::-1, 0],
        x[:, 0].astype(">c16"),
        unaligned,
        x.real.T > 0,
        range(8),
    ]:
        assert_allclose(c.run(array), np.fft.fft(array), atol=1e-12)


def test_real_transforms_are_numpys(normal):
    x, c = normal(3, 16).real, fc.Circuit("rfft:16,sign=-")
    assert_allclose(c.run(x), np.fft.rfft(x), atol=1e-12)
    assert c.probes().dtype == np.float64


@pytest.mark.parametrize(("modulus", "dtype"), [(17, np.int64), (2**64 - 2**32 + 1, np.uint64)])
def test_residues_are_exact_integers(modulus, dtype):
    c = fc.Circuit("fft:4", arith=f"mod:{modulus}")
    root = int(c.run([0, 1, 0, 0])[1])
    assert pow(root, 2, modulus) == modulus - 1
    for x in [
        [-1, 2**63 + 1, 3, 2**70],
        np.array([-5, 2**62 + 1, 0, 1]),
        np.arange(4.0),
        np.array([-128, 127, 1, 2], np.int8),
        np.array([2**64 - 1, 0, 1, 2], np.uint64),
    ]:
        wanted = [
            sum(int(a) * root ** (j * k) for j, a in enumerate(x)) % modulus for k in range(4)
        ]
        assert (c.run(x).tolist(), c.run(x).dtype) == (wanted, dtype)


@pytest.mark.parametrize("arith", ["f64", "f32", "q1.15"])
@pytest.mark.parametrize("fault", ["s2.add5", "s3.mul:conj", "s2.add1:stuck=0.5@3"])
def test_faults_give_the_commands_outputs(fftc, normal, arith, fault):
    x = normal(3, 8) / 8
    np.save(fftc.folder / "x.npy", x)
    printed = fftc.json("sim", "fft:8", "-i", "x.npy", "--fault", fault, "--arith", arith)
    c = fc.Circuit("fft:8", arith=arith)
    assert_array_equal(c.run(x, faults=[fault]), np.array(printed["outputs"]) @ [1, 1j])
    assert_array_equal(c.run(x, faults=[[fault]] * 3), c.run(x, faults=fault))


def test_each_vector_may_have_its_own_faults(normal):
    c, x = fc.Circuit("fft:8"), normal(2, 2, 8)
    faults = [["s1.add0"], [], ["s2.add5", "s3.add1:gain=2"], ["s3.mul:conj"]]
    wanted = [c.run(vector, own) for vector, own in zip(x.reshape(4, 8), faults, strict=True)]
    assert_array_equal(c.run(x, faults).reshape(4, 8), wanted)
    assert_array_equal(c.wires(x, faults)["y5"].ravel(), np.array(wanted)[:, 5])


def test_noise_has_its_size_and_follows_its_seed():
    c, x = fc.Circuit("fft:64"), np.zeros((500, 64))
    y = c.run(x, noise=0.5, seed=3)
    assert np.sqrt(np.mean(abs(y) ** 2)) == pytest.approx(0.5, rel=0.02)
    assert_array_equal(y, c.run(x, noise=0.5, seed=3))
    assert not np.any(y == c.run(x, noise=0.5, seed=4))


def test_wires_hold_the_transforms_of_the_halves(normal):
    c, x = fc.Circuit("fft:8,sign=-"), normal(5, 8)
    wires = c.wires(x)
    halves = np.hstack([np.fft.fft(x[:, 0::2]), np.fft.fft(x[:, 1::2])])
    for row in range(8):
        assert_allclose(wires[f"s2.add{row}"], halves[:, row], atol=1e-12)
        assert_array_equal(wires[f"a{row}"], x[:, row])
        assert_array_equal(wires[f"y{row}"], c.run(x)[:, row])
    assert c.wires(x[0], ["s2.add5:stuck=3"])["s2.add5"] == 3


@pytest.mark.parametrize(
    ("words", "options"),
    [
        ([], {}),
        (["--count", 3, "--seed", 7], {"count": 3, "seed": 7}),
        (["--bits"], {"bits": True}),
    ],
)
def test_probes_are_the_commands(fftc, words, options):
    printed = fftc.json("probe", "fft:8", "--arith", "mod:97", *words)
    assert fc.Circuit("fft:8", arith="mod:97").probes(**options).tolist() == printed["inputs"]


def test_an_overflow_is_a_warning_at_the_callers_line():
    with pytest.warns(RuntimeWarning, match="overflows: .*s1.add0") as caught:
        fc.Circuit("fft:2", arith="q1.15,scale=none").run([0.9, 0.9])
    assert caught[0].filename == __file__


def test_threads_share_a_circuit(normal):
    c, x = fc.Circuit("fft:256,sign=-"), normal(8, 400, 256)
    with ThreadPoolExecutor(4) as threads:
        assert_allclose(list(threads.map(c.run, x)), np.fft.fft(x), atol=1e-10)


def test_a_circuit_can_be_pickled(normal):
    x, edited = normal(8) / 8, fc.Circuit("fft:8").netlist().replace("w8^1", "w8^3")
    for c in [fc.Circuit("fft:8,dif", "q1.15", 2), fc.Circuit.from_netlist(edited, "f32")]:
        copy = pickle.loads(pickle.dumps(c))
        assert (repr(copy), copy.run(x).tolist()) == (repr(c), c.run(x).tolist())
