"""The riskiest of many skies, without computing them all in full. Symbols: `_model.faults`."""

import math
from functools import partial

import numpy as np
from scipy.special import ndtr

from .._checks import Array
from .._model import faults, gaussian
from .._model.budget import Case
from .._model.faults import Model
from .._model.uniform import Failure


def riskiest(case: Case, model: Model, known: float = 0.0) -> tuple[float, int]:
    """The largest `case.worst` of a flat model, and its index; exact if above `known` and 1.

    No sky is dropped on a guess. U / P never falls as U grows, so U / P at one range bounds
    U / P at every smaller range. Each sky walks down from an endless range, as far as that bound
    allows, until its faults are too small to matter. Every bound is set against that sky's own
    allowance, which does not depend on U.
    """
    endless = case.inverse_p(model, partial(total, model))
    guess = endless / (model.val + model.radius)
    likely = np.argsort(guess)[-3:]
    inverse_p = np.zeros(guess.size)
    inverse_p[likely] = case.worst(model.take(likely))
    bar = max(inverse_p.max(), known, 1.0) * (1 - 1e-5)

    rows = np.delete(np.arange(guess.size), likely)
    u = endless / bar
    for _ in range(8):
        left = model.take(rows)
        may_matter = case.inverse_p(left, partial(untested, left, u[rows])) > bar
        rows = rows[may_matter]
        u[rows] *= np.minimum(case.at(model.take(rows), u[rows]) / bar, 1)

    inverse_p[rows] = case.worst(model.take(rows))
    return float(inverse_p.max()), int(inverse_p.argmax())


def total(model: Model, failure: Failure) -> Array:
    """A bound on `uniform.mean` times U, or for independent faults U^2, however wide the range.

    Nothing then ties the gap g - h to h, so h and A merge into one normal variable. The tests cap
    the gap. Two independent faults count by how far apart they may be: 2 (radius - (c - 1) gap).
    """
    c = failure.dilution(model)
    cap = failure.largest_gap(model)
    noise = np.hypot(model.sigma_v / math.sqrt(failure.healthy(model)), model.sigma_a)
    flat, sloping = _hazard_below(model, cap, noise)
    if failure.draws == 1:
        return c * flat
    apart_at_the_cap = model.radius - (c - 1) * cap
    return 2 * c * (apart_at_the_cap * flat + (c - 1) * sloping)


def untested(model: Model, u: Array, failure: Failure) -> Array:
    """A bound on `uniform.mean` for every range up to u: its value if no test ever alerted.

    The faults' share of the error has a flat density up to u / c, or a tent for two draws.
    """
    sigma_w = model.sigma_v * math.sqrt(failure.healthy(model)) / model.receivers
    noise = np.hypot(sigma_w, model.sigma_a)
    largest = np.maximum(u / failure.dilution(model), 1e-50 * noise)  # never a divisor of zero
    flat, sloping = _hazard_below(model, largest, noise)
    upward = flat / (2 * largest) if failure.draws == 1 else sloping / largest**2
    all_at_the_end = faults.hazard(largest - model.val, noise)  # tighter for a small range
    return 2 * np.minimum(upward, all_at_the_end)


def _hazard_below(model: Model, end: Array, noise: Array) -> Array:
    """The integrals over x < end of H = P(x + noise > VAL), and of (end - x) H.

    They start at minus infinity, which can only raise the bounds of `total` and `untested`.
    """
    z = (model.val - end) / noise
    tail = ndtr(-z)
    once = gaussian.density(z) - z * tail  # Q, integrated from z on
    twice = (tail - z * once) / 2
    return np.maximum([noise * once, noise**2 * twice], 0)  # underflow can leave them below
