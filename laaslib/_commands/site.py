"""The binding case and a site's availability, as `margin` and `reproduce` both report them."""

import dataclasses
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .. import almanac, gbas, geometry
from .._display.wording import number
from .._numerics.faults import inverse_p_fault
from ..scenario import Scenario

DEFAULTS = {"mask_deg": 5.0, "almanac_path": "", "sigma_iono": 0.08, "common_cause": 0.01}


def read_almanac(path: str) -> tuple[almanac.Almanac, list[str]]:
    """The file's almanac, or the standard one, and its warnings as sentences."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = almanac.read(path) if path else almanac.standard()
    return found, [str(warning.message) for warning in caught or ()]


def bindings(s: Scenario, beta: float, site: gbas.Site | None = None) -> dict[str, dict[str, Any]]:
    """The binding case with and without common cause. Only a site's has a `sky`."""
    shares = {"independent": 0.0, "common_cause": beta * (s.receivers > 2)}
    cases = {key: gbas.binding(s, share, site)._asdict() for key, share in shares.items()}
    return {key: {k: v for k, v in case.items() if v is not None} for key, case in cases.items()}


def summary(s: Scenario, settings: Mapping[str, Any]) -> dict[str, Any]:
    """A day at the site, with up to two satellites out, as it appears in JSON."""
    use: dict[str, Any] = DEFAULTS | {"gad": "", "aad": ""} | dict(settings)
    if use["gad"] or use["aad"]:
        use |= {"gad": use["gad"] or "C", "aad": use["aad"] or "B"}
    orbits, notices = read_almanac(use["almanac_path"])
    sky = geometry.skies(orbits, use["lat_deg"], use["lon_deg"], None, use["mask_deg"], (0, 1, 2))
    site = gbas.site(s, sky, use["gad"], use["aad"], use["sigma_iono"])
    binding = bindings(s, use["common_cause"], site) if site.available.any() else None
    for case in (binding or {}).values():
        at = case["sky"]
        case["sky"] = {
            "second": float(sky.second[at]),
            "satellites": sky.prn[at, sky.used[at]].tolist(),
            "out": sky.prn[at, sky.in_view[at] & ~sky.used[at]].tolist(),
        } | {key: float(getattr(site, key)[at]) for key in ("sigma_v", "sigma_a", "threshold")}
    if (most := sky.used.sum(1).max()) > s.satellites:
        notices.append(
            f"Up to {most} satellites are in view, but the scenario assumes {s.satellites}."
            f" The site's lines hold; for the answer over every VDOP, set satellites={most}."
        )
    if "sigma_iono" in settings and not use["gad"]:
        notices.append("sigma_iono has no effect without gad or aad.")
    return {
        "skies": np.bincount(sky.outages, minlength=3).tolist(),
        "available": np.bincount(sky.outages[site.available], minlength=3).tolist(),
        "binding": binding,
        "parameters": dataclasses.asdict(s),
        "settings": use | {"almanac_path": Path(use["almanac_path"]).name},  # the folder is private
        "notices": notices,
    }


def binding_rows(binding: Mapping[str, Any], s: Scenario, beta: float) -> list[tuple[str, str]]:
    """Labels and values for the two binding cases."""
    labels = {"independent": "independent faults", "common_cause": f"{100 * beta:g} % common cause"}
    labels = labels if s.receivers > 2 else {"independent": "counting one fault only"}
    rows = []
    for key in labels:
        case = binding[key]
        cause = f"set by {'one fault' if case['faults'] == 1 else 'two faults'}"
        rows += [(labels[key], f"{number(case['p_fault'])}, {cause} at VDOP {case['vdop']:.3f}")]
        if sky := case.get("sky"):
            out = " and ".join(map(str, sky["out"]))
            where = f"second {sky['second']:.0f} of the week, {len(sky['satellites'])} satellites"
            rows += [("  in the sky of", where + (f", PRN {out} out" if out else ", none out"))]
    if s.receivers == 2:
        alone, shared = (number(1 / inverse_p_fault(s.dual_risk, 1, 1, x)) for x in (0, beta))
        bound = f"{alone}, or {shared} with {100 * beta:g} % common cause"
        rows += [("two faults", "not covered: no healthy receiver is left")]
        rows += [("  if they always mislead", bound)]
    return rows


def describe(site: Mapping[str, Any]) -> tuple[str, list[tuple[str, str]]]:
    """A summary as a heading, and labels with values."""
    s, use = Scenario(**site["parameters"]), site["settings"]
    lat, lon = use["lat_deg"], (use["lon_deg"] + 180) % 360 - 180
    place = f"{abs(lat):g} {'NS'[lat < 0]}, {abs(lon):g} {'EW'[lon < 0]}"
    orbits = use["almanac_path"] or "the standard 24 satellites"
    solution = "unweighted, with sigma_gnd and sigma_air"
    if use["gad"]:
        solution = f"weighted, GAD {use['gad']}, AAD {use['aad']}: sigma_gnd and sigma_air not used"
    rows = [("solution", solution)]
    for out, (part, count) in enumerate(zip(site["available"], site["skies"], strict=True)):
        share = f"{10_000 * part // count / 100:.2f} %"  # rounded down, so that 100 means all
        rows += [(f"available with {out} out", f"{share} of skies ({part} of {count})")]
    if site["binding"]:
        rows += binding_rows(site["binding"], s, use["common_cause"])
    else:
        rows += [("tolerable fault probability", "No sky is available here, so no case binds.")]
    return f"At {place}: one day, {orbits}, mask {use['mask_deg']:g} degrees", rows
