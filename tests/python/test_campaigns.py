"""`campaign`, beside the command, and with locators."""

import fft_circuit as fc
import numpy as np
import pandas as pd
import pytest


@pytest.mark.parametrize(
    ("words", "options"),
    [
        ("", {}),
        (
            "--model zero,gain --faults 1,2 --snr 5,20 --probes 1,2 --trials 6 --seed 3",
            {
                "model": ["zero", "gain"],
                "faults": range(1, 3),
                "snr": np.array([5, 20]),
                "probes": (1, 2),
                "trials": 6,
                "seed": 3,
            },
        ),
        ("--model s*.mul:conj --threads 1", {"model": "s*.mul:conj", "threads": 1}),
        ("--faults 2 --shard 2/8 --max-faults 1", {"faults": 2, "shard": "2/8", "max_faults": 1}),
        ("--input ones", {"inputs": np.ones(8)}),
    ],
)
def test_the_tables_are_the_commands(fftc, words, options):
    result = fc.Circuit("fft:8").campaign(**options)
    assert result.to_dict() == fftc.json("campaign", "fft:8", *words.split())
    assert f"{result}\n" == fftc.text("campaign", "fft:8", *words.split(), "-o", "trials.csv")
    result.to_pandas().to_csv(fftc.folder / "ours.csv", index=False)
    ours, theirs = (pd.read_csv(fftc.folder / name) for name in ["ours.csv", "trials.csv"])
    pd.testing.assert_frame_equal(ours, theirs.drop(columns="replay"))
    assert result.summary()["trials"].sum() == len(result) == len(ours)


def nearest_dead_adder(c):
    adders = [name for name in c.to_networkx() if ".add" in name]

    def locator(inputs, observed):
        return [min(adders, key=lambda name: np.linalg.norm(c.run(inputs, name) - observed))]

    return locator


def test_a_locator_gets_the_same_trials():
    c, seen = fc.Circuit("fft:8"), []
    options = {"snr": 10, "probes": 2, "trials": 20, "seed": 4}
    ours = c.campaign(**options).to_pandas()
    theirs = c.campaign(**options, locator=lambda x, y: seen.append((x, y))).to_pandas()
    truth = ["trial", "injected", "noise", "probes_sent"]
    pd.testing.assert_frame_equal(ours[truth], theirs[truth])
    for (x, y), row in zip(seen, ours.itertuples(), strict=True):
        assert (x.shape, y.shape) == ((2, 8), (2, 8))
        d = c.diagnose(x, y, noise=row.noise)
        assert (d.verdict, " ".join(d.faults)) == (row.verdict, row.found)


def outcomes(c, locator, **options):
    return c.campaign(locator=locator, **options).to_pandas()["outcome"].value_counts().to_dict()


def test_a_locators_answers_are_scored():
    c = fc.Circuit("fft:8")
    assert outcomes(c, nearest_dead_adder(c)) == {"exact": 24}
    assert outcomes(c, lambda x, y: None) == {"inconclusive": 24}
    assert outcomes(c, lambda x, y: []) == {"missed": 24}
    assert outcomes(c, lambda x, y: [], faults=0) == {"exact": 1}
    assert outcomes(c, lambda x, y: "s2.add5") == {"exact": 1, "wrong": 23}
    assert outcomes(c, lambda x, y: "s2.add5", faults=2)["missed"] == 23
    assert outcomes(c, lambda x, y: ["s2.add5", "s1.add0"]) == {"wrong": 24}
    assert outcomes(c, lambda x, y: "s3.mul:conj", model="s*.mul:conj")["exact"] == 1


@pytest.mark.parametrize("model", ["zero", "gain"])
def test_the_multiplier_that_an_adder_feeds_is_equivalent(model):
    table = fc.Circuit("fft:8").campaign(model, locator=lambda x, y: "s3.mul5").to_pandas()
    equivalent = table[table["outcome"] == "equivalent"]["injected"]
    assert {name.split(":")[0] for name in equivalent} == {"s2.add5"}


def test_a_locators_exception_propagates():
    with pytest.raises(ZeroDivisionError):
        fc.Circuit("fft:8").campaign(locator=lambda x, y: 1 / 0)
