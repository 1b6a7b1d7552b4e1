"""The settings of a study: for each its default, check and help.

`Study`, the command's help, a run's plan and the notebooks' opening all read this one table.
"""

import os
import re
import reprlib
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from .. import _checks as checks
from .._figures import FIGURES
from . import coordinates, decoding


class Setting(NamedTuple):
    """One row of the table."""

    default: Any
    check: Callable[[str, Any], Any]  # gives the value of what was typed, or raises ValueError
    help: str
    of_site: bool = True  # it means nothing without coordinates


def text(name: str, value: Any) -> str:
    """Text, or a path."""
    value = os.fspath(value) if isinstance(value, os.PathLike) else value
    if not isinstance(value, str):
        raise ValueError(f"{name} must be text, in quotes, not {reprlib.repr(value)}")
    return value


def _path(name: str, value: Any) -> str:
    path = text(name, value)
    if re.search(r"[\b\t\n\f\r]", path):
        raise ValueError(f"{name} = {path!r}: write a path with / or in single quotes")
    return path


def _coordinate(_: str, value: Any) -> Any:
    """A coordinate stays as typed until `values` reads it together with the other one."""
    return value


def _number(name: str, value: Any, low: float, high: float) -> float:
    return checks.number(name, decoding.typed_number(name, value), low, high)


def _probability(name: str, value: Any) -> float:
    return checks.probability(name, decoding.typed_number(name, value))


def _share_or_none(name: str, value: Any) -> float | None:
    return None if value is None else _number(name, value, 0, 1)


def _designator(name: str, value: Any, letters: str) -> str:
    typed = decoding.plain(value) if isinstance(value, str) else value
    return "" if typed in ("", None) else checks.letter(name, typed, list(letters))


SETTINGS = {
    "lat_deg": Setting(
        default=None,
        check=_coordinate,
        help="the site's latitude (degrees north), such as 47.45N",
    ),
    "lon_deg": Setting(
        default=None,
        check=_coordinate,
        help="its longitude (degrees east), such as -122.31 or 122:18:33W",
    ),
    "mask_deg": Setting(
        default=5.0,
        check=partial(_number, low=0, high=90),
        help="lowest usable elevation (degrees)",
    ),
    "almanac_path": Setting(
        default="",
        check=_path,
        help="a YUMA or SEM file; without one, the standard 24 satellites",
    ),
    "gad": Setting(
        default="",
        check=partial(_designator, letters="ABC"),
        help="ground accuracy designator: A, B or C. Without one, sigma_gnd holds",
    ),
    "aad": Setting(
        default="",
        check=partial(_designator, letters="AB"),
        help="airborne accuracy designator: A or B. Without one, sigma_air holds; if that is 0, A",
    ),
    "sigma_iono": Setting(
        default=0.08,
        check=partial(_number, low=0, high=1e30),
        help="ionospheric error at the zenith (m), which adds to the aircraft's",
    ),
    "p_out": Setting(
        default=None,
        check=_share_or_none,
        help="chance that one satellite is out, for an overall availability",
    ),
    "common_cause": Setting(
        default=0.01,
        check=partial(_number, low=0, high=1),
        help="share of faults that strike two or more receivers at once, 0 to 1",
        of_site=False,
    ),
    "p_fault": Setting(
        default=1e-5,
        check=_probability,
        help="the whole station's chance of a fault in one approach: the sum over its receivers",
        of_site=False,
    ),
}
DEFAULTS = {name: setting.default for name, setting in SETTINGS.items()}
SITE = tuple(name for name, setting in SETTINGS.items() if setting.of_site)
PLACE = "lat_deg", "lon_deg"


def of_figure(figure: int) -> tuple[str, ...]:
    """The settings that this figure's notebook takes."""
    if FIGURES[figure].shows_the_study:
        return tuple(SETTINGS)
    return SITE if FIGURES[figure].takes_a_site else ()


def values(given: Mapping[str, Any]) -> dict[str, Any]:
    """The settings with coordinates in degrees."""
    found = dict(given)
    place = {name: given[name] for name in PLACE if given.get(name) is not None}
    for name, typed in place.items():
        found[name] = coordinates.coordinate(name, typed)
    if len(place) == 2:
        coordinates.position(**place)
    return found


def without_an_orphaned_site(given: dict[str, Any]) -> dict[str, Any]:
    """None for both coordinates takes the site's other settings away too."""
    if all(name in given and given[name] is None for name in PLACE):
        return given | {name: DEFAULTS[name] for name in SITE}
    return given


def need_a_whole_site_or_none(every: Mapping[str, Any]) -> None:
    """Refuse half a site."""
    named = [name for name in SITE if every[name] != DEFAULTS[name]]
    missing = [name for name in PLACE if every[name] is None]
    if named and missing:
        raise ValueError(f"{named[0]} belongs to a site: give {' and '.join(missing)} too")
