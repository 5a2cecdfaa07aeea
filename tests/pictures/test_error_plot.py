import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import popmodels as pm

STEPS = [0.2, 0.1, 0.05, 0.02, 0.01]


def study_of(kappa, t_end):
    model = pm.LotkaVolterra.scaled(kappa)
    return pm.error_order(model, [0.1, 0.1], t_end, STEPS, method=["euler", "rk4"])


def test_the_lotka_volterra_table():
    study = study_of(0.2, 5)
    assert_allclose(study.errors["euler"], [2.3037, 1.2118, 0.60975, 0.24212, 0.12045], rtol=1e-4)
    rk4 = [1.3363e-4, 8.8386e-6, 5.6902e-7, 1.4835e-8, 9.3294e-10]
    assert_allclose(study.errors["rk4"], rk4, rtol=1e-3)
    assert study.order == pytest.approx({"euler": 0.989, "rk4": 3.965}, abs=1e-3)
    assert repr(study).splitlines()[-1].split() == ["order", "0.99", "3.97"]
    assert "<td>1.336e-04</td>" in study._repr_html_()
    ax = study.plot()
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")
    assert_allclose(ax.lines[2].get_xydata(), np.column_stack([STEPS, rk4]), rtol=1e-3)


def test_steps_that_are_not_yet_small_mislead():
    assert study_of(1, 10).order == pytest.approx({"euler": 0.52, "rk4": 4.42}, abs=0.006)


@pytest.mark.parametrize(("method", "order"), [("euler", 1), ("midpoint", 2), ("rk4", 4)])
def test_each_method_has_its_order_when_the_rate_depends_on_time(method, order):
    study = pm.error_order(
        lambda t, y: t * y,
        math.exp(0.5),
        2,
        t0=1,
        method=method,
        exact=lambda t: math.exp(t**2 / 2),
    )
    assert study.order == pytest.approx(order, abs=0.06)
    assert study.errors.shape == study.steps.shape == (5,)


def test_round_off_and_overflow_are_left_out_of_the_fit():
    study = pm.error_order(pm.Malthus(1), 1, 0.1, [0.1, 0.05, 0.025, 1e-4], method="rk4")
    assert study.order == pytest.approx(4, abs=0.1)
    assert "round-off" in repr(study)
    study = pm.error_order(pm.Logistic(10, 1), 0.5, 20, [0.5, 0.05], method="euler")
    assert np.isnan(study.order)
    assert "overflow" in study._repr_html_()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"steps": [0.1, 0.1]}, "two different steps"),
        ({"steps": [0.1, -1]}, "greater than zero"),
        ({"steps": [0.1, 1e-12]}, "limit"),
        ({"steps": [0.1, 2]}, "longer than the run"),
        ({"method": "RK45"}, "euler, midpoint, rk4"),
        ({"exact": [1, 2]}, "exact is 2 numbers"),
    ],
)
def test_bad_input_is_explained(changes, message):
    with pytest.raises(ValueError, match=message):
        pm.error_order(pm.Malthus(1), 1, 1, **changes)
