"""Runs one program as a device: device.py ARITHMETIC FILE FUNCTION SIZE."""

import cmath
import signal
import sys

# 2^9·3^3·5·7 divides the prime less 1, and 11 generates its group.
PRIME, GENERATOR = 968163841, 11
WORD = 32768


def root(arithmetic):
    """w(n, k). A slip may ask for an order that has no root, and then the program fails."""

    def modular(n, k):
        if (PRIME - 1) % n:
            raise ValueError("no such root")
        return pow(GENERATOR, (PRIME - 1) // n * k, PRIME)

    return modular if arithmetic == "mod" else lambda n, k: cmath.exp(-2j * cmath.pi * k / n)


def load(source, function, arithmetic):
    """The program as a function of one vector. It fails if it runs for long."""
    names, w = {}, root(arithmetic)
    exec(source, names)  # noqa: S102 - the source is programs.py with one slip

    def stop(*_):
        raise TimeoutError

    def transform(x):
        signal.signal(signal.SIGVTALRM, stop)
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.1)
        try:
            y = [v % PRIME if arithmetic == "mod" else complex(v) for v in names[function](x[:], w)]
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        if len(y) != len(x) or not all(abs(v) < 1e12 for v in y):
            raise ValueError("no usable answer")
        return y

    return transform


def main():
    arithmetic, path, function, size = sys.argv[1:]
    with open(path) as file:
        transform, n = load(file.read(), function, arithmetic), int(size)
    rows = sys.stdin.read().split()[1:]
    if arithmetic == "mod":
        samples = [int(row) for row in rows]
    else:
        samples = [complex(*map(float, row.split(","))) for row in rows]
    for start in range(0, len(samples), n):
        for y in transform(samples[start : start + n]):
            if arithmetic == "mod":
                print(y)
            elif arithmetic == "fixed":
                print(f"{round(y.real / n * WORD) / WORD!r},{round(y.imag / n * WORD) / WORD!r}")
            else:
                print(f"{y.real!r},{y.imag!r}")


if __name__ == "__main__":
    main()
