"""The paper's integrals in mpmath, from the raw parameters, by routes other than the library's."""

from itertools import combinations, pairwise

import mpmath as mp
import numpy as np

mp.mp.dps = 50
_RULE = [(mp.mpf(x), mp.mpf(w)) for x, w in zip(*np.polynomial.legendre.leggauss(12), strict=True)]


def _parameters(s):
    m, val, sigma = s.receivers, mp.mpf(s.val), mp.mpf(s.vdop) * s.sigma_gnd
    return m, val, sigma, val - s.k_md * sigma / mp.sqrt(m - 1)


def _mass(low, high):
    if high <= low:
        return mp.mpf(0)
    return mp.ncdf(-low) - mp.ncdf(-high) if low > 0 else mp.ncdf(high) - mp.ncdf(low)


def _outside(low, high, centre, half, sigma):
    """The normal mass of (low, high) that is more than `half` from `centre`."""
    pieces = (max(low, centre + half), high), (low, min(high, centre - half))
    return sum(_mass(a / sigma, b / sigma) for a, b in pieces)


def _integrate(f, low, high, cuts):
    cuts = sorted({low, high, *(cut for cut in cuts if low < cut < high)})
    return sum(
        (b - a) / 2 * w * f((a + b + (b - a) * x) / 2) for a, b in pairwise(cuts) for x, w in _RULE
    )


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


def dual_uniform(s, half_width, common=False):
    """Eq. 72, or its mean along E1 = E2: exact in the healthy mean h, numerical in d = E_v - h."""
    m, val, sigma, t = _parameters(s)
    n, u, r, c = m - 2, mp.mpf(half_width), (m - 1) * t, mp.mpf(m) / 2
    spread = sigma / mp.sqrt(n)

    def ramp(a, b, level, slope, d):
        """The integral of (level + slope (h - a)) over a < h < b, where h + d is hazardous."""
        low = max(a, val - d)
        if low >= b:
            return 0
        moment = spread * (mp.npdf(low / spread) - mp.npdf(b / spread))
        return (level - slope * a) * _mass(low / spread, b / spread) + slope * moment

    def across(d):
        a, b, top = -u - c * d, u - c * d, min(r - n * abs(d) / 2, u)
        agree = mp.erf((r - abs(d)) / sigma) if n == 2 else 1
        if common:
            return agree * ramp(a, b, 1, 0, d) * c / u
        parts = (a, a + top, 0, 1), (a + top, b - top, top, 0), (b - top, b, top, -1)
        return agree * sum(ramp(*part, d) for part in parts) * m / u**2

    lines = [(val, -1), (u, -c), (0, -c), (-u, -c)]
    lines += [(side * (u - r), slope) for side in (1, -1) for slope in (-1, 1 - m)]
    cuts = [(p - a) / (b - q) for (a, b), (p, q) in combinations(lines, 2) if b != q]
    cuts += [(j * spread - a) / b for a, b in lines for j in range(-14, 15, 1)]
    cuts += [
        0,
        *(
            side * x
            for side in (1, -1)
            for x in (2 * (r - u) / n, *(r - j * sigma for j in range(7)))
        ),
    ]
    return _integrate(across, -r, r, cuts)
