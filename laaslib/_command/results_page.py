"""results.md: a study's answer, an overview of the verdicts, and each figure's values."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations
from typing import Any

from .. import _answer, paper
from .. import _wording as wording
from .._figures import FIGURES
from .._readers.parameters import NAMES
from .._version import VERSION
from ..scenario import Scenario
from . import headline

Stored = dict[str, Any]  # all that results.json holds, under its keys
Records = dict[int, dict[str, Any]]  # per figure: scenario, settings, rows
_Record = Mapping[str, Any]
ONE_RUN = "differ_within_a_run"  # the key of the pairs of results that differ, and mix no runs


def markdown(stored: Stored) -> str:
    """The text of results.md."""
    parts = ["# Results", *(f"**{warning}**" for warning in mixed(stored))]
    answer = stored.get("answer") or _as_an_answer(stored.get("site"))
    if answer:
        parts += _opening(answer)
    figures = records(stored)
    parts += _headline(stored)
    parts += _overview(figures)
    for figure, record in figures.items():
        parts += _figure(figure, record, is_background=bool(answer))
    return "\n\n".join(parts) + "\n"


def records(stored: Stored) -> Records:
    """The stored results split by figure, as each notebook handed them in."""
    found = {
        int(figure): {"scenario": s, "settings": {}, "rows": []}
        for figure, s in stored["scenarios"].items()
    }
    for figure, settings in stored["settings"].items():
        found[int(figure)]["settings"] = settings
    for row in stored["claims"] + stored["findings"]:
        found[row["figure"]]["rows"].append(row)
    return found


def verdicts(figures: Iterable[_Record]) -> str:
    """Sentences that count the verdicts, if there are any."""
    claims = [claim for record in figures for claim in _claims(record)]
    count = Counter(map(paper.outcome, claims))
    judged = count["matches"] + count["differs"]
    sentences = []
    if judged:
        unknown = sum(claim["cause"] == "cause unknown" for claim in claims)
        detail = f" ({unknown} with cause unknown)" if unknown else ""
        matching = f"{count['matches']} of {judged} printed numbers match"
        sentences.append(f"{matching}, and {count['differs']} differ{detail}.")
    if count["right order"]:
        more = "Two more are" if count["right order"] > 1 else "One more is"
        sentences.append(f"{more} of the right order: the paper prints only a power of ten.")
    return " ".join(sentences)


def mixed(stored: Stored) -> list[str]:
    """A warning, if results under one name come from runs with different parameters."""
    clashes = [keys for pair, keys in differences(stored) if pair not in stored.get(ONE_RUN, [])]
    differing = [key for key in NAMES if any(key in keys for keys in clashes)]
    warning = f"This folder mixes runs: results under one name differ in {', '.join(differing)}."
    return [f"{warning} Use a new folder for each study."] if differing else []


def differences(stored: Stored) -> Iterator[tuple[list[str], set[str]]]:
    """Each two results under one name that differ, such as ["2", "answer"], and in what."""
    used = _parameters_used(stored)
    for pair in combinations(used, 2):
        first = used[pair[0]]
        second = used[pair[1]]
        differing = {key for key in first.keys() & second.keys() if first[key] != second[key]}
        if differing and first["name"] == second["name"]:
            yield list(pair), differing


def _parameters_used(stored: Stored) -> dict[str, _Record]:
    """By result, those that another result of the same run would share."""
    used = {}
    for figure, record in records(stored).items():
        values = record["scenario"] | record["settings"]
        if FIGURES[figure].runs_at_half_the_worst_vdop:
            del values["vdop"]
        used[str(figure)] = _given(values)
    answer = stored.get("answer")
    if answer:
        used["answer"] = _given(answer["parameters"] | answer["settings"])
    return used


def _given(values: _Record) -> _Record:
    return {key: value for key, value in values.items() if value not in (None, "")}


def _claims(record: _Record) -> list[_Record]:
    return [row for row in record["rows"] if "verdict" in row]


def _as_an_answer(site: _Record | None) -> _Record | None:
    """A site as version 1.0 stored it, which had no text."""
    if not isinstance(site, dict) or not {"parameters", "skies", "binding"} <= site.keys():
        return None  # there is none, or the key is the reader's own
    lines = [f"Skies available with 0, 1 and 2 out: {site['available']} of {site['skies']}."]
    for share, case in (site["binding"] or {}).items():
        lines.append(f"Tolerable P_fault, {share}: {wording.limit(case['p_fault'])}.")
    text = [("Site", lines + site["notices"])]
    return {"parameters": site["parameters"] | site["settings"], "text": text}


def _opening(answer: _Record) -> Iterator[str]:
    if answer.get("version") != VERSION:
        yield "**This answer is from an earlier version and may be too hopeful: run it again.**"
    yield _answer.markdown(answer["text"], level=2)
    yield "All that follows this answer is background: the lessons' figures, with their numbers."
    yield f"Parameters: {_listing(answer['parameters'])}"


def _headline(stored: Stored) -> Iterator[str]:
    """The gains, if the folder holds all of them for the paper's own parameters."""
    claims = [row for row in stored["claims"] if row["verdict"] != "not comparable"]
    rows = {row["id"]: row for row in claims + stored["findings"]}
    if rows.keys() >= headline.IDS:
        yield headline.markdown(rows)


def _overview(figures: Records) -> Iterator[str]:
    counted = verdicts(figures.values())
    if not counted:
        yield f"Written by laaslib {VERSION}."
        return
    yield "## Overview"
    yield f"{counted} Written by laaslib {VERSION}."
    rows = []
    for figure, record in figures.items():
        link = f"[{figure}. {FIGURES[figure].title}](#figure-{figure})"
        claims = [claim for claim in _claims(record) if claim["difference"] is not None]
        count = Counter(map(paper.outcome, claims))
        largest = max((claim["difference"] for claim in claims), key=abs, default=None)
        difference = "" if largest is None else f"{largest:+.1%}"
        rows.append((link, count["matches"], count["differs"], count["right order"], difference))
    yield wording.table(("Figure", "Match", "Differ", "Right order", "Largest difference"), rows)
    yield (
        "A value matches when it rounds to the printed digits. Difference is computed over"
        " printed, minus one. A number that serves several figures counts under the first. Only the"
        " paper's own parameters get verdicts."
    )


def _figure(figure: int, record: _Record, is_background: bool) -> Iterator[str]:
    s = Scenario(**record["scenario"])
    yield f'<a id="figure-{figure}"></a>'
    yield f"## Figure {figure}: {wording.escape(wording.name(s))}"
    yield f"![{FIGURES[figure].title}](fig{figure:02d}.png)"
    if is_background:
        yield (
            "Background, not your answer. These numbers belong to the lesson's simpler model, which"
            " has no airport and gives every satellite the same error, `sigma_gnd`."
        )
    yield from map(wording.escape, wording.notices(s))
    still_made = [row for row in record["rows"] if paper.is_reported(row["id"])]
    yield paper.Comparison(figure, s, tuple(still_made)).tables()
    yield f"Parameters: {_listing(record['scenario'] | record['settings'])}"


def _listing(parameters: Mapping[str, Any]) -> str:
    """To six digits. results.json has them all."""
    short = {key: float(f"{x:.6g}") if isinstance(x, float) else x for key, x in parameters.items()}
    return wording.escape(wording.listing(short))
