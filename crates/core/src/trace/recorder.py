"""Calls a function on objects that record each addition and multiplication.

It needs only the standard library, and uses NumPy if the function does. `answer(function, request)`
replies to one request. As a script, with the arguments FILE.py and FUNCTION, it reads a request on
standard input and writes the reply on standard output. Both are JSON; `record.rs` has the replies.

| Key of a request | Value |
| --- | --- |
| task | "run" to call the function on numbers, or "trace" to record it |
| size, modulus, real | The number of inputs; M or null; whether the inputs are real |
| timeout | The seconds that the whole request may take |
| vectors | For "run". A sample is [re, im], or an integer modulo M |
| details | For "trace": whether to record local integers, and what each line depends on |
"""

# The user's values have no static types, and the user's code may raise anything.
# ruff: noqa: ANN401, BLE001, S102

from __future__ import annotations

import ast
import builtins
import cmath
import contextlib
import functools
import inspect
import json
import linecache
import numbers
import os
import random
import sys
import sysconfig
import threading
import types
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, NoReturn

Json = dict[str, Any]
Function = Callable[..., Any]
Place = tuple[str, int]  # A file's name and a line's number.

MAX_OPERATIONS = 1 << 22
MAX_CALLERS = 8
# Looking for signals in a list takes long, so it is done only for the first runs of each line.
RUNS_OBSERVED = 4
MAX_EXTRA_BYTES = 4 << 30
# A branch on a residue may go either way, so a trace modulo M is checked on more vectors.
COMPLEX_CHECKS, MODULAR_CHECKS = 2, 6
LENGTH_PARAMETERS = {"n", "size", "length"}
# The stand-ins are globals, so two threads must not trace at once.
TRACE_LOCK = threading.RLock()


# ---- The user's code ----

OWN_FILE = sys._getframe().f_code.co_filename
LIBRARIES = tuple(sysconfig.get_path(name) + os.sep for name in ("stdlib", "purelib", "platlib"))


@functools.cache
def is_user_file(name: str) -> bool:
    is_library = name.startswith((*LIBRARIES, "<frozen", "<__array")) or "site-packages" in name
    return name != OWN_FILE and not is_library


def user_frames(frame: types.FrameType | None) -> Iterator[types.FrameType]:
    """The frames of the user's code, from this one out to the recorder's call of it."""
    while frame and frame.f_code not in ENTRY_POINTS:
        if is_user_file(frame.f_code.co_filename):
            yield frame
        frame = frame.f_back


def place_of(frame: types.FrameType) -> Place:
    return frame.f_code.co_filename, frame.f_lineno or frame.f_code.co_firstlineno


def local_integers(frames: list[types.FrameType]) -> tuple[tuple[str, int], ...]:
    """Those of the innermost function. A comprehension or a lambda has its function's too."""
    found: dict[str, int] = {}
    depth = next((k for k, it in enumerate(frames) if it.f_code.co_name[0] != "<"), 0)
    for frame in reversed(frames[: depth + 1]):
        for name, value in frame.f_locals.items():
            is_integer = isinstance(value, numbers.Integral) and not isinstance(value, bool)
            if is_integer and abs(int(value)) < 1 << 63:
                found[name] = int(value)
    return tuple(found.items())


class Moment(NamedTuple):
    """A point in the function's run: its line, the lines that called it, and its integers."""

    stack: tuple[Place, ...]
    variables: tuple[tuple[str, int], ...]

    @staticmethod
    def of(frames: list[types.FrameType], places: list[Place] | None = None) -> Moment:
        distinct = dict.fromkeys(places or map(place_of, frames))
        return Moment(tuple(distinct)[:MAX_CALLERS], local_integers(frames))

    @staticmethod
    def now() -> Moment:
        return Moment.of(list(user_frames(sys._getframe())))

    @staticmethod
    def of_exception(error: BaseException) -> Moment:
        frames, places, entry = [], [], error.__traceback__
        while entry:
            if is_user_file(entry.tb_frame.f_code.co_filename):
                frames.append(entry.tb_frame)
                places.append((entry.tb_frame.f_code.co_filename, entry.tb_lineno))
            entry = entry.tb_next
        return Moment.of(frames[::-1], places[::-1])


class Failure(BaseException):
    """Why a request has no answer. It is no `Exception`, so that the function does not catch it."""

    def __init__(self, kind: str, message: str, moment: Moment | None = None) -> None:
        self.kind, self.message, self.moment = kind, message, moment

    @staticmethod
    def of_exception(kind: str, error: BaseException) -> Failure:
        message = type(error).__name__ + (f": {error}" if str(error) else "")
        if "for %" in message and "'complex'" in message:
            message += "; if the function computes modulo M, give the arithmetic mod:M"
        return Failure(kind, message, Moment.of_exception(error))

    def to_json(self) -> Json:
        source = Source(Observer(self.moment.stack if self.moment else ()))
        moment = source.moment(self.moment) if self.moment and self.moment.stack else None
        reply = {"kind": self.kind, "message": self.message[:500], "moment": moment}
        return {"failure": {**reply, "statements": source.statements()}}


class ModulusFound(BaseException):
    """The function reduced a signal with `%`, so it is traced again on integers."""


class Expired(BaseException):
    """Raised in the function's thread when its time is up."""


# ---- Signals ----


