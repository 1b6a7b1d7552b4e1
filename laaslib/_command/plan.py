"""Planning a run: which notebooks, with what injected, and what to tell the user first."""

import dataclasses
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from .. import _wording as wording
from .. import paper
from .._readers import scenario_file, settings
from .._readers.parameters import split
from .._readers.settings import EXAMPLES, PLACE, SETTINGS, SITE
from ..scenario import CAT_III, Scenario
from ..study import Study
from . import notebooks

_ALL = range(1, 13)
_TWO_FAULTS = range(9, 13)
_DISTINCT = 1, 2, 4, 6, 8, 10, 12  # one of each pair


class Plan(NamedTuple):
    """A run that is known to be possible."""

    notebooks: dict[int, Path]  # by figure
    parameters: dict[int, dict[str, Any]]  # what each is given
    asked: dict[str, Any] | None  # what --set and a file fix of the study; None if it has none
    notices: list[str]


def make(
    file: Path | None,
    changes: dict[str, Any],
    words: Sequence[str],
    folder: Path | None,
    has_out: bool,
) -> Plan:
    """Check everything that can be checked without a kernel.

    `words` name the figures, and `folder` holds the reader's own notebooks.
    """
    figures = _figures(words) or list(_DISTINCT if file else _ALL)
    fields, changed = split(changes)
    own, from_file = scenario_file.read(file, fields) if file else (None, {})
    given = from_file | changed
    place = [name for name in PLACE if name in given]
    has_site = len(place) == 2
    for name in changed:
        _need_effect(name, figures, has_site, has_study=has_site or own is not None)

    # This checks all that is given, as notebook 6 will use it: at the example site, if at no other.
    filled = settings.for_a_lesson(given)
    checked = Study(own or CAT_III.replace(**fields), **EXAMPLES | filled)
    named = {name: getattr(checked, name) for name in filled}
    asked = _whole(own, from_file, changed) if own else fields | _with_blanks(named, given)
    if (file or changes) and not has_out:
        raise ValueError("--set and --scenario need --out DIR, so that the paper's figures stay")

    notices = list(checked.notices)
    if len(place) == 1:
        notices.append(f"Only {place[0]} is given, so the other is the notebooks' own.")
    if own and not has_site and changed.keys() & SITE:
        notices.append("The study has no site, so a site's settings change only notebook 6.")
    if folder is None:
        notices += notebooks.left_aside(figures)

    paths = {}
    parameters = {}
    for figure in figures:
        s = _scenario(figure, own, fields)
        if figure in _TWO_FAULTS and s.receivers == 2:
            continue
        path = paths[figure] = notebooks.find(folder or notebooks.SHIPPED, figure)
        notebooks.need_one_parameters_cell(path)
        notices += notebooks.copies(path)

        offered = asked if figure == 12 else settings.for_a_lesson(asked | named)
        taken = {name: offered[name] for name in settings.of_figure(figure) if name in offered}
        parameters[figure] = (dataclasses.asdict(s) if own else fields) | taken
    if skipped := [str(figure) for figure in figures if figure not in parameters]:
        notices.append(f"{wording.NO_HEALTHY_RECEIVER}: skipping {', '.join(skipped)}.")
    return Plan(paths, parameters, asked if own or has_site else None, notices)


def _whole(own: Scenario, from_file: dict[str, Any], changed: dict[str, Any]) -> dict[str, Any]:
    """Every value of a file's study. Without a site, it takes no site's setting from --set."""
    if not (from_file | changed).keys() >= set(PLACE):
        changed = {name: value for name, value in changed.items() if name not in SITE}
    study = Study(own, **from_file | changed)
    return dataclasses.asdict(own) | {name: getattr(study, name) for name in SETTINGS}


def _with_blanks(named: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """An empty `gad` empties `aad` too, and the reverse: either one alone means weighting."""
    if "" in (given.get("gad"), given.get("aad")):
        return settings.values({"gad": "", "aad": ""} | named)
    return named


def _figures(words: Sequence[str]) -> list[int]:
    for word in words:
        if not (word.isascii() and word.isdigit() and int(word) in _ALL):
            raise ValueError(f"unknown figure {word!r}; the figures are 1 to 12")
    return sorted({int(word) for word in words})


def _need_effect(name: str, figures: Sequence[int], has_site: bool, has_study: bool) -> None:
    setting = SETTINGS[name]
    changes_the_answer = has_site if setting.of_site else has_study
    if not changes_the_answer and set(figures).isdisjoint(setting.figures):
        users = " and ".join(map(str, setting.figures))
        raise ValueError(f"{name} has no effect on these figures, only on {users}")


def _scenario(figure: int, own: Scenario | None, fields: dict[str, Any]) -> Scenario:
    if own is None:
        return paper.scenario(figure).replace(**fields)
    if figure == 4 and "vdop" not in fields:
        return own.replace(vdop=own.vdop / 2)  # as the paper does
    return own
