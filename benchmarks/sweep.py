"""A sweep of 1,000 quotas by one call of solve, beside a loop of solve_ivp.

Both report 501 times and each extinction time, and both are measured against the closed form.
The loop gets the loosest tolerance that keeps its error below 1e-6. Run: python benchmarks/sweep.py
"""

import time
import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.integrate import solve_ivp

import popmodels as pm
from popmodels.maths.solvers.run import Run

START, END, ACCURACY = 0.3, 20, 1e-6
TIMES = np.linspace(0, END, 501)


def quotas(count: int) -> np.ndarray:
    return np.linspace(0, 0.4, count)


def ours(count: int) -> Run:
    return pm.solve(pm.QuotaHarvest(r=1, K=1, Y=quotas(count)), y0=START, t_end=END)


def loop(count: int, rtol: float) -> np.ndarray:
    def rate(t: float, N: np.ndarray, Y: float) -> np.ndarray:
        return N * (1 - N) - Y

    def extinct(t: float, N: np.ndarray, Y: float) -> float:
        return N[0]

    extinct.terminal = True
    stocks = np.zeros((len(TIMES), count))
    options = {"t_eval": TIMES, "events": extinct, "rtol": rtol, "atol": rtol / 1000}
    for member, Y in enumerate(quotas(count)):
        run = solve_ivp(rate, (0, END), [START], args=(Y,), **options)
        stocks[: len(run.t), member] = run.y[0]
    return stocks


def error(times: np.ndarray, stocks: np.ndarray) -> float:
    model = pm.QuotaHarvest(r=1, K=1, Y=quotas(stocks.shape[1]))
    return abs(stocks - model.exact(times[:, None], START)).max()


def seconds(work: Callable[[], object], repeat: int) -> float:
    return min(timeit.repeat(work, timer=time.process_time, number=1, repeat=repeat))


def megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    for rtol in (1e-6, 3e-7, 1e-7, 3e-8, 1e-8, 3e-9, 1e-9):
        if (loop_error := error(TIMES, loop(1000, rtol))) < ACCURACY:
            break
    theirs = seconds(partial(loop, 1000, rtol), 2)
    print(f"solve_ivp loop, 1,000 quotas: {theirs:.3f} s, error {loop_error:.1e} (rtol {rtol:g})")
    costs = []
    for count in (1000, 10_000):
        run, work = ours(count), partial(ours, count)
        costs.append((seconds(work, 7), megabytes(work)))
        print(
            f"pm.solve, {count:,} quotas: {costs[-1][0]:.3f} s, {costs[-1][1]:.1f} MB, "
            f"error {error(run.t, run.y):.1e}"
        )
    (small_time, small_memory), (large_time, large_memory) = costs
    print(f"Speed-up: {theirs / small_time:.0f} times (goal: at least 50)")
    print(
        f"Ten times the quotas: {large_time / small_time:.1f} times the time, "
        f"{large_memory / small_memory:.2f} times the memory (goal: at most 10)"
    )


if __name__ == "__main__":
    main()
