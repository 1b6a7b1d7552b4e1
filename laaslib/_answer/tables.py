"""The paper's own results for a scenario, under the keys of `margin --json`."""

import math
from typing import Any

from .. import dual, gbas, paper, single
from ..scenario import Scenario


def compute(s: Scenario, common_cause: float) -> dict[str, Any]:
    """At the scenario's one VDOP, unless a key says otherwise. Two faults need three receivers."""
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
