"""results.json and results.md: the notebooks' records, gathered figure by figure."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from .. import paper
from .._display import wording
from .._files import decoding
from ..scenario import Scenario

FORMAT = 1
Records = dict[int, dict[str, Any]]  # per figure: scenario, settings, rows


def load(path: Path) -> Records:
    """The records of earlier runs. A file that cannot be carried over whole is refused."""
    if not path.exists():
        return {}
    text = decoding.read(path)
    try:
        stored = json.loads(text)
        if stored["format"] != FORMAT:
            raise ValueError(f"format {stored['format']!r}, and this version reads {FORMAT}")
        records: Records = {
            int(key): {
                "scenario": scenario,
                "settings": stored["settings"].get(key, {}),
                "rows": [],
            }
            for key, scenario in stored["scenarios"].items()
        }
        for row in stored["claims"] + stored["findings"]:
            records[row["figure"]]["rows"].append(row)
        to_markdown(records)  # finds a damaged row now, not after the notebooks have run
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        problem = f"no {error}" if isinstance(error, KeyError) else error
        raise ValueError(
            f"{path}: unreadable ({problem}); move it or choose another --out"
        ) from error
    return records


def to_json(records: Records) -> str:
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
    return json.dumps(stored, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def to_markdown(records: Records) -> str:
    """The text of results.md."""
    parts = [
        "# Results",
        f"{verdicts(records.values())} Written by `laaslib reproduce`.",
        "A value matches when it rounds to the printed digits. "
        "Difference is computed over printed, less one.",
    ]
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
