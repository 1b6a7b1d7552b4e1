"""A frame shows what a reader adds to a drawing, and nothing that cannot be."""

import numpy as np
import pytest
from helpers import NOTEBOOKS, publishing_cells, run_cells

from laaslib import CAT_I, CAT_III, canvas, dual, paper, plots, single
from laaslib._lessons import reference

WIDER = CAT_I.replace(val=15)  # its spike is at 35 m


def with_a_second_spike(ax, s):
    plots.drawing(2)(ax, s)
    e = np.linspace(0, 80, 801)
    ax.plot(e, single.pmi_given_error(s.replace(val=s.val + 5), e), label="A larger VAL")


def test_the_frame_holds_an_added_spike():
    assert plots.figure(2).axes[0].get_xlim()[1] < 35
    assert 35 < plots.figure(2, draw=with_a_second_spike).axes[0].get_xlim()[1] < 45


def test_also_under_the_sliders():
    ax = plots.figure(2, CAT_I.replace(val=15), draw=with_a_second_spike, reference=True).axes[0]
    reference.hold(ax, frame=reference.drawn(with_a_second_spike, CAT_I), other=ax)
    assert ax.get_xlim()[1] > 50


def test_and_a_hump_that_is_added_afterwards():
    fig = plots.figure(12)
    u = np.linspace(0, 100, 51)
    fig.axes[0].plot(u, dual.pmi_uniform(WIDER, u), label="VAL 15 m")
    plots.legend(fig)
    half_width, height = dual.worst_uniform(WIDER)
    assert fig.axes[0].get_xlim()[1] > half_width and fig.axes[0].get_ylim()[1] > height


def test_and_the_first_contours_when_smaller_ones_follow():
    def draw(ax, s):
        plots.drawing(9)(ax, s)
        canvas.contours(ax, CAT_III, lambda *e: dual.pmi_given_errors(CAT_III, *e))

    ax = plots.figure(9, draw=draw).axes[0]
    assert ax.get_xlim() == ax.get_ylim() and ax.get_xlim()[1] > 33


def test_but_a_readers_own_limits_stay():
    def draw(ax, s):
        with_a_second_spike(ax, s)
        ax.set_xlim(15, 25)

    assert plots.figure(2, draw=draw).axes[0].get_xlim() == (15, 25)


@pytest.mark.parametrize("figure", [2, 12])
def test_where_the_aircraft_always_alerts_no_axis_is_negative(figure):
    s = paper.scenario(figure).replace(sigma_air=0.5)
    assert s.t_vpl < 0 and plots.figure(figure, s).axes[0].get_ylim()[0] == 0


@pytest.mark.parametrize("figure", [2, 11, 12])
def test_and_no_limit_or_gain_has_a_value(figure, capsys):
    first, *rest = publishing_cells(NOTEBOOKS[figure - 1], "")
    report = "print([row['id'] for row in comparison.rows if row['computed'] is not None])"
    assert run_cells([f"{first}\nsigma_air = 0.5", *rest, report])
    said = capsys.readouterr().out
    with_a_value = said.splitlines()[-1].replace("p_fault_unmitigated", "")
    assert not any(word in with_a_value for word in ("gain", "p_fault", "multiplier"))
    assert "| 1.000 | 0.3333 |" not in said and "| none |" in said
