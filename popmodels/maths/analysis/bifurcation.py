"""How the equilibria of one equation move, meet and vanish as a parameter changes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..checks import finite_values
from ..models.base import Model
from ..solvers.rate import Rate, checked_call
from ..tables import text_table
from .inputs import checked_interval, line_rate
from .meetings import carried_over, find_events, meetings
from .numerics import Array
from .roots import Root, find_roots
from .slices import Slice, refined_slices

_MOST_VALUES = 5000


@dataclass(frozen=True, eq=False)
class Branch:
    """A connected curve of equilibria that share one stability, by ascending parameter."""

    parameter: Array
    value: Array
    stability: str

    def __repr__(self) -> str:
        start, end = (f"({self.parameter[i]:.6g}, {self.value[i]:.6g})" for i in (0, -1))
        return f"Branch({self.stability}, from {start} to {end})"


@dataclass(frozen=True)
class BifurcationPoint:
    """A place where branches meet. `kind` is "fold", "crossing" or "pitchfork"."""

    parameter: float
    value: float
    kind: str

    def __repr__(self) -> str:
        return (
            f"BifurcationPoint(parameter={self.parameter:.8g}, value={self.value:.8g}, "
            f"kind={self.kind!r})"
        )


@dataclass(frozen=True, eq=False)
class Bifurcation:
    """A bifurcation diagram. Branches end exactly on the points where they meet."""

    branches: list[Branch]
    points: list[BifurcationPoint]

    def __repr__(self) -> str:
        def row(name: str, parameters: ArrayLike, values: ArrayLike) -> list[str]:
            spans = (" to ".join(f"{v:.6g}" for v in np.ravel(x)) for x in (parameters, values))
            return [name, *spans]

        rows = [
            row(f"{branch.stability} branch", branch.parameter[[0, -1]], branch.value[[0, -1]])
            for branch in self.branches
        ]
        rows += [row(point.kind, point.parameter, point.value) for point in self.points]
        return text_table(["", "parameter", "equilibrium"], rows) if rows else "No equilibria"


@np.errstate(all="ignore")
def bifurcation(
    family: Callable[[float], Rate], values: ArrayLike, low: float, high: float
) -> Bifurcation:
    """Follow the equilibria from `low` to `high` as a parameter runs through `values`.

    `family(value)` returns the model for one value. More values are added wherever they are
    needed, so the first and last are often enough.

    >>> from popmodels import QuotaHarvest
    >>> bifurcation(lambda Y: QuotaHarvest(r=1, K=1, Y=Y), [0, 0.3], 0, 1).points
    [BifurcationPoint(parameter=0.25, value=0.5, kind='fold')]
    """
    low, high = checked_interval(low, high)
    if isinstance(family, Model):
        raise ValueError(
            "family must be a function that makes the model for one value of the parameter, "
            "such as lambda Y: model.replace(Y=Y)."
        )
    checked_call(family, name="family", arguments=("value",))
    grid = np.unique(finite_values("values", values))
    if not 2 <= grid.size <= _MOST_VALUES:
        raise ValueError(f"Give from 2 to {_MOST_VALUES:,} different values, not {grid.size:,}.")

    def roots_at(value: float) -> list[Root]:
        model = family(value)
        if not callable(model):
            raise ValueError(f"family must return a model or a function, not {model!r:.60}.")
        return find_roots(line_rate(model, low, high), low, high)

    return _assemble(refined_slices(roots_at, grid, high - low), high - low)


def _assemble(slices: list[Slice], span: float) -> Bifurcation:
    """Join the slices into branches, breaking them wherever they meet."""
    events = find_events(slices, span)
    # Each path holds a stability, and the value at each parameter so far.
    current: list[tuple[str, dict[float, float]]] = [(name, {}) for name in slices[0].pattern]
    paths, points, i = list(current), [], 0
    while i < len(slices):
        for (_, path), value in zip(current, slices[i].values, strict=True):
            path.setdefault(slices[i].parameter, value)
        if i not in events:
            i += 1
            continue
        last = events[i]
        carried = carried_over(slices[i], slices[last], span)
        following = [
            current[carried[k]] if k in carried else (name, {})
            for k, name in enumerate(slices[last].pattern)
        ]
        paths += [path for k, path in enumerate(following) if k not in carried]
        for meeting in meetings(slices[i : last + 1], carried, span):
            points.append(BifurcationPoint(meeting.parameter, meeting.value, meeting.kind))
            joined = [current[k] for k in meeting.ending] + [following[k] for k in meeting.starting]
            for _, path in joined:
                path[meeting.parameter] = meeting.value
        current, i = following, last
    branches = [
        Branch(np.array(list(path)), np.array(list(path.values())), stability)
        for stability, path in paths
        if len(path) > 2
    ]
    return Bifurcation(branches, points)
