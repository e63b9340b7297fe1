"""These tests use the installed package, and the `fftc` that was installed with it."""

import json
import subprocess
import sysconfig
from pathlib import Path

import numpy as np
import pytest


class Command:
    """Runs `fftc` in a temporary folder."""

    path = Path(sysconfig.get_path("scripts"), "fftc")

    def __init__(self, folder):
        self.folder = folder

    def run(self, *words, **options):
        words = [self.path, *map(str, words)]
        return subprocess.run(
            words, cwd=self.folder, capture_output=True, text=True, check=False, **options
        )

    def text(self, *words):
        result = self.run(*words)
        assert result.returncode in (0, 1), result.stderr
        return result.stdout

    def json(self, *words):
        return json.loads(self.text(*words, "--json"))


@pytest.fixture
def fftc(tmp_path):
    return Command(tmp_path)


@pytest.fixture
def normal():
    """Makes complex Gaussian arrays of a shape."""
    random = np.random.default_rng(1)
    return lambda *shape: random.normal(size=shape) + 1j * random.normal(size=shape)
