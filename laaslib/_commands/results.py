"""results.json and results.md: the notebooks' records, gathered figure by figure."""

import json
import math
import reprlib
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import MISSING, fields
from itertools import combinations
from pathlib import Path
from typing import Any

from .. import paper
from .._display import wording
from .._files import decoding
from .._files.parameters import FIELDS, SETTINGS
from ..scenario import Scenario
from . import site

FORMAT = 1
Records = dict[int, dict[str, Any]]  # per figure: scenario, settings, rows
Extras = dict[str, Any]  # the site, and any key that a reader has added

_REQUIRED = {field.name for field in fields(Scenario) if field.default is MISSING}
_NUMBER = int, float, type(None)
_TYPES = {
    "id": str, "figure": int, "quantity": str, "computed": _NUMBER,
    "where": str, "printed": str, "difference": _NUMBER, "verdict": str, "cause": str,
}  # fmt: skip


def load(path: Path) -> tuple[Records, Extras]:
    """What earlier runs stored. A file that cannot be carried over whole is refused."""
    if not path.exists():
        return {}, {}
    text = decoding.read(path)
    try:
        strict: dict[str, Any] = {"parse_float": _finite, "parse_constant": _finite}
        stored = json.loads(text, object_pairs_hook=_unique, **strict)
        if not isinstance(stored, dict):
            raise ValueError("it is not a JSON object")
        if (found := stored.pop("format")) != FORMAT:
            raise ValueError(f"format {found!r}, and this version reads {FORMAT}")
        scenarios, settings = (_typed(stored, key, dict) for key in ("scenarios", "settings"))
        records: Records = {}
        for key in scenarios | settings:
            if unknown := _typed(scenarios, key, dict).keys() - set(FIELDS):
                raise ValueError(f"figure {key} has the unknown parameter {min(unknown)!r}")
            if missing := _REQUIRED - scenarios[key].keys():
                raise ValueError(f"figure {key} lacks the parameter {min(missing)!r}")
            own = _typed({key: {}} | settings, key, dict)
            records[int(key)] = {"scenario": scenarios[key], "settings": own, "rows": []}
        for kind, count in (("claims", 9), ("findings", 4)):
            for row in _typed(stored, kind, list):
                for key in list(_TYPES)[:count]:
                    _typed(row, key, _TYPES[key])
                if row.get("verdict") not in (None, "matches", "differs", "not comparable"):
                    raise ValueError(f"{row['id']} has the unknown verdict {row['verdict']!r}")
                records[row["figure"]]["rows"].append(row)
        known = "scenarios", "settings", "claims", "findings"
        extras = {key: value for key, value in stored.items() if key not in known}
        to_markdown(records, extras).encode()  # finds any other damage before the notebooks run
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError) as error:
        problem = f"no {error}" if isinstance(error, KeyError) else error
        cure = "mend it, move it, or choose another --out"
        raise ValueError(f"{path}: unreadable ({problem}); {cure}") from error
    return records, extras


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


def to_json(records: Records, extras: Extras) -> str:
    """The text of results.json."""
    ordered = sorted(records.items())
    rows = [row for _, record in ordered for row in record["rows"]]
    stored = {
        "format": FORMAT,
        "scenarios": {figure: record["scenario"] for figure, record in ordered},
        "settings": {
            figure: record["settings"] for figure, record in ordered if record["settings"]
        },
        "claims": [row for row in rows if "verdict" in row],
        "findings": [row for row in rows if "verdict" not in row],
    }
    return json.dumps(stored | extras, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def to_markdown(records: Records, extras: Extras) -> str:
    """The text of results.md."""
    parts = [
        "# Results",
        f"{verdicts(records.values())} Written by `laaslib reproduce`.",
        "A value matches when it rounds to the printed digits. "
        "Difference is computed over printed, less one.",
    ]
    parts += [f"**{warning}**" for warning in mixed(records, extras)]
    if local := extras.get("site"):
        shown = {"almanac_path": wording.escape(local["settings"]["almanac_path"])}
        heading, rows = site.describe(local | {"settings": local["settings"] | shown})
        parts += [f"## Site: {wording.escape(wording.name(Scenario(**local['parameters'])))}"]
        parts += [f"Parameters: {wording.escape(wording.listing(local['parameters']))}"]
        parts += [f"{heading}. The probabilities are the tolerable P_fault."]
        parts += [wording.table(("Result", "Value"), rows), *map(wording.escape, local["notices"])]
    for figure, record in sorted(records.items()):
        s = Scenario(**record["scenario"])
        parameters = wording.listing(record["scenario"] | record["settings"])
        parts.append(f"## Figure {figure}: {wording.escape(wording.name(s))}")
        parts += [
            f"Parameters: {wording.escape(parameters)}",
            *map(wording.escape, wording.notices(s)),
        ]
        parts.append(repr(paper.Comparison(figure, s, tuple(record["rows"]))))
    return "\n\n".join(parts) + "\n"


def mixed(records: Records, extras: Extras) -> list[str]:
    """A warning, if results under one name come from runs with different parameters."""
    runs = [record["scenario"] | record["settings"] for record in records.values()]
    if local := extras.get("site"):  # an unweighted site has no designators to compare
        used = {k: v for k, v in local["settings"].items() if v or k not in ("gad", "aad")}
        runs.append(local["parameters"] | used)
    pairs = [(a, b) for a, b in combinations(runs, 2) if a["name"] == b["name"]]
    names = [key for key in (*FIELDS, *SETTINGS) if key != "vdop"]  # figure 4 has its own
    keys = [k for k in names if any(k in a and k in b and a[k] != b[k] for a, b in pairs)]
    warning = f"This folder mixes runs: results under one name differ in {', '.join(keys)}."
    return [f"{warning} Use a new folder for each study."] if keys else []


def verdicts(records: Iterable[Mapping[str, Any]]) -> str:
    """One or two sentences that count the verdicts."""
    claims = [row for record in records for row in record["rows"] if "verdict" in row]
    count = Counter(row["verdict"] for row in claims)
    sentences = []
    if judged := count["matches"] + count["differs"]:
        unknown = sum(row["cause"] == "cause unknown" for row in claims)
        detail = f" ({unknown} with cause unknown)" if unknown else ""
        sentences.append(
            f"Of {judged} printed numbers, {count['matches']} match"
            f" and {count['differs']} differ{detail}."
        )
    if count["not comparable"]:
        sentences.append(
            f"{count['not comparable']} values have no verdict: the parameters are not the paper's."
        )
    return " ".join(sentences) or "The paper prints no numbers for these figures."
