"""A seeded search for a pattern of range faults that beats a limit for one fault.

Each case is one limit under its own conditions. For a few real skies, a pattern over the satellites
is changed at random, and a change stays if the station then spends more. The best pattern is judged
on fresh draws, since a search also finds what only its own draws favour.

It prints a Markdown table of what the station spends at its limit, in units of `single_risk`, and
exits 1 if a limit is beaten. Name the limits to search, `any` or `even`, or get both.
"""

import itertools
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from laaslib import CAT_I, CAT_III, Scenario, Study, almanac, gbas, geometry, simulate, single

Array = NDArray[np.float64]
GUESSES = 400  # of each kind, for each case
STEPS = 150  # of the climb from the best guess of each kind
TRIALS = {"any": 1000, "even": 2000}  # in one run; an even spread mostly misses the spike
LOOSE = 15  # a k_ffd_gnd far above the paper's, for the station that drops satellite by satellite


class Case(NamedTuple):
    """One limit, for one station."""

    limit: str  # "any" is `tolerable_any_fault`, and "even" is `tolerable`
    rule: str
    s: Scenario


class Attempt(NamedTuple):
    """A sky, and receiver 1's range errors in it, in metres."""

    azimuth: Array
    elevation: Array
    pattern: Array


def cases(limits: list[str]) -> Iterator[Case]:
    """Each limit with every station for which it is claimed."""
    rules = {"any": ("alert", "whole", "satellite"), "even": ("alert", "whole")}
    for limit, preset, m in itertools.product(limits, (CAT_I, CAT_III), (2, 3, 4)):
        for rule in rules[limit] if m > 2 else ["alert"]:
            multipliers = [5, preset.k_ffd_gnd, *[LOOSE] * (rule == "satellite")]
            for air, k in itertools.product((0, preset.sigma_gnd), multipliers):
                s = preset.replace(receivers=m, sigma_air=air, k_ffd_gnd=k, vdop="worst")
                yield Case(limit, rule, s)


def per_fault(case: Case, attempt: Attempt, seed: int, runs: int = 1) -> float:
    """P(MI) given the fault, by importance sampling towards the luck that a fault needs."""
    s = case.s
    rng = np.random.default_rng(seed)
    trials = runs * TRIALS[case.limit]
    weights = geometry.weights(attempt.azimuth, attempt.elevation)

    # The noise is that of each healthy receiver, and last the aircraft's own.
    sigmas = np.array([*[s.sigma_gnd] * (s.receivers - 1), s.sigma_air])
    shares = np.array([*[1 / (s.receivers - 1)] * (s.receivers - 1), 1])
    direction = np.outer(sigmas * shares, weights)
    direction /= np.linalg.norm(direction)
    aims = s.k_md * np.array([-1, -1, 0, 1, 1])  # some draws stay plain, to bound the scores
    z = rng.standard_normal((trials, *direction.shape))
    z += rng.choice(aims, trials)[:, None, None] * direction
    luck = (z * direction).sum(axis=(1, 2))
    scores = 1 / np.exp(np.outer(luck, aims) - aims**2 / 2).mean(axis=1)
    *healthy, own = np.moveaxis(z * sigmas[:, None], 1, 0)

    sizes = rng.uniform(-1, 1, trials) if case.limit == "even" else np.ones(trials)
    ranges = np.array([np.outer(sizes, attempt.pattern), *healthy])
    sky = attempt.azimuth, attempt.elevation
    landings = simulate.station(s, *sky, ranges, rule=case.rule)
    error = landings.error
    if s.sigma_air:  # an error of all receivers is in no B value, so it stands in for our own draw
        error = simulate.station(s.replace(sigma_air=0), *sky, ranges + own, rule=case.rule).error
    misled = (np.abs(error) > s.val) & (landings.vpl < s.val)
    return float(np.mean(scores * misled))


def poor_skies(s: Scenario, rng: np.random.Generator) -> list[tuple[Array, Array]]:
    """Azimuths and elevations of available skies, mostly poor ones, at a random place."""
    place = rng.uniform(-70, 70), rng.uniform(-180, 180)
    day = geometry.skies(almanac.standard(), *place, outages=(0, 1, 2))
    site = gbas.site(s, day)
    may_land = site.available & (day.used.sum(axis=1) <= s.satellites)
    odds = np.where(may_land, site.vdop, 0) ** 6
    rows = rng.choice(odds.size, GUESSES, p=odds / odds.sum())
    return [(day.azimuth_deg[n, day.used[n]], day.elevation_deg[n, day.used[n]]) for n in rows]


