"""results.json: the notebooks' records, gathered figure by figure, and a study's answer."""

import copy
import dataclasses
import json
import math
from collections import Counter
from pathlib import Path
from typing import Any

import jsonschema

from .._readers import decoding
from .._version import VERSION
from ..study import Answer
from . import results_page
from .results_page import ONE_RUN, Records, Stored

_SCHEMA = Path(__file__).with_name("results.schema.json")
_DAMAGE = ValueError, LookupError, TypeError, AttributeError, ArithmeticError


def updated(earlier: Stored, records: Records, answer: Answer | None) -> Stored:
    """The earlier results, with this run's figures and answer replaced."""
    figures = dict(sorted((results_page.records(earlier) | records).items()))
    rows = [row for record in figures.values() for row in record["rows"]]
    stored: Stored = {"format": 1, "version": None, "answer": None, **earlier}  # these come first
    stored |= {
        "version": VERSION,
        "scenarios": {str(figure): x["scenario"] for figure, x in figures.items()},
        "settings": {str(figure): x["settings"] for figure, x in figures.items() if x["settings"]},
        "claims": [row for row in rows if "verdict" in row],
        "findings": [row for row in rows if "verdict" not in row],
    }
    if answer:
        stored["answer"] = {
            "version": VERSION,
            "parameters": dataclasses.asdict(answer.study.scenario),
            "settings": answer.study.settings,
            "row": answer.row(),
            "text": answer.sections,
        }

    written = {*map(str, records), *(["answer"] if answer else [])}
    kept = [pair for pair in stored.pop(ONE_RUN, []) if written.isdisjoint(pair)]
    own = [pair for pair, _ in results_page.differences(stored) if written.issuperset(pair)]
    if kept or own:
        stored[ONE_RUN] = kept + own
    return stored


def to_json(stored: Stored) -> str:
    """The text of results.json."""
    return json.dumps(stored, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def load(path: Path) -> Stored:
    """What earlier runs stored, with any keys that a reader has added.

    A file is refused if it cannot be carried over whole.
    """
    if not path.exists():
        return {"scenarios": {}, "settings": {}, "claims": [], "findings": []}
    text = decoding.read(path)
    try:
        return _parse(text)
    except jsonschema.ValidationError as error:
        problem = f"{error.json_path}: {error.message[-150:]}"
    except RecursionError:
        problem = "nested too deeply"
    except _DAMAGE as error:
        problem = f"no {error}" if isinstance(error, KeyError) else str(error)
    raise ValueError(f"{path}: unreadable ({problem}); mend it, move it, or choose another --out")


def _parse(text: str) -> Stored:
    strict: dict[str, Any] = {"parse_float": _finite, "parse_constant": _finite}
    stored = json.loads(text, object_pairs_hook=_unique, **strict)
    stored = copy.deepcopy(stored)  # too deep a nest fails here, and not when it is written again
    jsonschema.validate(stored, json.loads(_SCHEMA.read_bytes()))
    # Version 1.0 wrote neither of these two keys, and later ones write both. One alone is the
    # reader's own, and moves aside.
    newer = {"version", "answer"}
    if not newer <= stored.keys():
        stored = {f"own_{key}" if key in newer else key: value for key, value in stored.items()}
    results_page.markdown(stored).encode()  # finds any damage that the schema does not
    return stored


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    counts = Counter(key for key, _ in pairs)
    repeated = [key for key, count in counts.items() if count > 1]
    if repeated:
        raise ValueError(f"the key {repeated[0]!r} is given twice")
    return dict(pairs)


def _finite(text: str) -> float:
    if not math.isfinite(float(text)):
        raise ValueError(f"{text} is not a finite number; a missing value is null")
    return float(text)
