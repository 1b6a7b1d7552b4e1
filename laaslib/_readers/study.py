"""A system, its site and its assumptions: what a file, --set and a notebook's first cell give."""

import dataclasses
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .. import _checks as checks
from .._sites import errors
from ..scenario import Scenario
from . import coordinates


@dataclasses.dataclass(frozen=True)
class Study:
    """Make one with `of`, which checks it. docs/reference.md explains the settings."""

    scenario: Scenario
    lat_deg: float | None = None
    lon_deg: float | None = None
    mask_deg: float = 5.0
    almanac_path: str = ""
    gad: str = ""  # with neither designator the solution is unweighted
    aad: str = ""
    sigma_iono: float = 0.08
    p_out: float | None = None
    common_cause: float = 0.01
    p_fault: float = 1e-5
    given: frozenset[str] = frozenset()  # the settings that were not left to these defaults

    @classmethod
    def of(cls, scenario: Scenario, settings: Mapping[str, Any]) -> "Study":
        """The scenario with some settings, whose numbers are no longer text."""
        values = {name: checked(name, value) for name, value in settings.items()}
        if "lat_deg" in values and "lon_deg" in values:
            coordinates.position(settings["lat_deg"], settings["lon_deg"])
        if values.get("gad") or values.get("aad"):
            values["gad"] = values.get("gad") or "C"
            values["aad"] = values.get("aad") or "B"
        return cls(scenario, **values, given=frozenset(settings))

    @property
    def has_site(self) -> bool:
        """Whether both coordinates are known."""
        return self.lat_deg is not None and self.lon_deg is not None

    def settings(self) -> dict[str, Any]:
        """Every setting, for sharing: the almanac's folder is private, and left out."""
        values = {name: getattr(self, name) for name in SETTINGS}
        return values | {"almanac_path": Path(self.almanac_path).name}


FIELDS = tuple(field.name for field in dataclasses.fields(Scenario))
SITE = "lat_deg", "lon_deg", "mask_deg", "almanac_path", "gad", "aad", "sigma_iono", "p_out"
# Each setting, and the figures whose notebooks take it.
SETTINGS: dict[str, tuple[int, ...]] = {
    **dict.fromkeys(SITE, (6, 12)),
    "p_out": (6,),
    "common_cause": (12,),
    "p_fault": (12,),
}
NOTEBOOK_SITE = {"lat_deg": 38.95, "lon_deg": -77.45, "gad": "C", "aad": "B", "p_out": 0.01}
_RANGES = {"mask_deg": (-90, 90), "sigma_iono": (0, 1e30), "common_cause": (0, 1), "p_out": (0, 1)}


def checked(name: str, value: Any) -> Any:
    """One setting's value, or an error that names it."""
    if name in ("lat_deg", "lon_deg"):
        return coordinates.coordinate(name, value)
    if name in ("gad", "aad"):
        letters = errors.GROUND if name == "gad" else errors.AIRBORNE
        return "" if value in ("", None) else checks.letter(name, value, letters)
    if name == "p_fault":
        return checks.probability(name, value)
    if name == "almanac_path" or (name == "p_out" and value is None):
        return value
    return checks.number(name, value, *_RANGES[name])