class Tape:
    """The operations of one call."""

    def __init__(self, modulus: int | None, has_details: bool) -> None:
        self.modulus, self.has_details = modulus, has_details
        self.operations: list[Json] = []
        self.moments: dict[Moment, int] = {}
        # The last time that a signal was turned into a plain number, which is then NaN.
        self.conversion: Failure | None = None
        self.last_branch: Place | None = None

    def record(self, op: str, *operands: Signal, number: Any = None, residue: int = 0) -> Signal:
        if obstacle := next((it.obstacle for it in operands if it.obstacle), None):
            return Signal(self, obstacle=obstacle)
        if len(self.operations) >= MAX_OPERATIONS:
            raise untraceable(f"it does more than {MAX_OPERATIONS} operations")
        operation: Json = {"op": op, **{key: it.index for key, it in zip("ab", operands)}}  # noqa: B905
        is_real = op != "input" and all(it.is_real for it in operands)
        if number is not None:
            if self.modulus and not isinstance(number, numbers.Integral):
                return self.blocked(f"it uses {number}, which is no integer, modulo {self.modulus}")
            if not self.modulus and not is_finite(number):
                obstacle = self.conversion or untraceable("it uses a number that is not finite")
                return Signal(self, obstacle=obstacle)
            operation["c"] = to_sample(number, self.modulus)
            is_real = is_real and number.imag == 0
        if frame := next(user_frames(sys._getframe(2)), None):
            moment = Moment.now() if self.has_details else Moment((place_of(frame),), ())
            operation["at"] = self.moments.setdefault(moment, len(self.moments))
        self.operations.append(operation)
        return Signal(self, len(self.operations) - 1, residue, is_real or op in ("real", "imag"))

    def signal(self, value: Any) -> Signal:
        if not isinstance(value, Signal):
            return self.record("constant", number=value, residue=self.integer(value))
        if value.tape is not self:
            return self.blocked("it uses a value from an earlier call")
        return value

    def blocked(self, message: str) -> Signal:
        """A value that no circuit computes. That matters only if the function goes on to use it."""
        return Signal(self, obstacle=untraceable(message))

    def integer(self, value: Any) -> int:
        if isinstance(value, Signal):
            return value.residue
        return int(value) if self.modulus and isinstance(value, numbers.Integral) else 0

    def is_zero(self, value: Any) -> bool:
        if isinstance(value, Signal):
            return False
        return bool((value % self.modulus if self.modulus else value) == 0)


def untraceable(message: str) -> Failure:
    return Failure("untraceable", message, Moment.now())


def is_printing() -> bool:
    """Whether a line that is running is a call of `print`, so that its comparisons change nothing."""
    lines = [linecache.getline(*place_of(frame)) for frame in user_frames(sys._getframe())]
    return any(line.lstrip().startswith("print(") for line in lines)


def arithmetic(method: Callable[[Signal, Any], Signal]) -> Callable[[Signal, Any], Any]:
    """Leaves an operand that is neither a number nor a signal, such as an array, to its own type."""

    def checked(self: Signal, other: Any) -> Any:
        if isinstance(other, Signal):
            return method(self, self.tape.signal(other))
        return method(self, other) if isinstance(other, numbers.Complex) else NotImplemented

    return checked


def blocked(what: str) -> Callable[..., Signal]:
    return lambda self, *_: self.tape.blocked(f"it {what}")


def comparison(name: str) -> Callable[[Signal, Any], Any]:
    """Modulo M, a comparison is usually a reduction, as in `if u >= M: u -= M`, so it is taken."""

    def compare(self: Signal, other: Any) -> Any:
        if not isinstance(other, (Signal, numbers.Number)):
            return NotImplemented
        if self.tape.modulus and not self.obstacle:
            self.tape.last_branch = place_of(next(user_frames(sys._getframe()), sys._getframe()))
        elif not is_printing():
            raise self.obstacle or untraceable("it branches on a value that depends on the input")
        return getattr(self.residue, name)(self.tape.integer(other))

    return compare


