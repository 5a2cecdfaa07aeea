import math
import pickle
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import popmodels as pm

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

FIXED = [{"method": name, "dt": 0.01} for name in ("euler", "midpoint", "rk4")]
SCIPY = [{"method": name, "rtol": 1e-6} for name in ("RK23", "RK45", "Radau", "BDF", "LSODA")]


@given(st.integers(-9, 12), st.integers(-4, 4), st.floats(1e-4, 3))
def test_the_default_is_tight_in_any_units(size, speed, share):
    model = pm.Logistic(r=10.0**speed, K=10.0**size)
    run = pm.solve(model, share * model.K, 20 / model.r)
    assert run.y.shape == run.t.shape == (501,)
    assert_allclose(run.y, model.exact(run.t, share * model.K), rtol=1e-7)
    assert run.extinction_time is None


def test_a_deep_trough_keeps_its_digits_and_many_cycles_get_more_points():
    model = pm.LotkaVolterra.scaled(0.2)
    run = pm.solve(model, [1e-3, 1e-3], 400)
    assert run.y.min() < 1e-15
    assert np.ptp(model.conserved(*run.y.T)) < 1e-6
    assert len(run.t) > 1000


@pytest.mark.parametrize(
    ("method", "factor"),
    [("euler", 3 / 2), ("midpoint", 13 / 8), ("RK4", 1 + 1 / 2 + 1 / 8 + 1 / 48 + 1 / 384)],
)
def test_a_step_is_the_taylor_polynomial(method, factor):
    run = pm.solve(pm.Malthus(1), 1, 1, method=method, dt=0.5)
    assert_allclose(run.y, [1, factor, factor**2], rtol=1e-14)


def test_a_fixed_step_ends_on_time():
    assert len(pm.solve(pm.Malthus(0), 1, 10, method="euler", dt=0.01).t) == 1001
    run = pm.solve(lambda t, y: 4 * t**3, 1, 2, t0=1, method="rk4", dt=0.3)
    assert_allclose(run.t, [1, 1.3, 1.6, 1.9, 2])
    assert_allclose(run.y, run.t**4)


@pytest.mark.parametrize("options", [{}, FIXED[2]], ids=str)
def test_chosen_times_may_come_in_any_order(options):
    times = [2, 0, 0.123, 2, 1.7777]
    run = pm.solve(pm.Malthus(1), 1, 2, t_eval=times, **options)
    assert run.t.tolist() == times
    assert_allclose(run.y, np.exp(times), rtol=1e-8)
    assert pm.solve(pm.Malthus(1), 3, 0, **options).y.tolist() == [3]


@pytest.mark.parametrize("options", [{}, *FIXED, *SCIPY], ids=str)
def test_only_some_of_a_sweep_die_out(options):
    model = pm.QuotaHarvest(1, 1, [0.1, 0.2, 0.5])
    run = pm.solve(model, 0.25, 6, **options)
    tolerance = {None: 1e-8, "euler": 0.02}.get(options.get("method"), 1e-4)
    assert_allclose(run.y, model.exact(run.t[:, None], 0.25), atol=tolerance)
    assert_allclose(run.extinction_time, [np.nan, *model.extinction_time(0.25)[1:]], atol=tolerance)
    assert not run.y[run.t > 4.33, 1:].any()


@pytest.mark.parametrize("K", [1e-6, 1, 1e9])
def test_a_thousand_quotas(K):
    model = pm.QuotaHarvest(1, K, np.linspace(0, 0.4, 1000) * K)
    run = pm.solve(model, 0.3 * K, 20)
    assert_allclose(run.y, model.exact(run.t[:, None], 0.3 * K), atol=1e-7 * K)
    deaths = model.extinction_time(0.3 * K)
    assert_allclose(run.extinction_time, np.where(deaths < 20, deaths, np.nan), atol=1e-6)


def test_a_sweep_is_one_vectorised_run():
    calls = []
    quotas = np.linspace(0, 0.4, 1000)

    def rate(t, N):
        calls.append(t)
        return N * (1 - N) - quotas

    assert pm.solve(rate, 0.3, 20, stop_at_zero=True).y.shape == (501, 1000)
    assert len(calls) < 3000


