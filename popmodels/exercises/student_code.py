"""Looks inside a student's function or class for the usual reasons that it fails."""

import dis
import re
from inspect import unwrap
from numbers import Number
from types import FunctionType
from typing import Any

from .verdict import Unanswered

_BOOKKEEPING = {"RESUME", "NOP", "COPY_FREE_VARS", "MAKE_CELL", "RETURN_VALUE"}


def _functions_of(code: Any) -> list[FunctionType]:
    members = vars(code).values() if isinstance(code, type) else [code]
    return [unwrap(member) for member in members if isinstance(member, FunctionType)]


def refuse_empty(code: Any) -> None:
    """Call it unanswered if a function or method holds nothing but a docstring, `pass` or `...`."""
    for function in _functions_of(code):
        steps = [step for step in dis.get_instructions(function) if step.opname not in _BOOKKEEPING]
        if len(steps) == 1 and steps[0].opname.endswith("_CONST") and steps[0].argval is None:
            raise Unanswered(
                f"`{function.__name__}` is still empty. Fill it in and run both cells."
            )


def outside_number(code: Any) -> str | None:
    """The name of a number that the code takes from the notebook and not from its arguments."""
    for function in _functions_of(code):
        for step in dis.get_instructions(function):
            is_global = step.opname == "LOAD_GLOBAL" and step.argval not in ("pi", "inf")
            if is_global and isinstance(function.__globals__.get(step.argval), Number):
                return str(step.argval)
    return None


def likely_cause(error: BaseException) -> str:
    """A sentence for the errors that come of typing code as one writes on paper."""
    if isinstance(error, TypeError) and re.search(r"for \^|bitwise_xor", str(error)):
        return " In Python code a power is `**`, not `^`."
    if isinstance(error, TypeError) and "not callable" in str(error):
        return " In Python code a product needs its `*`, before a bracket too."
    return ""
