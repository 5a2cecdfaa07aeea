"""Write the feedback, the class report and grades.csv from the gradebook as it now stands."""

import os
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from nbgrader import api

from .assignment import Assignment
from .course import Course
from .export import write_grades_csv
from .files import read_own_notebook, write_atomically
from .intake import Survey
from .intake.ledger import read_accounts
from .marking.confinement import describe_confinement
from .marks import read_comments, read_marks
from .moodle_feedback import write_moodle_feedback
from .outline import cell_name, is_check
from .pages.feedback import FeedbackPage
from .pages.report import ChapterTally, CheckTally, WrittenTally, class_report
from .records import NotebookRecord, read_record
from .standings import Standing, standings

# nbgrader's release_feedback looks for these beside the page.
_EXCHANGE_FILES = ("timestamp.txt", "submission_secret.txt")


def publish(course: Course, assignments: Iterable[Assignment], found: Survey) -> None:
    """Write every page, and print a summary."""
    rows = standings(course)
    with course.gradebook() as gradebook:
        chapters = [
            _publish_chapter(each, gradebook, [row for row in rows if row.chapter == each.name])
            for each in assignments
        ]
    unplaced = [
        (f"{each.student}: {each.file}" if each.student else each.file, each.cause)
        for each in found.problems
        if not (each.student and each.chapter)
    ]
    confinement = describe_confinement()
    report = course.root / "report.html"
    write_atomically(report, class_report(course.root.name, chapters, unplaced, confinement))
    table = write_grades_csv(course, rows)
    accounts = read_accounts(course)
    archives = [write_moodle_feedback(course, chapter.name, accounts) for chapter in chapters]

    print(confinement)
    for chapter in chapters:
        counts = Counter(row.status for row in chapter.standings)
        print(f"{chapter.name}: " + ", ".join(f"{n} {status}" for status, n in counts.items()))
        for row in chapter.standings:
            if row.flags:
                print(_printable(f"  {row.student}: {' '.join(row.flags)}"))
    for _, cause in unplaced:
        print(_printable(f"Not graded: {cause}"))
    if unmarked := sum(row.unmarked for row in rows):
        print(f"Answers to mark by hand: {unmarked}. `popmodels lab` opens Formgrader.")
    print(f"Report:   {report}\nGrades:   {table}\nFeedback: {course.feedback()}")
    for archive in filter(None, archives):
        print(f"          {archive}")


def _publish_chapter(
    assignment: Assignment, gradebook: api.Gradebook, rows: list[Standing]
) -> ChapterTally:
    """Write each student's feedback, and count the results on the way."""
    course, chapter = assignment.course, assignment.name
    pages = [FeedbackPage(name, copy) for name, copy in assignment.copies.items()]
    tally = _empty_tally(assignment, pages)
    marks, comments = read_marks(gradebook, chapter), read_comments(gradebook, chapter)
    for row in rows:
        tally.add_student(row, marks.get(row.student, []))
        record = read_record(course, row.student, chapter)
        if record is None:
            continue
        folder = course.feedback(row.student, chapter)
        for page in pages:
            result = record.notebooks.get(page.name, NotebookRecord())
            if record.problems:
                result = NotebookRecord(failure=" ".join(record.problems))
            path = course.autograded(row.student, chapter) / f"{page.name}.ipynb"
            graded = read_own_notebook(path) if path.exists() and not result.failure else None
            own = [mark for mark in marks.get(row.student, []) if mark.notebook == page.name]
            html = page.render(row, result, graded, own, comments.get((row.student, page.name), {}))
            write_atomically(folder / f"{page.name}.html", html)
            tally.add_checks(page.name, result.checks)
        link = Path(os.path.relpath(folder / f"{pages[0].name}.html", course.root))
        tally.pages[row.student] = link.as_posix()
        for name in _EXCHANGE_FILES:
            if (path := course.submitted(row.student, chapter) / name).is_file():
                write_atomically(folder / name, path.read_bytes())
    return tally


def _empty_tally(assignment: Assignment, pages: list[FeedbackPage]) -> ChapterTally:
    tally = ChapterTally(assignment.name)
    for page in pages:
        prefix = f"{page.name}: " if len(pages) > 1 else ""
        for cell in assignment.masters[page.name].cells:
            name = cell_name(cell)
            if name is None or name not in page.titles:
                continue
            title = prefix + page.titles[name]
            if is_check(cell):
                tally.checks[page.name, name] = CheckTally(title)
            else:
                points = cell.metadata.nbgrader.points
                tally.written[page.name, name] = WrittenTally(title, cell.source, points)
    return tally


def _printable(text: str) -> str:
    """A file's name must not steer the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