def test_the_shapes_of_sweeps():
    kappas = [0.2, 1]
    run = pm.solve(pm.LotkaVolterra.scaled(kappas), [0.5, 2], 3)
    assert run.y.shape == (501, 2, 2)
    for member, kappa in enumerate(kappas):
        alone = pm.solve(pm.LotkaVolterra.scaled(kappa), [0.5, 2], 3)
        assert_allclose(run.y[..., member], alone.y, rtol=1e-7)
    assert pm.solve(pm.Logistic([[1], [2]], 1), [0.1, 0.2, 0.3], 1).y.shape == (501, 2, 3)


def test_functions_written_for_one_number_sweep_too():
    run = pm.solve(lambda t, y: math.exp(-y) if y > 0 else 0, [-1, 1, 2], 1)
    assert_allclose(run.y[-1], [-1, math.log(math.e + 1), math.log(math.e**2 + 1)])
    run = pm.solve(lambda t, y: (1, math.cos(y[0])), [[0, 1, 2], [0, 0, 0]], 1)
    assert_allclose(run.y[-1, 1], np.sin([1, 2, 3]) - np.sin([0, 1, 2]))
    assert_allclose(pm.solve(lambda t, y: 2, [0, 1], 1).y[-1], [2, 3])


@pytest.mark.parametrize(
    ("rate", "time"),
    [
        (lambda t, y: -math.sqrt(y), 2),
        (lambda t, y: -1 / y, 0.5),
        (lambda t, y: -1 if y > 0 else 0, 1),
        (lambda t, y: -1.001 * math.cos(t), math.asin(1 / 1.001)),
    ],
)
def test_a_users_function_can_stop_at_zero(rate, time):
    run = pm.solve(rate, 1, 3, stop_at_zero=True)
    assert run.extinction_time == pytest.approx(time, abs=1e-6)
    assert not run.y[run.t > time + 1e-6].any()


def test_zero_is_special_only_when_asked():
    model = pm.QuotaHarvest(1, 1, 0.2)
    assert pm.solve(model, 0.25, 5, stop_at_zero=False).y[-1] < -0.1
    assert pm.solve(model, 0, 5, t0=2).extinction_time == 2
    assert pm.solve(pm.EffortHarvest(1, 1, 3), 1, 1000).extinction_time is None


def test_seasonal_fishing_survives_up_to_its_known_limit():
    def fate(mean):
        model = pm.QuotaHarvest(1, 1, lambda t: mean * (1 - math.cos(2 * math.pi * t)))
        return pm.solve(model, 0.25, 50).extinction_time

    assert fate(0.188224) is None
    assert fate(0.188226) < 50


def test_jumps_in_the_rate():
    run = pm.solve(pm.QuotaHarvest(1, 1, lambda t: 0.4 if 10 <= t < 10.2 else 0), 1, 11)
    after = pm.Logistic(1, 1).exact(0.8, pm.QuotaHarvest(1, 1, 0.4).exact(0.2, 1))
    assert run.y[-1] == pytest.approx(after, rel=1e-8)
    assert pm.solve(lambda t, y: 1e9 if t > 5 else 0, 0, 10).y[-1] == pytest.approx(5e9)
    assert pm.solve(lambda t, N: N * (1 - N) - (0.3 if N > 0 else 0), 0.2, 100).y[-1] == 0


def test_a_short_season_is_not_stepped_over():
    model = pm.QuotaHarvest(0.01, 1, lambda t: 2 if 61.37 <= t < 61.42 else 0)
    after = pm.Logistic(0.01, 1).exact(38.58, model.replace(Y=2).exact(0.05, 1))
    assert pm.solve(model, 1, 100).y[-1] == pytest.approx(after, rel=1e-7)


def test_a_rate_that_jumps_back_and_forth_is_reported():
    def rate(t, N):
        return N * (1 - N) - (0.3 if N > 0.4 else 0)

    with pytest.raises(pm.SolveError, match="method='rk4'"):
        pm.solve(rate, 0.8, 10)
    assert pm.solve(rate, 0.8, 10, method="rk4", dt=0.01).y[-1] == pytest.approx(0.4, abs=0.003)


