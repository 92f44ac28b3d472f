import pickle
import random

import numpy as np
import pytest
from problems import BOX, assert_same, bowl

from diffevo import Choice, Optimizer, maximize, minimize


def drive(search, rng, stop_after=None):
    """Tells in a random order. Gives the most trials that were out, and how many were told."""
    out, most, told = [], 0, 0
    while not search.done and told != stop_after:
        out.extend(iter(search.ask, None))
        most = max(most, len(out))
        trial = out.pop(rng.randrange(len(out)))
        search.tell(pickle.loads(pickle.dumps(trial)), bowl(trial.x))
        told += 1
    return most, told


def test_one_at_a_time_it_is_minimize():
    search = Optimizer(BOX, budget=200, seed=1)
    drive(search, random.Random(1))
    assert search.ask() is None
    assert_same(search.result(), minimize(bowl, BOX, budget=200, seed=1))


def test_the_order_of_telling_and_a_break_do_not_change_the_result():
    settings = {"budget": 500, "seed": 1}
    first = Optimizer(BOX, workers=16, **settings)
    most, total = drive(first, random.Random(1))
    assert most >= 16

    with Optimizer(BOX, workers=16, journal="run.csv", **settings) as broken:
        drive(broken, random.Random(2), stop_after=137)
    resumed = Optimizer(BOX, journal="run.csv", **settings)
    assert drive(resumed, random.Random(3))[1] == total - 137
    assert_same(first.result(), resumed.result())


def test_it_takes_names_and_constraints_and_maximizes():
    def value(p):
        return p["x"] + (p["c"] == "b"), [p["x"] - 0.5]

    bounds = {"x": (0, 1), "c": Choice(["a", "b"])}
    settings = {
        "returned_constraints": 1,
        "constraints": lambda p: -p["x"],
        "budget": 80,
        "seed": 1,
    }
    search = Optimizer(bounds, maximize=True, **settings)
    while trial := search.ask():
        search.tell(trial, value(trial.x))
    assert_same(search.result(), maximize(value, bounds, **settings))


def test_a_mistake_changes_nothing():
    search = Optimizer(BOX, seed=1, algorithm="classic")
    trial, foreign = search.ask(), Optimizer(BOX, seed=2).ask()
    x = trial.x.copy()
    trial.x[:] = 99
    with pytest.raises(RuntimeError, match="no result yet"):
        search.result()
    for arguments, error in [
        ((trial, None), TypeError),
        ((trial, [1, 2]), ValueError),
        ((trial.x, 1.0), TypeError),
        ((foreign, 1.0), ValueError),
    ]:
        with pytest.raises(error):
            search.tell(*arguments)
    search.tell(trial, 4)
    with pytest.raises(ValueError, match="told already"):
        search.tell(trial, 3)
    result = search.result()
    assert (result.fun, result.nfev, result.reason, search.done) == (4, 1, "running", False)
    np.testing.assert_array_equal(result.x, x)
