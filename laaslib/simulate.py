"""A Monte Carlo check that simulates the system from its definitions (eq. 1-8).

It shares no formula with `single` or `dual`, and reads no threshold or derived sigma from the
scenario: it draws errors, forms B values and protection levels, and counts.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as checks
from ._checks import Array
from ._model.station import Landings, screen, station
from .scenario import Scenario

__all__ = [
    "Estimate", "Landings", "RangeRun", "b_values", "pmi", "protection_levels", "range_domain",
    "screen", "station",
]  # fmt: skip


class Estimate(NamedTuple):
    """A simulated probability and its standard error."""

    value: float
    stderr: float


class RangeRun(NamedTuple):
    """What a range-domain simulation saw."""

    passed: int  #: trials in which every B value of receiver 1 passed the MRCC
    largest: float  #: the largest vertical B value among those trials, m; 0 if there was none
    vdop: float  #: a healthy receiver's r.m.s. vertical error over sigma_gnd


def b_values(errors: ArrayLike) -> Array:
    """The mean of all receivers minus the mean of the others, in metres (eq. 1).

    The receivers run along the first axis.
    """
    e = checks.array("errors", errors, finite=True)
    if e.ndim == 0 or len(e) < 2:
        raise ValueError("errors must hold at least two receivers")
    total = e.sum(0)
    return np.asarray(total / len(e) - (total - e) / (len(e) - 1))


def protection_levels(s: Scenario, errors: ArrayLike) -> Array:
    """Each receiver's VPL, in metres, from all receivers' vertical errors (eq. 2-7)."""
    b = b_values(errors)
    if len(b) != s.receivers:
        raise ValueError(f"errors must hold {s.receivers} receivers, not {len(b)}")
    return np.abs(b) + s.k_md * s.vdop * math.sqrt(s.sigma_gnd**2 / (len(b) - 1) + s.sigma_air**2)


def pmi(
    s: Scenario,
    faults: ArrayLike,
    samples: int = 200_000,
    seed: int | None = 0,
    *,
    vpl1_only: bool = False,
) -> Estimate:
    """Estimate P(MI) given `faults` = (e,) or (e1, e2) in metres, by importance sampling.

    MI is an error (eq. 8, plus the aircraft's own) beyond VAL while every VPL is below it.
    `vpl1_only` tests the first receiver alone, as the paper does for one fault; at a peak, equal
    seeds give both the same draws. (0, 0) means that no draw was misleading.
    """
    fixed = checks.array("faults", faults, finite=True)
    if fixed.shape not in ((1,), (2,)):
        raise ValueError("faults must be (e,) or (e1, e2)")
    healthy = s.receivers - len(fixed)
    if healthy < 1:
        raise ValueError("with receivers = 2, two faults leave no healthy receiver")
    samples = checks.whole("samples", samples, 2)

    sigma = s.vdop * s.sigma_gnd
    air = s.vdop * s.sigma_air
    root = math.sqrt(healthy)

    def land(z: Array) -> tuple[Array, Array]:
        """The ground's error, and VAL less the largest VPL, for healthy errors z sigma."""
        errors = np.vstack([np.outer(fixed, np.ones(z.shape[1])), sigma * z])
        levels = protection_levels(s, errors)
        return errors.mean(0), s.val - (levels[0] if vpl1_only else levels.max(0))

    def pilot(sign: int, common: Array) -> tuple[Array, Array]:
        """A slack, positive where this common error can mislead, and the air's error for it."""
        error, room = land(np.tile(common / root, (healthy, 1)))
        short = s.val - sign * error
        within_reach = 40 * air - short  # further than 40 sigmas, the air's error never goes
        air_sigmas = sign * np.maximum(short, 0) / max(air, 1e-100)
        return np.minimum(within_reach, room), air_sigmas

    # A pilot finds the likeliest misleading point of each sign. The healthy receivers' common
    # error and the aircraft's own are drawn around those points and weighted back, so a poor aim
    # adds noise but no bias.
    tried = [_aim(partial(pilot, sign), root) for sign in (1, -1)]
    found = [aim for aim in tried if aim]
    aims, air_aims, widths = np.transpose(found or [(0.0, 0.0, 1.0)])
    spreads = np.minimum(widths, 1)
    log_odds = np.log(spreads) - (aims**2 + air_aims**2) / 2
    log_share = log_odds - np.logaddexp.reduce(log_odds)
    floor = -log_odds.max()

    rng = np.random.default_rng(seed)
    total = squares = 0.0
    for size in _batches(samples, s.receivers):
        z = rng.standard_normal((healthy, size))
        pick = np.where(rng.random(size) < math.exp(log_share[0]), 0, -1)
        own = air_aims[pick] + rng.standard_normal(size) if air else np.zeros(size)
        plain = z.sum(0) / root
        common = aims[pick] + spreads[pick] * plain
        error, room = land(z + (common - plain) / root)
        misled = (np.abs(error + air * own) > s.val) & (room > 0)
        hits = common[misled, None]
        own = own[misled, None]
        drawn = log_share - np.log(spreads) - ((hits - aims) / spreads) ** 2 / 2
        drawn += own * air_aims - air_aims**2 / 2  # the aimed density of `own` over its true one
        # Weights are kept relative to exp(-floor), so that their squares do not underflow.
        weights = np.exp(floor - hits[:, 0] ** 2 / 2 - np.logaddexp.reduce(drawn, axis=1))
        total += weights.sum()
        squares += np.square(weights).sum()
    mean = total / samples
    variance = max(squares / samples - mean**2, 0.0) / (samples - 1)
    return Estimate(float(mean * math.exp(-floor)), math.sqrt(variance) * math.exp(-floor))


def range_domain(
    s: Scenario,
    coefficients: ArrayLike,
    bias: ArrayLike = 0.0,
    samples: int = 50_000,
    seed: int | None = 0,
) -> RangeRun:
    """Simulate the ground MRCC on per-satellite errors for one geometry (eq. 1, 5, 49-53).

    `coefficients` are the satellites' S_v. Receiver 1 carries `bias` metres of range error,
    one value or one per satellite, on top of its noise.
    """
    s_v = checks.array("coefficients", coefficients, finite=True)
    offset = checks.array("bias", bias, finite=True)
    if s_v.ndim != 1 or s_v.size == 0 or offset.shape not in ((), s_v.shape):
        raise ValueError("coefficients must be one per satellite; bias the same, or one value")
    samples = checks.whole("samples", samples, 1)
    # Row j of b_values(identity) holds the weights of B_j, so its length is B's standard deviation.
    limit = s.k_ffd_gnd * s.sigma_gnd * np.linalg.norm(b_values(np.eye(s.receivers))[0])
    rng = np.random.default_rng(seed)
    passed = 0
    largest = squares = 0.0
    for size in _batches(samples, s.receivers * s_v.size):
        errors = s.sigma_gnd * rng.standard_normal((s.receivers, size, s_v.size))
        errors[0] += offset
        b = b_values(errors)[0]
        survivors = b[(np.abs(b) <= limit).all(1)]
        passed += len(survivors)
        largest = max(largest, float(np.abs(survivors @ s_v).max(initial=0)))
        squares += np.square(errors[-1] @ s_v).sum()
    return RangeRun(passed, largest, math.sqrt(squares / samples) / s.sigma_gnd)


def _aim(pilot: Callable[[Array], tuple[Array, Array]], scale: float) -> tuple[float, ...] | None:
    """The likeliest (common, air) error that misleads, and the length of the stretch that can."""
    middle = 0.0
    for half in (40, 0.25, 1e-3, 1e-5, 1e-7, 1e-9):  # zoom in until a narrow stretch shows
        z = middle + scale * half * np.linspace(-1, 1, 8000)  # no round numbers, so no exact ties
        slack, own = pilot(z)
        middle = z[np.argmax(slack)]
        z = z[slack > 0]
        own = own[slack > 0]
        if z.size >= 10:
            best = np.argmin(np.hypot(z, own))
            return z[best], own[best], z[-1] - z[0]
    return None


def _batches(samples: int, numbers_per_sample: int) -> Iterator[int]:
    """Batch sizes that keep the arrays small whatever the sample count."""
    step = max(60_000 // numbers_per_sample, 1)
    return (min(step, samples - start) for start in range(0, samples, step))
