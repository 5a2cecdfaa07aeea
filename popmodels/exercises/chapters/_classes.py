"""Mistakes that any subclass of the solvers can make."""

from collections.abc import Callable
from inspect import getattr_static
from typing import Any

from ...pictures.steppers import ODE_Euler
from .. import Mistake


def forgets_to_start(rate: Callable[..., Any], *names: str, parent: type = ODE_Euler) -> Mistake:
    """An `__init__` that stores the parameters `names` but never calls its parent's."""

    def store(self: Any, start: Any, dt: float, t0: float, *values: float) -> None:
        vars(self).update(zip(names, values, strict=True))

    def never_calls_parent(code: type) -> bool:
        used = getattr_static(code, "__init__").__code__.co_names
        return not {"__init__", "reset", "t_list"} & set(used)

    return Mistake(
        "parent's __init__ not called",
        type("Unstarted", (parent,), {"__init__": store, "F": rate}),
        "Your `__init__` never calls the parent's, so the run has no state, step or record. "
        "Begin it with `super().__init__(...)`.",
        when=never_calls_parent,
    )
