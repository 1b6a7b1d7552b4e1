"""A real system at a real airport: the weighted solution, availability, and the binding case.

The error models are those of ICAO Annex 10 and RTCA DO-253 as public sources carry them. They
have not been checked against the standards' own texts.
"""

import math
import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtri

from . import geometry, single
from ._files.parameters import designator
from ._numerics import checks
from ._numerics.checks import Array, Values
from ._numerics.faults import Model, model
from ._numerics.quadrature import maximum
from ._numerics.screening import Case
from .scenario import Scenario

__all__ = ["Binding", "Sigmas", "Site", "binding", "range_errors", "sigmas", "site"]

# a0 + a1 exp(-elevation / theta0), in metres and degrees; the ground's a2 is common to receivers.
_GROUND = {
    "A": (0.50, 1.65, 14.3, 0.08),
    "B": (0.16, 1.07, 15.5, 0.08),
    "C": (0.15, 0.84, 15.5, 0.04),
}
_AIRBORNE = {"A": (0.15, 0.43, 6.9), "B": (0.11, 0.13, 4.0)}
_MULTIPATH = 0.13, 0.53, 10.0
_SHELL = 6378.1363 / 6728.1363  # the Earth's radius over the ionosphere's


class Sigmas(NamedTuple):
    """Vertical errors of the weighted solution, in metres."""

    sigma_v: Values  #: from one healthy ground receiver
    sigma_a: Values  #: from all that no ground receiver causes
    sigma_sum: Values  #: the sum of |S_v| times each ground error: VMAX's place in eq. 56


class Site(NamedTuple):
    """One entry per sky; lengths in metres. Infinity marks no solution."""

    vdop: Array  #: of the unweighted solution, whichever is in use
    sigma_v: Array
    sigma_a: Array
    threshold: Array  #: the smaller of the sky's T_VPL and its own MRCC bound
    vpl_h0: Array  #: the fault-free protection level
    available: NDArray[np.bool_]  #: eq. 44's left side and `vpl_h0` are both within VAL
    scenario: Scenario  #: the one that all this holds for


class Binding(NamedTuple):
    """The fault probability per receiver that every geometry tolerates, and what sets it."""

    p_fault: float
    faults: int  #: 1 or 2
    vdop: float
    sky: int | None = None  #: its index, if it is one of a site's


def range_errors(
    elevation_deg: ArrayLike, gad: str = "C", aad: str = "B", sigma_iono: float = 0.08
) -> tuple[Array, Array]:
    """Standard deviations of a range, in metres: one ground receiver's share, and all the rest."""
    el = checks.array("elevation_deg", elevation_deg)
    if (np.abs(el) > 90).any():
        raise ValueError("elevation_deg must be between -90 and 90")
    el = np.maximum(el, 0)  # the curves end at the horizon

    def curve(a0: float, a1: float, theta0: float) -> Array:
        return a0 + a1 * np.exp(-el / theta0)

    *own, common = _GROUND[gad := designator("gad", gad)]
    ground = np.where((gad == "C") & (el <= 35), 0.24, curve(*own))
    slant = 1 / np.sqrt(1 - (_SHELL * np.cos(np.radians(el))) ** 2)
    iono = (checks.number("sigma_iono", sigma_iono, 0, 1e30) * slant) ** 2
    airborne = curve(*_AIRBORNE[designator("aad", aad)]) ** 2 + curve(*_MULTIPATH) ** 2
    return ground, np.sqrt(common**2 + airborne + iono)


def sigmas(
    azimuth_deg: ArrayLike,
    elevation_deg: ArrayLike,
    receivers: int = 3,
    gad: str = "C",
    aad: str = "B",
    sigma_iono: float = 0.08,
    *,
    used: ArrayLike = True,
) -> Sigmas:
    """The weighted solution of a sky, for ground and airborne accuracy designators.

    Satellites run along the last axis, and `used` marks those that count. One sky without a
    solution is an error; among several it gives infinity.
    """
    m = checks.whole("receivers", receivers, 2, 4)
    el = checks.array("elevation_deg", elevation_deg)
    ground, rest = range_errors(np.where(used, el, 90), gad, aad, sigma_iono)
    s_v = geometry.weights(
        azimuth_deg, el, np.where(used, np.sqrt(ground**2 / m + rest**2), np.inf)
    )
    if s_v.ndim == 1 and np.isinf(s_v).all():
        raise ValueError(f"these {s_v.size} satellites give no position solution")
    return _vertical(s_v, ground, rest)


