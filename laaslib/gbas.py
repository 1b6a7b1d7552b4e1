"""A real station at a real airport: the weighted solution, availability, and what it tolerates.

`dropping` is for a station that alerts, or drops a receiver whole when it fails MRCC. `binding` is
for the paper's, which alerts. Both take the paper's margin for one fault; `Study` also gives
the limit for any fault. Their geometries are every VDOP up to the worst allowed, with MRCC credited
at its largest VMAX; or the available skies of a `site`, which is an `Airport` (its whole day) or a
`Site` of this scenario (just those skies).

Every fault probability is the whole station's: the chance that some receiver fails in one approach.
In each geometry one fault gets what the fault-free case leaves of `single_risk`.

The error models are those of ICAO Annex 10 and RTCA DO-253 as public sources carry them. They
have not been checked against the standards' own texts.
"""

import warnings
from collections.abc import Sequence
from functools import partial

import numpy as np

from . import _checks as checks
from ._model.budget import Case, inverse_break_even
from ._readers.settings import DEFAULTS
from ._sites import errors, levels, limits
from ._sites.airport import Airport, Availability, availability
from ._sites.errors import Sigmas, range_errors, sigmas
from ._sites.levels import Site
from ._sites.riskiest import Binding, Sky, bindings, over_vdop
from .geometry import Skies
from .scenario import Scenario

__all__ = [
    "Airport", "Availability", "Binding", "Sigmas", "Site", "Sky", "availability",
    "bearable_common_cause", "binding", "break_even_common_cause", "dropping", "range_errors",
    "sigmas", "site",
]  # fmt: skip


def dropping(s: Scenario, common_cause: float = 0.0, site: Site | Airport | None = None) -> Binding:
    """The smaller of two limits on P_fault, on the premises of `Answer.tolerable`.

    One fault has the paper's margin. Two always mislead; that limit's `vdop` is None.

    >>> from laaslib import CAT_III
    >>> found = dropping(CAT_III)
    >>> print(f"{found.p_fault:.3e}, set by {found.faults} faults")
    4.743e-05, set by 2 faults
    """
    beta = checks.number("common_cause", common_cause, 0, 1)
    return limits.tightest([binding(s, site=site, faults=[1]), limits.two_faults(s, beta)])


def bearable_common_cause(
    s: Scenario, p_fault: float = DEFAULTS["p_fault"], site: Site | Airport | None = None
) -> float | None:
    """The largest share of common cause at which `dropping` tolerates `p_fault`.

    Two faults get all of `dual_risk`. None if even independent faults are too frequent.
    """
    p_fault = checks.probability("p_fault", p_fault)
    return limits.bearable(s, p_fault, binding(s, site=site, faults=[1]))


def binding(
    s: Scenario,
    common_cause: float = 0.0,
    site: Site | Airport | None = None,
    faults: Sequence[int] = (1, 2),
) -> Binding:
    """The tolerable P_fault if a failed MRCC is an alert, at the worst uniform range, at most 1.

    `faults` chooses the cases. With two receivers, two faults are not covered.
    """
    beta = checks.number("common_cause", common_cause, 0, 1)
    counts = {checks.whole("faults", count, 1, 2) for count in faults}
    cases = []
    if 1 in counts:
        cases.append(Case(s, 1))
    if 2 in counts and s.receivers > 2:
        cases.append(Case(s, 2, beta))
    if not cases:
        raise ValueError("faults must hold 1, or 2 if there are three or four receivers")
    if beta and s.receivers == 2:
        warnings.warn(
            "two receivers cannot cover two faults: common_cause is ignored", stacklevel=2
        )
    return limits.tightest(bindings(cases, site))


def break_even_common_cause(s: Scenario) -> float | None:
    """The least `dual.break_even_common_cause` at any allowed VDOP, with MRCC as an alert."""
    if s.receivers == 2:
        raise ValueError("with receivers = 2, two faults leave no healthy receiver")
    _, inverse_share = over_vdop(s, partial(inverse_break_even, s.dual_risk))
    return 1 / inverse_share if inverse_share >= 1 else None


def site(
    s: Scenario,
    skies: Skies,
    gad: str | None = None,
    aad: str | None = None,
    sigma_iono: float = DEFAULTS["sigma_iono"],
) -> Site:
    """Each sky's errors, threshold and availability.

    With `gad` or `aad` the solution is the weighted one, and the other defaults as in `sigmas`.
    With neither it is unweighted, and uses the scenario's `sigma_gnd` and `sigma_air`.
    """
    equipment = gad, aad, sigma_iono
    blocks = []
    for rows in np.array_split(np.arange(len(skies.used)), 1 + skies.used.size // 100_000):
        block = skies.azimuth_deg[rows], skies.elevation_deg[rows], skies.used[rows]
        blocks.append([errors.unweighted(*block).sigma_v, *errors.of_system(s, *block, equipment)])
    vdop, *lengths = np.concatenate(blocks, axis=1)
    x = Sigmas(*lengths)
    tests = levels.threshold(s, x), levels.vpl_h0(s, x), levels.available(s, x)
    return Site(vdop, x.sigma_v, x.sigma_a, *tests, s)
