import math

import numpy as np
import pytest

import popmodels as pm


def extents(curves):
    """The x range and the y range of each curve, in order."""
    return np.array(sorted(np.ravel([c.min(axis=0), c.max(axis=0)], "F").tolist() for c in curves))


@pytest.mark.parametrize("low", [0, -0.1])
def test_nullclines_on_the_axes_cross_the_others_unbroken(low):
    model = pm.LotkaVolterra(a=0.5, b=1e-4, c=1e-7, d=0.1)
    x, y = (low * 3e6, 3e6), (low * 1e4, 1e4)
    prey, predators = pm.nullclines(model, x, y)
    assert extents(prey) == pytest.approx(np.array(sorted([[0, 0, *y], [*x, 5000, 5000]])))
    assert extents(predators) == pytest.approx(np.array([[*x, 0, 0], [1e6, 1e6, *y]]))


def test_a_nullcline_on_the_far_edge_and_a_squared_factor():
    first, second = pm.nullclines(lambda t, y: [np.sin(y[0]), y[1] ** 2], (0, math.pi), (-1, 1))
    assert extents(first) == pytest.approx(np.array([[0, 0, -1, 1], [math.pi, math.pi, -1, 1]]))
    assert extents(second) == pytest.approx(np.array([[0, math.pi, 0, 0]]))


def test_curved_nullclines_of_a_function_of_numbers_only():
    def f(t, y):
        return math.hypot(*y) - 1, y[1] - math.sqrt(y[0])

    (circle,), (parabola,) = pm.nullclines(f, (0, 2), (-2, 2))
    assert np.hypot(*circle.T) == pytest.approx(1, abs=1e-9)
    assert extents([circle]) == pytest.approx(np.array([[0, 1, -1, 1]]), abs=1e-3)
    assert parabola[:, 1] ** 2 == pytest.approx(parabola[:, 0], abs=1e-6)


def test_poles_and_jumps_are_not_nullclines():
    def f(t, y):
        return [1 / (y[0] - y[1] - 0.013), np.where(y[0] > 0.4, 1, -1)]

    assert pm.nullclines(f, (0, 1), (0, 1)) == ([], [])


def test_manifolds_against_a_closed_form():
    # The unstable manifold is y = x^2/3, and the stable one is the y axis.
    found = pm.saddle_manifolds(lambda t, y: [y[0], y[0] ** 2 - y[1]], (0, 0), (-1, 1), (-1, 1))
    assert extents(found.stable) == pytest.approx(np.array([[0, 0, -1, 0], [0, 0, 0, 1]]))
    assert [curve[-1, 0] for curve in found.unstable] == pytest.approx([-1, 1])
    for x, y in (curve.T for curve in found.unstable):
        assert y == pytest.approx(x**2 / 3, abs=1e-4)


def test_the_separatrix_of_competition_in_unequal_units():
    model = pm.Competition(1, 1, 1e6, 10, 2e5, 2e-5)
    box = (0, 1.5e6), (0, 15)
    (saddle,) = (p for p in pm.equilibria_2d(model, *box) if p.kind == "saddle")
    found = pm.saddle_manifolds(model, saddle, *box)
    for curve in found.stable:
        assert curve[:, 0] / 1e6 == pytest.approx(curve[:, 1] / 10, abs=1e-5)
    ends = np.array([curve[-1] / (1e6, 10) for curve in found.unstable])
    assert ends == pytest.approx(np.array([[0, 1], [1, 0]]), abs=1e-4)


def test_a_loop_is_followed_once_and_keeps_its_energy():
    found = pm.saddle_manifolds(lambda t, y: [y[1], y[0] - y[0] ** 3], (0.01, 0), (-2, 2), (-1, 1))
    for x, v in (curve.T for curve in found.unstable):
        assert v**2 - x**2 + x**4 / 2 == pytest.approx(0, abs=1e-5)
        assert np.abs(np.diff(x)).sum() == pytest.approx(2 * math.sqrt(2), abs=0.02)


def test_manifolds_along_the_edges_of_the_box():
    found = pm.saddle_manifolds(pm.LotkaVolterra.scaled(0.2), (0, 0), (0, 4), (0, 3))
    assert extents(found.stable) == pytest.approx(np.array([[0, 0, 0, 3]]))
    assert extents(found.unstable) == pytest.approx(np.array([[0, 4, 0, 0]]))


@pytest.mark.parametrize(("point", "message"), [((1, 1), "not a saddle"), ((2, 2), "no equilib")])
def test_manifolds_need_a_saddle(point, message):
    with pytest.raises(ValueError, match=message):
        pm.saddle_manifolds(pm.LotkaVolterra.scaled(0.2), point, (0, 4), (0, 3))
