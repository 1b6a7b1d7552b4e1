"""Does your station meet its integrity budget? The question and the answer of `laaslib margin`."""

import dataclasses
import math
import os
from pathlib import Path
from typing import Any

from scipy.special import ndtr

from . import _answer, almanac, gbas
from . import _checks as checks
from ._readers import coordinates, decoding, parameters, scenario_file, settings
from ._readers.settings import DEFAULTS
from ._sites import errors, limits
from ._sites.limits import Limit
from .almanac import Almanac
from .scenario import Scenario

__all__ = ["Answer", "Study", "load_study"]

_HOURS_A_YEAR = 8766
_FOUND = (
    "meets", "tolerable", "per_receiver", "meets_any_fault", "tolerable_any_fault",
    "bearable_common_cause", "availability", "most_hours_lost", "healthy_range_rejected",
)  # fmt: skip


@dataclasses.dataclass(frozen=True)
class _Values:
    """What a `Study` holds once it is checked."""

    scenario: Scenario
    p_fault: float  #: the whole station's chance of a fault in one approach
    common_cause: float  #: the share of faults that strike two or more receivers at once
    lat_deg: float | None
    lon_deg: float | None
    mask_deg: float
    almanac_path: str  #: YUMA or SEM; or else the standard 24 satellites
    gad: str  #: without one, the ground's noise is `sigma_gnd`
    aad: str  #: without one, the aircraft's noise is `sigma_air`
    sigma_iono: float
    p_out: float | None  #: the chance that one satellite is out
    _given: dict[str, Any] = dataclasses.field(repr=False, compare=False)  # without the defaults
    _orbits: Almanac = dataclasses.field(repr=False, compare=False)


@dataclasses.dataclass(frozen=True, init=False)
class Study(_Values):
    """A system, its assumptions and, if you like, its site; checked when made.

    The keywords are the settings and the scenario's own fields, as numbers or as text.
    A scenario that is at its worst allowed VDOP stays so. `laaslib --help` gives the defaults.

    >>> from laaslib import CAT_III
    >>> study = Study(CAT_III, lat_deg="47.45N", lon_deg="122.31W")
    >>> study.lon_deg, study.p_fault, study.aad
    (-122.31, 1e-05, 'B')
    """

    def __init__(self, scenario: Scenario, _orbits: Almanac | None = None, **changes: Any) -> None:
        fields, given = parameters.split(parameters.convert(changes.items()))
        scenario = _with_fields(scenario, fields)
        given = settings.with_a_whole_site_or_none(given)
        orbits = almanac.standard()
        if path := given.get("almanac_path"):
            given["almanac_path"] = str(decoding.expand(path).absolute())
            orbits = _orbits or almanac.read(path)
        values = _with_defaults(scenario, given)
        super().__init__(scenario, **values, _given=given, _orbits=orbits)

    def replace(self, **changes: Any) -> "Study":
        """A checked copy, with some settings or some of the scenario's fields changed.

        It keeps the orbits that it has read, unless you give `almanac_path` again. With None for
        both coordinates it loses its site, and the site's other settings too.

        Another number of `receivers` keeps each one's fault probability, unless you give `p_fault`:

        >>> from laaslib import CAT_I
        >>> four = Study(CAT_I, p_fault=3e-6).replace(receivers=4)
        >>> print(f"{four.p_fault:.1e}")
        4.0e-06
        """
        changes = parameters.convert(changes.items())
        orbits = None if "almanac_path" in changes else self._orbits
        keywords = _changed(self._given, self.scenario.receivers, changes)
        return Study(self.scenario, orbits, **keywords)

    @property
    def settings(self) -> dict[str, Any]:
        """Every setting, for sharing: the almanac's folder is private, and left out."""
        values = {name: getattr(self, name) for name in settings.SETTINGS}
        return values | {"almanac_path": Path(self.almanac_path).name}

    @property
    def airport(self) -> gbas.Airport | None:
        """The site, as the functions of `gbas` take it."""
        if self.lat_deg is None or self.lon_deg is None:
            return None
        equipment = self.gad, self.aad, self.sigma_iono
        return gbas.Airport(self.lat_deg, self.lon_deg, self.mask_deg, self._orbits, *equipment)

    @property
    def notices(self) -> list[str]:
        """What to know of how the site was read."""
        left_out = self._orbits.left_out
        return coordinates.notices(self.lon_deg) + ([left_out] if left_out else [])

    def solve(self) -> "Answer":
        """Search a day at the site, which takes a second or two; or without one, every VDOP.

        >>> from laaslib import CAT_I
        >>> answer = Study(CAT_I, p_fault=1e-4, common_cause=0).solve()
        >>> answer.meets, answer.meets_any_fault  # a "Yes, if"
        (True, False)
        >>> print(f"{answer.tolerable:.2e} and {answer.tolerable_any_fault:.2e}")
        1.96e-04 and 1.34e-05
        """
        s = self.scenario
        airport = self.airport
        if airport is None:
            return Answer(self, limits.one_fault_at_any_vdop(s), day=None)
        one_fault = limits.one_fault_at_an_airport(s, airport)
        return Answer(self, one_fault, gbas.availability(s, airport))


