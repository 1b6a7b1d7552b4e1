"""results.json: the notebooks' records, gathered figure by figure, and a study's answer."""

import copy
import dataclasses
import json
import math
import reprlib
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .._readers import decoding
from .._readers.parameters import FIELDS
from .._readers.settings import WITH_A_SITE
from .._version import VERSION
from ..scenario import Scenario
from ..study import Answer
from . import results_page
from .results_page import ONE_RUN, Records, Stored

FORMAT = 1

_REQUIRED = {x.name for x in dataclasses.fields(Scenario) if x.default is dataclasses.MISSING}
_NUMBER = int, float, type(None)
_FINDING = {"id": str, "figure": int, "quantity": str, "computed": _NUMBER}
_CLAIM = {"where": str, "printed": str, "difference": _NUMBER, "verdict": str, "cause": str}
_ROWS: dict[str, dict[str, Any]] = {"claims": _FINDING | _CLAIM, "findings": _FINDING}
_VERDICTS = None, "matches", "differs", "not comparable"
_DAMAGE = ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError


def updated(earlier: Stored, records: Records, answer: Answer | None) -> Stored:
    """The earlier results, with this run's figures and answer replaced."""
    figures = dict(sorted((results_page.records(earlier) | records).items()))
    rows = [row for record in figures.values() for row in record["rows"]]
    stored: Stored = earlier | {
        "format": FORMAT,
        "version": VERSION,
        "scenarios": {str(figure): x["scenario"] for figure, x in figures.items()},
        "settings": {str(figure): x["settings"] for figure, x in figures.items() if x["settings"]},
        "claims": [row for row in rows if "verdict" in row],
        "findings": [row for row in rows if "verdict" not in row],
    }
    if answer or records.keys() & WITH_A_SITE:  # an answer goes with those figures
        stored["answer"] = None
        stored.pop("site", None)
    if answer:
        stored["answer"] = {
            "parameters": dataclasses.asdict(answer.study.scenario),
            "settings": answer.study.settings,
            "row": answer.row(),
            "text": answer.sections,
        }

    written = {*map(str, records), *(["answer"] if answer else [])}
    kept = [pair for pair in stored.pop(ONE_RUN, []) if written.isdisjoint(pair)]
    own = [pair for pair, _ in results_page.differences(stored) if written.issuperset(pair)]
    return stored | {ONE_RUN: kept + own} if kept or own else stored


def to_json(stored: Stored) -> str:
    """The text of results.json."""
    return json.dumps(stored, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def load(path: Path) -> Stored:
    """What earlier runs stored, with any keys that a reader has added.

    A file is refused if it cannot be carried over whole.
    """
    header = {"format": FORMAT, "version": None, "answer": None}
    if not path.exists():
        return header | {"scenarios": {}, "settings": {}, "claims": [], "findings": []}
    text = decoding.read(path)
    try:
        stored = header | _parse(text)
        _check(copy.deepcopy(stored))  # the copy fails where writing would, for deep nesting
        results_page.markdown(stored).encode()  # finds any damage that the checks do not
    except _DAMAGE as error:
        known = {KeyError: f"no {error}", RecursionError: "nested too deeply"}
        problem = known.get(type(error), error)
        cure = "mend it, move it, or choose another --out"
        raise ValueError(f"{path}: unreadable ({problem}); {cure}") from error
    return stored


def _parse(text: str) -> Stored:
    strict: dict[str, Any] = {"parse_float": _finite, "parse_constant": _finite}
    stored = json.loads(text, object_pairs_hook=_unique, **strict)
    if not isinstance(stored, dict):
        raise ValueError("it is not a JSON object")
    if stored["format"] != FORMAT:
        raise ValueError(f"format {stored['format']!r}, and this version reads {FORMAT}")

    # Version 1.0 wrote neither of these two keys, and later ones write both. One alone is the
    # reader's own, and moves aside.
    newer = {"version", "answer"}
    if newer <= stored.keys():
        return stored
    return {f"own_{key}" if key in newer else key: value for key, value in stored.items()}


def _check(stored: Stored) -> None:
    scenarios = _typed(stored, "scenarios", dict)
    settings = _typed(stored, "settings", dict)
    for figure in settings:
        _typed(settings, figure, dict)
    for figure in scenarios | settings:
        scenario = _typed(scenarios, figure, dict)
        if unknown := scenario.keys() - set(FIELDS):
            raise ValueError(f"figure {figure} has the unknown parameter {min(unknown)!r}")
        if missing := _REQUIRED - scenario.keys():
            raise ValueError(f"figure {figure} lacks the parameter {min(missing)!r}")
    for kind, types in _ROWS.items():
        for row in _typed(stored, kind, list):
            for key, wanted in types.items():
                _typed(row, key, wanted)
            if row.get("verdict") not in _VERDICTS:
                raise ValueError(f"{row['id']} has the unknown verdict {row['verdict']!r}")


def _typed(holder: Mapping[str, Any], key: str, kind: Any) -> Any:
    if not isinstance(holder[key], kind) or isinstance(holder[key], bool):
        raise ValueError(f"{key!r} has the wrong type: {reprlib.repr(holder[key])}")
    return holder[key]


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if repeated := [key for key, n in Counter(key for key, _ in pairs).items() if n > 1]:
        raise ValueError(f"the key {repeated[0]!r} is given twice")
    return dict(pairs)


def _finite(text: str) -> float:
    if not math.isfinite(float(text)):
        raise ValueError(f"{text} is not a finite number; a missing value is null")
    return float(text)
