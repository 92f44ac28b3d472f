"""What several tests search."""

import numpy as np

BOX = [(-5.0, 5.0)] * 3


def bowl(x):
    """Least, at 0, where each variable is 1. It also takes a column for each point."""
    return sum((value - 1) * (value - 1) for value in x)


class Counted:
    def __init__(self, function=bowl, fail_at=None, error=None):
        self.function, self.points, self.fail_at, self.error = function, [], fail_at, error

    def __call__(self, x):
        if len(self.points) == self.fail_at:
            raise self.error
        self.points.append(x.copy())
        return self.function(x)


def assert_same(first, second):
    np.testing.assert_equal((first.x, first.fun), (second.x, second.fun))
    np.testing.assert_equal(first.history, second.history)
