"""From a platform's download to nbgrader's submitted/ folder, and what that folder holds."""

from .by_hand import open_placed_files
from .findings import Entry, Intake, Problem, Student, Survey
from .identifying import identify
from .notebooks import UnreadableError, read_notebook
from .surveying import survey
from .taking import take_in

__all__ = [
    "Entry",
    "Intake",
    "Problem",
    "Student",
    "Survey",
    "UnreadableError",
    "identify",
    "open_placed_files",
    "read_notebook",
    "survey",
    "take_in",
]
