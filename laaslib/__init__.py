"""Misleading information in LAAS, after C. A. Shively, NAVIGATION 47(2), 2000, pp. 128-142.

Equation numbers throughout are that paper's. Lengths are in metres.

The package has four parts. Each uses only those above it, so the first can be read alone.

    The paper          scenario, single, dual, simulate, paper; the integrals are in _model
    Your own station   almanac, geometry, gbas, study; with _readers, _sites and _answer
    The lessons        canvas, plots, widgets, lesson; with _lessons
    The command        cli; with _command
"""

from . import dual, single
from ._readers.scenario_file import load_scenario
from ._version import VERSION as __version__
from .scenario import CAT_I, CAT_III, Scenario
from .study import Study, load_study

__all__ = [
    "CAT_I", "CAT_III", "Scenario", "Study", "__version__", "dual", "load_scenario", "load_study",
    "single",
]  # fmt: skip
