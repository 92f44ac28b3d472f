"""The kinds of variable."""

import math
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _checks


@dataclass(frozen=True)
class Description:
    """A variable, as the engine takes it."""

    name: str
    low: float
    high: float
    integer: bool = False
    log: bool = False
    step: float | None = None
    numbers: list[float] | None = None
    names: list[str] | None = None


@dataclass(frozen=True)
class Real:
    """A variable that takes any value from `low` to `high`.

    With `log=True` it is searched by its order of magnitude, and must be above 0. With a `step` it
    takes only `low`, `low + step` and so on, as the decimals that a person would write.
    """

    low: float
    high: float
    log: bool = False
    step: float | None = None

    def __post_init__(self) -> None:
        _check_range(self)


@dataclass(frozen=True)
class Integer:
    """A variable that takes the whole numbers from `low` to `high`, both included.

    `log` and `step` are as for `Real`.
    """

    low: int
    high: int
    log: bool = False
    step: int | None = None

    def __post_init__(self) -> None:
        _check_range(self)
        if max(abs(self.low), abs(self.high)) > 2**53:
            raise ValueError(f"integer bounds must be finite and exact, so within 2**53: {self}")
        if self.step is not None and (self.step % 1 or self.low % 1):
            raise ValueError(f"low and step must be whole numbers in {self}")


@dataclass(frozen=True, init=False)
class Choice:
    """A variable that takes one of `options`, which may be any objects.

    Numbers are searched in their order of size. Among other options no order is assumed.
    """

    options: tuple[Any, ...]

    def __init__(self, options: Iterable[Any]) -> None:
        # The order of a set changes from one process to the next, and the search would too.
        if isinstance(options, str | Set | Mapping) or not isinstance(options, Iterable):
            raise TypeError(f"a Choice takes a list of options, not {_checks.shown(options)}")
        listed = options.tolist() if isinstance(options, np.ndarray) else options
        object.__setattr__(self, "options", tuple(listed))
        if not self.options:
            raise ValueError("a Choice needs at least one option")


def describe(name: str, variable: Real | Integer | Choice) -> Description:
    if not isinstance(variable, Choice):
        low, high, step = float(variable.low), float(variable.high), variable.step
        is_integer = isinstance(variable, Integer)
        return Description(name, low, high, is_integer, bool(variable.log), step)
    if all(_checks.is_number(option) and abs(option) < math.inf for option in variable.options):
        numbers = [float(option) for option in variable.options]
        if len(set(numbers)) < len(numbers):
            raise ValueError(f"{name} has the same number twice among its options: {numbers}")
        return Description(name, min(numbers), max(numbers), numbers=numbers)
    names = [_label(option) for option in variable.options]
    if len(set(names)) < len(names):
        names = [f"{label} {index}" for index, label in enumerate(names)]
    return Description(name, 0, len(names) - 1, names=names)


def _label(option: Any) -> str:
    """A name for the journal. It must not change between runs, as an object's address does."""
    text = str(getattr(option, "__name__", option))
    return type(option).__name__ if " at 0x" in text else text


def _check_range(variable: Real | Integer) -> None:
    _checks.real("low", variable.low)
    _checks.real("high", variable.high)
    if variable.step is not None:
        _checks.real("step", variable.step)
    if _checks.flag("log", variable.log) and variable.step is not None:
        raise ValueError(f"a variable cannot have both log and a step: {variable}")
