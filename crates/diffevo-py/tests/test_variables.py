import math

import numpy as np
import pytest

from diffevo import Choice, Integer, Real, minimize

KINDS = {
    "rate": Real(1e-9, 1, log=True),
    "n": Integer(1, 8),
    "cells": Integer(1, 1000, log=True),
    "wall": Real(0, 1, step=0.1),
    "even": Integer(0, 10, step=2),
    "size": Choice([64, 16, 32]),
    "solver": Choice(["cg", None, math.sin, (1, 2), True]),
    "plain": (-1, 1),
}


def cost(p):
    return (
        (np.log10(p["rate"]) + 4) ** 2
        + (p["n"] - 3) ** 2
        + abs(p["wall"] - 0.3)
        + abs(p["size"] - 32) / 16
        + np.not_equal(p["solver"], None) * 1.0
    )


def test_each_kind_reaches_the_objective_as_the_user_would_write_it():
    def checked(p):
        assert [type(p[name]) for name in ("n", "cells", "even", "size")] == [int] * 4
        assert p["wall"] == round(p["wall"], 1) and p["even"] % 2 == 0
        assert any(p["solver"] is option for option in KINDS["solver"].options)
        return cost(p | {"solver": p["solver"] and 1})

    result = minimize(checked, KINDS, budget=6000, seed=1)
    assert list(result.x) == list(KINDS) and result.x["rate"] == pytest.approx(1e-4, rel=0.1)
    assert [result.x[name] for name in ("n", "wall", "size", "solver")] == [3, 0.3, 32, None]


def test_a_vectorized_objective_gets_a_dict_of_arrays():
    kinds = KINDS | {"solver": Choice(["cg", None])}
    settings = {"budget": 300, "seed": 1, "algorithm": "classic"}
    assert (
        minimize(cost, kinds, vectorized=True, **settings).x == minimize(cost, kinds, **settings).x
    )


def test_a_result_can_start_the_next_search():
    first = minimize(lambda p: p["plain"], KINDS, budget=20, seed=1)
    assert minimize(lambda p: 0, KINDS, budget=1, x0=first.x).x == first.x
    for wrong, words in ({"solver": "lu"}, "solver in x0"), ({"extra": 1}, "has the names"):
        with pytest.raises(ValueError, match=words):
            minimize(lambda p: 0, KINDS, x0=first.x | wrong)


@pytest.mark.parametrize("options", [[np.ones(2), np.zeros(2)], [3, math.inf], [1, True]])
def test_odd_options_come_back_as_themselves(options):
    start = {"c": options[1]}
    assert minimize(lambda p: 0, {"c": Choice(options)}, x0=start, budget=1).x["c"] is options[1]


def test_options_that_print_alike_are_told_apart():
    options = [lambda: 2, lambda: 1, 1, "1"]
    result = minimize(lambda p: p["f"] is not options[1], {"f": Choice(options)}, journal="run.csv")
    assert result.x["f"] is options[1]


@pytest.mark.parametrize(
    ("make", "error", "words"),
    [
        (lambda: Real(0, 1, log=True), ValueError, "variable speed .*above 0"),
        (lambda: Real(1, 2, log=True, step=0.5), ValueError, "both log and a step"),
        (lambda: Real(0, 1, step=0), ValueError, "step"),
        (lambda: Real("0", 1), TypeError, "low"),
        (lambda: Integer(0, 2**63), ValueError, "exact"),
        (lambda: Integer(0, 4, step=0.5), ValueError, "whole"),
        (lambda: Choice([1, 1.0]), ValueError, "speed has the same number twice"),
        (lambda: Choice([]), ValueError, "at least one"),
        (lambda: Choice("abc"), TypeError, "list of options"),
        (lambda: Choice({"a", "b"}), TypeError, "list of options"),
        (lambda: ["cg", "gmres"], ValueError, "Choice"),
    ],
)
def test_an_unusable_variable_is_refused(make, error, words):
    with pytest.raises(error, match=words):
        minimize(lambda p: 0, {"speed": make()})
