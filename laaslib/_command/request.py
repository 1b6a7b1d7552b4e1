"""What --scenario and --set ask for."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from .._readers import decoding, parameters, scenario_file
from .._readers.study import FIELDS, SETTINGS, SITE, Study
from ..scenario import Scenario


class Request(NamedTuple):
    """A file's study with --set applied, if there is a file; and what --set itself gave."""

    own: Study | None
    changes: dict[str, Any]
    settings: dict[str, Any]

    def study(self, preset: Scenario) -> Study:
        """The file's study, or else the preset's with --set applied."""
        return self.own or Study.of(preset.replace(**self.changes), self.settings)


def read(file: Path | None, assignments: Sequence[str]) -> Request:
    """Check the file and each NAME=VALUE."""
    pairs = []
    for assignment in assignments:
        name, equals, value = assignment.partition("=")
        if not equals:
            raise ValueError(
                f"--set takes NAME=VALUE, not {assignment!r}; quote a value with spaces,"
                " and give each of a pair of coordinates its own name"
            )
        pairs.append((name, value))
    changes, settings = parameters.split(parameters.convert(pairs, (*FIELDS, *SETTINGS)))
    if settings.get("almanac_path"):
        settings["almanac_path"] = str(decoding.expand(settings["almanac_path"]).absolute())
    own = scenario_file.load(file, changes, settings) if file else None
    return Request(own, changes, settings)


def need_site(study: Study, excused: Sequence[str] = ()) -> None:
    """Refuse a site's settings without its coordinates."""
    named = [name for name in SITE if name in study.given and name not in excused]
    needing = [name for name in named if getattr(study, name) != ""]
    missing = [name for name in ("lat_deg", "lon_deg") if name not in study.given]
    if needing and missing:
        raise ValueError(f"{needing[0]} belongs to a site: give {' and '.join(missing)} too")
