"""The riskiest of many skies, without computing them all in full. Symbols are as in `faults`."""

import math
from functools import partial

import numpy as np
from scipy.special import ndtr

from .._checks import Array
from .._model import faults, gaussian
from .._model.budget import Case
from .._model.faults import Model
from .._model.uniform import Failure


def riskiest(case: Case, k: Model, known: float = 0.0) -> tuple[float, int]:
    """The largest `case.worst` of a flat model, and its index. It is exact if above `known` and 1.

    No sky is dropped on a guess. U / P never falls as U grows, so 1 / P at U bounds
    that at every smaller range. Each sky walks down from an endless range, as far as that bound
    allows, until its faults are too small to matter. Every bound is set against that sky's own
    allowance, which does not depend on U.
    """
    endless = case.inverse_p(k, partial(total, k))
    guess = endless / (k.val + k.radius)
    likely = np.argsort(guess)[-3:]
    inverse_p = np.zeros(guess.size)
    inverse_p[likely] = case.worst(k.take(likely))
    bar = max(inverse_p.max(), known, 1.0) * (1 - 1e-5)

    rows = np.delete(np.arange(guess.size), likely)
    u = endless / bar
    for _ in range(8):
        left = k.take(rows)
        may_matter = case.inverse_p(left, partial(untested, left, u[rows])) > bar
        rows = rows[may_matter]
        u[rows] *= np.minimum(case.at(k.take(rows), u[rows]) / bar, 1)

    inverse_p[rows] = case.worst(k.take(rows))
    return float(inverse_p.max()), int(inverse_p.argmax())


def total(k: Model, failure: Failure) -> Array:
    """A bound on U^draws times `uniform.mean`, however wide the range.

    Nothing then ties the gap g - h to h, so h and A merge into one normal variable. The tests cap
    the gap. Two draws count by how far apart they may be, which is 2 (radius - (c - 1) gap).
    """
    c = failure.dilution(k)
    cap = failure.largest_gap(k)
    noise = np.hypot(k.sigma_v / math.sqrt(failure.healthy(k)), k.sigma_a)
    flat, sloping = _hazard_below(k, cap, noise)
    if failure.draws == 1:
        return c * flat
    apart_at_the_cap = k.radius - (c - 1) * cap
    return 2 * c * (apart_at_the_cap * flat + (c - 1) * sloping)


def untested(k: Model, u: Array, failure: Failure) -> Array:
    """A bound on `uniform.mean` for every range up to u: its value if no test ever alerted.

    The faults' share of the error has a flat density up to u / c, or a tent for two draws.
    """
    noise = np.hypot(k.sigma_v * math.sqrt(failure.healthy(k)) / k.receivers, k.sigma_a)
    largest = np.maximum(u / failure.dilution(k), 1e-50 * noise)  # never a divisor of zero
    flat, sloping = _hazard_below(k, largest, noise)
    upward = flat / (2 * largest) if failure.draws == 1 else sloping / largest**2
    all_at_the_end = faults.hazard(largest - k.val, noise)  # the tighter bound for a small range
    return 2 * np.minimum(upward, all_at_the_end)


def _hazard_below(k: Model, end: Array, noise: Array) -> Array:
    """The integrals over x < end of P(x + noise > VAL), and of (end - x) times that.

    Both bounds let a density go on below its lower end, which can only add to the chance.
    """
    z = (k.val - end) / noise
    tail = ndtr(-z)
    once = gaussian.density(z) - z * tail  # Q, integrated from z on
    twice = (tail - z * once) / 2
    return np.maximum([noise * once, noise**2 * twice], 0)  # underflow can leave them below
