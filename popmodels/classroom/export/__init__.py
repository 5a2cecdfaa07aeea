"""Marks on their way out: grades.csv, the platforms' grade sheets and the late policy."""

from .command import add_arguments, run
from .filling import Filled, fill_sheet
from .grades import Grade, final_grades, write_grades_csv
from .lateness import LatePolicy

__all__ = [
    "Filled",
    "Grade",
    "LatePolicy",
    "add_arguments",
    "fill_sheet",
    "final_grades",
    "run",
    "write_grades_csv",
]
