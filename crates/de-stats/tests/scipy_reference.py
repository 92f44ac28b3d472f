"""Prints the reference values that tests/scipy.rs checks.

    python3 scipy_reference.py > scipy_reference.txt

Each line is a statistic's name, its samples and the expected figures, separated by `|`.
"""

from collections.abc import Iterable

import numpy as np
import scipy
from numpy.typing import NDArray
from scipy import stats

random = np.random.default_rng(1)


def draw(count: int, centre: float, decimals: int) -> NDArray[np.float64]:
    """Normal values. Few decimals make ties."""
    return np.round(random.normal(centre, 2.0, count), decimals)


def case(name: str, *fields: Iterable[float]) -> None:
    columns = (" ".join(repr(float(v)).removesuffix(".0") for v in field) for field in fields)
    print(name, *columns, sep=" | ")


print(f"# Made by scipy_reference.py with SciPy {scipy.__version__}.")

for count in (2, 5, 12):
    a = draw(count, 3, 3)
    case("summary", a, [a.mean(), a.std(ddof=1), a.min(), np.median(a), a.max()])
    case("quantile", a, [0.3], [np.quantile(a, 0.3)])
    a = draw(count, 0, 0)
    case("ranks", a, stats.rankdata(a))

for m, n, shift in ((2, 2, 1), (3, 9, 2), (12, 7, -0.1), (10, 10, 300)):
    a, b = draw(m, 0, 3), draw(n, shift, 3)
    case("student", a, b, stats.ttest_ind(a, b)[:2])
    case("welch", a, b, stats.ttest_ind(a, b, equal_var=False)[:2])

for a, b in (
    ((32049, 900, 25), (20172, 850, 25)),
    ((1, 0, 30), (3, 0.001, 30)),
    ((1.0, 1, 100_000), (1.01, 3, 50_000)),
    ((1.0, 1, 1000), (2.0, 1, 1000)),
    ((1.0, 1, 40), (1.000001, 2, 3)),
):
    case("student-moments", a, b, stats.ttest_ind_from_stats(*a, *b))
    case("welch-moments", a, b, stats.ttest_ind_from_stats(*a, *b, equal_var=False))

for m, n, shift, decimals in (
    (1, 1, 1, 4), (3, 4, 1, 4), (5, 5, 20, 4), (8, 8, -1, 4), (8, 60, 0.2, 4), (40, 6, 3, 4),
    (9, 9, 1, 4), (4, 5, 2, 0), (25, 25, 1, 0), (30, 20, -0.1, 0), (125, 125, 30, 0),
):
    a, b = draw(m, 0, decimals), draw(n, shift, decimals)
    case("mann-whitney", a, b, stats.mannwhitneyu(a, b))

for n, shift, decimals in (
    (1, 1, 4), (6, 20, 4), (12, -1, 4), (50, 0.5, 4), (50, 20, 4), (51, 0.5, 4),
    (7, 1, 0), (13, -2, 0), (14, 1, 0), (40, 0.3, 0), (240, 30, 0),
):
    a, b = draw(n, 0, decimals), draw(n, shift, decimals)
    case("wilcoxon", a, b, stats.wilcoxon(a, b))

for n, k, shift, decimals in ((3, 3, 1, 3), (10, 4, 0.5, 0), (12, 6, 0, 0), (60, 5, 9, 0)):
    treatments = [draw(n, shift * i, decimals) for i in range(k)]
    mean_ranks = stats.rankdata(treatments, axis=0).mean(axis=1)
    case("friedman", *treatments, [*stats.friedmanchisquare(*treatments), *mean_ranks])

# In one stratum, van Elteren's test is the rank-sum test without the correction for continuity.
for m, n, shift, decimals in ((3, 4, 1, 4), (25, 20, -1, 0)):
    a, b = draw(m, 0, decimals), draw(n, shift, decimals)
    test = stats.mannwhitneyu(a, b, use_continuity=False, method="asymptotic")
    case("van-elteren", a, b, [test.pvalue])
    case("a12", a, b, [test.statistic / (m * n)])
