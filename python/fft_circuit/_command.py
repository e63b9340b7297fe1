"""The `fftc` command. It gives the process the state in which a Rust program starts."""

import os
import signal
import sys

from . import _native

# The parameter of glibc's `mallopt` that limits the number of arenas.
M_ARENA_MAX = -8


def use_one_arena_if_capped() -> None:
    """Under `ulimit -v`, keeps threads from reserving address space that the work is counting on.

    The Rust binary does the same, in `address_space.rs`.
    """
    if sys.platform != "linux" or "MALLOC_ARENA_MAX" in os.environ:
        return
    import resource

    if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
        import ctypes

        library = ctypes.CDLL(None)
        if hasattr(library, "mallopt"):
            library.mallopt(M_ARENA_MAX, 1)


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
    use_one_arena_if_capped()
    return _native.command(["fftc", *sys.argv[1:]])
