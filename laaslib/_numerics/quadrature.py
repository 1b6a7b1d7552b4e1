"""Many integrals, or many maxima, at once.

SciPy's vectorised routines are as accurate as these. But `tanhsinh` takes five times as long,
which is too slow for a slider. `find_minimum` is only a little slower, but importing it would make
every kernel and command start later, and it needs a strict bracket, which a flat top does not give.
`make bench` measures both; docs/speed.md has the ratios.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike, NDArray

from .checks import Array, Values

Rows = NDArray[np.intp]

_NODES = np.concatenate([[-1], legendre.Legendre.basis(19).deriv().roots().real, [1]])  # Lobatto's
# From samples to the Legendre coefficients of degree 0 (the mean), 18 and 19 (the error).
_SERIES = np.linalg.inv(legendre.legvander(_NODES, 19))[[0, 18, 19]]


def integrate(f: Callable[[Array, Rows], Array], cuts: Array, tolerance: Values = 1e-6) -> Array:
    """Integrate f(x, column) >= 0 across each column of cuts, halving panels until they settle.

    Both ends of a panel are sampled, so no step can hide. A panel has settled when its last two
    coefficients are below `tolerance` times the integral; the true error is some thirty times less.
    """
    cuts, total = np.sort(cuts, axis=0), np.zeros(cuts.shape[1])
    piece, column = np.nonzero(cuts[1:] > cuts[:-1])
    left, width = cuts[piece, column], np.diff(cuts, axis=0)[piece, column]
    while left.size:
        if left.size > 20_000 * total.size:
            raise ArithmeticError("the integrand is too noisy for the integral to settle")
        value, *tail = width * (_SERIES @ f(left + np.outer((_NODES + 1) / 2, width), column))
        allowed = (tolerance * (total + np.bincount(column, value, total.size)))[column] + 1e-315
        split = (np.hypot(*tail) > allowed) & (width > 1e-13 * np.abs(left))
        total += np.bincount(column, value * ~split, total.size)
        left, width, column = left[split], width[split] / 2, column[split]
        left, width, column = np.append(left, left + width), np.tile(width, 2), np.tile(column, 2)
    return total


def maximum(f: Callable[[Array], Array], low: ArrayLike, high: ArrayLike) -> tuple[Array, Array]:
    """Place and value of the maximum of f >= 0 between each low and high.

    Scan, then zoom in on the best point until five neighbours lie on a cubic, and take its top.
    """
    x = np.linspace(np.asarray(low), np.asarray(high), 21)
    places = np.full((2, *x.shape[1:]), np.nan)  # the best sample, and the cubic's top
    for last in [False] * 24 + [True]:
        y, end = f(x), len(x) - 1
        best = y.argmax(0)
        five = np.add.outer(np.arange(-2, 3), np.clip(best, 2, end - 2))
        (a, b, c, d, e), near = np.take_along_axis(y, five, 0), np.take_along_axis(x, five, 0)
        slope, bend = (a - e) / 12 + 2 * (d - b) / 3, 4 * (b + d) / 3 - (a + e) / 12 - 2.5 * c
        shift = np.clip(slope / np.where(bend < 0, -bend, np.inf), -2, 2)
        shift += shift**2 * ((e - a) / 4 + (b - d) / 2) / np.where(bend < 0, -bend, np.inf)
        top = near[2] + np.clip(shift, -2, 2) * (x[1] - x[0])
        x = np.take_along_axis(x, np.clip(np.add.outer([-1, 0, 1], best), 0, end), 0)
        smooth = np.abs(a + e - 4 * (b + d) + 6 * c) <= 1e-8 * y.max(0)
        places = np.where(np.isnan(places) & (smooth | last), [x[1], top], places)
        if not np.isnan(places).any():
            break
        x = np.linspace(x[0], x[2], 9)
    y = f(places)
    return np.where(y[1] > y[0], places[1], places[0]), y.max(0)
