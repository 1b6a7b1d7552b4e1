"""An answer in plain words: does the station meet its budget, and what is assumed."""

import math
from collections.abc import Iterable, Iterator, Sequence
from importlib.metadata import version

from .. import _wording as wording
from .._readers import coordinates
from .._readers.settings import DEFAULTS
from .._wording import limit, percent, short
from ..gbas import Binding
from . import findings
from .findings import Data, Found, Limits

Section = tuple[str, list[str]]  # a heading and its lines
_HOURS_A_YEAR = 8766
_ALERTS = "a station that alerts, and drops nothing"
_ALERTS_OR_DROPS = "a station that alerts, or drops a faulty receiver whole"
_NO_LIKELIER = "larger faults are no likelier than smaller ones"


def sections(found: Found, notices: list[str]) -> list[Section]:
    """The answer, whose first line is the verdict, and then what it assumes."""
    s = found.s
    heading = f"{wording.name(s)}, with VAL {s.val:g} m and {s.receivers} receivers"
    if found.here is None:
        lines = ["No sky is available here, so no approach starts and no case binds."]
    else:
        lines = [_verdict(found, found.here), *_limits(found, found.here)]
    lines += _costs(found)

    assumed = [*_faults(found), *_geometries(found)]
    assumed += [f"Notice: {wording.one_line(notice)}" for notice in notices]
    return [(heading, lines), (f"Assumed (laaslib {version('laaslib')})", assumed)]


def plain(parts: Iterable[Section]) -> str:
    """Sections for a terminal."""
    return "\n\n".join("\n  ".join([heading, *lines]) for heading, lines in parts)


def markdown(parts: Sequence[Section], level: int) -> str:
    """An answer's sections for a page, on which the verdict stands out."""
    blocks: list[str] = []
    for heading, lines in parts:
        items = [wording.escape(line) for line in lines]
        if not blocks:
            items[0] = f"**{items[0]}**"
        blocks.append(f"{'#' * level} {wording.escape(heading)}")
        blocks.append("\n".join(f"- {item}" for item in items))
    return "\n\n".join(blocks)


def describe(case: Binding, receivers: int) -> str:
    """A tolerable fault probability, and what sets it."""
    faults = "one fault" if case.faults == 1 else "two faults"
    where = "in any geometry" if case.vdop is None else f"at VDOP {case.vdop:.3f}"
    each = limit(case.p_fault / receivers)
    return f"{limit(case.p_fault)} ({each} per receiver), set by {faults} {where}"


def _verdict(found: Found, here: Limits) -> str:
    p_fault = found.settings["p_fault"]
    each = limit(p_fault / found.s.receivers)
    subject = f"fault probability of {short(p_fault)} for the whole station ({each} per receiver)"
    station = _ALERTS if findings.must_alert(found.s) else _ALERTS_OR_DROPS

    if p_fault > here.common_cause.p_fault:
        return f"No. A {subject} misses the limit for {station}."
    if p_fault > here.any_fault.p_fault:
        return f"Yes, if {_NO_LIKELIER}. Then a {subject} is tolerable at {station}."
    return f"Yes. A {subject} is tolerable for faults of any size, at {station}."


def _limits(found: Found, here: Limits) -> Iterator[str]:
    m = found.s.receivers
    share = percent(found.settings["common_cause"], digits=6)
    if here.bearable_common_cause is None:
        yield "It would miss the limit even with no common cause."
    else:
        most = percent(here.bearable_common_cause)
        bearable = f"up to {most} of its faults, given all of dual_risk"
        yield f"It can bear a common cause in {bearable}; it has {share}."

    yield f"Tolerable with independent faults: {describe(here.independent, m)}."
    yield f"Tolerable with {share} common cause: {describe(here.common_cause, m)}."
    yield f"For any fault, with that common cause: {describe(here.any_fault, m)}."


def _costs(found: Found) -> Iterator[str]:
    rejected = wording.cost(findings.healthy_range_rejected(found.s))
    yield f"The ground's test rejects a healthy range with probability {rejected}."
    if found.day is None:
        return
    counts = zip(found.day.available, found.day.skies, strict=True)
    shares = ", ".join(percent(some / every) if every else "none" for some, every in counts)
    overall = ""
    if found.availability is not None:
        hours = math.ceil(10 * _HOURS_A_YEAR * (1 - found.availability)) / 10
        overall = f" Overall {percent(found.availability, 6)}: {hours:.1f} hours lost a year."
    yield f"Skies available with 0, 1 and 2 satellites out: {shares}.{overall}"


def _faults(found: Found) -> list[str]:
    share = found.settings["common_cause"]
    remark = f" The {percent(share)} is an illustration." * (share == DEFAULTS["common_cause"])
    return [
        "A fault probability is per approach, summed over the receivers."
        " Healthy errors are normal and independent.",
        "Receivers fail independently but for a common cause."
        f" Any two faults count as misleading.{remark}",
        "All of dual_risk goes to two faulty receivers, and none to satellites or the atmosphere.",
        f'The lines "Tolerable with" need that, measured in height, {_NO_LIKELIER}.',
        "With one fault, no healthy receiver is dropped: a wrong exclusion is not counted."
        " After a drop the aircraft checks anew.",
        "Dropping satellite by satellite gets no verdict: read on in notebook 9, and then 8.",
    ]


def _geometries(found: Found) -> Iterator[str]:
    s = found.s
    yield (
        "An approach starts only if VAL has room for a healthy B value plus the reserve (eq. 44),"
        " and for noise alone (VPL_H0)."
    )
    alike = f"Each range has the noise sigma_gnd and sigma_air ({s.sigma_air:g} m)"
    if found.day is None:
        yield f"Every sky that meets both checks, with up to {s.satellites} satellites. {alike}."
        return
    yield _place(found.settings)
    yield f"{_weighted(found.settings) if found.settings['gad'] else alike}."
    p_out = found.settings["p_out"]
    outages = "" if p_out is None else f" Each is out with probability {p_out:g}."
    yield f"The aircraft uses all but at most two of the satellites in view.{outages}"


def _place(settings: Data) -> str:
    place = coordinates.place(settings["lat_deg"], settings["lon_deg"])
    orbits = wording.one_line(settings["almanac_path"]) or "the standard 24 satellites"
    return f"One day at {place}, with {orbits} and a mask of {settings['mask_deg']:g} degrees."


def _weighted(settings: Data) -> str:
    return (
        f"Noise grows toward the horizon (ground GAD {settings['gad']}, aircraft AAD"
        f" {settings['aad']}, sigma_iono {settings['sigma_iono']:g} m), in place of sigma_gnd and"
        " sigma_air"
    )
