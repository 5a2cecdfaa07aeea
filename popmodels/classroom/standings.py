"""Where each student stands in each chapter, read afresh from the gradebook and the records."""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Literal

from nbgrader import api

from .course import Course
from .marks import Mark, read_marks
from .records import Record, folder_digest, read_record

Status = Literal["graded", "needs marking", "ungradable", "not graded", "missing"]


@dataclass(frozen=True)
class Standing:
    """One student in one chapter. Times are UTC without a zone, as nbgrader keeps them.

    `score` is before any late penalty. It is final when the status is "graded", leaves out the
    `unmarked` written answers when it is "needs marking", and is None otherwise: the file is
    "ungradable", has arrived since the last run ("not graded"), or is "missing".
    """

    student: str
    name: str
    chapter: str
    score: float | None
    max_score: float
    unmarked: int = 0
    submitted: datetime | None = None
    due: datetime | None = None
    status: Status = "graded"
    flags: tuple[str, ...] = ()


def standings(course: Course) -> list[Standing]:
    """A row for every known student in every chapter that anyone has handed in."""
    handed_in = {
        (path.parent.name, path.name)
        for path in course.submitted().glob("[!.]*/[!.]*")
        if path.is_dir()
    }
    with course.gradebook() as gradebook:
        names = {student.id: _name(student) for student in gradebook.students}
        rows = []
        for assignment in gradebook.db.query(api.Assignment).order_by(api.Assignment.name):
            chapter = assignment.name
            submissions = {each.student_id: each for each in assignment.submissions}
            present = {student for student, folder in handed_in if folder == chapter}
            if not (present or submissions) or not course.source(chapter).is_dir():
                continue
            marks = read_marks(gradebook, chapter)
            for student in sorted({*names, *present}):
                row = Standing(
                    student,
                    names.get(student, student),
                    chapter,
                    score=None,
                    max_score=assignment.max_score,
                    due=assignment.duedate,
                    status="not graded" if student in present else "missing",
                )
                if submission := submissions.get(student):
                    due = submission.duedate if assignment.duedate else None
                    row = replace(row, submitted=submission.timestamp, due=due)
                record = read_record(course, student, chapter)
                rows.append(_settle(course, row, marks.get(student, []), record))
    return sorted(rows, key=lambda row: (row.student, row.chapter))


def _settle(course: Course, row: Standing, marks: list[Mark], record: Record | None) -> Standing:
    """Add the score, the status and the flags."""
    folder = course.submitted(row.student, row.chapter)
    graded = any(mark.is_set for mark in marks)
    total = round(sum(mark.score or 0 for mark in marks), 9)
    flags: list[str] = []
    if record:
        if folder.is_dir() and record.submitted != folder_digest(folder):
            advice = "The submission has changed since it was graded: run `popmodels grade`."
            return replace(row, status="not graded", flags=(advice,))
        notebooks = record.notebooks.values()
        flags = [*record.flags, *(flag for notebook in notebooks for flag in notebook.flags)]
        if failures := [notebook.failure for notebook in notebooks if notebook.failure]:
            if total:
                failures.append(f"The gradebook holds {total:g} points from other or earlier work.")
            return replace(row, status="ungradable", flags=(*failures, *flags))
    if not graded:
        return row
    flags += [
        f"The mark given by hand for {mark.cell} is older than the answer or its check: "
        "confirm it in Formgrader."
        for mark in marks
        if mark.needs_confirming
    ]
    if any(mark.score is None and not mark.by_hand for mark in marks):
        advice = "A check has no score yet: run `popmodels grade`."
        return replace(row, status="not graded", flags=(advice, *flags))
    unmarked = sum(mark.score is None or mark.needs_confirming for mark in marks)
    status: Status = "needs marking" if unmarked else "graded"
    return replace(row, score=total, unmarked=unmarked, status=status, flags=tuple(flags))


def _name(student: api.Student) -> str:
    return " ".join(filter(None, (student.first_name, student.last_name))) or student.id
