"""The `popmodels` command. Each command imports what it needs, so that --help is instant."""

import argparse
import io
import math
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from .errors import ClassroomError
from .places import shipped_masters, teaching_root

if TYPE_CHECKING:
    from .course import Course
    from .marking.results import Limits

_STUDENT_FOLDER = "my-course"
_LIMITS = {
    "cell_seconds": "time for one cell",
    "notebook_seconds": "time for one notebook",
    "memory_mb": "memory for one notebook",
    "notebook_output_mb": "output kept from one notebook",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    argv = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a name must not crash a narrow code page
            stream.reconfigure(errors="replace", line_buffering=True)
    # An optional part of jsonschema that no notebook needs, and that takes a second to load.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    command = argv[0] if argv else ""
    jupyter: list[str] = []
    if command == "lab":
        argv, jupyter = _split_lab_arguments(argv)
    arguments = _parser(command).parse_args(argv or ["--help"], argparse.Namespace(jupyter=jupyter))
    try:
        return arguments.run(arguments) or 0
    except (ClassroomError, OSError) as error:
        print(f"popmodels {command}: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("\nInterrupted. Run the same command again to finish the job.", file=sys.stderr)
        return 130


def _parser(command: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="popmodels",
        description="A Jupyter course on population modelling. Students need only lab and check.",
    )
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    parser.set_defaults(run=_version)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    add = {}
    for name, run in {
        "lab": _lab,
        "check": _check,
        "init": _init,
        "release": _release,
        "grade": _grade,
        "export": _export,
    }.items():
        add[name] = commands.add_parser(name, help=run.__doc__, description=run.__doc__)
        add[name].set_defaults(run=run)

    add["lab"].epilog = "Other options go to JupyterLab, for example --port 8890 --no-browser."
    add["lab"].add_argument(
        "folder", nargs="?", type=Path, metavar="DIR", help=f"default: {_STUDENT_FOLDER}"
    )
    add["lab"].add_argument("--no-launch", action="store_true", help="only make the copies")
    add["check"].add_argument("notebooks", nargs="+", type=Path, metavar="NOTEBOOK")
    add["init"].add_argument("folder", type=Path, metavar="DIR", help="a new or empty folder")
    add["release"].add_argument("chapters", nargs="*", metavar="CHAPTER", help="default: all")
    add["grade"].add_argument(
        "download",
        nargs="?",
        type=Path,
        metavar="ZIP_OR_FOLDER",
        help="new submissions; without it, what is in submitted/ is graded",
    )
    add["grade"].add_argument("--chapter", help="the chapter that the download was handed in for")
    add["grade"].add_argument("--force", action="store_true", help="grade unchanged work again too")
    add["grade"].add_argument(
        "--workers", type=_count, metavar="N", help="notebooks run at once (default: one a core)"
    )
    if command in ("check", "grade"):
        _add_limits(add[command])
    if command == "export":
        from .export.command import add_arguments

        add_arguments(add["export"])
    return parser


def _add_limits(parser: argparse.ArgumentParser) -> None:
    from .marking.results import Limits

    group = parser.add_argument_group("limits")
    for name, meaning in _LIMITS.items():
        default = getattr(Limits, name)
        group.add_argument(
            "--" + name.replace("_", "-"),
            type=_count if name == "memory_mb" else _positive,
            default=default,
            metavar="N",
            help=f"{meaning} (default: {default})",
        )


def _limits(arguments: argparse.Namespace) -> "Limits":
    from .marking.results import Limits

    return Limits(**{name: getattr(arguments, name) for name in _LIMITS})


def _positive(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a positive number")


def _count(text: str) -> int:
    return math.ceil(_positive(text))


def _split_lab_arguments(argv: list[str]) -> tuple[list[str], list[str]]:
    """Everything from the first option that is not ours belongs to Jupyter."""
    options = ("--no-launch", "--help", "-h")
    foreign = (i for i, word in enumerate(argv) if word.startswith("-") and word not in options)
    start = next(foreign, len(argv))
    ours = argv[:start] + [word for word in argv[start:] if word in options]
    return ours, [word for word in argv[start:] if word not in (*options, "--")]


def _course() -> "Course":
    from .course import Course

    return Course.find(Path.cwd())


def _version(arguments: argparse.Namespace) -> None:
    from importlib.metadata import version

    print("popmodels", version("popmodels"))


def _lab(arguments: argparse.Namespace) -> None:
    """Open your own copy of the course in JupyterLab; in a course folder, the instructor's tools"""
    from . import lab

    folder: Path | None = arguments.folder
    course = teaching_root(folder or Path.cwd())
    if course and (folder is None or folder.resolve() == course):
        print(f"{course} is a course folder, so it needs no student copies.")
        if not arguments.no_launch:
            lab.open_for_instructor(course, arguments.jupyter)
        return
    folder = folder or Path("." if Path.cwd().name == _STUDENT_FOLDER else _STUDENT_FOLDER)
    masters = shipped_masters()
    added = len(lab.add_copies(folder, masters))
    print(
        f"Your notebooks are in {folder.resolve()}: {added} new, "
        f"{len(masters) - added} already there and left as they are."
    )
    if not arguments.no_launch:
        lab.open_for_student(folder, masters[0].name, arguments.jupyter)


def _check(arguments: argparse.Namespace) -> int:
    """Mark notebooks exactly as the grader will"""
    from .check import check

    return 0 if check(arguments.notebooks, _limits(arguments)) else 1


def _init(arguments: argparse.Namespace) -> None:
    """Make an nbgrader course folder that holds every chapter"""
    from .new_course import make_course

    course = make_course(arguments.folder, shipped_masters())
    print(f"Made a course in {course.root}")
    print("  source/   your copy of each chapter, to edit or delete")
    print("  release/  the students' copies, with zips to hand out")
    print("Run `popmodels release` there after an edit, and `popmodels grade ZIP` to grade.")


def _release(arguments: argparse.Namespace) -> None:
    """Rebuild the student copies from source/, with zips to hand out"""
    course = _course()
    from .release import release

    for handout in release(course, arguments.chapters):
        print(handout)


def _grade(arguments: argparse.Namespace) -> None:
    """Take in and grade submissions; write feedback, the class report and grades.csv"""
    course = _course()
    from .grade import grade

    limits = _limits(arguments)
    grade(course, arguments.download, arguments.chapter, limits, arguments.workers, arguments.force)


def _export(arguments: argparse.Namespace) -> int | None:
    """Fill in a Canvas or Moodle grade sheet"""
    from .export.command import run

    return run(_course(), arguments)
