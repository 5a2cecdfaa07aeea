"""What the last grading run found out about a submission, beyond the gradebook's scores."""

import hashlib
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from . import stored
from .course import Course
from .errors import ClassroomError
from .marking.results import CheckResult


@dataclass
class NotebookRecord:
    """One notebook of a submission."""

    checks: list[CheckResult] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)
    failure: str | None = None  # why it could not be graded


@dataclass
class Record:
    """One student's submission of one assignment."""

    fingerprint: str = ""  # a digest of all that the marks depend on
    submitted: str = ""  # digests of the three folders as they were at the last run
    source: str = ""
    autograded: str = ""
    notebooks: dict[str, NotebookRecord] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)  # why the latest attempt cannot be graded


def read_record(course: Course, student: str, assignment: str) -> Record | None:
    """None if there is no usable record, which makes `grade` mark the submission again."""
    path = _path(course, student, assignment)
    try:
        return stored.load(path, _record) if path.exists() else None
    except ClassroomError:
        return None


def _record(notebooks: dict[str, Any], **rest: Any) -> Record:
    record = Record(**rest)
    for name, fields in notebooks.items():
        checks = [CheckResult(**check) for check in fields["checks"]]
        record.notebooks[name] = NotebookRecord(**fields | {"checks": checks})
    return record


def write_record(course: Course, student: str, assignment: str, record: Record) -> None:
    stored.save(_path(course, student, assignment), asdict(record))


def recorded(course: Course) -> set[tuple[str, str]]:
    """Each (student, assignment) that has a record."""
    return {(path.stem, path.parent.name) for path in course.private.glob("records/*/*.json")}


def forget_records(course: Course, keep: Iterable[tuple[str, str]]) -> None:
    """Drop the records of submissions that have been taken out of submitted/."""
    for student, assignment in recorded(course).difference(keep):
        _path(course, student, assignment).unlink()


def digest(parts: Iterable[str | bytes]) -> str:
    """A hash that changes when any part does."""
    whole = hashlib.sha256()
    for part in parts:
        data = part.encode("utf-8", "replace") if isinstance(part, str) else part
        whole.update(hashlib.sha256(data).digest())
    return whole.hexdigest()


def folder_digest(folder: Path) -> str:
    """A hash of the names and contents of the files in a folder, leaving out hidden ones."""
    names = sorted(path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return digest(
        part
        for name in names
        if not any(step.startswith((".", "__pycache__")) for step in name.parts)
        for part in (name.as_posix(), (folder / name).read_bytes())
    )


def _path(course: Course, student: str, assignment: str) -> Path:
    return course.private / "records" / assignment / f"{student}.json"
