"""After a run: did each notebook use what it was given, and which study did it run with?"""

from collections.abc import Iterator, Mapping
from typing import Any

from .._readers import decoding
from .._readers.settings import SETTINGS
from ..scenario import Scenario
from ..study import Study
from . import notebooks
from .plan import Plan

_Record = Mapping[str, Any]  # what `lesson.publish` wrote of one figure


def overridden(asked: Mapping[str, Any], record: _Record) -> Iterator[str]:
    """A sentence for each parameter that a notebook was given, and did not use."""
    used = record["scenario"] | _settings(record)
    for name, value in asked.items():
        wanted = Scenario(**record["scenario"]).worst_vdop if value == "worst" else value
        if used.get(name, value) not in (value, wanted):
            yield f"it was given {name} = {value!r}, but one of its cells made that {used[name]!r}"


def study(plan: Plan, records: Mapping[int, _Record]) -> Study | None:
    """The run's one study: the plan's, with whatever the reader changed in its notebooks.

    A notebook that gives a verdict has the last word. Of another, only the reader's edits count.
    """
    found = plan.study
    if found is None or plan.is_from_a_file:
        return found
    for figure in sorted(records.keys() & SETTINGS["lat_deg"].figures):
        path = plan.notebooks[figure]
        used = _settings(records[figure])
        if not notebooks.gives_a_verdict(figure, path):
            used = {name: x for name, x in used.items() if x != SETTINGS[name].in_notebooks}
        if used.get("almanac_path"):
            used["almanac_path"] = path.parent / decoding.expand(used["almanac_path"])
        found = found.replace(**records[figure]["scenario"], **used)
    return found


def _settings(record: _Record) -> dict[str, Any]:
    """With the almanac's path as the notebook had it."""
    used = dict(record["settings"])
    if "almanac_as_typed" in record:
        used["almanac_path"] = record["almanac_as_typed"]
    return used
