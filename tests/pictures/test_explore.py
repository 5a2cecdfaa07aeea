import math
import re
from pathlib import Path

import numpy as np
import pytest

import popmodels as pm
from popmodels.pictures.explorer import Choice
from tests.support.explorers import assert_good_frame, drive


def gompertz(t, y, r=1, K=2000):
    return r * y * math.log(K / y)


def oscillator(t, y, k=1):
    position, speed = y
    return [speed, -k * position]


def delayed_decay(t, y, y_delayed, rate=0.5):
    return -rate * y_delayed


SUBJECTS = {
    "class": pm.Malthus,
    "saturation": pm.Saturation,
    "census scale": pm.Logistic(r=0.03, K=3e8),
    "gompertz": pm.Gompertz,
    "richards": pm.Richards,
    "threshold": pm.Threshold(r=1, A=2, K=4),
    "per capita": pm.PerCapita(lambda N: 1 - N),
    "overfished": pm.QuotaHarvest(r=1, K=100, Y=30),
    "seasonal": pm.QuotaHarvest(r=1, K=1, Y=lambda t: 0.1 * (1 - np.cos(t))),
    "effort": pm.EffortHarvest,
    "tanh": pm.TanhFishery,
    "zoologist": pm.LotkaVolterra(a=0.5, b=1e-4, c=1e-7, d=0.1),
    "competition": pm.Competition,
    "lifetime": pm.FixedLifetime,
    "hutchinson": pm.Hutchinson,
    "own function": gompertz,
    "own system": oscillator,
    "own forced system": lambda t, y: [y[1], np.sin(t) - y[0]],
    "own delay": delayed_decay,
    "blow-up": "aN^2",
}


@pytest.mark.parametrize("subject", SUBJECTS.values(), ids=SUBJECTS)
def test_any_equation_draws_at_the_start_and_at_the_ends_of_its_sliders(subject):
    explorer = pm.explore(subject)
    assert_good_frame(explorer)
    for end in (0, -1):
        settings = {name: control.positions[end] for name, control in explorer.controls.items()}
        assert_good_frame(explorer.set(**settings))


def test_a_logistic_model_survives_a_restless_student():
    drive(pm.explore(pm.Logistic(r=0.5, K=100)), samples=2)


def test_the_curve_is_the_solution_for_the_sliders():
    explorer = pm.explore(gompertz, r=(0, 3), y0=100, t_end=5).set(r=2, K=1000)
    t, N = explorer.figure.axes[0].lines[-1].get_data()
    np.testing.assert_allclose(N, 1000 * 0.1 ** np.exp(-2 * t), rtol=1e-5)


def test_ranges_are_inferred_or_given():
    controls = pm.explore(pm.QuotaHarvest(1, 50, 5), r=(2, 4), K=(10, 90, 30)).controls
    spans = {name: (slider.low, slider.high, slider.value) for name, slider in controls.items()}
    assert (spans["r"], spans["K"], spans["Y"]) == ((2, 4, 3), (10, 90, 30), (0, 10, 5))
    assert pm.explore(gompertz, r=Choice([1, 2])).set(r=2).values["r"] == 2


def test_an_invalid_combination_gives_a_message_beside_the_last_picture():
    explorer = pm.explore(pm.Threshold(r=1, A=2, K=4))
    picture = explorer.picture
    assert "A" in explorer.set(A=4, K=1).error
    assert explorer.picture is picture


def test_a_blow_up_and_an_extinction_are_reported_with_their_times():
    assert "near t = 2." in pm.explore("N^2", y0=0.5, t_end=4).readout
    assert "dies out at t = 4.3." in pm.explore(pm.QuotaHarvest(1, 1, 0.2), y0=0.25).readout


def test_a_fixed_lifetime_grows_at_its_characteristic_rate():
    t, N = pm.explore(pm.FixedLifetime(a=1, tau=2)).figure.axes[0].lines[-1].get_data()
    assert math.log(N[-1] / N[-2]) / (t[-1] - t[-2]) == pytest.approx(0.796812, rel=1e-4)


@pytest.mark.parametrize(
    ("formula", "parameters"),
    [
        ("rN(1 - N/K) - eN", ["K", "e", "r"]),
        ("R0 y exp(-R1 y) - mu y", ["R0", "R1", "mu"]),
        ("1e-1 N e^(-aN)", ["a"]),
    ],
)
def test_the_letters_of_a_formula_become_sliders(formula, parameters):
    explorer = pm.explore(formula)
    assert list(explorer.controls) == ["formula", *parameters, "y0", "t_end"]
    assert explorer.error is None


def test_a_mistyped_formula_gets_a_message_and_can_be_mended():
    explorer = pm.explore("rN(1 - N/K")
    assert "never closed" in explorer.error
    assert "`qN` has no meaning" in explorer.set(formula="qN").error
    assert "1 (stable)" in explorer.set(formula="rN(1 - N/K)").readout


@pytest.mark.parametrize(
    ("subject", "settings", "cause"),
    [
        (3, {}, "takes a model"),
        (pm.Logistic, {"k": 3}, "no parameter k. The parameters are r, K"),
        (pm.Logistic, {"r": (2, 0)}, "r: A slider runs from a lower"),
        (pm.Logistic, {"r": "fast"}, "Give r as a number"),
        (pm.Logistic, {"t_end": 0}, "greater than zero"),
        (pm.Logistic([1, 2], 1), {}, "one number for r"),
        (pm.LotkaVolterra, {"y0": 1}, "each of N and P"),
        (lambda N: N, {}, r"called as f\(t, y\)"),
        (lambda t, N: None, {}, "returned nothing"),
        (lambda t, N: undefined * N, {}, "undefined"),  # noqa: F821
    ],
)
def test_misuse_is_refused_with_its_cause(subject, settings, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        pm.explore(subject, **settings)


def test_the_examples_in_the_reference_run():
    page = Path(__file__).parents[2] / "docs" / "reference" / "pictures.md"
    names = {}
    for example in re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.S):
        exec(example, names)
    names["test_quota_explorer"]()


def test_a_formula_may_call_its_population_p():
    assert "P = 2." in pm.explore("rP(1 - P/K)", K=2).set(t_end=30).readout


def test_endless_equilibria_are_framed_by_the_first_few():
    assert pm.explore("tan(N)").readout.startswith("Equilibria: 0 (unstable), 3.142 (unstable)")
