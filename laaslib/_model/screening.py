"""The riskiest of many geometries, without computing them all in full."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._checks import Array
from ..scenario import Scenario
from . import faults, uniform
from .faults import Model
from .uniform import Failure


class Case(NamedTuple):
    """One or two faults against the scenario's allowance. Every risk here is 1 / P_fault."""

    s: Scenario
    faulty: int
    beta: float = 0.0

    def risk(self, pmi: Callable[[Failure], Array]) -> Array:
        """The risk, from a function that gives P(MI) for each kind of failure."""
        if self.faulty == 1:
            return pmi(uniform.ONE) / self.s.single_risk
        g = pmi(uniform.TWO_INDEPENDENT)
        c = pmi(uniform.TWO_ALIKE) if self.beta else 0.0
        return faults.inverse_p_fault(self.s.dual_risk, g, c, self.beta)

    def at(self, k: Model, u: Array) -> Array:
        """The risk for faults uniform on +-u."""
        return self.risk(lambda failure: uniform.mean(k, u, failure))

    def worst(self, k: Model) -> Array:
        """The risk at the worst uniform range."""
        return faults.worst_range(self.at, k).probability

    def inverse_break_even(self, k: Model) -> Array:
        """One over the common-cause share that undoes the dual-fault gain, at the worst range."""

        def at(k: Model, u: Array) -> Array:
            g = uniform.mean(k, u, uniform.TWO_INDEPENDENT)
            c = uniform.mean(k, u, uniform.TWO_ALIKE)
            return faults.inverse_break_even(self.s.dual_risk, g, c)

        return faults.worst_range(at, k).probability

    def riskiest(self, k: Model, known: float = 0.0) -> tuple[float, int]:
        """The largest `worst` of a flat model, and its index. It is exact if above `known` and 1.

        No geometry is dropped on a guess. U times the risk never falls as U grows, so the risk at
        U bounds that at every smaller range. Each geometry walks down from an endless range, as
        far as that bound allows, until its faults are too small to matter.
        """
        ceiling = self.risk(lambda failure: uniform.ceiling(k, failure))
        rows = np.union1d(np.flatnonzero(ceiling > max(known, 1.0)), ceiling.argmax())
        endless = self.risk(lambda failure: uniform.total(k.take(rows), failure))
        guess = endless / (k.val + k.radius[rows])
        likely = rows[np.argsort(guess)[-3:]]
        bar = max(self.worst(k.take(likely)).max(), known, 1.0) * (1 - 1e-5)

        u = endless / bar
        for _ in range(8):
            may_matter = self._untested(k.take(rows), u) > bar
            rows = rows[may_matter]
            u = u[may_matter]
            u *= np.minimum(self.at(k.take(rows), u) / bar, 1)

        rows = np.union1d(rows, likely)
        risks = self.worst(k.take(rows))
        return float(risks.max()), int(rows[risks.argmax()])

    def _untested(self, k: Model, u: Array) -> Array:
        return self.risk(lambda failure: uniform.untested(k, u, failure))