def test_stiff_equations():
    run = pm.solve(lambda t, y: -1e6 * (y - math.cos(t)) - math.sin(t), 1, 10)
    assert_allclose(run.y, np.cos(run.t), atol=1e-7)
    assert pm.solve(pm.Logistic(1, 100), 2, 1e8).y[-1] == pytest.approx(100)
    model = pm.Logistic(np.linspace(1, 1e5, 200), 1)
    run = pm.solve(model, 0.1, 10)
    assert_allclose(run.y, model.exact(run.t[:, None], 0.1), rtol=1e-6)
    run = pm.solve(pm.Competition(np.linspace(1, 1e5, 40), 1, 3, 3, 0.5, 0.5), [1, 1], 100)
    assert_allclose(run.y[-1], 2)


@pytest.mark.parametrize("options", [{}, *FIXED, *SCIPY], ids=str)
@pytest.mark.parametrize("t_end", [1, 1.02, 3])
def test_a_blow_up_is_never_returned_as_numbers(options, t_end):
    with pytest.raises(pm.SolveError, match="blows up") as caught:
        pm.solve(lambda t, y: y**2, 1, t_end, **options)
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.time == pytest.approx(1, abs=1e-3)
    assert 0.9 < error.run.t[-1] < 1
    assert np.isfinite(error.run.y).all()


@pytest.mark.parametrize("options", [{}, FIXED[0]], ids=str)
def test_other_failures(options):
    with pytest.raises(pm.SolveError, match=r"y\[1\]") as caught:
        pm.solve(pm.Logistic(1, 1), [0.1, -0.1], 2.41, **options)
    assert caught.value.time == pytest.approx(math.log(11))
    with pytest.raises(pm.SolveError, match="blows up"):
        pm.solve(lambda t, y: 1 / (1.005 - t) ** 2, 1, 2, **options)
    with pytest.raises(pm.SolveError, match="not a finite number"):
        pm.solve(lambda t, y: math.sqrt(1 - t), 0, 2, **options)
    with pytest.raises(pm.SolveError, match="at the start"):
        pm.solve(lambda t, y: np.nan, 0, 2, **options)


def test_fast_growth_is_not_a_blow_up_and_an_unstable_step_is_blamed():
    assert pm.solve(lambda t, y: y**2, 1, 0.9999).y[-1] == pytest.approx(1e4)
    assert pm.solve(pm.Malthus(1), 1, 100).y[-1] == pytest.approx(math.exp(100))
    with pytest.raises(pm.SolveError, match="Use a smaller dt"):
        pm.solve(pm.Logistic(10, 1), 0.5, 100, method="euler", dt=0.5)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"f": lambda t, y: None}, "returned nothing"),
        ({"f": lambda t, y: y if t < 0.5 else None}, "each of its branches"),
        ({"f": lambda y: y}, r"called as f\(t, y\)"),
        ({"f": lambda t, y: "y"}, "real numbers"),
        ({"f": lambda t, y: y ^ 2}, r"power as \*\*"),
        ({"f": lambda t, y: [y, y]}, "returned 2 numbers"),
        ({"f": lambda t, y: y[0], "y0": [1, 2]}, "returned one number"),
        ({"f": lambda t, y: [y[1], y[0]]}, "The start is one number"),
        ({"f": 0.5}, "must be a function"),
        ({"f": pm.Logistic}, "is a class"),
        ({"f": pm.Hutchinson(1, 1, 1)}, "solve_delay"),
        ({"f": pm.LotkaVolterra.scaled(1)}, "a start for each of N, P"),
        ({"f": pm.Malthus([1, 2, 3]), "y0": [1, 2]}, "one for each member"),
        ({"f": pm.QuotaHarvest(1, 1, 0), "y0": -1}, "cannot start at -1"),
        ({"y0": np.nan}, "y0 must be a finite number"),
        ({"t_end": -1}, "before the start"),
        ({"t_end": (0, 1)}, "one number"),
        ({"t_eval": [2]}, "outside the run"),
        ({"rtol": 0}, "rtol"),
        ({"method": "heun"}, "no method 'heun'"),
        ({"method": "euler"}, "needs a step"),
        ({"method": "euler", "dt": 0}, "greater than zero"),
        ({"method": "euler", "dt": np.nan}, "finite"),
        ({"method": "euler", "dt": 1e-12}, "limit is 5,000,000"),
        ({"method": "euler", "dt": 1e-6, "y0": np.ones(1000)}, "smaller sweep"),
        ({"dt": 1e-6}, "limit is 200,000"),
    ],
)
def test_bad_input_is_explained(changes, message):
    with pytest.raises((TypeError, ValueError), match=message):
        pm.solve(**{"f": pm.Malthus(1), "y0": 1, "t_end": 1} | changes)


