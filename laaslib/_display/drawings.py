"""The cells tagged `figure` in the notebooks. Edit them there: `make notebooks` saves them here."""

import numpy as np
from matplotlib.axes import Axes
from scipy.special import ndtr, ndtri

from .. import dual, single
from ..scenario import Scenario


def draw_constraints(ax: Axes, s: Scenario, comparison: bool = False) -> None:
    """Figures 1 and 4: the faults E, and the luck W, that mislead."""
    m, n, sigma = s.receivers, s.receivers - 1, s.sigma_w
    end, span = 1.6 * (s.val + n * max(s.t_vpl, 0)), max(s.val, n * s.t_vpl) / sigma
    ax.set(xlim=(0, end), xlabel="Vertical error of the faulty receiver, $E$ (m)")
    ax.set(ylim=(-1.3 * span, 2.1 * span), ylabel="Healthy receivers' error, $W/σ_W$ (no unit)")
    e = end * np.array([0, 1, 5])  # on past the frame, in case you widen it
    lines = [("error = VAL", -e / m, s.val, "C0-", "|$E_v$| = VAL")]
    lines += [("VPL = VAL", n * e / m, n * s.t_vpl, "C1--", "VPL$_1$ = VAL")] * (s.t_vpl > 0)
    regions = [("VPL", s.t_vpl, "#F0C060", "ko", "Misleading information (MI)")]
    if comparison:  # the second test of notebook 4
        lines += [("PD = T_PD", n * e / m, n * s.t_pd, "C2-.", "|PD$_1$| = $T_{PD}$")]
        both = "both", min(s.t_vpl, s.t_pd), "#F0C060", "ks", "Misleading information (MI)"
        regions = [("VPL", s.t_vpl, "#EBEBEB", "ko", "MI with VPL alone"), both]
    for name, middle, half, style, label in lines:  # gid names a series in the CSV file
        ax.plot(e, (middle + half) / sigma, style, gid=f"{name} upper", label=label)
        ax.plot(e, (middle - half) / sigma, style, gid=f"{name} lower")
    for name, t, colour, marker, label in regions if s.t_vpl > 0 else []:
        x = np.array([max(s.val - n * t, 0), s.val + n * t, e[-1]])  # tip, corner, far end
        ll, ul = np.maximum(s.val - x / m, n * (x / m - t)) / sigma, n * (x / m + t) / sigma
        ax.fill_between(x, ll, ul, facecolor=colour, gid=f"MI region ({name})", label=label)
        label = f"$E$ = {x[1]:.3g} m, $W/σ_W$ = {ll[1]:.3g}"
        ax.plot(x[1], ll[1], marker, gid=f"corner ({name})", label=label)
        if n * t > s.val:  # a small fault can also mislead downwards
            x, w = np.array([0, 0, n * t - s.val]), -np.array([n * t, s.val, n * (s.val + t) / m])
            ax.fill(x, w / sigma, facecolor=colour, gid=f"MI region below ({name})")
    ax.plot([0, end / 1.6], [s.k_md] * 2, ":", color="0.3", lw=1, gid="K_MD", label="$K_{MD}$")


def draw_spike(ax: Axes, s: Scenario) -> None:
    """Figures 2 and 3: the probability of misleading information against the size of the fault."""
    e_max, height = single.peak(s)
    end = max(1.5 * e_max, e_max + 5 * s.sigma_v)
    near = np.abs(e_max + 4 * s.sigma_v * np.linspace(-1, 1, 161) ** 3)  # dense at the corner
    e = np.unique([*np.linspace(0, end, 120), *near, *np.linspace(end, 5 * end, 20)])
    p = single.pmi_given_error(s, e)

    ax.plot(e, p, "C0-", gid="P(MI given E)", label="$P_{MI|E}$")  # gid: its name in the CSV file
    ax.fill_between(e, p, facecolor="#F0C060", gid="area", label=f"Area = {single.area(s):.2e} m")
    ax.plot(e_max, height, "ko", gid="peak")
    note = f"{height:.2e} at {e_max:.2f} m"
    ax.annotate(note, (e_max, height), (0, 7), textcoords="offset points", ha="center")

    ax.margins(y=0.15)
    ax.set(xlim=(0, end), xlabel="Size of the fault, |$E$| (m)")
    ax.set(ylim=(0, None), ylabel="$P_{MI|E}$ (probability)")


def draw_thresholds(ax: Axes, s: Scenario) -> None:
    """Figures 5 and 6: each test's limit on the vertical B value, against VDOP."""
    low, high = single.crossovers(s)
    end = max(1.12 * s.worst_vdop, 1.2 * high)
    ax.set(xlim=(0, end), xlabel="VDOP (no unit)")
    ax.set(ylim=(0, 1.6 * s.val), ylabel="Limit on the vertical B value (m)")

    vdop = end * np.array([1e-9, 1, 5])  # on past the frame, in case you widen it
    t, bound = single.thresholds(s, vdop), r"MRCC bound, VMAX = $\sqrt{%d}$ VDOP"
    ax.plot(vdop, t.vpl, "C0-", gid="T_VPL", label="Aircraft VPL, $T_{VPL}$")
    ax.plot(vdop, t.pd, "C1--", gid="T_PD", label="Position comparison, $T_{PD}$")
    ax.plot(vdop, t.mrcc_low, "C2-.", gid="MRCC low", label=bound % 2)
    ax.plot(vdop, t.mrcc_high, "C3:", gid="MRCC high", label=bound % s.satellites)

    label = f"Crossovers, VDOP {low:.2f} and {high:.2f}"
    ax.plot([low, high], single.thresholds(s, [low, high]).vpl, "ko", gid="crossovers", label=label)
    worst, label = s.worst_vdop, f"Worst allowed VDOP, {s.worst_vdop:.4g}"
    ax.plot(worst, single.thresholds(s, worst).vpl, "ks", mfc="w", gid="worst VDOP", label=label)

    ax.axvspan(low, high, facecolor="#EBEBEB", zorder=0, gid="undecided region")
    regions = {"MRCC\ntighter": low / 2, "Depends\non VMAX": (low + high) / 2}
    for text, middle in (regions | {"VPL\ntighter": (high + end) / 2}).items():
        ax.annotate(text, (middle, 1), (middle, 1.02), ax.get_xaxis_transform(), ha="center")


