"""`fit`, whose result draws itself. The mathematics is in `popmodels.maths.fitting`."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..maths.fitting.estimation import estimate, pose
from ..maths.fitting.observations import Floats, Observations, ResidualKind
from ..maths.fitting.result import Estimate, Prediction

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARKERS = "os^Dv"


class Fit(Estimate):
    """An estimate that can also draw itself."""

    def plot(
        self,
        axes: "Sequence[Axes] | None" = None,
        *,
        until: float | None = None,
        labels: Sequence[str] | str | None = None,
        xlabel: str = "time",
        ylabel: str = "population",
    ) -> "tuple[Axes, Axes]":
        """Draw the data, the curve and its 95% band above the residuals; return both axes.

        `until` carries the curve on to a later time, and `labels` names the series.
        """
        import matplotlib.pyplot as plt

        from .style import GREY, REFERENCE_LINE

        data = self._data
        names = self._series_names(labels)
        line = self._line(data.t.max() if until is None else until)
        if axes is None:
            _, axes = plt.subplots(
                2, sharex=True, height_ratios=(3, 1), figsize=(6.4, 4.4), layout="constrained"
            )
        if np.shape(axes) != (2,):  # type: ignore[arg-type]
            raise ValueError("axes must be a pair: one for the curve and one for the residuals.")
        above, below = axes
        residuals = self.residuals.reshape(data.y.shape)
        for series, name in enumerate(names):
            dots: dict[str, Any] = {"marker": _MARKERS[series % 5], "linestyle": "none"}
            (points,) = above.plot(data.t, data.y[:, series], label=name, **dots)
            colour = points.get_color()
            y, low, high = (_column(part, series) for part in (line.y, line.low, line.high))
            above.plot(line.t, y, color=colour)
            above.fill_between(line.t, low, high, color=colour, alpha=0.2, linewidth=0)
            below.plot(data.t, residuals[:, series], color=colour, **dots)
        above.plot([], [], color=colour if len(names) == 1 else GREY, label=self._line_label())
        below.axhline(0, **REFERENCE_LINE)
        below.margins(y=0.15)
        below.locator_params(axis="x", steps=[1, 2, 5, 10])  # No ticks at half years.
        if data.kind == "log":
            above.set_yscale("log")
        _limit_band(above, np.append(data.y[data.used], line.y), data.kind == "log")
        above.set_ylabel(ylabel)
        below.set(xlabel=xlabel, ylabel="log residual" if data.kind == "log" else "residual")
        _legend_above(above)
        return above, below

    def _series_names(self, labels: Sequence[str] | str | None) -> Sequence[str]:
        count = self._data.series
        if labels is None:
            return ["data"] if count == 1 else [f"series {place + 1}" for place in range(count)]
        names = [labels] if isinstance(labels, str) else labels
        if len(names) != count:
            raise ValueError(f"labels needs a name for each of the {count} series.")
        return names

    def _line(self, end: float) -> Prediction:
        data = self._data
        if not self.converged:
            order = np.argsort(data.t)
            y = self._fitted[order]
            return Prediction(data.t[order], y, y, y)
        try:
            return self.predict(np.linspace(data.first_time, end, 300))
        except (ValueError, IndexError):
            if end != data.t.max():
                raise
        # A user's curve may have values only at the times of the data.
        known, order = self.predict(data.t), np.argsort(data.t)
        return Prediction(*(part[order] for part in (known.t, known.y, known.low, known.high)))

    def _line_label(self) -> str:
        if not self.converged:
            return f"{self.title}, not converged"
        doubt = f" ({', '.join(self.undetermined)} not determined)" if self.undetermined else ""
        return f"{self.title} fit{doubt}"


def _column(values: Floats, series: int) -> Floats:
    return values.reshape(len(values), -1)[:, series]


def _limit_band(axes: "Axes", values: Floats, logarithmic: bool) -> None:
    """Keep a very wide band from squashing the data and the curve."""
    values = values[np.isfinite(values) & ((values > 0) | (not logarithmic))]
    least, most = values.min(), values.max()
    if least < most:
        reach = (most / least) ** 0.5 if logarithmic else (most - least) / 2
        widest = (least / reach, most * reach) if logarithmic else (least - reach, most + reach)
        axes.set_ylim(*np.clip(axes.get_ylim(), *widest))


def _legend_above(axes: "Axes") -> None:
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, borderaxespad=0, frameon=False)


def fit(
    model: Any,
    t: ArrayLike,
    y: ArrayLike,
    *,
    guess: Mapping[str, float] | Sequence[float] | None = None,
    fixed: Mapping[str, Any] | None = None,
    bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
    y0: ArrayLike | None = None,
    residuals: ResidualKind = "plain",
    weights: ArrayLike | None = None,
    ode: bool | None = None,
    history: Callable[[float], float] | None = None,
) -> Fit:
    """Fit a model to values `y` (time first, a column per series, NaN if missing) at times `t`.

    `model` is a built-in class, an instance (which serves as the guess), a curve `f(t, a, b)` or
    an equation `f(t, y, a, b)`. A function is an equation if its second argument is called `y`,
    `N` or `state`, or if `ode` is true. An equation's value at the first time is fitted as "N0",
    unless `y0` fixes it. `guess`, `fixed` and `bounds` go by parameter name. `weights` multiply
    the squared residuals. `history` is the known past of a delay model.

    >>> import popmodels as pm
    >>> yeast = pm.load_data("yeast")
    >>> best = pm.fit(pm.Logistic, yeast.t, yeast.y)
    >>> print(f"{best.params['K']:.2f} ± {best.stderr['K']:.2f}")
    663.02 ± 1.70
    >>> pm.fit(pm.Logistic, [0, 1, 2, 3, 4], [1, 2, 4, 8, 16]).params["K"]
    not determined
    """
    data = Observations(t, y, residuals, weights)
    # The search passes through wild values, where overflow is expected and harmless.
    with np.errstate(all="ignore"):
        subject, known = pose(
            model, data, guess=guess, fixed=fixed, bounds=bounds, y0=y0, ode=ode, history=history
        )
        return Fit(*estimate(subject, data, known), subject.build)
