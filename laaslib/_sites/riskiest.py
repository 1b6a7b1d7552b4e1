"""The geometry that tolerates the smallest fault probability, if a failed MRCC is an alert."""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .. import single
from .._checks import Array
from .._model import search
from .._model.budget import Case
from .._model.faults import Model, model_of
from ..scenario import Scenario
from . import day, errors, screening
from .airport import Airport, view
from .levels import Site

_ZOOMS = 150, 15  # seconds either side of the riskiest sky, in which a riskier one is sought


class NoSkyError(ValueError):
    """No approach may ever start at a site."""

    def __init__(self) -> None:
        super().__init__("no sky at this site is available, so no case binds")


class Sky(NamedTuple):
    """One of an airport's skies; lengths in metres."""

    second: float  #: of the almanac's week
    satellites: tuple[int, ...]  #: the PRNs in use
    out: tuple[int, ...]  #: those in view, but lost
    sigma_v: float
    sigma_a: float
    threshold: float


class Binding(NamedTuple):
    """The whole station's fault probability that every geometry tolerates, and what sets it."""

    p_fault: float  #: that some receiver fails in one approach; each has this over their number
    faults: int  #: 1 or 2
    vdop: float | None  #: None for a limit that holds in any allowed geometry
    sky: int | Sky | None = None  #: an index into a `Site`, or an `Airport`'s sky


def bindings(cases: Sequence[Case], site: Site | Airport | None) -> list[Binding]:
    """For each case of one scenario, its riskiest VDOP, or its riskiest sky at a site."""
    distinct = set(cases)
    if site is None:
        found = {case: _at_any_vdop(case) for case in distinct}
    elif isinstance(site, Site):
        found = {case: _at_site(case, site) for case in distinct}
    else:
        found = _at_airport(cases[0].s, distinct, site)
    return [found[case] for case in cases]


def over_vdop(s: Scenario, f: Callable[[Model], Array]) -> tuple[float, float]:
    """The allowed VDOP at which f is largest, and that value. MRCC counts at its largest VMAX.

    Below the lower crossover every length but VAL is proportional to VDOP, so P(MI) only rises.
    """

    def at(vdop: Array) -> Array:
        mrcc = single.thresholds(s, vdop).mrcc_high
        return np.asarray(f(model_of(s, mrcc, vdop / s.vdop)))

    crossover = min(single.crossovers(s)[0], s.worst_vdop)
    vdop, largest = search.maximum(at, crossover, s.worst_vdop)
    return float(vdop), float(largest)


def _tolerable(inverse_p: float) -> float:
    return 1 / max(inverse_p, 1.0)


@functools.lru_cache(maxsize=64)  # every limit of a scenario needs the same few
def _at_any_vdop(case: Case) -> Binding:
    vdop, inverse_p = over_vdop(case.s, case.worst)
    return Binding(_tolerable(inverse_p), case.faulty, vdop)


def _at_site(case: Case, site: Site) -> Binding:
    s = case.s
    unused = {key: getattr(s, key) for key in ("name", "vdop", "satellites", "dual_risk")}
    if site.scenario.replace(**unused) != s:
        raise ValueError("site was made for other parameters; call gbas.site with this scenario")
    rows = np.flatnonzero(site.available)
    if not rows.size:
        raise NoSkyError
    skies = Model(s.val, s.receivers, site.sigma_v, site.sigma_a, site.threshold)
    inverse_p, index = screening.riskiest(case, skies.take(rows))
    sky = int(rows[index])
    return Binding(_tolerable(inverse_p), case.faulty, float(site.vdop[sky]), sky)


def _at_airport(s: Scenario, cases: set[Case], airport: Airport) -> dict[Case, Binding]:
    found: dict[Case, Binding] = {}
    for block in day.candidates(s, airport):
        for case in cases:
            found[case] = _tighter(case, airport, block, found.get(case))
    if not found:
        raise NoSkyError
    return {case: _climbed(case, airport, found[case]) for case in cases}


def _climbed(case: Case, airport: Airport, found: Binding) -> Binding:
    for reach in _ZOOMS:
        assert isinstance(found.sky, Sky)
        used = np.isin(airport.orbits.prn, found.sky.satellites)
        nearby = day.nearby(case.s, airport, found.sky.second, used, reach)
        if nearby.second.size:
            found = _tighter(case, airport, nearby, found)
    return found


def _tighter(case: Case, airport: Airport, skies: day.Candidates, known: Binding | None) -> Binding:
    """The limit that the riskiest of `skies` sets, or `known` if that limit is no higher."""
    model = Model(case.s.val, case.s.receivers, skies.sigma_v, skies.sigma_a, skies.threshold)
    inverse_p, row = screening.riskiest(case, model, 1 / known.p_fault if known else 0.0)
    if known and known.p_fault <= _tolerable(inverse_p):
        return known

    azimuth, elevation, visible = view(airport, skies.second[[row]])
    used = skies.used[[row]]
    prn = np.array([airport.orbits.prn])
    sky = Sky(
        second=float(skies.second[row]),
        satellites=tuple(prn[used].tolist()),
        out=tuple(prn[visible & ~used].tolist()),
        sigma_v=float(skies.sigma_v[row]),
        sigma_a=float(skies.sigma_a[row]),
        threshold=float(skies.threshold[row]),
    )
    vdop = float(errors.unweighted(azimuth, elevation, used).sigma_v[0])
    return Binding(_tolerable(inverse_p), case.faulty, vdop, sky)
