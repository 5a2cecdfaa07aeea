"""SciPy's adaptive methods, driven a step at a time to watch for extinction and blow-up."""

import warnings
from typing import Any

import numpy as np

from .interpolation import NODES, first_zero
from .problem import Problem
from .run import Run, SolveError
from .times import MAX_VALUES, check_room

SCIPY_METHODS = ("RK23", "RK45", "DOP853", "Radau", "BDF", "LSODA")
MAX_ADAPTIVE_STEPS = 200_000
INTERVALS = 500
BLOW_UP = "The solution blows up"


def solve_adaptive(
    problem: Problem, method: str, rtol: float, max_step: float, t_eval: np.ndarray | None
) -> Run:
    """Solve with one of `SCIPY_METHODS`, or with "adaptive": DOP853, then LSODA if that crawls."""
    check_room(INTERVALS + 1 if t_eval is None else len(t_eval), problem.start.size)
    march = _March(problem, method, rtol, max_step)
    with warnings.catch_warnings():
        # SciPy's complaints come back as a failed step, which is explained below.
        warnings.filterwarnings("ignore", module="scipy")
        failure = march.to_end()
    times = march.even_times() if t_eval is None else t_eval
    if failure is None:
        return march.sampled(times)
    sound = (times < march.t - 1e-8 * (march.t - problem.t0)) | (times == problem.t0)
    raise SolveError(failure, march.sampled(np.unique(times[sound])), march.t)


