"""Does your station meet its integrity budget? The question and the answer of `laaslib margin`."""

import copy
import dataclasses
import os
import warnings
from pathlib import Path
from typing import Any, NamedTuple

from . import almanac, gbas
from ._answer import findings, text
from ._readers import coordinates, decoding, parameters, scenario_file, settings
from ._readers.settings import DEFAULTS
from .scenario import Scenario

__all__ = ["Answer", "Study", "load_study"]


class _Orbits(NamedTuple):
    """An almanac, where it was read, and what to know of it."""

    table: almanac.Almanac
    path: str
    notices: list[str]


@dataclasses.dataclass(frozen=True, init=False)
class Study:
    """A system, its assumptions and, if you like, its site; checked when made.

    The keywords are the settings below and the scenario's own fields, as numbers or as text.
    A scenario that is at its worst allowed VDOP stays so. `laaslib --help` gives the defaults.

    >>> from laaslib import CAT_III
    >>> study = Study(CAT_III, lat_deg="47.45N", lon_deg="122.31W")
    >>> study.lon_deg, study.p_fault
    (-122.31, 1e-05)
    """

    scenario: Scenario
    p_fault: float = DEFAULTS["p_fault"]  #: the whole station's chance of a fault in one approach
    common_cause: float = DEFAULTS["common_cause"]  #: the share of faults that strike two at once
    lat_deg: float | None = DEFAULTS["lat_deg"]
    lon_deg: float | None = DEFAULTS["lon_deg"]
    mask_deg: float = DEFAULTS["mask_deg"]
    almanac_path: str = DEFAULTS["almanac_path"]  #: YUMA or SEM; or else the standard 24 satellites
    gad: str = DEFAULTS["gad"]  #: with neither designator the solution is unweighted
    aad: str = DEFAULTS["aad"]
    sigma_iono: float = DEFAULTS["sigma_iono"]
    p_out: float | None = DEFAULTS["p_out"]  #: the chance that one satellite is out
    _given: dict[str, Any] = dataclasses.field(repr=False, compare=False, init=False)
    _orbits: _Orbits = dataclasses.field(repr=False, compare=False, init=False)
    notices: list[str] = dataclasses.field(repr=False, compare=False, init=False)  #: on the site

    def __init__(self, scenario: Scenario, **changes: Any) -> None:
        if not isinstance(scenario, Scenario):
            raise ValueError(f"a study starts from a Scenario, such as CAT_III, not {scenario!r}")
        fields, given = parameters.split(parameters.convert(changes.items()))
        orbits = _read_orbits(given.get("almanac_path", ""))
        _fill(self, scenario, fields, given, orbits)

    def replace(self, **changes: Any) -> "Study":
        """A checked copy, with some settings or some of the scenario's fields changed.

        It keeps the orbits that it has read, unless you give `almanac_path` again. With None for
        both coordinates it loses its site, and the site's other settings too.

        `p_fault` is the whole station's, and stays as it is when `receivers` changes. That flatters
        a fourth receiver, which is one more that can fail. So raise both:

        >>> from laaslib import CAT_I
        >>> three = Study(CAT_I, p_fault=3e-6)
        >>> four = three.replace(receivers=4, p_fault=4e-6)
        >>> three.scenario.receivers, four.scenario.receivers
        (3, 4)
        """
        fields, changed = parameters.split(parameters.convert(changes.items()))
        given = _changed(self._given, changed)
        path = given.get("almanac_path", "")
        has_read_it = bool(path) and "almanac_path" not in changed
        orbits = self._orbits if has_read_it else _read_orbits(path)
        study = object.__new__(Study)
        _fill(study, self.scenario, fields, given, orbits)
        return study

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
        orbits = self._orbits.table
        equipment = self.gad, self.aad, self.sigma_iono
        return gbas.Airport(self.lat_deg, self.lon_deg, self.mask_deg, orbits, *equipment)

    def solve(self) -> "Answer":
        """Search every allowed VDOP, and a day at the site. That takes a few seconds.

        >>> from laaslib import CAT_I
        >>> answer = Study(CAT_I, p_fault=1e-4, common_cause=0).solve()
        >>> answer.meets, answer.meets_any_fault  # a "Yes, if"
        (True, False)
        >>> print(f"{answer.tolerable:.2e} and {answer.tolerable_any_fault:.2e}")
        1.96e-04 and 1.34e-05
        """
        found = findings.solve(self.scenario, self.settings, self.airport)
        remarks = findings.notices(self.scenario) + self.notices
        site_cautions = findings.site_cautions(found)
        cautions = findings.vdop_cautions(self.scenario) + site_cautions
        here = found.here
        tolerable = here.common_cause.p_fault if here else None
        any_fault = here.any_fault.p_fault if here else None
        return Answer(
            study=self,
            meets=None if tolerable is None else self.p_fault <= tolerable,
            tolerable=tolerable,
            per_receiver=None if tolerable is None else tolerable / self.scenario.receivers,
            meets_any_fault=None if any_fault is None else self.p_fault <= any_fault,
            tolerable_any_fault=any_fault,
            bearable_common_cause=here.bearable_common_cause if here else None,
            availability=found.availability,
            notices=remarks + cautions,
            cautions=cautions,
            sections=text.sections(found, remarks),
            _data=findings.as_data(found, self.notices + site_cautions),
        )


