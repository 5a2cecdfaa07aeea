"""Reads formulas as people type them: `rK/4`, `N^2`, `N0 exp(rt)`, `ln 2 / r`.

The text is parsed and never run as Python. SymPy's parser is no help here: it evaluates its input,
takes `N` for a function and `N0` for `N*0`, and hangs on `9^9^9`.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from .formula_tokens import FormulaError, Token, tokens

__all__ = ["FormulaError", "ParsedFormula", "parse_formula", "readings"]

Node = Callable[[Mapping[str, Any]], Any]

_CONSTANTS = {"pi": np.pi, "e": np.e, "E": np.e}
_ONE_ARGUMENT: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in ("exp", "log10", "log2", "sqrt", "abs", "sign")},
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{
        prefix + name: getattr(np, "arc" + name)
        for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")
        for prefix in ("a", "arc")
    },
    # Adding zero puts every negative number on the same side of the complex logarithm's cut.
    **dict.fromkeys(("ln", "log"), lambda x: np.log(x + 0)),
    "artanh": np.arctanh,
    "Abs": np.abs,
}
_TWO_ARGUMENTS: dict[str, Callable[..., Any]] = {
    "min": np.minimum,
    "max": np.maximum,
    "pow": np.power,
    "log": lambda x, base: np.log(x) / np.log(base),
}
_FUNCTIONS = {*_ONE_ARGUMENT, *_TWO_ARGUMENTS}


@dataclass(frozen=True)
class ParsedFormula:
    """A formula to be called with a keyword for each of its `names`."""

    text: str
    names: frozenset[str]
    _root: Node

    def __call__(self, **values: Any) -> Any:
        arrays = {name: np.asarray(value, dtype=float) for name, value in values.items()}
        with np.errstate(all="ignore"):
            # Adding zeros gives a constant formula the shape of its arguments.
            real = self._root(arrays) + np.zeros(np.broadcast(0, *arrays.values()).shape)
            if not np.isnan(real).any():
                return real
            # Integration gives forms such as ln(-a) - ln(-b), whose imaginary parts cancel.
            whole = self._root({name: array + 0j for name, array in arrays.items()})
            cancels = np.isnan(real) & (np.abs(whole.imag) < 1e-12 * np.abs(whole.real))
            return np.where(cancels, whole.real, real)[()]


def parse_formula(text: str, names: Collection[str]) -> ParsedFormula:
    """Read `text` as a formula in `names`, from left to right as Python would.

    >>> float(parse_formula("rN(1 - N/K)", ["r", "N", "K"])(r=2, N=1, K=4))
    1.5
    """
    return _Parser(text, names, tight_divisor=False, tight_exponent=False).formula()


def readings(text: str, names: Collection[str]) -> list[ParsedFormula]:
    """Every fair reading of `text`: on paper `B^2/4s` is `B^2/(4s)` and `e^rt` is `e^(rt)`."""
    return [_Parser(text, names, *tight).formula() for tight in product((False, True), repeat=2)]


def _apply(function: Callable[..., Any], *operands: Node) -> Node:
    return lambda values: function(*[operand(values) for operand in operands])


def _constant(value: float) -> Node:
    return lambda values: np.float64(value)


class _Parser:
    """Recursive descent, from sums down to single numbers and names."""

    def __init__(
        self, text: str, names: Collection[str], tight_divisor: bool, tight_exponent: bool
    ) -> None:
        self.text, self.names = text, names
        self.tight_divisor, self.tight_exponent = tight_divisor, tight_exponent
        constants = {"pi"} if "e" in names else _CONSTANTS
        # Where a is a variable, acos(x) is a times the cosine.
        products = {name + function for name in names for function in _FUNCTIONS}
        self.rest = tokens(text, names, [*(_FUNCTIONS - products), *constants])[::-1]
        self.used: set[str] = set()
        self.open: list[str] = [""]  # the brackets and bars that are still to be closed

    @property
    def next(self) -> Token:
        return self.rest[-1]

    def take(self, *signs: str) -> str:
        return self.rest.pop().text if self.next.text in signs else ""

    def at_factor(self) -> bool:
        opens = self.next.text == "(" or (self.next.text == "|" and self.open[-1] != "|")
        return opens or self.next.kind in ("number", "word")

    def formula(self) -> ParsedFormula:
        if self.next.kind == "end":
            raise FormulaError("The formula is empty.")
        try:
            root = self.sum()
        except RecursionError:
            raise FormulaError("The formula has too many brackets inside each other.") from None
        if self.next.text == ",":
            raise FormulaError("There is a comma in the formula. Decimals take a point: `0.5`.")
        if self.next.kind != "end":
            raise FormulaError("A `)` has no `(` before it.")
        return ParsedFormula(self.text, frozenset(self.used), root)

    def sum(self) -> Node:
        node = self.product()
        while sign := self.take("+", "-"):
            node = _apply(np.add if sign == "+" else np.subtract, node, self.product())
        return node

    def product(self) -> Node:
        node = self.signed()
        while True:
            if self.take("/"):
                node = _apply(np.divide, node, self.touching(self.tight_divisor))
            elif self.take("*") or self.at_factor():
                node = _apply(np.multiply, node, self.signed())
            else:
                return node

    def touching(self, tight: bool) -> Node:
        """One factor or, if `tight`, all those written together without a space."""
        node = self.signed()
        while tight and self.at_factor() and not self.next.spaced:
            node = _apply(np.multiply, node, self.signed())
        return node

    def signed(self) -> Node:
        if sign := self.take("+", "-"):
            return _apply(np.negative, self.signed()) if sign == "-" else self.signed()
        node = self.atom()
        return (
            _apply(np.power, node, self.touching(self.tight_exponent)) if self.take("^") else node
        )

    def atom(self) -> Node:
        if opening := self.take("(", "|"):
            self.open.append(opening)
            inside = self.closed(self.sum())
            return inside if opening == "(" else _apply(np.abs, inside)
        kind, text, _ = self.rest.pop()
        if kind == "number":
            if self.next.kind == "number":
                raise FormulaError(f"A sign is missing between `{text}` and `{self.next.text}`.")
            return _constant(float(text))
        if kind != "word":
            place = f"before `{text}`" if text else "at the end of the formula"
            raise FormulaError(f"A number or a name is missing {place}.")
        if text in self.names:
            self.used.add(text)
            return lambda values: values[text]
        return _constant(_CONSTANTS[text]) if text in _CONSTANTS else self.call(text)

    def closed(self, node: Node) -> Node:
        if self.next.text == ",":
            raise FormulaError("There is a comma in the formula. Decimals take a point: `0.5`.")
        opening = self.open.pop()
        if not self.take(")" if opening == "(" else "|"):
            raise FormulaError(f"A `{opening}` is never closed.")
        return node

    def call(self, name: str) -> Node:
        if name in ("log2", "log10") and not self.at_factor():
            return _constant(np.log(float(name[3:])))  # log2/r
        if self.take("^"):  # sin^2(x)
            exponent = self.atom()
            return _apply(np.power, self.call(name), exponent)
        if self.take("("):
            self.open.append("(")
            argument = self.sum()
            if name in _TWO_ARGUMENTS and self.take(","):
                return _apply(_TWO_ARGUMENTS[name], argument, self.closed(self.sum()))
            self.closed(argument)
        elif self.next.text == "|":
            argument = self.atom()
        elif self.at_factor():  # ln 2, cos 2 pi t
            argument = self.signed()
            while self.at_factor() and self.next.text not in {"(", *_FUNCTIONS}:
                argument = _apply(np.multiply, argument, self.signed())
        else:
            raise FormulaError(f"`{name}` needs something to act on, in brackets: `{name}(...)`.")
        if name not in _ONE_ARGUMENT:
            raise FormulaError(f"`{name}` needs two arguments: `{name}(a, b)`.")
        return _apply(_ONE_ARGUMENT[name], argument)