def site(
    s: Scenario,
    skies: geometry.Skies,
    gad: str | None = None,
    aad: str | None = None,
    sigma_iono: float = 0.08,
) -> Site:
    """Each sky's errors, threshold and availability.

    With `gad` or `aad` the solution is the weighted one, and the other defaults as in `sigmas`.
    With neither it is unweighted, and uses the scenario's `sigma_gnd` and `sigma_air`.
    """
    m, angles = s.receivers, (skies.azimuth_deg, skies.elevation_deg)
    unit = _vertical(geometry.weights(*angles, np.where(skies.used, 1, np.inf)), 1.0, 1.0)
    if gad or aad:
        v, a, bound = sigmas(*angles, m, gad or "C", aad or "B", sigma_iono, used=skies.used)
    else:
        v, bound = unit.sigma_v * s.sigma_gnd, unit.sigma_sum * s.sigma_gnd
        a = unit.sigma_a * s.sigma_air if s.sigma_air else np.zeros_like(v)
    b_spread = 1 / math.sqrt(m * (m - 1))
    t_vpl = s.val - s.k_md * np.hypot(v / math.sqrt(m - 1), a)
    vpl_h0 = -ndtri(s.single_risk / (2 * (m + 1))) * np.hypot(v / math.sqrt(m), a)
    available = (s.k_ffd * b_spread * v <= t_vpl) & (vpl_h0 <= s.val)
    threshold = np.minimum(t_vpl, s.k_ffd_gnd * b_spread * bound)
    return Site(unit.sigma_v, v, a, threshold, vpl_h0, available, s)


def binding(
    s: Scenario,
    common_cause: float = 0.0,
    site: Site | None = None,
    faults: Sequence[int] = (1, 2),
) -> Binding:
    """The tolerable P_fault in the riskiest geometry, at the worst uniform range, at most 1.

    The geometries are every VDOP up to the worst allowed, with MRCC credited at its largest VMAX;
    or the available skies of a `site` of this scenario. A failed MRCC counts as an alert.
    `faults` chooses the cases. With two receivers, two faults are not covered.
    """
    beta = checks.number("common_cause", common_cause, 0, 1)
    counts = {checks.whole("faults", count, 1, 2) for count in faults}
    cases = [Case(s, count, beta * (count - 1)) for count in sorted(counts) if count < s.receivers]
    if not cases:
        raise ValueError("faults must hold 1, or 2 if there are three or four receivers")
    if beta and s.receivers == 2:
        warnings.warn(
            "two receivers cannot cover two faults: common_cause is ignored", stacklevel=2
        )
    unused = {key: getattr(s, key) for key in ("name", "vdop", "satellites", "dual_risk")}
    if site is not None and site.scenario.replace(**unused) != s:
        raise ValueError("site was made for other parameters; call gbas.site with this scenario")
    found: list[tuple[float, int, float, int | None]] = []
    for case in cases:
        if site is None:
            risk, vdop = _over_vdop(case)
            found.append((risk, case.faulty, vdop, None))
        elif (rows := np.flatnonzero(site.available)).size:
            k = Model(s.val, s.receivers, site.sigma_v, site.sigma_a, site.threshold).take(rows)
            risk, at = case.riskiest(k, known=found[0][0] if found else 0.0)
            found.append((risk, case.faulty, float(site.vdop[rows[at]]), int(rows[at])))
        else:
            raise ValueError("no sky at this site is available, so no case binds")
    risk, *where = max(found, key=lambda entry: entry[0])
    return Binding._make((1 / max(risk, 1.0), *where))


def _over_vdop(case: Case) -> tuple[float, float]:
    """The largest risk, and its VDOP.

    Below the lower crossover every length but VAL is proportional to VDOP, so the risk only
    rises. Above it the largest is nearly always at an end, which a scan confirms.
    """
    s = case.s

    def risk(vdop: Array) -> Array:
        return case.worst(model(s, single.thresholds(s, vdop).mrcc_high, vdop / s.vdop))

    low, high = min(single.crossovers(s)[0], s.worst_vdop), s.worst_vdop
    vdops = low + (high - low) * np.array([0, 1e-3, 0.25, 0.5, 0.75, 0.999, 1])
    best = int((risks := risk(vdops)).argmax())
    if 0 < best < len(vdops) - 1:
        vdop, largest = maximum(risk, vdops[best - 1], vdops[best + 1])
        return float(largest), float(vdop)
    return float(risks[best]), float(vdops[best])


def _vertical(s_v: Array, ground: Array | float, rest: Array | float) -> Sigmas:
    if not s_v.shape[-1]:  # no satellite is ever in view
        return Sigmas(*np.full((3, *s_v.shape[:-1]), np.inf))
    norms = np.linalg.norm(s_v * ground, axis=-1), np.linalg.norm(s_v * rest, axis=-1)
    return Sigmas(*map(checks.unwrap, (*norms, np.abs(s_v * ground).sum(-1))))
