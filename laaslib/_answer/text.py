"""An answer in plain words: does the station meet its budget, and what is assumed."""

import math
from collections.abc import Iterable, Iterator, Sequence
from importlib.metadata import version

from .. import _wording as wording
from .._readers import coordinates
from .._readers.settings import DEFAULTS
from .._wording import limit, percent, short
from ..gbas import Binding, Sky
from . import station
from .station import Data, Found, Limits

Section = tuple[str, list[str]]  # a heading and its lines
_HOURS_A_YEAR = 8766
_EVEN_SIZES = "fault sizes are spread evenly about zero"
_WHOLE = "the station drops a faulty receiver whole, or alerts"
_ALERTS = "the station alerts when its own test fails, and drops nothing"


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
    return f"{_with_each_receivers(case, receivers)}, set by {faults} {where}"


def describe_sky(sky: Sky) -> str:
    """When, and with which satellites."""
    lost = " and ".join(map(str, sky.out))
    out = f"PRN {lost} out" if lost else "none out"
    return f"second {sky.second:.0f} of the week, {len(sky.satellites)} satellites, {out}"


def _with_each_receivers(case: Binding, receivers: int) -> str:
    return f"{limit(case.p_fault)} ({limit(case.p_fault / receivers)} per receiver)"


def _verdict(found: Found, here: Limits) -> str:
    p_fault = found.settings["p_fault"]
    each = limit(p_fault / found.s.receivers)
    subject = f"fault probability of {short(p_fault)} for the whole station ({each} per receiver)"
    must_alert = station.must_alert(found.s)

    if p_fault > here.common_cause.p_fault:
        return f"No. A {subject} misses the integrity budget."
    if p_fault > here.any_fault.p_fault:
        return (
            f"Yes, if {_EVEN_SIZES}, and {_ALERTS if must_alert else _WHOLE}."
            f" Then a {subject} is tolerable."
            f" For any fault the limit is {limit(here.any_fault.p_fault)}."
        )
    if must_alert:
        return f"Yes, if {_ALERTS}. Then a {subject} is tolerable for any fault."
    return f"Yes. A {subject} is tolerable for any fault."


def _limits(found: Found, here: Limits) -> Iterator[str]:
    m = found.s.receivers
    share = percent(found.settings["common_cause"], digits=6)
    if here.bearable_common_cause is None:
        yield "It would miss it even with no common cause."
    else:
        most = percent(here.bearable_common_cause)
        yield f"It can bear a common cause in up to {most} of its faults, and has {share}."

    yield f"Tolerable with independent faults: {describe(here.independent, m)}."
    if isinstance(here.independent.sky, Sky):
        yield f"That sky: {describe_sky(here.independent.sky)}."
    yield f"Tolerable with {share} common cause: {describe(here.common_cause, m)}."
    yield f"For any fault, with that common cause: {describe(here.any_fault, m)}."


def _costs(found: Found) -> Iterator[str]:
    rejected = wording.cost(station.healthy_range_rejected(found.s))
    yield f"The ground's test rejects a healthy range with probability {rejected}."
    if found.day is None:
        return
    counts = zip(found.day.available, found.day.skies, strict=True)
    none, one, two = (
        percent(available / skies) if skies else "none" for available, skies in counts
    )
    yield f"Skies available with 0, 1 and 2 of the satellites in view out: {none}, {one} and {two}."
    if (overall := found.availability) is not None:
        hours = math.ceil(10 * _HOURS_A_YEAR * (1 - overall)) / 10
        yield (
            f"Available overall: {percent(overall, 6)}, or {hours:.1f} hours lost a year, if each"
            f" satellite is out with probability {found.settings['p_out']:g}."
        )


def _faults(found: Found) -> Iterator[str]:
    yield (
        "A fault probability is the sum over the receivers, per approach."
        " Noise is normal, and its risk is counted."
    )
    share = found.settings["common_cause"]
    remark = f" The {percent(share)} is an illustration." * (share == DEFAULTS["common_cause"])
    yield f"Any two faults count as misleading; a common cause makes two at once.{remark}"
    if station.must_alert(found.s):  # which a notice says
        yield '"Tolerable with" needs fault sizes spread evenly about zero.'
        return
    yield (
        '"Tolerable with" needs fault sizes spread evenly about zero,'
        " and a receiver dropped whole or an alert."
    )
    yield "One fault's limits are derived for a station that alerts, and only searched if it drops."


def _geometries(found: Found) -> Iterator[str]:
    s = found.s
    solution = f"Unweighted, with sigma_gnd and sigma_air ({s.sigma_air:g} m)"
    no_start = "No approach starts beyond the worst allowed geometry"
    if found.day is None:
        yield f"{solution}; every allowed VDOP, with up to {s.satellites} satellites."
        yield f"{no_start}."
        return
    yield _place(found.settings)
    yield f"{_weighted(found.settings) if found.settings['gad'] else solution}."
    yield f"{no_start}. Only available skies count: noise can look safer."


def _place(settings: Data) -> str:
    place = coordinates.place(settings["lat_deg"], settings["lon_deg"])
    orbits = wording.one_line(settings["almanac_path"]) or "the standard 24 satellites"
    return f"One day at {place}, with {orbits} and a mask of {settings['mask_deg']:g} degrees."


def _weighted(settings: Data) -> str:
    return (
        f"Weighted, with GAD {settings['gad']}, AAD {settings['aad']} and sigma_iono"
        f" {settings['sigma_iono']:g} m; sigma_gnd and sigma_air are not used"
    )
