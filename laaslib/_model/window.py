"""Eq. 16 and 68: P(MI) for faults of given size. The symbols are those of `faults`."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._checks import Array, Values
from . import faults, gaussian, quadrature
from .quadrature import Rows


class Factor(NamedTuple):
    """A further chance of no alert, as f(healthy error, flat index), and where f has a kink."""

    f: Callable[[Array, Rows], Array]
    kink: Array


def misleading(
    ul: Array,
    width: Array,
    excess: Array,
    sigma: Array,
    sigma_a: Array,
    factor: Factor | None = None,
) -> Array:
    """The chance that a normal variable X raises no alert, and X + A is hazardous.

    No alert means ul - width < X < ul, and at `ul` the error is `excess` above the limit. Both
    have two rows, one for each sign of the error.
    """
    if factor is None and not sigma_a.any():
        inside = np.clip(excess, 0, width)  # UL - LL
        return gaussian.mass((ul - inside) / sigma, inside / sigma).sum(axis=0)

    # Integrate over y = ul - X, which keeps a narrow window's digits, near the likeliest point.
    best_shared = excess + (ul - excess) * faults.share_of_air(sigma_a, sigma)
    likeliest = np.clip(np.minimum(ul, best_shared), 0, width)
    luck = faults.luck(ul - likeliest, sigma, likeliest - excess, sigma_a)
    far = faults.negligible_luck(luck)
    low = np.maximum(ul - far * sigma, 0)
    high = np.minimum(width, np.minimum(ul + far * sigma, excess + far * sigma_a))
    sign_counts = luck < far
    high = np.where(sign_counts, np.maximum(high, low), low)

    kinks = [likeliest, excess - 6 * sigma_a]
    tolerance: Values = 1e-6
    if factor:
        kinks.append(ul - factor.kink)
        rounding_noise = 1e-14 * np.abs(ul) / np.clip(width, faults.TINY, sigma)
        tolerance += rounding_noise.ravel()

    def integrand(y: Array, entry: Rows) -> Array:
        geometry = entry % sigma.size  # the entries run through one sign, then the other
        x = ul.ravel()[entry] - y
        values = gaussian.density(x / sigma[geometry]) / sigma[geometry]
        if sigma_a.any():
            values *= faults.hazard(excess.ravel()[entry] - y, sigma_a[geometry])
        if factor:
            values *= factor.f(x, entry)
        return values

    cuts = quadrature.cuts(low, high, kinks)
    integrals = quadrature.integrate(integrand, cuts.reshape(len(cuts), -1), tolerance)
    upward, downward = integrals.reshape(2, -1)
    return np.minimum(upward + downward, 1)
