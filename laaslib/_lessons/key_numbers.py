"""The numbers that stand beside each drawing under the sliders."""

from typing import Any

from .. import _wording as wording
from .. import dual, single
from .._figures import FIGURES
from ..scenario import Scenario

_Numbers = dict[str, Any]  # by label


def of_figure(number: int, s: Scenario) -> _Numbers:
    """Each with its label."""
    row = FIGURES[number]
    if s.t_vpl <= 0 and not row.has_vdop_as_an_axis:
        return {"T_VPL (m)": s.t_vpl, "Tolerable P_fault": "No limit, since nobody lands"}
    return _BY_DRAWING[row.drawing](s)


def _constraints(s: Scenario) -> _Numbers:
    e_max, height = single.peak(s)
    return {"T_VPL (m)": s.t_vpl, "E_max (m)": e_max, "Peak": height}


def _spike(s: Scenario) -> _Numbers:
    allowed = single.max_fault_probability(s, single.worst_uniform(s).probability)
    limits = _limits(s, "against one fault only, at this VDOP and the worst L", allowed)
    return _constraints(s) | {"Area (m)": single.area(s)} | limits


def _comparison(s: Scenario) -> _Numbers:
    both = single.peak(s, s.t_pd).probability
    return _constraints(s) | {"T_PD (m)": s.t_pd, "Peak, both tests": both}


def _thresholds(s: Scenario) -> _Numbers:
    return {"T_MRCC (m)": s.t_mrcc} | _regions(s)


def _peaks(s: Scenario) -> _Numbers:
    return {"Peak, VPL alone": single.peak(s, vdop=s.worst_vdop).probability} | _regions(s)


def _contours(s: Scenario) -> _Numbers:
    centre, height = dual.peak(s)
    return {"Centre (m)": centre, "Height": height}


def _dual_uniform(s: Scenario) -> _Numbers:
    worst, height = dual.worst_uniform(s)
    allowed = dual.max_fault_probability(s)
    limits = _limits(s, "against two faults only, at this VDOP, if it alerts", allowed)
    return {"Worst U (m)": worst, "Peak": height} | limits


def _limits(s: Scenario, case: str, p_fault: float) -> _Numbers:
    return {
        f"The station's tolerable P_fault {case}": wording.round_down(p_fault),
        "Per receiver": wording.round_down(p_fault / s.receivers),
    }


def _regions(s: Scenario) -> _Numbers:
    low, high = single.crossovers(s)
    return {
        "MRCC tighter below VDOP": low,
        "VPL tighter above VDOP": high,
        "Worst allowed VDOP": s.worst_vdop,
    }


_BY_DRAWING = {
    "draw_constraints": _constraints,
    "draw_spike": _spike,
    "draw_comparison": _comparison,
    "draw_thresholds": _thresholds,
    "draw_peaks": _peaks,
    "draw_contours": _contours,
    "draw_dual_uniform": _dual_uniform,
}
