"""Checks of arguments other than arrays, with messages that name the argument."""

import importlib
import numbers
import operator
from collections.abc import Iterable, Mapping
from types import ModuleType
from typing import Any, SupportsIndex, TypeAlias

Faults: TypeAlias = str | Iterable[str]
FaultsByVector: TypeAlias = Iterable[Iterable[str]]


def integer(name: str, value: SupportsIndex, minimum: int = 0, bits: int = 64) -> int:
    """`value` as an integer from `minimum` that fits in an unsigned word."""
    try:
        result = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if not minimum <= result < 2**bits:
        raise ValueError(f"{name} must be from {minimum} to 2**{bits} - 1, not {result}")
    return result


def optional_integer(
    name: str, value: SupportsIndex | None, minimum: int = 0, bits: int = 64
) -> int | None:
    return None if value is None else integer(name, value, minimum, bits)


def real(name: str, value: object) -> float:
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a real number, not {value!r}")
    return float(value)


def seconds(name: str, value: object) -> float:
    if not 0 < (number := real(name, value)) <= 1e6:
        raise ValueError(f"{name} must be above 0 and at most a million seconds, not {value!r}")
    return number


def text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a string, not {value!r}")
    return value


def optional_text(name: str, value: object) -> str | None:
    return None if value is None else text(name, value)


def size(name: str, value: object) -> str:
    """A tolerance or a threshold: a number, or text such as `64lsb`."""
    return value if isinstance(value, str) else repr(real(name, value))


def function(name: str, value: object) -> None:
    if not callable(value):
        raise TypeError(f"{name} must be a function, not {value!r}")


def listed(value: object) -> list[Any]:
    """The items of a collection. One value is a list of one, and `None` is an empty list."""
    if value is None:
        return []
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def faults(name: str, value: object) -> list[str]:
    """One fault or several, as a list."""
    if isinstance(value, Mapping):
        raise TypeError(f"{name} must be strings such as 's2.add5:stuck=1', not a mapping")
    items = listed(value)
    for item in items:
        if not isinstance(item, str):
            raise TypeError(f"{name} must be strings such as 's2.add5', not {item!r}")
    return items


def faults_by_chip(value: object, vectors: int) -> list[list[str]]:
    """One list of faults for all the vectors, or if `value` is a list of lists, one for each."""
    items: list[Any] = [value] if isinstance(value, Mapping) else listed(value)
    if all(isinstance(item, str) for item in items):
        return [items]
    chips = [faults("faults", item) for item in items]
    if any(isinstance(item, str) for item in items):
        raise TypeError("faults must be all strings, or all lists of strings, one for each vector")
    if len(chips) != vectors:
        raise ValueError(
            f"faults needs a list for each of the {vectors} vectors, but has {len(chips)}"
        )
    return chips


def span(name: str, value: int | tuple[int, int] | range | None) -> tuple[int, int] | None:
    """The first and the last number of a pair, of a `range`, or of one number."""
    if value is None:
        return None
    if isinstance(value, range):
        ends = [value.start, value.stop - 1] if value.step == 1 else []
    else:
        ends = listed(value)
    ends = [integer(name, end, bits=32) for end in ends]
    if len(ends) not in (1, 2) or ends[0] > ends[-1]:
        raise ValueError(f"{name} must be a number or a rising pair such as (1, 3), not {value!r}")
    return ends[0], ends[-1]


def optional_package(name: str) -> ModuleType:
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise ImportError(
            f"this method needs {name}; run: pip install {name}", name=name
        ) from error
