"""Does your station meet its integrity budget? The question and the answer of `laaslib margin`."""

import copy
import dataclasses
import os
import warnings
from pathlib import Path
from typing import Any

from . import almanac, gbas
from ._answer import station, text
from ._readers import coordinates, decoding, parameters, scenario_file
from .scenario import Scenario

__all__ = ["Answer", "Study", "load_study"]


@dataclasses.dataclass(frozen=True, init=False)
class Study:
    """A system, its assumptions and, if you like, its site; checked when made.

    The keywords are the settings below and the scenario's own fields, as numbers or as text.
    A scenario that is at its worst allowed VDOP stays so.
    """

    scenario: Scenario
    p_fault: float = 1e-5  #: the chance that some receiver of the station fails in one approach
    common_cause: float = 0.01  #: the share of faults that strike two receivers alike
    lat_deg: float | None = None
    lon_deg: float | None = None
    mask_deg: float = 5.0
    almanac_path: str = ""  #: a YUMA or SEM file; without one, the standard 24 satellites
    gad: str = ""  #: with neither designator the solution is unweighted
    aad: str = ""
    sigma_iono: float = 0.08
    p_out: float | None = None  #: the chance that one satellite is out
    _given: dict[str, Any] = dataclasses.field(repr=False, compare=False, kw_only=True)
    _orbits: almanac.Almanac = dataclasses.field(repr=False, compare=False, kw_only=True)
    notices: list[str] = dataclasses.field(repr=False, compare=False, kw_only=True)  #: on the site

    def __init__(self, scenario: Scenario, **changes: Any) -> None:
        if not isinstance(scenario, Scenario):
            raise ValueError(f"a study starts from a Scenario, such as CAT_III, not {scenario!r}")
        fields, given = parameters.split(parameters.convert(changes.items()))
        if scenario.vdop == scenario.worst_vdop:
            fields.setdefault("vdop", "worst")
        if given.get("almanac_path"):
            given["almanac_path"] = str(decoding.expand(given["almanac_path"]).absolute())
        parameters.need_site(given)

        vars(self).update(parameters.settings(given), scenario=scenario.replace(**fields))
        orbits, notices = _read_orbits(self.almanac_path)
        notices = coordinates.notices(self.lon_deg) + notices
        if "sigma_iono" in given and not self.gad:
            notices.append("sigma_iono has no effect without gad or aad.")
        vars(self).update(_given=given, _orbits=orbits, notices=notices)

    def replace(self, **changes: Any) -> "Study":
        """A checked copy, with some settings or some of the scenario's fields changed."""
        return Study(self.scenario, **self._given | parameters.convert(changes.items()))

    @property
    def settings(self) -> dict[str, Any]:
        """Every setting, for sharing: the almanac's folder is private, and left out."""
        values = {name: getattr(self, name) for name in parameters.SETTINGS}
        return values | {"almanac_path": Path(self.almanac_path).name}

    @property
    def airport(self) -> gbas.Airport | None:
        """The site, as the functions of `gbas` take it."""
        if self.lat_deg is None or self.lon_deg is None:
            return None
        equipment = self.gad, self.aad, self.sigma_iono
        return gbas.Airport(self.lat_deg, self.lon_deg, self.mask_deg, self._orbits, *equipment)

    def solve(self) -> "Answer":
        """Search every allowed VDOP, and a day at the site. That takes a few seconds."""
        found = station.solve(self.scenario, self.settings, self.airport, self.notices)
        remarks = station.notices(self.scenario) + self.notices
        words = text.answer(found, remarks, illustrative="common_cause" not in self._given)
        limits = (found["site"] or found)["dropping"]  # None if no sky is available
        return Answer(
            study=self,
            meets=limits and self.p_fault <= limits["common_cause"]["p_fault"],
            tolerable=limits and limits["common_cause"]["p_fault"],
            per_receiver=limits and limits["common_cause"]["per_receiver"],
            bearable_common_cause=limits and limits["bearable_common_cause"],
            availability=found["site"] and found["site"]["availability"],
            notices=list(found["notices"]),
            _found=found,
            _words=words,
        )


@dataclasses.dataclass(frozen=True, repr=False)
class Answer:
    """What `Study.solve` found, for a station that drops a receiver. Print it to read it.

    The numbers hold at the site if there is one, and else at every allowed VDOP. They are not
    rounded: round a limit down when you quote it.
    """

    study: Study
    meets: bool | None  #: whether the study's `p_fault` is tolerable; None if no sky is available
    tolerable: float | None  #: the whole station's largest fault probability, with its common cause
    per_receiver: float | None  #: that, over the number of receivers: for a data sheet's figure
    bearable_common_cause: float | None  #: the largest share at which it meets; None if none does
    availability: float | None  #: the share of the day; None without a site and `p_out`
    notices: list[str]  #: what to know before trusting the numbers, those of `as_dict` included
    _found: dict[str, Any]
    _words: str

    def as_dict(self) -> dict[str, Any]:
        """One of the "scenarios" of `margin --json`, with the paper's tables."""
        paper = station.tables(self.study.scenario, self.study.common_cause)
        return copy.deepcopy(self._found) | paper

    def __repr__(self) -> str:
        return self._words

    def _repr_markdown_(self) -> str:
        return text.markdown(text.sections(self._words), level=4)


def load_study(path: str | os.PathLike[str], **changes: Any) -> Study:
    """Read a scenario file with its site and assumptions. `changes` are as for `Study`."""
    fields, settings = parameters.split(parameters.convert(changes.items()))
    scenario, from_file = scenario_file.read(Path(path), fields)
    return Study(scenario, **from_file | settings)


def _read_orbits(path: str) -> tuple[almanac.Almanac, list[str]]:
    """An almanac, and what to know of it."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        orbits = almanac.read(path) if path else almanac.standard()
    notices = [str(warning.message) for warning in caught or ()]
    if orbits.left_out:
        notices.append(orbits.left_out)
    return orbits, notices