class Signal:
    """A value that depends on the function's input."""

    __slots__ = ("index", "is_real", "obstacle", "residue", "tape")

    def __init__(
        self,
        tape: Tape,
        index: int = -1,
        residue: int = 0,
        is_real: bool = False,
        obstacle: Failure | None = None,
    ) -> None:
        self.tape, self.index, self.is_real, self.obstacle = tape, index, is_real, obstacle
        # Modulo M, its value for one random input, as far as the function has reduced it.
        self.residue = residue

    def with_residue(self, residue: int) -> Signal:
        return Signal(self.tape, self.index, residue, self.is_real, self.obstacle)

    def plus(self, other: Any, sign: int = 1) -> Signal:
        tape, op = self.tape, "add" if sign > 0 else "subtract"
        residue = self.residue + sign * tape.integer(other)
        if tape.is_zero(other):
            return self.with_residue(residue)
        return tape.record(op, self, tape.signal(other), residue=residue)

    def times(self, other: Any) -> Signal:
        residue = self.residue * self.tape.integer(other)
        if isinstance(other, Signal):
            return self.tape.record("product", self, other, residue=residue)
        return self.tape.record("multiply", self, number=other, residue=residue)

    def subtracted_from(self, number: Any) -> Signal:
        return (
            (-self).plus(number) if self.tape.is_zero(number) else self.tape.signal(number) - self
        )

    def over(self, other: Any) -> Signal:
        if isinstance(other, Signal):
            return self.tape.blocked("it divides by a signal")
        return self.times(1 / other)

    def reduced(self, modulus: Any) -> Signal:
        is_modulus = isinstance(modulus, numbers.Integral) and 2 <= int(modulus) < 1 << 64
        if is_modulus and not self.tape.modulus:
            raise ModulusFound(int(modulus))
        if is_modulus and self.tape.is_zero(modulus):
            return self.with_residue(self.residue % int(modulus))
        return self.tape.blocked(f"it reduces a signal modulo {modulus}")

    def __pow__(self, exponent: Any, modulus: Any = None) -> Signal:
        if isinstance(exponent, Signal) or exponent not in range(1, 17):
            return self.tape.blocked(f"it raises a signal to the power {exponent}")
        power = functools.reduce(Signal.times, [self] * int(exponent))
        return power if modulus is None else power.reduced(modulus)

    def __lshift__(self, bits: int) -> Signal:
        return self.times(1 << bits)

    def __neg__(self) -> Signal:
        return self.times(-1)

    def __pos__(self) -> Signal:
        return self

    def __deepcopy__(self, _: object) -> Signal:
        return self

    def conjugate(self) -> Signal:
        return self if self.is_real or self.tape.modulus else self.tape.record("conjugate", self)

    @property
    def real(self) -> Signal:
        return self if self.is_real or self.tape.modulus else self.tape.record("real", self)

    @property
    def imag(self) -> Signal | int:
        return 0 if self.is_real or self.tape.modulus else self.tape.record("imag", self)

    def __float__(self) -> float:
        """NaN, so that the signal can be printed, and so that any other use of it shows."""
        message = "it passes a signal to code that needs a plain number"
        self.tape.conversion = self.obstacle or untraceable(message)
        return cmath.nan

    def __index__(self) -> int:
        raise self.obstacle or untraceable("it passes a signal to code that needs a plain integer")

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __format__(self, _: str) -> str:
        return repr(self)

    def __repr__(self) -> str:
        return "<signal>"

    __add__ = __radd__ = arithmetic(plus)
    __sub__ = arithmetic(lambda self, other: self.plus(other, -1))
    __rsub__ = arithmetic(subtracted_from)
    __mul__ = __rmul__ = arithmetic(times)
    __truediv__ = arithmetic(over)
    __mod__ = arithmetic(reduced)
    __abs__ = blocked("takes the absolute value of a signal")
    __round__ = __floor__ = __ceil__ = __trunc__ = rint = blocked("rounds a signal")
    __floordiv__ = __rshift__ = blocked("divides a signal and rounds it")
    __rtruediv__ = __rfloordiv__ = __rmod__ = blocked("divides by a signal")
    __and__ = __rand__ = __or__ = __ror__ = __xor__ = blocked("works on the bits of a signal")
    __rpow__ = blocked("uses a signal as an exponent")
    __lt__, __le__, __gt__, __ge__ = map(comparison, ["__lt__", "__le__", "__gt__", "__ge__"])
    __eq__, __ne__ = map(comparison, ["__eq__", "__ne__"])
    __hash__ = object.__hash__
    conj = conjugate


numbers.Complex.register(Signal)


def holds_signals(value: Any) -> bool:
    if isinstance(value, (list, tuple)):
        return any(map(holds_signals, value))
    if getattr(value, "dtype", None) == "O" and hasattr(value, "flat"):
        return any(isinstance(item, Signal) for item in value.flat)
    return isinstance(value, Signal)


def is_finite(number: Any) -> bool:
    try:
        return cmath.isfinite(number)
    except OverflowError:
        return False


def to_sample(number: Any, modulus: int | None) -> int | list[float]:
    return int(number) % modulus if modulus else [float(number.real), float(number.imag)]


# ---- Stand-ins for the types and the arrays that cannot hold a signal ----


def number_type(original: type, convert: Function) -> type:
    """A stand-in for `complex`, `float` or `int`, which passes signals to `convert`."""

    class StandIn(type):
        def __call__(cls, *parts: Any, **named: Any) -> Any:
            has_signal = any(isinstance(part, Signal) for part in (*parts, *named.values()))
            return (convert if has_signal else original)(*parts, **named)

        def __eq__(cls, other: object) -> bool:
            return other is cls or other is original

        def __hash__(cls) -> int:
            return hash(original)

        def __instancecheck__(cls, value: Any) -> bool:
            if isinstance(value, Signal):
                return original is (
                    int if value.tape.modulus else float if value.is_real else complex
                )
            return isinstance(value, original)

        def __getattr__(cls, name: str) -> Any:
            # NumPy takes anything with a `dtype` for a type.
            return (
                sys.modules["numpy"].dtype(original)
                if name == "dtype" and "numpy" in sys.modules
                else getattr(original, name)
            )

    return StandIn(original.__name__, (), {})


def complex_of(real: Any = 0, imag: Any = 0) -> Any:
    return real + 1j * imag


def int_of(signal: Signal) -> Signal:
    if signal.tape.modulus or not signal.is_real:
        return signal  # It is an integer, or will be found to be one.
    return signal.tape.blocked("it rounds a signal")


NUMBER_TYPES = {
    "complex": number_type(complex, complex_of),
    "float": number_type(float, lambda signal: signal.real),
    "int": number_type(int, int_of),
}
# NumPy's functions that make an array, each with the position of its `dtype` if it has one.
ARRAY_MAKERS = {
    **dict.fromkeys(["array", "asarray", "asanyarray", "ascontiguousarray", "fromiter"], 1),
    **dict.fromkeys(["zeros", "empty", "ones", "zeros_like", "empty_like", "ones_like"], 1),
    **dict.fromkeys(["full", "full_like"], 2),
    **dict.fromkeys(["concatenate", "hstack", "vstack", "stack", "append", "copy", "pad"], None),
}


@contextlib.contextmanager
def needing_numbers(function: Function, operands: Any) -> Iterator[None]:
    try:
        yield
    except TypeError:
        if not holds_signals(operands):
            raise
        name = function.__name__
        raise untraceable(f"it passes signals to NumPy's {name}, which needs numbers") from None


