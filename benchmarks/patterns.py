"""A check of the arguments for one fault in docs/equations.md, against a simulated station.

It draws systems, real skies and patterns of range faults, and sets each simulated P(MI) against the
bound that the argument gives. It exits 1 if one is exceeded. Finding none proves nothing more.
"""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from laaslib import CAT_I, Scenario, almanac, geometry, simulate, single

Array = NDArray[np.float64]
SYSTEMS = 200
TRIALS = 5000  # in one run
# Each claim: the station's rule, whether fault sizes are uniform, and its factor on the bound.
CLAIMS = {
    "Alerts, any fault": ("alert", False, 1),
    "Drops whole, any fault": ("whole", False, 1),
    "Drops satellite by satellite, any fault": ("satellite", False, 2),
    "Alerts, the paper's margin": ("alert", True, 1),
    "Drops whole, the paper's margin": ("whole", True, 1),
}


class Case(NamedTuple):
    """A system, its sky's azimuths and elevations, and receiver 1's range errors in metres."""

    s: Scenario
    sky: tuple[Array, Array]
    pattern: Array


def cases() -> Iterator[Case]:
    """Random ones, after one over Frankfurt that is known to need the factor of two."""
    azimuth = np.array([188.35, 155.62, 291.81, 54.96, 108.08])
    elevation = np.array([66.02, 34.31, 67.68, 28.52, 39.05])
    vdop = np.linalg.norm(geometry.weights(azimuth, elevation))
    s = CAT_I.replace(val=5.3, receivers=4, k_ffd_gnd=7.5, vdop=vdop)
    yield Case(s, (azimuth, elevation), np.array([-2.6, -2.57, 2.07, 2.1, 2.58]))

    rng = np.random.default_rng(0)
    for _ in range(SYSTEMS):
        s, sky = system(rng)
        yield from (Case(s, sky, pattern) for pattern in patterns(s, geometry.weights(*sky), rng))


def system(rng: np.random.Generator) -> tuple[Scenario, tuple[Array, Array]]:
    """A real sky, and a system whose VAL only just allows it."""
    place = rng.uniform(-70, 70), rng.uniform(-180, 180)
    seen = geometry.skies(almanac.standard(), *place, rng.uniform(0, 86_400))
    chosen = rng.permutation(seen.prn.size)[: rng.integers(5, 9)]
    sky = seen.azimuth_deg[0, chosen], seen.elevation_deg[0, chosen]
    s = CAT_I.replace(
        k_md=rng.uniform(2, 5),
        k_ffd_gnd=np.exp(rng.uniform(np.log(5), np.log(40))),
        receivers=rng.integers(3, 5),
        sigma_air=rng.choice([0, 0.1]),
        vdop=np.linalg.norm(geometry.weights(*sky)),
    )
    return s.replace(val=s.val * s.vdop / s.worst_vdop * rng.uniform(1, 1.2)), sky


def patterns(s: Scenario, weights: Array, rng: np.random.Generator) -> list[Array]:
    """Receiver 1's range errors, in metres, of three kinds."""
    at_the_peak = single.peak(s).error * np.sign(weights) / np.abs(weights).sum()
    threshold = s.receivers * s.t_mrcc  # the range error that just fails MRCC
    any_sizes = threshold * rng.uniform(-0.5, 2, weights.size) * np.sign(weights)

    # Noise decides whether the weightiest ranges stay. The others centre the height on zero.
    switches = np.abs(weights) >= np.sort(np.abs(weights))[-rng.integers(1, 4)]
    switching = threshold * rng.choice([-1, 1], weights.size) * switches
    others = np.sign(weights) * ~switches
    both_ways = switching - others * (weights @ switching / 2) / (weights @ others)
    return [at_the_peak, any_sizes, both_ways]


def over_the_bound(claim: str, case: Case, seed: int = 0) -> float:
    """P(MI) with no healthy receiver dropped, by importance sampling, over the claim's bound."""
    s, sky, pattern = case
    rule, is_uniform, factor = CLAIMS[claim]
    rng = np.random.default_rng(seed)

    # The noise is that of each healthy receiver, and last the aircraft's own.
    healthy = s.receivers - 1
    sigmas = np.array([*[s.sigma_gnd] * healthy, s.sigma_air])
    direction = np.outer(sigmas / [*[healthy] * healthy, 1], geometry.weights(*sky))
    direction /= np.linalg.norm(direction)
    aims = s.k_md * np.array([-1, 0, 1])  # some draws stay plain, to bound the scores
    z = rng.standard_normal((TRIALS, *direction.shape))
    z += rng.choice(aims, TRIALS)[:, None, None] * direction
    luck = (z * direction).sum(axis=(1, 2))
    marks = 1 / np.exp(np.outer(luck, aims) - aims**2 / 2).mean(axis=1)
    *noise, own = np.moveaxis(z * sigmas[:, None], 1, 0)

    sizes = rng.uniform(0, 1.07, TRIALS) if is_uniform else np.ones(TRIALS)  # past the peak
    ranges = np.array([np.outer(sizes, pattern), *noise])
    landings = simulate.station(s, *sky, ranges, rule=rule)
    perfect = s.replace(sigma_air=0)  # so that our aimed draw is the aircraft's only error
    error = simulate.station(perfect, *sky, ranges + own, rule=rule).error
    none_blamed = landings.kept[1:].all(axis=(0, 2))
    misled = (np.abs(error) > s.val) & (landings.vpl < s.val) & none_blamed

    per_fault = single.worst_uniform(s).probability if is_uniform else ndtr(-s.k_md)
    by_noise_alone = s.single_risk / (s.receivers + 1)  # 2 Q(K_ffmd)
    return float(np.mean(marks * misled) / (factor * per_fault + by_noise_alone))


def judge(claim: str) -> tuple[float, float]:
    """The worst case's share of the bound, and its standard error, on draws that chose nothing."""
    suspects = sorted(cases(), key=partial(over_the_bound, claim))[-20:]
    worst = max(suspects, key=lambda x: sum(over_the_bound(claim, x, n) for n in range(1, 11)))
    fresh = [over_the_bound(claim, worst, seed) for seed in range(100, 200)]
    return float(np.mean(fresh)), float(np.std(fresh, ddof=1) / np.sqrt(len(fresh)))


def main() -> int:
    """Print a row for each claim. One that is three standard errors above its bound fails."""
    print("| Claim | P(MI) over its bound, at most | Holds |\n|:--|:--|:--|")
    all_hold = True
    with ProcessPoolExecutor() as pool:
        for claim, (share, error) in zip(CLAIMS, pool.map(judge, CLAIMS), strict=True):
            holds = share - 3 * error <= 1
            all_hold &= holds
            print(f"| {claim} | {share:.3f} ± {error:.3f} | {'yes' if holds else '**no**'} |")
    return 0 if all_hold else 1


if __name__ == "__main__":
    raise SystemExit(main())
