"""What one and two faults share: averages over uniform fault sizes, and their maxima.

Let h be the mean error of the healthy receivers, m that of the faulty ones, and
c = receivers / faulty. The aircraft's error is then h + d with d = (m - h) / c, and receiver
j passes its test while its own error lies within (M - 1) T of the aircraft's. Every limit is a
straight line in the (h, m) plane, so eq. 34 and eq. 72 are one integral over a polygon.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks, _gaussian, _numerics
from ._checks import Array, Values
from .scenario import Scenario


class Peak(NamedTuple):
    """Where a probability is largest, in metres, and its value there."""

    error: Values
    probability: Values


def radius(s: Scenario) -> float:
    """How far a receiver's error may lie from the aircraft's without an alert, in metres."""
    return (s.receivers - 1) * max(s.t_vpl, 0.0)


def reach(s: Scenario) -> float:
    """A fault size, in metres, from which on every probability underflows to zero."""
    return 2 * radius(s) + 1.5 * _gaussian.REACH * s.sigma_v


def pair_room(s: Scenario, d: Array) -> Array:
    """Two healthy receivers whose mean is d from the aircraft's both pass with chance erf(this)."""
    return np.maximum(radius(s) - np.abs(d), 0) / s.sigma_v


def in_blocks(f: Callable[..., Array], *arrays: Array, size: int) -> Array:
    """Apply f to the broadcast arrays a block at a time, which bounds the memory it needs."""
    shape = np.broadcast_shapes(*(a.shape for a in arrays))
    flat = [np.broadcast_to(a, shape).ravel() for a in arrays]
    result = np.empty(math.prod(shape))
    for start in range(0, result.size, size):
        result[start : start + size] = f(*(a[start : start + size] for a in flat))
    return result.reshape(shape)


def mean_pmi(s: Scenario, half_width: ArrayLike, faulty: int, independent: bool = False) -> Values:
    """Mean P(MI) for faults uniform on +-half_width: all equal, or two independent ones."""
    u = _checks.array("half_width", half_width, signed=False)
    if s.t_vpl <= 0:
        return _checks.unwrap(np.zeros(u.shape))
    # Zero stands for the limit of a narrow range. Past the reach only the divisor grows.
    u = np.maximum(u, 1e-15 * s.sigma_v)
    inner = np.minimum(u, reach(s))
    mean = in_blocks(
        lambda part: _mean(s, part, faulty, independent), inner, size=64 if independent else 256
    )
    return _checks.unwrap(mean * (inner / u) ** (2 if independent else 1))


def _mean(s: Scenario, u: Array, faulty: int, independent: bool) -> Array:
    """The polygon for errors above +VAL, counted twice for its mirror image below -VAL."""
    healthy, c, r = s.receivers - faulty, s.receivers / faulty, radius(s)
    sigma = s.sigma_v / math.sqrt(healthy)  # h = sigma z
    limit = s.t_vpl if faulty == 1 else r  # on |d|; one fault tests VPL_1 only

    def offset(d: float | Array, per_h: float = 0.0) -> _numerics.Line:
        """The line on which (m - h) / c = d + per_h h."""
        return c * d, (1 + c * per_h) * sigma

    floors = [(-u, 0.0), offset(-limit), offset(s.val, -1)]
    ceilings = [(u, 0.0), offset(limit)]
    if faulty == 1:
        return _numerics.polygons(floors, ceilings) / u

    creases = [offset(0)]
    if independent:  # where the range and the tests take turns at limiting |E1 - E2|
        creases += [(0.0, 0.0)]
        creases += [offset(e / k, -1 / k) for e in (u - r, r - u) for k in (1, s.receivers - 1)]

    def weight(z: Array, m: Array, row: NDArray[np.intp]) -> Array:
        d = (m - sigma * z) / c
        share = np.ones_like(d)
        if independent:  # of the possible E1 - E2, those within both the range and the tests
            half_gap = np.minimum(u[row] - np.abs(m), r - healthy * np.abs(d) / 2)
            share = 2 * np.maximum(half_gap, 0) / u[row]
        return share.mean(0) if healthy == 1 else _gaussian.mean_erf(pair_room(s, d), share)

    return _numerics.polygons(floors, ceilings, creases, weight) / u


def worst(s: Scenario, f: Callable[[Array], Array]) -> Peak:
    """The largest value of a function of fault size or fault range."""
    high = 2 * radius(s) + s.val + 8 * s.sigma_v
    return Peak(*_numerics.maximum(f, high, 2e-7 * s.sigma_v))


def tolerable(risk: float, pmi: ArrayLike) -> Values:
    """risk / pmi, but at most 1: a fault that is safe enough may happen every time."""
    return _checks.unwrap(risk / np.maximum(pmi, risk))
