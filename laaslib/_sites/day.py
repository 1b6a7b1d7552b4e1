"""The skies of a day among which the riskiest must be, wherever it falls between two samples.

While no satellite rises or sets, one choice of satellites makes a track along which every length
changes smoothly. Its risk is largest at an end of the track, where the sky stops being available,
where the two thresholds cross, or on a smooth hump. So we keep the ends, follow each track to those
two crossings, and keep the samples at which it turns and one every five minutes. The riskiest
of all these is then climbed to the top of its hump.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._checks import Array
from ..scenario import Scenario
from . import sky
from .airport import Airport, equipment, view, with_outages
from .levels import Levels
from .sky import Mask

SAMPLING = 20.0  # seconds between the samples of a track
HALVINGS = 8  # of such a step, towards a crossing
_SKIES_AT_A_TIME = 30_000
_CROSSINGS_AT_A_TIME = 1000


class Candidates(NamedTuple):
    """Available skies, one to a row; lengths in metres."""

    second: Array
    used: Mask  # a column for every satellite of the almanac
    sigma_v: Array
    sigma_a: Array
    threshold: Array


class _Crossings(NamedTuple):
    """Steps of tracks in which a sky's availability, or else its tighter test, changes."""

    before: Array
    after: Array
    used: Mask
    of_availability: Mask


def candidates(s: Scenario, airport: Airport) -> Iterator[Candidates]:
    """The skies that may be the riskiest, in blocks of bounded size."""
    found: list[Candidates] = []
    crossings: list[_Crossings] = []
    for seconds, used, levels in _tracks(s, airport):
        found.append(_samples(seconds, used, levels))
        crossings += _crossings(seconds, used, levels)
        if _size(crossings) > _CROSSINGS_AT_A_TIME:
            found += _follow(s, airport, crossings)
            crossings = []
        if _size(found) > _SKIES_AT_A_TIME:
            yield Candidates._make(_joined(found))
            found = []
    found += _follow(s, airport, crossings)
    if _size(found):
        yield Candidates._make(_joined(found))


def nearby(s: Scenario, airport: Airport, second: float, used: Mask, reach: float) -> Candidates:
    """The same choice of satellites at this time and some within `reach` seconds of it."""
    seconds = second + reach * np.arange(-10, 11) / 10
    azimuth, elevation, visible = view(airport, seconds)
    choice = np.broadcast_to(used, visible.shape)
    levels = equipment(s, airport).levels_by_row(azimuth, elevation, choice)

    all_in_view = visible[:, used].all(axis=1)
    few_out = (visible & ~used).sum(axis=1) <= sky.MOST_OUT
    same_day = (airport.orbits.toa <= seconds) & (seconds <= airport.orbits.toa + sky.DAY)
    keep = levels.available & all_in_view & few_out & same_day
    fields = seconds, choice, levels.sigma_v, levels.sigma_a, levels.threshold
    return Candidates._make(field[keep] for field in fields)


def _tracks(s: Scenario, airport: Airport) -> Iterator[tuple[Array, Mask, Levels]]:
    """Times, choices of satellites, and levels with a row per time and a column per choice."""
    station = equipment(s, airport)
    for start, end in _spells(airport):
        seconds = np.linspace(start, end, 1 + math.ceil((end - start) / SAMPLING))
        seen = view(airport, seconds)
        visible = seen.visible[0]
        azimuth = seen.azimuth_deg[:, visible]
        elevation = seen.elevation_deg[:, visible]
        for choices, levels in with_outages(station, azimuth, elevation):
            used = np.zeros((len(choices), visible.size), dtype=bool)
            used[:, visible] = choices
            yield seconds, used, levels


def _spells(airport: Airport) -> Iterator[tuple[float, float]]:
    """The day, cut every five minutes and wherever a satellite rises or sets."""
    seconds = airport.orbits.toa + np.arange(0, sky.DAY + 1, SAMPLING)
    visible = view(airport, seconds).visible
    step, satellite = np.nonzero(visible[1:] != visible[:-1])

    def is_visible(times: Array) -> Mask:
        return view(airport, times).visible[np.arange(times.size), satellite]

    events = zip(*_bisect(is_visible, seconds[step], seconds[step + 1]), strict=True)
    marks = airport.orbits.toa + np.arange(0, sky.DAY + 1, sky.STEP)
    cuts = sorted([*events, *zip(marks, marks, strict=True)])  # (just before, just after)
    for (_, start), (end, _) in pairwise(cuts):
        if start <= end:
            yield start, end


def _samples(seconds: Array, used: Mask, levels: Levels) -> Candidates:
    """The ends of each track, and the samples at which it turns."""
    keep = np.ones_like(levels.available)
    keep[1:-1] = _turns(levels.sigma_v) | _turns(levels.threshold)
    at = np.nonzero(keep & levels.available)
    time, choice = at
    lengths = levels.sigma_v[at], levels.sigma_a[at], levels.threshold[at]
    return Candidates(seconds[time], used[choice], *lengths)


def _turns(values: Array) -> Mask:
    rising = values[1:] > values[:-1]
    return rising[1:] != rising[:-1]


def _crossings(seconds: Array, used: Mask, levels: Levels) -> Iterator[_Crossings]:
    counts = levels.available[1:] | levels.available[:-1]
    for of_availability, state in (True, levels.available), (False, levels.mrcc_tighter):
        step, choice = np.nonzero(counts & (state[1:] != state[:-1]))
        kind = np.full(step.size, of_availability)
        yield _Crossings(seconds[step], seconds[step + 1], used[choice], kind)


def _follow(s: Scenario, airport: Airport, parts: list[_Crossings]) -> Iterator[Candidates]:
    """The available skies just before and just after each crossing."""
    if not _size(parts):
        return
    crossings = _Crossings._make(_joined(parts))

    def levels_at(seconds: Array) -> Levels:
        azimuth, elevation, _ = view(airport, seconds)
        return equipment(s, airport).levels_by_row(azimuth, elevation, crossings.used)

    def state(seconds: Array) -> Mask:
        levels = levels_at(seconds)
        return np.where(crossings.of_availability, levels.available, levels.mrcc_tighter)

    for seconds in _bisect(state, crossings.before, crossings.after):
        levels = levels_at(seconds)
        fields = seconds, crossings.used, levels.sigma_v, levels.sigma_a, levels.threshold
        yield Candidates._make(field[levels.available] for field in fields)


def _bisect(state: Callable[[Array], Mask], before: Array, after: Array) -> tuple[Array, Array]:
    """Narrow each pair of times, between which the state changes."""
    first = state(before)
    for _ in range(HALVINGS):
        middle = (before + after) / 2
        unchanged = state(middle) == first
        before = np.where(unchanged, middle, before)
        after = np.where(unchanged, after, middle)
    return before, after


def _size(parts: Iterable[Candidates | _Crossings]) -> int:
    return sum(len(part.used) for part in parts)


def _joined(parts: Iterable[Candidates | _Crossings]) -> list[Array]:
    return [np.concatenate(field) for field in zip(*parts, strict=True)]