@dataclasses.dataclass(frozen=True, repr=False, eq=False)
class Answer:
    """What `Study.solve` found. Print it to read the verdict, and what it assumes.

    It is for a station at which a failed ground test is an alert. The numbers hold at the site if
    there is one, and else at every allowed VDOP. They are None if no sky is available. They are not
    rounded: round a limit down when you quote it.
    """

    study: Study
    one_fault: Limit | None  #: with the paper's margin, in the riskiest geometry
    day: gbas.Availability | None  #: None without a site

    def limit(self, common_cause: float, any_fault: bool = False) -> Limit | None:
        """The tightest of the limits for one fault and for two."""
        if self.one_fault is None:
            return None
        study = self.study
        found = [self.one_fault, limits.two_faults(study.scenario, common_cause)]
        if any_fault:
            is_weighted = bool(study.airport and (study.gad or study.aad or study.sigma_iono))
            found.append(limits.one_fault_of_any_size(study.scenario, is_weighted))
        return min(found, key=lambda limit: limit.p_fault)

    @property
    def tolerable(self) -> float | None:
        """The whole station's largest fault probability, with the study's common cause.

        It takes the paper's margin, which needs that larger faults are no likelier than smaller.
        """
        found = self.limit(self.study.common_cause)
        return found.p_fault if found else None

    @property
    def tolerable_any_fault(self) -> float | None:
        """As `tolerable`, with no credit for the spread of fault sizes."""
        found = self.limit(self.study.common_cause, any_fault=True)
        return found.p_fault if found else None

    @property
    def per_receiver(self) -> float | None:
        """`tolerable` over the number of receivers: for a data sheet's figure."""
        return self.tolerable and self.tolerable / self.study.scenario.receivers

    @property
    def meets(self) -> bool | None:
        """Whether the study's `p_fault` is within `tolerable`."""
        return self._is_within(self.tolerable)

    @property
    def meets_any_fault(self) -> bool | None:
        """Whether it is within `tolerable_any_fault`."""
        return self._is_within(self.tolerable_any_fault)

    def _is_within(self, limit: float | None) -> bool | None:
        return None if limit is None else self.study.p_fault <= limit

    @property
    def bearable_common_cause(self) -> float | None:
        """The largest share that `meets`, given all of dual_risk; None if even 0 is too much."""
        independent = self.limit(common_cause=0.0)
        if independent is None or self.study.p_fault > independent.p_fault:
            return None
        return limits.bearable(self.study.scenario, self.study.p_fault)

    @property
    def availability(self) -> float | None:
        """The share of the day, at least; None without a site and `p_out`."""
        p_out = self.study.p_out
        return None if self.day is None or p_out is None else self.day.overall(p_out)

    @property
    def most_hours_lost(self) -> float | None:
        """The rest of the time, in hours a year, rounded up to a tenth."""
        share = self.availability
        return None if share is None else math.ceil(10 * _HOURS_A_YEAR * (1 - share)) / 10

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
        return _answer.sections(self)

    def row(self) -> dict[str, Any]:
        """One row of a table: what was asked and what was found, always with the same keys.

        >>> from laaslib import CAT_I
        >>> study = Study(CAT_I, common_cause=0)
        >>> rows = [study.replace(k_md=k).solve().row() for k in (2.5, 2.9)]
        >>> [(row["k_md"], row["meets_any_fault"]) for row in rows]
        [(2.5, False), (2.9, True)]
        """
        asked = dataclasses.asdict(self.study.scenario) | self.study.settings
        found = {name: getattr(self, name) for name in _FOUND}
        return asked | found | {"verdict": _answer.verdict(self), "notices": " ".join(self.notices)}

    def __repr__(self) -> str:
        return _answer.plain(self.sections)

    def _repr_markdown_(self) -> str:
        return _answer.markdown(self.sections, level=4)


def load_study(path: str | os.PathLike[str], **changes: Any) -> Study:
    """Read a scenario file with its site and assumptions. `changes` are as for `Study.replace`."""
    changes = parameters.convert(changes.items())
    changed_fields, _ = parameters.split(changes)
    fields, given = scenario_file.read(Path(path), changed_fields)
    scenario = Scenario(**fields | changed_fields)
    return Study(scenario, **_changed(given, fields["receivers"], changes))


def _changed(given: dict[str, Any], receivers: float, changes: dict[str, Any]) -> dict[str, Any]:
    """Settings after some changes. Each receiver fails as often as before, unless they say so."""
    growth = checks.whole("receivers", changes.get("receivers", receivers), 2, 4) / receivers
    return given | {"p_fault": given.get("p_fault", DEFAULTS["p_fault"]) * growth} | changes


def _with_fields(s: Scenario, fields: dict[str, Any]) -> Scenario:
    if not isinstance(s, Scenario):
        raise ValueError(f"a study starts from a Scenario, such as CAT_III, not {s!r}")
    vdop = "worst" if s.vdop == s.worst_vdop else s.vdop
    return s.replace(**{"vdop": vdop} | fields)


def _with_defaults(s: Scenario, given: dict[str, Any]) -> dict[str, Any]:
    """Every setting. An airport has no error-free aircraft, and no default adds to `sigma_air`."""
    values = DEFAULTS | settings.values(given)
    if values["lat_deg"] is None or values["aad"]:
        return values
    if s.sigma_air:
        return values | {"sigma_iono": given.get("sigma_iono", 0.0)}
    return values | {"aad": errors.USUAL_AAD}
