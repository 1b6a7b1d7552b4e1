"""Planning a run: which notebooks, with what injected, and what to tell the user first."""

import dataclasses
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from .. import _wording as wording
from .. import paper
from .._readers import scenario_file
from .._readers.parameters import PLACE, SETTINGS, SITE, split
from ..scenario import CAT_III, Scenario
from ..study import Answer, Study
from . import notebooks

_ALL = range(1, 13)
_TWO_FAULTS = range(9, 13)
_DISTINCT = 1, 2, 4, 6, 8, 10, 12  # one of each pair


class Plan(NamedTuple):
    """A run that is known to be possible."""

    notebooks: dict[int, Path]  # by figure
    parameters: dict[int, dict[str, Any]]  # what each is given
    answer: Answer | None  # for a scenario file, or a site
    notices: list[str]


def make(
    file: Path | None, changes: dict[str, Any], words: Sequence[str], folder: Path, has_out: bool
) -> Plan:
    """Check everything that can be checked without a kernel. `words` name the figures."""
    figures = _figures(words) or list(_DISTINCT if file else _ALL)
    fields, settings = split(changes)
    own, from_file = scenario_file.read(file, fields) if file else (None, {})
    given = from_file | settings
    place = [name for name in PLACE if name in given]
    has_answer = own is not None or len(place) == 2
    for name in settings:
        _need_effect(name, figures, has_answer)

    # Without coordinates, --set changes the notebooks' own site, and the answer has none.
    borrowed = {name: notebooks.NOTEBOOK_SITE[name] for name in PLACE}
    for_notebooks = Study(own or CAT_III.replace(**fields), **borrowed | given)
    if len(place) < 2:
        settings = {name: value for name, value in settings.items() if name not in SITE}
    study = Study(for_notebooks.scenario, **from_file | settings)
    if (file or changes) and not has_out:
        raise ValueError("--set and --scenario need --out DIR, so that the paper's figures stay")

    notices = list(for_notebooks.notices)
    if len(place) == 1:
        notices.append(f"Only {place[0]} is given, so the other is the notebooks' own.")
    parameters = {}
    for figure in figures:
        s = _scenario(figure, own, fields)
        notices += [f"{wording.name(s)}: {notice}" for notice in wording.notices(s)]
        if figure not in _TWO_FAULTS or s.receivers > 2:
            taken = {x: getattr(for_notebooks, x) for x in given if figure in SETTINGS[x]}
            parameters[figure] = (dataclasses.asdict(s) if own else fields) | taken
    if skipped := [str(figure) for figure in figures if figure not in parameters]:
        notices.append(f"{wording.NO_HEALTHY_RECEIVER}: skipping {', '.join(skipped)}.")

    paths = {figure: notebooks.find(folder, figure) for figure in parameters}
    for path in paths.values():
        notebooks.need_parameters_tag(path)
        notices += notebooks.copies(path)
    answer = study.solve() if has_answer else None
    if answer:  # where the figures do not cover the site
        notices += [notice for notice in answer.notices if notice not in str(answer)]
    return Plan(paths, parameters, answer, list(dict.fromkeys(notices)))


def _figures(words: Sequence[str]) -> list[int]:
    for word in words:
        if not (word.isascii() and word.isdigit() and int(word) in _ALL):
            raise ValueError(f"unknown figure {word!r}; the figures are 1 to 12")
    return sorted({int(word) for word in words})


def _need_effect(name: str, figures: Sequence[int], has_answer: bool) -> None:
    changes_the_answer = has_answer and name in ("p_fault", "p_out", "common_cause")
    if not changes_the_answer and set(figures).isdisjoint(SETTINGS[name]):
        users = " and ".join(map(str, SETTINGS[name]))
        raise ValueError(f"{name} has no effect on these figures, only on {users}")


def _scenario(figure: int, own: Scenario | None, fields: dict[str, Any]) -> Scenario:
    if own is None:
        return paper.scenario(figure).replace(**fields)
    if figure == 4 and "vdop" not in fields:
        return own.replace(vdop=own.vdop / 2)  # as the paper does
    return own
