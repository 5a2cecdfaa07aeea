import copy
import dataclasses
import math
import pickle
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.mathtext import MathTextParser
from numpy.testing import assert_allclose
from scipy.integrate import odeint, quad, solve_ivp

import popmodels as pm

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

CLOSED_FORMS = [
    pm.Malthus(-0.3),
    pm.Saturation(3, 0.5),
    pm.Logistic(0.7, 2),
    pm.Gompertz(0.7, 2),
    pm.Richards(0.7, 2, 0.3),
    pm.Richards(0.7, 2, 4),
    *(pm.EffortHarvest(0.7, 2, e) for e in (0, 0.2, 0.7, 0.7 + 1e-12, 1.5)),
]
OTHERS = [
    pm.PerCapita(lambda N: math.cos(N)),
    pm.Threshold(1, 2, 4),
    pm.QuotaHarvest(2, 3, 1),
    pm.QuotaHarvest(2, 3, lambda t: 0.1 if t < 1 else 0),
    pm.TanhFishery(1, 0.5, 0.2, 1, 0.3),
    pm.LotkaVolterra(0.5, 1e-4, 1e-7, 0.1),
    pm.Competition(1, 2, 3, 4, 0.5, 0.6),
]
DELAYED = [pm.FixedLifetime(1, 2), pm.Hutchinson(1, 2, 3)]


def by_scipy(model, y0, times):
    return odeint(model, y0, times, tfirst=True, rtol=1e-11, atol=1e-13)[:, 0]


@pytest.mark.parametrize("model", CLOSED_FORMS, ids=repr)
@pytest.mark.parametrize("y0", [0, 0.01, 2, 5])
def test_closed_forms_agree_with_scipy(model, y0):
    times = np.linspace(0, 10, 11)
    assert_allclose(model.exact(times, y0), by_scipy(model, y0, times), rtol=1e-8, atol=1e-11)


@pytest.mark.parametrize("family", [pm.Logistic, pm.Gompertz, lambda r, K: pm.Richards(r, K, 200)])
def test_closed_forms_stay_finite_for_large_rt(family):
    assert_allclose(family(5, 1e9).exact(1e6, [0, 1e-6, 1e9, 1e12]), [0, 1e9, 1e9, 1e9])
    assert_allclose(family(-5, 1e9).exact(1e6, [0, 1, 1e9]), [0, 0, 1e9], atol=1e-100)


@pytest.mark.parametrize("model", [pm.Logistic(-1, 2), pm.Gompertz(-0.2, 2), pm.Richards(-1, 2, 3)])
def test_a_negative_rate_gives_a_falling_curve(model):
    times = np.linspace(0, 5, 6)
    assert_allclose(model.exact(times, 1.5), by_scipy(model, 1.5, times), rtol=1e-8)


def test_a_closed_form_is_nan_after_it_blows_up():
    before, after = pm.Logistic(1, 1).exact(math.log(11) + np.array([-1e-3, 1e-3]), -0.1)
    assert before < -900
    assert np.isnan(after)


@given(st.floats(0.2, 3), st.floats(0.01, 1.5), st.sampled_from([0, 0.1, 0.2, 0.25, 0.2501, 0.6]))
def test_the_quota_closed_form_in_all_three_cases(r, share, quota):
    model, y0 = pm.QuotaHarvest(r, 8, quota * r * 8), share * 8
    death = model.extinction_time(y0)
    times = np.linspace(0, min(death, 5), 7)
    assert_allclose(model.exact(times, y0), by_scipy(model, y0, times), atol=1e-6)
    if np.isfinite(death):
        assert not model.exact(death + np.array([0, 0.1, 3, 7, 1000]), y0).any()


@pytest.mark.parametrize(
    ("y0", "Y", "time"), [(0.25, 0.2, 4.304089), (0.3, 0.215, 6.985054), (1, 0.3, 10.288256)]
)
def test_extinction_times(y0, Y, time):
    model = pm.QuotaHarvest(1, 1, Y)
    assert quad(lambda N: -1 / model(0, N), 0, y0)[0] == pytest.approx(time, abs=1e-6)
    assert model.extinction_time(y0) == pytest.approx(time, abs=1e-6)


