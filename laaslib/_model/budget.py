"""From P(MI) per fault to the fault probability P that spends an allowed risk.

P is the whole station's: the sum of its receivers' chances to fail in one approach.
"""

import math

import numpy as np
from scipy.special import ndtr

from .._checks import Array, Values
from . import faults, uniform
from .faults import Model


def left_for_one_fault(risk: float, model: Model) -> Array:
    """The allowed risk, minus what noise spends of it when no receiver has failed.

    Noise gets at most one of M + 1 shares, since beyond that no approach starts.
    """
    sigma_h0 = np.hypot(model.sigma_v / math.sqrt(model.receivers), model.sigma_a)
    fault_free = 2 * ndtr(-model.val / sigma_h0)
    return risk - np.minimum(fault_free, risk / (model.receivers + 1))


def inverse_p_fault(risk: float, g: Values, c: Values, beta: float) -> Values:
    """1 / P, where ((1 - beta) P)^2 G + beta P C = risk. With beta = 0 this is eq. 74."""
    common = beta * c / (2 * risk)
    independent = (1 - beta) * np.sqrt(g) / math.sqrt(risk)
    return common + np.hypot(common, independent)


def tolerable(inverse_p: Values) -> float:
    """P from 1 / P, which stays finite where no fault misleads. It is at most 1."""
    return 1 / max(float(inverse_p), 1.0)


def for_two_faults(risk: float, model: Model, beta: float) -> float:
    """The P that two faults allow, at the worst uniform range."""

    def at(model: Model, u: Array) -> Array:
        g = uniform.mean(model, u, uniform.TWO_INDEPENDENT)
        c = uniform.mean(model, u, uniform.TWO_ALIKE) if beta else 0.0
        return inverse_p_fault(risk, g, c, beta)

    return tolerable(faults.worst_range(at, model).probability)


def inverse_break_even(risk: float, model: Model) -> Array:
    """1 / beta at the worst range, for the beta that lowers the tolerable P to sqrt(risk)."""

    def at(model: Model, u: Array) -> Array:
        g = uniform.mean(model, u, uniform.TWO_INDEPENDENT)
        c = uniform.mean(model, u, uniform.TWO_ALIKE)
        linear = c / math.sqrt(risk) - 2 * g
        discriminant_root = np.hypot(linear, 2 * np.sqrt(g * (1 - g)))
        return (linear + discriminant_root) / (2 * (1 - g))

    return faults.worst_range(at, model).probability
