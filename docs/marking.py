"""`python docs/marking.py home.toml`: the homework's answers for one student's file."""

import bisect
import dataclasses
import sys
from pathlib import Path

from laaslib import CAT_I, Scenario, gbas
from laaslib._commands.answer import airport_of, read_orbits, solve
from laaslib._display import wording
from laaslib._files import scenario_file
from laaslib._files.study import Study

HOURS_A_YEAR = 8766
MULTIPLIERS = [hundredths / 100 for hundredths in range(290, 418)]


def least_k_md(s: Scenario, airport: gbas.Airport, p_fault: float) -> float:
    """The smallest multiplier at which one fault allows `p_fault`; failing that, the largest."""

    def is_enough(k_md: float) -> bool:
        return gbas.binding(s.replace(k_md=k_md), site=airport, faults=[1]).p_fault >= p_fault

    return MULTIPLIERS[bisect.bisect_left(MULTIPLIERS[:-1], True, key=is_enough)]


def row(label: str, study: Study, s: Scenario) -> tuple[object, ...]:
    """What `laaslib margin` says of one design."""
    site = solve(dataclasses.replace(study, scenario=s)).site
    if not site or not site.limits or site.overall is None:
        raise ValueError("the file needs p_out, and a site with some available sky")
    limit = site.limits.dropping(study.common_cause)
    bearable = site.limits.bearable(study.p_fault)
    return (
        label,
        f"{s.k_md:.2f}",
        wording.number(limit.p_fault),
        "yes" if limit.p_fault >= study.p_fault else "no",
        f"{HOURS_A_YEAR * (1 - site.overall):.1f}",
        "none" if bearable is None else wording.percent(bearable),
    )


def answers(file: Path) -> str:
    """A Markdown table of the three designs, whichever of them the file holds."""
    study = scenario_file.load(file, {"k_md": CAT_I.k_md, "receivers": 3}, {})
    airport = airport_of(study, read_orbits(study)[0])
    rows = [row("As built", study, study.scenario)]
    for receivers in (3, 4):
        s = study.scenario.replace(receivers=receivers)
        k_md = least_k_md(s, airport, study.p_fault)
        rows.append(row(f"{receivers} receivers", study, s.replace(k_md=k_md)))
    header = "Design", "k_md", "Tolerable P_fault", "Meets it", "Hours lost", "Bearable share"
    return wording.table(header, rows)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        print(answers(Path(sys.argv[1])))
    except ValueError as error:
        sys.exit(str(error))
