"""Checks a formula by its values, so that any equivalent form passes."""

import re
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from ..maths.formulas import FormulaError, ParsedFormula, readings
from .exercise import Comparison
from .values import Array, kind_of
from .verdict import Unreadable, Verdict

_POINTS = 60
_USUAL_RANGE = (0.3, 3.0)
_PLAIN_NUMBER = "You gave a plain number, but the answer has symbols in it."


@dataclass(eq=False, repr=False)
class Formula(Comparison):
    """A formula in `symbols`, typed as text or built with SymPy.

    It is compared at seeded random points. Each symbol runs from 0.3 to 3 unless `ranges` gives
    it another interval.

    >>> Formula("r*K/4", symbols="r K").judge("Kr - 3rK/4").state
    'correct'
    """

    _: KW_ONLY
    symbols: str
    ranges: Mapping[str, tuple[float, float]] | None = None

    @cached_property
    def _points(self) -> dict[str, Array]:
        random = np.random.default_rng(1838)
        return {
            name: random.uniform(*(self.ranges or {}).get(name, _USUAL_RANGE), _POINTS)
            for name in self.symbols.replace(",", " ").split()
        }

    def _verdict(self, given: Any) -> Verdict:
        verdict = super()._verdict(given)
        if verdict.message.endswith(_PLAIN_NUMBER) and not isinstance(given, str):
            return Verdict(verdict.state, f"{verdict.message} Type them in quotes.")
        return verdict

    def _read(self, given: Any) -> list[ParsedFormula]:
        try:
            return readings(as_text(given), list(self._points))
        except FormulaError as error:
            raise Unreadable(str(error)) from None

    def _plain(self, value: list[ParsedFormula]) -> ParsedFormula:
        return value[0]

    def _fault(self, value: list[ParsedFormula], expected: list[ParsedFormula]) -> str | None:
        target = expected[0](**self._points) + np.zeros(_POINTS)
        defined = np.isfinite(target)
        if defined.sum() < _POINTS / 4:
            raise ValueError("the exercise's own formula is undefined on most of its `ranges`")
        target = target[defined]
        tried = [(reading(**self._points) + np.zeros(_POINTS))[defined] for reading in value]
        if any(_agree(values, target, 1e-9) for values in tried):
            return None
        if not np.isfinite(tried[0]).all():
            return (
                "Your formula is not equivalent to the answer. For one thing, it is undefined for "
                "some values of the symbols: look at its roots, powers, logarithms and divisors."
            )
        if any(_agree(values, target, 5e-3) for values in tried):
            return "That is close, but not exact. Write `1/3` or `ln(2)` and not a rounded decimal."
        if re.search(r"(\^|\*\*)\s*1/\d", value[0].text):
            return "A power binds more tightly than a division. For a root, write `^(1/2)`."
        return self._fault_in_symbols(value[0], expected[0]) or _fault_in_values(tried[0], target)

    def _fault_in_symbols(self, formula: ParsedFormula, expected: ParsedFormula) -> str | None:
        if expected.names and not formula.names:
            return _PLAIN_NUMBER
        for name in self._points:
            matters = self._depends(expected, name)
            if matters != self._depends(formula, name):
                if matters:
                    return f"Your formula does not depend on `{name}`, but the answer does."
                return f"Your formula depends on `{name}`, but the answer does not."
        return None

    def _depends(self, formula: ParsedFormula, name: str) -> bool:
        shuffled = self._points | {name: self._points[name][::-1]}
        return not np.allclose(formula(**self._points), formula(**shuffled), equal_nan=True)


def as_text(given: Any) -> str:
    """The text of a formula that was given as text, a number or a SymPy expression."""
    if isinstance(given, list | tuple) and len(given) == 1:  # as SymPy's solve returns it
        given = given[0]
    if hasattr(given, "free_symbols"):
        text = str(getattr(given, "rhs", given).doit()).replace("\\", "")
        return re.sub(r"\bE\b", "exp(1)", text)
    if isinstance(given, str):
        return given
    if isinstance(given, Real) and not isinstance(given, bool):
        return np.format_float_positional(float(given))
    raise Unreadable(f'A formula in quotes is needed, such as `"2x + 1"`, not {kind_of(given)}.')


def _agree(values: Array, target: Array, tolerance: float) -> bool:
    # Where the answer passes through zero, its typical size sets the scale for round-off.
    floor = 1e-3 * np.median(np.abs(target)) or 1e-3
    return bool((np.abs(values - target) <= tolerance * (np.abs(target) + floor)).all())


def _fault_in_values(values: Array, target: Array) -> str:
    if _agree(-values, target, 1e-9):
        return "Your formula has the wrong sign."
    if np.ptp(target) > 0:
        if _agree(1 / values, target, 1e-9):
            return "Your formula is upside down."
        if _agree(values * np.median(target / values), target, 1e-9):
            return "Your formula has the right shape, but it is out by a constant factor."
        if _agree(values + np.median(target - values), target, 1e-9):
            return "Your formula has the right shape, but it is out by an added constant."
    return (
        "Your formula is not equivalent to the answer. Check its signs and brackets, "
        "and try it on a simple case where you know what should come out."
    )
