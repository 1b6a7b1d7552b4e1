"""Eq. 34 and 72: mean P(MI) for faults of uniform size. The symbols are those of `faults`.

It is the integral over g of (its density with no alert) times (the chance of a hazard). Given g,
the healthy mean is h = (c g - E) / (c - 1). So its density is a normal one in E, about c g.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as checks
from .._checks import Array, Values
from . import faults, gaussian, quadrature
from .faults import Model
from .quadrature import Rows


class Failure(NamedTuple):
    """How many receivers fail, and how many errors they draw from the range between them."""

    faulty: int
    draws: int

    def healthy(self, k: Model) -> int:
        """The number of receivers that work."""
        return k.receivers - self.faulty

    def dilution(self, k: Model) -> float:
        """c: the faulty receivers' mean error enters the average divided by this."""
        return k.receivers / self.faulty

    def sigma(self, k: Model) -> Array:
        """The standard deviation of E, given g."""
        return (self.dilution(k) - 1) * k.sigma_v / math.sqrt(self.healthy(k))

    def quiet(self, k: Model) -> Array:
        """How far E may lie from g without an alert. For one fault only its own VPL is tested."""
        return k.radius if self.faulty == 1 else (self.dilution(k) - 1) * k.radius

    def largest_gap(self, k: Model) -> Array:
        """How far the faults can move g from h without an alert."""
        return self.quiet(k) / (self.dilution(k) - 1)

    def ties(self, k: Model) -> bool:
        """Whether two faulty receivers face two healthy ones, which can also fail each other."""
        return self.faulty == self.healthy(k) == 2


ONE = Failure(faulty=1, draws=1)
TWO_ALIKE = Failure(faulty=2, draws=1)
TWO_INDEPENDENT = Failure(faulty=2, draws=2)


def mean(k: Model, half_width: ArrayLike, failure: Failure) -> Values:
    """Mean P(MI) for faults uniform on +-half_width."""
    u = checks.array("half_width", half_width, signed=False)
    u = np.maximum(u, 1e-15 * k.sigma_v)  # zero stands for the limit of a narrow range
    inner = np.minimum(u, k.reach)  # past the reach only the divisor grows
    size = 16 if _needs_inner_integral(k, failure) else 256
    within_reach = faults.each(lambda k, u: _mean(k, u, failure), k, inner, size=size)
    return checks.unwrap(within_reach * (inner / u) ** failure.draws)


def _mean(k: Model, u: Array, failure: Failure) -> Array:
    def integrand(g: Array, row: Rows) -> Array:
        here = k.take(row)
        no_alert = _passing(here, u[row], g, failure)
        if not here.sigma_a.any():  # the integral then starts at VAL
            return no_alert
        upward = faults.hazard(g - k.val, here.sigma_a)
        downward = faults.hazard(-g - k.val, here.sigma_a)
        return no_alert * (upward + downward)

    # A narrow window is the difference of large lengths, and no integral can beat their rounding.
    rounding_noise = 1e-14 * (k.val + k.sigma_v) / np.clip(k.t, faults.TINY, k.sigma_v)
    integral = quadrature.integrate(integrand, _cuts(k, u, failure), 1e-6 + rounding_noise)
    return failure.dilution(k) * integral / u  # both signs of g are alike


def _needs_inner_integral(k: Model, failure: Failure) -> bool:
    return failure == TWO_INDEPENDENT or failure.ties(k)


def _passing(k: Model, u: Array, g: Array, failure: Failure) -> Array:
    """The normal density in E, integrated over the faults that are in range and raise no alert."""
    quiet = failure.quiet(k)
    low = np.maximum(-u, g - quiet)
    width = np.clip(u + quiet - g, 0, 2 * np.minimum(u, quiet))
    if not _needs_inner_integral(k, failure):
        sigma = failure.sigma(k)
        return gaussian.mass((low - failure.dilution(k) * g) / sigma, width / sigma)

    geometry = np.broadcast_to(np.arange(u.size), g.shape).ravel()
    flat = u[geometry], g.ravel(), low.ravel(), width.ravel()
    return _passing_pair(k.take(geometry), *flat, failure).reshape(g.shape)


def _passing_pair(
    k: Model, u: Array, g: Array, low: Array, width: Array, failure: Failure
) -> Array:
    """The same where the values of E from `low` on do not count alike. All arrays are flat."""
    centre = failure.dilution(k) * g
    # Each independent fault must be in range and pass its own test, so their mean has a tent.
    tent_start = np.maximum(-u, g - k.radius)
    tent_end = np.minimum(u, g + k.radius)

    kinks = [centre]
    if failure == TWO_INDEPENDENT:
        kinks.append((tent_start + tent_end) / 2)
    if failure.ties(k):
        kinks.append(g)
    left, right, at = quadrature.panels(quadrature.cuts(low, low + width, kinks))
    e, weights = gaussian.rule(left, right, centre[at], failure.sigma(k)[at])

    if failure == TWO_INDEPENDENT:
        tent = np.minimum(e - tent_start[at], tent_end[at] - e)
        density_of_mean = tent / u[at] ** 2
        weights *= density_of_mean * (2 * u[at])  # `_mean` divides by one fault's range, 2 u
    if failure.ties(k):
        weights *= faults.pair_passes(k.take(at), e - g[at])
    return np.maximum(np.bincount(at, weights.sum(axis=0), g.size), 0)


def _cuts(k: Model, u: Array, failure: Failure) -> Array:
    """The stretch of g that counts, and the integrand's kinks in it.

    The density is largest at E = c g. Past some g the tests keep E below that, and past another
    the range does. Each of these two limits has a likeliest g, and only its neighbourhood counts.
    """
    c = failure.dilution(k)
    sigma = failure.sigma(k)
    quiet = failure.quiet(k)
    last = u + quiet  # beyond this g, every fault in range raises an alert
    starts = np.array([failure.largest_gap(k), u / c])
    spreads = np.array([sigma / (c - 1), sigma / c])

    left_to_the_air = np.maximum(k.val - starts, 0) * faults.share_of_air(k.sigma_a, spreads)
    under_the_tests, under_the_range = k.val - left_to_the_air
    where_limits_meet = np.minimum(u - quiet, k.val)
    candidates = np.clip([under_the_tests, under_the_range, where_limits_meet], 0, last)
    largest_e = np.minimum(candidates + quiet, u)
    shortfall = np.maximum(c * candidates - largest_e, 0)
    luck = faults.luck(shortfall, sigma, k.val - candidates, k.sigma_a)
    likeliest = np.choose(luck.argmin(axis=0), candidates)

    far = faults.negligible_luck(luck)
    low = np.maximum(k.val - far * k.sigma_a, 0)
    faded = (starts + far * spreads).min(axis=0)
    high = np.maximum(np.minimum(faded, last), low)

    surely_hazardous = k.val + 6 * k.sigma_a
    kinks = [np.abs(u - quiet), likeliest, surely_hazardous]
    if failure.faulty == 2:
        kinks.append(u)
    if failure == TWO_INDEPENDENT:
        kinks.append(np.abs(u - k.radius))
    return quadrature.cuts(low, high, kinks)
