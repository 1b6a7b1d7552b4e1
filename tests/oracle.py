"""The paper's integrals in mpmath, from the raw parameters, by routes other than the library's."""

import math
from functools import lru_cache
from itertools import combinations, pairwise

import mpmath as mp
import numpy as np
from scipy import integrate, optimize, special, stats

mp.mp.dps = 30
_RULE = [(mp.mpf(x), mp.mpf(w)) for x, w in zip(*np.polynomial.legendre.leggauss(12), strict=True)]
_NODES, _WEIGHTS = np.array(_RULE, dtype=float).T[..., None]
_cdf, _pdf = lru_cache(mp.ncdf), lru_cache(mp.npdf)  # neighbouring stretches share their ends


@lru_cache
def _parameters(s):
    m, val, sigma = s.receivers, mp.mpf(s.val), mp.mpf(s.vdop) * s.sigma_gnd
    return m, val, sigma, val - s.k_md * sigma / mp.sqrt(m - 1)


def _mass(low, high):
    if high <= low:
        return mp.mpf(0)
    return _cdf(-low) - _cdf(-high) if low > 0 else _cdf(high) - _cdf(low)


def _outside(low, high, centre, half, sigma):
    """The normal mass of (low, high) that is more than `half` from `centre`."""
    pieces = (max(low, centre + half), high), (low, min(high, centre - half))
    return sum(_mass(a / sigma, b / sigma) for a, b in pieces)


def _integrate(f, low, high, cuts):
    cuts = sorted({low, high, *(cut for cut in cuts if low < cut < high)})
    # The cuts are close, so one sample tells which pieces are far too small to count.
    rough = {(a, b): (b - a) * f((a + b) / 2) for a, b in pairwise(cuts)}
    least = 1e-15 * max(rough.values())
    pieces = [piece for piece, size in rough.items() if size > least]
    return sum((b - a) / 2 * w * f((a + b + (b - a) * x) / 2) for a, b in pieces for x, w in _RULE)


@lru_cache(10_000)  # integrals over different ranges share most of their nodes
def single(s, e, threshold=mp.inf):
    """Eq. 13-16."""
    m, val, sigma, t = _parameters(s)
    t, e = min(t, threshold), mp.mpf(e)
    sigma_w = sigma * mp.sqrt(m - 1) / m
    return _outside((m - 1) * (e / m - t), (m - 1) * (e / m + t), -e / m, val, sigma_w)


def single_average(s, density, low, high, cuts=()):
    """Eq. 22, integrated over E as the paper writes it."""
    m, val, sigma, t = _parameters(s)
    steps = [j * sigma * mp.sqrt(m - 1) / m for j in range(-15, 16)]
    kinks = [val + (m - 1) * t, val - (m - 1) * t]
    kinks += [
        e for w in steps for e in (m * (val - w), m * (w / (m - 1) + t), m * (w / (m - 1) - t))
    ]
    cuts = [*map(mp.mpf, cuts), *kinks, *(-e for e in kinks)]
    return _integrate(lambda e: single(s, e) * density(e), mp.mpf(low), mp.mpf(high), cuts)


def single_uniform(s, half_width):
    return single_average(s, lambda e: 1 / mp.mpf(half_width), 0, half_width)


def dual(s, e1, e2):
    """Eq. 63-70 for the last receiver; with four, averaged over the third."""
    m, val, sigma, t = _parameters(s)

    def limits(known):
        total = sum(known)
        windows = [(m * e - total, m * (m - 1) * t) for e in known] + [(total / (m - 1), m * t)]
        return [c - w for c, w in windows], [c + w for c, w in windows], -total

    def given(*known):
        lows, highs, centre = limits(known)
        return _outside(max(lows), min(highs), centre, m * val, sigma)

    e1, e2 = mp.mpf(e1), mp.mpf(e2)
    if m == 3:
        return given(e1, e2)

    def edges(e3):
        lows, highs, centre = limits((e1, e2, e3))
        return [*lows, *highs, centre - m * val, centre + m * val]

    lines = [(a, b - a) for a, b in zip(edges(mp.mpf(0)), edges(mp.mpf(1)), strict=True)]
    cuts = [(c - a) / (b - d) for (a, b), (c, d) in combinations(lines, 2) if abs(b - d) > 1e-9]
    cuts += [side * sigma * mp.sqrt(4 * j) for j in range(400) for side in (1, -1)]
    low, high = max(e1 - 6 * t, -40 * sigma), min(e1 + 6 * t, 40 * sigma)
    if low >= high:
        return mp.mpf(0)
    return _integrate(lambda e3: mp.npdf(e3, 0, sigma) * given(e1, e2, e3), low, high, cuts)