@pytest.mark.parametrize("options", [{}, {"method": "rk4", "dt": 0.01}])
def test_a_finite_solution_with_an_infinite_rate_ends_there(options):
    with pytest.raises(pm.SolveError, match="becomes infinite") as caught:
        pm.solve(lambda t, N: -1 / N, 1, 2, **options)
    assert caught.value.time == pytest.approx(0.5)  # N = sqrt(1 - 2t)


def test_a_chattering_rate_is_given_up_quickly():
    calls = []

    def closing(t, N):
        calls.append(t)
        return N * (1 - N) - 0.3 * np.sign(N - 0.5)

    with pytest.raises(pm.SolveError, match="back and forth"):
        pm.solve(closing, 0.1, 10, rtol=1e-8)
    assert len(calls) < 20_000


def test_an_empty_compartment_that_fills_is_not_extinct():
    run = pm.solve(lambda t, y: [-y[0], y[0] - y[1], y[1]], [1, 0, 0], 3, stop_at_zero=True)
    assert run.y[-1, 2] == pytest.approx(1 - 4 * np.exp(-3))
    assert np.isnan(run.extinction_time).all()


def test_a_system_may_pool_its_variables():
    run = pm.solve(lambda t, y: y * (1 - y.sum()), [0.1, 0.3], 40)
    assert run.y[-1] == pytest.approx([0.25, 0.75])


def test_a_sweep_needs_little_more_memory_than_its_result():
    model = pm.QuotaHarvest(r=1, K=1, Y=np.linspace(0, 0.4, 2000))
    pm.solve(model, 0.3, 1)  # Loads SciPy.
    tracemalloc.start()
    try:
        run = pm.solve(model, 0.3, 20)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 1.6 * run.y.nbytes


@pytest.mark.parametrize("prey", [150, [2, 150, 300]])
def test_a_population_comes_back_rightly_from_a_very_deep_trough(prey):
    model = pm.LotkaVolterra(a=1, b=1, c=1, d=1)
    run = pm.solve(model, [prey, np.ones_like(prey)], 320)
    assert run.y.min() > 0
    conserved = model.conserved(run.y[:, 0], run.y[:, 1])
    assert_allclose(conserved / conserved[0], 1, rtol=1e-6)


def test_a_deep_trough_matches_the_closed_form():
    run = pm.solve(lambda t, y: (t - 30) * y, 1, 60)
    assert_allclose(run.y, np.exp(run.t * (run.t - 60) / 2), rtol=1e-6)


def test_a_recovery_from_below_floating_point_is_refused():
    with pytest.raises(pm.SolveError, match="too small to follow"):
        pm.solve(lambda t, y: (t - 45) * y, 1, 90)


def test_a_vanished_population_may_be_restocked():
    run = pm.solve(lambda t, y: max(t - 900, 0) - y, 1, 1000)
    assert run.y[-1] == pytest.approx(99)


@pytest.mark.parametrize("size", [1e-6, 1, 1e9])
def test_arrivals_may_build_up_gradually_in_an_empty_place(size):
    run = pm.solve(lambda t, y: size * max(t - 5, 0) - y, 0, 10)
    assert run.y[-1] == pytest.approx(size * (4 + math.exp(-5)), rel=1e-8, abs=0)


def test_a_spiral_may_decay_for_ever():
    run = pm.solve(lambda t, y: [-y[0] + 3 * y[1], -y[1] - 3 * y[0]], [1, 1], 800)
    assert abs(run.y[-1]).max() < 1e-30


def test_good_seasons_do_not_disturb_a_long_decline():
    run = pm.solve(lambda t, y: (2 * math.sin(t) - 1) * y, 1, 900)
    assert abs(run.y[-1]) < 1e-30


def test_arrivals_may_begin_with_the_run_or_be_set_off_by_another_population():
    assert pm.solve(lambda t, y: t - 2000, 0, 2010, t0=2000).y[-1] == pytest.approx(50)
    run = pm.solve(lambda t, y: [-y[0], max(0.5 - y[0], 0)], [1, 0], 10)
    assert run.y[-1, 1] == pytest.approx(4.5 - math.log(2) / 2 + math.exp(-10))
