"""Eq. 22 for any distribution of the fault size.

The order of integration is swapped: for each W the misleading faults form an interval, whose
probability comes from the distribution function. A narrow or singular density does no harm.
"""

from typing import Any

import numpy as np

from . import _gaussian, _numerics
from ._checks import Array
from .scenario import Scenario

_TAILS = np.array([1e-9, 1e-6, 1e-3, 0.1, 0.3])


def mean_pmi(s: Scenario, distribution: Any) -> float:
    """P(MI) per fault."""
    landmarks = np.abs(_landmarks(distribution))
    m, healthy, t = s.receivers, s.receivers - 1, s.t_vpl
    if t <= 0:
        return 0.0

    def integrand(z: Array) -> Array:
        w = s.sigma_w * z
        low, high = m * np.maximum(s.val - w, w / healthy - t), m * (w / healthy + t)
        low = np.minimum(low, high)
        both_signs = _between(distribution, np.stack([low, -high]), np.stack([high, -low]))
        return _gaussian.density(z) * (both_signs[0] + both_signs[1])

    def edges(e: Array) -> Array:
        """The values of W at which a fault of this size starts or stops being misleading."""
        return np.concatenate([s.val - e / m, healthy * (e / m - t), healthy * (e / m + t)])

    corners = s.val + healthy * t * np.array([1.0, -1.0])
    cuts = edges(np.concatenate([corners, landmarks, -landmarks])) / s.sigma_w
    cuts = np.clip(np.append(cuts, np.arange(_gaussian.REACH + 1)), s.k_md, _gaussian.REACH)
    with np.errstate(over="ignore", under="ignore", divide="ignore"):  # in the far tails
        return _numerics.adaptive(integrand, np.unique(cuts))


def _landmarks(distribution: Any) -> Array:
    """Quantiles and ends of the support: where the distribution function may change abruptly."""
    try:
        median = distribution.ppf(0.5)
        if np.ndim(median) == 0 and np.isfinite(median):
            points = distribution.ppf(np.concatenate([[0, 0.5, 1], _TAILS, 1 - _TAILS]))
            return np.asarray(points[np.isfinite(points)], dtype=np.float64)
    except (AttributeError, TypeError) as error:
        raise ValueError(
            "distribution must be a frozen scipy.stats distribution, such as norm(0, 5)"
        ) from error
    raise ValueError("distribution must have valid, scalar parameters")


def _between(distribution: Any, low: Array, high: Array) -> Array:
    """P(low < E <= high), from whichever tail keeps more digits."""
    below, above = distribution.cdf(high), distribution.sf(low)
    mass = np.where(below < above, below - distribution.cdf(low), above - distribution.sf(high))
    if hasattr(distribution, "pdf"):
        # Across a sliver of a very wide distribution the difference cancels; the density is flat.
        sliver = mass < 1e-6 * np.minimum(below, above)
        a, b = low[sliver], high[sliver]
        ends, middle = distribution.pdf(np.stack([a, b])), distribution.pdf((a + b) / 2)
        with np.errstate(invalid="ignore"):
            simpson = (b - a) * (ends.sum(0) + 4 * middle) / 6
        mass[sliver] = np.where(np.abs(simpson - mass[sliver]) < 1e-14, simpson, mass[sliver])
    if np.isnan(mass).any():
        raise ValueError("distribution gives NaN for a probability")
    return np.maximum(mass, 0.0)
