import traceback

import numpy as np
import pytest
from problems import BOX, Counted, bowl

from diffevo import differential_evolution, minimize


class Mine(Exception):
    pass


@pytest.mark.parametrize("journal", [None, "run.csv"])
@pytest.mark.parametrize("kind", [Mine, KeyboardInterrupt, StopIteration, SystemExit])
@pytest.mark.parametrize("place", ["fun", "constraints", "require"])
def test_an_exception_comes_out_as_itself_with_the_best_so_far(place, kind, journal):
    error, fun = kind("mine"), Counted()
    failing = Counted(lambda x: -1.0 if place != "fun" else fun(x), fail_at=50, error=error)
    with pytest.raises(kind) as caught:
        minimize(**{"fun": fun, place: failing}, bounds=BOX, algorithm="classic", journal=journal)
    assert (
        caught.value is error and traceback.extract_tb(error.__traceback__)[-1].name == "__call__"
    )
    best = error.diffevo_result
    assert best.fun == min(map(bowl, fun.points[: best.nfev])) and not best.success
    assert best.nfev == {"fun": 50, "constraints": 49, "require": 30}[place]


def test_an_exception_in_a_callback_does_too():
    def callback(*_):
        raise Mine

    for search in minimize, differential_evolution:
        with pytest.raises(Mine) as caught:
            search(bowl, BOX, callback=callback)
        assert caught.value.diffevo_result.nfev > 0


def test_an_exception_at_the_first_point_has_no_result():
    for fun, constraints in (lambda x: 1 / 0, ()), (bowl, lambda x: 1 / 0):
        with pytest.raises(ZeroDivisionError) as caught:
            minimize(fun, BOX, constraints=constraints)
        assert caught.value.diffevo_result is None


def test_an_exception_in_the_polish_has_the_best_before_it():
    fun = Counted(fail_at=90, error=Mine())
    with pytest.raises(Mine) as caught:
        differential_evolution(fun, BOX, maxiter=1)
    assert caught.value.diffevo_result.fun == min(map(bowl, fun.points))


@pytest.mark.parametrize(
    ("returned", "settings", "error", "words"),
    [
        (None, {}, TypeError, "None"),
        ("1.5", {}, TypeError, "str"),
        (1j, {}, TypeError, "complex"),
        (np.zeros(3), {}, ValueError, r"\(3,\)"),
        ((1.0, [2.0]), {}, ValueError, "returned_constraints"),
        (1.0, {"returned_constraints": 1}, TypeError, r"\(cost, values\)"),
        ((1.0, [2.0]), {"returned_constraints": 2}, ValueError, r"\(2,\)"),
        (1.0, {"vectorized": True}, ValueError, "one for each column"),
        (np.zeros(7), {"vectorized": True}, ValueError, r"\(7,\)"),
        (np.zeros(30), {"vectorized": True, "returned_constraints": 1}, TypeError, "values"),
    ],
)
def test_a_wrong_return_value_is_named(returned, settings, error, words):
    with pytest.raises(error, match=words):
        minimize(lambda x: returned, BOX, algorithm="classic", **settings)


@pytest.mark.parametrize(
    ("name", "value", "error"),
    [
        ("fun", 3, TypeError),
        ("bounds", [], ValueError),
        ("bounds", 5, TypeError),
        ("bounds", (0, 1), ValueError),
        ("bounds", [(0, 1, 2)], ValueError),
        ("bounds", [(1, 0)], ValueError),
        ("bounds", [(0, np.inf)], ValueError),
        ("bounds", [(0, None)], ValueError),
        ("budget", 0, ValueError),
        ("budget", -1, ValueError),
        ("budget", 1.5, ValueError),
        ("budget", np.nan, ValueError),
        ("budget", "100", TypeError),
        ("seed", -1, ValueError),
        ("seed", 2**64, ValueError),
        ("x0", [0, 0], ValueError),
        ("x0", "absent-x0.csv", FileNotFoundError),
        ("x0", np.zeros((2, 2, 3)), ValueError),
        ("integrality", [True, False], ValueError),
        ("integrality", [0, 1, 2], ValueError),
        ("algorithm", "best1bin", ValueError),
        ("algorithm", 1, TypeError),
        ("target", np.nan, ValueError),
        ("time_limit", -1, ValueError),
        ("workers", 0, ValueError),
        ("workers", 10**9, ValueError),
        ("workers", "all", TypeError),
        ("journal", 7, TypeError),
        ("callback", True, TypeError),
        ("vectorized", "no", TypeError),
        ("known", [1, 2], TypeError),
        ("returned_constraints", 10**12, ValueError),
        ("maxiter", 10, TypeError),
    ],
)
def test_a_wrong_argument_is_named_before_any_evaluation(name, value, error):
    fun = Counted()
    with pytest.raises(error, match=name):
        minimize(**{"fun": fun, "bounds": BOX, name: value})
    assert not fun.points
