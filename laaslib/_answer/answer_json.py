"""An answer as JSON. docs/reference.md lists the keys, each of which keeps its meaning."""

import dataclasses
from typing import Any

from .. import gbas, single
from .._readers.study import Study
from .._sites.limits import Limits, Shares
from . import tables
from .answer import Answer


def scenario(answer: Answer) -> dict[str, Any]:
    """One entry of `margin --json`."""
    study = answer.study
    s = study.scenario
    paper = tables.compute(answer)
    site_notices = answer.site.notices if answer.site else []
    return {
        "parameters": dataclasses.asdict(s),
        "p_fault": study.p_fault,
        "dropping": dropping(answer.any_vdop, study),
        "binding": _shares(answer.any_vdop.alert),
        "site": site(answer),
        "worst_vdop": s.worst_vdop,
        "thresholds": {
            "t_vpl": paper.thresholds.vpl,
            "t_pd": paper.thresholds.pd,
            "t_mrcc": s.t_mrcc,
            "mrcc_low": paper.thresholds.mrcc_low,
            "mrcc_high": paper.thresholds.mrcc_high,
        },
        "crossovers": single.crossovers(s),
        "predominant": paper.predominant,
        "mqm_bounds": single.mqm_bounds(s),
        "peaks": {case: peak._asdict() for case, peak in paper.peaks.items()},
        "half_width": paper.half_width,
        "common_cause": study.common_cause,
        "tolerable_fault_probability": paper.tolerable,
        "break_even_common_cause": paper.break_even,
        "break_even_riskiest_vdop": paper.riskiest_break_even,
        "notices": answer.notices + site_notices + answer.cautions,
    }


def site(answer: Answer) -> dict[str, Any] | None:
    """The site's part, which results.json has too."""
    if answer.site is None:
        return None
    limits = answer.site.limits
    return {
        "skies": answer.site.availability.skies,
        "available": answer.site.availability.available,
        "availability": answer.site.overall,
        "dropping": limits and dropping(limits, answer.study),
        "binding": limits and _shares(limits.alert),
        "parameters": dataclasses.asdict(answer.study.scenario),
        "settings": answer.study.settings(),
        "notices": answer.site.notices + answer.cautions,
    }


def dropping(limits: Limits, study: Study) -> dict[str, Any]:
    """The limits of the station that is really built."""
    shares = limits.dropping_shares(study.common_cause)
    cases = {share: _case(case) for share, case in shares._asdict().items()}
    return cases | {"bearable_common_cause": limits.bearable(study.p_fault)}


def _shares(shares: Shares) -> dict[str, Any]:
    return {share: _case(case) | _sky(case) for share, case in shares._asdict().items()}


def _case(case: gbas.Binding) -> dict[str, Any]:
    return {"p_fault": case.p_fault, "faults": case.faults, "vdop": case.vdop}


def _sky(case: gbas.Binding) -> dict[str, Any]:
    return {"sky": case.sky._asdict()} if isinstance(case.sky, gbas.Sky) else {}
