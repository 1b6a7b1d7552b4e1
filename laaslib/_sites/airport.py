"""An airport, and how often aircraft can land there."""

import dataclasses
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _checks as checks
from .. import almanac
from .._checks import Array
from ..scenario import Scenario
from . import sky
from .levels import Equipment, Levels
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


def equipment(s: Scenario, airport: Airport) -> Equipment:
    """The scenario with the airport's designators."""
    return Equipment(s, airport.gad, airport.aad, airport.sigma_iono)


def with_outages(
    station: Equipment, azimuth_deg: Array, elevation_deg: Array
) -> Iterator[tuple[Mask, Levels]]:
    """Every way to lose none, one or two of these satellites, and its levels, in blocks."""
    count = azimuth_deg.shape[-1]
    choices = np.vstack([sky.ways_to_lose(count, out) for out in range(sky.MOST_OUT + 1)])
    for start in range(0, len(choices), _CHOICES_AT_A_TIME):
        used = choices[start : start + _CHOICES_AT_A_TIME]
        yield used, station.levels(azimuth_deg, elevation_deg, used)


def availability(s: Scenario, airport: Airport) -> Availability:
    """Count the skies of a day in which an approach may start."""
    station = equipment(s, airport)
    day = view(airport, airport.orbits.toa + np.arange(0.0, sky.DAY, sky.STEP))
    in_view = day.visible.sum(axis=1)
    outages = range(sky.MOST_OUT + 1)

    by_epoch = np.zeros((len(in_view), len(outages)), dtype=np.int64)
    for epoch, (azimuth, elevation, visible) in enumerate(zip(*day, strict=True)):
        for used, levels in with_outages(station, azimuth[visible], elevation[visible]):
            out = (~used).sum(axis=1)
            by_epoch[epoch] += np.bincount(out[levels.available], minlength=len(outages))

    skies = tuple(sum(len(sky.ways_to_lose(n, out)) for n in in_view) for out in outages)
    return Availability(skies, tuple(by_epoch.sum(axis=0).tolist()), in_view, by_epoch)
