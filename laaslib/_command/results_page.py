"""results.md: a study's answer, an overview of the verdicts, and each figure's values."""

import dataclasses
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from importlib.metadata import version
from itertools import combinations
from typing import Any

from .. import _wording as wording
from .. import paper
from .._answer import text
from .._readers import coordinates, settings
from .._readers.parameters import NAMES
from .._readers.settings import SETTINGS
from ..scenario import Scenario

Stored = dict[str, Any]  # all that results.json holds, under its keys
Records = dict[int, dict[str, Any]]  # per figure: scenario, settings, rows
_Record = Mapping[str, Any]


def markdown(stored: Stored) -> str:
    """The text of results.md."""
    parts = ["# Results", *(f"**{warning}**" for warning in mixed(stored))]
    if stored["answer"]:
        parts += _answer(stored["answer"])
    elif stored.get("site"):
        parts += _site_without_answer(stored["site"])
    figures = records(stored)
    parts += _overview(figures)
    for figure, record in figures.items():
        parts += _figure(figure, record, is_background=bool(stored["answer"]))
    return "\n\n".join(parts) + "\n"


def records(stored: Stored) -> Records:
    """Each figure's share, in order, as its notebook handed it in."""
    found = {
        int(figure): {"scenario": s, "settings": stored["settings"].get(figure, {}), "rows": []}
        for figure, s in stored["scenarios"].items()
    }
    for row in stored["claims"] + stored["findings"]:
        found[row["figure"]]["rows"].append(row)
    return dict(sorted(found.items()))


def verdicts(figures: Iterable[_Record]) -> str:
    """One or two sentences that count the verdicts."""
    claims = [claim for record in figures for claim in _claims(record)]
    count = Counter(claim["verdict"] for claim in claims)
    sentences = []
    if judged := count["matches"] + count["differs"]:
        unknown = sum(claim["cause"] == "cause unknown" for claim in claims)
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


def mixed(stored: Stored) -> list[str]:
    """A warning, if results under one name come from runs with different parameters."""
    runs = [_figure_run(figure, record) for figure, record in records(stored).items()]
    if study := stored["answer"] or stored.get("site"):
        runs.append(_fields(study["parameters"]) | settings.for_a_lesson(study["settings"]))
    differing = set()
    for a, b in combinations(runs, 2):
        if a["name"] == b["name"]:
            differing |= {key for key in a.keys() & b.keys() if a[key] != b[key]}
    keys = [key for key in NAMES if key in differing]
    warning = f"This folder mixes runs: results under one name differ in {', '.join(keys)}."
    return [f"{warning} Use a new folder for each study."] if keys else []


def _figure_run(figure: int, record: _Record) -> dict[str, Any]:
    """All that a figure's results depend on. What an earlier version lacked had its default."""
    defaults = {name: SETTINGS[name].in_notebooks for name in settings.of_figure(figure)}
    run = _fields(record["scenario"]) | settings.for_a_lesson(defaults | record["settings"])
    if figure == 4:  # it has a VDOP of its own
        del run["vdop"]
    return run


def _fields(parameters: _Record) -> dict[str, Any]:
    s = Scenario(**parameters)
    return dataclasses.asdict(s) | {"name": wording.one_line(s.name)}  # the name as it is shown


def _claims(record: _Record) -> list[_Record]:
    return [row for row in record["rows"] if "verdict" in row]


def _answer(answer: _Record) -> Iterator[str]:
    if lacks := _lacks(answer["dropping"]):
        yield (
            f"**This answer is from an earlier version, and may be too hopeful.** {' '.join(lacks)}"
            " Run the study again."
        )
    yield text.markdown(answer["text"], level=2)
    yield f"Parameters: {wording.escape(wording.listing(answer['parameters']))}"
    yield (
        "**Design to the answer above.** All that follows is background: the numbers behind each"
        " figure, kept so that the figure can be checked."
    )


def _lacks(limits: _Record | None) -> list[str]:
    """What to know of limits that were stored without some of today's keys."""
    sentences = []
    if limits and "any_fault" not in limits:
        sentences.append(
            'It lacks the limit for any fault. A "Yes" in it holds only if fault sizes are spread'
            " evenly about zero, and the station drops a faulty receiver whole, or alerts; with two"
            " receivers, or k_ffd_gnd below 5, it must alert. Its limit for two faults can be 12 %"
            " too high, since it does not count every pair as misleading."
        )
    if limits and "per_receiver" not in limits["independent"]:
        sentences.append(
            "It gives one fault the share of the budget that noise spends, and its probabilities"
            " are the whole station's, not each receiver's."
        )
    return sentences


def _site_without_answer(site: _Record) -> Iterator[str]:
    """A site as version 1.0 stored it."""
    place = coordinates.place(site["settings"]["lat_deg"], site["settings"]["lon_deg"])
    yield f"## Site: {wording.escape(wording.name(Scenario(**site['parameters'])))}, {place}"
    yield (
        "**These limits are from an earlier version, and too hopeful:** they are for a station that"
        " alerts, and for samples five minutes apart. Run the study again for its answer."
    )
    counts = enumerate(zip(site["available"], site["skies"], strict=True))
    rows = [
        (f"Skies available with {out} out", f"{some} of {every}") for out, (some, every) in counts
    ]
    for share, case in (site["binding"] or {}).items():
        rows.append((f"Tolerable P_fault, {wording.escape(share)}", wording.limit(case["p_fault"])))
    yield wording.table(("Result", "Value"), rows)
    yield f"Parameters: {wording.escape(wording.listing(site['parameters'] | site['settings']))}"
    yield from map(wording.escape, site["notices"])


def _overview(figures: Records) -> Iterator[str]:
    yield "## Overview"
    yield f"{verdicts(figures.values())} Written by laaslib {version('laaslib')}."
    rows = []
    for figure, record in figures.items():
        claims = [claim for claim in _claims(record) if claim["difference"] is not None]
        if claims:
            count = Counter(claim["verdict"] for claim in claims)
            misses = [claim["difference"] for claim in claims if claim["verdict"] == "differs"]
            largest = f"{max(misses, key=abs):+.1%}" if misses else ""
            rows.append((figure, count["matches"], count["differs"], largest))
    if rows:
        yield wording.table(("Figure", "Match", "Differ", "Largest difference"), rows)
        yield (
            "A value matches when it rounds to the printed digits. Difference is computed over"
            " printed, less one. A number that serves several figures counts under the first."
        )


def _figure(figure: int, record: _Record, is_background: bool) -> Iterator[str]:
    s = Scenario(**record["scenario"])
    yield f"## Figure {figure}: {wording.escape(wording.name(s))}"
    if is_background:
        yield (
            "Background, not your answer. These numbers belong to the lesson's simpler model, which"
            " has no airport and gives every satellite the same error, `sigma_gnd`."
        )
    yield f"Parameters: {wording.escape(wording.listing(record['scenario'] | record['settings']))}"
    yield from map(wording.escape, wording.notices(s))
    yield paper.Comparison(figure, s, tuple(record["rows"])).tables()
