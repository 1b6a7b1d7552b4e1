"""The standard normal distribution, with its relative accuracy kept far into the tails."""

import math

import numpy as np
from scipy.special import log_ndtr, ndtr

from .._checks import Array, Values

REACH = 40.0  # beyond this many standard deviations the density underflows to zero
DEPTH = 27.0  # an integral is cut short once the density has fallen by exp(-DEPTH)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)  # on [-1, 1]


def density(z: Values) -> Values:
    """The standard normal density."""
    return np.exp(-0.5 * z * z) / math.sqrt(2 * math.pi)


def mass(low: Array, width: Array) -> Array:
    """P(low < Z < low + width). Taking the width itself keeps a narrow window's digits."""
    start = np.maximum(low, -(low + width))  # mirrored, so that two small tails are subtracted
    tails = ndtr(-start) - ndtr(-(start + width))
    middle = start + width / 2
    series = width * density(middle) * (1 + (middle * middle - 1) * width * width / 24)
    narrow = width * (1 + middle) < 0.01
    return np.where(narrow, series, tails)


def log_mass(low: Array, width: Array) -> Array:
    """The logarithm of `mass`, where that would underflow."""
    start = np.maximum(low, -(low + width))
    near_tail = log_ndtr(-start)
    far_tail = log_ndtr(-(start + width))
    share_inside = -np.expm1(far_tail - near_tail)
    return near_tail + np.log(np.maximum(share_inside, 1e-300))


def rule(low: Array, high: Array, centre: Array, sigma: Array) -> tuple[Array, Array]:
    """Nodes and weights, on a new first axis, for the integral of f times a normal density.

    f must be smooth and of modest growth, and no interval may have the centre in its interior.
    """
    below_centre = low < centre
    near_end = np.where(below_centre, high, low)
    outward = np.where(below_centre, -sigma, sigma)  # one sigma, away from the centre
    z = (near_end - centre) / outward
    until_negligible = np.sqrt(z * z + 2 * DEPTH) - z
    width = np.minimum((high - low) / sigma, until_negligible)
    offset = np.outer((_NODES + 1) / 2, width)
    weights = np.outer(_WEIGHTS / 2, width) * density(z + offset)
    return near_end + outward * offset, weights
