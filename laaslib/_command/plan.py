"""Planning a run: which notebooks, with what injected, and what to tell the user first."""

import dataclasses
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from .. import _wording as wording
from .. import paper
from .._readers import scenario_file, settings
from .._readers.parameters import split
from .._readers.settings import PLACE, SETTINGS, SITE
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
    study: Study | None  # for a scenario file, or a site
    notices: list[str]
    is_from_a_file: bool  # the study is then whole, and no notebook adds to it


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

    # Without coordinates, --set changes the notebooks' example site, and the study has none.
    example = {name: SETTINGS[name].example for name in PLACE}
    for_notebooks = Study(own or CAT_III.replace(**fields), **example | given)
    no_site = {name: value for name, value in changed.items() if name not in SITE}
    study = for_notebooks if has_site else Study(for_notebooks.scenario, **from_file | no_site)
    if (file or changes) and not has_out:
        raise ValueError("--set and --scenario need --out DIR, so that the paper's figures stay")

    notices = list(for_notebooks.notices)
    if len(place) == 1:
        notices.append(f"Only {place[0]} is given, so the other is the notebooks' own.")
    if own and not has_site and changed != no_site:
        notices.append("The study has no site, so a site's settings change only notebook 6.")
    if folder is None:
        notices += notebooks.left_aside(figures)

    # A file is a whole study. A site after --set replaces our example site, but not a reader's.
    asked = {name: getattr(for_notebooks, name) for name in given}
    if own:
        asked_of_a_verdict = {name: getattr(study, name) for name in SETTINGS}
    elif has_site and folder is None:
        asked_of_a_verdict = asked | {name: getattr(study, name) for name in SITE}
    elif "" in (asked.get("gad"), asked.get("aad")):  # the other would bring it back
        asked_of_a_verdict = asked | {"gad": "", "aad": ""}
    else:
        asked_of_a_verdict = asked

    paths = {}
    parameters = {}
    for figure in figures:
        s = _scenario(figure, own, fields)
        notices += [f"{wording.name(s)}: {notice}" for notice in wording.notices(s)]
        if figure in _TWO_FAULTS and s.receivers == 2:
            continue
        path = paths[figure] = notebooks.find(folder or notebooks.SHIPPED, figure)
        notebooks.need_one_parameters_cell(path)
        notices += notebooks.copies(path)

        has_verdict = notebooks.gives_a_verdict(figure, path)
        offered = asked_of_a_verdict if has_verdict else settings.for_a_lesson(asked)
        taken = {name: offered[name] for name in settings.of_figure(figure) if name in offered}
        parameters[figure] = (dataclasses.asdict(s) if own else fields) | taken
    if skipped := [str(figure) for figure in figures if figure not in parameters]:
        notices.append(f"{wording.NO_HEALTHY_RECEIVER}: skipping {', '.join(skipped)}.")
    notices = list(dict.fromkeys(notices))
    return Plan(paths, parameters, study if own or has_site else None, notices, bool(own))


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
