"""Eq. 22 for any distribution of the fault size.

A discrete one is a sum over its masses. For a continuous one the order of integration is swapped:
for each W and A the misleading faults form an interval, whose probability comes from the
distribution function. A narrow or singular density then does no harm.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._checks import Array
from . import gaussian
from .faults import Model
from .quadrature import Rows, integrate

_TAILS = np.array([1e-9, 1e-6, 1e-3, 0.1, 0.3])
_STEPS = np.array([-40.0, -16, -8, 0, 4, 8, 16, 40])  # cuts across a standard normal variable


def mean_pmi(model: Model, distribution: Any, given: Callable[[Array], Array]) -> float:
    """P(MI) per fault; `given` is P(MI | E)."""
    try:
        median = distribution.median()
    except (AttributeError, TypeError) as error:
        wanted = "a scipy.stats distribution with its parameters, such as norm(0, 5)"
        raise ValueError(f"distribution must be {wanted}") from error
    if np.ndim(median) or not np.isfinite(median):
        raise ValueError("distribution must have valid, scalar parameters")
    newer = hasattr(distribution, "icdf")
    if _has_a_mass_at(distribution, median) if newer else hasattr(distribution, "pmf"):
        sizes, masses = _masses(distribution, float(model.reach))
        return float(given(sizes) @ masses)

    ppf = distribution.icdf if newer else distribution.ppf
    sf = distribution.ccdf if newer else distribution.sf
    # Quantiles and ends of the support are where the distribution function may change abruptly.
    points = np.append(ppf(np.concatenate([[0.5], _TAILS, 1 - _TAILS])), distribution.support())
    marks = np.outer([1, -1], points[np.isfinite(points)]).reshape(-1, 1)
    m = model.receivers
    n = m - 1
    t = model.t
    sigma_w = model.sigma_w

    def beyond(limit: Array) -> Array:
        """Eq. 22 for a perfect aircraft, for each of several alert limits."""

        def integrand(z: Array, row: Rows) -> Array:
            w = sigma_w * z
            high = m * (w / n + t)  # eq. 17-18, solved for E
            low = np.minimum(m * np.maximum(limit[row] - w, w / n - t), high)
            both = _between(distribution, sf, np.stack([low, -high]), np.stack([high, -low]))
            return gaussian.density(z) * both.sum(0)

        e = np.vstack([np.tile(marks, limit.size), limit + n * t, limit - n * t])
        w = np.vstack([limit - e / m, n * (e / m - t), n * (e / m + t)])  # where e meets an edge
        cuts = np.vstack([w / sigma_w, np.tile(_STEPS[:, None], limit.size)])
        first = np.clip(n * (limit - t) / m / sigma_w, -gaussian.REACH, gaussian.REACH)
        return integrate(integrand, np.clip(cuts, first, gaussian.REACH), 1e-9)

    def over_a(z: Array, _: Rows) -> Array:  # A only shifts the alert limit
        return gaussian.density(z) * beyond(model.val - model.sigma_a * z.ravel()).reshape(z.shape)

    with np.errstate(all="ignore"):  # in the far tails; a NaN that matters is refused
        if model.sigma_a:
            return float(integrate(over_a, _STEPS[:, None])[0])
        return float(beyond(np.array([model.val]))[0])


def _has_a_mass_at(distribution: Any, size: float) -> bool:
    """Whether a distribution of SciPy's newer kind is discrete: its density is then infinite.

    `pmf` cannot tell, since continuous ones have that method too, and it fails once truncated.
    """
    with np.errstate(divide="ignore"):
        return bool(np.isinf(distribution.pdf(size)) and distribution.pdf(size + 1e-6) == 0)


def _masses(distribution: Any, reach: float) -> tuple[Array, Array]:
    """The sizes within reach that a discrete distribution takes, and their probabilities."""
    family = getattr(distribution, "dist", distribution)
    shift = 0.0
    if family is not distribution:  # undo its shift, or rounding could miss the whole numbers
        shapes = distribution.args[: family.numargs]
        named = dict(distribution.kwds)
        shift = float(named.pop("loc", sum(distribution.args[family.numargs :])))
        distribution = family(*shapes, **named)
    if hasattr(family, "xk"):  # a table of values
        return family.xk + shift, family.pk
    low, high = np.clip(distribution.support(), -reach - shift, reach - shift)
    if high - low > 1e7:
        raise ValueError("distribution must have at most ten million sizes that can mislead")
    whole = np.arange(np.ceil(low), np.floor(high) + 1)
    return whole + shift, distribution.pmf(whole)


def _between(distribution: Any, sf: Callable[[Array], Array], low: Array, high: Array) -> Array:
    """P(low < E <= high), from whichever tail keeps more digits."""
    below = distribution.cdf(high)
    above = sf(low)
    mass = np.where(below < above, below - distribution.cdf(low), above - sf(high))
    # Across a sliver of a very wide distribution the difference cancels; the density is flat.
    sliver = mass < 1e-6 * np.minimum(below, above)
    a = low[sliver]
    b = high[sliver]
    ends = distribution.pdf(np.stack([a, b]))
    middle = distribution.pdf((a + b) / 2)
    with np.errstate(invalid="ignore"):
        simpson = (b - a) * (ends.sum(0) + 4 * middle) / 6
    mass[sliver] = np.where(np.abs(simpson - mass[sliver]) < 1e-14, simpson, mass[sliver])
    if np.isnan(mass).any():
        raise ValueError("distribution gives NaN for a probability")
    return np.maximum(mass, 0.0)
