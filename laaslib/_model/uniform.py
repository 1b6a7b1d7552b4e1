"""Eq. 34 and 72: mean P(MI) for faults of uniform size. The symbols are those of `faults`.

It is the integral over g of (its density with no alert) times (the chance of a hazard). Given g,
the healthy mean is h = (c g - E) / (c - 1). So its density is a normal one in E, about c g.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as checks
from .._checks import Array, Values
from . import faults, gaussian, quadrature
from .faults import Model, WorstRange
from .quadrature import Rows


class Failure(NamedTuple):
    """How many receivers fail. Their errors are independent."""

    faulty: int

    def healthy(self, model: Model) -> int:
        """The number of receivers that work."""
        return model.receivers - self.faulty

    def dilution(self, model: Model) -> float:
        """c: the faulty receivers' mean error enters the average divided by this."""
        return model.receivers / self.faulty

    def sigma(self, model: Model) -> Array:
        """The standard deviation of E, given g."""
        return (self.dilution(model) - 1) * model.sigma_v / math.sqrt(self.healthy(model))

    def quiet(self, model: Model) -> Array:
        """How far E may lie from g without an alert. For one fault only its own VPL is tested."""
        return model.radius if self.faulty == 1 else (self.dilution(model) - 1) * model.radius


ONE = Failure(faulty=1)
TWO = Failure(faulty=2)


def mean(model: Model, half_width: ArrayLike, failure: Failure) -> Values:
    """Mean P(MI) for faults uniform on +-half_width."""
    u = checks.array("half_width", half_width, signed=False)
    u = np.maximum(u, 1e-15 * model.sigma_v)  # zero stands for the limit of a narrow range
    inner = np.minimum(u, model.reach)  # past the reach only the divisor grows
    size = 256 if failure == ONE else 16  # two faults need an inner integral
    within_reach = faults.each(lambda model, u: _mean(model, u, failure), model, inner, size=size)
    return checks.unwrap(within_reach * (inner / u) ** failure.faulty)


def worst(model: Model, failure: Failure) -> WorstRange:
    """The half-width at which `mean` is largest, and its value there."""
    past_every_peak = 2 * model.radius + model.val + 8 * model.sigma_v
    return WorstRange(*faults.largest(partial(mean, failure=failure), model, 0.0, past_every_peak))


def _mean(model: Model, u: Array, failure: Failure) -> Array:
    def integrand(g: Array, row: Rows) -> Array:
        here = model.take(row)
        no_alert = _passing(here, u[row], g, failure)
        if not here.sigma_a.any():  # the integral then starts at VAL
            return no_alert
        upward = faults.hazard(g - model.val, here.sigma_a)
        downward = faults.hazard(-g - model.val, here.sigma_a)
        return no_alert * (upward + downward)

    # A narrow window is the difference of large lengths, and no integral can beat their rounding.
    window = np.clip(model.t, faults.TINY, model.sigma_v)
    rounding_noise = 1e-14 * (model.val + model.sigma_v) / window
    integral = quadrature.integrate(integrand, _cuts(model, u, failure), 1e-6 + rounding_noise)
    return failure.dilution(model) * integral / u  # both signs of g are alike


def _passing(model: Model, u: Array, g: Array, failure: Failure) -> Array:
    """The normal density in E, integrated over the faults that are in range and raise no alert."""
    quiet = failure.quiet(model)
    low = np.maximum(-u, g - quiet)
    width = np.clip(u + quiet - g, 0, 2 * np.minimum(u, quiet))
    if failure == ONE:
        sigma = failure.sigma(model)
        return gaussian.mass((low - failure.dilution(model) * g) / sigma, width / sigma)

    geometry = np.broadcast_to(np.arange(u.size), g.shape).ravel()
    flat = u[geometry], g.ravel(), low.ravel(), width.ravel()
    return _passing_pair(model.take(geometry), *flat).reshape(g.shape)


def _passing_pair(model: Model, u: Array, g: Array, low: Array, width: Array) -> Array:
    """`_passing` for two faults. All arrays are flat."""
    centre = TWO.dilution(model) * g
    # Each fault must be in range and pass its own test, so their mean has a tent.
    tent_start = np.maximum(-u, g - model.radius)
    tent_end = np.minimum(u, g + model.radius)
    two_are_healthy = TWO.healthy(model) == 2  # these can also fail each other

    kinks = [centre, (tent_start + tent_end) / 2]
    if two_are_healthy:
        kinks.append(g)
    left, right, at = quadrature.panels(quadrature.cuts(low, low + width, kinks))
    e, weights = gaussian.rule(left, right, centre[at], TWO.sigma(model)[at])

    tent = np.minimum(e - tent_start[at], tent_end[at] - e)
    density_of_mean = tent / u[at] ** 2
    weights *= density_of_mean * (2 * u[at])  # `_mean` divides by one fault's range, 2 u
    if two_are_healthy:
        weights *= faults.pair_passes(model.take(at), e - g[at])
    return np.maximum(np.bincount(at, weights.sum(axis=0), g.size), 0)


def _cuts(model: Model, u: Array, failure: Failure) -> Array:
    """The stretch of g that counts, and the integrand's kinks in it.

    The density is largest at E = c g. For a large g the tests keep E below c g, and so does the
    half-width. Each of these two limits has a likeliest g, and only its neighbourhood counts.
    """
    c = failure.dilution(model)
    sigma = failure.sigma(model)
    quiet = failure.quiet(model)
    last = u + quiet  # beyond this g, every fault in range raises an alert
    starts = np.array([quiet / (c - 1), u / c])
    spreads = np.array([sigma / (c - 1), sigma / c])

    short_of_val = np.maximum(model.val - starts, 0)
    left_to_the_air = short_of_val * faults.share_of_air(model.sigma_a, spreads)
    under_the_tests, under_the_range = model.val - left_to_the_air
    where_limits_meet = np.minimum(u - quiet, model.val)
    candidates = np.clip([under_the_tests, under_the_range, where_limits_meet], 0, last)
    largest_e = np.minimum(candidates + quiet, u)
    shortfall = np.maximum(c * candidates - largest_e, 0)
    luck = faults.luck(shortfall, sigma, model.val - candidates, model.sigma_a)
    likeliest = np.choose(luck.argmin(axis=0), candidates)

    far = faults.negligible_luck(luck)
    low = np.maximum(model.val - far * model.sigma_a, 0)
    faded = (starts + far * spreads).min(axis=0)
    high = np.maximum(np.minimum(faded, last), low)

    surely_hazardous = model.val + 6 * model.sigma_a
    kinks = [np.abs(u - quiet), likeliest, surely_hazardous]
    if failure == TWO:
        kinks += [u, np.abs(u - model.radius)]
    return quadrature.cuts(low, high, kinks)
