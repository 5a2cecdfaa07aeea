"""How a method's error at the end time shrinks with its step."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..checks import finite_values
from .fixed import TABLEAUX
from .rate import Rate, described
from .run import SolveError
from .solve import solve
from .times import checked_span, checked_step, step_count


class Convergence(NamedTuple):
    """One method's errors, and the line ``error = constant * dt**order`` fitted to ``used``."""

    errors: np.ndarray
    used: np.ndarray
    order: float
    constant: float


def checked_steps(steps: Any, t0: float, t_end: float) -> np.ndarray:
    """Return the steps of a study, refusing before any work those that cannot be run."""
    steps = np.ravel(finite_values("steps", steps))
    if len(set(steps)) < 2:
        raise ValueError("An order needs at least two different steps, such as [0.1, 0.05, 0.02].")
    t0, t_end = checked_span(t0, t_end)
    step_count(t0, t_end, checked_step(steps.min()))
    if steps.max() > (t_end - t0) * (1 + 1e-12):
        raise ValueError(f"The step {steps.max():g} is longer than the run, {t_end - t0:g}.")
    return steps


def convergence(
    f: Rate,
    y0: Any,
    span: tuple[float, float],
    steps: np.ndarray,
    methods: Sequence[str],
    exact: Any,
) -> dict[str, Convergence]:
    """Measure each method against ``exact``, a model's closed form, or a far finer run."""
    t0, t_end = span
    if not methods or any(str(method).lower() not in TABLEAUX for method in methods):
        raise ValueError(f"The method must be one or more of {', '.join(TABLEAUX)}, not {methods}.")
    # Even when the answer is given, this run finds a faulty f or a blow-up.
    reference = solve(f, y0, t_end, t0=t0, t_eval=[t_end], rtol=1e-13).y[-1]
    if exact is None and hasattr(f, "exact") and not callable(getattr(f, "Y", None)):
        exact = f.exact(t_end - t0, y0)
    if exact is not None:
        given = finite_values("exact", exact(t_end) if callable(exact) else exact)
        if np.size(given) != np.size(reference):
            raise ValueError(
                f"exact is {described(np.shape(given))}, "
                f"but the solution is {described(np.shape(reference))}."
            )
        reference = np.reshape(given, np.shape(reference))

    def error(method: str, dt: float) -> float:
        try:
            run = solve(f, y0, t_end, t0=t0, method=method, dt=dt)
        except SolveError:
            return np.inf
        return float(np.hypot.reduce(np.ravel(abs(run.y[-1] - reference))))

    round_off = abs(reference).max() * (1e-12 if exact is None else 2e-14)
    return {
        method: _fitted(steps, np.array([error(method, dt) for dt in steps]), round_off)
        for method in methods
    }


def _fitted(steps: np.ndarray, errors: np.ndarray, round_off: float) -> Convergence:
    used = np.isfinite(errors) & (errors > round_off)
    if len(set(steps[used])) < 2:
        return Convergence(errors, used, np.nan, np.nan)
    order, intercept = np.polyfit(np.log(steps[used]), np.log(errors[used]), 1)
    return Convergence(errors, used, float(order), float(np.exp(intercept)))
