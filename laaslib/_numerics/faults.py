"""The two integrals behind every P(MI): for faults of given size, and of uniform size.

M receivers, of which `faulty` have failed. The healthy ones have mean error h and the faulty ones
mean error E. The ground's share of the aircraft's error is then g = h + (E - h) / c, with
c = M / faulty, and E_v = g + A. B_j is (E_j - g) / (M - 1), so receiver j passes its test while
its own error lies within (M - 1) T of g. The aircraft's own error A is in no test: it only blurs
the alert limit, from a step at g = VAL into the normal tail Q((VAL - g) / sigma_a).
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erf, ndtr

from ..scenario import Scenario
from . import checks, gaussian
from .checks import Array, Values
from .quadrature import Rows, integrate, maximum


class Peak(NamedTuple):
    """The fault size, in metres, at which a probability is largest, and its value there."""

    error: Values
    probability: Values


class WorstRange(Peak):
    """The uniform fault range with the largest P(MI), and that probability."""

    @property
    def half_width(self) -> Values:
        """L or U, in metres. `error` is the same number."""
        return self.error


class Model(NamedTuple):
    """All that a probability depends on. The last three may be arrays that broadcast."""

    val: float
    receivers: int
    sigma_v: Values
    sigma_a: Values
    t: Values  # the tightest threshold on the vertical B value; 0 where it always alerts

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


def model(s: Scenario, threshold: ArrayLike | None = None, scale: Values = 1.0) -> Model:
    """The scenario at `scale` times its VDOP, with a further test's threshold if there is one."""
    further = math.inf if threshold is None else checks.array("threshold", threshold, signed=False)
    t = np.clip(s.val - s.k_md * s.sigma_h1 * scale, 0, further)
    return Model(s.val, s.receivers, *np.broadcast_arrays(s.sigma_v * scale, s.sigma_a * scale, t))


def each(f: Callable[..., Array], k: Model, *arguments: Array, size: int) -> Values:
    """f(k, *arguments) on flat blocks of the broadcast arrays, which bounds the memory it needs."""
    arrays = np.broadcast_arrays(*k[2:], *arguments)
    flat, result = [a.ravel() for a in arrays], np.empty(arrays[0].size)
    for start in range(0, result.size, size):
        block = [a[start : start + size] for a in flat]
        result[start : start + size] = f(Model(k.val, k.receivers, *block[:3]), *block[3:])
    return checks.unwrap(result.reshape(arrays[0].shape))


def hazard(excess: Array, sigma_a: Array) -> Array:
    """The chance that an error `excess` above the alert limit is still above it once A is added."""
    return ndtr(excess / np.maximum(sigma_a, 1e-150))


def pair_passes(k: Model, gap: Array) -> Array:
    """The chance that two healthy receivers both pass, given that their mean is `gap` from g."""
    return erf(np.maximum(k.radius - np.abs(gap), 0) / k.sigma_v)


def window(
    ul: Array, width: Array, excess: Array, sigma: Array, sigma_a: Array,
    weight: tuple[Callable[[Array, Rows], Array], Array] | None = None,
) -> Array:  # fmt: skip
    """Eq. 16 and 68: the chance that a normal variable X raises no alert, and X + A is hazardous.

    No alert means ul - width < X < ul, and at `ul` the error is `excess` above the limit. Both
    have two rows, one for each sign of the error. `weight` is a further factor in X, and its kink.
    """
    if weight is None and not sigma_a.any():
        inside = np.clip(excess, 0, width)  # UL - LL
        return gaussian.mass((ul - inside) / sigma, inside / sigma).sum(0)

    # Integrate over y = ul - X, which keeps a narrow window's digits, near the likeliest point.
    likeliest = np.clip(np.minimum(ul, excess + (ul - excess) * _share(sigma_a, sigma)), 0, width)
    luck = _luck(ul - likeliest, sigma, likeliest - excess, sigma_a)
    far = np.sqrt(luck.min(0) ** 2 + 2 * gaussian.DEPTH)
    low = np.maximum(ul - far * sigma, 0)
    high = np.minimum(width, np.minimum(ul + far * sigma, excess + far * sigma_a))
    kinks = [likeliest, excess - 6 * sigma_a, *([ul - weight[1]] if weight else [])]
    cuts = np.clip([low, high, *kinks], low, np.where(luck < far, np.maximum(high, low), low))

    def integrand(y: Array, both: Rows) -> Array:
        row, x = both % sigma.size, ul.ravel()[both] - y
        values = gaussian.density(x / sigma[row]) / sigma[row]
        if sigma_a.any():
            values *= hazard(excess.ravel()[both] - y, sigma_a[row])
        return values * weight[0](x, both) if weight else values

    noise = 1e-14 * np.abs(ul) / np.clip(width, 1e-150, sigma) * bool(weight)  # from rounding
    signs = integrate(integrand, cuts.reshape(len(cuts), -1), 1e-6 + noise.ravel())
    return np.minimum(signs.reshape(2, -1).sum(0), 1)


def uniform(k: Model, half_width: ArrayLike, faulty: int, independent: bool = False) -> Values:
    """Eq. 34 and 72: mean P(MI) for faults uniform on +-half_width, all equal or independent."""
    u = checks.array("half_width", half_width, signed=False)
    u = np.maximum(u, 1e-15 * k.sigma_v)  # zero stands for the limit of a narrow range
    inner = np.minimum(u, k.reach)  # past the reach only the divisor grows
    size = 16 if independent or k.receivers - faulty == faulty == 2 else 256
    mean = each(lambda k, u: _uniform(k, u, faulty, independent), k, inner, size=size)
    return checks.unwrap(mean * (inner / u) ** (1 + independent))


