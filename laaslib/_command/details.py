"""`margin --details`: every geometry's limits, and the paper's tables."""

import textwrap
from collections.abc import Iterable, Iterator

from .. import _wording as wording
from .._answer import text
from .._answer.findings import Data
from .._wording import limit, number, percent
from ..gbas import Binding, Sky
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
_EQUATIONS = {
    "what one fault may spend, R1": "single_risk - min(single_risk / (M + 1), 2 Q(VAL / sigma_H0))",
    "one fault, any fault": "P Q(K_MD) = R1 (eq. 24-25, 29)",
    "one fault, with the paper's margin": "P times eq. 34 at the worst L = R1 (eq. 26-28, 30-31)",
    "two faults, counting the pairs": "(M - 1) / (2 M) ((1 - beta) P)^2 + beta P = dual_risk",
    "two faults, alerting": "((1 - beta) P)^2 G + beta P C = dual_risk (eq. 73 if beta = 0)",
    "  where": "G is eq. 72, and C the same mean for two equal faults",
}
_RISKIEST = "  at the riskiest VDOP, with MRCC *"


def sections(answer: Answer) -> Iterator[text.Section]:
    """All that lies behind one answer."""
    s = answer.study.scenario
    found = answer.as_dict()
    values = [f"{key}={value:g}" for key, value in found["parameters"].items() if key != "name"]
    lines = textwrap.wrap("  ".join(values), 90)
    lines += [f"Notice: {notice}" for notice in answer.cautions]
    lines += _not_for_design(found)
    yield f"Details of {wording.name(s)}, {wording.geometry(s)}", lines
    yield _table("The equation behind each limit on P", _EQUATIONS.items())

    any_vdop = f"at every VDOP up to {s.worst_vdop:.4g}, unweighted, with {s.satellites} satellites"
    yield _table(f"Tolerable fault probability {any_vdop}", _limits(found, found))
    if found["site"]:
        yield _table("At the site", _site(found))

    here = f"at VDOP {s.vdop:.4g}"
    yield _table(f"Thresholds {here}", _thresholds(found))
    yield _table("Geometry", _geometry(found))
    yield _table(f"Peak probability of misleading information {here}", _peaks(found))
    heading = f"The paper's limits, read for the whole station: VPL alone, {here} only (* is ours)"
    yield _table(heading, _tolerable(found))


def _table(heading: str, rows: Iterable[tuple[str, str]]) -> text.Section:
    return heading, [f"{label:<39}{value}" for label, value in rows]


def _not_for_design(found: Data) -> Iterator[str]:
    if not (alerting := (found["site"] or found)["binding"]):
        return
    independent, common = (limit(case["p_fault"]) for case in alerting.values())
    limits = f"{independent} and {common}, without and with the common cause"
    if found["parameters"]["receivers"] == 2:
        limits = f"{common}, counting one fault only"
    yield f"Not for design: the paper's station, which alerts, would tolerate {limits}."


def _limits(here: Data, found: Data) -> _Rows:
    receivers = found["parameters"]["receivers"]

    def describe(case: Data) -> str:
        return text.describe(Binding(case["p_fault"], case["faults"], case["vdop"]), receivers)

    labels = {
        "independent": "independent faults",
        "common_cause": f"{percent(found['common_cause'])} common cause",
    }
    for share, label in labels.items():
        yield f"dropping whole, {label}", describe(here["dropping"][share])
    yield "  the same for any fault", describe(here["dropping"]["any_fault"])
    if receivers == 2:
        labels = {"independent": "counting one fault only"}
    for share, label in labels.items():
        case = here["binding"][share]
        yield f"alerting, {label}", describe(case)
        if "sky" in case:
            yield "  in the sky of", _sky(Sky(**case["sky"]))


def _sky(sky: Sky) -> str:
    lost = " and ".join(map(str, sky.out))
    out = f"PRN {lost} out" if lost else "none out"
    return f"second {sky.second:.0f} of the week, {len(sky.satellites)} satellites, {out}"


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
    yield "MQM limit that cuts off the peak", f"{_span(*found['mqm_bounds'])} m"


def _geometry(found: Data) -> _Rows:
    yield "worst allowed VDOP", number(found["worst_vdop"])
    yield "VDOP where VPL takes over from MRCC", _span(*found["crossovers"])
    yield "predominant test at this VDOP", found["predominant"]


def _peaks(found: Data) -> _Rows:
    for case, peak in found["peaks"].items():
        yield _PEAKS[case], f"{number(peak['probability']):<10} at {number(peak['error'])} m"


def _tolerable(found: Data) -> _Rows:
    labels = {
        "single_at_peak": "one fault, at the peak (eq. 25, 29)",
        "single_uniform": f"one fault, within {found['half_width']:.4g} m (eq. 27, 30)",
        "single_worst_uniform": "one fault, worst range *",
        "dual_unmitigated": "two faults, no credit (eq. 74, G = 1)",
        "dual_independent": "two independent faults (eq. 74)",
        "dual_riskiest_vdop": _RISKIEST,
        "dual_common_cause": f"two faults, {percent(found['common_cause'])} common cause *",
    }
    for case, p_fault in found["tolerable_fault_probability"].items():
        yield labels[case], limit(p_fault)
    if share := found["break_even_common_cause"]:
        yield "common cause that removes the gain *", percent(share, 3)
    if share := found["break_even_riskiest_vdop"]:
        yield _RISKIEST, percent(share, 3)


def _span(low: float, high: float) -> str:
    return f"{number(low)} to {number(high)}"
