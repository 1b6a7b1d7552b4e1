"""An airport, the skies above it, and in how many of them aircraft can land."""

import dataclasses
import functools
import math
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _checks as checks
from .. import almanac
from .._checks import Array, Mask
from .._readers.settings import DEFAULTS
from ..scenario import Scenario
from . import levels
from .errors import Equipment, of_system

DAY = 86_400  # seconds
EPOCHS = np.arange(0.0, DAY, 300)  # of the skies that are counted
MOST_OUT = 2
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
    sigma_iono: float | None = None

    def __post_init__(self) -> None:
        checks.number("lat_deg", self.lat_deg, -90, 90)
        checks.number("lon_deg", self.lon_deg, -180, 360)
        checks.number("mask_deg", self.mask_deg, 0, 90)

    @property
    def equipment(self) -> Equipment:
        """What sets the noise of each range."""
        return self.gad, self.aad, self.sigma_iono


class Availability(NamedTuple):
    """A day's skies, five minutes apart, with every way to lose 0, 1 or 2 of those in view."""

    skies: tuple[int, ...]  #: how many there are with 0, 1 and 2 out
    available: tuple[int, ...]  #: in how many of them an approach may start
    in_view: NDArray[np.int64]  #: the number of satellites at each epoch
    by_epoch: NDArray[np.int64]  #: `available`, with a row for each epoch

    def overall(self, p_out: float) -> float:
        """The share of the day, if each satellite is out with this probability, independently.

        It is a lower bound: three or more out are not examined, and count as unavailable.
        """
        q = checks.number("p_out", p_out, 0, 1)
        out = np.arange(MOST_OUT + 1)
        working = np.maximum(self.in_view[:, None] - out, 0)
        chance_of_one_sky = q**out * (1 - q) ** working
        return float((self.by_epoch * chance_of_one_sky).sum(axis=1).mean())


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


def choices(count: int) -> Mask:
    """Every way to lose none, one or two of so many satellites."""
    return np.vstack([ways_to_lose(count, out, count) for out in range(MOST_OUT + 1)])


def availability(s: Scenario, airport: Airport) -> Availability:
    """Count the skies of a day in which an approach may start."""
    azimuth, elevation, visible = view(airport, airport.orbits.toa + EPOCHS)
    in_view = visible.sum(axis=1)
    outages = range(MOST_OUT + 1)

    by_epoch = np.zeros((len(in_view), len(outages)), dtype=np.int64)
    for epoch, seen in enumerate(visible):
        used = choices(in_view[epoch])
        found = of_system(s, azimuth[epoch, seen], elevation[epoch, seen], used, airport.equipment)
        out = (~used[levels.available(s, found)]).sum(axis=1)
        by_epoch[epoch] = np.bincount(out, minlength=len(outages))

    skies = tuple(sum(len(ways_to_lose(n, out, n)) for n in in_view) for out in outages)
    return Availability(skies, tuple(by_epoch.sum(axis=0).tolist()), in_view, by_epoch)
