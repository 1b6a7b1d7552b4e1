"""Planning a run: which notebooks, with what injected, and what to tell the user first."""

import dataclasses
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from .. import _wording as wording
from .. import paper
from .._answer.answer import Answer, read_orbits, solve
from .._readers.study import SETTINGS, Study
from ..scenario import CAT_III, Scenario
from .request import Request, need_site

_ALL = range(1, 13)
_TWO_FAULTS = range(9, 13)
_DISTINCT = 1, 2, 4, 6, 8, 10, 12  # one of each pair


class Plan(NamedTuple):
    """A run that is known to be possible."""

    parameters: dict[int, dict[str, Any]]  # for each figure, what its notebook is given
    answer: Answer | None  # for a scenario file, or a site
    notices: list[str]


def make(request: Request, words: Sequence[str], has_own_folder: bool) -> Plan:
    """Check everything that can be checked without a kernel. `words` name the figures."""
    figures = _figures(words) or list(_DISTINCT if request.own else _ALL)
    study = request.study(CAT_III)
    need_site(study, excused=list(request.settings))  # --set may change part of the notebooks' site
    has_answer = request.own is not None or study.has_site
    for name in request.settings:
        _need_effect(name, figures, has_answer)
    scenarios = {figure: _scenario(request, figure) for figure in figures}
    _, site_notices = read_orbits(study)
    if (request.own or request.changes or request.settings) and not has_own_folder:
        raise ValueError("--set and --scenario need --out DIR, so that the paper's figures stay")

    answer = solve(study) if has_answer else None
    if answer and answer.site:
        site_notices = answer.site.notices + answer.cautions
    notices = [*_notices(study, scenarios), *site_notices]
    skipped = [figure for figure, s in scenarios.items() if _needs_three(figure, s)]
    if skipped:
        notices.append(f"{wording.NO_HEALTHY_RECEIVER}: skipping {', '.join(map(str, skipped))}.")

    parameters = {}
    for figure, s in scenarios.items():
        if figure not in skipped:
            fields = dataclasses.asdict(s) if request.own else request.changes
            parameters[figure] = fields | _settings(study, figure)
    return Plan(parameters, answer, list(dict.fromkeys(notices)))


def _figures(words: Sequence[str]) -> list[int]:
    for word in words:
        if not (word.isascii() and word.isdigit() and int(word) in _ALL):
            raise ValueError(f"unknown figure {word!r}; the figures are 1 to 12")
    return sorted({int(word) for word in words})


def _needs_three(figure: int, s: Scenario) -> bool:
    return figure in _TWO_FAULTS and s.receivers == 2


def _need_effect(name: str, figures: Sequence[int], has_answer: bool) -> None:
    changes_the_answer = has_answer and name in ("p_fault", "p_out", "common_cause")
    if not changes_the_answer and set(figures).isdisjoint(SETTINGS[name]):
        users = " and ".join(map(str, SETTINGS[name]))
        raise ValueError(f"{name} has no effect on these figures, only on {users}")


def _scenario(request: Request, figure: int) -> Scenario:
    s = request.study(paper.scenario(figure)).scenario
    if request.own and figure == 4 and "vdop" not in request.changes:
        return s.replace(vdop=s.vdop / 2)  # as the paper does
    return s


def _settings(study: Study, figure: int) -> dict[str, Any]:
    taken = [name for name, figures in SETTINGS.items() if figure in figures]
    return {name: getattr(study, name) for name in taken if name in study.given}


def _notices(study: Study, scenarios: dict[int, Scenario]) -> Iterator[str]:
    for s in scenarios.values():
        for notice in wording.notices(s):
            yield f"{wording.name(s)}: {notice}"
    coordinates = study.given & {"lat_deg", "lon_deg"}
    if len(coordinates) == 1:
        yield f"Only {min(coordinates)} is given, so the other is the notebooks' own."
