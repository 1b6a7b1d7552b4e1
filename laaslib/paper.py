"""What the paper chose and what it printed, set against computed values."""

import csv
import dataclasses
import functools
import math
from collections.abc import Mapping
from decimal import Decimal
from importlib import resources
from typing import Any

from . import _checks as checks
from . import _wording as wording
from . import single
from ._figures import FIGURES
from .scenario import CAT_I, CAT_III, Scenario

__all__ = ["Comparison", "compare", "half_width", "scenario"]

_Row = Mapping[str, Any]
_RULE = "A value *matches* when it rounds to the printed digits."
_NO_VERDICT = "These are not the paper's parameters, so there is no verdict."


def scenario(figure: int) -> Scenario:
    """The parameters behind one of the paper's twelve figures."""
    row = FIGURES[checks.whole("figure", figure, 1, 12)]
    if row.runs_at_half_the_worst_vdop:
        return row.system.replace(vdop=row.system.vdop / 2)
    return row.system


def half_width(s: Scenario) -> float:
    """A uniform fault range L, in metres, that takes in the whole spike (eq. 26, 30).

    For its two systems the paper reads L off the plot. Any other gets E_max + 3 sigma_v.
    """
    chosen = (width for preset, width in ((CAT_I, 25.0), (CAT_III, 15.0)) if _same(s, preset))
    return next(chosen, single.peak(s).error + 3 * s.sigma_v)


@dataclasses.dataclass(frozen=True, repr=False)
class Comparison:
    """The result of `compare`; it shows itself as a table."""

    figure: int
    scenario: Scenario
    rows: tuple[_Row, ...]  #: as in results.json

    def tables(self) -> str:
        """The rows as Markdown."""
        comparable = _same(self.scenario, scenario(self.figure))
        printed = []
        others = []
        for row in self.rows:
            show = wording.limit if _is_limit(row["id"]) else wording.number
            value = show(row["computed"])
            if comparable and "printed" in row:
                difference = "" if row["difference"] is None else f"{row['difference']:+.1%}"
                verdict = outcome(row).replace("differs", "**differs**")
                cause = row.get("note", row["cause"])
                cells = row["where"], row["printed"], value, difference, verdict, cause
                printed.append((row["quantity"], *cells))
            else:
                others.append((row["quantity"], value))
        header = "Quantity", "Where", "Printed", "Computed", "Difference", "Verdict", "Cause"
        parts = [] if comparable else [_NO_VERDICT]
        if printed:
            parts.append(wording.table(header, printed))
        if others:
            first = "Not printed in the paper" if comparable else "Quantity"
            parts.append(wording.table((first, "Computed"), others))
        return "\n\n".join(parts)

    def __repr__(self) -> str:
        has_verdict = any(row.get("verdict") in ("matches", "differs") for row in self.rows)
        return f"{self.tables()}\n\n{_RULE}" if has_verdict else self.tables()

    _repr_markdown_ = __repr__


def compare(figure: int, s: Scenario, **computed: float | None) -> Comparison:
    """Give each computed value its verdict. Keywords are ids without `cat1_` or `cat3_`.

    A value `matches` when it rounds to the printed digits. With other parameters than the
    paper's, every verdict is `not comparable`. Where nobody lands, a limit has no value.

    >>> found = compare(1, CAT_III, worst_vdop=5.046, e_max=9.9)
    >>> [(row["printed"], row["verdict"]) for row in found.rows]
    [('5.0', 'matches'), ('9.8', 'differs')]
    """
    prefix = "cat1_" if scenario(figure).name == CAT_I.name else "cat3_"
    known = {key.removeprefix(prefix): x for key, x in _table().items() if key.startswith(prefix)}
    unknown = computed.keys() - known.keys()
    if unknown:
        raise ValueError(f"no such quantity: {', '.join(sorted(unknown))}")
    comparable = _same(s, scenario(figure))
    rows = []
    for name, entry in known.items():
        if name not in computed:
            continue
        if entry["only_if"] == "the paper's parameters" and not comparable:
            continue
        has_no_value = entry["only_if"] == "aircraft land" and s.t_vpl <= 0
        rows.append(_judge(entry, None if has_no_value else computed[name], comparable))
    return Comparison(figure, s, tuple(rows))


def outcome(row: _Row) -> str:
    """A row's verdict in words. A power of ten that matches is only of the right order."""
    return "right order" if row["verdict"] == "matches" and "note" in row else row["verdict"]


def is_reported(quantity_id: str) -> bool:
    """Whether this version computes a quantity. A stored file may hold ones that were withdrawn."""
    return quantity_id in _table()


@functools.cache
def _table() -> dict[str, _Row]:
    """The rows of printed.csv, by id."""
    with resources.files(__package__).joinpath("printed.csv").open(encoding="utf-8") as file:
        return {row["id"]: row for row in csv.DictReader(file)}


def _is_limit(key: str) -> bool:
    """Whether a value is rounded down."""
    return _table()[key]["limit"] == "yes"


def _same(a: Scenario, b: Scenario) -> bool:
    return a.replace(name=b.name) == b


def _judge(entry: _Row, value: float | None, comparable: bool) -> _Row:
    value = float(value) if value is not None and math.isfinite(value) else None
    row = {"id": entry["id"], "figure": int(entry["figure"]), "quantity": entry["quantity"]}
    row["computed"] = None if value is None else float(f"{value:.6g}")  # the rest is noise
    if not entry["printed"]:
        if value and _is_limit(entry["id"]):
            row["computed"] = wording.round_down(value, 6)
        return row
    row |= {"where": entry["where"], "printed": entry["printed"]}
    if not comparable:
        return row | {"difference": None, "verdict": "not comparable", "cause": ""}
    if entry["note"]:  # the paper prints only its order
        row["note"] = entry["note"]
    printed = Decimal(entry["printed"])
    half_unit = 10.0 ** int(printed.as_tuple().exponent) / 2
    matches = value is not None and abs(value - float(printed)) <= half_unit
    difference = None if value is None else round(value / float(printed) - 1, 5) + 0.0
    return row | {
        "difference": difference,  # adding zero has undone a minus zero
        "verdict": "matches" if matches else "differs",
        "cause": "" if matches else entry["cause"] or "cause unknown",
    }
