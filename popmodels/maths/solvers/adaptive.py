"""SciPy's adaptive methods, driven a step at a time to watch for extinction and blow-up."""

import warnings
from typing import Any

import numpy as np

from .interpolation import NODES, first_zero
from .problem import Problem
from .record import Piece, Record
from .run import Run, SolveError

SCIPY_METHODS = ("RK23", "RK45", "DOP853", "Radau", "BDF", "LSODA")
MAX_ADAPTIVE_STEPS = 200_000
BLOW_UP = "The solution blows up"
POLE = "The rate of change becomes infinite"
_JUMP_ADVICE = (
    "If an `if` on y makes the rate jump back and forth, use method='rk4' with a small dt."
)


def solve_adaptive(
    problem: Problem, method: str, rtol: float, max_step: float, t_eval: np.ndarray | None
) -> Run:
    """Solve with one of `SCIPY_METHODS`, or with "adaptive": DOP853, unless that crawls."""
    with warnings.catch_warnings():
        # SciPy's complaints come back as a failed step, which is explained below.
        warnings.filterwarnings("ignore", module="scipy")
        # Following every decay to the limit of floating point is slow, and seldom needed.
        for deep in (False, True):
            march = _March(problem, Record(problem, t_eval), method, rtol, max_step, deep)
            failure = march.to_end()
            if not march.regrown:
                break
            problem = problem.afresh()
    march.time_deaths()
    run = march.record.run(failed=failure is not None)
    if failure:
        raise SolveError(failure, run, march.t)
    return run


