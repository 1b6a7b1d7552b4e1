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
from .scenario import CAT_I, CAT_III, Scenario

__all__ = ["Comparison", "compare", "half_width", "scenario"]

_Row = Mapping[str, Any]
_RULE = "A value *matches* when it rounds to the printed digits."
_NO_VERDICT = "These are not the paper's parameters, so there is no verdict."

_TITLES = {
    (1,): "Constraints on the fault-free error for misleading information",
    (2, 3): "Conditional probability of misleading information, given one fault",
    (4,): "Constraints for misleading information, with a position comparison added",
    (5, 6): "Integrity thresholds and the MRCC error bound, against VDOP",
    (7, 8): "Peak conditional probability of misleading information, against VDOP",
    (9, 10): "Conditional probability of misleading information, given two faults",
    (11, 12): "Probability of misleading information, given two uniform faults",
}
TITLES = {figure: title for pair, title in _TITLES.items() for figure in pair}


def scenario(figure: int) -> Scenario:
    """The parameters behind one of the paper's twelve figures."""
    figure = checks.whole("figure", figure, 1, 12)
    if figure == 4:
        return CAT_III.replace(vdop=CAT_III.vdop / 2)
    return CAT_I if figure in (2, 5, 7, 9, 11) else CAT_III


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
                verdict = "matches" if row["verdict"] == "matches" else "**differs**"
                cause = f"In order only: {row['note']}" if "note" in row else row["cause"]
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
    paper's, every verdict is `not comparable`.

    >>> found = compare(1, CAT_III, worst_vdop=5.046, e_max=9.9)
    >>> [(row["printed"], row["verdict"]) for row in found.rows]
    [('5.0', 'matches'), ('9.8', 'differs')]
    """
    prefix = "cat1_" if scenario(figure) == CAT_I else "cat3_"
    known = {key.removeprefix(prefix): x for key, x in _table().items() if key.startswith(prefix)}
    if unknown := computed.keys() - known.keys():
        raise ValueError(f"no such quantity: {', '.join(sorted(unknown))}")
    comparable = _same(s, scenario(figure))
    rows = (_judge(known[x], computed[x], comparable) for x in known if x in computed)
    return Comparison(figure, s, tuple(rows))


@functools.cache
def _table() -> dict[str, _Row]:
    """The rows of printed.csv, by id."""
    with resources.files(__package__).joinpath("printed.csv").open(encoding="utf-8") as file:
        return {row["id"]: row for row in csv.DictReader(file)}


def _is_limit(key: str) -> bool:
    """Whether a value is rounded down: as printed.csv says, or for safety if it lacks the id."""
    return key not in _table() or _table()[key]["limit"] == "yes"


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
