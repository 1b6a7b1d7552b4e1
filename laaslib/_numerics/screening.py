"""The riskiest of many geometries, without computing them all in full."""

import math
from typing import NamedTuple

import numpy as np

from ..scenario import Scenario
from . import faults
from .checks import Array
from .faults import Model


class Case(NamedTuple):
    """One or two faults against the scenario's allowance. Every risk here is 1 / P_fault."""

    s: Scenario
    faulty: int
    beta: float

    def risk(self, mean: Array, common: Array | float) -> Array:
        """From P(MI) per independent fault or pair, and per common-cause fault."""
        if self.faulty == 1:
            return mean / self.s.single_risk
        return faults.inverse_p_fault(self.s.dual_risk, mean, common, self.beta)

    def at(self, k: Model, u: Array) -> Array:
        """The risk for faults uniform on +-u."""
        common = faults.uniform(k, u, 2) if self.beta else 0.0
        return self.risk(faults.uniform(k, u, self.faulty, self.faulty == 2), common)

    def worst(self, k: Model) -> Array:
        """The risk at the worst uniform range."""
        return faults.worst(k, lambda u: self.at(k, u)).probability

    def riskiest(self, k: Model, known: float) -> tuple[float, int]:
        """The largest `worst` of a flat model, and its index. It is exact if above `known`.

        No geometry is dropped on a guess. U times the risk never falls as U grows, so the risk at
        U bounds that at every smaller range. Each geometry walks down from an endless range, as
        far as that bound allows, until its faults are too small to matter.
        """
        c = k.receivers / self.faulty
        noise = np.hypot(k.sigma_v * math.sqrt(k.receivers - self.faulty) / k.receivers, k.sigma_a)
        common = faults.total(k, 2) if self.beta else 0.0
        limit = self.risk(faults.total(k, self.faulty, self.faulty == 2), common)
        likely = np.argsort(limit / (k.val + k.radius))[-3:]
        bar = max(float(self.worst(k.take(likely)).max()), known, 1.0) * (1 - 1e-5)
        rows, u = np.arange(limit.size), limit / bar
        for _ in range(8):
            untested = 2 * faults.hazard(u / c - k.val, noise[rows])  # as if no test ever alerted
            keep = self.risk(untested, untested) > bar
            rows, u = rows[keep], u[keep]
            u *= np.minimum(self.at(k.take(rows), u) / bar, 1)
        rows = np.union1d(rows, likely)
        risks = self.worst(k.take(rows))
        return float(risks.max()), int(rows[risks.argmax()])
