"""An answer in plain words: does the station meet its budget, and what is assumed."""

from collections.abc import Iterator, Sequence
from importlib.metadata import version
from pathlib import Path

from .. import _wording as wording
from .. import gbas
from .._readers import coordinates
from .._readers.study import Study
from .._sites.limits import Limits
from .._wording import number, percent, short
from .answer import Answer, SiteAnswer

Section = tuple[str, list[str]]  # a heading and its lines


def sections(answers: Sequence[Answer]) -> list[Section]:
    """One for each answer, and one for the assumptions. The answers share their settings."""
    return [*map(_answer, answers), _assumptions(answers)]


def plain(parts: Sequence[Section]) -> str:
    """Sections for a terminal."""
    return "\n\n".join("\n  ".join([heading, *lines]) for heading, lines in parts)


def limit_lines(limits: Limits, study: Study) -> Iterator[str]:
    """What the station tolerates and what sets that; then the paper's station, in one line."""
    independent, common = limits.dropping_shares(study.common_cause)
    share = percent(study.common_cause)
    yield f"Tolerable with independent faults: {describe(independent)}."
    if sky := describe_sky(independent):
        yield f"That sky: {sky}."
    yield f"Tolerable with {share} common cause: {describe(common)}."
    if study.scenario.receivers == 2:
        alert = f"{number(limits.one_fault.p_fault)}, counting one fault only"
    else:
        alert = " and ".join(number(case.p_fault) for case in limits.alert)
    yield f"Not for design: the paper's station, which alerts instead, would tolerate {alert}."


def describe(case: gbas.Binding) -> str:
    """A tolerable fault probability, and what sets it."""
    faults = "one fault" if case.faults == 1 else "two faults"
    where = "in any geometry" if case.vdop is None else f"at VDOP {case.vdop:.3f}"
    return f"{number(case.p_fault)}, set by {faults} {where}"


def describe_sky(case: gbas.Binding) -> str:
    """When and with which satellites; empty if no one sky sets the case."""
    if not isinstance(case.sky, gbas.Sky):
        return ""
    lost = " and ".join(map(str, case.sky.out))
    out = f"PRN {lost} out" if lost else "none out"
    return f"second {case.sky.second:.0f} of the week, {len(case.sky.satellites)} satellites, {out}"


def _answer(answer: Answer) -> Section:
    s = answer.study.scenario
    heading = f"{wording.name(s)}, with VAL {s.val:g} m and {s.receivers} receivers"
    if answer.limits:
        lines = [*_verdict(answer.limits, answer.study), *limit_lines(answer.limits, answer.study)]
    else:
        lines = ["No sky is available here, so no approach starts and no case binds."]
    if answer.site:
        lines += _availability(answer.site, answer.study)
    return heading, lines


def _verdict(limits: Limits, study: Study) -> Iterator[str]:
    receivers = f"Receivers that fail with probability {short(study.p_fault)}"
    share = percent(study.common_cause)
    bearable = limits.bearable(study.p_fault)
    if bearable is None:
        yield f"No. {receivers} miss the integrity budget, even with no common cause."
        return
    if study.common_cause <= bearable:
        yield f"Yes. {receivers} meet the integrity budget with {share} common cause."
    else:
        yield f"No. {receivers} miss the integrity budget with {share} common cause."
    yield f"They can bear a common cause in up to {percent(bearable)} of their faults."


def _availability(site: SiteAnswer, study: Study) -> Iterator[str]:
    counts = zip(site.availability.available, site.availability.skies, strict=True)
    none, one, two = (percent(available / skies) for available, skies in counts)
    yield f"Skies available with 0, 1 and 2 of the satellites in view out: {none}, {one} and {two}."
    if site.overall is not None:
        yield (
            f"Available overall: {percent(site.overall, 6)} of the day, if each satellite is out"
            f" with probability {study.p_out:g}."
        )


def _assumptions(answers: Sequence[Answer]) -> Section:
    study = answers[0].study
    common_cause = "A common cause gives two receivers one error, and they outvote the rest."
    if "common_cause" not in study.given:
        common_cause += f" The {percent(study.common_cause)} is an illustration."
    lines = [
        "The station drops a receiver that fails its consistency check, and carries on.",
        common_cause,
        "Normal errors; the worst uniform fault range; one receiver or pair has the whole risk.",
        *_geometries(study),
    ]
    notices = [notice for answer in answers for notice in _notices(answer)]
    lines += [f"Notice: {notice}" for notice in dict.fromkeys(notices)]
    return f"Assumed (laaslib {version('laaslib')})", lines


def _notices(answer: Answer) -> list[str]:
    return answer.notices + (answer.site.notices if answer.site else [])


def _geometries(study: Study) -> Iterator[str]:
    s = study.scenario
    solution = f"Unweighted, with sigma_gnd and sigma_air ({s.sigma_air:g} m)"
    if study.lat_deg is None or study.lon_deg is None:
        yield f"{solution}; every allowed VDOP, with up to {s.satellites} satellites."
        return
    if study.gad:
        solution = (
            f"Weighted, with GAD {study.gad}, AAD {study.aad} and sigma_iono {study.sigma_iono:g}"
            " m; sigma_gnd and sigma_air are not used"
        )
    place = coordinates.place(study.lat_deg, study.lon_deg)
    orbits = wording.one_line(Path(study.almanac_path).name) or "the standard 24 satellites"
    yield f"One day at {place}, with {orbits} and a mask of {study.mask_deg:g} degrees."
    yield f"{solution}."
    yield "The limits cover only available skies: larger errors leave fewer, and may look safer."