def _uniform(k: Model, u: Array, faulty: int, independent: bool) -> Array:
    """The integral over g of (its density with no alert) times (the chance of a hazard).

    Given g, the healthy mean is h = (c g - E) / (c - 1). So its density is a normal one in E,
    about c g, and the tests ask for E within `quiet` of g. Both signs of g are alike.
    """
    healthy, c = k.receivers - faulty, k.receivers / faulty
    sigma = (c - 1) * k.sigma_v / math.sqrt(healthy)
    quiet = k.radius if faulty == 1 else (c - 1) * k.radius  # one fault tests VPL_1 only

    def passing(g: Array, row: Rows) -> Array:
        """The normal density in E, integrated over the faults that pass."""
        width = np.minimum(2 * np.minimum(u, quiet)[row], np.maximum((u + quiet)[row] - g, 0))
        low = np.maximum(-u[row], g - quiet[row])
        if not independent and (faulty == 1 or healthy == 1):
            return gaussian.mass((low - c * g) / sigma[row], width / sigma[row])
        row, g, low, width = (x.ravel() for x in np.broadcast_arrays(row, g, low, width))
        # Two independent faults both lie in (a, b), so the density of their mean is a tent.
        a, b = np.maximum(-u[row], g - k.radius[row]), np.minimum(u[row], g + k.radius[row])
        kinks = [c * g, *[(a + b) / 2] * independent, *[g] * (healthy == 2)]
        cuts = np.sort(np.clip([low, low + width, *kinks], low, low + width), axis=0)
        piece, at = np.nonzero(cuts[1:] > cuts[:-1])
        e, de = gaussian.rule(cuts[piece, at], cuts[piece + 1, at], c * g[at], sigma[row[at]])
        if independent:
            de *= np.minimum(e - a[at], b[at] - e) * (2 / u[row[at]])
        if healthy == 2:
            de *= pair_passes(k.take(row[at]), e - g[at])
        return np.maximum(np.bincount(at, de.sum(0), g.size), 0)

    def integrand(g: Array, row: Rows) -> Array:
        values, sigma_a = passing(g, row).reshape(g.shape), k.sigma_a[row]
        if not sigma_a.any():
            return values
        return values * (hazard(g - k.val, sigma_a) + hazard(-g - k.val, sigma_a))

    # The tests, or the range, keep E below c g by an amount that is linear in g. Each line has
    # a likeliest g, and only their neighbourhood counts.
    starts, spreads = np.array([quiet / (c - 1), u / c]), np.outer([1 / (c - 1), 1 / c], sigma)
    likeliest = k.val - np.maximum(k.val - starts, 0) * _share(k.sigma_a, spreads)
    likeliest = np.clip([*likeliest, np.minimum(u - quiet, k.val)], 0, u + quiet)
    shortfall = np.maximum(c * likeliest - np.minimum(likeliest + quiet, u), 0)
    luck = _luck(shortfall, sigma, k.val - likeliest, k.sigma_a)
    far = np.sqrt(luck.min(0) ** 2 + 2 * gaussian.DEPTH)
    low = np.maximum(k.val - far * k.sigma_a, 0)
    high = np.maximum(np.minimum((starts + far * spreads).min(0), u + quiet), low)
    kinks = [np.abs(u - quiet), np.choose(luck.argmin(0), likeliest), k.val + 6 * k.sigma_a]
    kinks += [u] * (faulty == 2) + [np.abs(u - k.radius)] * independent
    rounding = 1e-14 * (k.val + k.sigma_v) / np.clip(k.t, 1e-150, k.sigma_v)  # noise, if T is tiny
    return c * integrate(integrand, np.clip([low, high, *kinks], low, high), 1e-6 + rounding) / u


def total(k: Model, faulty: int, independent: bool = False) -> Array:
    """U (or U^2, if independent) times `uniform`, once the range takes in every fault that counts.

    Nothing then ties the gap g - h to h, so h and A merge into one normal variable.
    """
    healthy, c = k.receivers - faulty, k.receivers / faulty
    sigma = np.hypot(k.sigma_v / math.sqrt(healthy), k.sigma_a)

    def integrand(gap: Array, row: Rows) -> Array:
        values = c * hazard(gap - k.val, sigma[row])
        values *= 2 * (k.radius[row] - (c - 1) * np.abs(gap)) if independent else 1
        return values * pair_passes(k.take(row), gap) if faulty == healthy == 2 else values

    return integrate(integrand, np.outer([-1, 0, 1], k.t if faulty == 1 else k.radius))


def _share(sigma_a: Array, sigma: Array) -> Array:
    """A's part of the likeliest way in which A and a normal variable add up to a given sum."""
    return (sigma_a / np.hypot(sigma_a, sigma)) ** 2


def _luck(x: Array, sigma: Array, a: Array, sigma_a: Array) -> Array:
    """How many standard deviations it takes for a variable to be x, and for A to reach a."""
    luck = np.hypot(x / sigma, np.maximum(a, 0) / np.maximum(sigma_a, 1e-150))
    return np.minimum(luck, 2 * gaussian.REACH)


def worst(k: Model, f: Callable[[Array], Array]) -> WorstRange:
    """The largest value of a function of the fault range."""
    high = 2 * k.radius + k.val + 8 * k.sigma_v
    return WorstRange(*map(checks.unwrap, maximum(f, 0 * high, high)))


def inverse_p_fault(risk: float, g: Values, c: Values, beta: float) -> Values:
    """1 / P, where ((1 - beta) P)^2 G + beta P C = risk. With beta = 0 this is eq. 74."""
    linear = beta * c / (2 * risk)
    return linear + np.hypot(linear, (1 - beta) * np.sqrt(g) / math.sqrt(risk))