def test_a_stock_on_the_unstable_equilibrium_stays_there():
    assert pm.QuotaHarvest(1, 1, 3 / 16).exact(1e4, 0.25) == 0.25
    assert pm.QuotaHarvest(1, 1, 3 / 16).extinction_time(0.25) == np.inf


@pytest.mark.parametrize("model", [*CLOSED_FORMS, *OTHERS[1:3], *OTHERS[5:]], ids=repr)
def test_the_rate_vanishes_at_each_equilibrium(model):
    points = model.equilibria()
    assert list(points) == sorted(points)
    assert_allclose([model(0, point) for point in points], 0, atol=1e-10)


def test_the_number_of_equilibria():
    assert [len(pm.QuotaHarvest(0.3, 7, Y).equilibria()) for Y in (0.5, 0.525, 0.6)] == [2, 1, 0]
    assert len(pm.Competition(1, 1, 1, 1, 2, 2).equilibria()) == 4
    assert len(pm.Competition(1, 1, 1, 1, 0.5, 2).equilibria()) == 3


def test_the_threshold_is_unstable():
    assert list(np.sign(pm.Threshold(1, 2, 4)(0, np.array([1, 3, 5])))) == [-1, 1, -1]


@pytest.mark.parametrize("model", CLOSED_FORMS[2:7], ids=repr)
def test_the_maximum_yield_is_the_fastest_growth(model):
    fastest = model(0, np.linspace(0, 2, 20_001)).max()
    assert model.maximum_sustainable_yield() == pytest.approx(fastest, rel=1e-6)


def test_the_best_effort_gives_the_most():
    model = pm.EffortHarvest(r=0.8, K=10, e=np.linspace(0, 1, 101))
    yields = model.sustainable_yield()
    assert model.e[yields.argmax()] == pytest.approx(model.best_effort())
    assert (yields.max(), yields[-1]) == pytest.approx((2, 0))


@pytest.mark.parametrize("model", [OTHERS[2], OTHERS[4], OTHERS[1], CLOSED_FORMS[7]], ids=repr)
def test_rescaling_leaves_the_same_equation(model):
    scales = model.scales()
    natural = {"r": 1, "K": 1, "R0": 1, "Nh": 1}
    scaled = model.replace(
        **{
            name: value / scales[name] if name in scales else natural[name]
            for name, value in model.parameters.items()
        }
    )
    assert scaled(0, 0.7) == pytest.approx(model(0, 0.7 * scales["N"]) * scales["t"] / scales["N"])


def test_the_tanh_fishery():
    expected = 2 * 4 * math.exp(-0.4) - 1.5 * (1 + math.tanh(-1 / 3))
    assert pm.TanhFishery(R0=2, R1=0.1, Y=3, Nh=5, K=3)(0, 4) == pytest.approx(expected)


def test_lotka_volterra_in_real_and_natural_units():
    model = pm.LotkaVolterra(a=0.5, b=1e-4, c=1e-7, d=0.1)
    run = solve_ivp(model, (0, 10), [1e6, 100], rtol=1e-10)
    assert run.y[:, -1].round().tolist() == [47_471, 25_762]
    assert np.ptp(model.conserved(*run.y)) < 1e-6
    assert model.scales() == pytest.approx({"t": 2, "N": 1e6, "P": 5000})
    scaled = pm.LotkaVolterra.scaled(model.kappa)
    assert scaled.conserved(1, 0.02) == pytest.approx(0.2 + 0.02 - math.log(0.02))
    assert scaled.small_cycle_period() == pytest.approx(2 * math.pi / math.sqrt(0.2))


def test_growth_with_a_fixed_lifetime():
    rates = pm.FixedLifetime(1, [2, 0.5, 1]).growth_rate()
    assert_allclose(rates, [0.796812, -2.512862, 0], atol=1e-6)


