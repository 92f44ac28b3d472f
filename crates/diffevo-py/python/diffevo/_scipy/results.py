"""SciPy's results, between generations and at the end."""

import inspect
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from .. import _checks
from .._checks import Array
from .._objective import NOT_EVALUATED
from .._options import TOLERANCE
from .._result import Result
from .._search import Search, asks_to_stop
from .task import Task

_SUCCESS = "Optimization terminated successfully."
_STOPPED = "callback function requested stop early"
NO_COST = "No point had a finite cost."
# As many of the best points as SciPy has members by default stand for the population of `auto`.
_POINTS_PER_VARIABLE = 15


class _Attributes(dict[str, Any]):
    """Stands in for `OptimizeResult` where SciPy is not installed."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None


def result_type() -> Any:
    try:
        from scipy.optimize import OptimizeResult
    except ImportError:
        return _Attributes
    return OptimizeResult


class Generations:
    """After each generation it prints, calls back, and tests for convergence."""

    def __init__(
        self, task: Task, callback: Any, disp: bool, tolerances: tuple[float, float] | None
    ) -> None:
        """Only classic DE has `tolerances`: the relative one and the absolute one."""
        self._task, self._disp, self._tolerances = task, disp, tolerances
        self._callback = None if callback is None else _with_one_argument(callback)
        self.watched = bool(callback is not None or disp or tolerances), False
        self._generations = 0
        # The result of classic DE, once it has ended.
        self.last: Any = None

    def look(self, search: Search) -> None:
        if search.ending is None and search.run.generations() > self._generations:
            self._generations = search.run.generations()
            self._judge(search)
        if self._tolerances and (search.ending or search.run.is_done()):
            _, message = search.ending or ("", "Maximum number of iterations has been exceeded.")
            self.last = self._state(search)
            self.last.update(message=message, success=message == _SUCCESS)

    def close(self, result: Result | None) -> None:
        pass

    def _judge(self, search: Search) -> None:
        spread = search.run.spread() if self._tolerances else None
        relative, absolute = self._tolerances or (0.0, 0.0)
        if self._disp or self._callback:
            state, tiny = self._state(search), sys.float_info.epsilon
            if self._disp:
                print(f"differential_evolution step {state.nit}: f(x)= {state.fun}")
            share = spread[0] / (abs(spread[1]) + tiny) if spread else np.inf
            state.update(convergence=relative / (share + tiny))
            if self._callback and asks_to_stop(self._callback, _with_violations(state, self._task)):
                search.stop("callback", _STOPPED)
        if spread and spread[0] <= absolute + relative * abs(spread[1]):
            search.stop("converged", _SUCCESS)

    def _state(self, search: Search) -> Any:
        run, evaluations = search.run, search.run.evaluations()
        members = run.population() if self._tolerances else None
        if members is None:
            best = run.solution()
            point = best["point"] if best else self._task.space.inner_point
            members = np.array([point]), np.array([best["cost"] if best else np.inf])
        points, costs = members
        if search.objective.skips_infeasible:
            costs[costs == NOT_EVALUATED] = np.inf
            evaluations -= run.infeasible()
        return result_type()(
            message="in progress",
            success=True,
            fun=costs[0],
            x=points[0].copy(),
            nit=run.generations(),
            nfev=self._task.calls(evaluations),
            population=points,
            population_energies=costs,
        )


def result_of_auto(best: Result | None, evaluations: int, task: Task) -> Any:
    if best is None:
        points, costs = np.array([task.space.inner_point]), np.array([np.inf])
    else:
        points, costs = _best_points(best, _POINTS_PER_VARIABLE * len(task.space))
    is_stopped = best is not None and best.reason == "callback"
    return result_type()(
        message=_STOPPED if is_stopped else _SUCCESS,
        success=not is_stopped,
        fun=costs[0],
        x=points[0].copy(),
        nit=best.nit if best else 0,
        nfev=task.calls(evaluations),
        population=points,
        population_energies=costs,
        notes=best.notes if best else (),
    )


def violation(x: Array, task: Task) -> float:
    """The most by which a point breaks a constraint, beyond the tolerance of an equality."""
    return float(np.max(task.constraints.excess(task.constraints.signed(x), TOLERANCE), initial=0))


def conclude(result: Any, task: Task) -> Any:
    if not _with_violations(result, task).success and violation(result.x, task) != 0:
        result["message"] = f"The solution does not satisfy the constraints, MAXCV = {result.maxcv}"
    return result


def _with_violations(result: Any, task: Task) -> Any:
    if task.constraints.parts:
        excesses = [part.excesses(part.signed(result.x)) for part in task.constraints.parts]
        most = np.max(np.concatenate(excesses))
        result.update(constr=excesses, constr_violation=most, maxcv=most)
        result["success"] = result.success and bool(most == 0 or violation(result.x, task) == 0)
    return result


def _best_points(best: Result, count: int) -> tuple[Array, Array]:
    """The answer, and then the best other points that were evaluated."""
    columns = best.history
    points = np.column_stack([columns[f"x{index}"] for index in range(len(best.x))])
    order = np.lexsort((columns["cost"], columns["violation"]))
    others = order[(points != best.x).any(axis=1)[order]][: count - 1]
    return np.vstack([best.x, points[others]]), np.append(best.fun, columns["cost"][others])


def _with_one_argument(callback: Any) -> Callable[[Any], object]:
    _checks.function("callback", callback)
    try:
        names = set(inspect.signature(callback).parameters)
    except ValueError:
        names = set()
    if names == {"intermediate_result"}:
        return lambda state: callback(intermediate_result=state)
    return lambda state: callback(state.x.copy(), state.convergence)
