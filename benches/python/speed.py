"""The time for each evaluation of a cheap objective, the objective included."""

import statistics
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pygmo
import scipy.optimize

import diffevo

DIMENSION = 10
BOX = [(-5.0, 5.0)] * DIMENSION
MEMBERS = 15 * DIMENSION
GENERATIONS = 200
BUDGET = MEMBERS * (GENERATIONS + 1)
ROUNDS = 15


def one(x: Any) -> float:
    return float(x @ x) + 1


def many(x: Any) -> Any:
    return np.einsum("ij,ij->j", x, x) + 1


class Problem:
    def fitness(self, x: Any) -> tuple[float]:
        return (float(x @ x) + 1,)

    def get_bounds(self) -> tuple[tuple[float, ...], ...]:
        return tuple(zip(*BOX, strict=True))


def alone(_: int) -> int:
    x = np.ones(DIMENSION)
    for _ in range(BUDGET):
        one(x)
    return BUDGET


def with_pygmo(seed: int) -> int:
    algorithm = pygmo.algorithm(pygmo.de(gen=GENERATIONS, ftol=0, xtol=0, seed=seed))
    population = algorithm.evolve(pygmo.population(Problem(), MEMBERS, seed=seed))
    return int(population.problem.get_fevals())


def like_scipy(solve: Callable[..., Any], vectorized: bool) -> Callable[[int], int]:
    settings = {"maxiter": GENERATIONS, "tol": 0, "polish": False, "vectorized": vectorized}
    settings |= {"updating": "deferred" if vectorized else "immediate"}
    function = many if vectorized else one
    return lambda seed: MEMBERS * (solve(function, BOX, rng=seed, **settings).nit + 1)


def with_minimize(algorithm: str, vectorized: bool) -> Callable[[int], int]:
    settings = {"algorithm": algorithm, "budget": BUDGET, "vectorized": vectorized}
    function = many if vectorized else one
    return lambda seed: diffevo.minimize(function, BOX, seed=seed, **settings).nfev


# Each runs a search, and gives the number of points that it evaluated.
SEARCHES = {
    "the objective alone": alone,
    "minimize, auto": with_minimize("auto", False),
    "minimize, classic": with_minimize("classic", False),
    "differential_evolution": like_scipy(diffevo.differential_evolution, False),
    "pygmo.de": with_pygmo,
    "SciPy": like_scipy(scipy.optimize.differential_evolution, False),
    "minimize, auto, vectorized": with_minimize("auto", True),
    "minimize, classic, vectorized": with_minimize("classic", True),
    "differential_evolution, vectorized": like_scipy(diffevo.differential_evolution, True),
    "SciPy, vectorized": like_scipy(scipy.optimize.differential_evolution, True),
}


def main() -> None:
    times: dict[str, list[float]] = {name: [] for name in SEARCHES}
    # They take turns, so that a busy moment slows them all.
    for seed in range(ROUNDS):
        for name, search in SEARCHES.items():
            start = time.process_time()
            evaluations = search(seed)
            times[name].append(1e6 * (time.process_time() - start) / evaluations)
    medians = {name: statistics.median(values) for name, values in times.items()}
    print("| Search | µs for each evaluation | Times as fast as SciPy |\n| --- | --- | --- |")
    for name, median in medians.items():
        scipys = medians["SciPy, vectorized" if "vectorized" in name else "SciPy"]
        print(f"| {name} | {median:.2f} | {scipys / median:.1f} |")