class Arrays:
    """NumPy's arrays of objects, made to act as arrays of numbers do."""

    def __init__(self, np: Any, with_integers: bool) -> None:
        self.np, self.kinds = np, "iufcO" if with_integers else "fcO"
        arrays, real_part = self, np.frompyfunc(lambda value: value.real, 1, 1)

        def part(name: str) -> property:
            """`real` or `imag`, which is a view: a change to it is a change to the whole."""

            def get(whole: Any) -> Any:
                values = np.frompyfunc(lambda value: getattr(value, name), 1, 1)(np.asarray(whole))
                earlier, view = values.copy(), arrays.adopt(values, float)

                def update_whole() -> None:
                    for k in (k for k in np.ndindex(values.shape) if values[k] is not earlier[k]):
                        parts = {"real": whole[k].real, "imag": whole[k].imag, name: values[k]}
                        whole[k], earlier[k] = complex_of(**parts), values[k]

                view.after_change = update_whole
                return whole if whole.is_real and name == "real" else view

            return property(get, lambda whole, value: get(whole).__setitem__(..., value))

        class SignalArray(np.ndarray):  # type: ignore[misc]
            real, imag = part("real"), part("imag")

            def __array_finalize__(self, parent: Any) -> None:
                self.is_real = getattr(parent, "is_real", False)
                self.after_change = getattr(parent, "after_change", lambda: None)

            def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **named: Any) -> Any:
                if out := named.get("out"):
                    named["out"] = tuple(map(np.asarray, out))
                with needing_numbers(ufunc, inputs):
                    result = getattr(ufunc, method)(*map(arrays.plain, inputs), **named)
                self.after_change()
                return out[0] if out else arrays.adopt(result, None)

            def __array_function__(self, function: Any, *rest: Any) -> Any:
                if function in (np.iscomplexobj, np.isrealobj):
                    return function(0.0 if self.is_real or with_integers else 0j)
                with needing_numbers(function, self):
                    result = super().__array_function__(function, *rest)
                return result if isinstance(result, SignalArray) else arrays.adopt(result, None)

            def __getitem__(self, key: Any) -> Any:
                return super().__getitem__(arrays.plain(key))

            def __setitem__(self, key: Any, value: Any) -> None:
                # NumPy drops the imaginary part of what is stored in an array of reals.
                super().__setitem__(arrays.plain(key), real_part(value) if self.is_real else value)
                self.after_change()

            def astype(self, dtype: Any, *_: Any, copy: bool = True, **__: Any) -> Any:
                return arrays.convert(self.copy() if copy else self, dtype)

        self.type = SignalArray

    def plain(self, value: Any) -> Any:
        """An ordinary array, and one of numbers if it has no signals, as a table of twiddles has."""
        if not isinstance(value, self.type):
            return value
        objects = value.view(self.np.ndarray)
        return objects if holds_signals(objects) else self.np.array(objects.tolist())

    def adopt(self, value: Any, dtype: Any) -> Any:
        """An array that can take signals, if one of this kind may be given any."""
        if not isinstance(value, self.np.ndarray) or value.dtype.kind not in self.kinds:
            return value
        adopted = value.astype(object, copy=False).view(self.type)
        adopted.is_real = self.np.dtype(dtype or value.dtype).kind == "f"
        return adopted

    def convert(self, array: Any, dtype: Any) -> Any:
        """An array of signals as one of this type. It is the same array if it has that type."""
        if dtype is None or self.np.dtype(dtype).kind == "O":
            return array
        if not holds_signals(array):
            return self.adopt(self.plain(array).astype(dtype), dtype)
        if (self.np.dtype(dtype).kind == "f") == array.is_real:
            return array
        converted = self.adopt(self.np.empty(array.shape, object), dtype)
        converted[...] = array
        return converted

    def maker(self, original: Function, position: int | None) -> Function:
        def cleared(array: Any) -> Any:
            if original.__name__.startswith("empty"):
                array[...] = 0
            return array

        @functools.wraps(original)
        def make(*given: Any, **named: Any) -> Any:
            if position is not None and len(given) > position:
                given, named["dtype"] = given[:position], given[position]
            if given and isinstance(given[0], Iterator):
                given = (list(given[0]), *given[1:])
            values = (*given, *named.values())
            if not holds_signals(values) and not any(isinstance(it, self.type) for it in values):
                return self.adopt(cleared(original(*given, **named)), None)
            dtype, was_real = named.pop("dtype", None), getattr(values[0], "is_real", False)
            made = original(*given, **named, **({} if position is None else {"dtype": object}))
            return self.convert(self.adopt(cleared(made), float if was_real else object), dtype)

        return make


@contextlib.contextmanager
def stand_ins(function: Function, with_integers: bool) -> Iterator[Arrays | None]:
    """Puts the stand-ins among the globals of the user's modules, for a while.

    NumPy itself is not changed, since compiled code that calls it relies on the arrays' types.
    """
    modules = [vars(it) for it in list(sys.modules.values()) if isinstance(it, types.ModuleType)]
    scopes = [it for it in modules if is_user_file(str(it.get("__file__") or OWN_FILE))]
    code = getattr(innermost(function), "__code__", None)
    if code and is_user_file(code.co_filename):
        scopes.append(innermost(function).__globals__)
    np, arrays, original_import = sys.modules.get("numpy"), None, builtins.__import__
    replacements: dict[int, Any] = {}
    if np:
        arrays, proxy = Arrays(np, with_integers), types.ModuleType("numpy")
        makers = {name: arrays.maker(getattr(np, name), at) for name, at in ARRAY_MAKERS.items()}
        vars(proxy).update(vars(np), **makers)
        replacements = {id(np): proxy, **{id(getattr(np, it)): makers[it] for it in makers}}

    def import_stand_in(name: str, scope: Any = None, *rest: Any, **named: Any) -> Any:
        module = original_import(name, scope, *rest, **named)
        return replacements.get(id(module), module) if any(scope is it for it in scopes) else module

    with contextlib.ExitStack() as undo:
        undo.callback(setattr, builtins, "__import__", original_import)
        vars(builtins)["__import__"] = import_stand_in
        if arrays:
            # An array that outlives the trace gives ordinary arrays from then on.
            undo.callback(setattr, arrays, "kinds", "")
        for scope in scopes:
            for name in NUMBER_TYPES.keys() - scope.keys():
                scope[name] = NUMBER_TYPES[name]
                undo.callback(scope.pop, name, None)
            for name, value in list(scope.items()):
                if id(value) in replacements:
                    scope[name] = replacements[id(value)]
                    undo.callback(scope.__setitem__, name, value)
        yield arrays


