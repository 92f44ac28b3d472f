"""Whole searches."""

import contextlib
import datetime
from collections.abc import Callable
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _checks, _engine
from ._checks import Path
from ._options import Options, read_options
from ._progress import ProgressBar
from ._result import Result
from ._search import Callback, Watcher, attach, carrying, run_search
from ._workers import choose_evaluator

if TYPE_CHECKING:
    from typing_extensions import Unpack


def minimize(
    fun: Callable[..., Any],
    bounds: Any,
    args: Any = (),
    budget: int | None = None,
    seed: int | np.random.Generator | None = None,
    x0: Any = None,
    integrality: Any = None,
    constraints: Any = (),
    algorithm: str = "auto",
    target: float | None = None,
    time_limit: float | datetime.timedelta | None = None,
    workers: int | Executor = 1,
    vectorized: bool = False,
    journal: Path | None = None,
    callback: Callable[[Result], object] | None = None,
    progress: bool = False,
    *,
    executor: Executor | None = None,
    **options: "Unpack[Options]",
) -> Result:
    """Finds the point within `bounds` at which `fun` is least.

    >>> result = minimize(lambda x: (x[0] - 1) ** 2 + abs(x[1]), [(-5, 5), (-5, 5)], seed=1)
    >>> result.fun < 1e-6
    True

    Parameters
    ----------
    fun
        Called as `fun(x, *args)`, it returns the cost. NaN marks a point that has none.
    bounds
        A `(low, high)` pair for each variable, an array of them or SciPy's `Bounds`; `x` is then an
        array. Or a dict from names to pairs, `Real`, `Integer` or `Choice`; `x` is then a dict.
    args
        Further arguments of `fun`.
    budget
        The most evaluations. With no limit of any kind, it is 10,000 for each variable.
    seed
        Fixes the search. Without it one is drawn, and the result has it.
    x0
        A point to evaluate first, a list of them, or the path of a table of them.
    integrality
        For each variable, whether it takes whole numbers only.
    constraints
        Functions of `x` whose values must be 0 or less, or SciPy's `NonlinearConstraint` and
        `LinearConstraint`. Equal limits make an equality.
    algorithm
        One of `algorithms()`.
    target
        Stops once a feasible point is this good.
    time_limit
        Starts no evaluation after this many seconds.
    workers
        A number of processes to evaluate on, -1 for one on each core, or an executor.
    vectorized
        If true, `fun` and the constraints take a matrix with a column for each point.
    journal
        A CSV file that gets each evaluation. The same call resumes from it.
    callback
        Called with the best `Result` so far after each generation. To stop the search, it returns
        True or raises `StopIteration`.
    progress
        Whether to show a progress bar.
    executor
        An executor to evaluate on, if `workers` is to say how many points it runs at once.

    Other Parameters
    ----------------
    returned_constraints, returned_equalities : int
        If given, `fun` returns `(cost, values)`. The values of the inequalities come first.
    tolerance : float
        How far from 0 an equality may be. The default is 1e-6.
    require
        Like `constraints`, but cheap: `fun` is never called where one of these is broken.
    noisy : bool
        Whether `fun` varies between calls at one point. Without it, `auto` finds out.
    known
        Earlier work, which is not evaluated again: a `Result`, a table with a column `cost`, the
        path of one or of a journal, or a list of these and of `(x, cost)` pairs.
    unbounded : bool
        Lets the search leave the bounds.
    generations, stagnation : int
        Stops after this many generations, or this many evaluations in a row with no gain.
    cost_spread, point_spread : float
        Stops once the members' costs, or their points as a share of each range, are this close.

    Raises
    ------
    TypeError, ValueError
        If an argument, or what a function returns, has the wrong type, shape or value.
    RuntimeError
        If no evaluation gave a finite cost.
    BaseException
        Whatever `fun`, a constraint or `callback` raises, and `KeyboardInterrupt`. The exception's
        attribute `diffevo_result` has the best `Result` so far, or None.
    """
    return _search(maximize=False, **locals())


def maximize(
    fun: Callable[..., Any],
    bounds: Any,
    args: Any = (),
    budget: int | None = None,
    seed: int | np.random.Generator | None = None,
    x0: Any = None,
    integrality: Any = None,
    constraints: Any = (),
    algorithm: str = "auto",
    target: float | None = None,
    time_limit: float | datetime.timedelta | None = None,
    workers: int | Executor = 1,
    vectorized: bool = False,
    journal: Path | None = None,
    callback: Callable[[Result], object] | None = None,
    progress: bool = False,
    *,
    executor: Executor | None = None,
    **options: "Unpack[Options]",
) -> Result:
    """Finds the point at which `fun` is greatest. The arguments are those of `minimize`.

    `target` is then a value to reach or exceed, and the result's `fun` is the value itself.
    """
    return _search(maximize=True, **locals())


def algorithms() -> dict[str, str]:
    """The names that `algorithm` takes, each with a line on what it is."""
    return dict(_engine.algorithms())


def _search(
    fun: Callable[..., Any],
    bounds: Any,
    workers: Any,
    vectorized: bool,
    callback: Callable[[Result], object] | None,
    progress: bool,
    executor: Executor | None,
    options: Options,
    **common: Any,
) -> Result:
    _checks.function("fun", fun)
    watchers: list[Watcher] = []
    if callback is not None:
        _checks.function("callback", callback)
        watchers.append(Callback(callback))
    if _checks.flag("progress", progress):
        watchers.append(ProgressBar())
    vectorized = _checks.flag("vectorized", vectorized)
    with (
        contextlib.closing(choose_evaluator(workers, vectorized, executor)) as evaluator,
        carrying(None),
    ):
        common |= {"workers": evaluator.width, "vectorized": vectorized}
        objective, settings = read_options(fun, bounds, options, **common)
        result, error = run_search(objective, settings, evaluator, watchers)
    if error is not None:
        attach(error, result)
        raise error
    assert result is not None
    return result
