"""The skies of a day among which the riskiest must be, wherever it falls between two samples.

While no satellite rises or sets, one choice of satellites makes a track along which every length
changes smoothly. Its risk is largest at an end of the track, where the sky stops being available,
where the two thresholds cross, or on a smooth hump. So we sample each track from end to end, and
follow it to those two crossings. The riskiest of all these is then climbed to the top of its hump.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._checks import Array, Mask
from ..scenario import Scenario
from . import levels
from .airport import DAY, MOST_OUT, Airport, choices, view
from .errors import Sigmas, of_system

SAMPLING = 20.0  # seconds between the samples of a track
HALVINGS = 14  # of such a step, towards a crossing: to about a millisecond
_SKIES_AT_A_TIME = 200_000  # so that memory does not grow with the number of skies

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
        found = [_available(s, *tracks) for tracks in batch]
        found += _crossings(s, airport, batch, levels.available)
        found += _crossings(s, airport, batch, levels.mrcc_tighter)
        block = Candidates._make(_joined(found))
        if block.second.size:
            yield block


def nearby(s: Scenario, airport: Airport, second: float, used: Mask) -> Candidates:
    """The available skies with the satellites `used`, between the samples around `second`."""
    seconds = second + np.arange(-SAMPLING, SAMPLING)
    _, _, visible = view(airport, seconds)
    all_in_view = visible[:, used].all(axis=1)
    few_out = (visible & ~used).sum(axis=1) <= MOST_OUT
    same_day = (airport.orbits.toa <= seconds) & (seconds <= airport.orbits.toa + DAY)
    seconds = seconds[all_in_view & few_out & same_day]
    at_each = np.tile(used, (seconds.size, 1))
    return _available(s, seconds, at_each, _at(s, airport, seconds, at_each))


def _at(s: Scenario, airport: Airport, seconds: Array, used: Mask) -> Sigmas:
    """The height errors, given one time and one choice of satellites in each row."""
    azimuth, elevation, _ = view(airport, seconds)
    return of_system(s, azimuth, elevation, used, airport.equipment)


def _available(s: Scenario, seconds: Array, used: Mask, x: Sigmas) -> Candidates:
    """The first axis of `x` goes with `seconds`, and its last with `used`. They may be the same."""
    keep = levels.available(s, x)
    where = np.nonzero(keep)
    lengths = x.sigma_v[keep], x.sigma_a[keep], levels.threshold(s, x)[keep]
    return Candidates(seconds[where[0]], used[where[-1]], *lengths)


def _batches(s: Scenario, airport: Airport) -> Iterator[list[_Tracks]]:
    """Every track of the day."""
    batch: list[_Tracks] = []
    for seconds in _spells(airport):
        if sum(x.sigma_v.size for _, _, x in batch) > _SKIES_AT_A_TIME:
            yield batch
            batch = []
        azimuth, elevation, by_time = view(airport, seconds)
        visible = by_time[0]  # the same throughout a spell
        ways = choices(visible.sum())
        used = np.zeros((len(ways), visible.size), dtype=bool)
        used[:, visible] = ways
        x = of_system(s, azimuth[:, visible], elevation[:, visible], ways[None], airport.equipment)
        batch.append((seconds, used, x))
    yield batch


def _spells(airport: Airport) -> Iterator[Array]:
    """The day's samples, cut wherever a satellite rises or sets."""
    seconds = airport.orbits.toa + np.arange(0, DAY + 1, SAMPLING)
    _, _, visible = view(airport, seconds)
    step, satellite = np.nonzero(visible[1:] != visible[:-1])

    def is_visible(times: Array) -> Mask:
        _, _, then = view(airport, times)
        return then[np.arange(times.size), satellite]

    just_before, just_after = np.sort(_bisect(is_visible, seconds[step], seconds[step + 1]))
    for start, end in zip([seconds[0], *just_after], [*just_before, seconds[-1]], strict=True):
        if start <= end:
            yield np.linspace(start, end, 1 + math.ceil((end - start) / SAMPLING))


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
        yield _available(s, seconds, used, _at(s, airport, seconds, used))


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
