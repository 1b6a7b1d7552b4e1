"""For how much of a day aircraft can land at an airport.

A full sky that is unavailable for ten seconds a day costs an hour a year. So wherever two
neighbouring samples differ, a further one is taken between them.
"""

import dataclasses
import math
from typing import NamedTuple

import numpy as np

from .. import _checks as checks
from .._checks import Array, Mask
from ..scenario import Scenario
from . import levels
from .airport import DAY, Airport, in_blocks, view, ways_to_lose
from .errors import of_system

_STEPS = 8.0, 32.0, 128.0  # seconds between the first samples, with 0, 1 and 2 satellites out
_HALVINGS = 5  # of each step in which something changes
_HOURS_A_YEAR = 8766


class _Samples(NamedTuple):
    """The day with one number of satellites out. Each array has an entry for each sample."""

    seconds: Array  # for which the sample stands
    in_view: Array
    available: Array  # of the ways to lose that many


@dataclasses.dataclass(frozen=True)
class Availability:
    """A day's skies, with every way to lose 0, 1 or 2 of the satellites in view.

    A sky counts once for each second that it lasts.
    """

    skies: tuple[int, ...]  #: how many there are with 0, 1 and 2 out
    available: tuple[int, ...]  #: in how many of them an approach may start
    _samples: list[_Samples] = dataclasses.field(repr=False, compare=False)

    def overall(self, p_out: float) -> float:
        """The share of the day, if each satellite is out with this probability, independently.

        Three or more out are not examined, and count as unavailable.
        """
        q = checks.number("p_out", p_out, 0, 1)
        total = 0.0
        for out, (seconds, in_view, available) in enumerate(self._samples):
            working = np.maximum(in_view - out, 0)
            chance_of_one_sky = q**out * (1 - q) ** working
            total += float(seconds @ (available * chance_of_one_sky))
        return min(total / DAY, 1.0)

    def hours_lost(self, p_out: float) -> float:
        """The rest of the time, in hours a year. It is an estimate, and no bound."""
        return _HOURS_A_YEAR * (1 - self.overall(p_out))


def availability(s: Scenario, airport: Airport) -> Availability:
    """Count the skies of a day in which an approach may start."""
    samples = [_sample(s, airport, out) for out in range(len(_STEPS))]
    skies = []
    available = []
    for out, day in enumerate(samples):
        ways = [math.comb(count, out) for count in day.in_view.tolist()]
        skies.append(round(float(day.seconds @ ways)))
        available.append(round(float(day.seconds @ day.available)))
    return Availability(tuple(skies), tuple(available), samples)


def _sample(s: Scenario, airport: Airport, out: int) -> _Samples:
    times = np.arange(0, DAY + 1, _STEPS[out])
    visible, available = _look(s, airport, out, times)
    for _ in range(_HALVINGS):
        rises_or_sets = (visible[1:] != visible[:-1]).any(axis=1)
        count_changes = available[1:] != available[:-1]
        after = 1 + np.flatnonzero(rises_or_sets | count_changes)
        middles = (times[after - 1] + times[after]) / 2
        then_visible, then_available = _look(s, airport, out, middles)
        times = np.insert(times, after, middles)
        visible = np.insert(visible, after, then_visible, axis=0)
        available = np.insert(available, after, then_available)

    halfway = (times[1:] + times[:-1]) / 2
    seconds = np.diff(halfway, prepend=0, append=DAY)
    return _Samples(seconds, visible.sum(axis=1), available)


def _look(s: Scenario, airport: Airport, out: int, times: Array) -> tuple[Mask, Array]:
    """At each time, who is in view, and how many ways to lose `out` of them leave a usable sky."""
    visible = []
    available = []
    for block in in_blocks(times, airport.orbits, out):
        azimuth, elevation, seen = view(airport, airport.orbits.toa + block)
        in_view = seen.sum(axis=1)
        usable = np.zeros(block.size)
        for count in np.unique(in_view):  # the times with equally many satellites go together
            rows = in_view == count
            shape = rows.sum(), count
            az = azimuth[rows][seen[rows]].reshape(shape)
            el = elevation[rows][seen[rows]].reshape(shape)
            used = ways_to_lose(count, out, count)[None]
            errors = of_system(s, az, el, used, airport.equipment)
            usable[rows] = levels.available(s, errors).sum(axis=1)
        visible.append(seen)
        available.append(usable)
    return np.vstack(visible), np.concatenate(available)