# ---- What each line depends on ----


class Observer:
    """Watches which lines run, what they call, and which names hold signals."""

    def __init__(self, places: tuple[Place, ...] = (), tape: Tape | None = None) -> None:
        self.tape = tape
        # For each line, the number of operations before it first ran.
        self.first_run: dict[Place, int] = dict.fromkeys(places, 0)
        # For each line, the last lines of the calls that it made, and whether each gave signals.
        self.calls: dict[Place, dict[Place, bool]] = {}
        for callee, caller in zip(places, places[1:]):  # noqa: B905, RUF007
            self.calls[caller] = {callee: False}
        self.signals: set[tuple[Place, str]] = set()
        self.runs: dict[Place, int] = {}
        self.result: Moment | None = None

    def watch(self, frame: types.FrameType, event: str, value: Any) -> Any:
        if not self.tape or not is_user_file(frame.f_code.co_filename):
            return None
        place = place_of(frame)
        if event == "line":
            self.first_run.setdefault(place, len(self.tape.operations))
            self.runs[place] = self.runs.get(place, 0) + 1
            for name, held in frame.f_locals.items() if self.runs[place] <= RUNS_OBSERVED else ():
                if (place, name) not in self.signals and holds_signals(held):
                    self.signals.add((place, name))
        elif event == "return" and frame.f_code.co_name[0] != "<":
            caller = next(user_frames(frame.f_back), None)
            if caller:
                gave = self.calls.setdefault(place_of(caller), {})
                gave[place] = gave.get(place, False) or value is None or holds_signals(value)
            else:
                self.result = Moment.of([frame])
        return self.watch


class Write(NamedTuple):
    """A statement that gives a name a value, or changes the list that it holds."""

    name: str
    lines: range
    block: range  # If it replaces the whole value: the lines that cannot be reached without it.


class Scope:
    """A function or a module. A comprehension or a lambda is a part of the one around it."""

    def __init__(self, node: Any, parent: Scope | None, scopes: dict[int, Scope]) -> None:
        self.parent, self.scopes = parent, scopes
        self.lines = span(node) if parent else range(sys.maxsize)
        self.parameters = (
            {it.arg for it in ast.walk(node.args) if isinstance(it, ast.arg)} if parent else set()
        )
        # For each line, the names that it reads, each with the list that it indexes, or else itself.
        self.reads: dict[int, dict[tuple[str, str], None]] = {}
        self.inside: dict[int, list[int]] = {}
        self.writes: list[Write] = []
        self.loops: list[range] = []
        self.add_block(node.body, [])

    def add_block(self, body: list[Any], headers: list[int]) -> None:
        for statement in body:
            if isinstance(statement, (ast.FunctionDef, ast.AsyncFunctionDef)):
                Scope(statement, self, self.scopes)
                continue
            if isinstance(statement, (ast.For, ast.While)):
                self.loops.append(span(statement))
            self.add_statement(statement, headers, range(statement.lineno, span(body[-1]).stop))
            handlers = [handler.body for handler in getattr(statement, "handlers", [])]
            for block in [
                *(getattr(statement, it, []) for it in ("body", "orelse", "finalbody")),
                *handlers,
            ]:
                self.add_block(block, [statement.lineno, *headers])
            exits = (ast.Return, ast.Continue, ast.Break)
            if isinstance(statement, ast.If) and isinstance(statement.body[-1], exits):
                headers = [*headers, statement.lineno]

    def add_statement(self, statement: Any, headers: list[int], block: range) -> None:
        parts = [it for it in ast.iter_child_nodes(statement) if isinstance(it, ast.expr)]
        lines = range(
            statement.lineno, max([statement.lineno + 1, *(span(it).stop for it in parts)])
        )
        for line in lines:
            self.scopes[line], self.inside[line] = (
                self,
                [*(it for it in lines if it != line), *headers],
            )
        is_update = isinstance(statement, ast.AugAssign)
        nodes = [node for part in parts for node in ast.walk(part)]
        subscripts = [node for node in nodes if isinstance(node, ast.Subscript)]
        indexed = {index: base_name(it) for it in subscripts for index in ast.walk(it.slice)}
        for node in nodes:
            if isinstance(node, ast.Name) and (is_update or isinstance(node.ctx, ast.Load)):
                self.reads.setdefault(node.lineno, {})[node.id, indexed.get(node, node.id)] = None
        targets = [*getattr(statement, "targets", []), getattr(statement, "target", None)]
        if isinstance(statement, ast.Expr) and isinstance(call := statement.value, ast.Call):
            # A call whose result is not used may change its object or its arguments.
            is_print = isinstance(call.func, ast.Name) and call.func.id == "print"
            changed = (
                [call.func]
                if isinstance(call.func, ast.Attribute)
                else []
                if is_print
                else call.args
            )
            self.writes += [Write(base_name(it), lines, range(0)) for it in changed]
        while targets:
            target = targets.pop()
            targets += getattr(target, "elts", [])
            self.writes.append(
                Write(base_name(target), lines, block if isinstance(target, ast.Name) else range(0))
            )

    def writers(self, name: str, line: int) -> tuple[list[int], bool]:
        """The lines whose value of a name can reach a line, the nearest first, and whether the
        value that the function was given can."""
        writes = [it for it in self.writes if it.name == name]
        if not writes or not any(it.block for it in writes) and name not in self.parameters:
            outer = (
                self.parent.writers(name, -1)[0]
                if self.parent and name not in self.parameters
                else []
            )
        else:
            outer = []
        certain = [it.lines.start for it in writes if line in it.block and line not in it.lines]
        start = max(certain, default=0)
        end = max([line, *(it.stop for it in self.loops if line in it and start < it.start)])
        reaching = [it for it in writes if line < 0 or start <= it.lines.start < end]
        reaching.sort(key=lambda it: (it.lines.start >= line, abs(it.lines.start - line)))
        return [
            each for it in reaching for each in it.lines
        ] + outer, name in self.parameters and not certain