@dataclasses.dataclass(frozen=True, repr=False)
class Answer:
    """What `Study.solve` found. Print it to read the verdict, and what it assumes.

    It is for a station that alerts, or drops a faulty receiver whole. With two receivers, or
    `k_ffd_gnd` below 5, the station must alert. `tolerable` takes the paper's margin, which needs
    that larger faults are no likelier than smaller ones. `tolerable_any_fault` does not.

    The numbers hold at the site if there is one, and else at every allowed VDOP. They are not
    rounded: round a limit down when you quote it.
    """

    study: Study
    meets: bool | None  #: whether the study's `p_fault` is tolerable; None if no sky is available
    tolerable: float | None  #: the whole station's largest fault probability, with its common cause
    per_receiver: float | None  #: that, over the number of receivers: for a data sheet's figure
    meets_any_fault: bool | None  #: as `meets`, with no credit for the spread of fault sizes
    tolerable_any_fault: float | None  #: as `tolerable`, with no such credit
    bearable_common_cause: float | None  #: the largest share, given all of dual_risk; or None
    availability: float | None  #: the share of the day; None without a site and `p_out`
    notices: list[str]  #: what to know before trusting the numbers, those of `as_dict` included
    cautions: list[str]  #: the notices that concern only `as_dict`, and are not in the text
    sections: list[text.Section]  #: the text, as headings with their lines
    _data: dict[str, Any]

    def as_dict(self) -> dict[str, Any]:
        """One of the "scenarios" of `margin --json`, with the paper's tables."""
        paper = findings.tables(self.study.scenario, self.study.common_cause)
        return copy.deepcopy(self._data) | paper

    def row(self) -> dict[str, Any]:
        """One row of a table: what was asked and what was found, always with the same keys.

        >>> from laaslib import CAT_I
        >>> study = Study(CAT_I, common_cause=0)
        >>> rows = [study.replace(k_md=k).solve().row() for k in (2.5, 2.9)]
        >>> [(row["k_md"], row["meets_any_fault"]) for row in rows]
        [(2.5, False), (2.9, True)]
        """
        _, (verdict, *_) = self.sections[0]
        return {
            **dataclasses.asdict(self.study.scenario),
            **self.study.settings,
            "meets": self.meets,
            "tolerable": self.tolerable,
            "per_receiver": self.per_receiver,
            "meets_any_fault": self.meets_any_fault,
            "tolerable_any_fault": self.tolerable_any_fault,
            "must_alert": self._data["must_alert"],
            "bearable_common_cause": self.bearable_common_cause,
            "availability": self.availability,
            "healthy_range_rejected": self._data["healthy_range_rejected"],
            "verdict": verdict,
            "notices": " ".join(self.notices),
        }

    def __repr__(self) -> str:
        return text.plain(self.sections)

    def _repr_markdown_(self) -> str:
        return text.markdown(self.sections, level=4)


def load_study(path: str | os.PathLike[str], **changes: Any) -> Study:
    """Read a scenario file with its site and assumptions. `changes` are as for `Study`."""
    fields, changed = parameters.split(parameters.convert(changes.items()))
    scenario, from_file = scenario_file.read(Path(path), fields)
    return Study(scenario, **_changed(from_file, changed))


def _changed(given: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Settings after some changes. Taking away both coordinates takes away the whole site."""
    if all(name in changes and changes[name] is None for name in settings.PLACE):
        given = {name: value for name, value in given.items() if name not in settings.SITE}
    return given | changes


def _fill(
    study: Study, s: Scenario, fields: dict[str, Any], given: dict[str, Any], orbits: _Orbits
) -> None:
    """Check the settings together, and give a new, frozen study its values."""
    if s.vdop == s.worst_vdop:
        fields = {"vdop": "worst"} | fields
    settings.need_site(given)
    values = DEFAULTS | settings.values(given)
    values["almanac_path"] = orbits.path

    notices = coordinates.notices(values["lon_deg"]) + orbits.notices
    if values["sigma_iono"] != DEFAULTS["sigma_iono"] and not values["gad"]:
        notices.append("sigma_iono has no effect on the answer without gad or aad.")
    vars(study).update(values, scenario=s.replace(**fields), notices=notices)
    vars(study).update(_given=given, _orbits=orbits)


def _read_orbits(typed: str) -> _Orbits:
    path = str(decoding.expand(typed).absolute()) if typed else ""
    with warnings.catch_warnings(record=True, action="always") as caught:
        table = almanac.read(path) if path else almanac.standard()
    notices = [str(warning.message) for warning in caught or ()]
    if table.left_out:
        notices.append(table.left_out)
    return _Orbits(table, path, notices)
