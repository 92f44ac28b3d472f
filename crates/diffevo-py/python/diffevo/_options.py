"""Reads the arguments that `minimize`, `maximize` and `Optimizer` share."""

from collections.abc import Callable, Mapping
from typing import Any, TypedDict

import numpy as np

from . import _checks
from ._checks import Array
from ._constraints import Constraint, Constraints, read_constraints
from ._earlier import read_known, read_starts
from ._objective import Objective
from ._settings import Problem, Settings
from ._space import Space

TOLERANCE = 1e-6
_MOST_CONSTRAINTS = 1 << 20


class Options(TypedDict, total=False):
    """The rarer arguments. `minimize` describes them."""

    returned_constraints: int
    returned_equalities: int
    tolerance: float
    require: Any
    noisy: bool | None
    known: Any
    unbounded: bool
    generations: int | None
    stagnation: int | None
    cost_spread: float | None
    point_spread: float | None


_SIMPLE: dict[str, Callable[[str, Any], Any]] = {
    "budget": _checks.whole,
    "cost_spread": _checks.real,
    "generations": _checks.whole,
    "journal": _checks.path,
    "noisy": _checks.flag,
    "point_spread": _checks.real,
    "seed": _checks.seed,
    "stagnation": _checks.whole,
    "target": _checks.real,
    "time_limit": _checks.seconds,
    "unbounded": _checks.flag,
}


def read_options(
    function: Callable[..., Any],
    bounds: Any,
    options: Mapping[str, Any],
    *,
    args: Any = (),
    maximize: bool = False,
    workers: int = 1,
    vectorized: bool = False,
    **common: Any,
) -> tuple[Objective, Settings]:
    """`common` has the arguments that the signatures name, and `options` the rest."""
    for name in options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    given = {name: value for name, value in {**common, **options}.items() if value is not None}
    simple = {name: read(name, given[name]) for name, read in _SIMPLE.items() if name in given}
    algorithm = given.get("algorithm", "auto")
    if not isinstance(algorithm, str):
        raise TypeError(f"algorithm must be a name, but is {_checks.shown(algorithm)}")
    tolerance = _checks.real("tolerance", given.get("tolerance", TOLERANCE))
    returned: list[float | None] = [None] * _count("returned_constraints", given)
    returned += [tolerance] * _count("returned_equalities", given)

    space = Space(bounds, given.get("integrality"))
    starts, start_files = read_starts(given.get("x0"), space)
    probe = probe_point(space, starts)
    parts = read_constraints("constraints", given.get("constraints"), space, vectorized, probe)
    required = read_constraints("require", given.get("require"), space, vectorized, probe)
    constraints = Constraints(part for part in parts if not part.keeps_feasible)
    required += [part for part in parts if part.keeps_feasible]
    arguments = tuple(args) if isinstance(args, tuple | list) else (args,)
    objective = Objective(function, arguments, space, constraints, len(returned), tolerance)
    known, known_files = read_known(given.get("known"), objective)
    return objective, Settings(
        Problem(space.variables, returned + tolerances(constraints, tolerance), maximize),
        algorithm,
        # With one worker, a journal's number still counts.
        workers=workers if workers > 1 else None,
        starts=starts,
        start_files=start_files,
        known=known,
        known_files=known_files,
        requirements=requirements(required, tolerance),
        **simple,
    )


def tolerances(constraints: Constraints, tolerance: float) -> list[float | None]:
    return [tolerance if is_equality else None for is_equality in constraints.are_equalities]


def requirements(
    parts: list[Constraint], tolerance: float
) -> tuple[Callable[[Array], Any], int] | None:
    required = Constraints(parts)
    if not required:
        return None
    return lambda row: required.excess(required.signed(row), tolerance).tolist(), len(required)


def _count(name: str, given: Mapping[str, Any]) -> int:
    count = _checks.whole(name, given.get(name, 0))
    if count > _MOST_CONSTRAINTS:
        raise ValueError(f"{name} must be at most {_MOST_CONSTRAINTS}, but is {count}")
    return count


def probe_point(space: Space, starts: list[list[float]]) -> Array:
    """A point at which a constraint can be asked how many values it has."""
    if (
        space.is_named
        or not starts
        or not np.all((space.low <= starts[0]) & (starts[0] <= space.high))
    ):
        return space.inner_point
    return np.array(starts[0])
