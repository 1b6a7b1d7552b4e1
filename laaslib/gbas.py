"""A real station at a real airport: the weighted solution, and availability.

The error models are those of ICAO Annex 10 and RTCA DO-253 as public sources carry them. They
have not been checked against the standards' own texts. `Study` gives what a station tolerates.
"""

import numpy as np

from ._readers.settings import DEFAULTS
from ._sites import errors, levels
from ._sites.airport import Airport
from ._sites.day import Availability, availability
from ._sites.errors import Sigmas, range_errors, sigmas
from ._sites.levels import Site
from .geometry import Skies
from .scenario import Scenario

__all__ = [
    "Airport", "Availability", "Sigmas", "Site", "availability", "range_errors", "sigmas", "site",
]  # fmt: skip


def site(
    s: Scenario,
    skies: Skies,
    gad: str | None = None,
    aad: str | None = None,
    sigma_iono: float = DEFAULTS["sigma_iono"],
) -> Site:
    """Each sky's errors, threshold and availability.

    The ground's noise is `gad`'s curve, or without one `s.sigma_gnd`. The aircraft's is `aad`'s
    curve, or without one `s.sigma_air`, or with neither designator A's. `sigma_iono` always adds.
    For the paper's error-free aircraft, use `geometry.survey`.
    """
    equipment = gad, aad, sigma_iono
    blocks = []
    for rows in np.array_split(np.arange(len(skies.used)), 1 + skies.used.size // 100_000):
        block = skies.azimuth_deg[rows], skies.elevation_deg[rows], skies.used[rows]
        blocks.append([errors.unweighted(*block).sigma_v, *errors.of_system(s, *block, equipment)])
    vdop, *lengths = np.concatenate(blocks, axis=1)
    x = Sigmas(*lengths)
    tests = levels.threshold(s, x), levels.vpl_h0(s, x), levels.available(s, x)
    return Site(vdop, x.sigma_v, x.sigma_a, *tests)
