"""COCO's test functions as an optimiser sees them. `docs/scores.md` defines the measures."""

import contextlib
import math
import tempfile
from typing import Any

import cocoex
import numpy as np

DIMENSION = 10
FUNCTIONS, INSTANCES = range(1, 25), range(1, 4)
BUDGETS = 100 * DIMENSION, 1000 * DIMENSION


class Ended(Exception):
    pass


class Exact:
    """One function. It ends the search at the budget, or once the last target is reached."""

    targets = np.logspace(2, -8, 51)

    def __init__(self, function: int, instance: int, budget: int) -> None:
        self.problem, self.optimum = self.load(function, instance)
        self.budget, self.evaluations = budget, 0
        self.box = [(-5.0, 5.0)] * DIMENSION
        self.integers = 0
        # The least cost that was shown, and the true error of that point.
        self.least, self.answer = math.inf, math.inf

    def load(self, function: int, instance: int) -> tuple[Any, float]:
        problem = cocoex.BareProblem("bbob", function, DIMENSION, instance)
        return problem, problem.best_value()

    def error(self, x: Any) -> float:
        return float(self.problem(x) - self.optimum)

    def show(self, error: float) -> float:
        return error

    def is_solved(self) -> bool:
        return bool(self.answer <= self.targets[-1])

    def score(self) -> float:
        return float(np.mean(self.answer <= self.targets))

    def __call__(self, x: Any) -> float:
        if self.evaluations == self.budget or self.is_solved():
            raise Ended
        self.evaluations += 1
        error = self.error(x)
        cost = self.show(error)
        if cost < self.least:
            self.least, self.answer = cost, error
        return cost


class Printed(Exact):
    targets = np.logspace(2, -4, 31)

    def show(self, error: float) -> float:
        return float(f"{error + 1.5:.5e}")


class Noisy(Exact):
    """The least cost is luck here, so the optimiser must name its answer."""

    targets = Printed.targets

    def __init__(self, function: int, instance: int, budget: int) -> None:
        super().__init__(function, instance, budget)
        self.rng = np.random.default_rng([function, instance])

    def show(self, error: float) -> float:
        return (error + 1) * math.exp(0.1 * self.rng.normal())

    def is_solved(self) -> bool:
        return False


class MixedInteger(Exact):
    def __init__(self, function: int, instance: int, budget: int) -> None:
        super().__init__(function, instance, budget)
        self.box = list(zip(self.problem.lower_bounds, self.problem.upper_bounds, strict=True))
        self.integers = self.problem.number_of_integer_variables

    def load(self, function: int, instance: int) -> tuple[Any, float]:
        options = f"dimensions: {DIMENSION} function_indices: {function}"
        self.suite = cocoex.Suite("bbob-mixint", f"instances: {instance}", options)
        problem = self.suite[0]
        # COCO gives this suite's best point only as a file.
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            problem._best_parameter("print")
            return problem, problem(np.loadtxt("._bbob_problem_best_parameter.txt"))
