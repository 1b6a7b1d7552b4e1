"""Does your station meet its integrity budget? The question and the answer of `laaslib margin`."""

import copy
import dataclasses
import os
from pathlib import Path
from typing import Any

from scipy.special import ndtr

from . import _answer, almanac, gbas
from . import _checks as checks
from ._readers import coordinates, decoding, parameters, scenario_file, settings
from ._readers.settings import DEFAULTS
from ._sites import limits
from ._sites.limits import Limit
from .almanac import Almanac
from .scenario import CAT_I, CAT_III, Scenario

__all__ = ["Answer", "Study", "load_study"]


@dataclasses.dataclass(frozen=True, init=False)
class Study:
    """A system, its assumptions and, if you like, its site; checked when made.

    The keywords are the settings, and any of the scenario's own fields, as numbers or as text.
    A preset's VDOP becomes the worst allowed, unless you give `vdop`.

    >>> from laaslib import CAT_I
    >>> study = Study(CAT_I, receivers=4, lat_deg="47.45N", lon_deg="122.31W")
    >>> study.lon_deg, study.p_fault, round(study.scenario.vdop, 2)
    (-122.31, 1e-05, 10.59)
    """

    scenario: Scenario
    p_fault: float  #: the whole station's chance of a fault in one approach
    common_cause: float  #: the share of faults that strike two or more receivers at once
    lat_deg: float | None
    lon_deg: float | None
    mask_deg: float
    almanac_path: str  #: YUMA or SEM; or else the standard 24 satellites
    gad: str  #: without one, the ground's noise is `sigma_gnd`
    aad: str  #: without one, the aircraft's noise is `sigma_air`, or if that is 0, designator A's
    sigma_iono: float
    p_out: float | None  #: the chance that one satellite is out
    orbits: Almanac = dataclasses.field(repr=False, compare=False)  #: as read from `almanac_path`

    def __init__(
        self,
        scenario: Scenario,
        *,
        p_fault: float | str = DEFAULTS["p_fault"],
        common_cause: float | str = DEFAULTS["common_cause"],
        lat_deg: float | str | None = DEFAULTS["lat_deg"],
        lon_deg: float | str | None = DEFAULTS["lon_deg"],
        mask_deg: float | str = DEFAULTS["mask_deg"],
        almanac_path: str | os.PathLike[str] = DEFAULTS["almanac_path"],
        gad: str = DEFAULTS["gad"],
        aad: str = DEFAULTS["aad"],
        sigma_iono: float | str = DEFAULTS["sigma_iono"],
        p_out: float | str | None = DEFAULTS["p_out"],
        **fields: Any,
    ) -> None:
        arguments = locals()
        named = [(name, arguments[name]) for name in DEFAULTS]
        if not isinstance(scenario, Scenario):
            raise ValueError(f"a study starts from a Scenario, such as CAT_III, not {scenario!r}")
        if any((scenario.name, scenario.vdop) == (x.name, x.vdop) for x in (CAT_I, CAT_III)):
            scenario = scenario.replace(vdop="worst")
        _fill(self, scenario, parameters.convert(named) | parameters.convert(fields.items()))

    def replace(self, **changes: Any) -> "Study":
        """A checked copy, with some settings or some of the scenario's fields changed.

        A study that is at its worst allowed VDOP stays so. It keeps the orbits that it has read,
        unless you give `almanac_path` again. With None for both coordinates it loses its site, and
        the site's other settings too.

        Another number of `receivers` keeps each one's fault probability, unless you give `p_fault`:

        >>> from laaslib import CAT_I
        >>> four = Study(CAT_I, p_fault=3e-6).replace(receivers=4)
        >>> print(f"{four.p_fault:.1e}")
        4.0e-06
        """
        changes = parameters.convert(changes.items())
        other = copy.copy(self)
        _fill(other, self.scenario, _implied(changes, self.p_fault, self.scenario.receivers))
        return other

    @property
    def settings(self) -> dict[str, Any]:
        """Every setting, for sharing: the almanac's folder is private, and left out."""
        values = {name: getattr(self, name) for name in DEFAULTS}
        return values | {"almanac_path": Path(self.almanac_path).name}

    @property
    def airport(self) -> gbas.Airport | None:
        """The site, as the functions of `gbas` take it."""
        if self.lat_deg is None or self.lon_deg is None:
            return None
        equipment = self.gad, self.aad, self.sigma_iono
        return gbas.Airport(self.lat_deg, self.lon_deg, self.mask_deg, self.orbits, *equipment)

    @property
    def notices(self) -> list[str]:
        """What to know of how the site was read."""
        notices = coordinates.notices(self.lon_deg)
        if self.orbits.left_out:
            notices.append(self.orbits.left_out)
        return notices

    def solve(self) -> "Answer":
        """Work out the limits and, at a site, how often aircraft can land.

        >>> from laaslib import CAT_I
        >>> answer = Study(CAT_I, p_fault=1e-4, common_cause=0).solve()
        >>> answer.meets, answer.meets_any_fault  # a "Yes, if"
        (True, False)
        >>> print(f"{answer.tolerable:.3e} and {answer.tolerable_any_fault:.3e}")
        1.007e-04 and 1.005e-05
        """
        s = self.scenario
        one_fault = limits.one_fault_with_the_margin(s)
        pairs = limits.two_faults(s, self.common_cause)
        return Answer(
            self,
            independent=min(one_fault, limits.two_faults(s, 0.0)),
            with_the_margin=min(one_fault, pairs),
            any_fault=min(limits.one_fault_of_any_size(s), pairs),
            day=gbas.availability(s, self.airport) if self.airport else None,
        )


