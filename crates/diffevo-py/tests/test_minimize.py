import datetime
import itertools
import pickle
import time
import weakref

import numpy as np
import pandas as pd
import pytest
from problems import BOX, Counted, assert_same, bowl
from scipy.optimize import Bounds, rosen

import diffevo
from diffevo import maximize, minimize


def test_the_result_is_a_point_that_was_evaluated():
    fun = Counted()
    result = minimize(fun, BOX, seed=1)
    assert result.success and result.fun < 1e-12 and result.fun == bowl(result.x)
    assert (result.nfev, result.seed, result.x.shape) == (len(fun.points), 1, (3,))


def test_maximize_gives_the_value_itself_and_stops_at_its_target():
    result = maximize(lambda x: 7 - bowl(x), BOX, target=6.5, seed=1)
    assert 6.5 <= result.fun <= 7 and result.reason == "target"
    assert result.history["cost"].max() == result.fun


@pytest.mark.parametrize("algorithm", diffevo.algorithms())
def test_the_reported_seed_repeats_a_search_in_every_way_of_calling(algorithm):
    first = minimize(bowl, BOX, budget=300, algorithm=algorithm)
    settings = {"budget": 3e2, "algorithm": algorithm, "seed": np.uint64(first.seed)}
    assert first.nfev <= 300
    for bounds in np.array(BOX), Bounds([-5] * 3, 5), [diffevo.Real(-5, 5)] * 3:
        assert_same(first, minimize(bowl, bounds, **settings))
    assert_same(first, minimize(bowl, BOX, vectorized=True, **settings))
    assert_same(first, minimize(lambda x, a: np.array([a * bowl(x)]), BOX, (1,), **settings))


def test_a_vectorized_objective_gets_a_column_for_each_point():
    fun = Counted(rosen)
    result = minimize(fun, BOX, vectorized=True, algorithm="classic", budget=70)
    assert [matrix.shape for matrix in fun.points] == [(3, 30), (3, 30), (3, 10)]
    assert result.fun == rosen(result.x)


@pytest.mark.parametrize("vectorized", [False, True])
def test_an_objective_may_keep_and_change_its_array(vectorized):
    kept = []

    def vandal(x):
        cost = bowl(x)
        kept.append((x, x.copy() + 1000))
        x += 1000
        return cost

    settings = {"budget": 200, "seed": 1, "vectorized": vectorized}
    assert_same(minimize(vandal, BOX, **settings), minimize(bowl, BOX, **settings))
    assert all(np.array_equal(x, copy) for x, copy in kept)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_an_array_that_was_changed_or_is_still_seen_is_not_given_again():
    views, references = [], []
    changes = itertools.cycle(
        [
            lambda x: x.fill(9),
            lambda x: x.resize(1, refcheck=False),
            lambda x: setattr(x, "shape", (3, 1)),
            lambda x: setattr(x, "dtype", np.int64),
            lambda x: x.setflags(write=False),
            lambda x: views.append((x[1:], x[1:].copy())),
            lambda x: references.append(weakref.ref(x)),
        ]
    )

    def vandal(x):
        assert (x.shape, x.dtype, x.flags.writeable) == ((3,), float, True)
        assert all(reference() is not x for reference in references)
        cost = bowl(x)
        next(changes)(x)
        return cost

    assert_same(minimize(vandal, BOX, budget=99, seed=1), minimize(bowl, BOX, budget=99, seed=1))
    assert all(np.array_equal(view, copy) for view, copy in views)


def test_starting_points_come_first_and_integers_are_whole():
    fun, starts = Counted(), np.array([[1.5, 2, 0], [0, -3, 1]])
    result = minimize(fun, BOX, x0=starts, integrality=np.array([0, 1, 0]), budget=100)
    np.testing.assert_array_equal(fun.points[:2], starts)
    assert all(x[1] % 1 == 0 for x in fun.points) and result.x[1] == 1


