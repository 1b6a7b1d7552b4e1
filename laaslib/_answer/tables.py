"""The paper's own results for a scenario, at its one VDOP unless a name says otherwise."""

import math
from typing import NamedTuple

from .. import dual, gbas, paper, single
from .answer import Answer


class Tables(NamedTuple):
    """The dictionaries' keys are those of `margin --json`."""

    thresholds: single.Thresholds
    predominant: str
    half_width: float
    peaks: dict[str, single.Peak]
    tolerable: dict[str, float]
    break_even: float | None = None
    riskiest_break_even: float | None = None


def compute(answer: Answer) -> Tables:
    """With two receivers, the entries for two faults are left out."""
    s = answer.study.scenario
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
    if answer.any_vdop.two_faults is None:
        return Tables(t, _predominant(t), half_width, peaks, tolerable)

    peaks["dual"] = dual.peak(s)
    peaks["dual_uniform"] = dual.worst_uniform(s)
    tolerable["dual_unmitigated"] = math.sqrt(s.dual_risk)
    tolerable["dual_independent"] = dual.max_fault_probability(s)
    tolerable["dual_riskiest_vdop"] = answer.any_vdop.two_faults.p_fault
    tolerable["dual_common_cause"] = dual.max_fault_probability(s, answer.study.common_cause)
    shares = dual.break_even_common_cause(s), gbas.break_even_common_cause(s)
    return Tables(t, _predominant(t), half_width, peaks, tolerable, *shares)


def _predominant(t: single.Thresholds) -> str:
    if t.mrcc_high < t.vpl:
        return "MRCC"
    if t.vpl < t.mrcc_low:
        return "VPL"
    return "depends on VMAX"