def draw_peaks(ax: Axes, s: Scenario) -> None:
    """Figures 7 and 8: the spike's height under each combination of tests, against VDOP."""
    end = s.worst_vdop  # no approach starts beyond it, so the curves stop there
    vdop = np.unique([*np.linspace(0.002, 1, 200) * end, *np.minimum(single.crossovers(s), end)])
    t, mrcc = single.thresholds(s, vdop), r"VPL and MRCC, VMAX = $\sqrt{%d}$ VDOP"
    alone, pd, low, high = single.peak(s, np.maximum(t, 0), vdop=vdop).probability

    top = 10.0 ** np.ceil(np.log10(2 * ndtr(-min(s.k_md, 30))))  # the next decade above Q(K_MD)
    ax.set(xlim=(0, end), xlabel="VDOP, up to the worst allowed (no unit)")
    ax.set(ylim=(top * 1e-12, top), yscale="log", ylabel="$P_{MI|E}$ at its peak (probability)")
    ax.minorticks_off()

    ax.plot(vdop, alone, "-", color="#56B4E9", lw=4.5, gid="VPL alone", label="VPL alone")
    ax.plot(vdop, pd, "C1--", gid="with position comparison", label="VPL and position comparison")
    ax.plot(vdop, low, "C2-.", gid="with MRCC low", label=mrcc % 2)
    ax.plot(vdop, high, "C3:", gid="with MRCC high", label=mrcc % s.satellites)


def draw_contours(ax: Axes, s: Scenario) -> None:
    """Figures 9 and 10: contours of the probability that two given faults mislead."""
    ax.set(xlabel="Error of receiver 1, $E_1$ (m)", ylabel="Error of receiver 2, $E_2$ (m)")
    centre, height = dual.peak(s)
    if height < 1e-280:  # nothing to draw
        return
    # A grid in the faults' mean and half-difference runs along the contours' straight sides.
    room = (s.receivers - 1) * s.t_vpl
    mean = np.linspace(0, max(centre, s.receivers * room / 2) + 7 * s.sigma_v, 81)[:, None]
    steps = 1 + 2 * int(np.clip(2 * room / s.sigma_v, 20, 120))  # less noise makes sharper edges
    half = room * np.array([-1, *np.linspace(-0.9999, 0.9999, steps), 1])
    e1, e2 = mean + half, mean - half
    z = np.clip(ndtri(dual.pmi_given_errors(s, e1, e2)), -40, 9)  # in sigmas it is nearly linear
    for power in int(np.floor(np.log10(height / 1.5))) - np.array([0, 1, 3, 5, 7]):
        found = ax.contour(e1, e2, z, [ndtri(10.0**power)])
        found.remove()  # and draw it as an ordinary line, which has a label
        ring, level = np.vstack(found.allsegs[0]), f"$10^{{{power}}}$"
        ax.plot(*ring.T, gid=f"P = {10.0**power:.0e}", label=f"$P$ = {level}")
        if s.receivers == 3 and s.sigma_v > 0.11 * centre:  # there is room for its name
            tip = ring.mean(1).max() + 0.02 * centre
            ax.annotate(level, (tip, tip), rotation=-45, rotation_mode="anchor", ha="center")
    ridge = centre + (s.val + room - centre) * np.array([-1, 1])
    if dual.pmi_given_errors(s, *ridge) > 0.999 * height:  # flat from end to end
        label = f"Ridge, $P$ = {height:.4g}"
        ax.plot(ridge, ridge[::-1], "-", color="#56B4E9", lw=4.5, gid="ridge", label=label)
    ax.plot(centre, centre, "ko", gid="centre", label=f"Centre, {centre:.4g} m")
    ax.set(xlim=(0, 1.08 * ring.max()), ylim=(0, 1.08 * ring.max()), aspect="equal")


def draw_dual_uniform(ax: Axes, s: Scenario) -> None:
    """Figures 11 and 12: the probability that two uniform faults mislead, against their range."""
    worst, height = dual.worst_uniform(s)
    end = 2.5 * max(worst, s.val)
    step = np.linspace(0, 1, 41)
    step = 0.6 * step**2 + 0.4 * step  # the points crowd round the peak, where the curve bends most
    beyond = np.geomspace(end, 5 * end, 9)  # past the frame, in case you widen it
    u = np.unique([*worst * (1 - step), *worst + (end - worst) * step[::2], *beyond])

    ax.plot(u, dual.pmi_uniform(s, u), "C0-", gid="P(MI given faults)")  # gid: its name in the CSV
    ax.plot(worst, height, "ko", gid="peak")
    note = f"{height:.2e} at {worst:.2f} m"
    ax.annotate(note, (worst, height), (0, 7), textcoords="offset points", ha="center")

    ax.margins(y=0.15)
    ax.set(xlim=(0, end), xlabel="Largest size of each fault, $U$ (m)")
    ax.set(ylim=(0, None), ylabel="$P_{MI|faults}$ (probability)")