def one_way(s: Scenario, weights: Array, rng: np.random.Generator) -> Array:
    """Every range pushes the height up, and together they make about E_max."""
    e_max = single.peak(s, vdop=np.linalg.norm(weights)).error
    return rng.uniform(0.9, 1.2) * e_max * np.sign(weights) / np.abs(weights).sum()


def both_ways(s: Scenario, weights: Array, rng: np.random.Generator) -> Array:
    """The weightiest ranges sit at MRCC's threshold, so that noise decides whether they stay.

    The others centre the height on zero, so that it can be wrong in either direction.
    """
    switching = np.abs(weights) >= np.sort(np.abs(weights))[-rng.integers(1, 4)]
    at_the_threshold = s.receivers * s.t_mrcc * rng.choice([-1, 1], weights.size) * switching
    others = np.sign(weights) * ~switching
    return at_the_threshold - others * (weights @ at_the_threshold / 2) / (weights @ others)


def random_sizes(s: Scenario, weights: Array, rng: np.random.Generator) -> Array:
    """Ranges of any size, which a growing fault takes over the threshold one after another."""
    return s.receivers * s.t_mrcc * rng.uniform(-0.5, 2, weights.size) * np.sign(weights)


def climb(case: Case, attempt: Attempt, rng: np.random.Generator) -> Attempt:
    """The best attempt that random changes lead to, on the same draws throughout."""
    best = per_fault(case, attempt, seed=2, runs=4)
    for _ in range(STEPS):
        count = attempt.pattern.size
        reach = case.s.sigma_gnd * rng.choice([0.3, 1, 4])
        change = reach * rng.standard_normal(count) * (rng.random(count) < 0.4)
        stretch = 1 + 0.03 * rng.standard_normal()
        tried = attempt._replace(pattern=stretch * attempt.pattern + change)
        if (found := per_fault(case, tried, seed=2, runs=4)) > best:
            best = found
            attempt = tried
    return attempt


def search(case: Case, seed: int) -> tuple[float, float, Attempt]:
    """The share of the budget that the worst attempt spends at the limit, and its error."""
    s = case.s
    rng = np.random.default_rng(seed)
    skies = poor_skies(s, rng)
    finalists = []
    for guess in (one_way, both_ways, random_sizes):
        guesses = [Attempt(*sky, guess(s, geometry.weights(*sky), rng)) for sky in skies]
        guesses.sort(key=partial(per_fault, case, seed=0))
        best = max(guesses[-10:], key=partial(per_fault, case, seed=1, runs=4))
        finalists += [best, climb(case, best, rng)]
    worst = max(finalists, key=partial(per_fault, case, seed=3, runs=20))
    fresh = [per_fault(case, worst, seed=4 + run, runs=5) for run in range(40)]

    one_fault_only = Study(s, dual_risk=0.5, common_cause=0).solve()
    p_fault = (
        one_fault_only.tolerable_any_fault if case.limit == "any" else one_fault_only.tolerable
    )
    assert p_fault is not None
    vdop = np.linalg.norm(geometry.weights(worst.azimuth, worst.elevation))
    sigma_h0 = vdop * np.hypot(s.sigma_gnd / np.sqrt(s.receivers), s.sigma_air)
    spent = (2 * ndtr(-s.val / sigma_h0) + p_fault * np.array(fresh)) / s.single_risk
    return spent.mean(), spent.std(ddof=1) / np.sqrt(len(fresh)), worst


def main() -> int:
    """Print a row for each case. One that is three standard errors above 1 gets its pattern."""
    print("| Limit | Station | System | M | sigma_air | k_ffd_gnd | Spends | Beaten by |")
    print("|:--|:--|:--|:--|:--|:--|:--|:--|")
    searched = list(cases(sys.argv[1:] or list(TRIALS)))
    any_beaten = False
    with ProcessPoolExecutor() as pool:
        found = pool.map(search, searched, range(len(searched)))
        for (limit, rule, s), (spent, error, worst) in zip(searched, found, strict=True):
            beaten = spent - 3 * error > 1
            any_beaten |= beaten
            culprit = "; ".join(
                f"{key} {x.round(2).tolist()}" for key, x in worst._asdict().items()
            )
            cells = limit, rule, s.name, s.receivers, s.sigma_air, s.k_ffd_gnd
            result = f"{spent:.3f} ± {error:.3f} | {culprit if beaten else ''}"
            print("|", " | ".join(map(str, cells)), "|", result, "|", flush=True)
    return int(any_beaten)


if __name__ == "__main__":
    raise SystemExit(main())
