"""The standard normal distribution, with its relative accuracy kept far into the tails."""

import math

import numpy as np
from scipy.special import log_ndtr, ndtr

from .checks import Array

REACH = 40.0  # beyond this many standard deviations the density underflows to zero
DEPTH = 27.0  # an integral is cut short once the density has fallen by exp(-DEPTH)
_X, _W = (np.array(np.polynomial.legendre.leggauss(16)) + np.array([[1], [0]])) / 2  # on [0, 1]


def density(z: Array) -> Array:
    """The standard normal density."""
    return np.exp(-0.5 * z * z) / math.sqrt(2 * math.pi)


def mass(low: Array, width: Array) -> Array:
    """P(low < Z < low + width). Taking the width itself keeps a narrow window's digits."""
    start = np.maximum(low, -(low + width))  # mirrored, so that two small tails are subtracted
    tails = ndtr(-start) - ndtr(-(start + width))
    middle = start + width / 2
    series = width * density(middle) * (1 + (middle * middle - 1) * width * width / 24)
    return np.where(width * (1 + middle) < 0.01, series, tails)


def log_mass(low: Array, width: Array) -> Array:
    """The logarithm of `mass`, where that would underflow."""
    start = np.maximum(low, -(low + width))
    near, far = log_ndtr(-start), log_ndtr(-(start + width))
    return near + np.log(np.maximum(-np.expm1(far - near), 1e-300))


def rule(low: Array, high: Array, centre: Array, sigma: Array) -> tuple[Array, Array]:
    """Nodes and weights, on a new first axis, for the integral of f times a normal density.

    f must be smooth and of modest growth, and no interval may have the centre in its interior.
    """
    near, step = np.where(low < centre, high, low), np.where(low < centre, -sigma, sigma)
    z = (near - centre) / step
    width = np.minimum((high - low) / sigma, np.sqrt(z * z + 2 * DEPTH) - z)
    offset = np.outer(_X, width)
    return near + step * offset, np.outer(_W, width) * density(z + offset)
