import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import popmodels as pm


def lagging(t, y, y_delayed):
    return -y_delayed


def lagging_exactly(t):
    """By the method of steps, from a history of 1 with a delay of 1."""
    return sum((-1) ** k * (t - k + 1) ** k / math.factorial(k) for k in range(int(t) + 2))


@pytest.mark.parametrize("t_end", [8, 7.77])
def test_the_order_is_four_despite_the_kinks(t_end):
    steps = [1 / 8, 1 / 16, 1 / 32, 1 / 64]
    runs = [pm.solve_delay(lagging, 1, t_end, tau=1, dt=dt) for dt in steps]
    errors = [abs(run.y[-1] - lagging_exactly(t_end)) for run in runs]
    assert np.polyfit(np.log(steps), np.log(errors), 1)[0] == pytest.approx(4, abs=0.1)


@pytest.mark.parametrize("tau", [0.1, 2, 50])
def test_an_exponential_history_carries_on(tau):
    model = pm.FixedLifetime(a=2 / tau, tau=tau)
    b = model.growth_rate()
    run = pm.solve_delay(model, lambda t: math.exp(b * t), 5.3 * tau)
    assert run.t[-1] == 5.3 * tau
    assert_allclose(run.y, np.exp(b * run.t), rtol=1e-6)


def test_a_start_that_jumps_from_the_history():
    run = pm.solve_delay(pm.FixedLifetime(1, 1), 0, 2, y0=1)
    late = np.maximum(run.t - 1, 0)
    assert_allclose(run.y, np.exp(run.t) - late * np.exp(late), rtol=1e-7)


def test_a_system():
    run = pm.solve_delay(
        lambda t, y, past: [-past[0], -past[1]],
        lambda t: (math.sin(t), math.cos(t)),
        6,
        tau=math.pi / 2,
    )
    assert_allclose(run.y, np.column_stack([np.sin(run.t), np.cos(run.t)]), atol=1e-6)


def test_hutchinson_cycles_only_past_the_critical_delay():
    critical = pm.Hutchinson(1, 5, 1).critical_delay()
    run = pm.solve_delay(pm.Hutchinson([0.9, 1.1], 5, critical), 4, 200, dt=0.2)
    settled, cycling = np.ptp(run.y[run.t > 180], axis=0)
    assert settled < 0.01
    assert cycling > 4


def test_no_delay_is_the_ordinary_equation():
    run = pm.solve_delay(pm.Hutchinson(1, 5, 0), 1, 3)
    assert_allclose(run.y, pm.Logistic(1, 5).exact(run.t, 1))


@pytest.mark.parametrize("t_end", [1, 1.01, 5])
def test_a_blow_up_is_reported(t_end):
    with pytest.raises(pm.SolveError, match="blows up") as caught:
        pm.solve_delay(lambda t, y, past: y**2, 1, t_end, tau=0.3, dt=0.01)
    assert caught.value.time == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"tau": None}, "how long the delay is"),
        ({"tau": -1}, "cannot be negative"),
        ({"tau": 1e-12}, "limit"),
        ({"dt": 1e-12}, "limit"),
        ({"dt": 0}, "greater than zero"),
        ({"f": pm.Logistic(1, 1)}, "y_delayed"),
        ({"f": pm.Hutchinson(1, 1, 2)}, "differs"),
        ({"f": lambda t, y, past: None}, "returned nothing"),
        ({"history": lambda t: None}, "history returned nothing"),
        ({"history": np.nan}, "finite"),
    ],
)
def test_bad_input_is_explained(changes, message):
    with pytest.raises(ValueError, match=message):
        pm.solve_delay(**{"f": lagging, "history": 1, "t_end": 2, "tau": 1} | changes)


def test_a_run_that_the_step_limit_leaves_rough_says_so():
    with pytest.warns(RuntimeWarning, match="smaller dt"):
        pm.solve_delay(lambda t, y, y_delayed: 300 * math.cos(300 * t), 0, 200, tau=1)


@pytest.mark.parametrize("dt", [0.25, 0.1])
def test_a_long_step_does_not_walk_past_a_blow_up(dt):
    with pytest.raises(pm.SolveError, match="blows up") as caught:
        pm.solve_delay(lambda t, y, past: 2 * y**1.5, 1, 1.01, tau=1, dt=dt)
    assert caught.value.time == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("dt", [0.1, 0.03, 0.01, None])
def test_no_step_jumps_over_a_pole(dt):
    # Until the delay has passed, y = sqrt(1 - 2t).
    with pytest.raises(pm.SolveError, match="infinite") as caught:
        pm.solve_delay(lambda t, y, past: -past / y, 1, 1, tau=1, dt=dt)
    assert caught.value.time == pytest.approx(0.5, abs=0.01)
    assert caught.value.run.t[-1] <= caught.value.time


def test_a_sudden_but_finite_rate_is_no_failure():
    run = pm.solve_delay(lambda t, y, past: 100 * past, 0, 2, tau=1, y0=1, dt=0.1)
    assert run.y[-1] == pytest.approx(101)


def test_a_run_whose_step_is_barely_stable_is_not_trusted():
    # Every coarser step overflows, and this one puts the second peak 60 time units early.
    with pytest.warns(RuntimeWarning, match="smaller dt"):
        pm.solve_delay(pm.Hutchinson(r=2, K=1, tau=3), 0.5, 300)
