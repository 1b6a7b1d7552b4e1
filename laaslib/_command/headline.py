"""The gains by one standard, as they open results.md. The README and the course quote this text."""

import math
from collections.abc import Mapping
from typing import Any

from .. import _wording as wording

_Rows = Mapping[str, Mapping[str, Any]]  # of results.json, by id
_SYSTEMS = "cat1", "cat3"
# The quantity for the paper's case, and the one for every case.
_GAINS = {
    "One fault": ("uniform_gain", "least_gain"),
    "Two independent faults": ("dual_gain", "dual_least_gain"),
}
IDS = {f"{system}_{name}" for system in _SYSTEMS for pair in _GAINS.values() for name in pair}
_HEADER = (
    "Gain in CAT I and CAT III",
    "Printed",
    "Ours, for the paper's case",
    "Ours, over every fault range and VDOP",
)
_TEXT = """\
**The paper's gains reproduce for the cases that it states:** within {} % for one fault, and
{} % for two. A gain says how many times as often a station may fail as its designer assumed. We add
the smaller gains that hold for every range of fault sizes, and for every allowed satellite geometry
(VDOP).

{}

All are for the paper's error-free aircraft, and for a station that alerts when a test fails. For
one fault, larger faults must be no likelier than smaller ones. For two, their sizes are uniform,
and the last column credits the ground's test, MRCC, for nine satellites."""


def markdown(rows: _Rows) -> str:
    """Two paragraphs around a table."""
    lines = []
    percentages = []
    for case, (stated, every) in _GAINS.items():
        his = [rows[f"{system}_{stated}"] for system in _SYSTEMS]
        ours = [rows[f"{system}_{every}"] for system in _SYSTEMS]
        printed = " and ".join(row["printed"] for row in his)
        lines.append((case, printed, _computed(his), _computed(ours)))
        percentages.append(math.ceil(100 * max(abs(row["difference"]) for row in his)))
    return _TEXT.format(*percentages, wording.table(_HEADER, lines))


def _computed(rows: list[Mapping[str, Any]]) -> str:
    return " and ".join(wording.number(wording.round_down(x["computed"], 3), 3) for x in rows)
