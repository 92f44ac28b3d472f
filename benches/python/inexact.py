"""Answers on rounded and noisy costs, beside CMA-ES. `docs/scores.md` defines the measures."""

import contextlib
import math
from collections.abc import Callable
from typing import Any

import cma
import cocoex
import numpy as np
from quality import BOX, BUDGETS, DIMENSION, FUNCTIONS, INSTANCES, Ended

import diffevo

TARGETS = np.logspace(2, -4, 31)


class Cost:
    """What an optimiser sees of one function. It ends the search at the budget."""

    def __init__(self, function: int, instance: int, budget: int, is_noisy: bool) -> None:
        self.problem = cocoex.BareProblem("bbob", function, DIMENSION, instance)
        self.budget, self.is_noisy = budget, is_noisy
        self.rng = np.random.default_rng([function, instance])
        self.evaluations, self.least, self.best = 0, math.inf, np.zeros(DIMENSION)

    def error(self, x: Any) -> float:
        return float(self.problem(x) - self.problem.best_value())

    def __call__(self, x: Any) -> float:
        if self.evaluations == self.budget:
            raise Ended
        self.evaluations += 1
        if self.is_noisy:
            return (self.error(x) + 1) * math.exp(0.1 * self.rng.normal())
        cost = float(f"{self.error(x) + 1.5:.5e}")
        if cost < self.least:
            self.least, self.best = cost, np.array(x)
        return cost


def with_diffevo(cost: Cost, seed: int) -> Any:
    return diffevo.minimize(cost, BOX, budget=cost.budget, seed=seed).x


def with_cma(cost: Cost, seed: int) -> Any:
    rng = np.random.default_rng(seed)
    options = {"bounds": [-5, 5], "seed": seed, "verbose": -9, "verb_log": 0}
    if not cost.is_noisy:
        with contextlib.suppress(Ended):
            cma.fmin2(cost, lambda: rng.uniform(-4, 4, DIMENSION), 2.0, options, restarts=9)
        return cost.best
    # Under noise its best answer is the mean of one run, with as many members as the budget allows.
    options["popsize"] = max(10, cost.budget // 150)
    search = cma.CMAEvolutionStrategy(rng.uniform(-4, 4, DIMENSION), 2.0, options)
    with contextlib.suppress(Ended):
        search.optimize(cost)
    return search.result.xfavorite


def score(solver: Callable[[Cost, int], Any], budget: int, is_noisy: bool) -> float:
    costs = [Cost(f, instance, budget, is_noisy) for f in FUNCTIONS for instance in INSTANCES]
    errors = [cost.error(solver(cost, seed)) for seed, cost in enumerate(costs, start=1)]
    return float(np.mean([error <= TARGETS for error in errors]))


def main() -> None:
    print("| Cost | Evaluations | diffevo.minimize | pycma |\n| --- | --- | --- | --- |")
    for name, is_noisy in ("printed", False), ("noisy", True):
        for budget in BUDGETS:
            ours, theirs = (score(it, budget, is_noisy) for it in (with_diffevo, with_cma))
            print(f"| {name} | {budget:,} | {ours:.2f} | {theirs:.2f} |", flush=True)


if __name__ == "__main__":
    main()
