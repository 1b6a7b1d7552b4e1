"""What a station tolerates, if it drops a receiver that fails MRCC and if it raises an alert.

With dropping, two like faults outvote the healthy receiver, so they count as always misleading:
C = 1. Two independent ones mislead with a chance G of at most 0.3 (docs/equations.md). So

    (1 - beta)^2 G P^2 + beta P = dual_risk
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

from .._numerics.faults import inverse_p_fault
from .._numerics.screening import Case
from ..scenario import Scenario
from .airport import Airport
from .levels import Site
from .riskiest import Binding, bindings

LARGEST_G = 0.3


class Shares(NamedTuple):
    """One limit for independent faults, and one for the given share of common cause."""

    independent: Binding
    common_cause: Binding


class Limits(NamedTuple):
    """The tolerable fault probabilities over one set of geometries."""

    alert: Shares
    dropping: Shares
    one_fault: Binding
    two_faults: Binding | None  # independent ones, with an alert; None with two receivers
    g: float  # the bound on G that holds for this system
    dual_risk: float

    def bearable(self, p_fault: float) -> float | None:
        """The largest share of common cause for such receivers; None if even 0 is too much."""
        if p_fault > self.dropping.independent.p_fault:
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
    if s.receivers == 2:  # no healthy receiver is left, so two faults count as always misleading
        (one,) = bindings([Case(s, 1)], site)
        two = None
        alert = Shares(one, one)
        g = 1.0
    else:
        one, two, two_common = bindings([Case(s, 1), Case(s, 2), Case(s, 2, beta)], site)
        alert = Shares(tightest([one, two]), tightest([one, two_common]))
        g_with_alert = s.dual_risk / two.p_fault**2  # above 0.3 only if noise rivals VAL
        g = max(LARGEST_G, g_with_alert) if two.p_fault < 1 else LARGEST_G

    def with_dropping(share: float, with_alert: Binding) -> Binding:
        inverse_p = float(inverse_p_fault(s.dual_risk, g, 1.0, share))
        bound = Binding(1 / max(inverse_p, 1.0), faults=2, vdop=None)
        return tightest([with_alert, bound])

    dropping = Shares(with_dropping(0, alert.independent), with_dropping(beta, alert.common_cause))
    return Limits(alert, dropping, one, two, g, s.dual_risk)
