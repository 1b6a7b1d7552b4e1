"""The standard normal distribution, with its relative accuracy kept far into the tails."""

import math

import numpy as np
from scipy.special import erf, erfc, ndtr

from ._checks import Array

REACH = 40.0  # beyond this many standard deviations the density underflows to zero
_DEPTH = 36.0  # an interval is cut short once the density has fallen by exp(-_DEPTH)
_X, _W = (np.array(np.polynomial.legendre.leggauss(20)) + np.array([[1], [0]])) / 2  # on [0, 1]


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


def rule(low: Array, high: Array) -> tuple[Array, Array]:
    """Nodes and weights, on a new last axis, for the integral of density(z) f(z).

    f must be smooth and of modest growth, and no interval may have zero in its interior.
    """
    near = np.minimum(np.abs(low), np.abs(high))
    width = np.minimum(high - low, np.sqrt(near * near + 2 * _DEPTH) - near)
    side = np.where(low < 0, -1.0, 1.0)
    z = (side * near)[..., None] + (side * width)[..., None] * _X
    return z, width[..., None] * _W * density(z)


def mean_erf(y: Array, w: Array) -> Array:
    """The mean of w erf(y) along a segment on which both are linear; axis 0 holds its two ends."""
    tail = erfc(y)
    once = np.exp(-y * y) / math.sqrt(math.pi) - y * tail  # erfc, integrated from y to infinity
    twice = tail / 4 - y * once / 2
    dy, dw = y[1] - y[0], w[1] - w[0]
    short = np.abs(dy) < 0.02
    step = np.where(short, 1, dy)
    missing = (w[0] * once[0] - w[1] * once[1] + dw * (twice[0] - twice[1]) / step) / step
    mean = w.mean(0) - missing
    # On a short segment that cancels, and three Gauss points are enough.
    x = 0.5 + math.sqrt(0.15) * np.array([[-1], [0], [1]])
    values = (w[0][short] + x * dw[short]) * erf(y[0][short] + x * dy[short])
    mean[short] = np.array([5, 8, 5]) / 18 @ values
    return np.maximum(mean, 0)
