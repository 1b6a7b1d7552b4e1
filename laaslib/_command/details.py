"""`margin --details`: every geometry's limits, and the paper's tables."""

import textwrap
from collections.abc import Iterable, Iterator

from .. import _wording as wording
from .._answer import text
from .._answer.station import Data
from .._wording import limit, number, percent
from ..study import Answer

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


def sections(answer: Answer) -> Iterator[text.Section]:
    """All that lies behind one answer."""
    s = answer.study.scenario
    found = answer.as_dict()
    values = [f"{key}={value:g}" for key, value in found["parameters"].items() if key != "name"]
    lines = textwrap.wrap("  ".join(values), 90)
    lines += [f"Notice: {notice}" for notice in answer.notices if notice not in str(answer)]
    yield f"Details of {wording.name(s)}, {wording.geometry(s)}", lines

    any_vdop = f"at every VDOP up to {s.worst_vdop:.4g}, unweighted, with {s.satellites} satellites"
    yield _table(f"Tolerable fault probability {any_vdop}", _limits(found, found))
    if found["site"]:
        yield _table("At the site", _site(found))

    here = f"at VDOP {s.vdop:.4g}"
    yield _table(f"Thresholds {here}", _thresholds(found))
    yield _table("Geometry", _geometry(found))
    yield _table(f"Peak probability of misleading information {here}", _peaks(found))
    heading = f"The paper's limits for the whole station: VPL alone, {here} only, no dropping"
    yield _table(heading, _tolerable(found))


def _table(heading: str, rows: Iterable[tuple[str, str]]) -> text.Section:
    return heading, [f"{label:<39}{value}" for label, value in rows]


def _limits(here: Data, found: Data) -> _Rows:
    receivers = found["parameters"]["receivers"]
    labels = {
        "independent": "independent faults",
        "common_cause": f"{percent(found['common_cause'])} common cause",
    }
    for share, label in labels.items():
        yield f"dropping, {label}", text.describe(here["dropping"][share], receivers)
    if receivers == 2:
        labels = {"independent": "counting one fault only"}
    for share, label in labels.items():
        case = here["binding"][share]
        yield f"alerting, {label}", text.describe(case, receivers)
        if "sky" in case:
            yield "  in the sky of", text.describe_sky(case["sky"])


def _site(found: Data) -> _Rows:
    site = found["site"]
    for out, (available, skies) in enumerate(zip(site["available"], site["skies"], strict=True)):
        yield f"available with {out} of those in view out", f"{available} of {skies} skies"
    if site["dropping"]:
        yield from _limits(site, found)


def _thresholds(found: Data) -> _Rows:
    t = found["thresholds"]
    yield "aircraft VPL", f"{number(t['t_vpl'])} m"
    yield "position comparison", f"{number(t['t_pd'])} m"
    yield "ground MRCC, in range", f"{number(t['t_mrcc'])} m"
    yield "ground MRCC, as a vertical bound", f"{_span(t['mrcc_low'], t['mrcc_high'])} m"
    yield "MQM limit that starts to help", f"{_span(*found['mqm_bounds'])} m"


def _geometry(found: Data) -> _Rows:
    yield "worst allowed VDOP", number(found["worst_vdop"])
    yield "VDOP where VPL takes over from MRCC", _span(*found["crossovers"])
    yield "predominant test at this VDOP", found["predominant"]


def _peaks(found: Data) -> _Rows:
    for case, peak in found["peaks"].items():
        yield _PEAKS[case], f"{number(peak['probability']):<10} at {number(peak['error'])} m"


def _tolerable(found: Data) -> _Rows:
    labels = {
        "single_at_peak": "one fault, always at the peak",
        "single_uniform": f"one fault, uniform within {found['half_width']:.4g} m",
        "single_worst_uniform": "one fault, worst uniform range",
        "dual_unmitigated": "two faults, no credit for VPL",
        "dual_independent": "two independent uniform faults",
        "dual_riskiest_vdop": _RISKIEST,
        "dual_common_cause": f"two faults, {percent(found['common_cause'])} common cause",
    }
    for case, p_fault in found["tolerable_fault_probability"].items():
        yield labels[case], limit(p_fault)
    if share := found["break_even_common_cause"]:
        yield "common cause that removes the gain", percent(share, 3)
    if share := found["break_even_riskiest_vdop"]:
        yield _RISKIEST, percent(share, 3)


def _span(low: float, high: float) -> str:
    return f"{number(low)} to {number(high)}"
