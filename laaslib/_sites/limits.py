"""What a station tolerates, if it drops a receiver that fails MRCC and if it raises an alert.

With dropping, two like faults outvote the healthy receiver, so they count as always misleading:
C = 1. Two independent ones mislead with a chance G of at most 0.3 (docs/equations.md). So

    (1 - beta)^2 G P^2 + beta P = dual_risk

P is the whole station's, and this is above the risk that counting the pairs of receivers gives.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

from .._model.budget import Case, inverse_p_fault
from ..scenario import Scenario
from .airport import Airport
from .levels import Site
from .riskiest import Binding, bindings

LARGEST_G = 0.3


class Limits(NamedTuple):
    """The tolerable fault probabilities over one set of geometries."""

    alert: Binding  # for independent faults
    alert_with_common_cause: Binding
    g: float  # the bound on G for this system
    dual_risk: float

    def dropping(self, beta: float) -> Binding:
        """The limit with dropping. It is never above the one with an alert, whose C is below 1."""
        inverse_p = float(inverse_p_fault(self.dual_risk, self.g, 1.0, beta))
        p_fault = float(f"{1 / max(inverse_p, 1.0):.12g}")  # so that a round limit meets itself
        return tightest([self.alert, Binding(p_fault, faults=2, vdop=None)])

    def bearable(self, p_fault: float) -> float | None:
        """The largest share of common cause for such receivers; None if even 0 is too much."""
        if p_fault > self.dropping(0).p_fault:
            return None
        if p_fault <= self.dual_risk:
            return 1.0
        coincidence = self.g * p_fault**2
        spare = max(self.dual_risk - coincidence, 0)
        linear = p_fault - 2 * coincidence
        # The root of coincidence beta^2 + linear beta = spare, in the form that keeps its digits.
        return 2 * spare / (linear + math.sqrt(linear**2 + 4 * coincidence * spare))


def tightest(cases: Iterable[Binding]) -> Binding:
    """The one that tolerates least; of equals, the first."""
    return min(cases, key=lambda case: case.p_fault)


def limits(s: Scenario, beta: float, site: Site | Airport | None) -> Limits:
    """Search the geometries once, for one fault and for two with and without common cause."""
    if s.receivers == 2:  # no healthy receiver is left, so two faults always mislead: G = 1
        (one,) = bindings([Case(s, 1)], site)
        return Limits(one, one, 1.0, s.dual_risk)
    one, two, two_common = bindings([Case(s, 1), Case(s, 2), Case(s, 2, beta)], site)
    g = LARGEST_G
    if two.p_fault < 1:  # a capped limit tells no G
        g = max(g, s.dual_risk / two.p_fault**2)  # an alert's G is larger if noise rivals VAL
    return Limits(tightest([one, two]), tightest([one, two_common]), g, s.dual_risk)
