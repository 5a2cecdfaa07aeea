"""The cost of `import popmodels` beside `import numpy`, each in fresh interpreters.

Run: python benchmarks/import_time.py
"""

import subprocess
import sys

STATEMENTS = ("import numpy", "import popmodels", "from popmodels import Logistic, solve")


def seconds(statement: str) -> float:
    program = f"import time; t = time.perf_counter(); {statement}; print(time.perf_counter() - t)"
    return float(subprocess.check_output([sys.executable, "-c", program]))


def main() -> None:
    # The statements take turns, so that a busy moment does not fall on one of them alone.
    rounds = [[seconds(statement) for statement in STATEMENTS] for _ in range(9)]
    best = [min(times) for times in zip(*rounds, strict=True)]
    for statement, time in zip(STATEMENTS, best, strict=True):
        print(f"{statement:40}{time * 1000:6.0f} ms  {time / best[0]:.2f} times NumPy")
    print("Goal: import popmodels at most 2 times NumPy")


if __name__ == "__main__":
    main()
