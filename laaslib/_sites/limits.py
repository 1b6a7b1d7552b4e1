"""The limits that rest on a short argument, with no search. docs/equations.md gives each in full.

Two faults count as always misleading, whatever their sizes, the sky or the station's rule. M
receivers that each fail with P / M make M (M - 1) / 2 pairs. With a share beta of common cause,

    (M - 1) / (2 M) ((1 - beta) P)^2 + beta P = dual_risk

One fault of any size misleads with Q(K_MD) at most, which is the standard's own rule.
"""

import math
from collections.abc import Iterable

from scipy.special import ndtr

from .._model import budget, faults
from ..scenario import Scenario
from .riskiest import Binding


def two_faults(s: Scenario, beta: float) -> Binding:
    """The fault probability at which the pairs of faults spend `dual_risk`."""
    inverse_p = float(budget.inverse_p_fault(s.dual_risk, _pairs(s), 1.0, beta))
    p_fault = float(f"{1 / max(inverse_p, 1.0):.12g}")  # so that a round limit meets itself
    return Binding(p_fault, faults=2, vdop=None)


def one_fault_of_any_size(s: Scenario, weighted: bool) -> Binding:
    """The fault probability at which faults of the worst size spend what noise leaves them."""
    if weighted:  # no VDOP bounds its noise, so noise gets its whole share
        left = s.single_risk * s.receivers / (s.receivers + 1)
    else:
        worst_geometry = faults.model_of(s, scale=s.worst_vdop / s.vdop)
        left = float(budget.left_for_one_fault(s.single_risk, worst_geometry))
    per_fault = float(ndtr(-s.k_md))
    return Binding(left / max(per_fault, left), faults=1, vdop=None)


def bearable(s: Scenario, p_fault: float, one_fault: Binding) -> float | None:
    """The largest share of common cause that `p_fault` can bear; None if even 0 is too much."""
    if p_fault > tightest([one_fault, two_faults(s, 0.0)]).p_fault:
        return None
    if p_fault <= s.dual_risk:
        return 1.0
    coincidence = _pairs(s) * p_fault**2
    spare = max(s.dual_risk - coincidence, 0)
    linear = p_fault - 2 * coincidence
    # The root of coincidence beta^2 + linear beta = spare, in the form that keeps its digits.
    return 2 * spare / (linear + math.sqrt(linear**2 + 4 * coincidence * spare))


def tightest(cases: Iterable[Binding]) -> Binding:
    """The case with the smallest fault probability; of equals, the first."""
    return min(cases, key=lambda case: case.p_fault)


def _pairs(s: Scenario) -> float:
    """The chance that some pair of receivers fails by coincidence, over P squared."""
    return (s.receivers - 1) / (2 * s.receivers)
