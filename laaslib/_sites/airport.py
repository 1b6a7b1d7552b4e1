"""An airport, and the skies above it."""

import dataclasses
import functools
import math
from itertools import combinations

import numpy as np

from .. import _checks as checks
from .. import almanac
from .._checks import Array, Mask
from .._readers.settings import DEFAULTS
from .errors import Equipment

DAY = 86_400  # seconds
MOST_OUT = 2
_BLOCK = 2_000_000  # the most satellites, summed over its skies, that one block of times holds
_EQUATORIAL_RADIUS = 6_378_137.0  # WGS 84, m
_ECCENTRICITY_SQUARED = 6.69437999014e-3


@dataclasses.dataclass(frozen=True)
class Airport:
    """A place at height zero, its satellites and its equipment, for one day from their epoch.

    The designators and `sigma_iono` are as in `site`.
    """

    lat_deg: float
    lon_deg: float
    mask_deg: float = DEFAULTS["mask_deg"]
    orbits: almanac.Almanac = dataclasses.field(default_factory=almanac.standard)
    gad: str | None = None
    aad: str | None = None
    sigma_iono: float = DEFAULTS["sigma_iono"]

    def __post_init__(self) -> None:
        checks.number("lat_deg", self.lat_deg, -90, 90)
        checks.number("lon_deg", self.lon_deg, -180, 360)
        checks.number("mask_deg", self.mask_deg, 0, 90)

    @property
    def equipment(self) -> Equipment:
        """What sets the noise of each range."""
        return self.gad, self.aad, self.sigma_iono


def view(airport: Airport, seconds: Array) -> tuple[Array, Array, Mask]:
    """Every satellite's azimuth, elevation and visibility, with a row for each time."""
    lat, lon = np.radians([airport.lat_deg, airport.lon_deg])
    up = np.array([math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)])
    east = np.array([-math.sin(lon), math.cos(lon), 0])
    north = np.cross(up, east)
    curvature = _EQUATORIAL_RADIUS / math.sqrt(1 - _ECCENTRICITY_SQUARED * math.sin(lat) ** 2)
    observer = curvature * up * [1, 1, 1 - _ECCENTRICITY_SQUARED]

    sight = airport.orbits.positions(seconds) - observer
    eastward = sight @ east
    northward = sight @ north
    azimuth = np.degrees(np.arctan2(eastward, northward) % math.tau)
    elevation = np.degrees(np.arctan2(sight @ up, np.hypot(eastward, northward)))
    visible = (elevation >= airport.mask_deg) & np.array(airport.orbits.healthy)
    return azimuth, elevation, visible


@functools.lru_cache(maxsize=32)
def ways_to_lose(in_view: int, out: int, width: int) -> Mask:
    """One row for each way to lose `out` satellites: those that remain, padded to `width`."""
    choices = list(combinations(range(in_view), min(out, in_view)))
    lost = np.array(choices[::-1], dtype=np.intp)  # the last satellites go first
    remain = np.tile(np.arange(width) < in_view, (len(lost), 1))
    np.put_along_axis(remain, lost, False, axis=1)
    remain.setflags(write=False)
    return remain


def in_blocks(times: Array, orbits: almanac.Almanac, out: int) -> list[Array]:
    """The times in blocks, so that memory does not grow with the number of skies."""
    most_skies = times.size * math.comb(len(orbits), out)  # if every satellite were in view
    blocks = 1 + min(most_skies * len(orbits) // _BLOCK, times.size)
    return np.array_split(times, blocks)
