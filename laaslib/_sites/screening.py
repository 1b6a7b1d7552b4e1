"""The riskiest of many skies, without computing them all in full. Symbols are as in `faults`."""

import math
from functools import partial

import numpy as np
from scipy.special import ndtr

from .._checks import Array
from .._model import faults, gaussian, quadrature, uniform
from .._model.budget import Case
from .._model.faults import Model
from .._model.quadrature import Rows
from .._model.uniform import Failure


def riskiest(case: Case, k: Model, known: float = 0.0) -> tuple[float, int]:
    """The largest `case.worst` of a flat model, and its index. It is exact if above `known` and 1.

    No sky is dropped on a guess. U times the risk never falls as U grows, so the risk at U bounds
    that at every smaller range. Each sky walks down from an endless range, as far as that bound
    allows, until its faults are too small to matter. Every bound is set against that sky's own
    allowance, which does not depend on U.
    """
    at_most = case.risk(k, partial(ceiling, k))
    rows = np.union1d(np.flatnonzero(at_most > max(known, 1.0)), at_most.argmax())
    left = k.take(rows)
    endless = case.risk(left, partial(total, left))
    guess = endless / (k.val + left.radius)
    likely = rows[np.argsort(guess)[-3:]]
    bar = max(case.worst(k.take(likely)).max(), known, 1.0) * (1 - 1e-5)

    u = endless / bar
    for _ in range(8):
        may_matter = case.risk(left, partial(untested, left, u)) > bar
        rows = rows[may_matter]
        u = u[may_matter]
        left = k.take(rows)
        u *= np.minimum(case.at(left, u) / bar, 1)

    rows = np.union1d(rows, likely)
    risks = case.worst(k.take(rows))
    return float(risks.max()), int(rows[risks.argmax()])


def total(k: Model, failure: Failure) -> Array:
    """U^draws times `uniform.mean`, once the range takes in every fault that counts.

    Nothing then ties the gap g - h to h, so h and A merge into one normal variable.
    """
    c = failure.dilution(k)
    noise = failure.noise(k)

    def integrand(gap: Array, row: Rows) -> Array:
        values = c * faults.hazard(gap - k.val, noise[row])
        if failure == uniform.TWO_INDEPENDENT:  # how far apart they may be
            values *= 2 * (k.radius[row] - (c - 1) * np.abs(gap))
        if failure.ties(k):
            values *= faults.pair_passes(k.take(row), gap)
        return values

    return quadrature.integrate(integrand, np.outer([-1, 0, 1], failure.largest_gap(k)))


def ceiling(k: Model, failure: Failure) -> Array:
    """A bound on P(MI) for faults of any size: the tests cap what they add to h + A."""
    return 2 * faults.hazard(failure.largest_gap(k) - k.val, failure.noise(k))


def untested(k: Model, u: Array, failure: Failure) -> Array:
    """A bound on `uniform.mean` for every range up to u: its value if no test ever alerted.

    The faults' share of the error has a flat density up to u / c, or a tent for two draws.
    Letting that density go on below its lower end can only add to the chance.
    """
    noise = np.hypot(k.sigma_v * math.sqrt(failure.healthy(k)) / k.receivers, k.sigma_a)
    largest = np.maximum(u / failure.dilution(k), 1e-50 * noise)  # never a divisor of zero
    z = (k.val - largest) / noise
    tail = ndtr(-z)
    tail_integral = gaussian.density(z) - z * tail  # of Q, from z on
    if failure.draws == 1:
        height = 1 / (2 * largest)
        upward = height * noise * tail_integral
    else:
        slope = 1 / largest**2
        upward = slope * noise**2 * (tail - z * tail_integral) / 2  # Q, integrated twice
    all_at_the_end = faults.hazard(largest - k.val, noise)  # the tighter bound for a small range
    return 2 * np.clip(upward, 0, all_at_the_end)
