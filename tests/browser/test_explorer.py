import shutil

import pytest

from tests.support.browser import LAPTOP, jupyter_lab, write_notebook

ALT = 'A "rising" line for $1 & <b>more</b>.'
FIGURE = f"""import matplotlib.pyplot as plt, popmodels as pm
pm.use_style()
plt.plot([0, 1], [0, 1])
pm.show({ALT!r})"""
CONTROLS = """from popmodels.maths.formulas import parse_formula
from popmodels.pictures.explorer import Choice, Explorer, Slider, Text, Toggle
def draw(ax, r, dt, colour, log, rate):
    ax.plot([1, 2, 3], [1, 1 + r, parse_formula(rate, ["N"])(N=3)], color=colour)
    return f"{r} {dt} {colour} {log} {rate}"
Explorer(draw, {
    "r": Slider(0, 1, 0.5, label="a label that is far too long for one line"),
    "dt": Slider(0.001, 1, 0.1, log=True, label="step dt"),
    "colour": Choice(["red", "blue"]),
    "log": Toggle(label="log axis"),
    "rate": Text("N", label="dN/dt ="),
}, alt="Every kind of control.")"""
SLOW = """import time
frames = []
def slowly(ax, n):
    frames.append(n)
    time.sleep(0.5)
    ax.plot([0, 1], [0, n])
    return f"n = {n} after {len(frames)} frames"
Explorer(slowly, {"n": Slider(0, 100, 0, step=1)}, alt="A slow line.")"""
# A slider's readout, in which a value can be typed, takes a Tab of its own.
KEYS = "ArrowRight Tab Tab ArrowLeft Tab Tab ArrowDown Tab Space Tab"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    write_notebook(folder / "lesson.ipynb", FIGURE, CONTROLS, SLOW)
    return folder


@pytest.fixture(scope="module")
def lab(browser, folder):
    with jupyter_lab(folder, dark=True) as running:
        yield running


@pytest.fixture(scope="module")
def notebook(browser, lab):
    notebook = lab.open(browser, "lesson.ipynb")
    notebook.run_all()
    return notebook


def live(notebook, text):
    explorer = notebook.cell(text).locator(".popmodels-explorer")
    explorer.locator("img").wait_for()
    return explorer


def test_alt_text_reaches_the_image(notebook):
    cell = notebook.cell("pm.show")
    cell.get_by_alt_text(ALT, exact=True).wait_for()
    assert cell.locator("img").count() == 1


def test_controls_and_one_picture_fit_a_laptop_with_no_label_clipped(notebook):
    explorer = live(notebook, "parse_formula")
    assert notebook.cell("parse_formula").locator("img:visible").count() == 1
    box = explorer.bounding_box()
    assert box["x"] + box["width"] <= LAPTOP["width"]
    assert box["height"] <= LAPTOP["height"] - 180  # JupyterLab's own bars take the rest.
    assert not explorer.evaluate(
        """box => [box, ...box.querySelectorAll('label, .widget-inline-hbox, .widget-gridbox')]
            .filter(part => part.scrollWidth > part.clientWidth + 1
                || part.scrollHeight > part.clientHeight + 1).map(part => part.outerHTML)"""
    )


def test_every_control_works_from_the_keyboard_and_the_page_keeps_still(notebook):
    explorer = live(notebook, "parse_formula")
    picture = explorer.locator("img")
    before, height = picture.get_attribute("src"), explorer.bounding_box()["height"]
    keyboard = notebook.page.keyboard
    explorer.get_by_role("slider").first.focus()
    for key in KEYS.split():
        keyboard.press(key)
    keyboard.type("2N\n")
    explorer.get_by_text("0.51 0.08 blue True 2N").wait_for()
    assert picture.get_attribute("src") != before

    good = picture.get_attribute("src")
    keyboard.type("(\n")
    explorer.locator(".popmodels-error").wait_for()
    assert picture.get_attribute("src") == good
    assert explorer.bounding_box()["height"] == height
    assert {output["output_type"] for output in notebook.outputs()} == {"display_data"}


def test_a_held_key_drops_stale_events_and_ends_on_the_last_value(notebook):
    explorer = live(notebook, "slowly")
    explorer.get_by_role("slider").focus()
    for _ in range(40):
        notebook.page.keyboard.down("ArrowRight")
    notebook.page.keyboard.up("ArrowRight")
    frames = int(explorer.get_by_text("n = 40 after").inner_text().split()[-2])
    assert frames < 30
    assert explorer.locator(".widget-readout").inner_text() == "40"


def test_reopened_without_its_kernel_a_notebook_shows_the_still(browser, lab, folder, notebook):
    notebook.command("docmanager:save")
    shutil.copy(folder / "lesson.ipynb", folder / "reopened.ipynb")
    cell = lab.open(browser, "reopened.ipynb").cell("parse_formula")
    cell.get_by_alt_text("Every kind of control.").wait_for()
    error = cell.get_by_text("model not found")
    error.wait_for(state="attached")
    assert not error.is_visible()
