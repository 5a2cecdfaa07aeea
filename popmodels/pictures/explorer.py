"""An explorer: a picture that follows its controls."""

import inspect
import os
import threading
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Self

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from .controls import Choice, Control, Slider, Text, Toggle
from .digest import digest
from .showing import in_notebook, publish_picture, require_alt_text
from .stage import STAGE_STYLE, Stage

__all__ = ["Choice", "Explorer", "Slider", "Text", "Toggle"]

# JupyterLab can deliver a slider's events on a second thread while a cell is running.
_DRAWING = threading.RLock()


class Explorer:
    """A picture with controls, shown when it is the last value in a cell.

    `background(*axes)` draws the static parts once. `draw(*axes, **values)` draws the moving
    parts with ordinary Matplotlib calls, and may return a line of text to show under the picture.
    Every frame starts from the background. `panels` is 1 to 4 side by side, or a mosaic such as
    `"AB;AC"`; `widths` are the columns' ratios and `height` is in pixels.

    >>> def draw(ax, r):
    ...     t = np.linspace(0, 5)
    ...     ax.plot(t, np.exp(r * t))
    ...     return f"The population doubles in {np.log(2) / r:.2f} years."
    >>> explorer = Explorer(draw, {"r": Slider(0.1, 1, 0.5)}, alt="Exponential growth.")
    >>> explorer.set(r=0.1).readout
    'The population doubles in 6.93 years.'

    `picture` (a Pillow image) and `readout` belong to the last frame that could be drawn, and
    `error` is the message for the latest one, or None.
    """

    def __init__(
        self,
        draw: Callable[..., str | None],
        controls: Mapping[str, Control],
        *,
        alt: str,
        background: Callable[..., object] | None = None,
        panels: int | str = 1,
        widths: Sequence[float] | None = None,
        height: int = 330,
    ) -> None:
        require_alt_text(alt)
        if isinstance(panels, int) and not 1 <= panels <= 4:
            raise ValueError(f"An explorer has 1 to 4 panels side by side, not {panels}.")
        for name, control in controls.items():
            if not isinstance(control, Control):
                raise TypeError(f"The control {name} must be a Slider, Choice, Toggle or Text.")
        self.alt, self.controls = alt, dict(controls)
        self.draw, self.background = draw, background
        self.values = {name: control.accept(control.value) for name, control in controls.items()}
        self.readout = ""
        self.error: str | None = None
        self._listeners: list[Callable[[], None]] = []
        with _drawing():
            self.stage = Stage(panels, widths, height)
            _require_matching_arguments(draw, len(self.stage.axes), self.values)
            if background:
                background(*self.stage.axes)
            self.stage.keep_as_background()
            if not self._redraw():
                self.stage.clear()
                self.picture = self.stage.paint()

    @property
    def figure(self) -> Figure:
        """The Matplotlib figure of the latest frame."""
        return self.stage.figure

    def set(self, /, **settings: Any) -> Self:
        """Move some controls and draw the new frame."""
        if unknown := settings.keys() - self.controls.keys():
            raise ValueError(
                f"There is no control called {min(unknown)}. "
                f"The controls are {', '.join(self.controls)}."
            )
        accepted = {name: self.controls[name].accept(value) for name, value in settings.items()}
        with _drawing():
            self.values |= accepted
            self._redraw()
        for listener in self._listeners:
            listener()
        return self

    def on_change(self, listener: Callable[[], None]) -> None:
        """Call `listener` after every later frame."""
        self._listeners.append(listener)

    def _redraw(self) -> bool:
        try:
            self.stage.clear()
            readout = self.draw(*self.stage.axes, **self.values)
            self.picture = self.stage.paint()
        except Exception as error:  # A traceback from a slider would reach only Jupyter's log.
            self.error = _explanation(error)
            return False
        self.readout, self.error = readout if isinstance(readout, str) else "", None
        return True

    def _ipython_display_(self) -> None:
        facts = "\n".join(filter(None, [self.error or self.readout, digest(self.figure)]))
        if not in_notebook() or os.environ.get("NBGRADER_EXECUTION"):
            publish_picture(self.picture, self.alt, facts)
            return
        from .live import HIDE_DEAD_WIDGET, LiveView

        view = LiveView(self)
        publish_picture(self.picture, self.alt, facts, HIDE_DEAD_WIDGET)
        view.display()

    def __repr__(self) -> str:
        return f"<Explorer with controls {', '.join(self.controls)}>"


@contextmanager
def _drawing() -> Iterator[None]:
    # Overflow and log(0) are ordinary at the ends of a slider, and the picture shows them.
    with (
        _DRAWING,
        mpl.rc_context(STAGE_STYLE),
        np.errstate(all="ignore"),
        warnings.catch_warnings(),
    ):
        warnings.simplefilter("ignore")
        yield


def _require_matching_arguments(draw: Callable[..., Any], panels: int, values: dict) -> None:
    try:
        inspect.signature(draw).bind(*range(panels), **values)
    except TypeError as error:
        raise TypeError(
            f"draw must take {panels} axes and then {', '.join(values)}: {error}."
        ) from None


def _explanation(error: Exception) -> str:
    written_for_a_reader = isinstance(error, ValueError) or type(error).__module__ != "builtins"
    if written_for_a_reader and str(error):
        return str(error)
    return f"This cannot be drawn ({type(error).__name__}: {error})."
