"""The skies of a day among which the riskiest must be, wherever it falls between two samples.

While no satellite rises or sets, one choice of satellites makes a track along which every length
changes smoothly. Its risk is largest at an end of the track, where the sky stops being available,
where the two thresholds cross, or on a smooth hump. So we keep the ends, follow each track to those
two crossings, and keep the samples at which it turns and one every five minutes. The riskiest
of all these is then climbed to the top of its hump.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from .._checks import Array, Mask
from ..scenario import Scenario
from . import levels
from .airport import DAY, EPOCHS, MOST_OUT, Airport, choices, sigmas, view
from .errors import Sigmas

SAMPLING = 20.0  # seconds between the samples of a track
HALVINGS = 8  # of such a step, towards a crossing
_TRACKS_AT_A_TIME = 15_000  # so that memory does not grow with the number of skies

# Times, choices of satellites, and errors with a row per time and a column per choice.
_Tracks = tuple[Array, Mask, Sigmas]


class Candidates(NamedTuple):
    """Available skies, one to a row; lengths in metres."""

    second: Array
    used: Mask  # a column for every satellite of the almanac
    sigma_v: Array
    sigma_a: Array
    threshold: Array


def candidates(s: Scenario, airport: Airport) -> Iterator[Candidates]:
    """The skies that may be the riskiest, in blocks of bounded size."""
    for batch in _batches(s, airport):
        found = [_samples(s, *tracks) for tracks in batch]
        found += _crossings(s, airport, batch, levels.available)
        found += _crossings(s, airport, batch, levels.mrcc_tighter)
        block = Candidates._make(_joined(found))
        if block.second.size:
            yield block


def nearby(s: Scenario, airport: Airport, second: float, used: Mask, reach: float) -> Candidates:
    """The available skies with the satellites `used`, at times within `reach` of `second`."""
    seconds = second + reach * np.arange(-10, 11) / 10
    _, _, visible = view(airport, seconds)
    all_in_view = visible[:, used].all(axis=1)
    few_out = (visible & ~used).sum(axis=1) <= MOST_OUT
    same_day = (airport.orbits.toa <= seconds) & (seconds <= airport.orbits.toa + DAY)
    seconds = seconds[all_in_view & few_out & same_day]
    return _available(s, airport, seconds, np.tile(used, (seconds.size, 1)))


def _at(s: Scenario, airport: Airport, seconds: Array, used: Mask) -> Sigmas:
    """The height errors, given one time and one choice of satellites in each row."""
    azimuth, elevation, _ = view(airport, seconds)
    return sigmas(s, airport, azimuth, elevation, used)


def _available(s: Scenario, airport: Airport, seconds: Array, used: Mask) -> Candidates:
    x = _at(s, airport, seconds, used)
    keep = levels.available(s, x)
    fields = seconds, used, x.sigma_v, x.sigma_a, levels.threshold(s, x)
    return Candidates._make(field[keep] for field in fields)


def _batches(s: Scenario, airport: Airport) -> Iterator[list[_Tracks]]:
    """Every track of the day."""
    batch: list[_Tracks] = []
    for seconds in _spells(airport):
        if sum(len(used) for _, used, _ in batch) > _TRACKS_AT_A_TIME:
            yield batch
            batch = []
        azimuth, elevation, by_time = view(airport, seconds)
        visible = by_time[0]  # the same throughout a spell
        ways = choices(visible.sum())
        used = np.zeros((len(ways), visible.size), dtype=bool)
        used[:, visible] = ways
        x = sigmas(s, airport, azimuth[:, visible], elevation[:, visible], ways[None])
        batch.append((seconds, used, x))
    yield batch


def _spells(airport: Airport) -> Iterator[Array]:
    """The day's samples, cut every five minutes and wherever a satellite rises or sets."""
    seconds = airport.orbits.toa + np.arange(0, DAY + 1, SAMPLING)
    _, _, visible = view(airport, seconds)
    step, satellite = np.nonzero(visible[1:] != visible[:-1])

    def is_visible(times: Array) -> Mask:
        _, _, then = view(airport, times)
        return then[np.arange(times.size), satellite]

    events = zip(*_bisect(is_visible, seconds[step], seconds[step + 1]), strict=True)
    marks = airport.orbits.toa + np.append(EPOCHS, DAY)
    cuts = sorted([*events, *zip(marks, marks, strict=True)])  # (just before, just after)
    for (_, start), (end, _) in pairwise(cuts):
        if start <= end:
            yield np.linspace(start, end, 1 + math.ceil((end - start) / SAMPLING))


def _samples(s: Scenario, seconds: Array, used: Mask, x: Sigmas) -> Candidates:
    """The ends of each track, and the samples at which sigma_v or the threshold turns."""
    threshold = levels.threshold(s, x)
    keep = levels.available(s, x)
    keep[1:-1] &= _turns(x.sigma_v) | _turns(threshold)
    time, choice = np.nonzero(keep)
    return Candidates(
        seconds[time], used[choice], x.sigma_v[keep], x.sigma_a[keep], threshold[keep]
    )


def _turns(values: Array) -> Mask:
    rising = values[1:] > values[:-1]
    return rising[1:] != rising[:-1]


def _crossings(
    s: Scenario, airport: Airport, batch: list[_Tracks], state: Callable[[Scenario, Sigmas], Mask]
) -> Iterator[Candidates]:
    """The available skies just before and just after each change of a track's state."""
    steps = []
    for seconds, used, x in batch:
        available = levels.available(s, x)
        changes = np.diff(state(s, x), axis=0)
        step, choice = np.nonzero(changes & (available[1:] | available[:-1]))
        steps.append((seconds[step], seconds[step + 1], used[choice]))
    before, after, used = _joined(steps)
    for seconds in _bisect(lambda times: state(s, _at(s, airport, times, used)), before, after):
        yield _available(s, airport, seconds, used)


def _bisect(state: Callable[[Array], Mask], before: Array, after: Array) -> tuple[Array, Array]:
    """Narrow each pair of times, between which the state changes."""
    first = state(before)
    for _ in range(HALVINGS):
        middle = (before + after) / 2
        unchanged = state(middle) == first
        before = np.where(unchanged, middle, before)
        after = np.where(unchanged, after, middle)
    return before, after


def _joined(parts: Iterable[Sequence[Any]]) -> list[Any]:
    return [np.concatenate(field) for field in zip(*parts, strict=True)]
