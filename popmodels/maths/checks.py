"""The numbers that a user gives, checked in one place."""

import math
from typing import Any

import numpy as np


def finite_values(label: str, value: Any) -> Any:
    """Return a float, or an array of floats that cannot be changed; or explain why not."""
    if not isinstance(value, float):
        try:
            array = np.asarray(value)
            if value is None or array.dtype.kind not in "iufO":
                raise TypeError
            array = array.astype(float)
        except (TypeError, ValueError, OverflowError):
            raise TypeError(
                f"{label} must be a number or an array of numbers, "
                f"not {value!r:.60}.{_advice(value)}"
            ) from None
        if array.size == 0:
            raise ValueError(f"{label} is empty: give at least one number.")
        if array.ndim:
            if not np.isfinite(array).all():
                raise ValueError(f"{label} must hold finite numbers, but it holds nan or inf.")
            return np.frombuffer(array.tobytes()).reshape(array.shape)
        value = float(array)
    if not math.isfinite(value):
        raise ValueError(f"{label} must be a finite number, not {value}.")
    return float(value)


def one_number(name: str, value: Any) -> float:
    """Return ``value`` as a finite float, or explain why it is not one."""
    if value is None or isinstance(value, list | tuple | str) or np.ndim(value) != 0:
        raise TypeError(f"{name} must be one number, not {value!r:.60}.{_advice(value)}")
    return finite_values(name, value)


def positive_number(name: str, value: Any) -> float:
    """Return ``value`` as a float above zero, or explain why it is not one."""
    number = one_number(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be greater than zero, but it is {number:g}.")
    return number


def _advice(value: Any) -> str:
    return " Write it without quotation marks." if isinstance(value, str) else ""