def dual_uniform(s, half_width):
    """Eq. 72: exact in the healthy mean h, numerical in d = E_v - h."""
    m, val, sigma, t = _parameters(s)
    n, u, r, c = m - 2, mp.mpf(half_width), (m - 1) * t, mp.mpf(m) / 2
    spread = sigma / mp.sqrt(n)

    def ramp(a, b, level, slope, d):
        """The integral of (level + slope (h - a)) over a < h < b, where h + d is hazardous."""
        low = max(a, val - d)
        if low >= b:
            return 0
        moment = spread * (_pdf(low / spread) - _pdf(b / spread))
        return (level - slope * a) * _mass(low / spread, b / spread) + slope * moment

    def across(d):
        a, b, top = -u - c * d, u - c * d, min(r - n * abs(d) / 2, u)
        agree = mp.erf((r - abs(d)) / sigma) if n == 2 else 1
        parts = (a, a + top, 0, 1), (a + top, b - top, top, 0), (b - top, b, top, -1)
        return agree * sum(ramp(*part, d) for part in parts) * m / u**2

    lines = [(val, -1), (u, -c), (0, -c), (-u, -c)]
    lines += [(side * (u - r), slope) for side in (1, -1) for slope in (-1, 1 - m)]
    cuts = [(p - a) / (b - q) for (a, b), (p, q) in combinations(lines, 2) if b != q]
    cuts += [(j * spread - a) / b for a, b in lines for j in range(-15, 16, 3)]
    cuts += [
        0,
        *(
            side * x
            for side in (1, -1)
            for x in (2 * (r - u) / n, *(r - j * sigma for j in range(7)))
        ),
    ]
    return _integrate(across, -r, r, cuts)


# With the aircraft's own error A. The library integrates last over the ground's error; these
# integrate first over the healthy mean h and last over d = E_v - A - h. Doubles suffice for 1e-6.


def _over_h(s, faulty, d, cuts, weight=lambda h: 1, sign=1):
    """The mean over h, between the outer cuts, of weight(h) times P(sign (h + d) + A > VAL)."""
    spread, air = s.vdop * s.sigma_gnd / np.sqrt(s.receivers - faulty), s.vdop * s.sigma_air
    steps = np.arange(-38, 39, 2)
    edges = [*cuts, *steps * spread, *(sign * s.val - d + steps * air)]
    edges = np.unique(np.clip(edges, cuts[0], max(cuts[0], cuts[-1])))
    h = edges[:-1] + np.diff(edges) * (_NODES + 1) / 2
    values = np.exp(-((h / spread) ** 2) / 2) * special.ndtr((sign * (h + d) - s.val) / air)
    return (values * weight(h) * _WEIGHTS * np.diff(edges) / 2).sum() / spread / np.sqrt(2 * np.pi)


def _threshold(s, further):
    sigma_h1 = s.vdop * np.sqrt(s.sigma_gnd**2 / (s.receivers - 1) + s.sigma_air**2)
    return min(s.val - s.k_md * sigma_h1, further)


def _agree(s, faulty, t, d):
    """The chance that the healthy receivers' differences raise no alert."""
    if faulty == 1 or s.receivers == 3:
        return 1
    return special.erf(np.maximum(3 * t - np.abs(d), 0) / (s.vdop * s.sigma_gnd))


def air_given(s, *faults, threshold=np.inf):
    """P(MI) for one or two faults of given size."""
    m, k, t = s.receivers, len(faults), _threshold(s, threshold)
    n, total, r = m - k, sum(faults), (m - 1) * t
    windows = [((m * e - total) / n, m * r / n) for e in faults] + [(total / 2, m * r / 2)] * (
        k - 1
    )
    low, high = max(c - w for c, w in windows), min(c + w for c, w in windows)
    cuts = np.clip([low, total / k, high], low, high) * n / m  # now as the healthy part of E_v
    part = s.replace(sigma_gnd=s.sigma_gnd * n / m)

    def agree(w):
        return _agree(s, k, t, (total - k * w * m / n) / m)

    return sum(_over_h(part, k, total / m, cuts, agree, sign) for sign in (1, -1))


