import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import popmodels as pm
from popmodels.maths.solvers.rate import vectorised


def halved_in_place(t, N):
    N /= 2
    return math.fabs(N)


@pytest.mark.parametrize(
    ("f", "expected"),
    [
        (lambda t, N: t * N, [0, 2, 8]),
        (lambda t, N: 3, [3, 3, 3]),
        (lambda t, N: max(N, t), [2, 2, 4]),
        (lambda t, N: math.log(N), [np.nan, 0, math.log(4)]),
        (halved_in_place, [0, 0.5, 2]),
        (lambda t, N: N + np.min([N, 2 - N]), [0, 2, 2]),
    ],
)
def test_any_function_of_numbers_takes_arrays(f, expected):
    populations = np.array([0.0, 1, 4])
    assert_allclose(vectorised(f)(2, populations), expected)
    assert populations.tolist() == [0, 1, 4]


def test_a_fault_in_the_function_is_not_hidden():
    with pytest.raises(ValueError, match="could not convert"):
        vectorised(lambda N: float("many"))(np.ones(2))


class Swapped(pm.ODE_Euler):
    def F(self, N, t):
        return N


@pytest.mark.parametrize(
    "use",
    [
        lambda f: pm.solve(f, 0.1, 5),
        lambda f: pm.equilibria(f, 0, 2),
        lambda f: pm.explore(f),
        lambda f: pm.fit(f, range(5), range(5)),
        lambda f: Swapped(1).iterate(1),
    ],
)
def test_odeints_order_of_arguments_is_refused(use):
    with pytest.raises(ValueError, match=r"time comes first.*make it \(t, N"):
        use(lambda N, t, r=1: r * N * (1 - N))
