"""Each optimiser as it is run. One that returns no point answers with its least cost."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

import cma
import nlopt
import numpy as np
import scipy.optimize
from problems import DIMENSION, FUNCTIONS, INSTANCES, Ended, Exact

import diffevo

Solver = Callable[[Exact, int], Any]


def run_all(solver: Solver, kind: type[Exact], budget: int) -> list[Exact]:
    problems = [kind(f, instance, budget) for f in FUNCTIONS for instance in INSTANCES]
    for seed, problem in enumerate(problems, start=1):
        with contextlib.suppress(Ended):
            if (point := solver(problem, seed)) is not None:
                problem.answer = problem.error(point)
    return problems


def score(problems: list[Exact]) -> float:
    return float(np.mean([problem.score() for problem in problems]))


def with_diffevo(problem: Exact, seed: int) -> Any:
    is_integer = np.arange(DIMENSION) < problem.integers
    budget = problem.budget
    return diffevo.minimize(
        problem, problem.box, budget=budget, seed=seed, integrality=is_integer
    ).x


def with_scipy(problem: Exact, seed: int) -> None:
    scipy.optimize.differential_evolution(problem, problem.box, rng=seed)


def starts(problem: Exact, seed: int) -> Iterator[Any]:
    """Uniform points without end, for restarting a local search."""
    rng = np.random.default_rng(seed)
    while True:
        yield rng.uniform(*np.transpose(problem.box))


def with_slsqp(problem: Exact, seed: int) -> None:
    for start in starts(problem, seed):
        scipy.optimize.minimize(problem, start, method="SLSQP", bounds=problem.box, tol=1e-12)


def with_bobyqa(problem: Exact, seed: int) -> None:
    low, high = np.transpose(problem.box)
    for start in starts(problem, seed):
        search = nlopt.opt(nlopt.LN_BOBYQA, DIMENSION)
        search.set_min_objective(lambda x, _: problem(x))
        search.set_lower_bounds(low)
        search.set_upper_bounds(high)
        search.set_initial_step((high - low) / 5)
        search.set_xtol_abs(1e-8)
        with contextlib.suppress(nlopt.RoundoffLimited):
            search.optimize(start)


def cma_settings(problem: Exact, seed: int) -> tuple[Callable[[], Any], float, dict[str, Any]]:
    """Starts in the middle four fifths of each range, and steps of a fifth of it."""
    rng = np.random.default_rng(seed)
    low, high = np.transpose(problem.box)
    options = {"bounds": [low, high], "seed": seed, "verbose": -9, "verb_log": 0}
    if problem.integers:
        options["integer_variables"] = list(range(problem.integers))
        options["CMA_stds"] = (high - low) / 10
    margin = (high - low) / 10
    return lambda: rng.uniform(low + margin, high - margin), 2.0, options


def with_cma(problem: Exact, seed: int) -> None:
    cma.fmin2(problem, *cma_settings(problem, seed), restarts=9)


def with_lq_cma(problem: Exact, seed: int) -> None:
    cma.fmin_lq_surr2(problem, *cma_settings(problem, seed), restarts=9)


def with_cma_mean(problem: Exact, seed: int) -> Any:
    """Under noise its best answer is the mean of one run, with as many members as it can afford."""
    start, step, options = cma_settings(problem, seed)
    options["popsize"] = max(10, problem.budget // 150)
    search = cma.CMAEvolutionStrategy(start(), step, options)
    with contextlib.suppress(Ended):
        search.optimize(problem)
    return search.result.xfavorite
