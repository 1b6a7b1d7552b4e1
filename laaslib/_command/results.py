"""results.json: the notebooks' records, gathered figure by figure, and a study's answer."""

import dataclasses
import json
import math
import re
import reprlib
from collections import Counter
from collections.abc import Callable, Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from .._answer import text as answer_text
from .._readers import decoding
from .._readers.parameters import FIELDS, SETTINGS
from ..scenario import Scenario
from ..study import Answer

FORMAT = 1
Records = dict[int, dict[str, Any]]  # per figure: scenario, settings, rows

_REQUIRED = {x.name for x in dataclasses.fields(Scenario) if x.default is dataclasses.MISSING}
_NUMBER = int, float, type(None)
_FINDING = {"id": str, "figure": int, "quantity": str, "computed": _NUMBER}
_CLAIM = {"where": str, "printed": str, "difference": _NUMBER, "verdict": str, "cause": str}
_ROWS: dict[str, dict[str, Any]] = {"claims": _FINDING | _CLAIM, "findings": _FINDING}
_VERDICTS = None, "matches", "differs", "not comparable"


class Results(NamedTuple):
    """All that a results.json holds."""

    records: Records
    answer: dict[str, Any] | None
    site: dict[str, Any] | None
    own: dict[str, Any]  # any key that a reader has added


def updated(earlier: Results, records: Records, answer: Answer | None) -> Results:
    """The earlier results, with a run's own in place of those that it replaces."""
    everything = earlier.records | records
    if answer:
        found = answer.as_dict()
        stored = {
            "parameters": found["parameters"],
            "settings": answer.study.settings,
            "dropping": (found["site"] or found)["dropping"],
            "text": answer_text.sections(str(answer)),
        }
        return Results(everything, stored, found["site"], earlier.own)
    if records.keys() & SETTINGS["lat_deg"]:  # the figures that the answer went with are replaced
        return Results(everything, None, None, earlier.own)
    return Results(everything, earlier.answer, earlier.site, earlier.own)


def to_json(results: Results) -> str:
    """The text of results.json."""
    records = dict(sorted(results.records.items()))
    rows = [row for record in records.values() for row in record["rows"]]
    stored = {
        "format": FORMAT,
        "version": version("laaslib"),
        "answer": results.answer,
        "scenarios": {figure: record["scenario"] for figure, record in records.items()},
        "settings": {figure: x["settings"] for figure, x in records.items() if x["settings"]},
        "claims": [row for row in rows if "verdict" in row],
        "findings": [row for row in rows if "verdict" not in row],
    }
    if results.site:
        stored["site"] = results.site
    return json.dumps(stored | results.own, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def load(path: Path, check: Callable[[Results], str]) -> Results:
    """What earlier runs stored. A file is refused if it cannot be carried over whole.

    `check` shows the results, which finds any damage that reading them does not.
    """
    if not path.exists():
        return Results({}, None, None, {})
    text = decoding.read(path)
    try:
        results = _results(_parse(text))
        check(results).encode()
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError) as error:
        problem = f"no {error}" if isinstance(error, KeyError) else error
        cure = "mend it, move it, or choose another --out"
        raise ValueError(f"{path}: unreadable ({problem}); {cure}") from error
    return results


def _parse(text: str) -> dict[str, Any]:
    def tidied(piece: re.Match[str]) -> str:  # inside a string, every character is the reader's
        return piece["string"] or decoding.plain(piece[0])

    text = re.sub(r'(?P<string>"(?:\\.|[^"\\])*")|[^"]+', tidied, text)
    strict: dict[str, Any] = {"parse_float": _finite, "parse_constant": _finite}
    stored = json.loads(text, object_pairs_hook=_unique, **strict)
    if not isinstance(stored, dict):
        raise ValueError("it is not a JSON object")
    if (found := stored.pop("format")) != FORMAT:
        raise ValueError(f"format {found!r}, and this version reads {FORMAT}")
    return stored


def _results(stored: dict[str, Any]) -> Results:
    scenarios = _typed(stored, "scenarios", dict)
    settings = _typed(stored, "settings", dict)
    records = {int(key): _record(key, scenarios, settings) for key in scenarios | settings}
    for kind, types in _ROWS.items():
        for row in _typed(stored, kind, list):
            for key, wanted in types.items():
                _typed(row, key, wanted)
            if row.get("verdict") not in _VERDICTS:
                raise ValueError(f"{row['id']} has the unknown verdict {row['verdict']!r}")
            records[row["figure"]]["rows"].append(row)

    # Version 1.0 wrote neither of these two keys, and later ones write both. One alone is the
    # reader's own, and moves aside.
    newer = {"version", "answer"}
    if not newer <= stored.keys():
        stored = {f"own_{key}" if key in newer else key: value for key, value in stored.items()}
    ours = {"scenarios", "settings", "site", *_ROWS, *newer}
    own = {key: value for key, value in stored.items() if key not in ours}
    return Results(records, stored.get("answer"), stored.get("site"), own)


def _record(key: str, scenarios: dict[str, Any], settings: dict[str, Any]) -> dict[str, Any]:
    scenario = _typed(scenarios, key, dict)
    if unknown := scenario.keys() - set(FIELDS):
        raise ValueError(f"figure {key} has the unknown parameter {min(unknown)!r}")
    if missing := _REQUIRED - scenario.keys():
        raise ValueError(f"figure {key} lacks the parameter {min(missing)!r}")
    own_settings = _typed(settings, key, dict) if key in settings else {}
    return {"scenario": scenario, "settings": own_settings, "rows": []}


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
