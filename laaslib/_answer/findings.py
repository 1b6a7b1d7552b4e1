"""An answer as data: what was found, and the same under the keys of `margin --json`."""

import dataclasses
import math
from typing import Any, NamedTuple

from scipy.special import ndtr

from .. import _wording as wording
from .. import dual, gbas, paper, single
from .._model.budget import Case
from .._sites import limits
from .._sites.riskiest import NoSkyError, bindings
from ..gbas import Binding
from ..scenario import Scenario

Data = dict[str, Any]
LEAST_K_FFD_GND = 5  # a convention: below it, wrong exclusions are too frequent to leave out
_ROUNDING = 1e-4  # two limits that differ by less are the same


class Limits(NamedTuple):
    """The tolerable fault probabilities over one set of geometries."""

    any_fault: Binding  # with the study's common cause
    independent: Binding  # these two take the paper's margin for one fault
    common_cause: Binding
    bearable_common_cause: float | None
    alerting_independent: Binding  # and these two also take it for two faults
    alerting_common_cause: Binding


class Found(NamedTuple):
    """All that a search of the geometries gives."""

    s: Scenario
    settings: Data
    any_vdop: Limits
    here: Limits | None  # at the site, or without one at any VDOP; None if no sky is available
    day: gbas.Availability | None  # None without a site

    @property
    def availability(self) -> float | None:
        """The share of the day, given a site and the chance that a satellite is out."""
        p_out = self.settings["p_out"]
        return None if self.day is None or p_out is None else self.day.overall(p_out)


def solve(s: Scenario, settings: Data, airport: gbas.Airport | None) -> Found:
    """Search every allowed VDOP, and a day at the airport if there is one."""
    any_vdop = _limits(s, settings, None)
    if airport is None:
        return Found(s, settings, any_vdop, any_vdop, None)
    try:
        here = _limits(s, settings, airport)
    except NoSkyError:
        here = None
    return Found(s, settings, any_vdop, here, gbas.availability(s, airport))


def _limits(s: Scenario, settings: Data, airport: gbas.Airport | None) -> Limits:
    beta = settings["common_cause"]
    if s.receivers == 2:  # two faults leave no healthy receiver for an alert to rest on
        cases = Case(s, 1), Case(s, 1), Case(s, 1)
    else:
        cases = Case(s, 1), Case(s, 2), Case(s, 2, beta)
    one, alerting_two, alerting_two_common = bindings(cases, airport)

    any_size = limits.one_fault_of_any_size(s, weighted=bool(airport and airport.gad))
    two_common = limits.two_faults(s, beta)
    return Limits(
        any_fault=limits.tightest([any_size, one, two_common]),
        independent=limits.tightest([one, limits.two_faults(s, 0.0)]),
        common_cause=limits.tightest([one, two_common]),
        bearable_common_cause=limits.bearable(s, settings["p_fault"], one),
        alerting_independent=limits.tightest([one, alerting_two]),
        alerting_common_cause=limits.tightest([one, alerting_two_common]),
    )


def must_alert(s: Scenario) -> bool:
    """Whether the limits for one fault are for a station that alerts, and for no other."""
    return s.receivers == 2 or s.k_ffd_gnd < LEAST_K_FFD_GND


def healthy_range_rejected(s: Scenario) -> float:
    """The chance that one receiver's B value on one satellite fails MRCC with no fault."""
    return float(2 * ndtr(-s.k_ffd_gnd))


def notices(s: Scenario) -> list[str]:
    """What to know of the system itself."""
    cause = f"With two receivers, or k_ffd_gnd below {LEAST_K_FFD_GND},"
    return [f"{cause} both limits need a station that alerts."] if must_alert(s) else []


def vdop_cautions(s: Scenario) -> list[str]:
    """What to know of the scenario's one VDOP, which only the paper's tables use."""
    return [f"Only for the paper's tables: {notice}" for notice in wording.notices(s)]


def site_cautions(found: Found) -> list[str]:
    """Where the figures, and the limits for every VDOP, do not cover the site."""
    if found.day is None:
        return []
    lines = []
    if found.here and _tolerates_less(found.here, found.any_vdop):
        lines.append(
            "The site tolerates less than what is worked out from sigma_gnd and sigma_air for"
            " every VDOP. Rely on the site's lines."
        )
    most_in_view = found.day.in_view.max()
    if most_in_view > found.s.satellites:
        lines.append(
            f"Up to {most_in_view} satellites are in view, but the scenario assumes"
            f" {found.s.satellites}. The site's lines hold; the figures, and limits for"
            f" every VDOP, need satellites={most_in_view}."
        )
    return lines


