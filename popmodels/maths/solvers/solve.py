"""One call that solves any model, or any ``f(t, y)``."""

from typing import Any

import numpy as np

from ..checks import finite_values, one_number
from ..models.base import Model
from ..models.harvest import QuotaHarvest
from .adaptive import MAX_ADAPTIVE_STEPS, SCIPY_METHODS, solve_adaptive
from .fixed import TABLEAUX, solve_fixed
from .problem import Problem
from .rate import Rate, or_nan, stacked
from .run import Run
from .times import checked_span, checked_step, step_count

_METHODS = {name.lower(): name for name in ("adaptive", *TABLEAUX, *SCIPY_METHODS)}


def solve(
    f: Rate,
    y0: Any,
    t_end: float,
    *,
    t0: float = 0,
    method: str = "adaptive",
    dt: float | None = None,
    t_eval: Any = None,
    stop_at_zero: bool | None = None,
    rtol: float = 1e-10,
) -> Run:
    """Solve ``y' = f(t, y)`` from ``y0`` at ``t0`` to ``t_end``.

    Args:
        f: A model, or any function ``f(t, y)``.
        y0: The start: a number, or one for each variable of a system. An array of starts, or a
            model with array parameters, makes a sweep, which is solved in one vectorised run.
        method: "adaptive"; "euler", "midpoint" or "rk4", which need ``dt``; or one of SciPy's
            "RK23", "RK45", "DOP853", "Radau", "BDF" and "LSODA".
        dt: The step. For an adaptive method, the largest step allowed.
        t_eval: The times to report. The default is every fixed step, or at least 501 even times.
        stop_at_zero: Whether to hold a population at zero once it gets there, and report when.
            The default is to do so for the harvested models only.
        rtol: An adaptive method's relative error per step.

    Returns:
        A `Run` with ``t``, ``y`` (time first, a sweep's members last) and ``extinction_time``.

    Raises:
        SolveError: The solution blew up, or the rate stopped being a number.

    >>> import popmodels as pm
    >>> run = pm.solve(pm.QuotaHarvest(r=1, K=1, Y=[0.1, 0.215]), y0=0.3, t_end=20)
    >>> run.y.shape
    (501, 2)
    >>> run.extinction_time.round(6)
    array([     nan, 6.985054])
    """
    t0, t_end = checked_span(t0, t_end)
    if str(method).lower() not in _METHODS:
        raise ValueError(f"There is no method {method!r}. Use {', '.join(_METHODS.values())}.")
    method = _METHODS[method.lower()]
    dt = None if dt is None else checked_step(dt)
    times = None if t_eval is None else _checked_times(t_eval, t0, t_end)
    if not 1e-13 <= one_number("rtol", rtol) < 1:
        raise ValueError(f"rtol must be at least 1e-13 and less than 1, but it is {rtol:g}.")
    if stop_at_zero is None:
        stop_at_zero = getattr(f, "stops_at_zero", False)
    with np.errstate(all="ignore"):
        problem = Problem(f, y0, t0, t_end, bool(stop_at_zero))
        if method not in TABLEAUX:
            return solve_adaptive(problem, method, rtol, _largest_step(problem, dt), times)
        if dt is None:
            raise ValueError(f"The method {method!r} needs a step: add dt=0.01, say.")
        return solve_fixed(problem, method, dt, times)


def _checked_times(t_eval: Any, t0: float, t_end: float) -> np.ndarray:
    times = np.atleast_1d(finite_values("t_eval", t_eval))
    if times.ndim > 1:
        raise ValueError(f"t_eval must be a list of times, not an array of shape {times.shape}.")
    slack = 1e-12 * max(abs(t0), abs(t_end))
    if times.min() < t0 - slack or times.max() > t_end + slack:
        raise ValueError(
            f"t_eval runs from {times.min():g} to {times.max():g}, "
            f"which is outside the run from t0 = {t0:g} to t_end = {t_end:g}."
        )
    return np.clip(times, t0, t_end)


def _largest_step(problem: Problem, dt: float | None) -> float:
    if dt is not None:
        step_count(problem.t0, problem.t_end, dt, limit=MAX_ADAPTIVE_STEPS)
        return dt
    f = problem.f
    if isinstance(f, Model) and not any(map(callable, f.parameters.values())):
        return np.inf
    # A user's function may hide a short fishing season, which a long step would jump over.
    span = problem.t_end - problem.t0
    if isinstance(f, QuotaHarvest) and span > 0:
        return min(span / 100, _shortest_season(f.Y, problem.t0, problem.t_end))
    return span / 100


def _shortest_season(quota: Rate, t0: float, t_end: float) -> float:
    """The least time between two changes in a quota that is mostly steady; else infinity."""
    times, spacing = np.linspace(t0, t_end, 4099, retstep=True)
    catches = stacked([or_nan(quota, t) for t in times.tolist()]).astype(float)
    changes = np.flatnonzero(np.diff(catches.reshape(len(times), -1).sum(axis=1)))
    if not 2 <= len(changes) < len(times) / 2:
        return np.inf
    return max(np.diff(changes).min() - 1, 1) * spacing
