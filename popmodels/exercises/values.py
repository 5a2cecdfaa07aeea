"""Reads numbers in whatever form a student gives them, and says how they are off."""

import re
from collections.abc import Iterator, KeysView, Mapping, ValuesView
from dataclasses import KW_ONLY, dataclass
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..maths.formulas import FormulaError, parse_formula
from .exercise import Comparison
from .verdict import Unanswered, Unreadable

Array = NDArray[np.float64]

MAX_VALUES = 2_000_000
NEAR = 0.05  # a wrong value that is further off than this share is never called close


def to_numbers(given: Any) -> Array:
    """A number or an array from Python, NumPy or SymPy values, or from text such as `3/16`."""
    if isinstance(given, set | frozenset | KeysView | ValuesView | Iterator | range):
        given = list(islice(given, MAX_VALUES + 1))
    elif not isinstance(given, np.ndarray | np.generic) and hasattr(given, "tolist"):
        given = given.tolist()
    if isinstance(given, np.ndarray) and given.dtype.kind in "iuf":
        return np.array(given, dtype=float)
    if isinstance(given, np.ndarray):
        return to_numbers(given.tolist())
    if not isinstance(given, list | tuple):
        return np.array(_to_number(given))
    if len(given) > MAX_VALUES:
        raise Unreadable(f"Your answer holds more than {MAX_VALUES:,} values.")
    if all(isinstance(item, float) for item in given):
        return np.array(given, dtype=float)
    items = [to_numbers(item) for item in given]
    if all(item.size == 1 for item in items):
        return np.array([item.item() for item in items])
    if len({item.shape for item in items}) > 1:
        raise Unreadable("The entries of your answer do not all have the same length.")
    return np.array(items)


def _to_number(given: Any) -> float:
    if given is Ellipsis:
        raise Unanswered()
    if isinstance(given, str):
        if infinite := re.fullmatch(r"\s*([-+]?)(?:\w+\.)?(?:inf|infinity|∞)\s*", given, re.I):
            return float(f"{infinite[1]}inf")
        try:
            return float(parse_formula(given, [])())
        except FormulaError as error:
            raise Unreadable(f"A number is needed here. {error}") from None
    if isinstance(given, bool | np.bool_) or given is None:
        raise Unreadable(f"A number is needed here, not `{given}`.")
    if symbols := getattr(given, "free_symbols", None):
        listed = ", ".join(sorted(f"`{symbol}`" for symbol in symbols))
        raise Unreadable(f"A number is needed here, but your answer still holds {listed}.")
    if hasattr(given, "y"):
        last = ".y[:, -1]" if hasattr(given, "nfev") else ".y[-1]"  # SciPy puts time last
        raise Unreadable(f"That is a whole result. Its values are in `.y`; the last is `{last}`.")
    try:
        number = complex(given)
    except OverflowError:
        raise Unreadable("Your number is too large for a computer's arithmetic.") from None
    except (TypeError, ValueError):
        raise Unreadable(f"A number is needed here, not {kind_of(given)}.") from None
    # Lambert's W and eigenvalues come as complex numbers even when they are real.
    if abs(number.imag) > 1e-12 * abs(number.real):
        raise Unreadable("Your answer is a complex number. A real one is needed.")
    return number.real


def kind_of(given: Any) -> str:
    if isinstance(given, type):
        return f"the class `{given.__name__}`"
    if isinstance(given, Mapping):
        return "a dictionary"
    if isinstance(given, str):
        return "text"
    return "a function" if callable(given) else f"a value of type `{type(given).__name__}`"


def place_in_words(index: tuple[int, ...]) -> str:
    if len(index) == 1:
        return f"entry {index[0] + 1}"
    return f"the entry at index ({', '.join(map(str, index))})"


def size_in_words(values: Array) -> str:
    if values.ndim > 1:
        return f"an array of shape {values.shape}"
    return "one number" if values.size == 1 else f"{values.size} numbers"


@dataclass(eq=False, repr=False)
class Approximate(Comparison):
    """An exercise whose numbers must be right to `digits` significant figures or a tolerance."""

    _: KW_ONLY
    digits: int | None = None
    rel_tol: float | None = None
    abs_tol: float | None = None

    def __post_init__(self) -> None:
        if self.digits is None and self.rel_tol is None and self.abs_tol is None:
            self.rel_tol = 1e-6
        for name in ("digits", "rel_tol", "abs_tol"):
            if (value := getattr(self, name)) is not None and not value >= 0:
                raise ValueError(f"`{name}` must be zero or more, not {value!r}.")

    def _allowance(self, expected: Array) -> Array:
        size = np.where(np.isfinite(expected), np.abs(expected), 0)
        allowance = np.maximum((self.rel_tol or 0) * size, self.abs_tol or 0) * (1 + 1e-9)
        if self.digits is not None:
            # Just under one unit in the last figure, so that rounding either way passes.
            leading = np.floor(np.log10(np.where(size > 0, size, 1)) + 1e-12)
            allowance = np.maximum(
                allowance, 0.999 * 10 ** (leading + 1 - self.digits) * (size > 0)
            )
        if self.abs_tol is None:
            # Zero has no significant figures: allow what a root finder leaves.
            allowance = np.where(size > 0, allowance, 1e-6 * min(size.max(initial=0) or 1, 1))
        return allowance

    def _close(self, values: Array, expected: Array) -> NDArray[np.bool_]:
        return (values == expected) | (np.abs(values - expected) <= self._allowance(expected))

    def _how_off(self, value: float, expected: float) -> str:
        """Completes "Your value ..." for a number that is not close."""
        target = np.array(expected)
        if expected and self._close(np.array(-value), target):
            return "has the wrong sign"
        if not np.isfinite(value):
            return "is not a finite number: look for 0/0, an overflow, or a root or log below zero"
        if abs(value - expected) <= min(30 * float(self._allowance(target)), NEAR * abs(expected)):
            if self.digits and float(f"{value:.{self.digits - 1}g}") == value:
                return f"is close, but the question needs {self.digits} significant figures"
            return "is close, but not close enough: check your method, and round only at the end"
        if value * expected > 0 and np.isfinite(expected):
            power = round(np.log10(value / expected))
            if power and self._close(np.array(value / 10.0**power), target):
                return "is out by a power of ten: check the units"
        return "is too high" if value > expected else "is too low"
