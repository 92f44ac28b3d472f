"""The local search after classic Differential Evolution."""

import dataclasses
from typing import Any

import numpy as np

from .._checks import Array
from .results import result_type, violation
from .task import Task


def polished(result: Any, task: Task, polish: Any, disp: bool) -> Any:
    """Polishes the continuous variables, and keeps the new point if it is better."""
    is_integer = np.array([variable.integer for variable in task.space.variables])
    if is_integer.all():
        return result
    low, high = (np.where(is_integer, result.x, end) for end in (task.space.low, task.space.high))
    if callable(polish):
        found, evaluations = _by_function(result, task, polish, low, high)
    else:
        if disp:
            print("Polishing solution with a quasi-Newton descent")
        found, evaluations = _by_descent(result, task, low, high)
    result["nfev"] = evaluations
    if found and (violation(found["x"], task), found["fun"]) < (
        violation(result.x, task),
        result.fun,
    ):
        result.update(found)
        result.population[0], result.population_energies[0] = result.x, result.fun
    return result


def _by_descent(result: Any, task: Task, low: Array, high: Array) -> tuple[dict[str, Any], int]:
    objective, settings = task.read(np.column_stack([low, high]), None, result.x)
    best, evaluations = task.run(objective, dataclasses.replace(settings, algorithm=None), [])
    found = {} if best is None else {"x": best.x, "fun": np.float64(best.fun)}
    return found, task.calls(result.nfev + evaluations)


def _by_function(
    result: Any, task: Task, polish: Any, low: Array, high: Array
) -> tuple[dict[str, Any], int]:
    from scipy.optimize import Bounds

    # As in SciPy, it is given the function without `args`.
    call = task.call
    found = polish(
        call["func"], result.x.copy(), bounds=Bounds(low, high), constraints=call["constraints"]
    )
    if not isinstance(found, result_type()):
        raise ValueError(
            "The result from a user defined polishing function must be an OptimizeResult, "
            f"but is a {type(found).__name__}"
        )
    is_usable = found.success and np.all((low <= found.x) & (found.x <= high))
    kept = {"x": found.x, "fun": found.fun, "jac": found.get("jac")} if is_usable else {}
    return kept, result.nfev + found.get("nfev", 0)