def _tolerates_less(site: Limits, any_vdop: Limits) -> bool:
    pairs = [
        (site.independent, any_vdop.independent),
        (site.alerting_independent, any_vdop.alerting_independent),
        (site.alerting_common_cause, any_vdop.alerting_common_cause),
    ]
    return any(here.p_fault < (1 - _ROUNDING) * anywhere.p_fault for here, anywhere in pairs)


def as_data(found: Found, site_notices: list[str]) -> Data:
    """The answer under the keys of `margin --json`, which docs/reference.md lists."""
    s = found.s
    site = None
    if found.day is not None:
        site = {
            "skies": list(found.day.skies),
            "available": list(found.day.available),
            "availability": found.availability,
            **_limits_as_data(found.here, s),
            "parameters": dataclasses.asdict(s),
            "settings": dict(found.settings),
            "notices": list(site_notices),
        }
    return {
        "parameters": dataclasses.asdict(s),
        "p_fault": found.settings["p_fault"],
        "common_cause": found.settings["common_cause"],
        **_limits_as_data(found.any_vdop, s),
        "must_alert": must_alert(s),
        "healthy_range_rejected": healthy_range_rejected(s),
        "site": site,
        "notices": notices(s) + vdop_cautions(s) + site_notices,
    }


def _limits_as_data(found: Limits | None, s: Scenario) -> Data:
    if found is None:
        return {"dropping": None, "binding": None}

    def with_each_receivers(case: Binding) -> Data:
        return _case(case._replace(sky=None)) | {"per_receiver": case.p_fault / s.receivers}

    return {
        "dropping": {
            "independent": with_each_receivers(found.independent),
            "common_cause": with_each_receivers(found.common_cause),
            "any_fault": with_each_receivers(found.any_fault),
            "bearable_common_cause": found.bearable_common_cause,
        },
        "binding": {
            "independent": _case(found.alerting_independent),
            "common_cause": _case(found.alerting_common_cause),
        },
    }


def _case(case: Binding) -> Data:
    data: Data = {"p_fault": case.p_fault, "faults": case.faults, "vdop": case.vdop}
    if isinstance(case.sky, gbas.Sky):
        lists = {"satellites": list(case.sky.satellites), "out": list(case.sky.out)}
        data["sky"] = case.sky._asdict() | lists
    return data


def tables(s: Scenario, common_cause: float) -> Data:
    """The paper's own results: at the scenario's one VDOP, unless a key says otherwise."""
    t = single.thresholds(s)
    half_width = paper.half_width(s)
    peaks = {
        "vpl": single.peak(s),
        "with_position_comparison": single.peak(s, t.pd),
        "with_mrcc_low": single.peak(s, t.mrcc_low),
        "with_mrcc_high": single.peak(s, t.mrcc_high),
        "single_uniform": single.worst_uniform(s),
    }
    per_fault = {
        "single_at_peak": peaks["vpl"].probability,
        "single_uniform": single.pmi_uniform(s, half_width),
        "single_worst_uniform": peaks["single_uniform"].probability,
    }
    tolerable = {case: single.max_fault_probability(s, pmi) for case, pmi in per_fault.items()}

    has_pairs = s.receivers > 2
    if has_pairs:
        peaks["dual"] = dual.peak(s)
        peaks["dual_uniform"] = dual.worst_uniform(s)
        tolerable["dual_unmitigated"] = math.sqrt(s.dual_risk)
        tolerable["dual_independent"] = dual.max_fault_probability(s)
        tolerable["dual_riskiest_vdop"] = gbas.binding(s, faults=[2]).p_fault
        tolerable["dual_common_cause"] = dual.max_fault_probability(s, common_cause)

    return {
        "worst_vdop": s.worst_vdop,
        "thresholds": {
            "t_vpl": t.vpl,
            "t_pd": t.pd,
            "t_mrcc": s.t_mrcc,
            "mrcc_low": t.mrcc_low,
            "mrcc_high": t.mrcc_high,
        },
        "crossovers": list(single.crossovers(s)),
        "predominant": _predominant(t),
        "mqm_bounds": list(single.mqm_bounds(s)),
        "peaks": {case: peak._asdict() for case, peak in peaks.items()},
        "half_width": half_width,
        "tolerable_fault_probability": tolerable,
        "break_even_common_cause": dual.break_even_common_cause(s) if has_pairs else None,
        "break_even_riskiest_vdop": gbas.break_even_common_cause(s) if has_pairs else None,
    }


def _predominant(t: single.Thresholds) -> str:
    if t.mrcc_high < t.vpl:
        return "MRCC"
    if t.vpl < t.mrcc_low:
        return "VPL"
    return "depends on VMAX"
