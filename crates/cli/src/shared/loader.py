"""Runs the script whose source is the first line of standard input, as a JSON string."""

import sys

# The working directory may have a file with the name of a standard module.
sys.path[:] = [folder for folder in sys.path if folder]

import json

with open(0, "rb", buffering=0, closefd=False) as unbuffered:
    source = json.loads(unbuffered.readline())
exec(compile(source, "<recorder>", "exec"), {"__name__": "__main__"})  # noqa: S102
