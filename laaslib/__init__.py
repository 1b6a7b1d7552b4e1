"""Misleading information in LAAS, after C. A. Shively, NAVIGATION 47(2), 2000, pp. 128-142.

Equation numbers throughout are that paper's. Lengths are in metres.
"""

from . import dual, single
from ._readers.scenario_file import load_scenario
from .scenario import CAT_I, CAT_III, Scenario

__all__ = ["CAT_I", "CAT_III", "Scenario", "dual", "load_scenario", "single"]
