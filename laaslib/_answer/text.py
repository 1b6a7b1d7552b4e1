"""An answer in plain words: does the station meet its budget, and what is assumed."""

import math
from collections.abc import Iterable, Iterator
from importlib.metadata import version

from .. import _wording as wording
from .._readers import coordinates
from .._wording import limit, percent, short
from ..scenario import Scenario
from .station import Data

Section = tuple[str, list[str]]  # a heading and its lines
_HOURS_A_YEAR = 8766


def answer(found: Data, notices: list[str], illustrative: bool) -> str:
    """What `station.solve` found. `illustrative` says that nobody chose the common cause."""
    s = Scenario(**found["parameters"])
    heading = f"{wording.name(s)}, with VAL {s.val:g} m and {s.receivers} receivers"
    lines = list(_verdict(found, s.receivers))
    if found["site"]:
        lines += _availability(found["site"])
    assumed = [*_assumptions(found, illustrative), *_geometries(s, found["site"])]
    assumed += [f"Notice: {wording.one_line(notice)}" for notice in notices]
    return plain([(heading, lines), (f"Assumed (laaslib {version('laaslib')})", assumed)])


def plain(parts: Iterable[Section]) -> str:
    """Sections for a terminal."""
    return "\n\n".join("\n  ".join([heading, *lines]) for heading, lines in parts)


def sections(text: str) -> list[Section]:
    """The reverse of `plain`."""
    parts = (part.split("\n  ") for part in text.split("\n\n"))
    return [(heading, lines) for heading, *lines in parts]


def markdown(parts: Iterable[Section], level: int) -> str:
    """Sections for a page, on which the verdict stands out."""

    def item(line: str) -> str:
        is_verdict = line.startswith(("Yes. ", "No. "))
        return f"- **{wording.escape(line)}**" if is_verdict else f"- {wording.escape(line)}"

    blocks = []
    for heading, lines in parts:
        blocks.append(f"{'#' * level} {wording.escape(heading)}")
        blocks.append("\n".join(map(item, lines)))
    return "\n\n".join(blocks)


def describe(case: Data, receivers: int) -> str:
    """A tolerable fault probability, and what sets it."""
    faults = "one fault" if case["faults"] == 1 else "two faults"
    where = "in any geometry" if case["vdop"] is None else f"at VDOP {case['vdop']:.3f}"
    each = limit(case["p_fault"] / receivers)
    return f"{limit(case['p_fault'])} ({each} per receiver), set by {faults} {where}"


def describe_sky(sky: Data) -> str:
    """When, and with which satellites."""
    lost = " and ".join(map(str, sky["out"]))
    out = f"PRN {lost} out" if lost else "none out"
    return f"second {sky['second']:.0f} of the week, {len(sky['satellites'])} satellites, {out}"


def _verdict(found: Data, receivers: int) -> Iterator[str]:
    here = found["site"] or found
    dropping = here["dropping"]
    alerting = here["binding"]
    if dropping is None:
        yield "No sky is available here, so no approach starts and no case binds."
        return

    p_fault = found["p_fault"]
    share = percent(found["common_cause"], digits=6)
    each = limit(p_fault / receivers)
    subject = f"A fault probability of {short(p_fault)} for the whole station ({each} per receiver)"
    if p_fault <= dropping["common_cause"]["p_fault"]:
        yield f"Yes. {subject} meets the integrity budget."
    else:
        yield f"No. {subject} misses the integrity budget."
    if (bearable := dropping["bearable_common_cause"]) is None:
        yield "It would miss it even with no common cause."
    else:
        most = percent(bearable)
        yield f"It can bear a common cause in up to {most} of its faults, and has {share}."

    yield f"Tolerable with independent faults: {describe(dropping['independent'], receivers)}."
    if dropping["independent"]["vdop"] and "sky" in alerting["independent"]:
        yield f"That sky: {describe_sky(alerting['independent']['sky'])}."
    yield f"Tolerable with {share} common cause: {describe(dropping['common_cause'], receivers)}."

    independent, common = (limit(case["p_fault"]) for case in alerting.values())
    both = f"{independent} and {common} in those two cases"
    alert = both if receivers > 2 else f"{common}, counting one fault only"
    yield f"Not for design: the paper's station, which alerts, would tolerate {alert}."


def _availability(site: Data) -> Iterator[str]:
    counts = zip(site["available"], site["skies"], strict=True)
    none, one, two = (
        percent(available / skies) if skies else "none" for available, skies in counts
    )
    yield f"Skies available with 0, 1 and 2 of the satellites in view out: {none}, {one} and {two}."
    if (overall := site["availability"]) is not None:
        hours = math.ceil(10 * _HOURS_A_YEAR * (1 - overall)) / 10
        yield (
            f"Available overall: {percent(overall, 6)}, or {hours:.1f} hours lost a year, if each"
            f" satellite is out with probability {site['settings']['p_out']:g}."
        )


def _assumptions(found: Data, illustrative: bool) -> Iterator[str]:
    yield "A fault probability is the chance that some receiver fails during one approach."
    yield "The station drops a receiver that fails its consistency check, and carries on."
    remark = f" The {percent(found['common_cause'])} is an illustration." if illustrative else ""
    yield f"A common cause gives two receivers one error, and they can outvote the rest.{remark}"
    yield "Normal errors; the worst uniform fault range; the risks of all receivers and of noise."


def _geometries(s: Scenario, site: Data | None) -> Iterator[str]:
    solution = f"Unweighted, with sigma_gnd and sigma_air ({s.sigma_air:g} m)"
    if site is None:
        yield f"{solution}; every allowed VDOP, with up to {s.satellites} satellites."
        return
    settings = site["settings"]
    if settings["gad"]:
        solution = (
            f"Weighted, with GAD {settings['gad']}, AAD {settings['aad']} and sigma_iono"
            f" {settings['sigma_iono']:g} m; sigma_gnd and sigma_air are not used"
        )
    place = coordinates.place(settings["lat_deg"], settings["lon_deg"])
    orbits = wording.one_line(settings["almanac_path"]) or "the standard 24 satellites"
    yield f"One day at {place}, with {orbits} and a mask of {settings['mask_deg']:g} degrees."
    yield f"{solution}."
    yield "The limits cover only available skies: larger errors leave fewer, and may look safer."
