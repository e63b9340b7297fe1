"""`upset`, beside the command, and circuits with checks."""

import math

import fft_circuit as fc
import numpy as np
import pytest


def test_the_report_is_the_commands(fftc):
    core = fc.Circuit("fft:16,check=1", "q1.15,scale=half", lanes=2)
    result = core.upset(300, flips=2, tolerance=[0, "8lsb"], threshold=0.001, shard="1/2", seed=3)
    words = (
        "upset fft:16,check=1 --arith q1.15,scale=half --lanes 2 --trials 300 --flips 2 "
        "--tolerance 0,8lsb --threshold 0.001 --shard 1/2 --seed 3"
    )
    assert result.to_dict() == fftc.json(*words.split())
    assert len(result) == len(result.to_pandas()) == 150
    assert list(result.summary()["tolerance"]) == [0, 8 / 32768]


def test_a_trial_is_repeated_by_run_even_if_it_is_not_finite():
    circuit = fc.Circuit("fft:8,sign=-,check=1")
    x = np.random.default_rng(0).normal(size=(12, 8))
    right = np.fft.fft(x)
    trials = circuit.upset(3000, inputs=x, tolerance=1e-9).trials()
    infinite = [trial for trial in trials if trial["error"] == math.inf]
    assert infinite
    for trial in trials[:100] + infinite:
        error = np.abs(circuit.run(x, trial["upsets"])[:, :8] - right).max()
        assert (not error <= 1e-9) == (trial["outcome"] == "detected")


def test_weights_that_miss_wires_are_a_warning_and_are_in_the_stats():
    with pytest.warns(RuntimeWarning, match="no checksum sees an error on 2 of the 5 wires"):
        circuit = fc.Circuit("fft:2,check=1,weights=1/1")
    assert circuit.stats()["checks"]["unseen"] == ["a1", "s1.mul1"]


def test_a_core_takes_a_threshold():
    verilog = fc.Circuit("fft:8,check=1").verilog(threshold="40lsb")
    assert f"magnitude is above {40 / 32768} " in verilog
    with pytest.raises(ValueError, match="need a circuit with a check"):
        fc.Circuit("fft:8").upset(threshold=1)
    with pytest.raises(TypeError):
        fc.Circuit("fft:8").upset(tolerance=1j)