class _March:
    def __init__(self, problem: Problem, method: str, rtol: float, max_step: float) -> None:
        self.problem, self.method, self.rtol, self.max_step = problem, method, rtol, max_step
        self.t, self.y = problem.t0, problem.start
        self.ends: list[float] = []
        self.pieces: list[Any] = []
        # For each step in which some died: who, the step's start and length, and their values.
        self.deaths: list[tuple[np.ndarray, float, float, np.ndarray]] = []

    def to_end(self) -> str | None:
        """Step to the end. Return why that was impossible, if it was."""
        problem = self.problem
        if not np.isfinite(problem.rate(self.t, self.y)).all():
            return f"The rate of change is not a finite number at the start, t = {self.t:g}."
        solver = self._solver() if self.t < problem.t_end else None
        while solver and self.t < problem.t_end:
            if self._stepped(solver):
                if problem.stop_at_zero and self._bury(solver.t_old):
                    solver = self._solver(getattr(solver, "h_abs", None))
            elif self._hopped():
                solver = self._solver()
            else:
                return self._blow_up(1e-6) or (
                    f"The solver cannot pass t = {self.t:.6g}: there the rate of change is not a "
                    "finite number, or changes too abruptly to follow."
                )
            if len(self.ends) % 250 == 0:
                if self.method == "adaptive" and self._steps_left() > 3000:
                    self.method = "LSODA"
                    solver = self._solver()
                elif self._stalled():
                    return self._blow_up(1e-6) or (
                        f"The solver gave up at t = {self.t:.6g}, after {len(self.ends):,} steps. "
                        "The run may be too long, the equation too stiff for this method, or the "
                        "rate may jump back and forth at some population (an if on y). For such "
                        "a jump, use method='rk4' with a small dt."
                    )
        # A blow-up at the very end would otherwise pass for a large number.
        return self._blow_up(min(100 * self.rtol, 1e-4))

    def even_times(self) -> np.ndarray:
        """Evenly spaced times, more of them when the solution needed many steps."""
        wanted = min(len(self.ends) // 120, 40, 4000 // self.y.size)
        return np.unique(np.linspace(self.problem.t0, self.t, INTERVALS * max(wanted, 1) + 1))

    def sampled(self, times: np.ndarray) -> Run:
        """The solution at these times, which may come in any order."""
        self._time_deaths()
        order = np.argsort(times, kind="stable")
        ordered = times[order]
        y = np.empty((len(times), self.y.size))
        edges = np.searchsorted(ordered, [self.problem.t0, *self.ends], side="right")
        y[order[: edges[0]]] = self.problem.start
        for piece, first, last in zip(self.pieces, edges, edges[1:], strict=False):
            if last > first:
                y[order[first:last]] = piece(ordered[first:last]).T
        return self.problem.run(times, y)

    def _solver(self, first_step: float | None = None) -> Any:
        import scipy.integrate

        problem = self.problem
        if self.t >= problem.t_end:
            return None
        # The error is relative, so that a population of 1e-20 that recovers is still right.
        # The floor is higher for the other methods, which round-off in f would bring to a halt.
        floor = 1e-40 if self.method == "adaptive" else 1e-5 * self.rtol
        name = "DOP853" if self.method == "adaptive" else self.method
        return getattr(scipy.integrate, name)(
            problem.rate,
            self.t,
            self.y.copy(),
            problem.t_end,
            rtol=self.rtol,
            atol=np.maximum(floor * problem.scale, 1e-300),
            max_step=self.max_step,
            first_step=first_step and min(first_step, problem.t_end - self.t),
            **self._sparsity(name),
        )

    def _sparsity(self, name: str) -> dict[str, Any]:
        """Spare an implicit method the full Jacobian of a large sweep of separate populations."""
        if name != "LSODA" or self.y.size < 50:
            return {}
        rate = self.problem.rate(self.t, self.y)
        nudged = self.y.copy()
        nudged[::2] += 1e-3 * self.problem.scale[::2]
        separate = np.array_equal(self.problem.rate(self.t, nudged)[1::2], rate[1::2])
        return {"lband": 0, "uband": 0} if separate and len(self.problem.shape) == 1 else {}

    def _stepped(self, solver: Any) -> bool:
        try:
            solver.step()
        except ValueError as error:
            if "infs or NaNs" not in str(error):  # From the implicit methods' linear algebra.
                raise
            return False
        if solver.status == "failed" or solver.t <= self.t or not abs(solver.y).max() < 1e300:
            return False
        self._record(solver.t, solver.y, solver.dense_output())
        return True

    def _record(self, t: float, y: np.ndarray, piece: Any) -> None:
        self.t, self.y = t, y.copy()
        self.ends.append(t)
        self.pieces.append(piece)

    def _bury(self, t_old: float) -> bool:
        length = self.t - t_old
        values = self.pieces[-1](t_old + length * NODES).T
        dying = self.problem.dying(self.t, np.minimum(values[1:].min(axis=0), self.y))
        if dying is None:
            return False
        self.deaths.append((np.flatnonzero(dying), t_old, length, values[:, dying]))
        self.problem.kill(dying)
        self.y[dying] = 0
        return True

    def _time_deaths(self) -> None:
        if self.deaths:
            members, starts, lengths, values = zip(*self.deaths, strict=True)
            counts = [len(dying) for dying in members]
            into_step = np.repeat(lengths, counts) * first_zero(np.hstack(values))
            self.problem.extinction[np.concatenate(members)] = np.repeat(starts, counts) + into_step

    def _hopped(self) -> bool:
        """Cross a finite jump in the rate, or a last plunge to zero, that no step can resolve."""
        problem, t, y = self.problem, self.t, self.y
        hop = min(1e-13 * max(abs(t), problem.t_end - problem.t0), problem.t_end - t)
        before, after, later = (problem.rate(t + hops * hop, y) for hops in (0, 1, 100))
        plunging = problem.stop_at_zero & (y > 0) & (y + 1000 * hop * before <= 0)
        if plunging.any():
            problem.kill(plunging)
            problem.extinction[plunging] = t + hop
            landing = np.where(plunging, 0, y + hop * after)
        elif abs(after - later).max() < 1e-3 * abs(after - before).max() < np.inf:
            landing = y + hop * after
        else:
            return False
        self._record(t + hop, landing, lambda times: np.outer(landing, np.ones_like(times)))
        return True

    def _steps_left(self) -> float:
        return 200 * (self.problem.t_end - self.t) / (self.t - self.ends[-201])

    def _stalled(self) -> bool:
        steps = len(self.ends)
        if steps >= min(MAX_ADAPTIVE_STEPS, max(MAX_VALUES // (8 * self.y.size), 500)):
            return True
        return steps > 5000 and self.t - self.ends[-5000] < 1e-4 * (self.t - self.problem.t0)

    def _blow_up(self, imminence: float) -> str | None:
        """Describe the blow-up, if a population would double in this share of the time so far."""
        problem, size = self.problem, abs(self.y)
        growth = problem.rate(self.t, self.y) * np.sign(self.y) * (self.t - problem.t0)
        exploding = (size > 2 * problem.scale) & ((growth * imminence > size) | (size > 1e290))
        if self.t == problem.t_end and exploding.any():
            # A finished run may merely be crossing zero, or jittering about a stiff equilibrium.
            middle = len(self.ends) // 2
            earlier = abs(self.pieces[middle](np.array([self.ends[middle]])))[:, 0]
            exploding &= (size > 1.2 * earlier) & (growth * imminence > size)
        if not exploding.any():
            return None
        first = int(exploding.argmax())
        index = ", ".join(map(str, np.unravel_index(first, problem.shape))) if problem.shape else ""
        return (
            f"{BLOW_UP} near t = {self.t:.6g}: {f'y[{index}]' if index else 'it'} has reached "
            f"{self.y[first]:.3g} and is running away. End the run earlier, or check the signs "
            "in the equation and the start."
        )
