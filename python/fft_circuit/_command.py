"""The `fftc` command. It gives the process the state in which a Rust program starts."""

import os
import signal
import sys

from . import _native

# The parameter of glibc's `mallopt` that limits the number of arenas.
M_ARENA_MAX = -8


def limit_arenas(count: int) -> None:
    """Sets the maximum number of glibc's arenas. The command calls this under `ulimit -v`."""
    import ctypes

    ctypes.CDLL(None).mallopt(M_ARENA_MAX, count)


def main() -> int:
    """Runs the command that the process's arguments name, and returns its exit status."""
    # Python's handler only sets a flag, which the command would never read.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # A file that the command opens must not get the number of a standard stream that is closed.
    for stream in (sys.stdin, sys.stdout, sys.stderr):
        if stream is None:
            os.set_inheritable(os.open(os.devnull, os.O_RDWR), True)
    # Functions are traced with the packages of the environment that this command is installed in.
    os.environ.setdefault("FFTC_PYTHON", sys.executable)
    return _native.command(["fftc", *sys.argv[1:]], limit_arenas)
