"""`margin --details`: every geometry's limits, and the paper's tables."""

import dataclasses
import textwrap
from collections.abc import Iterable, Iterator

from .. import _wording as wording
from .. import single
from .._answer import answer_text, tables
from .._answer.answer import Answer, SiteAnswer
from .._answer.answer_text import Section
from .._sites.limits import Limits
from .._wording import number, percent

_Rows = Iterator[tuple[str, str]]

_PEAKS = {
    "vpl": "one fault, VPL alone",
    "with_position_comparison": "  with the position comparison",
    "with_mrcc_low": "  with MRCC, smallest VMAX",
    "with_mrcc_high": "  with MRCC, largest VMAX",
    "single_uniform": "one fault, worst uniform range",
    "dual": "two faults",
    "dual_uniform": "two faults, worst uniform range",
}
_RISKIEST = "  but at the riskiest VDOP, with MRCC"


def sections(answer: Answer) -> Iterator[Section]:
    """All that lies behind one answer."""
    s = answer.study.scenario
    paper = tables.compute(answer)
    yield f"Details of {wording.name(s)}, {wording.geometry(s)}", _parameters(answer)

    any_vdop = f"at every VDOP up to {s.worst_vdop:.4g}, unweighted, with {s.satellites} satellites"
    yield _table(f"Tolerable fault probability {any_vdop}", _limits(answer.any_vdop, answer))
    if answer.site:
        yield _table("At the site", _site(answer.site, answer))

    here = f"at VDOP {s.vdop:.4g}"
    yield _table(f"Thresholds {here}", _thresholds(paper, answer))
    yield _table("Geometry", _geometry(paper, answer))
    yield _table(f"Peak probability of misleading information {here}", _peaks(paper))
    heading = f"The paper's tolerable fault probabilities: VPL alone, {here} only, no dropping"
    yield _table(heading, _tolerable(paper, answer))


def _table(heading: str, rows: Iterable[tuple[str, str]]) -> Section:
    return heading, [f"{label:<39}{value}" for label, value in rows]


def _parameters(answer: Answer) -> list[str]:
    fields = dataclasses.asdict(answer.study.scenario)
    values = [f"{key}={value:g}" for key, value in fields.items() if key != "name"]
    cautions = [f"Notice: {caution}" for caution in answer.cautions]
    return [*textwrap.wrap("  ".join(values), 90), *cautions]


def _limits(limits: Limits, answer: Answer) -> _Rows:
    labels = "independent faults", f"{percent(answer.study.common_cause)} common cause"
    dropping = limits.dropping_shares(answer.study.common_cause)
    for label, case in zip(labels, dropping, strict=True):
        yield f"dropping, {label}", answer_text.describe(case)
    alerts = dict(zip(labels, limits.alert, strict=True))
    if limits.two_faults is None:
        alerts = {"counting one fault only": limits.one_fault}
    for label, case in alerts.items():
        yield f"alerting, {label}", answer_text.describe(case)
        if sky := answer_text.describe_sky(case):
            yield "  in the sky of", sky


def _site(site: SiteAnswer, answer: Answer) -> _Rows:
    counts = zip(site.availability.available, site.availability.skies, strict=True)
    for out, (available, skies) in enumerate(counts):
        yield f"available with {out} of those in view out", f"{available} of {skies} skies"
    if site.limits:
        yield from _limits(site.limits, answer)


def _thresholds(paper: tables.Tables, answer: Answer) -> _Rows:
    s = answer.study.scenario
    t = paper.thresholds
    yield "aircraft VPL", f"{number(t.vpl)} m"
    yield "position comparison", f"{number(t.pd)} m"
    yield "ground MRCC, in range", f"{number(s.t_mrcc)} m"
    yield "ground MRCC, as a vertical bound", f"{_span(t.mrcc_low, t.mrcc_high)} m"
    yield "MQM limit that starts to help", f"{_span(*single.mqm_bounds(s))} m"


def _geometry(paper: tables.Tables, answer: Answer) -> _Rows:
    s = answer.study.scenario
    yield "worst allowed VDOP", number(s.worst_vdop)
    yield "VDOP where VPL takes over from MRCC", _span(*single.crossovers(s))
    yield "predominant test at this VDOP", paper.predominant


def _peaks(paper: tables.Tables) -> _Rows:
    for case, peak in paper.peaks.items():
        yield _PEAKS[case], f"{number(peak.probability):<10} at {number(peak.error)} m"


def _tolerable(paper: tables.Tables, answer: Answer) -> _Rows:
    labels = {
        "single_at_peak": "one fault, always at the peak",
        "single_uniform": f"one fault, uniform within {paper.half_width:.4g} m",
        "single_worst_uniform": "one fault, worst uniform range",
        "dual_unmitigated": "two faults, no credit for VPL",
        "dual_independent": "two independent uniform faults",
        "dual_riskiest_vdop": _RISKIEST,
        "dual_common_cause": f"two faults, {percent(answer.study.common_cause)} common cause",
    }
    for case, p_fault in paper.tolerable.items():
        yield labels[case], number(p_fault)
    if paper.break_even:
        yield "common cause that removes the gain", f"{100 * paper.break_even:.3g} %"
    if paper.riskiest_break_even:
        yield _RISKIEST, f"{100 * paper.riskiest_break_even:.3g} %"


def _span(low: float, high: float) -> str:
    return f"{number(low)} to {number(high)}"