def air_uniform(s, u, faulty, threshold=np.inf):
    """Mean P(MI) for one fault, or two independent ones, uniform on +-u."""
    m, t = s.receivers, _threshold(s, threshold)
    c, r = m / faulty, t if faulty == 1 else (m - 1) * t

    def across(d):
        top = min(r - (m - 2) * abs(d) / 2, u)

        def faults(h):  # how much of the range, or of the square, has the mean h + c d
            return np.minimum(u - np.abs(h + c * d), top) * m / u**2 if faulty == 2 else c / u

        cuts = np.array([-u, top - u, u - top, u]) - c * d
        return _agree(s, faulty, t, d) * _over_h(s, faulty, d, cuts, faults)

    edge = np.maximum(r - s.vdop * s.sigma_gnd * np.array([1, 8]), 0)  # where `_agree` falls
    points = [*np.linspace(-r, r, 17)[1:-1], *edge, *-edge]
    return integrate.quad(across, -r, r, epsabs=0, epsrel=1e-8, limit=500, points=points)[0]


def one_sky(m, k_md, risk, share, poorness=1.0):
    """The P_fault that one sky tolerates. Its VPL_H0 is `poorness` times VAL, and VAL is 1.

    The integral is over Y, the error less the faulty receiver's B value. Given the healthy mean h,
    the faults that mislead are those whose B value, (E - h) / M, lies in a stretch.
    """
    sigma_h0 = poorness / -special.ndtri(risk / (2 * m + 2))
    ground = sigma_h0 * np.sqrt(m * share / (m - 1))  # of h
    air = sigma_h0 * np.sqrt(1 - share)
    sigma_h1 = np.hypot(ground, air)
    t = 1 - k_md * sigma_h1
    if t <= 0:
        return 1.0
    spread = max(ground * air / sigma_h1, 1e-12)  # of h, given Y

    def below(x):
        """The mean of max(x - z, 0), for a normal z of that spread."""
        return x * special.ndtr(x / spread) + spread * stats.norm.pdf(x / spread)

    nodes, weights = np.polynomial.legendre.leggauss(6)
    edges = np.concatenate(
        [np.linspace(1 - t, 1 + t, 1500), 1 + t + sigma_h1 * np.linspace(0.1, 9, 60)]
    )
    y = (edges[:-1, None] + np.outer(np.diff(edges), nodes + 1) / 2).ravel()
    mass = np.outer(np.diff(edges), weights / 2).ravel() * stats.norm.pdf(y, scale=sigma_h1)
    h = y * (ground / sigma_h1) ** 2
    first = m * np.maximum(1 - y, -t) + h  # the least and the largest fault that mislead
    last = m * t + h

    def average(u):
        inside = below(u - first) - below(u - last) - below(-u - first) + below(-u - last)
        return mass @ inside / u  # over 2 u, and doubled for the errors below -VAL

    ranges = np.linspace(0.002, 1, 40) * (2 * m * t + 1)
    best = np.argmax([average(u) for u in ranges])
    bounds = ranges[max(best - 1, 0)], ranges[min(best + 1, 39)]
    top = optimize.minimize_scalar(lambda u: -average(u), bounds=bounds, options={"xatol": 1e-9})
    return (risk - 2 * special.ndtr(-1 / sigma_h0)) / -top.fun


def wrong_exclusion(s, fault):
    """Over the healthy errors' gap, where the library integrates over their mean."""
    sigma = mp.mpf(s.sigma_gnd)
    t = s.k_ffd_gnd * sigma / mp.sqrt(6)

    def given(gap):
        near, far = max(6 * t - 1.5 * gap, 0), 1.5 * gap
        inside = _outside(fault - far, fault + far, fault, near, sigma / mp.sqrt(2))
        return 2 * mp.npdf(gap, 0, mp.sqrt(2) * sigma) * inside

    cuts = [4 * t, *(2 * t + j * sigma / 4 for j in range(100))]
    return float(_integrate(given, 2 * t, 2 * t + 25 * sigma, cuts))


def lines_of_sight(orbits, lat_deg, lon_deg, second):
    """Unit vectors to the satellites, and the local north and up, all Earth-fixed."""
    a, b = 6378137.0, 6356752.314245
    reduced, lon = math.atan(b / a * math.tan(math.radians(lat_deg))), math.radians(lon_deg)
    x = a * math.cos(reduced)
    site = np.array([x * math.cos(lon), x * math.sin(lon), b * math.sin(reduced)])
    up = site / [a * a, a * a, b * b]  # the ellipsoid's gradient
    up /= np.linalg.norm(up)
    north, sight = [0, 0, 1] - up[2] * up, orbits.positions(second) - site
    return sight / np.linalg.norm(sight, axis=1)[:, None], north / np.linalg.norm(north), up
