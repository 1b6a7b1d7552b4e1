"""Vectorised quadrature and maximisation.

SciPy's routines take one integral at a time, and a curve needs hundreds per redraw.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from . import _gaussian
from ._checks import Array

Line = tuple[float | Array, float]  # y = intercept + slope z, with one intercept per polygon
Weight = Callable[[Array, Array, NDArray[np.intp]], Array]

_LOBATTO_X = (1 + np.array([-1, -math.sqrt(3 / 7), 0, math.sqrt(3 / 7), 1])) / 2
_LOBATTO_W = np.array([9, 49, 64, 49, 9]) / 180


def polygons(
    floors: Sequence[Line],
    ceilings: Sequence[Line],
    creases: Sequence[Line] = (),
    weight: Weight | None = None,
) -> Array:
    """Integrate density(z) times a weight over each of many convex polygons in (z, y).

    A polygon lies above its floors and below its ceilings, and the weight is smooth between
    the creases. Cutting at every corner leaves trapezoids with no kink inside, and each gets
    a Gauss rule in z. weight(z, ends, polygon index) is the weight's mean between two ends in y.
    """
    lines = [*floors, *ceilings, *creases]
    p = np.stack(np.broadcast_arrays(*(line[0] for line in lines)))
    q = np.array([line[1] for line in lines])[:, None]
    below, above = slice(len(floors)), slice(len(floors), len(floors) + len(ceilings))

    # Strips of z between the corners that touch the polygon. A needless cut does no harm.
    i, j = np.nonzero(q > q.T)
    corner = (p[j] - p[i]) / (q[i] - q[j])
    height, y = p[i] + q[i] * corner, p[:, None] + q[:, None] * corner
    slack = 1e-9 * np.abs(p).max(0)
    touches = (height >= y[below].max(0) - slack) & (height <= y[above].min(0) + slack)
    cuts = np.sort(np.vstack([corner * touches, np.zeros(p.shape[1])]), axis=0)
    strip, owner = np.nonzero(cuts[1:] > cuts[:-1])
    left, right = cuts[strip, owner], cuts[strip + 1, owner]

    # Within a strip no lines cross, so neighbours at its middle bound a trapezoid.
    y = p[:, owner] + q * (left + right) / 2
    rank, level = np.argsort(y, axis=0), np.sort(y, axis=0)
    inside = (level[:-1] >= y[below].max(0)) & (level[1:] <= y[above].min(0))
    layer, strip = np.nonzero(inside & (level[1:] > level[:-1]))
    low, high, owner = rank[layer, strip], rank[layer + 1, strip], owner[strip]

    z, dz = _gaussian.rule(left[strip], right[strip])
    span = np.maximum((p[high, owner] - p[low, owner])[:, None] + (q[high] - q[low]) * z, 0)
    if weight is not None:
        base = p[low, owner][:, None] + q[low] * z
        dz = dz * weight(z, np.stack([base, base + span]), owner[:, None])
    return np.bincount(owner, np.einsum("ij,ij->i", dz, span), p.shape[1]).astype(np.float64)


def adaptive(f: Callable[[Array], Array], cuts: Array) -> float:
    """Integrate f >= 0 across the sorted cuts, halving each panel until it settles.

    The Lobatto rule samples both ends of a panel, so a step cannot hide next to a cut.
    """

    def estimate(left: Array, width: Array) -> Array:
        return width * (f(left[:, None] + width[:, None] * _LOBATTO_X) @ _LOBATTO_W)

    left, width, total = cuts[:-1], np.diff(cuts), 0.0
    coarse = estimate(left, width)
    while 0 < left.size < 100_000:
        left, width = np.concatenate([left, left + width / 2]), np.tile(width / 2, 2)
        fine = estimate(left, width)
        change = np.abs(fine.reshape(2, -1).sum(0) - coarse)
        unsettled = np.tile(change > 1e-10 * (total + fine.sum()) + 1e-320, 2)
        total += fine[~unsettled].sum()
        left, width, coarse = left[unsettled], width[unsettled], fine[unsettled]
    if left.size:
        raise ArithmeticError("the integrand is too noisy for the integral to settle")
    return float(total)


def maximum(f: Callable[[Array], Array], high: float, resolution: float) -> tuple[float, float]:
    """Place and value of the maximum of f on [0, high]: scan, then zoom in on the best point."""
    low, points = 0.0, 49
    while True:
        x = np.linspace(low, high, points)
        y = f(x)
        best = int(np.argmax(y))
        if x[1] - x[0] <= max(resolution, 1e-14 * high):
            return float(x[best]), float(y[best])
        low, high, points = x[max(best - 1, 0)], x[min(best + 1, points - 1)], 17