def test_nan_is_a_failure_and_the_search_goes_on():
    result = minimize(lambda x: np.nan if x[0] < 0 else bowl(x), BOX, seed=1, algorithm="classic")
    assert result.fun < 1e-6 and result.failures == np.isnan(result.history["cost"]).sum() > 0
    with pytest.raises(RuntimeError, match="none gave a finite cost"):
        minimize(lambda x: np.nan, BOX, budget=20)


@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        ({"generations": 3}, "generations"),
        ({"stagnation": 5}, "stagnation"),
        ({"cost_spread": 1e-3}, "converged"),
        ({"point_spread": 1e-3}, "converged"),
        ({"time_limit": datetime.timedelta(seconds=0.2)}, "time"),
    ],
)
def test_each_stop_rule_ends_a_search(rule, reason):
    assert minimize(bowl, BOX, algorithm="classic", seed=1, **rule).reason == reason


def test_an_unbounded_search_leaves_its_bounds():
    result = minimize(bowl, [(1.5, 4)] * 2, unbounded=True, algorithm="classic", seed=1)
    assert result.x.max() < 1.5


def test_a_noisy_cost_is_a_mean_of_repeats():
    rng = np.random.default_rng(1)
    result = minimize(lambda x: bowl(x) + rng.normal(0, 0.1), BOX, budget=2000, noisy=True, seed=1)
    assert result.repeats > 1 and 0.02 < result.spread < 0.3
    assert any("noisy" in note for note in result.notes)


@pytest.mark.parametrize("stop", [lambda: True, lambda: next(iter(()))])
def test_a_callback_sees_each_generation_and_can_stop(stop):
    seen = []

    def callback(best):
        seen.append((best.nit, best.nfev, best.fun == bowl(best.x)))
        return best.nit == 3 and stop()

    result = minimize(bowl, BOX, algorithm="classic", callback=callback)
    assert seen == [(1, 60, True), (2, 90, True), (3, 120, True)]
    assert (result.nfev, result.success, result.reason) == (120, False, "callback")


def test_a_result_prints_pickles_and_makes_a_frame_and_a_page(tmp_path):
    bounds = {"cost": (0, 1), "<b>": diffevo.Choice(["u", "v"])}
    result = minimize(lambda p: p["cost"], bounds, constraints=lambda p: -1, budget=40, seed=1)
    copy = pickle.loads(pickle.dumps(result))
    assert repr(copy) == str(result) and "seed: 1" in repr(copy) and "1 slack" in repr(copy)

    frame = pd.DataFrame(copy.history)
    assert list(frame) == [
        "evaluation",
        "cost (variable)",
        "<b>",
        "cost",
        "constraint1",
        "violation",
    ]
    assert list(frame["evaluation"]) == list(range(1, result.nfev + 1))
    assert frame["cost"].min() == result.fun and set(frame["<b>"]) == {"u", "v"}

    page = copy.report(tmp_path / "page.html").read_text()
    assert "&lt;b&gt;" in page and "<b>" not in page and page.count("<svg") == 4


def test_a_long_history_is_thinned_evenly():
    bounds = [(0, 1)] * 4093
    settings = {"algorithm": "classic", "vectorized": True, "budget": 8400}
    numbers = minimize(lambda x: x[0], bounds, **settings).history["evaluation"]
    assert numbers.tolist() == list(range(2, 8401, 2))


@pytest.mark.parametrize("is_terminal", [False, True])
def test_the_progress_bar_writes_over_its_line_only_in_a_terminal(capsys, monkeypatch, is_terminal):
    def slow(x):
        time.sleep(0.01)
        return bowl(x)

    monkeypatch.setattr("sys.stderr.isatty", lambda: is_terminal)
    result = minimize(slow, BOX, budget=30, seed=1, progress=True)
    output, text = capsys.readouterr()
    assert f"30/30, best {result.fun:.6g}" in text.splitlines()[-1] and output == ""
    assert (text.count("\n"), text.count("\r") > 2) == ((1, True) if is_terminal else (2, False))
    assert_same(result, minimize(bowl, BOX, budget=30, seed=1))
