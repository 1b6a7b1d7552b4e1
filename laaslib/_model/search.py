"""The largest value of a function, for many functions at once."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array
from .quadrature import Rows


def maximum(
    f: Callable[..., Array],
    low: ArrayLike,
    high: ArrayLike,
    arguments: Sequence[Array] = (),
    steps: int = 20,
) -> tuple[Array, Array]:
    """Place and value of the maximum of f(x, *arguments) between each `low` and `high`.

    A scan finds the best of so many steps, and SciPy climbs the hump that it lies on. So f
    must have one hump, or humps wider than a step. The tests check that for every caller.
    """
    from scipy.optimize.elementwise import find_minimum  # slow to import

    just_inside = [1e-4, 1 - 1e-4]  # these tell a maximum at an end from one near it
    shares = np.union1d(np.linspace(0, 1, steps + 1), just_inside)
    span = np.subtract(high, low)
    scan = f(low + np.multiply.outer(shares, span), *arguments)
    best = scan.argmax(axis=0)
    scanned = scan.max(axis=0)

    def sample(index: Rows) -> Array:
        return low + shares.take(index, mode="clip") * span

    def depth(x: Array, *arguments: Array) -> Array:
        return -f(x, *arguments)

    at_an_end = (best == 0) | (best == shares.size - 1)
    if at_an_end.all():
        return sample(best), scanned
    bracket = sample(best - 1), sample(best), sample(best + 1)
    with np.errstate(invalid="ignore"):  # a flat stretch has no parabola
        top = find_minimum(depth, bracket, args=tuple(arguments), tolerances={"frtol": 1e-12})
    climbed = -top.f_x
    higher = climbed > scanned  # not so on a flat top, or at an end
    return np.where(higher, top.x, sample(best)), np.where(higher, climbed, scanned)
