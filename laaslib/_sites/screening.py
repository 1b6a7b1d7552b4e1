"""The sky that is riskiest for one fault, without computing all in full. Symbols: `_model.faults`.

It works with 1 / P, which stays finite where no fault misleads, and is largest where P is least.
"""

import math
from functools import partial

import numpy as np
from scipy.special import ndtr

from .._checks import Array
from .._model import budget, faults, gaussian, uniform
from .._model.faults import Model


def inverse_p(risk: float, model: Model) -> Array:
    """1 / P in each geometry, at its worst uniform range."""
    worst = faults.worst_range(partial(uniform.mean, failure=uniform.ONE), model)
    return worst.probability / budget.left_for_one_fault(risk, model)


def riskiest(risk: float, model: Model) -> tuple[float, int]:
    """The largest `inverse_p` of a flat model, and its index; exact if above 1.

    No sky is left out on a guess. L / P never falls as L grows, so L / P at one range bounds
    L / P at every smaller range. Each sky walks down from an endless range, as far as that bound
    allows, until its faults are too small to matter. Every bound is set against that sky's own
    allowance, which does not depend on L.
    """
    allowance = budget.left_for_one_fault(risk, model)
    endless = total(model) / allowance
    guess = endless / (model.val + model.radius)
    likely = np.argsort(guess)[-3:]
    found = np.zeros(guess.size)
    found[likely] = inverse_p(risk, model.take(likely))
    bar = max(found.max(), 1.0) * (1 - 1e-5)

    rows = np.delete(np.arange(guess.size), likely)
    width = endless / bar
    for _ in range(8):
        may_matter = untested(model.take(rows), width[rows]) / allowance[rows] > bar
        rows = rows[may_matter]
        here = uniform.mean(model.take(rows), width[rows], uniform.ONE) / allowance[rows]
        width[rows] *= np.minimum(here / bar, 1)

    found[rows] = inverse_p(risk, model.take(rows))
    return float(found.max()), int(found.argmax())


def total(model: Model) -> Array:
    """A bound on the mean P(MI) times L, however wide the range.

    Nothing then ties the B value to h, so h and A merge into one normal variable. The tests cap
    the B value at T.
    """
    noise = np.hypot(model.sigma_v / math.sqrt(model.receivers - 1), model.sigma_a)
    return model.receivers * _hazard_below(model, model.t, noise)


def untested(model: Model, width: Array) -> Array:
    """A bound on the mean P(MI) for every range up to `width`: its value if no test ever alerted.

    The fault's share of the error has a flat density up to `width` / M.
    """
    sigma_w = model.sigma_v * math.sqrt(model.receivers - 1) / model.receivers
    noise = np.hypot(sigma_w, model.sigma_a)
    largest = np.maximum(width / model.receivers, 1e-50 * noise)  # never a divisor of zero
    upward = _hazard_below(model, largest, noise) / (2 * largest)
    all_at_the_end = faults.hazard(largest - model.val, noise)  # tighter for a small range
    return 2 * np.minimum(upward, all_at_the_end)


def _hazard_below(model: Model, end: Array, noise: Array) -> Array:
    """The integral over x < end of P(x + noise > VAL).

    It starts at minus infinity, which can only raise the bounds of `total` and `untested`.
    """
    z = (model.val - end) / noise
    from_z_on = gaussian.density(z) - z * ndtr(-z)  # the integral of Q
    return np.maximum(noise * from_z_on, 0)  # underflow can leave it below
