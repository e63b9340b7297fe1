"""`diagnose`, beside the command, and with functions as devices."""

import threading

import fft_circuit as fc
import numpy as np
import pytest


def without_command(printed):
    return {**printed, "command": None}


@pytest.mark.parametrize(
    ("spec", "arith", "fault"),
    [
        ("fft:16", "f64", "s2.add5"),
        ("fft:16", "f64", "s3.mul:conj"),
        ("fft:16", "q1.15", "s1.add2:gain=0.5"),
        ("fft:16", "mod:97", "s2.add5"),
        ("rfft:16", "f64", "s2.add1"),
    ],
)
def test_arrays_give_the_commands_json(fftc, spec, arith, fault):
    c = fc.Circuit(spec, arith=arith)
    x = c.probes(4)
    y = c.run(x, [fault])
    np.save(fftc.folder / "x.npy", x)
    np.save(fftc.folder / "y.npy", y)
    printed = fftc.json("diagnose", spec, "--arith", arith, "-i", "x.npy", "--observed", "y.npy")
    d = c.diagnose(inputs=x, observed=y)
    assert (d.verdict, d.to_dict()) == ("located", without_command(printed))
    np.testing.assert_allclose(c.run(x, d.faults), y, atol=1e-3)


@pytest.mark.parametrize(
    ("words", "options"),
    [
        ([], {}),
        (["--noise", 0.1, "--seed", 2, "--trial", 5], {"noise": 0.1, "seed": 2, "trial": 5}),
        (["--probes", 3], {"probes": 3}),
        (["-i", "ramp"], {"inputs": range(16)}),
        (["-i", "ramp", "--once"], {"inputs": range(16), "once": True}),
    ],
)
def test_an_injection_gives_the_commands_json(fftc, words, options):
    printed = fftc.json("diagnose", "fft:16", "--inject", "s2.add5", *words)
    assert fc.Circuit("fft:16").diagnose(inject="s2.add5", **options).to_dict() == without_command(
        printed
    )


def test_a_folded_circuit_names_its_part(fftc):
    printed = fftc.json("diagnose", "fft:16", "--lanes", 2, "--inject", "s3.sum0")
    d = fc.Circuit("fft:16", lanes=2).diagnose(inject="s3.sum0")
    assert (d.causes, d.to_dict()) == (["s3.sum0"], without_command(printed))


def test_the_text_is_the_commands(fftc):
    lines = fftc.text("diagnose", "fft:8", "--inject", "s2.add5").splitlines()
    wanted = [line for line in lines if not line.startswith("# injected")]
    assert str(fc.Circuit("fft:8").diagnose(inject="s2.add5")).splitlines() == wanted


def test_a_device_gets_one_vector_on_the_calling_thread():
    c, calls = fc.Circuit("fft:8"), set()

    def device(x):
        calls.add((type(x), x.shape, threading.get_ident()))
        return list(c.run(x, "s2.add5"))

    assert c.diagnose(device=device).faults == ["s2.add5"]
    assert calls == {(np.ndarray, (8,), threading.get_ident())}


def test_right_devices_are_healthy():
    buffer, ntt = np.zeros(8, complex), fc.Circuit("fft:8", arith="mod:97")

    def into_one_buffer(x):
        buffer[:], x[:] = np.fft.fft(x), 0
        return buffer

    for c, device in [
        (fc.Circuit("fft:8,sign=-"), into_one_buffer),
        (fc.Circuit("rfft:8,sign=-"), np.fft.rfft),
        (ntt, lambda x: ntt.run(x) - 97),
    ]:
        d = c.diagnose(device=device)
        assert (d.verdict, d.to_dict()["measured"]["repeatable"]) == ("healthy", True)


def running_sum(x):
    return np.cumsum(np.fft.fft(x))


def test_a_device_is_measured_and_shrunk():
    c = fc.Circuit("fft:32,sign=-")
    measured = c.diagnose(device=running_sum).to_dict()["measured"]
    assert (measured["size"], measured["linear"]) == (32, "complex")
    np.testing.assert_allclose(
        np.array(measured["matrix"]) @ [1, 1j], np.cumsum(np.fft.fft(np.eye(32)), axis=0), atol=1e-9
    )
    assert c.diagnose(device=running_sum, shrink=True).to_dict()["measured"]["size"] == 2
    assert c.diagnose(device=running_sum, probes=2).to_dict()["measured"] is None


def test_a_smaller_size_that_raises_is_skipped():
    def from_eight(x):
        assert len(x) >= 8
        return running_sum(x)

    assert (
        fc.Circuit("fft:32,sign=-")
        .diagnose(device=from_eight, shrink=True)
        .to_dict()["measured"]["size"]
        == 8
    )


@pytest.mark.parametrize("good_calls", [0, 1, 3])
@pytest.mark.parametrize("error", [ZeroDivisionError("mine"), KeyboardInterrupt()])
def test_a_devices_exception_propagates(good_calls, error):
    c, calls = fc.Circuit("fft:8,sign=-"), []

    def device(x):
        calls.append(x)
        if len(calls) > good_calls:
            raise error
        return np.fft.fft(x)

    with pytest.raises(type(error)) as caught:
        c.diagnose(device=device)
    assert (caught.value, len(calls)) == (error, good_calls + 1)
    assert c.diagnose(device=np.fft.fft).verdict == "healthy"


def test_advice_names_pythons_arguments():
    c = fc.Circuit("fft:64")
    x = c.probes(4)
    other_sign, noisy = str(c.diagnose(device=np.fft.fft)), str(c.diagnose(x, c.run(x, noise=0.01)))
    assert 'Circuit("fft:64,sign=-")' in other_sign
    assert "noise=" in noisy
    assert "--" not in other_sign + noisy
    assert c.diagnose(device=np.fft.fft, any_convention=True).verdict == "healthy"
