"""The twelve figures, each with all that is special about it."""

from functools import partial
from typing import NamedTuple

from .scenario import CAT_I, CAT_III, Scenario


class Row(NamedTuple):
    """One figure. Most come in a CAT I and a CAT III version, which share the rest."""

    system: Scenario
    title: str
    drawing: str  # the function in its notebook's figure cell
    sliders: tuple[str, ...] = "val", "k_md", "vdop", "sigma_air"
    height: float = 5.3  # inches
    runs_for_a_scenario_file: bool = False  # one of each pair does
    runs_at_half_the_worst_vdop: bool = False
    has_vdop_as_an_axis: bool = False  # so the scenario's own is beside the point
    leaves_out_the_aircrafts_error: bool = False
    needs_a_healthy_third_receiver: bool = False
    takes_a_site: bool = False
    shows_the_study: bool = False


_SPIKE = partial(
    Row,
    title="Conditional probability of misleading information, one fault, VPL alone",
    drawing="draw_spike",
)
_THRESHOLDS = partial(
    Row,
    title="Integrity thresholds and the MRCC error bound, against VDOP",
    drawing="draw_thresholds",
    has_vdop_as_an_axis=True,
)
_PEAKS = partial(
    Row,
    title="Peak conditional probability of misleading information, against VDOP",
    drawing="draw_peaks",
    has_vdop_as_an_axis=True,
)
_CONTOURS = partial(
    Row,
    title="Conditional probability of misleading information, given two faults",
    drawing="draw_contours",
    height=7.0,
    needs_a_healthy_third_receiver=True,
)
_DUAL_UNIFORM = partial(
    Row,
    title="Probability of misleading information, given two uniform faults",
    drawing="draw_dual_uniform",
    needs_a_healthy_third_receiver=True,
)

FIGURES = {
    1: Row(
        CAT_III,
        title="Constraints on the fault-free error for misleading information",
        drawing="draw_constraints",
        runs_for_a_scenario_file=True,
        leaves_out_the_aircrafts_error=True,
    ),
    2: _SPIKE(CAT_I, runs_for_a_scenario_file=True),
    3: _SPIKE(CAT_III),
    4: Row(
        CAT_III,
        title="Constraints for misleading information, with a position comparison added",
        drawing="draw_comparison",
        sliders=("vdop", "k_ffd", "k_md", "sigma_air"),
        height=6.0,
        runs_for_a_scenario_file=True,
        runs_at_half_the_worst_vdop=True,
        leaves_out_the_aircrafts_error=True,
    ),
    5: _THRESHOLDS(CAT_I, sliders=("k_ffd_gnd", "sigma_gnd", "satellites", "sigma_air")),
    6: _THRESHOLDS(
        CAT_III,
        sliders=("val", "k_md", "k_ffd_gnd", "satellites"),
        runs_for_a_scenario_file=True,
        takes_a_site=True,
    ),
    7: _PEAKS(CAT_I, sliders=("k_md", "k_ffd", "k_ffd_gnd", "sigma_air")),
    8: _PEAKS(
        CAT_III,
        sliders=("receivers", "k_ffd_gnd", "sigma_gnd", "satellites"),
        runs_for_a_scenario_file=True,
    ),
    9: _CONTOURS(CAT_I),
    10: _CONTOURS(CAT_III, runs_for_a_scenario_file=True),
    11: _DUAL_UNIFORM(CAT_I),
    12: _DUAL_UNIFORM(CAT_III, runs_for_a_scenario_file=True, shows_the_study=True),
}
