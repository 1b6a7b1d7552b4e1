"""An answer in plain words: does the station meet its budget, and what is assumed."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from . import _wording as wording
from ._readers import coordinates
from ._readers.settings import DEFAULTS
from ._version import VERSION
from ._wording import limit, percent, short

if TYPE_CHECKING:
    from .study import Answer, Study

Section = tuple[str, list[str]]  # a heading and its lines
_NO_LIKELIER = "larger faults are no likelier than smaller ones"
_PREMISES = (
    "A failed ground test is an alert. A station that excludes and carries on gets no limit for"
    " one fault: see notebook 8.",
    "A fault probability is per approach, summed over the receivers."
    " Healthy errors are normal and independent.",
    "Receivers fail independently but for a common cause."
    " Any two faults count as misleading, at any station.",
    "All of dual_risk goes to two faulty receivers, and none to satellites or the atmosphere.",
    f'The lines "Tolerable with" need that, measured in height, {_NO_LIKELIER}.',
    "An approach starts only if VAL has room for a healthy B value plus the reserve (eq. 44),"
    " and for noise alone (VPL_H0).",
)


def sections(answer: "Answer") -> list[Section]:
    """The answer, whose first line is the verdict, and then what it assumes."""
    s = answer.study.scenario
    heading = f"{wording.name(s)}, with VAL {s.val:g} m and {s.receivers} receivers"
    lines = [verdict(answer), _noise(answer.study), *_limits(answer), *_costs(answer)]
    notices = [f"Notice: {wording.one_line(notice)}" for notice in answer.notices]
    assumed = [*_PREMISES, *_geometries(answer.study), *notices]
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


def verdict(answer: "Answer") -> str:
    """One line that says which limit is met."""
    if answer.meets is None:
        return "No sky is available here, so no approach starts and there is no limit."
    p_fault = answer.study.p_fault
    each = limit(p_fault / answer.study.scenario.receivers)
    subject = f"fault probability of {short(p_fault)} for the whole station ({each} per receiver)"
    station = "a station that alerts"
    if answer.meets_any_fault:
        return f"Yes. A {subject} is tolerable for faults of any size, at {station}."
    if answer.meets:
        return f"Yes, if {_NO_LIKELIER}. Then a {subject} is tolerable at {station}."
    return f"No. A {subject} misses the limit for {station}."


def _noise(study: "Study") -> str:
    s = study.scenario
    ground = f"GAD {study.gad}" if study.gad else f"sigma_gnd {s.sigma_gnd:g} m"
    aircraft = f"AAD {study.aad}" if study.aad else f"sigma_air {s.sigma_air:g} m"
    if not study.aad and not s.sigma_air:
        return f"The noise is {ground} on the ground. The aircraft is error-free, as in the paper."
    if study.airport and study.sigma_iono:
        aircraft += f", with sigma_iono {study.sigma_iono:g} m"
    return f"The noise is {ground} on the ground, and in the aircraft {aircraft}."


def _limits(answer: "Answer") -> Iterator[str]:
    if answer.meets is None:
        return
    beta = answer.study.common_cause
    share = percent(beta, digits=6)
    is_the_default = beta == DEFAULTS["common_cause"]
    own = f"the default of {share} is assumed" if is_the_default else f"it has {share}"
    if answer.bearable_common_cause is None:
        yield f"It would miss the limit even with no common cause; {own}."
    else:
        most = f"up to {percent(answer.bearable_common_cause)} of its faults"
        yield f"It can bear a common cause in {most}, given all of dual_risk; {own}."

    yield f"Tolerable with independent faults: {_describe(answer, 0.0)}."
    yield f"Tolerable with {share} common cause: {_describe(answer, beta)}."
    yield f"For any fault, with that common cause: {_describe(answer, beta, any_fault=True)}."


def _describe(answer: "Answer", beta: float, any_fault: bool = False) -> str:
    found = answer.limit(beta, any_fault)
    assert found
    faults = "one fault" if found.faults == 1 else "two faults"
    where = "in any geometry" if found.vdop is None else f"at VDOP {found.vdop:.3f}"
    each = limit(found.p_fault / answer.study.scenario.receivers)
    return f"{limit(found.p_fault)} ({each} per receiver), set by {faults} {where}"


def _costs(answer: "Answer") -> Iterator[str]:
    rejected = wording.cost(answer.healthy_range_rejected)
    yield f"The ground's test rejects a healthy range with probability {rejected}."
    if answer.day is not None:
        counts = zip(answer.day.available, answer.day.skies, strict=True)
        shares = ", ".join(percent(some / every) if every else "none" for some, every in counts)
        yield f"Skies available with 0, 1 and 2 satellites out: {shares}."
    if answer.availability is not None:
        lost = f"at most {answer.most_hours_lost:.1f} hours lost a year"
        yield f"Available overall: at least {percent(answer.availability, 6)}, or {lost}."


def _geometries(study: "Study") -> Iterator[str]:
    if study.lat_deg is None or study.lon_deg is None:
        most = study.scenario.satellites
        yield f"Every sky that meets both checks, with up to {most} satellites."
        return
    place = coordinates.place(study.lat_deg, study.lon_deg)
    orbits = wording.one_line(study.settings["almanac_path"]) or "the standard 24 satellites"
    yield f"One day at {place}, with {orbits} and a mask of {study.mask_deg:g} degrees."
    yield "The aircraft uses all but at most two of the satellites in view."
    if study.p_out is not None:
        yield f"Each is out with probability {study.p_out:g}; three or more out count as lost."
