"""The examples in the docstrings, the pages and the notebooks run, and the stubs are right."""

import doctest
import importlib
import inspect
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import fft_circuit as fc
import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[2]


def test_the_docstrings_examples_run():
    names = [module.name for module in pkgutil.iter_modules(fc.__path__, "fft_circuit.")]
    modules = [fc, *map(importlib.import_module, names)]
    results = [doctest.testmod(m, extraglobs={"Circuit": fc.Circuit, "np": np}) for m in modules]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 50


def test_everything_public_has_a_docstring():
    for name in set(fc.__all__) - {"__version__"}:
        public = getattr(fc, name)
        members = [member for key, member in inspect.getmembers(public) if key[0] != "_"]
        assert all(item.__doc__ for item in [public, *members]), name


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_a_pages_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```pycon\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    test = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page, page, 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert result.failed == 0 < result.attempted


@pytest.mark.parametrize(
    ("name", "picture"), [("tour", "image/svg+xml"), ("fault_localisation", "image/png")]
)
def test_a_notebook_runs_and_shows_its_pictures(name, picture, tmp_path, monkeypatch):
    for variable in ["IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "MPLCONFIGDIR"]:
        monkeypatch.setenv(variable, str(tmp_path / variable))
    notebook = nbformat.read(ROOT / "examples" / f"{name}.ipynb", as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells), "store it without outputs"
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any(picture in output.get("data", {}) for output in outputs)


def test_the_stub_matches_the_compiled_module(tmp_path):
    words = [sys.executable, "-m", "mypy.stubtest", "fft_circuit._native"]
    result = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout
