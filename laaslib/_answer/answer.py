"""The answer to a study: what its station tolerates at any VDOP, and at its site."""

import warnings
from typing import NamedTuple

from .. import _wording as wording
from .. import almanac, gbas
from .._readers import coordinates
from .._readers.study import Study
from .._sites.limits import Limits, limits
from .._sites.riskiest import NoSkyError

_ROUNDING = 1e-4  # two limits that differ by less are the same


class SiteAnswer(NamedTuple):
    """A day at the site."""

    availability: gbas.Availability
    overall: float | None  # the share of the day, given p_out
    limits: Limits | None  # None if no sky is available
    notices: list[str]


class Answer(NamedTuple):
    """`answer_text` and `answer_json` are its two views."""

    study: Study
    any_vdop: Limits
    site: SiteAnswer | None
    notices: list[str]  # on the system
    cautions: list[str]  # where the answer at any VDOP does not cover the site

    @property
    def limits(self) -> Limits | None:
        """The ones to design to: the site's, if there is a site."""
        return self.site.limits if self.site else self.any_vdop


def solve(study: Study) -> Answer:
    """Search the study's geometries."""
    s = study.scenario
    any_vdop = limits(s, study.common_cause, None)
    notices = [f"Of vdop = {s.vdop:.4g} alone: {notice}" for notice in wording.notices(s)]
    if s.receivers == 2:
        notices.append(f"{wording.NO_HEALTHY_RECEIVER}, and count as always misleading.")
    elif s.k_md < 1:
        notices.append("With k_md below 1, noise rivals VAL: the two-fault bound may not hold.")
    if not study.has_site:
        return Answer(study, any_vdop, None, notices, [])
    site = _at_site(study)
    return Answer(study, any_vdop, site, notices, _cautions(study, any_vdop, site))


def read_orbits(study: Study) -> tuple[almanac.Almanac, list[str]]:
    """The study's almanac, and what to know of it and of the coordinates."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        orbits = almanac.read(study.almanac_path) if study.almanac_path else almanac.standard()
    notices = coordinates.notices(study.lon_deg)
    notices += [str(warning.message) for warning in caught or ()]
    if orbits.left_out:
        notices.append(orbits.left_out)
    return orbits, notices


def airport_of(study: Study, orbits: almanac.Almanac) -> gbas.Airport:
    """The study's site under these satellites."""
    if study.lat_deg is None or study.lon_deg is None:
        raise ValueError("a site needs lat_deg and lon_deg")
    return gbas.Airport(
        study.lat_deg, study.lon_deg, study.mask_deg, orbits, study.gad, study.aad, study.sigma_iono
    )


def _at_site(study: Study) -> SiteAnswer:
    orbits, notices = read_orbits(study)
    if "sigma_iono" in study.given and not study.gad:
        notices.append("sigma_iono has no effect without gad or aad.")
    airport = airport_of(study, orbits)
    availability = gbas.availability(study.scenario, airport)
    overall = None if study.p_out is None else availability.overall(study.p_out)
    try:
        found = limits(study.scenario, study.common_cause, airport)
    except NoSkyError:
        found = None
    return SiteAnswer(availability, overall, found, notices)


def _cautions(study: Study, any_vdop: Limits, site: SiteAnswer) -> list[str]:
    cautions = []
    pairs = zip(site.limits.alert, any_vdop.alert, strict=True) if site.limits else []
    if any(here.p_fault < (1 - _ROUNDING) * anywhere.p_fault for here, anywhere in pairs):
        cautions.append(
            "The site tolerates less than what is worked out from sigma_gnd and sigma_air for"
            " every VDOP. Rely on the site's lines."
        )
    most = site.availability.in_view.max()
    if most > study.scenario.satellites:
        cautions.append(
            f"Up to {most} satellites are in view, but the scenario assumes"
            f" {study.scenario.satellites}. The site's lines hold; the figures, and limits for"
            f" every VDOP, need satellites={most}."
        )
    return cautions
