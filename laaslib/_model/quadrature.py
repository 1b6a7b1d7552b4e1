"""Many integrals at once. SciPy's `tanhsinh` is as accurate, but too slow for a slider."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from .._checks import Array, Values

Rows = NDArray[np.intp]

_INNER_NODES = legendre.Legendre.basis(19).deriv().roots().real  # complex from NumPy 2.5 on
_NODES = np.concatenate([[-1], _INNER_NODES, [1]])  # Lobatto's, on [-1, 1]
# From samples to the Legendre coefficients of degree 0 (the mean), 18 and 19 (the error).
_SERIES = np.linalg.inv(legendre.legvander(_NODES, 19))[[0, 18, 19]]


def cuts(low: Array, high: Array, kinks: Sequence[Array]) -> Array:
    """The limits of each integral, one to a column, and those of its kinks that lie between."""
    return np.clip([low, high, *kinks], low, high)


def panels(edges: Array) -> tuple[Array, Array, Rows]:
    """The left end, right end and column of every stretch between two neighbouring cuts."""
    edges = np.sort(edges, axis=0)
    index, column = np.nonzero(edges[1:] > edges[:-1])
    return edges[index, column], edges[index + 1, column], column


def integrate(f: Callable[[Array, Rows], Array], edges: Array, tolerance: Values = 1e-6) -> Array:
    """Integrate f(x, column) >= 0 across each column of cuts, halving panels until they settle.

    Both ends of a panel are sampled, so no step can hide. A panel has settled when its last two
    coefficients are below `tolerance` times the integral; the true error is some thirty times less.
    """
    total = np.zeros(edges.shape[1])
    left, right, column = panels(edges)
    width = right - left
    while left.size:
        if left.size > 20_000 * total.size:
            raise ArithmeticError("the integrand is too noisy for the integral to settle")
        x = left + np.outer((_NODES + 1) / 2, width)
        area, *last_coefficients = width * (_SERIES @ f(x, column))
        error = np.hypot(*last_coefficients)

        estimate = total + np.bincount(column, area, total.size)
        allowed = (tolerance * estimate)[column] + 1e-315  # the floor is for an integral of zero
        divisible = width > 1e-13 * np.abs(left)
        split = (error > allowed) & divisible
        total += np.bincount(column[~split], area[~split], total.size)

        half = width[split] / 2
        left = np.append(left[split], left[split] + half)
        width = np.tile(half, 2)
        column = np.tile(column[split], 2)
    return total
