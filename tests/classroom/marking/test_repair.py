"""Repair alone: the plain-Python notebooks here are run with exec, which needs no kernel."""

import contextlib
import copy

import nbformat
import pytest
from hypothesis import given
from hypothesis import strategies as st
from nbgrader.nbgraderformat import MetadataValidator
from nbgrader.utils import determine_grade

from popmodels.classroom.marking.plan import plan
from popmodels.classroom.marking.reference import study
from popmodels.classroom.marking.repair import repair
from tests.support.notebooks import (
    RIGHT,
    answer,
    cell_named,
    check,
    code,
    hand_in,
    index_of,
    notebook,
    small_master,
    text,
)

MASTER = small_master()
REFERENCE = study(MASTER)
ALL = {"rate_check", "size_check", "years_check"}
REASON = "Food and space run out long before the numbers do."


def passing(submission, reference=REFERENCE):
    draft = repair(reference, submission)
    namespace, passed = {}, set()
    for cell, step in plan(draft.cells).items():
        with contextlib.suppress(Exception):
            exec(step.source, namespace)
            if cell.master and cell.master.role == "check":
                passed.add(cell.master.grade_id)
    return passed


def solved(**changes):
    return hand_in(MASTER, **{**RIGHT, "why": REASON, **changes})


def take(submission, name):
    return submission.cells.pop(index_of(submission, name))


def put(submission, name, offset, *cells):
    place = index_of(submission, name) + offset
    submission.cells[place:place] = cells


def twin(submission, name, source):
    cell = copy.deepcopy(cell_named(submission, name))
    cell.source = source
    return cell


def strip(submission, ids=True):
    for number, cell in enumerate(submission.cells):
        cell.metadata = {}
        if ids:
            cell.id = f"new-{number}"
    return submission


def written_answer(submission):
    draft = repair(REFERENCE, submission)
    cell = cell_named(draft.notebook(), "why")
    return cell.source, determine_grade(cell)[0], draft.flags


@pytest.mark.parametrize("submission", [solved(), hand_in(MASTER), MASTER])
def test_an_undamaged_notebook_needs_no_repair(submission):
    draft = repair(REFERENCE, submission)
    assert (draft.notes, draft.flags) == ([], [])
    assert [cell.master.index for cell in draft.cells] == list(range(len(MASTER.cells)))


def test_a_split_answer_runs_in_order():
    submission = solved(years="half = 2")
    put(submission, "years", 1, twin(submission, "years", "years = 2 * half"))
    assert passing(submission) == ALL
    assert repair(REFERENCE, submission).notes == [
        "The answer `years` was in 2 cells, run in their order."
    ]


@pytest.mark.parametrize(("second", "right"), [("years = 5", False), (None, True)])
def test_the_last_copy_of_an_answer_counts_unless_it_is_blank(second, right):
    submission = solved()
    stub = cell_named(hand_in(MASTER), "years").source
    put(submission, "years", 1, twin(submission, "years", second or stub))
    assert ("years_check" in passing(submission)) is right


def test_an_answer_cell_copied_far_down_as_scratch_does_not_move_the_check():
    submission = solved()
    submission.cells.append(twin(submission, "rate", "rate = 99"))
    assert passing(submission) == ALL


@pytest.mark.parametrize("name", [*sorted(ALL), "setup"])
@pytest.mark.parametrize("damage", ["delete", "empty", "markdown", "top", "bottom", "copy"])
def test_the_instructors_cells_are_restored(name, damage):
    for submission, expected in ((solved(), ALL), (solved(size="size = lambda t: 20"), None)):
        cell = cell_named(submission, name)
        if damage == "empty":
            cell.source = "pass"
        elif damage == "markdown":
            cell.cell_type = "markdown"
        elif damage == "copy":
            submission.cells.insert(0, copy.deepcopy(cell))
        else:
            take(submission, name)
            if damage != "delete":
                submission.cells.insert(0 if damage == "top" else len(submission.cells), cell)
        assert passing(submission) == (expected or ALL - {"size_check"})


def test_a_check_moved_below_an_exercise_that_reuses_its_name_goes_back():
    master = notebook(
        *(answer("a", "x = 1"), check("a_check", "assert x == 1")),
        *(answer("b", "x = 2"), check("b_check", "assert x == 2")),
    )
    submission = hand_in(master, a="x = 1", b="x = 2")
    submission.cells.append(take(submission, "a_check"))
    assert passing(submission, study(master)) == {"a_check", "b_check"}


def test_additions_to_a_locked_cell_run_but_cannot_override_it():
    submission = solved(years="years = isqrt(16)", size="size = lambda t: start * 2**t")
    cell_named(submission, "setup").source += "\nfrom math import isqrt\nstart = 0"
    assert passing(submission) == ALL


def test_an_answer_typed_into_the_check_counts():
    submission = solved(years="")
    cell_named(submission, "years_check").source = "years = 4\nassert years == 4"
    assert passing(submission) == ALL


def test_a_check_that_the_instructor_mended_is_replaced_without_blame():
    mended = copy.deepcopy(MASTER)
    cell_named(mended, "years_check").source = "assert years == 5"
    assert repair(study(mended), solved()).notes == []
    assert passing(solved(), study(mended)) == ALL - {"years_check"}


@pytest.mark.parametrize("ids", [False, True])
def test_lost_metadata(ids):
    submission = solved(years="years = twice(2)")
    put(submission, "years", 0, code("def twice(x):\n    return 2 * x"))
    strip(submission, ids)
    assert passing(submission) == ALL
    assert written_answer(submission) == (REASON, None, [])