@dataclasses.dataclass(frozen=True, repr=False, eq=False)
class Answer:
    """What `Study.solve` found. Print it to read the verdict, and what it assumes.

    It is for a station at which a failed ground test is an alert. Its limits hold in every sky in
    which the aircraft raises no alert. They are not rounded: round one down when you quote it.
    """

    study: Study
    independent: Limit  #: with the paper's margin, and no common cause
    with_the_margin: Limit
    any_fault: Limit
    day: gbas.Availability | None  #: None without a site

    @property
    def tolerable(self) -> float:
        """The whole station's largest fault probability, with the study's common cause.

        It takes the paper's margin, which needs that larger faults are no likelier than smaller.
        """
        return self.with_the_margin.p_fault

    @property
    def tolerable_any_fault(self) -> float:
        """As `tolerable`, with no credit for the spread of fault sizes."""
        return self.any_fault.p_fault

    @property
    def per_receiver(self) -> float:
        """`tolerable` over the number of receivers: for a data sheet's figure."""
        return self.tolerable / self.study.scenario.receivers

    @property
    def meets(self) -> bool:
        """Whether the study's `p_fault` is within `tolerable`."""
        return self.study.p_fault <= self.tolerable

    @property
    def meets_any_fault(self) -> bool:
        """Whether it is within `tolerable_any_fault`."""
        return self.study.p_fault <= self.tolerable_any_fault

    @property
    def bearable_common_cause(self) -> float | None:
        """The largest share that `meets`, given all of dual_risk; None if even 0 is too much."""
        if self.study.p_fault > self.independent.p_fault:
            return None
        return limits.bearable(self.study.scenario, self.study.p_fault)

    @property
    def availability(self) -> float | None:
        """The share of the day in which an approach may start; None without a site and `p_out`."""
        if self.day is None or self.study.p_out is None:
            return None
        return self.day.overall(self.study.p_out)

    @property
    def hours_lost(self) -> float | None:
        """The rest of the time, in hours a year. It is an estimate, and no bound."""
        if self.day is None or self.study.p_out is None:
            return None
        return self.day.hours_lost(self.study.p_out)

    @property
    def healthy_range_rejected(self) -> float:
        """The chance that one receiver's B value on one satellite fails MRCC with no fault."""
        return float(2 * ndtr(-self.study.scenario.k_ffd_gnd))

    @property
    def notices(self) -> list[str]:
        """What to know before trusting the numbers."""
        return self.study.notices

    @property
    def sections(self) -> list[_answer.Section]:
        """The text, as headings with their lines. The first line is the verdict."""
        s = self.study.scenario
        return _answer.sections(s, self.row(), self.independent, self.day, self.notices)

    def row(self) -> dict[str, Any]:
        """One row of a table: what was asked and what was found, always with the same keys.

        >>> from laaslib import CAT_I
        >>> study = Study(CAT_I, common_cause=0)
        >>> rows = [study.replace(k_md=k).solve().row() for k in (2.9, 4.5)]
        >>> [(row["k_md"], row["tolerable_set_by"]) for row in rows]
        [(2.9, 'one fault'), (4.5, 'two faults')]
        """
        row = dataclasses.asdict(self.study.scenario) | self.study.settings
        row |= {
            "meets": self.meets,
            "tolerable": self.tolerable,
            "tolerable_set_by": self.with_the_margin.set_by,
            "per_receiver": self.per_receiver,
            "meets_any_fault": self.meets_any_fault,
            "tolerable_any_fault": self.tolerable_any_fault,
            "tolerable_any_fault_set_by": self.any_fault.set_by,
            "bearable_common_cause": self.bearable_common_cause,
            "worst_vdop": self.study.scenario.worst_vdop,
            "availability": self.availability,
            "hours_lost": self.hours_lost,
            "healthy_range_rejected": self.healthy_range_rejected,
        }
        return row | {"verdict": _answer.verdict(row, self.day), "notices": " ".join(self.notices)}

    def __repr__(self) -> str:
        return _answer.plain(self.sections)

    def _repr_markdown_(self) -> str:
        return _answer.markdown(self.sections, level=4)


def load_study(path: str | os.PathLike[str], **changes: Any) -> Study:
    """Read a scenario file with its site and assumptions. `changes` are as for `Study.replace`."""
    changes = parameters.convert(changes.items())
    changed_fields, _ = parameters.split(changes)
    fields, stored = scenario_file.read(Path(path), changed_fields)
    p_fault = stored.get("p_fault", DEFAULTS["p_fault"])
    values = fields | stored | _implied(changes, p_fault, fields["receivers"])
    return Study(Scenario(**fields | changed_fields), **values)


def _implied(changes: dict[str, Any], p_fault: float, receivers: int) -> dict[str, Any]:
    """The changes, with those that follow from them."""
    if "receivers" in changes and "p_fault" not in changes:
        growth = checks.whole("receivers", changes["receivers"], 2, 4) / receivers
        changes = changes | {"p_fault": checks.probability("p_fault", p_fault * growth)}
    return settings.without_an_orphaned_site(changes)


def _fill(study: Study, s: Scenario, changes: dict[str, Any]) -> None:
    """Give a study that is being made its scenario and its settings, after checking them."""
    fields, given = parameters.split(changes)
    if s.vdop == s.worst_vdop:
        fields.setdefault("vdop", "worst")
    values = vars(study) | settings.values(given) | {"scenario": s.replace(**fields)}
    settings.need_a_whole_site_or_none(values)

    if given.get("almanac_path"):
        values["almanac_path"] = str(decoding.expand(given["almanac_path"]).absolute())
        values["orbits"] = almanac.read(given["almanac_path"])
    elif "almanac_path" in given:
        values["orbits"] = almanac.standard()
    vars(study).update(values)  # to all others, it is frozen
