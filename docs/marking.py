"""`python docs/marking.py FILE...`: the homework's answers, with a row for each student's file.

A folder stands for every .toml file in it or below it.
"""

import bisect
import io
import re
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from laaslib import CAT_I, Study, lesson, load_study
from laaslib.study import Answer

PRICE = 12  # of a fourth receiver, in lost hours a year
MULTIPLIERS = [hundredths / 100 for hundredths in range(290, 418)]
HEADER = (
    "File", "As built", "Hours", "k_md, 3", "Hours, 3", "k_md, 4", "Hours, 4", "Build",
    "Bearable share", "Their own design",
)  # fmt: skip


def least_k_md(study: Study) -> Answer:
    """The answer for the smallest multiplier that meets the budget."""
    anywhere = study.replace(lat_deg=None, lon_deg=None)  # the site decides only the hours

    def is_enough(k_md: float) -> bool:
        return anywhere.replace(k_md=k_md).solve().meets

    index = bisect.bisect_left(MULTIPLIERS, True, key=is_enough)
    if index == len(MULTIPLIERS):
        receivers = study.scenario.receivers
        raise ValueError(f"with {receivers} receivers no k_md meets the budget; check p_fault")
    return study.replace(k_md=MULTIPLIERS[index]).solve()


def hours_lost(answer: Answer) -> float:
    """In a year, as the command prints them. The study has a site and `p_out`."""
    assert answer.hours_lost is not None
    return round(answer.hours_lost, 1)


def answers(handed_in: Study) -> Iterator[str]:
    """One student's cells, whichever of the designs the file holds."""
    if handed_in.p_out is None:
        raise ValueError("the file needs lat_deg, lon_deg and p_out")
    three = handed_in.replace(k_md=CAT_I.k_md, receivers=3)
    four = three.replace(receivers=4)

    as_built = three.solve()
    if not as_built.availability:
        raise ValueError("no sky is available at this site")
    yield f"{lesson.round_down(as_built.tolerable):.3e}".replace("e-0", "e-")
    yield f"{hours_lost(as_built):.1f}"

    designs = [least_k_md(three), least_k_md(four)]
    for design in designs:
        yield f"{design.study.scenario.k_md:.2f}"
        yield f"{hours_lost(design):.1f}"
    saved = round(hours_lost(designs[0]) - hours_lost(designs[1]), 1)
    chosen = designs[1] if saved > PRICE else designs[0]
    yield "either" if saved == PRICE else str(chosen.study.scenario.receivers)
    yield f"{lesson.round_down(100 * (chosen.bearable_common_cause or 0)):g} %"

    s = handed_in.scenario
    verdict = "Yes" if handed_in.solve().meets else "No"
    yield f"{verdict}: k_md {s.k_md:g}, {s.receivers} receivers, p_fault {handed_in.p_fault:g}"


def row(file: Path) -> list[str]:
    """A file's name with its answers, or with the reason why it has none."""
    try:
        return [file.as_posix(), *answers(load_study(file))]
    except ValueError as error:
        reason = str(error).removeprefix(f"{file}: ")
        return [file.as_posix(), *[""] * (len(HEADER) - 2), f"Not marked: {reason}"]


def show(cells: Sequence[str]) -> None:
    """Print one line of a Markdown table."""
    print("|", " | ".join(map(as_text, cells)), "|", flush=True)


def as_text(cell: str) -> str:
    """What a student wrote, with nothing left that Markdown or HTML would act on."""
    one_line = "".join(c if c.isprintable() else " " for c in cell)
    markup = r"[\\`*\[\]<>|$&~]|(?<![^\W_])_|_(?![^\W_])"
    return re.sub(markup, lambda found: f"&#{ord(found[0])};", one_line)


def main(names: Sequence[str]) -> int:
    """Print the table as it is worked out; give 1 if a file could not be marked."""
    files = []
    for path in map(Path, names):
        in_folder = sorted(path.rglob("[!.]*.[tT][oO][mM][lL]*")) if path.is_dir() else []
        files += in_folder or [path]

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="xmlcharrefreplace")  # any name, in any code page
    show(HEADER)
    show([":--"] * len(HEADER))
    all_marked = True
    with ProcessPoolExecutor() as pool:
        for cells in pool.map(row, files):
            show(cells)
            all_marked &= bool(cells[1])
    return 0 if all_marked else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]) if sys.argv[1:] else __doc__)
