"""How good an answer each optimiser finds on COCO's BBOB functions, and how soon."""

import contextlib
import math
import time
from collections.abc import Callable
from typing import Any

import cma
import cocoex
import numpy as np
import scipy.optimize

import diffevo

DIMENSION = 10
BOX = [(-5.0, 5.0)] * DIMENSION
FUNCTIONS, INSTANCES = range(1, 25), range(1, 4)
BUDGETS = 100 * DIMENSION, 1000 * DIMENSION
TARGETS = np.logspace(2, -8, 51)


class Ended(Exception):
    pass


class Error:
    """The error of one function. It ends the search at the budget, or once that is solved."""

    def __init__(self, function: int, instance: int, budget: int) -> None:
        self.problem = cocoex.BareProblem("bbob", function, DIMENSION, instance)
        self.optimum, self.budget = self.problem.best_value(), budget
        self.evaluations, self.least = 0, math.inf

    def __call__(self, x: Any) -> float:
        if self.evaluations == self.budget or self.least <= TARGETS[-1]:
            raise Ended
        error = float(self.problem(x) - self.optimum)
        self.evaluations += 1
        self.least = min(self.least, error)
        return error


def with_diffevo(error: Error, seed: int) -> None:
    diffevo.minimize(error, BOX, budget=error.budget, seed=seed)


def with_scipy(error: Error, seed: int) -> None:
    scipy.optimize.differential_evolution(error, BOX, rng=seed)


def with_slsqp(error: Error, seed: int) -> None:
    rng = np.random.default_rng(seed)
    while True:
        start = rng.uniform(-5, 5, DIMENSION)
        scipy.optimize.minimize(error, start, method="SLSQP", bounds=BOX, tol=1e-12)


def with_cma(error: Error, seed: int) -> None:
    rng = np.random.default_rng(seed)
    options = {"bounds": [-5, 5], "seed": seed, "verbose": -9, "verb_log": 0}
    cma.fmin2(error, lambda: rng.uniform(-4, 4, DIMENSION), 2.0, options, restarts=9)


SOLVERS: dict[str, Callable[[Error, int], None]] = {
    "diffevo.minimize": with_diffevo,
    "SciPy's differential_evolution": with_scipy,
    "SciPy's SLSQP, restarted": with_slsqp,
    "pycma, restarted": with_cma,
}


def run_all(solver: Callable[[Error, int], None], budget: int) -> list[Error]:
    errors = [Error(function, instance, budget) for function in FUNCTIONS for instance in INSTANCES]
    for seed, error in enumerate(errors, start=1):
        with contextlib.suppress(Ended):
            solver(error, seed)
    return errors


def main() -> None:
    scores = " | ".join(f"Score at {budget:,}" for budget in BUDGETS)
    print(f"| Search | {scores} | Solved | Evaluations for each | Seconds for each |")
    print("| --- " * (len(BUDGETS) + 4) + "|")
    for name, solver in SOLVERS.items():
        cells = [name]
        for budget in BUDGETS:
            start = time.process_time()
            errors = run_all(solver, budget)
            seconds = time.process_time() - start
            cells.append(f"{np.mean([error.least <= TARGETS for error in errors]):.2f}")
        solved = sum(error.least <= TARGETS[-1] for error in errors)
        evaluations = sum(error.evaluations for error in errors)
        cells.append(f"{solved} of {len(errors)}")
        cells += [f"{evaluations / solved:,.0f}", f"{seconds / solved:.3g}"] if solved else ["", ""]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
