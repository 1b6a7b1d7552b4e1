"""Planning a run: which notebooks, with what injected, and what to tell the user first."""

import dataclasses
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from .. import _wording as wording
from .. import almanac, paper
from .._figures import FIGURES
from .._readers import decoding, settings
from .._readers.parameters import split
from ..study import Study, load_study
from . import notebooks

_Values = dict[str, Any]


class Plan(NamedTuple):
    """A run that is known to be possible."""

    notebooks: dict[int, Path]  # by figure
    parameters: dict[int, _Values]  # what each is given
    study: Study | None  # that of the scenario file, if there is one
    notices: list[str]


def make(file: Path | None, changes: _Values, words: Sequence[str], folder: Path | None) -> Plan:
    """Check everything that can be checked without a kernel.

    `words` name the figures, and `folder` holds the reader's own notebooks.
    """
    figures = _figures(words) or _by_default(file)
    source = folder or notebooks.SHIPPED
    study = load_study(file, **changes) if file else None
    if study:
        given = {figure: _from_a_study(figure, study, "vdop" in changes) for figure in figures}
    else:
        changes = _checked(changes, figures)
        are_ours = source.resolve() == notebooks.SHIPPED
        given = {figure: _from_changes(figure, changes, are_ours) for figure in figures}

    two_faults = [n for n in figures if FIGURES[n].needs_a_healthy_third_receiver]
    skipped = [n for n in two_faults if given[n].get("receivers") == 2]
    parameters = {n: given[n] for n in figures if n not in skipped}
    paths = {n: notebooks.find(source, n) for n in parameters}

    notices = study.notices if study else []
    if not folder and not study:
        notices += notebooks.left_aside(figures)
    for path in paths.values():
        notebooks.need_one_parameters_cell(path)
        notices += notebooks.copies(path)
    if skipped:
        notices.append(f"{wording.NO_HEALTHY_RECEIVER}: skipping {', '.join(map(str, skipped))}.")
    return Plan(paths, parameters, study, notices)


def _figures(words: Sequence[str]) -> list[int]:
    for word in words:
        if not (word.isascii() and word.isdigit() and int(word) in FIGURES):
            raise ValueError(f"unknown figure {word!r}; the figures are 1 to 12")
    return sorted({int(word) for word in words})


def _by_default(file: Path | None) -> list[int]:
    if file is None:
        return list(FIGURES)
    return [figure for figure, row in FIGURES.items() if row.runs_for_a_scenario_file]


def _from_a_study(figure: int, study: Study, has_own_vdop: bool) -> _Values:
    """A notebook's share of the study. Notebook 12 gets all of it, and so shows the same answer."""
    given = dataclasses.asdict(study.scenario)
    if FIGURES[figure].runs_at_half_the_worst_vdop and not has_own_vdop:
        given["vdop"] /= 2  # as the paper does
    taken = {name: getattr(study, name) for name in settings.of_figure(figure)}
    if FIGURES[figure].shows_the_study:
        return given | taken
    if study.airport is None:  # notebook 6 needs a site, so it keeps the whole of its own
        return given
    return given | {name: value for name, value in taken.items() if value is not None}


def _checked(changes: _Values, figures: Sequence[int]) -> _Values:
    """What --set gives without a file. Some notebook must take each, and find the almanac."""
    fields, given = split(changes)
    for name in given:
        users = [figure for figure in FIGURES if name in settings.of_figure(figure)]
        if set(users).isdisjoint(figures):
            only = " and ".join(map(str, users))
            raise ValueError(f"{name} has no effect on these figures, only on {only}")
    if given.get("almanac_path"):
        given["almanac_path"] = str(decoding.expand(given["almanac_path"]).absolute())
        almanac.read(given["almanac_path"])
    return fields | settings.values(given)


def _from_changes(figure: int, changes: _Values, is_ours: bool) -> _Values:
    """A notebook's share of --set. We know the values in ours, so those can follow a change."""
    fields, given = split(changes)
    share = fields | {name: given[name] for name in settings.of_figure(figure) if name in given}
    printed = paper.scenario(figure)
    changed = printed.replace(**fields)
    if not is_ours:
        return share

    row = FIGURES[figure]
    limit_has_moved = changed.worst_vdop != printed.worst_vdop
    if limit_has_moved and row.runs_at_half_the_worst_vdop:
        share.setdefault("vdop", changed.worst_vdop / 2)
    elif limit_has_moved:
        share.setdefault("vdop", "worst")
    if row.shows_the_study and "receivers" in fields:
        share.setdefault("p_fault", Study(printed).replace(receivers=changed.receivers).p_fault)
    return share
