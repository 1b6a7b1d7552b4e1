"""Satellite orbits: a standard constellation, or a YUMA or SEM almanac file."""

import dataclasses
import math
import os
import warnings
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as checks
from ._checks import Array
from ._readers import almanacs
from ._readers.almanacs import WEEK, Record

__all__ = ["Almanac", "read", "standard"]

_GM = 3.986005e14  # m^3/s^2, the value that GPS uses
_EARTH_RATE = 7.2921151467e-5  # rad/s
# The square root of each system's orbit radius in metres.
_SYSTEMS = {"GLONASS": 5050.5, "GPS": 5153.6, "BeiDou": 5282.6, "Galileo": 5440.6}
_GEOSYNCHRONOUS = 6493.4  # QZSS, NavIC and a part of BeiDou

# The 24 slots of RTCA DO-229, as Stanford's MAAST carries them: node, mean anomalies (degrees).
_PLANES = {
    272.847: (268.126, 161.786, 11.676, 41.806),
    332.847: (80.956, 173.336, 309.976, 204.376),
    32.847: (111.876, 11.796, 339.666, 241.556),
    92.847: (135.226, 265.446, 35.156, 167.356),
    152.847: (197.046, 302.596, 333.686, 66.066),
    212.847: (238.886, 345.226, 105.206, 135.346),
}


@dataclasses.dataclass(frozen=True)
class Almanac:
    """Orbits in order of PRN. Get one from `read` or `standard`."""

    _records: tuple[Record, ...] = dataclasses.field(repr=False)
    week: int  #: GPS week, modulo 1024
    toa: float  #: time of applicability, in seconds from the start of that week

    def __len__(self) -> int:
        return len(self._records)

    @property
    def prn(self) -> tuple[int, ...]:
        """The satellites' PRN numbers."""
        return tuple(int(record.prn) for record in self._records)

    @property
    def healthy(self) -> tuple[bool, ...]:
        """For each satellite, whether its health word is zero."""
        return tuple(record.health == 0 for record in self._records)

    @property
    def left_out(self) -> str:
        """A sentence that names each unhealthy satellite and its health word; empty if none is."""
        unhealthy = [x for x in self._records if x.health != 0]
        listing = ", ".join(f"PRN {x.prn} (health {x.health:03d})" for x in unhealthy)
        if not unhealthy:
            return ""
        return f"Left out as unhealthy: {listing}. To use one, set its health to 0."

    def positions(self, seconds: ArrayLike) -> Array:
        """Earth-fixed positions in metres, shaped (..., satellite, xyz), at seconds of the week."""
        el = Record(*np.array(self._records).T)
        since = checks.array("seconds", seconds, finite=True)[..., None] - el.toa
        days = np.abs(since).min(-1).max(initial=0) / 86_400
        if days > 60:
            warnings.warn(
                f"a time lies {days:.0f} days from the almanac, which is good for weeks at most:"
                " `seconds` counts from the start of the almanac's GPS week, not from 1970 or 1980",
                stacklevel=2,
            )
        since = since - WEEK * almanacs.weeks_between(self.week, el.week)
        a = el.sqrt_a**2
        e = el.eccentricity
        mean = (el.mean_anomaly + np.sqrt(_GM / a**3) * since) % math.tau
        anomaly = np.full_like(mean, math.pi)  # from here Newton's method converges for any e < 1
        for _ in range(50):
            step = (anomaly - e * np.sin(anomaly) - mean) / (1 - e * np.cos(anomaly))
            anomaly -= step
            if np.abs(step).max(initial=0) < 1e-12:
                break
        # Complex numbers turn the orbit's plane by the perigee, then the equator's by the node.
        plane = a * (np.cos(anomaly) - e + 1j * np.sqrt(1 - e**2) * np.sin(anomaly))
        plane = plane * np.exp(1j * el.perigee)
        node = el.node + el.node_rate * since - _EARTH_RATE * (since + el.toa)
        equator = (plane.real + 1j * plane.imag * np.cos(el.inclination)) * np.exp(1j * node)
        return np.stack([equator.real, equator.imag, plane.imag * np.sin(el.inclination)], axis=-1)


def standard() -> Almanac:
    """The 24-satellite GPS constellation used in availability studies."""
    slots = [(node, anomaly) for node, anomalies in _PLANES.items() for anomaly in anomalies]
    records = tuple(
        Record(
            prn=prn, health=0, eccentricity=0, toa=344063.0, inclination=math.radians(55),
            node_rate=0, sqrt_a=5153.620087, node=math.radians(node), perigee=0,
            mean_anomaly=math.radians(anomaly), af0=0, af1=0, week=0,
        )
        for prn, (node, anomaly) in enumerate(slots, 1)
    )  # fmt: skip
    return Almanac(records, 0, records[0].toa)


def read(path: str | os.PathLike[str]) -> Almanac:
    """Read a YUMA or SEM file, told apart by content. A ValueError names the file and the line.

    A file that joins constellations is refused. Each would need a receiver clock of its own, and
    a limit for all of them together would not cover an aircraft that uses only one.
    """
    records, week, toa = almanacs.read(Path(path))
    systems = _systems(records)
    if len(systems) > 1:
        raise ValueError(f"{path} joins constellations ({', '.join(systems)}); {almanacs.ONLY_ONE}")
    return Almanac(tuple(records), week, toa)


def _systems(records: list[Record]) -> list[str]:
    """The constellations among the healthy satellites, told by the heights of their orbits."""
    healthy = [record for record in records if record.health == 0]
    sizes = [record.sqrt_a for record in healthy if record.eccentricity < 0.1]  # not gone astray

    def any_at(size: float) -> bool:
        return any(abs(other - size) < 40 for other in sizes)

    systems = [name for name, size in _SYSTEMS.items() if any_at(size)]
    if any_at(_GEOSYNCHRONOUS) and "BeiDou" not in systems:
        systems.append("QZSS or NavIC")
    return systems
