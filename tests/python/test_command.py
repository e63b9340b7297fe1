"""The `fftc` that pip installs behaves as the one that Cargo builds."""

import importlib.metadata
import json
import os
import signal
import subprocess
import sys

import fft_circuit as fc
import pytest

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and a POSIX shell")


def test_the_versions_agree(fftc):
    assert fftc.text("--version").split() == ["fftc", fc.__version__]
    assert importlib.metadata.version("fft-circuit") == fc.__version__


@pytest.mark.parametrize(
    ("words", "status"),
    [
        ("stats fft:8", 0),
        ("verify fft:8 --against ifft:8", 1),
        ("stats ftt:8", 2),
        ("--nonsense", 2),
    ],
)
def test_exit_statuses(fftc, words, status):
    result = fftc.run(*words.split())
    assert (result.returncode, bool(result.stdout), result.stderr[:6]) == (
        status,
        status < 2,
        "error:" if status == 2 else "",
    )


def test_short_help_is_shorter(fftc):
    short, whole = (fftc.text("sim", flag) for flag in ["-h", "--help"])
    assert "Usage: fftc sim" in short and len(short) < len(whole)


def test_standard_input_is_read(fftc):
    result = fftc.run("sim", "fft:2", "-i", "-", "--json", input="5,2\n")
    assert json.loads(result.stdout)["outputs"] == [[[7, 0], [3, 0]]]


def test_it_starts_without_numpy(fftc):
    imports = fftc.run("--version", env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert "fft_circuit._native" in imports and "numpy" not in imports


def test_the_package_runs_as_a_module(fftc):
    words = [sys.executable, "-m", "fft_circuit", "stats", "fft:8"]
    assert subprocess.check_output(words, text=True) == fftc.text("stats", "fft:8")


@posix
def test_a_file_name_need_not_be_unicode(fftc):
    fftc.text("netlist", "fft:2", "-o", os.fsdecode(b"\xff.net"))
    assert os.listdir(os.fsencode(fftc.folder)) == [b"\xff.net"]


@posix
def test_closed_streams_are_no_error(fftc):
    script = '"$0" netlist fft:2 -o a.net <&- >&- 2>&-'
    subprocess.run(["sh", "-c", script, fftc.path], cwd=fftc.folder, check=True)
    assert (fftc.folder / "a.net").read_text() == fc.Circuit("fft:2").netlist()


def endless(fftc):
    """A command that has started to print, and has much more to print."""
    process = subprocess.Popen(
        [fftc.path, "sim", "fft:64", "-i", "random:100000000", "--format", "csv"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # noqa: PLW1509
    )
    process.stdout.readline()
    return process


@posix
def test_a_closed_pipe_ends_it_quietly(fftc):
    with endless(fftc) as process:
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (0, b"")


@posix
def test_ctrl_c_ends_it_by_the_signal(fftc):
    with endless(fftc) as process:
        process.send_signal(signal.SIGINT)
        assert (process.wait(60), process.stderr.read()) == (-signal.SIGINT, b"")


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on the address space")
@pytest.mark.parametrize("megabytes", [260, 300, 340, 380])
def test_threads_leave_the_memory_under_a_cap_to_the_work(fftc, megabytes):
    work = "sim fft:65536 -i random:16 --format npy"
    script = f'ulimit -v {megabytes}000; RAYON_NUM_THREADS=16 "$0" {work} > /dev/null'
    subprocess.run(["sh", "-c", script, fftc.path], check=True)
