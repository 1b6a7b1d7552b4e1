"""The parameters of one system, and the thresholds that follow from them."""

import dataclasses
import math
from typing import Any

import numpy as np
from scipy.special import ndtri_exp

from . import _checks as checks
from ._checks import Values

__all__ = ["CAT_I", "CAT_III", "Scenario"]


def sigma_h1_of(sigma_v: Values, sigma_a: Values, receivers: int) -> Values:
    """Standard deviation of the vertical error without one receiver, in metres (eq. 7)."""
    return np.hypot(sigma_v / math.sqrt(receivers - 1), sigma_a)


def sigma_w_of(sigma_v: Values, receivers: int) -> Values:
    """Standard deviation of W, the healthy receivers' part of the error, in metres (eq. 10)."""
    return sigma_v * math.sqrt(receivers - 1) / receivers


@dataclasses.dataclass(frozen=True)
class Scenario:
    """A ground station, an aircraft and a satellite geometry; checked when made.

    The docstrings quote the paper's three-receiver equations. With M receivers its sqrt(2)
    is sqrt(M - 1) and its sqrt(6) is sqrt(M (M - 1)).
    """

    name: str
    val: float  #: vertical alert limit, m
    k_md: float  #: missed-detection multiplier of the aircraft's VPL
    k_ffd: float  #: false-alert multiplier of the position comparison
    k_ffd_gnd: float  #: false-alert multiplier of the ground MRCC
    sigma_gnd: float  #: standard deviation of one receiver's range correction, m
    vdop: float  #: vertical dilution of precision; "worst" stores `worst_vdop`
    satellites: int  #: N in the upper bound on VMAX
    single_risk: float  #: allowed probability of misleading information with no fault or one
    dual_risk: float  #: the same for all other failures; the paper gives it all to two faults
    receivers: int = 3  #: M, the number of ground receivers: 2, 3 or 4
    sigma_air: float = 0.0  #: standard deviation of the aircraft's own range error, m

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise ValueError(f"name must be some text, not {self.name!r}")
        self._store("satellites", checks.whole("satellites", self.satellites, 4))
        self._store("receivers", checks.whole("receivers", self.receivers, 2, 4))
        self._store("sigma_air", abs(checks.number("sigma_air", self.sigma_air, 0, 1e30)))  # no -0
        for field in ("val", "k_md", "k_ffd", "k_ffd_gnd", "sigma_gnd", "vdop"):
            given = getattr(self, field)
            if field == "vdop" and isinstance(given, str) and given == "worst":
                given = self.worst_vdop
            value = checks.number(field, given)
            if value <= 0:
                raise ValueError(f"{field} must be positive, not {value:g}")
            # The limits keep every product and square of parameters within floating point.
            self._store(field, checks.number(field, value, 1e-30, 1e30))
        for field in ("single_risk", "dual_risk"):
            self._store(field, checks.probability(field, getattr(self, field)))

    def _store(self, field: str, value: float) -> None:
        object.__setattr__(self, field, value)

    def replace(self, **changes: Any) -> "Scenario":
        """A checked copy with some fields changed; `vdop="worst"` is solved after the others.

        >>> print(f"{CAT_III.replace(receivers=4, vdop='worst').vdop:.2f}")
        6.55
        """
        return dataclasses.replace(self, **changes)

    @property
    def sigma_v(self) -> float:
        """Standard deviation of one healthy receiver's vertical error, in metres (eq. 3, 58)."""
        return self.vdop * self.sigma_gnd

    @property
    def sigma_a(self) -> float:
        """Standard deviation of A, the aircraft's own vertical error, in metres."""
        return self.vdop * self.sigma_air

    @property
    def sigma_h1(self) -> float:
        """Standard deviation of the vertical error without one receiver, in metres (eq. 7)."""
        return float(sigma_h1_of(self.sigma_v, self.sigma_a, self.receivers))

    @property
    def sigma_w(self) -> float:
        """Standard deviation of W, the healthy receivers' part of the error, in metres (eq. 10)."""
        return sigma_w_of(self.sigma_v, self.receivers)

    @property
    def t_vpl(self) -> float:
        """Largest vertical B value that raises no alert, in metres (eq. 15, 59, 67)."""
        return self.t_vpl_for(self.sigma_h1)

    def t_vpl_for(self, sigma_h1: Values) -> Values:
        """`t_vpl` in any other sky, given that sky's `sigma_h1` (eq. 15)."""
        return self.val - self.k_md * sigma_h1

    @property
    def t_pd(self) -> float:
        """Threshold of the position comparison, in metres (eq. 40, 60)."""
        return self.k_ffd * self.sigma_v * self._b_spread

    @property
    def t_mrcc(self) -> float:
        """Ground threshold on each satellite's B value, in metres of range (eq. 51)."""
        return self.k_ffd_gnd * self.sigma_gnd * self._b_spread

    @property
    def worst_vdop(self) -> float:
        """The VDOP, without unit, at which `t_pd` meets `t_vpl` (eq. 44)."""
        h1 = math.hypot(1 / math.sqrt(self.receivers - 1), self.sigma_air / self.sigma_gnd)
        spread = self.k_ffd * self._b_spread + self.k_md * h1
        return self.val / (spread * self.sigma_gnd)

    @property
    def k_ffmd(self) -> float:
        """Multiplier of the fault-free protection level, VPL_H0. The paper has none.

        Noise alone gets one of M + 1 shares of `single_risk`, half of it for each sign.
        """
        log_chance = math.log(self.single_risk) - math.log(2 * (self.receivers + 1))
        return float(-ndtri_exp(log_chance))

    @property
    def _b_spread(self) -> float:
        """Standard deviation of a fault-free B value over that of one receiver's error."""
        return 1 / math.sqrt(self.receivers * (self.receivers - 1))


CAT_I = Scenario(
    "CAT I", val=10.0, k_md=2.90, k_ffd=5.10, k_ffd_gnd=5.5, sigma_gnd=0.3, vdop=8.1,
    satellites=9, single_risk=2.5e-8, dual_risk=1.5e-7,
)  # fmt: skip
CAT_III = Scenario(
    "CAT III", val=5.3, k_md=4.28, k_ffd=5.45, k_ffd_gnd=7.5, sigma_gnd=0.2, vdop=5.0,
    satellites=9, single_risk=1e-10, dual_risk=7.5e-10,
)  # fmt: skip