def span(node: Any) -> range:
    return range(node.lineno, node.end_lineno + 1)


def base_name(node: Any) -> str:
    """The `a` of `a[k].real`."""
    while isinstance(node, (ast.Subscript, ast.Attribute, ast.Starred)):
        node = node.value
    return node.id if isinstance(node, ast.Name) else ""


class Source:
    """Numbers the lines that a reply mentions, and adds those that they depend on."""

    def __init__(self, observer: Observer | None) -> None:
        self.observer = observer
        self.numbers: dict[Place, int] = {}
        self.scopes: dict[str, dict[int, Scope]] = {}

    def number(self, place: Place) -> int:
        if place not in self.numbers:
            linecache.checkcache(place[0])  # The file may have been edited and loaded again.
        return self.numbers.setdefault(place, len(self.numbers))

    def moment(self, moment: Moment) -> Json:
        return {"stack": list(map(self.number, moment.stack)), "variables": moment.variables}

    def statements(self) -> list[Json]:
        statements: list[Json] = []
        while len(statements) < len(self.numbers):
            file, line = place = list(self.numbers)[len(statements)]
            text = linecache.getline(file, line).strip()
            is_below = file.startswith(os.getcwd() + os.sep)
            shown = os.path.relpath(file) if is_below else file
            details = self.dependences(place, self.observer) if self.observer else {}
            statements.append({"file": shown, "line": line, "text": text, **details})
        return statements

    def scope(self, file: str, line: int) -> Scope | None:
        if file not in self.scopes:
            self.scopes[file] = {}
            with contextlib.suppress(SyntaxError, ValueError):
                Scope(ast.parse("".join(linecache.getlines(file))), None, self.scopes[file])
        return self.scopes[file].get(line)

    def dependences(self, place: Place, observer: Observer) -> Json:
        (file, line), scope = place, self.scope(*place)
        if not scope:
            return {"first_run": 0}
        callers = [
            caller
            for caller, callees in observer.calls.items()
            if any(self.scope(*callee) is scope for callee in callees)
        ]
        reads: list[tuple[str, list[Place]]] = []
        for name, holder in scope.reads.get(line, {}):
            lines, is_parameter = scope.writers(name, line)
            writers = [(file, each) for each in lines] + (callers if is_parameter else [])
            role = "signal" if holder == name else "index"
            reads.append((role if (place, holder) in observer.signals else "number", writers))
        for last, is_signal in observer.calls.get(place, {}).items():
            # A function that changes its parameter gives its result in that way.
            callee = self.scope(*last)
            changes = (
                [it for it in callee.writes if it.name in callee.parameters and not it.block]
                if callee
                else []
            )
            returns = linecache.getline(*last).lstrip().startswith("return ")
            written = [(last[0], it.lines.start) for it in changes if not returns]
            reads.append(("signal" if is_signal else "number", written or [last]))
        has_run = not observer.tape or not scope.parent
        return {
            "reads": [
                {"role": role, "from": list(map(self.number, places))} for role, places in reads
            ],
            "inside": [self.number((file, header)) for header in scope.inside[line]],
            "first_run": observer.first_run.get(place, 0 if has_run else None),
        }


# ---- Calling the function ----


def innermost(function: Any) -> Any:
    """The function inside decorators, `functools.partial` and a callable object."""
    while isinstance(function := inspect.unwrap(function), functools.partial):
        function = function.func
    return function if inspect.isroutine(function) else type(function).__call__


def names_in(code: types.CodeType) -> set[str]:
    inner = [names_in(it) for it in code.co_consts if isinstance(it, types.CodeType)]
    return set(code.co_names).union(*inner)


def uses_numpy(function: Any, seen: set[Any]) -> bool:
    """Whether it, or a function of the user's that it calls, names NumPy or something from it."""
    function = innermost(function)
    code = getattr(function, "__code__", None)
    if not code or code in seen or not is_user_file(code.co_filename):
        return False
    seen.add(code)
    values = [function.__globals__.get(name) for name in names_in(code)]
    homes = [getattr(it, "__name__" if inspect.ismodule(it) else "__module__", "") for it in values]
    if any(str(home).split(".")[0] == "numpy" for home in [*homes, *names_in(code)]):
        return True
    return any(uses_numpy(value, seen) for value in values if inspect.isfunction(value))


def are_parts(first: str, second: str) -> bool:
    """Whether two parameters are named as real and imaginary parts, such as `xr` and `xi`."""
    marks = [("real", "imag"), ("real", "imaginary"), ("re", "im"), ("r", "i"), ("x", "y")]
    return any(
        re in first and first.replace(re, "", 1) == second.replace(im, "", 1) for re, im in marks
    )