@pytest.mark.parametrize("tau", [1e-3, 0.99, 0.9981, 1 - 1e-9, 1 + 1e-9, 1.0019, 1.0021, 50, 1e4])
def test_the_growth_rate_solves_the_characteristic_equation(tau):
    x = pm.FixedLifetime(1, tau).growth_rate() * tau
    assert x / -math.expm1(-x) == pytest.approx(tau, rel=1e-11)


@pytest.mark.parametrize("model", OTHERS, ids=repr)
def test_scipy_takes_every_model(model):
    y0 = [1.5] * len(model.variables)
    theirs = solve_ivp(model, (0, 2), y0, rtol=1e-10, atol=1e-12).y[:, -1]
    assert_allclose(pm.solve(model, y0, 2).y[-1], theirs, rtol=1e-7)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: pm.Logistic(np.nan, 1), "r in Logistic must be a finite number"),
        (lambda: pm.Logistic("1", 1), "without quotation marks"),
        (lambda: pm.Logistic(None, 1), "must be a number"),
        (lambda: pm.Logistic(..., 1), "must be a number"),
        (lambda: pm.Logistic(1j, 1), "must be a number"),
        (lambda: pm.Logistic(math.sin, 1), "must be a number"),
        (lambda: pm.Logistic([], 1), "empty"),
        (lambda: pm.Logistic([1, np.inf], 1), "finite"),
        (lambda: pm.Logistic(1, [1, 0]), "K in Logistic must be greater than zero"),
        (lambda: pm.Logistic([1, 2], [1, 2, 3]), "must match"),
        (lambda: pm.Logistic(1, 1).replace(k=2), "no parameter k"),
        (lambda: pm.Threshold(1, 4, 4), "A must be below"),
        (lambda: pm.QuotaHarvest(1, 1, -1), "cannot be negative"),
        (lambda: pm.QuotaHarvest(1, 1, lambda: 1), r"called as Y\(t\)"),
        (lambda: pm.QuotaHarvest(1, 1, math.sin).exact(1, 1), "no closed form"),
        (lambda: pm.QuotaHarvest(1, 1, [0, 1]).equilibria(), "one number for Y"),
        (lambda: pm.PerCapita(0.5), "must be a function"),
        (lambda: pm.LotkaVolterra.scaled(0), "kappa must be greater"),
    ],
)
def test_bad_parameters_are_explained(build, message):
    with pytest.raises((TypeError, ValueError), match=message):
        build()


def test_models_cannot_be_changed():
    rates = np.array([1.0, 2.0])
    model = pm.Logistic(rates, 3)
    rates[0] = 9
    with pytest.raises(dataclasses.FrozenInstanceError):
        model.K = 4
    for twin in (model, copy.deepcopy(model), pickle.loads(pickle.dumps(model))):
        assert {twin} == {pm.Logistic([1, 2], 3)} != {pm.Gompertz([1, 2], 3)}
        with pytest.raises(ValueError, match="read-only"):
            twin.r[0] = 5


def test_display():
    model = pm.QuotaHarvest(0.5, 2e9, np.linspace(0, 1, 50))
    assert repr(model) == "QuotaHarvest(r=0.5, K=2000000000, Y=<50 values from 0 to 1>)"
    assert model._repr_latex_().endswith(r"r = 0.5,\; K = 2 \times 10^{9},\; Y \in [0, 1]$")
    assert "- Y(t)" in OTHERS[3]._repr_latex_()


@pytest.mark.parametrize("model", [*CLOSED_FORMS[:5], *OTHERS[:2], *OTHERS[4:], *DELAYED], ids=repr)
def test_the_equation_is_valid_latex(model):
    latex = model._repr_latex_().replace(r"\displaystyle", "")
    assert "<" not in latex
    assert MathTextParser("path").parse(latex).width > 0


def test_models_and_steppers_load_nothing_heavy():
    program = (
        "import sys, popmodels as pm; assert 'numpy' not in sys.modules;"
        "pm.Logistic, pm.FixedLifetime, pm.solve, pm.ODE_RK4, pm.error_order;"
        "print({'scipy', 'sympy', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program]).strip() == b"set()"
