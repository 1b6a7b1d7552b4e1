"""The model behind every P(MI).

M receivers, of which `faulty` have failed. The healthy ones have mean error h and the faulty ones
mean error E. The ground's share of the aircraft's error is then g = h + (E - h) / c, with
c = M / faulty, and E_v = g + A. B_j is (E_j - g) / (M - 1), so receiver j passes its test while
its own error lies within (M - 1) T of g. The aircraft's own error A is in no test: it only blurs
the alert limit, from a step at g = VAL into the normal tail Q((VAL - g) / sigma_a).

`window` integrates this for faults of given size, and `uniform` for faults of uniform size.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erf, ndtr

from .. import _checks as checks
from .._checks import Array, Values
from ..scenario import Scenario, sigma_w_of
from . import gaussian, search
from .quadrature import Rows

TINY = 1e-150  # stands in for a length of zero in a divisor


class Peak(NamedTuple):
    """The fault size, in metres, at which a probability is largest, and its value there."""

    error: Values
    probability: Values


class WorstRange(NamedTuple):
    """The uniform fault range with the largest P(MI), and that probability."""

    half_width: Values  #: L or U, in metres
    probability: Values


class Model(NamedTuple):
    """All that a probability depends on. The last three may be arrays that broadcast."""

    val: float
    receivers: int
    sigma_v: Values
    sigma_a: Values
    t: Values  # the tightest threshold on the vertical B value; 0 where it always alerts

    @property
    def arrays(self) -> tuple[Array, Array, Array]:
        """The fields that differ from one geometry to the next."""
        return self.sigma_v, self.sigma_a, self.t

    @property
    def sigma_w(self) -> Values:
        """For one fault, the standard deviation of W, in metres."""
        return sigma_w_of(self.sigma_v, self.receivers)

    @property
    def radius(self) -> Values:
        """How far a receiver's error may lie from g without an alert, in metres."""
        return (self.receivers - 1) * self.t

    @property
    def reach(self) -> Values:
        """A fault size, in metres, from which on every probability underflows to zero."""
        return 2 * self.radius + 1.5 * gaussian.REACH * self.sigma_v

    def take(self, rows: Rows) -> "Model":
        """Some entries of a model whose arrays are flat."""
        return Model(self.val, self.receivers, self.sigma_v[rows], self.sigma_a[rows], self.t[rows])


def model_of(s: Scenario, threshold: ArrayLike | None = None, scale: Values = 1.0) -> Model:
    """The scenario at `scale` times its VDOP, with a further test's threshold if there is one."""
    further = math.inf if threshold is None else checks.array("threshold", threshold, signed=False)
    t_vpl = s.t_vpl_for(s.sigma_h1 * scale)
    t = np.clip(t_vpl, 0, further)
    return Model(s.val, s.receivers, *np.broadcast_arrays(s.sigma_v * scale, s.sigma_a * scale, t))


def each(f: Callable[..., Array], model: Model, *arguments: Array, size: int) -> Values:
    """f(model, *arguments), on flat blocks of the broadcast arrays so that memory stays bounded."""
    arrays = np.broadcast_arrays(*model.arrays, *arguments)
    flat = [array.ravel() for array in arrays]
    result = np.empty(arrays[0].size)
    for start in range(0, result.size, size):
        block = slice(start, start + size)
        sigma_v, sigma_a, t, *others = (array[block] for array in flat)
        result[block] = f(Model(model.val, model.receivers, sigma_v, sigma_a, t), *others)
    return checks.unwrap(result.reshape(arrays[0].shape))


def largest(f: Callable[[Model, Array], Array], model: Model, low: Values, high: Values) -> Peak:
    """For each geometry, the length from `low` to `high` at which f(model, length) is largest."""

    def of_arrays(length: Array, *arrays: Array) -> Array:
        return np.asarray(f(Model(model.val, model.receivers, *arrays), length))

    place, value = search.maximum(of_arrays, low, high, model.arrays)
    return Peak(checks.unwrap(place), checks.unwrap(value))


def hazard(excess: Array, sigma_a: Array) -> Array:
    """The chance that an error `excess` above the alert limit is still above it once A is added."""
    return ndtr(excess / np.maximum(sigma_a, TINY))


def pair_passes(model: Model, gap: Array) -> Array:
    """The chance that two healthy receivers both pass, given that their mean is `gap` from g."""
    room = np.maximum(model.radius - np.abs(gap), 0)
    return erf(room / model.sigma_v)


def share_of_air(sigma_a: Array, sigma: Array) -> Array:
    """A's part of the likeliest way in which A and a normal variable add up to a given sum."""
    return (sigma_a / np.hypot(sigma_a, sigma)) ** 2


def luck(x: Array, sigma: Array, a: Array, sigma_a: Array) -> Array:
    """Standard deviations, as a root sum square, for the ground's noise to be x and A to be a."""
    in_the_air = np.maximum(a, 0) / np.maximum(sigma_a, TINY)
    return np.minimum(np.hypot(x / sigma, in_the_air), 2 * gaussian.REACH)


def negligible_luck(needed: Array) -> Array:
    """The standard deviations beyond which a case is far rarer than the likeliest in `needed`."""
    return np.sqrt(needed.min(axis=0) ** 2 + 2 * gaussian.DEPTH)
