"""Conversions between the user's arrays and the flat arrays of the compiled module."""

import numbers
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments
from ._native import Design

Array: TypeAlias = NDArray[Any]
Device: TypeAlias = Callable[[Array], ArrayLike]
Locator: TypeAlias = Callable[[Array, Array], _arguments.Faults | None]

_MAX_INT64 = 2**63 - 1


def flatten(
    name: str, values: ArrayLike, length: int, design: Design
) -> tuple[Array, tuple[int, ...]]:
    """The samples of an array of shape (..., length) in one row, and the shape of the `...`."""
    # NumPy would turn a list with both negative and very large integers into floats.
    is_exact = design.modulus is not None and not isinstance(values, np.ndarray)
    try:
        array = np.asarray(values, dtype=object if is_exact else None)
    except ValueError as error:
        raise ValueError(f"{name} is not an array of numbers: {error}") from None
    if array.dtype.kind == "O":
        is_numeric = all(isinstance(item, numbers.Number) for item in array.flat)
    else:
        is_numeric = array.dtype.kind in "biufc"
    if not is_numeric:
        raise TypeError(f"{name} must be an array of numbers, not {values!r:.60}")
    if array.shape[-1:] != (length,):
        raise ValueError(f"{name} must have shape (..., {length}), not {array.shape}")
    if design.modulus is None:
        samples = np.require(array, np.complex128, ["C", "A"])
    else:
        samples = _residues(name, array, design.modulus)
    return samples.reshape(-1), array.shape[:-1]


def _residues(name: str, array: Array, modulus: int) -> Array:
    residues: Array
    if array.dtype.kind in "bu":
        residues = array.astype(np.uint64) % np.uint64(modulus)
    elif array.dtype.kind == "i" and modulus <= _MAX_INT64:
        residues = array.astype(np.int64) % modulus
    else:
        residues = np.array([_whole(name, item) % modulus for item in array.flat], np.uint64)
    return np.require(residues, np.uint64, ["C", "A"])


def _whole(name: str, number: complex) -> int:
    if isinstance(number, numbers.Integral):
        return int(number)
    # From 2**53 on, a float may already be a rounded integer.
    if number.imag != 0 or not abs(number.real) < 2**53 or number.real % 1 != 0:
        raise ValueError(f"{name} must hold exact integers in modular arithmetic, not {number}")
    return int(number.real)


def shaped(samples: Array, shape: tuple[int, ...], design: Design) -> Array:
    """Flat samples in a shape. Residues are signed if they fit, so that they can be subtracted."""
    if design.modulus is not None and design.modulus <= _MAX_INT64:
        samples = samples.view(np.int64)
    return samples.reshape(shape)


def input_vectors(samples: Array, length: int, design: Design) -> Array:
    """Flat inputs as a row for each vector. They are real if the circuit takes only real ones."""
    vectors = shaped(samples, (-1, length), design)
    return vectors.real.copy() if design.has_real_inputs else vectors


def flat_device(device: Device, design: Design) -> Callable[[Array, int, int], Array]:
    """Adapts a function of one vector to flat batches of any size of the circuit."""
    _arguments.function("device", device)

    def respond(vector: Array, length: int) -> Array:
        samples, batch = flatten("the device's result", device(vector.copy()), length, design)
        if batch:
            raise ValueError(
                f"the device's result must have shape ({length},), not {(*batch, length)}"
            )
        # The function may return the same buffer every time.
        return samples.copy()

    def run(samples: Array, inputs: int, outputs: int) -> Array:
        return np.concatenate([respond(x, outputs) for x in input_vectors(samples, inputs, design)])

    return run


def flat_locator(locator: Locator, design: Design) -> Callable[[Array, Array], list[str] | None]:
    """Adapts a locator to flat arrays."""
    _arguments.function("locator", locator)

    def locate(inputs: Array, observed: Array) -> list[str] | None:
        answer = locator(
            input_vectors(inputs, design.inputs, design),
            shaped(observed, (-1, design.outputs), design),
        )
        return None if answer is None else _arguments.faults("the locator's answer", answer)

    return locate
