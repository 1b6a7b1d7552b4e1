"""An answer as data, under the keys of `margin --json`."""

import dataclasses
import math
from typing import Any

from .. import _wording as wording
from .. import dual, gbas, paper, single
from .._sites.limits import Limits, limits
from .._sites.riskiest import NoSkyError
from ..scenario import Scenario

Data = dict[str, Any]
_ROUNDING = 1e-4  # two limits that differ by less are the same


def solve(
    s: Scenario, settings: Data, airport: gbas.Airport | None, site_notices: list[str]
) -> Data:
    """Search the geometries. docs/reference.md lists the keys, each of which keeps its meaning."""
    any_vdop = _limits(s, settings, None)
    site = _site(s, settings, airport, any_vdop, site_notices) if airport else None
    return {
        "parameters": dataclasses.asdict(s),
        "p_fault": settings["p_fault"],
        "common_cause": settings["common_cause"],
        **any_vdop,
        "site": site,
        "notices": notices(s) + (site["notices"] if site else []),
    }


def notices(s: Scenario) -> list[str]:
    """What to know of the system itself."""
    found = [f"Of vdop = {s.vdop:.4g} alone: {notice}" for notice in wording.notices(s)]
    if s.receivers == 2:
        found.append(f"{wording.NO_HEALTHY_RECEIVER}, and count as always misleading.")
    elif s.k_md < 1:
        found.append("With k_md below 1, noise rivals VAL: the two-fault bound may not hold.")
    return found


def _site(
    s: Scenario, settings: Data, airport: gbas.Airport, any_vdop: Data, notices: list[str]
) -> Data:
    day = gbas.availability(s, airport)
    here = _limits(s, settings, airport)
    return {
        "skies": list(day.skies),
        "available": list(day.available),
        "availability": None if settings["p_out"] is None else day.overall(settings["p_out"]),
        **here,
        "parameters": dataclasses.asdict(s),
        "settings": settings,
        "notices": notices + _cautions(s, any_vdop, here, day.in_view.max()),
    }


def _cautions(s: Scenario, any_vdop: Data, here: Data, most_in_view: int) -> list[str]:
    """Where the limits for every VDOP do not cover the site."""
    cautions = []
    if here["binding"] and any(
        case["p_fault"] < (1 - _ROUNDING) * any_vdop["binding"][share]["p_fault"]
        for share, case in here["binding"].items()
    ):
        cautions.append(
            "The site tolerates less than what is worked out from sigma_gnd and sigma_air for"
            " every VDOP. Rely on the site's lines."
        )
    if most_in_view > s.satellites:
        cautions.append(
            f"Up to {most_in_view} satellites are in view, but the scenario assumes"
            f" {s.satellites}. The site's lines hold; the figures, and limits for"
            f" every VDOP, need satellites={most_in_view}."
        )
    return cautions


def _limits(s: Scenario, settings: Data, airport: gbas.Airport | None) -> Data:
    try:
        found = limits(s, settings["common_cause"], airport)
    except NoSkyError:
        return {"dropping": None, "binding": None}
    return {
        "dropping": {
            "independent": _dropping(found, 0.0, s),
            "common_cause": _dropping(found, settings["common_cause"], s),
            "bearable_common_cause": found.bearable(settings["p_fault"]),
        },
        "binding": {
            "independent": _case(found.alert),
            "common_cause": _case(found.alert_with_common_cause),
        },
    }


def _dropping(found: Limits, beta: float, s: Scenario) -> Data:
    case = found.dropping(beta)._replace(sky=None)  # "binding" tells the sky
    return _case(case) | {"per_receiver": case.p_fault / s.receivers}


def _case(case: gbas.Binding) -> Data:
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
