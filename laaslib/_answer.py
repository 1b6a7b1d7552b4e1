"""An answer's row in plain words: does the station meet its budget, and what is assumed."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from . import _wording as wording
from ._readers import coordinates
from ._readers.settings import DEFAULTS
from ._sites import errors
from ._sites.day import Availability
from ._sites.limits import Limit
from ._version import VERSION
from ._wording import limit, percent, short
from .scenario import Scenario

Section = tuple[str, list[str]]  # a heading and its lines
_Row = Mapping[str, Any]
_NO_LIKELIER = "larger faults are no likelier than smaller ones"
_EVERY_SKY = (
    "The limits for one fault hold in every sky, and depend on receivers, k_md and single_risk"
    " alone. VAL, the noise and the site decide only how often aircraft can land."
)
_PREMISES = (
    "A failed ground test is an alert. A station that excludes and carries on gets no limit for"
    " one fault: see notebook 8.",
    "A fault probability is per approach, summed over the receivers.",
    "The receivers are equally noisy. Healthy errors are normal and independent, and the sigmas in"
    " the protection levels are the true ones.",
    "Receivers fail independently but for a common cause."
    " Any two faults count as misleading, at any station.",
    "All of dual_risk goes to two faulty receivers, and none to satellites or the atmosphere.",
    f'The lines "Tolerable with" need that, measured in height, {_NO_LIKELIER}.',
    "The aircraft alerts whenever a protection level exceeds VAL, the one for noise alone (VPL_H0)"
    " included. The limits take no credit for eq. 44 or for MRCC.",
)
_EXAMPLE_P_OUT = 0.01


def sections(
    s: Scenario, row: _Row, independent: Limit, day: Availability | None, notices: list[str]
) -> list[Section]:
    """The answer, whose first line is the verdict, and then what it assumes."""
    heading = f"{wording.name(s)}, with VAL {s.val:g} m and {s.receivers} receivers"
    lines = [row["verdict"], _common_cause(row), *_limits(row, independent), _EVERY_SKY]
    rejected = wording.cost(row["healthy_range_rejected"])
    lines.append(f"The ground's test rejects a healthy range with probability {rejected}.")
    assumed = list(_PREMISES)
    if day is None:
        lines.append(_worst_vdop(s))
    else:
        lines += [_noise(s, row), *_availability(day, row["p_out"])]
        assumed += _site(row)
    assumed += [f"Notice: {wording.one_line(notice)}" for notice in notices]
    return [(heading, lines), (f"Assumed (laaslib {VERSION})", assumed)]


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


def verdict(row: _Row, day: Availability | None) -> str:
    """One line that says which limit is met."""
    whole = short(row["p_fault"])
    each = limit(row["p_fault"] / row["receivers"])
    subject = f"fault probability of {whole} for the whole station ({each} per receiver)"
    station = "a station that alerts"
    if row["meets_any_fault"]:
        line = f"Yes. A {subject} is tolerable for faults of any size, at {station}."
    elif row["meets"]:
        line = f"Yes, if {_NO_LIKELIER}. Then a {subject} is tolerable at {station}."
    else:
        line = f"No. A {subject} misses the limit for {station}."
    if day is not None and not any(day.available):
        line += " No sky is available here, so nobody can land."
    return line


def _common_cause(row: _Row) -> str:
    share = percent(row["common_cause"], digits=6)
    is_the_default = row["common_cause"] == DEFAULTS["common_cause"]
    own = f"the default of {share} is assumed" if is_the_default else f"it has {share}"
    if row["bearable_common_cause"] is None:
        return f"It would miss the limit even with no common cause; {own}."
    most = f"up to {percent(row['bearable_common_cause'])} of its faults"
    return f"It can bear a common cause in {most}, given all of dual_risk; {own}."


def _limits(row: _Row, independent: Limit) -> Iterator[str]:
    def line(case: str, p_fault: float, set_by: str) -> str:
        each = limit(p_fault / row["receivers"])
        return f"{case}: {limit(p_fault)} ({each} per receiver), set by {set_by}."

    share = percent(row["common_cause"], digits=6)
    yield line("Tolerable with independent faults", *independent)
    yield line(f"Tolerable with {share} common cause", row["tolerable"], row["tolerable_set_by"])
    any_fault = row["tolerable_any_fault"], row["tolerable_any_fault_set_by"]
    yield line("For any fault, with that common cause", *any_fault)


def _worst_vdop(s: Scenario) -> str:
    noise = f"With sigma_gnd {s.sigma_gnd:g} m and sigma_air {s.sigma_air:g} m"
    return f"{noise}, eq. 44 allows a VDOP up to {limit(s.worst_vdop)}. A larger k_md lowers that."


def _noise(s: Scenario, row: _Row) -> str:
    aad = errors.aircraft_designator(s, row["aad"])
    ground = f"GAD {row['gad']}" if row["gad"] else f"sigma_gnd {s.sigma_gnd:g} m"
    aircraft = f"AAD {aad}" if aad else f"sigma_air {s.sigma_air:g} m"
    ionosphere = f"sigma_iono {row['sigma_iono']:g} m"
    return (
        f"The noise is {ground} on the ground, and in the aircraft {aircraft}, with {ionosphere}."
    )


def _availability(day: Availability, p_out: float | None) -> Iterator[str]:
    counts = zip(day.available, day.skies, strict=True)
    shares = ", ".join(percent(some / every) if every else "none" for some, every in counts)
    yield f"Skies available with 0, 1 and 2 satellites out: {shares}."

    opening = "Available overall"
    if p_out is None:  # a larger K_MD must not look free
        p_out = _EXAMPLE_P_OUT
        opening += f", if p_out were {p_out:g}"
    lost = f"about {day.hours_lost(p_out):.1f} hours lost a year"
    yield f"{opening}: about {percent(day.overall(p_out), digits=5)}, or {lost}."


def _site(row: _Row) -> Iterator[str]:
    place = coordinates.place(row["lat_deg"], row["lon_deg"])
    orbits = wording.one_line(row["almanac_path"]) or "the standard 24 satellites"
    mask = f"a mask of {row['mask_deg']:g} degrees"
    yield f"Availability is for one day at {place}, with {orbits} and {mask}."
    yield "An approach starts only if eq. 44 holds too, and at most two satellites are out."
    if row["p_out"] is not None:
        yield f"Each satellite is out with probability {row['p_out']:g}, independently."