class _March:
    def __init__(
        self,
        problem: Problem,
        record: Record,
        method: str,
        rtol: float,
        max_step: float,
        deep: bool,
    ) -> None:
        self.problem, self.method, self.rtol, self.max_step = problem, method, rtol, max_step
        self.automatic = method == "adaptive"
        self.t, self.y = problem.t0, problem.start
        self.deep, self.regrown = deep, False
        # The logarithm of how much each population has grown since it was too small to follow.
        self.regrowth = np.zeros_like(problem.start)
        self.allowance = np.full_like(problem.start, 1e-300)
        self.current: Any = None
        self.record, self.ends = record, record.ends
        # The state shortly before the end, to tell whether the solution is still running away.
        self.earlier = problem.start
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
                if self.automatic and self._regrows(self.t - solver.t_old):
                    self.regrown = True
                    return (
                        f"Near t = {self.t:.6g} a population grows back from a size too small to "
                        "follow. End the run earlier, or solve for its logarithm."
                    )
                if problem.stop_at_zero and self._buried(solver.t_old):
                    solver = self._solver(getattr(solver, "h_abs", None))
            elif self._hopped() or self._eased():
                solver = self._solver()
            else:
                return self._obstacle()
            if self.ends and len(self.ends) % 250 == 0 and self.t < problem.t_end:
                if self._steps_left() > MAX_ADAPTIVE_STEPS and self._chatters():
                    return self._obstacle()
                if self._stalled():
                    return self._blow_up(1e-6) or (
                        f"The solver gave up at t = {self.t:.6g}, after {len(self.ends):,} steps. "
                        f"The run is too long, or too stiff for this method. {_JUMP_ADVICE}"
                    )
                if self.automatic and (better := self._better_method()) != self.method:
                    self.method = better
                    solver = self._solver()
        # A blow-up at the very end would otherwise pass for a large number.
        return self._blow_up(min(100 * self.rtol, 1e-4))

    def _solver(self, first_step: float | None = None) -> Any:
        import scipy.integrate

        problem = self.problem
        if self.current is not None:
            # SciPy's solvers refer to themselves, so their arrays would pile up until a collection.
            vars(self.current).clear()
        if self.t >= problem.t_end:
            return None
        name = "DOP853" if self.method == "adaptive" else self.method
        self.floor = self._negligible()
        self.sunk_below = np.minimum(1e5 * self.floor, abs(problem.start)) * ~problem.dead
        self.current = getattr(scipy.integrate, name)(
            problem.rate,
            self.t,
            self.y.copy(),
            problem.t_end,
            rtol=self.rtol,
            atol=self.floor,
            max_step=self.max_step,
            first_step=first_step and min(first_step, problem.t_end - self.t),
            **self._sparsity(name),
        )
        return self.current

    def _negligible(self) -> np.ndarray:
        """The absolute tolerance, in proportion to each population so that units do not matter."""
        problem = self.problem
        # A population that falls to 1e-20 and recovers must still be right. BDF, the last resort,
        # gets a higher floor, since round-off in f may be what brought the others to a halt.
        strict = self.automatic and self.method != "BDF"
        floor = problem.scale * (1e-40 if strict else 1e-5 * self.rtol)
        if self.deep:
            floor[problem.start != 0] = 0
        if problem.stop_at_zero:
            # A stock that a quota drags through zero needs no such care on its way there.
            drag = -problem.rate(self.t, np.zeros_like(self.y)) * (problem.t_end - problem.t0)
            floor = np.fmax(floor, 0.1 * self.rtol * np.minimum(drag / 100, problem.scale))
        return np.maximum(floor, self.allowance)

    def _regrows(self, length: float) -> bool:
        """Whether a population that sank into the absolute tolerance has multiplied its error."""
        sunk = abs(self.y) < self.sunk_below
        if not (np.count_nonzero(sunk) or np.count_nonzero(self.regrowth)):
            return False
        problem, floor = self.problem, self.floor
        sunk |= self.regrowth > 0
        # Its size may be noise by now, but its growth per head is still right.
        state = np.where(sunk, np.maximum(abs(self.y), floor), self.y)
        growth = np.where(sunk, length * problem.rate(self.t, state) / state, 0)
        self.regrowth = np.fmax(self.regrowth + growth, 0)
        excess = self.regrowth - np.log(np.maximum(1e-30 * problem.scale / floor, 1e6))
        index = excess.argmax()
        if excess[index] <= 0:
            return False
        # One that is fed from outside does not depend on how low it was.
        state[index] = self.regrowth[index] = 0
        return bool(problem.rate(self.t, state)[index] == 0)

    def _eased(self) -> bool:
        """Give an empty population a tolerance in proportion to arrivals that are just starting."""
        problem = self.problem
        soon = min(1e-4 * (problem.t_end - problem.t0), problem.t_end - self.t)
        ahead = self.y + soon * problem.rate(self.t, self.y)
        allowance = self.rtol * soon * abs(problem.rate(self.t + soon, ahead))
        empty = abs(self.y) < 1e-12 * problem.scale
        filling = empty & np.isfinite(allowance) & (allowance > 2 * self.floor)
        self.allowance[filling] = allowance[filling]
        return bool(filling.any())

    def _sparsity(self, name: str) -> dict[str, Any]:
        """Spare an implicit method the full Jacobian of a large sweep of separate members."""
        if name not in ("Radau", "BDF", "LSODA") or not self.problem.large:
            return {}
        variables = self.problem.coupled_variables(self.t, self.y)
        if variables is None:
            return {}
        if name == "LSODA":
            return {"lband": 0, "uband": 0} if variables == 1 else {}
        from scipy import sparse

        members = sparse.identity(self.y.size // variables)
        return {"jac_sparsity": sparse.kron(np.ones((variables, variables)), members)}

    def _better_method(self) -> str:
        """Choose a method for stiff equations if the present one has too far to go."""
        large = self.problem.large
        if self.method == "BDF" or self._steps_left() < (10_000 if large else 3000):
            return self.method
        # LSODA cannot tell that an equation is stiff once the solution has come to rest.
        change = self.problem.rate(self.t, self.y) * (self.t - self.ends[-2])
        least = self.floor if self.deep else self.problem.scale
        resting = np.all(abs(change) <= 1e-8 * np.maximum(abs(self.y), least))
        return "BDF" if large or resting else "LSODA"

    def _stepped(self, solver: Any) -> bool:
        try:
            solver.step()
        except ValueError as error:
            if "infs or NaNs" not in str(error):  # From the implicit methods' linear algebra.
                raise
            return False
        if solver.status == "failed" or solver.t <= self.t or not abs(solver.y).max() < 1e300:
            return False
        self._advance(solver.t, solver.y, solver.dense_output())
        return True

    def _advance(self, t: float, y: np.ndarray, piece: Piece) -> None:
        self.t, self.y, self.piece = t, y.copy(), piece
        self.record.add(t, piece)
        if self.problem.t_end - t > 1e-3 * (t - self.problem.t0):
            self.earlier = self.y

    def _buried(self, t_old: float) -> bool:
        length = self.t - t_old
        values = self.piece(t_old + length * NODES).T
        dying = self.problem.dying(self.t, np.minimum(values[1:].min(axis=0), self.y))
        if dying is None:
            return False
        self.deaths.append((np.flatnonzero(dying), t_old, length, values[:, dying]))
        self.problem.kill(dying)
        self.y[dying] = 0
        return True

    def time_deaths(self) -> None:
        """Find when each population died, for all of them at once."""
        if self.deaths:
            members, starts, lengths, values = zip(*self.deaths, strict=True)
            counts = [len(dying) for dying in members]
            into_step = np.repeat(lengths, counts) * first_zero(np.hstack(values))
            self.problem.extinction[np.concatenate(members)] = np.repeat(starts, counts) + into_step

    def _hopped(self) -> bool:
        """Cross a finite jump in the rate, or a last plunge to zero, that no step can resolve."""
        problem, t, y = self.problem, self.t, self.y
        hop = min(1e-13 * max(abs(t), problem.t_end - problem.t0), problem.t_end - t)
        before = problem.rate(t, y)
        landing = y + hop * before
        plunging = (y > 0) & (y + 1000 * hop * before <= 0)
        landing[plunging] = 0
        if problem.stop_at_zero and plunging.any():
            problem.kill(plunging)
            problem.extinction[plunging] = t + hop
        else:
            # Past a jump the rate holds steady. Near a pole, or if it jumps back, it does not.
            after = problem.rate(t + hop, landing)
            later = problem.rate(t + 100 * hop, landing + 100 * hop * after)
            if not abs(after - later).max() < 1e-3 * abs(after - before).max() < np.inf:
                return False
            landing += hop * after
        self._advance(t + hop, landing, lambda times: np.outer(landing, np.ones_like(times)))
        return True

    def _steps_left(self) -> float:
        return 200 * (self.problem.t_end - self.t) / (self.t - self.ends[-201])

    def _stalled(self) -> bool:
        steps = len(self.ends)
        if steps >= MAX_ADAPTIVE_STEPS:
            return True
        if steps >= 20_000 and self._steps_left() > 1e8:
            return True
        return steps > 5000 and self.t - self.ends[-5000] < 1e-4 * (self.t - self.problem.t0)

    def _chatters(self) -> bool:
        """Whether the rate jumps here, and points back at the jump from both sides."""
        nudge = 100 * self.rtol * (abs(self.y) + 1e-3 * self.problem.scale)
        far_below, below, above, far_above = (
            self.problem.rate(self.t, self.y + times * nudge) for times in (-10, -1, 1, 10)
        )
        jumps = below - above > 0.9 * abs(far_below - far_above)
        return self.rtol < 1e-6 and bool(np.any(jumps & (below > 0) & (above < 0)))

    def _obstacle(self) -> str:
        return (
            self._blow_up(1e-6)
            or self._pole()
            or f"The solver cannot pass t = {self.t:.6g}: there the rate of change is not a "
            f"finite number, or changes too abruptly to follow. {_JUMP_ADVICE}"
        )

    def _pole(self) -> str | None:
        """Describe the end of a solution that stays finite while its rate does not."""
        problem = self.problem
        pace = abs(problem.rate(self.t, self.y)) * (self.t - problem.t0)
        if not np.any(pace > 1e4 * np.maximum(abs(self.y), problem.scale)):
            return None
        return f"{POLE} near t = {self.t:.6g}, so the solution ends there. Does f divide by zero?"

    def _blow_up(self, imminence: float) -> str | None:
        """Describe the blow-up, if a population would double in this share of the time so far."""
        problem, size = self.problem, abs(self.y)
        growth = problem.rate(self.t, self.y) * np.sign(self.y) * (self.t - problem.t0)
        exploding = (size > 2 * problem.scale) & ((growth * imminence > size) | (size > 1e290))
        if self.t == problem.t_end and exploding.any():
            # A finished run may merely be crossing zero, or jittering about a stiff equilibrium.
            exploding &= (size > 1.2 * abs(self.earlier)) & (growth * imminence > size)
        if not exploding.any():
            return None
        first = int(exploding.argmax())
        index = ", ".join(map(str, np.unravel_index(first, problem.shape))) if problem.shape else ""
        return (
            f"{BLOW_UP} near t = {self.t:.6g}: {f'y[{index}]' if index else 'it'} has reached "
            f"{self.y[first]:.3g} and is running away. End the run earlier, or check the signs "
            "in the equation and the start."
        )