def test_a_blank_copy_without_metadata_is_still_blank():
    submission = strip(hand_in(MASTER))
    assert passing(submission) == set()
    assert written_answer(submission) == ("YOUR ANSWER HERE", 0, [])


def test_as_saved_by_colab_on_windows():
    submission = solved()
    submission.metadata = {"colab": {}, "kernelspec": {"name": "conda-env-mine"}}
    submission.nbformat_minor = 0
    for cell in submission.cells:
        cell.metadata = {"id": cell.pop("id"), "colab": {"base_uri": "x"}}
        cell.source = cell.source.replace("\n", "\r\n").splitlines(keepends=True)
    assert passing(submission) == ALL
    assert repair(REFERENCE, submission).notebook().metadata.kernelspec.name == "python3"


@pytest.mark.parametrize("deleted", [False, True])
@pytest.mark.parametrize(("name", "offset"), [("years", 0), ("years", 1), ("years_check", 1)])
def test_an_answer_retyped_in_a_new_cell(name, offset, deleted):
    submission = hand_in(MASTER, rate=RIGHT["rate"], size=RIGHT["size"])
    put(submission, name, offset, code("years = 4"))
    if deleted:
        take(submission, "years")
    assert passing(submission) == ALL


def test_an_answer_typed_at_the_end_counts_only_in_place_of_a_blank_one():
    submission = hand_in(MASTER, size=RIGHT["size"], years="years = 4")
    submission.cells += [code(RIGHT["rate"]), code("rate = size = 0")]
    assert passing(submission) == ALL

    master = notebook(
        *(answer("a", "x = 1"), check("a_check", "assert x > 0")),
        *(answer("b", "x = 2"), check("b_check", "assert x == 2")),
    )
    submission = hand_in(master)
    submission.cells.append(code("x = 2"))
    assert passing(submission, study(master)) == {"b_check"}


def test_an_experiment_below_a_check_does_not_replace_the_answer():
    submission = solved()
    put(submission, "years_check", 1, code("years = 7"))
    assert passing(submission) == ALL


@pytest.mark.parametrize(("check_ran", "counts"), [(4, True), (2, False)])
def test_a_correction_below_a_check_counts_if_the_check_was_run_after_it(check_ran, counts):
    submission = solved(years="years = 3")
    put(submission, "years_check", 1, code("years = 4"))
    for cell, number in zip(submission.cells[-3:], (1, check_ran, 3), strict=True):
        cell.execution_count = number
    assert ("years_check" in passing(submission)) is counts


def test_an_answer_turned_into_markdown_runs():
    submission = solved()
    cell_named(submission, "years").cell_type = "markdown"
    assert passing(submission) == ALL


def test_deleted_lesson_code_returns_only_if_it_is_needed():
    master = notebook(
        code("k = 3"), code("unused = 1"), answer("a", "x = k"), check("c", "assert x == 3")
    )
    submission = hand_in(master, a="x = k")
    del submission.cells[:2]
    draft = repair(study(master), submission)
    assert [cell.source for cell in draft.cells] == ["k = 3", "x = k", "assert x == 3"]


@pytest.mark.parametrize("source", [None, "", " YOUR ANSWER HERE\n"])
def test_a_blank_written_answer_scores_zero(source):
    submission = hand_in(MASTER) if source is None else hand_in(MASTER, why=source)
    assert written_answer(submission) == ("YOUR ANSWER HERE", 0, [])


@pytest.mark.parametrize("offset", [0, 1])
@pytest.mark.parametrize("new", [text(REASON), code(f"# {REASON}"), code(REASON)])
def test_a_written_answer_beside_its_stub_is_marked_by_hand(new, offset):
    submission = hand_in(MASTER)
    put(submission, "why", offset, new)
    assert written_answer(submission) == (new.source, None, [])


def test_a_written_answer_typed_into_the_question():
    submission = hand_in(MASTER)
    submission.cells[index_of(submission, "why") - 1].source += f"\n\n{REASON}"
    assert written_answer(submission) == (REASON, None, [])


def test_a_split_written_answer_is_joined():
    submission = solved()
    put(submission, "why", 1, twin(submission, "why", "And disease."))
    assert written_answer(submission) == (f"{REASON}\n\nAnd disease.", None, [])


def test_a_written_answer_that_cannot_be_located_is_flagged():
    submission = solved()
    take(submission, "why")
    assert written_answer(submission)[1:] == (
        None,
        ["The written answer `why` could not be located."],
    )
    elsewhere = hand_in(MASTER)
    elsewhere.cells.append(text(REASON))
    assert "wrote text elsewhere" in written_answer(elsewhere)[2][0]


JUNK = st.sampled_from(
    [None, 3, "x", [], ["a", 1], {"nbgrader": 1}, {"nbgrader": {"grade_id": []}}]
)
FIELDS = st.sampled_from(["metadata", "id", "source", "cell_type", "outputs", "attachments"])
PLACES = st.integers(0, len(MASTER.cells) - 1)


@given(st.lists(PLACES, max_size=25), st.lists(st.tuples(PLACES, FIELDS, JUNK), max_size=8))
def test_any_jumble_becomes_a_valid_nbgrader_notebook(order, damage):
    submission = solved()
    for place, field, junk in damage:
        submission.cells[place][field] = junk
    submission.cells = [copy.deepcopy(submission.cells[place]) for place in order]
    repaired = repair(REFERENCE, submission).notebook()
    assert list(nbformat.validator.iter_validate(repaired)) == []
    assert len({cell.id for cell in repaired.cells}) == len(repaired.cells)
    MetadataValidator().validate_nb(repaired)
    for master in filter(lambda master: master.grade_id, REFERENCE.cells):
        assert cell_named(repaired, master.grade_id).metadata == master.restored.metadata
