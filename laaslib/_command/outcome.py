"""After a run: did each notebook use what it was given, and which study does the run have?"""

from collections.abc import Iterator, Mapping
from typing import Any

from .._readers import decoding, settings
from ..scenario import CAT_III, Scenario
from ..study import Study
from .plan import Plan

_Record = Mapping[str, Any]  # what `lesson.publish` wrote of one figure


def overridden(asked: Mapping[str, Any], record: _Record) -> Iterator[str]:
    """A sentence for each parameter that a notebook was given, and did not use."""
    used = _values(record)
    for name, value in asked.items():
        wanted = Scenario(**record["scenario"]).worst_vdop if value == "worst" else value
        if used.get(name, value) not in (value, wanted):
            yield f"it was given {name} = {value!r}, but one of its cells made that {used[name]!r}"


def study(plan: Plan, records: Mapping[int, _Record]) -> Study | None:
    """Our example, replaced in turn by notebook 6, by notebook 12, and by a file and --set."""
    if plan.asked is None:
        return None
    values = dict(settings.EXAMPLES)
    for figure in sorted(records.keys() & settings.WITH_A_SITE):
        own = _values(records[figure])
        if typed := own.get("almanac_path"):
            own["almanac_path"] = plan.notebooks[figure].parent / decoding.expand(typed)
        values |= own
    return Study(CAT_III, **values | plan.asked)


def _values(record: _Record) -> dict[str, Any]:
    return record["scenario"] | record["settings"] | record.get("first_cell", {})
