"""An airport, and how often aircraft can land there."""

import dataclasses
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _checks as checks
from .. import almanac
from .._checks import Array
from ..scenario import Scenario
from . import errors, levels, sky
from .errors import Sigmas
from .sky import Mask

_CHOICES_AT_A_TIME = 1000  # so that memory does not grow with the number of skies


@dataclasses.dataclass(frozen=True)
class Airport:
    """A place at height zero, its satellites and its equipment, for one day from their epoch.

    The designators and `sigma_iono` are as in `site`.
    """

    lat_deg: float
    lon_deg: float
    mask_deg: float = 5.0
    orbits: almanac.Almanac = dataclasses.field(default_factory=almanac.standard)
    gad: str | None = None
    aad: str | None = None
    sigma_iono: float = 0.08

    def __post_init__(self) -> None:
        checks.number("lat_deg", self.lat_deg, -90, 90)
        checks.number("lon_deg", self.lon_deg, -180, 360)
        checks.number("mask_deg", self.mask_deg, -90, 90)


class Availability(NamedTuple):
    """A day's skies, five minutes apart, with every way to lose 0, 1 or 2 of those in view."""

    skies: tuple[int, ...]  #: how many there are with 0, 1 and 2 out
    available: tuple[int, ...]  #: in how many of them an approach may start
    in_view: NDArray[np.int64]  #: the number of satellites at each epoch
    by_epoch: NDArray[np.int64]  #: `available`, with a row for each epoch

    def overall(self, p_out: float) -> float:
        """The share of the day, if each satellite is out with this probability, independently.

        Three or more out count as unavailable.
        """
        q = checks.number("p_out", p_out, 0, 1)
        out = np.arange(sky.MOST_OUT + 1)
        working = np.maximum(self.in_view[:, None] - out, 0)
        chance_of_one_sky = q**out * (1 - q) ** working
        return float((self.by_epoch * chance_of_one_sky).sum(axis=1).mean())


class View(NamedTuple):
    """Every satellite of the almanac, with a row for each time."""

    azimuth_deg: Array
    elevation_deg: Array
    visible: Mask


def view(airport: Airport, seconds: Array) -> View:
    """The satellites at some seconds of the almanac's week."""
    positions = airport.orbits.positions(seconds)
    azimuth, elevation = sky.look_angles(positions, airport.lat_deg, airport.lon_deg)
    visible = (elevation >= airport.mask_deg) & np.array(airport.orbits.healthy)
    return View(azimuth, elevation, visible)


def sigmas(
    s: Scenario, airport: Airport, azimuth_deg: Array, elevation_deg: Array, used: Mask
) -> Sigmas:
    """The height errors with the airport's equipment. The axes are as in `errors.vertical`."""
    equipment = airport.gad, airport.aad, airport.sigma_iono
    return errors.of_system(s, azimuth_deg, elevation_deg, used, *equipment)


def choices(count: int) -> list[Mask]:
    """Every way to lose none, one or two of so many satellites, in blocks."""
    ways = np.vstack([sky.ways_to_lose(count, out) for out in range(sky.MOST_OUT + 1)])
    return np.array_split(ways, 1 + len(ways) // _CHOICES_AT_A_TIME)


def availability(s: Scenario, airport: Airport) -> Availability:
    """Count the skies of a day in which an approach may start."""
    day = view(airport, airport.orbits.toa + np.arange(0.0, sky.DAY, sky.STEP))
    in_view = day.visible.sum(axis=1)
    outages = range(sky.MOST_OUT + 1)

    by_epoch = np.zeros((len(in_view), len(outages)), dtype=np.int64)
    for epoch, (azimuth, elevation, visible) in enumerate(zip(*day, strict=True)):
        for used in choices(in_view[epoch]):
            found = sigmas(s, airport, azimuth[visible], elevation[visible], used)
            out = (~used[levels.available(s, found)]).sum(axis=1)
            by_epoch[epoch] += np.bincount(out, minlength=len(outages))

    skies = tuple(sum(len(sky.ways_to_lose(n, out)) for n in in_view) for out in outages)
    return Availability(skies, tuple(by_epoch.sum(axis=0).tolist()), in_view, by_epoch)