class Caller:
    """Gives the function its input in the form that it takes, and flattens its result."""

    def __init__(self, function: Function) -> None:
        self.function, self.is_in_place = function, False
        try:
            parameters = inspect.signature(function).parameters.values()
            names = [
                it.name
                for it in parameters
                if it.default is it.empty and it.kind < it.VAR_POSITIONAL
            ]
        except (TypeError, ValueError):
            names = []
        self.takes_length = len(names) == 2 and names[1].lower() in LENGTH_PARAMETERS
        self.takes_parts = len(names) == 2 and are_parts(*map(str.lower, names))
        if len(names) > 1 and not (self.takes_length or self.takes_parts):
            advice = "call it from a function that takes only the samples"
            raise Failure("load", f"the function needs the arguments {', '.join(names)}; {advice}")
        self.prefers_arrays = uses_numpy(function, set())
        if self.prefers_arrays:
            # The function may import it only when it is called, which is too late for stand-ins.
            with contextlib.suppress(ImportError):
                __import__("numpy")
        code = getattr(innermost(function), "__code__", None)
        lines = (
            [line for *_, line in code.co_lines() if line]
            if code and is_user_file(code.co_filename)
            else []
        )
        self.end = Moment(((code.co_filename, max(lines)),), ()) if code and lines else None

    def call(self, samples: list[Any], to_array: Function, failure: str) -> list[Any]:
        """Tries a list and an array, first the one that suits the function's code."""
        errors = []
        for is_array in (self.prefers_arrays, not self.prefers_arrays):
            try:
                result = self.call_with(samples, to_array if is_array else list)
            except (Exception, SystemExit) as error:
                errors.append(Failure.of_exception(failure, error))
                if not is_array and not isinstance(error, (TypeError, AttributeError)):
                    break
            else:
                self.prefers_arrays = is_array
                return result
        raise errors[0]

    def call_with(self, samples: list[Any], sequence: Function) -> list[Any]:
        parts = (
            [[it.real for it in samples], [it.imag for it in samples]]
            if self.takes_parts
            else [samples]
        )
        arguments = list(map(sequence, parts))
        result = self.function(*arguments, *[len(samples)] * self.takes_length)
        self.is_in_place = result is None
        if result is None:
            result = arguments if self.takes_parts else arguments[0]
        if isinstance(result, (str, dict, set)) or not hasattr(result, "__iter__"):
            raise Failure(
                "result", f"its result is a {type(result).__name__}, and no sequence", self.end
            )
        values = list(result)
        if (
            len(values) == 2
            and all(hasattr(part, "__len__") for part in values)
            and len(values[0]) == len(values[1])
            and (self.takes_parts or isinstance(result, tuple))
        ):
            values = list(map(complex_of, *values))
        for value in values:
            if not isinstance(value, numbers.Complex):
                raise Failure(
                    "result",
                    f"its result holds a {type(value).__name__}, which is no number",
                    self.end,
                )
        return values

    def run(self, samples: list[Any], modulus: int | None) -> list[Any]:
        def to_array(values: list[Any]) -> Any:
            # A product of two larger residues would overflow 64 bits.
            return __import__("numpy").array(
                values, object if modulus and modulus > 1 << 31 else None
            )

        values = self.call(samples, to_array, "exception")
        for value in values:
            if modulus and not isinstance(value, numbers.Integral):
                raise Failure("result", f"its result holds {value}, which is no integer", self.end)
            if not modulus and not is_finite(value):
                raise Failure("result", "its result holds a number that is not finite", self.end)
        return [to_sample(value, modulus) for value in values]


# ---- Requests ----


def random_samples(request: Json, modulus: int | None, seed: int) -> list[Any]:
    rng = random.Random(seed)
    if modulus:
        return [rng.randrange(modulus) for _ in range(request["size"])]
    parts = [(rng.uniform(-1, 1), rng.uniform(-1, 1)) for _ in range(request["size"])]
    return [re if request["real"] else complex(re, im) for re, im in parts]


def record(caller: Caller, request: Json, modulus: int | None, with_integers: bool) -> Json:
    tape = Tape(modulus, request["details"])
    observer, earlier = Observer(tape=tape), sys.gettrace()
    inputs = [
        tape.record("input", residue=tape.integer(it)) for it in random_samples(request, modulus, 0)
    ]
    for signal in inputs:
        signal.is_real = request["real"]
    with TRACE_LOCK, stand_ins(caller.function, with_integers) as arrays:

        def to_array(values: list[Any]) -> Any:
            if not arrays:
                raise TypeError("it needs an array, but its file does not import NumPy")
            return arrays.adopt(
                arrays.np.array(values, object), float if values[0].is_real else object
            )

        try:
            if tape.has_details:
                sys.settrace(observer.watch)
            outputs = list(map(tape.signal, caller.call(inputs, to_array, "untraceable")))
        finally:
            sys.settrace(earlier)
    if obstacle := next((it.obstacle for it in outputs if it.obstacle), None):
        raise obstacle
    source, function = Source(observer if tape.has_details else None), innermost(caller.function)
    file = f"{os.path.basename(caller.end.stack[0][0])}:" if caller.end else ""
    result = observer.result or caller.end
    doubt = None
    if tape.last_branch:
        doubt = source.moment(Moment((tape.last_branch,), ())), "it branches on a residue"
    elif tape.conversion and tape.conversion.moment:
        doubt = source.moment(tape.conversion.moment), tape.conversion.message
    return {
        "name": file + getattr(function, "__name__", "function"),
        "modulus": modulus,
        "operations": tape.operations,
        "outputs": [it.index for it in outputs],
        "moments": list(map(source.moment, tape.moments)),
        "result": source.moment(result) if result else None,
        "is_in_place": caller.is_in_place,
        "doubt": doubt,
        "statements": source.statements(),
    }


