"""`laaslib margin`: the paper's question, answered for one scenario."""

import dataclasses
import math
from collections.abc import Mapping
from typing import Any

from .. import dual, paper, single
from .._display import wording
from .._display.wording import number
from ..scenario import Scenario
from . import site


def summary(s: Scenario, settings: Mapping[str, Any]) -> dict[str, Any]:
    """Everything that the command reports, as it appears in its JSON."""
    common_cause = settings.get("common_cause", site.DEFAULTS["common_cause"])
    local = site.summary(s, settings) if "lat_deg" in settings else None
    t, width, worst = single.thresholds(s), paper.half_width(s), single.worst_uniform(s)
    peaks = {
        "vpl": single.peak(s),
        "with_position_comparison": single.peak(s, t.pd),
        "with_mrcc_low": single.peak(s, t.mrcc_low),
        "with_mrcc_high": single.peak(s, t.mrcc_high),
        "single_uniform": worst,
    }
    tolerable = {
        "single_at_peak": single.max_fault_probability(s, peaks["vpl"].probability),
        "single_uniform": single.max_fault_probability(s, single.pmi_uniform(s, width)),
        "single_worst_uniform": single.max_fault_probability(s, worst.probability),
    }
    notices, break_even, at_knee = wording.notices(s), None, None
    if s.receivers > 2:
        knee = s.replace(vdop=min(single.crossovers(s)[0], s.worst_vdop))  # see notebook 11
        peaks |= {"dual": dual.peak(s), "dual_uniform": dual.worst_uniform(s)}
        tolerable |= {
            "dual_unmitigated": math.sqrt(s.dual_risk),
            "dual_independent": dual.max_fault_probability(s),
            "dual_riskiest_vdop": dual.max_fault_probability(knee),
            "dual_common_cause": dual.max_fault_probability(s, common_cause),
        }
        break_even, at_knee = map(dual.break_even_common_cause, (s, knee))
    else:
        notices.append(f"{wording.NO_HEALTHY_RECEIVER}: dual faults are skipped.")
    binding, there = site.bindings(s, common_cause), (local and local["binding"]) or {}
    if any(case["p_fault"] < 0.9999 * binding[key]["p_fault"] for key, case in there.items()):
        notices.append(
            "The site tolerates less than the first lines say. Rely on the site's lines."
        )
    predominant = (
        "MRCC" if t.mrcc_high < t.vpl else "VPL" if t.vpl < t.mrcc_low else "depends on VMAX"
    )
    return {
        "parameters": dataclasses.asdict(s),
        "binding": binding,
        "site": local,
        "worst_vdop": s.worst_vdop,
        "thresholds": {
            "t_vpl": t.vpl, "t_pd": t.pd, "t_mrcc": s.t_mrcc,
            "mrcc_low": t.mrcc_low, "mrcc_high": t.mrcc_high,
        },
        "crossovers": single.crossovers(s),
        "predominant": predominant,
        "mqm_bounds": single.mqm_bounds(s),
        "peaks": {key: peak._asdict() for key, peak in peaks.items()},
        "half_width": width,
        "common_cause": common_cause,
        "tolerable_fault_probability": tolerable,
        "break_even_common_cause": break_even,
        "break_even_riskiest_vdop": at_knee,
        "notices": notices + (local["notices"] if local else []),
    }  # fmt: skip


def text(report: dict[str, Any]) -> str:
    """A summary as a table for the terminal."""
    s, t = Scenario(**report["parameters"]), report["thresholds"]
    peak_names = {
        "vpl": "one fault, VPL alone",
        "with_position_comparison": "  with the position comparison",
        "with_mrcc_low": "  with MRCC, smallest VMAX",
        "with_mrcc_high": "  with MRCC, largest VMAX",
        "single_uniform": "one fault, worst uniform range",
        "dual": "two faults",
        "dual_uniform": "two faults, worst uniform range",
    }
    assumptions = {
        "single_at_peak": "one fault, always at the peak",
        "single_uniform": f"one fault, uniform within {report['half_width']:.4g} m",
        "single_worst_uniform": "one fault, worst uniform range",
        "dual_unmitigated": "two faults, no credit for VPL",
        "dual_independent": "two independent uniform faults",
        "dual_riskiest_vdop": "  but where MRCC takes over",
        "dual_common_cause": f"two faults, {100 * report['common_cause']:g} % common cause",
    }
    shares = {
        "common cause that removes the gain": report["break_even_common_cause"],
        "  but where MRCC takes over": report["break_even_riskiest_vdop"],
    }
    answer = site.binding_rows(report["binding"], s, report["common_cause"])
    answer += [
        ("assuming", f"the worst uniform range; MRCC, {s.satellites} satellites, as an alert;"),
        ("", "the whole allowed risk for one receiver, or one pair"),
    ]
    if report["site"] and report["site"]["settings"]["gad"]:
        answer += [("", "sigma_gnd and sigma_air, unweighted: gad and aad not used")]
    sections = {
        f"Tolerable fault probability per receiver, at every VDOP up to {s.worst_vdop:.4g}": answer,
        **dict([site.describe(report["site"])] if report["site"] else []),
        f"Thresholds at VDOP {s.vdop:.4g}": [
            ("aircraft VPL", f"{number(t['t_vpl'])} m"),
            ("position comparison", f"{number(t['t_pd'])} m"),
            ("ground MRCC, in range", f"{number(t['t_mrcc'])} m"),
            ("ground MRCC, as a vertical bound", f"{_span(t['mrcc_low'], t['mrcc_high'])} m"),
            ("MQM limit that starts to help", f"{_span(*report['mqm_bounds'])} m"),
        ],
        "Geometry": [
            ("worst allowed VDOP", number(report["worst_vdop"])),
            ("VDOP where VPL takes over from MRCC", _span(*report["crossovers"])),
            ("predominant test at this VDOP", report["predominant"]),
        ],
        f"Peak probability of misleading information at VDOP {s.vdop:.4g}": [
            (peak_names[key], f"{number(peak['probability']):<10} at {number(peak['error'])} m")
            for key, peak in report["peaks"].items()
        ],
        f"Tolerable fault probability by case, with the VPL alone, at VDOP {s.vdop:.4g} only": [
            (assumptions[key], number(value))
            for key, value in report["tolerable_fault_probability"].items()
        ]
        + [(label, f"{100 * share:.3g} %") for label, share in shares.items() if share],
    }
    values = [f"{key}={value:g}" for key, value in report["parameters"].items() if key != "name"]
    lines = [f"{wording.name(s)}, {wording.geometry(s)}"]
    lines += ["  " + "  ".join(part) for part in (values[:6], values[6:])]
    lines += [f"Notice: {notice}" for notice in report["notices"]]
    for heading, rows in sections.items():
        lines += ["", heading, *(f"  {label:<39}{value}" for label, value in rows)]
    return "\n".join(lines)


def _span(low: float, high: float) -> str:
    return f"{number(low)} to {number(high)}"
