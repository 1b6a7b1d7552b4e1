"""The standard normal distribution, with its relative accuracy kept far into the tails."""

import math

import numpy as np
from scipy.special import ndtr

from ._checks import Array

REACH = 40.0  # beyond this many standard deviations the density underflows to zero
_DEPTH = 36.0  # an interval is cut short once the density has fallen by exp(-_DEPTH)


def legendre(order: int) -> tuple[Array, Array]:
    """Gauss-Legendre nodes and weights on [0, 1]."""
    x, w = np.polynomial.legendre.leggauss(order)
    return (x + 1) / 2, w / 2


_X, _W = legendre(20)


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