def trace(caller: Caller, request: Json) -> Json:
    modulus, failures = request["modulus"], []
    # A table that the function caches should be made now, and not by a stand-in.
    with contextlib.suppress(Failure):
        caller.run(random_samples(request, modulus, 0), modulus)
    # An array of integers may hold indices, which must stay plain, or residues. Both are tried.
    for with_integers in (False, True)[:: -1 if modulus else 1]:
        try:
            found = record(caller, request, modulus, with_integers)
            break
        except ModulusFound as error:
            return trace(caller, {**request, "modulus": error.args[0]})
        except Failure as failure:
            failures.append(failure)
    # If the function fails on plain numbers too, then that is the failure to report.
    checks = []
    for seed in range(MODULAR_CHECKS if modulus else COMPLEX_CHECKS):
        samples = random_samples(request, modulus, seed + 1)
        given = [to_sample(sample, modulus) for sample in samples]
        checks.append({"input": given, "output": caller.run(samples, modulus)})
    if len(failures) == 2:
        raise failures[0]
    return {"record": {**found, "checks": checks}}


def reply(function: Function, request: Json) -> Json:
    caller, modulus = Caller(function), request["modulus"]
    if request["task"] == "trace":
        return trace(caller, request)
    vectors = [
        [it if modulus else it[0] if request["real"] else complex(*it) for it in vector]
        for vector in request["vectors"]
    ]
    return {"outputs": [caller.run(vector, modulus) for vector in vectors]}


def within(seconds: float, work: Callable[[], Json], expire: Callable[[Failure], None]) -> str:
    """The result of `work`, or its failure. If time runs out, another thread calls `expire`."""
    thread, is_done, late = threading.get_ident(), threading.Event(), list[Failure]()

    def watch() -> None:
        def frames() -> list[types.FrameType]:
            return list(user_frames(sys._current_frames().get(thread)))

        # A call that has run for the last half of the time holds the loop that does not end.
        is_done.wait(seconds / 2)
        earlier = frames()
        # The function may catch the first exception, so there are more.
        while not is_done.wait(0.1 if late else seconds / 2):
            now = frames()
            moment = Moment.of([frame for frame in now if frame in earlier] or now)
            late.append(Failure("timeout", f"after the time limit of {seconds:g} s", moment))
            expire(late[0])

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        try:
            result = work()
        finally:
            is_done.set()
            watcher.join()
    except (Failure, Expired) as stop:
        result = (stop if isinstance(stop, Failure) else late[0]).to_json()
    return to_text(result)


def to_text(reply: Json) -> str:
    # A message may have a lone surrogate, which is not valid in JSON.
    return (
        json.dumps(reply, ensure_ascii=False, separators=(",", ":"))
        .encode(errors="replace")
        .decode()
    )


def answer(function: Function, request: str) -> str:
    """The reply to a request about a function of this process."""
    import ctypes

    parsed, thread = json.loads(request), ctypes.c_ulong(threading.get_ident())

    def interrupt(_: Failure) -> None:
        ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(Expired))

    return within(parsed["timeout"], lambda: reply(function, parsed), interrupt)


def load(file: str, name: str) -> Function:
    """Runs a file as a module, and finds a function in it."""
    module = types.ModuleType(os.path.splitext(os.path.basename(file))[0])
    module.__file__, sys.argv, sys.dont_write_bytecode = file, [file], True
    sys.modules.setdefault(module.__name__, module)
    sys.path.insert(0, os.path.dirname(os.path.abspath(file)))
    try:
        with open(file, "rb") as text:
            exec(compile(text.read(), file, "exec", dont_inherit=True), vars(module))
    except SyntaxError as error:
        raise Failure(
            "load", f"{error.filename or file}:{error.lineno} has a syntax error: {error.msg}"
        ) from None
    except (Exception, SystemExit) as error:
        # A script often ends by testing its function, and that test may fail.
        if isinstance(error, ImportError) or name.split(".")[0] not in vars(module):
            failure = Failure.of_exception("load", error)
            stack = failure.moment.stack if failure.moment else ()
            place = "{}:{}".format(*stack[0]) if stack else file
            message = f"{place} raises {failure.message}, while {file} is imported"
            raise Failure("load", message) from None
    found: Any = module
    for part in name.split("."):
        found = getattr(found, part, None)
    if not callable(found):
        own = [
            key
            for key, it in vars(module).items()
            if getattr(it, "__module__", 0) == module.__name__
        ]
        raise Failure(
            "load", f"{file} has no function {name}; it defines {', '.join(own) or 'none'}"
        )
    function: Function = found
    return function


def limit_memory() -> None:
    """Makes a list that grows without end raise `MemoryError`, where the system allows that."""
    with contextlib.suppress(ImportError, OSError, ValueError), open("/proc/self/statm") as sizes:
        import resource

        limit = int(sizes.read().split()[0]) * resource.getpagesize() + MAX_EXTRA_BYTES
        resource.setrlimit(resource.RLIMIT_AS, (limit, resource.getrlimit(resource.RLIMIT_AS)[1]))


def main() -> None:
    request, (file, name) = json.load(sys.stdin), sys.argv[1:]
    # From here on, whatever is printed goes to standard error.
    output = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(2, 1)
    sys.stdout = open(2, "w", buffering=1, errors="replace", closefd=False)  # noqa: SIM115
    os.environ["FFTC_N"] = str(request["size"])

    def finish(text: str) -> NoReturn:
        output.write(text)
        output.flush()
        os._exit(0)

    def work() -> Json:
        function = load(file, name)
        limit_memory()
        return reply(function, request)

    finish(within(request["timeout"], work, lambda late: finish(to_text(late.to_json()))))


# The frames outside these are not a part of the function's run.
ENTRY_POINTS = {within.__code__}

if __name__ == "__main__":
    main()
