"""`python docs/marking.py home.toml`: the homework's answers for one student's file."""

import bisect
import sys
from pathlib import Path

from laaslib import CAT_I, Scenario, gbas
from laaslib import _wording as wording
from laaslib._answer.answer import airport_of, read_orbits
from laaslib._readers import scenario_file
from laaslib._readers.study import Study
from laaslib._sites.limits import limits

HOURS_A_YEAR = 8766
MULTIPLIERS = [hundredths / 100 for hundredths in range(290, 418)]


def least_k_md(s: Scenario, airport: gbas.Airport, p_fault: float) -> float:
    """The smallest multiplier at which one fault allows `p_fault`; failing that, the largest."""

    def is_enough(k_md: float) -> bool:
        return gbas.binding(s.replace(k_md=k_md), site=airport, faults=[1]).p_fault >= p_fault

    return MULTIPLIERS[bisect.bisect_left(MULTIPLIERS[:-1], True, key=is_enough)]


def row(label: str, s: Scenario, study: Study, airport: gbas.Airport) -> tuple[object, ...]:
    """What `laaslib margin` says of one design."""
    if study.p_out is None:
        raise ValueError("the file needs p_out")
    found = limits(s, 0.0, airport)
    tolerable = found.dropping(study.common_cause).p_fault
    bearable = found.bearable(study.p_fault)
    available = gbas.availability(s, airport).overall(study.p_out)
    return (
        label,
        f"{s.k_md:.2f}",
        wording.number(tolerable),
        "yes" if tolerable >= study.p_fault else "no",
        f"{HOURS_A_YEAR * (1 - available):.1f}",
        "none" if bearable is None else wording.percent(bearable),
    )


def answers(file: Path) -> str:
    """A Markdown table of the three designs, whichever of them the file holds."""
    study = scenario_file.load(file, {"k_md": CAT_I.k_md, "receivers": 3}, {})
    airport = airport_of(study, read_orbits(study)[0])
    rows = [row("As built", study.scenario, study, airport)]
    for receivers in (3, 4):
        s = study.scenario.replace(receivers=receivers)
        k_md = least_k_md(s, airport, study.p_fault)
        rows.append(row(f"{receivers} receivers", s.replace(k_md=k_md), study, airport))
    header = "Design", "k_md", "Tolerable P_fault", "Meets it", "Hours lost", "Bearable share"
    return wording.table(header, rows)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        print(answers(Path(sys.argv[1])))
    except ValueError as error:
        sys.exit(str(error))
