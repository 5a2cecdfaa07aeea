"""What a piece of code would add to a notebook's cell, without starting a kernel."""

from types import SimpleNamespace
from unittest import mock


def displayed(action):
    """The outputs that `action()` publishes, each with `.data` and `.metadata`."""
    outputs = []

    def record(data, metadata):
        outputs.append(SimpleNamespace(data=data, metadata=metadata))

    with (
        mock.patch("IPython.get_ipython", return_value=object()),
        mock.patch("IPython.display.publish_display_data", record),
    ):
        action()
    return outputs
