"""The cells tagged `figure` in the notebooks. Edit them there: `make notebooks` saves them here."""

import numpy as np
from matplotlib.axes import Axes

from .. import canvas, dual, single
from ..scenario import Scenario


def draw_constraints(ax: Axes, s: Scenario) -> None:
    """Figure 1: the faults E, and the luck W in standard deviations, that mislead."""
    ax.set_xlabel("Vertical error of the faulty receiver, $E$ (m)")
    ax.set_ylabel(r"Healthy receivers' error, $W/\sigma_W$ (no unit)")
    m = s.receivers
    e = canvas.fault_sizes(ax, s)

    # The error is hazardous outside these two lines (eq. 13). gid names a series in the CSV file.
    too_high = (s.val - e / m) / s.sigma_w
    too_low = (-s.val - e / m) / s.sigma_w
    ax.plot(e, too_high, "C0-", gid="error = VAL upper", label="$|E_v|$ = VAL")
    ax.plot(e, too_low, "C0-", gid="error = VAL lower")
    ax.axhspan(-3, 3, facecolor="#D5E8F5", zorder=0, gid="usual W", label=r"$99.7\,\%$ of all $W$")
    if s.t_vpl <= 0:  # the aircraft always alerts
        return

    # The VPL stays quiet between these two (eq. 14).
    quiet_upper = (m - 1) * (e / m + s.t_vpl) / s.sigma_w
    quiet_lower = (m - 1) * (e / m - s.t_vpl) / s.sigma_w
    ax.plot(e, quiet_upper, "C1--", gid="VPL = VAL upper", label="VPL$_1$ = VAL")
    ax.plot(e, quiet_lower, "C1--", gid="VPL = VAL lower")

    # Hazardous and quiet is misleading. The region below appears only at a low VDOP.
    lowest = np.maximum(too_high, quiet_lower)
    gold = "#F0C060"
    label = "Misleading information (MI)"
    canvas.shade(ax, e, lowest, quiet_upper, facecolor=gold, gid="MI region (VPL)", label=label)
    canvas.shade(ax, e, quiet_lower, too_low, facecolor=gold, gid="MI region below (VPL)")

    # The corner, which needs the least luck (eq. 19-20).
    corner = s.val + (m - 1) * s.t_vpl
    luck = (s.val - corner / m) / s.sigma_w
    label = rf"$E$ = {corner:.3g} m, $W/\sigma_W$ = {luck:.3g}"
    ax.plot(corner, luck, "ko", gid="corner (VPL)", label=label)
    ax.plot([0, corner], [s.k_md, s.k_md], "k:", linewidth=1, gid="K_MD", label="$K_{MD}$")


def draw_spike(ax: Axes, s: Scenario) -> None:
    """Figures 2 and 3: the probability of misleading information against the size of the fault."""
    ax.set_xlabel("Size of the fault, $|E|$ (m)")
    ax.set_ylabel("$P_{MI|E}$ (probability)")
    e = canvas.spike_sizes(ax, s)

    spike = single.pmi_given_error(s, e)  # eq. 16
    points = canvas.outline(e, spike)  # fewer of them, for smaller files
    ax.plot(*points, "C0-", gid="P(MI given E)", label="$P_{MI|E}$")

    area = canvas.scientific(single.area(s))  # the integral in eq. 26
    ax.fill_between(*points, facecolor="#F0C060", gid="_not in the CSV", label=f"Area = {area} m")

    e_max, height = map(canvas.placed, single.peak(s))  # eq. 19 and 21
    if height > 0:
        ax.plot(e_max, height, "ko", gid="peak")
    canvas.name_peak(ax, e_max, height)


def draw_comparison(ax: Axes, s: Scenario) -> None:
    """Figure 4: Figure 1, and what is left of its wedge after a position comparison."""
    draw_constraints(ax, s)
    if s.t_vpl <= 0:  # the aircraft always alerts
        return
    for wedge in ax.collections:  # those of Figure 1 turn grey
        wedge.set_facecolor("#EBEBEB")
    ax.collections[0].set_label("MI with VPL alone")
    m = s.receivers
    e = canvas.fault_sizes(ax, s)

    # The comparison stays quiet between these two lines (eq. 42).
    agree_upper = (m - 1) * (e / m + s.t_pd) / s.sigma_w
    agree_lower = (m - 1) * (e / m - s.t_pd) / s.sigma_w
    ax.plot(e, agree_upper, "C2-.", gid="PD = T_PD upper", label=r"$|\mathrm{PD}_1| = T_{PD}$")
    ax.plot(e, agree_lower, "C2-.", gid="PD = T_PD lower")

    # To mislead, the error must be hazardous, and the tighter test must accept it (eq. 43).
    t = min(s.t_vpl, s.t_pd)
    upper = (m - 1) * (e / m + t) / s.sigma_w
    lower = (m - 1) * (e / m - t) / s.sigma_w
    too_high = (s.val - e / m) / s.sigma_w
    too_low = (-s.val - e / m) / s.sigma_w
    lowest = np.maximum(too_high, lower)
    gold = "#F0C060"
    label = "Misleading information (MI)"
    canvas.shade(ax, e, lowest, upper, facecolor=gold, gid="MI region (both)", label=label)
    canvas.shade(ax, e, lower, too_low, facecolor=gold, gid="MI region below (both)")

    corner = s.val + (m - 1) * t  # eq. 47
    luck = (s.val - corner / m) / s.sigma_w  # eq. 48
    label = rf"$E$ = {corner:.3g} m, $W/\sigma_W$ = {luck:.3g}"
    ax.plot(corner, luck, "ks", gid="corner (both)", label=label)


def draw_thresholds(ax: Axes, s: Scenario) -> None:
    """Figures 5 and 6: each test's limit on the vertical B value, against VDOP."""
    ax.set_xlabel("VDOP (no unit)")
    ax.set_ylabel("Limit on the vertical B value (m)")
    m = s.receivers
    vdop = canvas.vdops(ax, s)

    sigma_v = vdop * s.sigma_gnd  # eq. 58
    sigma_a = vdop * s.sigma_air  # the aircraft's own error: zero until notebook 7
    noise = np.hypot(sigma_v / np.sqrt(m - 1), sigma_a)
    t_vpl = s.val - s.k_md * noise  # eq. 59
    t_pd = s.k_ffd * sigma_v / np.sqrt(m * (m - 1))  # eq. 60
    ax.plot(vdop, t_vpl, "C0-", gid="T_VPL", label="Aircraft VPL, $T_{VPL}$")
    ax.plot(vdop, t_pd, "C1--", gid="T_PD", label="Position comparison, $T_{PD}$")

    least = s.t_mrcc * np.sqrt(2) * vdop  # eq. 61, at each end of eq. 62
    most = s.t_mrcc * np.sqrt(s.satellites) * vdop
    ax.plot(vdop, least, "C2-.", gid="MRCC low", label=r"MRCC bound, VMAX = $\sqrt{2}$ VDOP")
    label = f"MRCC bound, VMAX = {np.sqrt(s.satellites):.3g} VDOP"
    ax.plot(vdop, most, "C3:", gid="MRCC high", label=label)

    first, second = single.crossovers(s)  # where those two bounds meet T_VPL
    heights = single.thresholds(s, [first, second]).vpl
    label = f"Crossovers, VDOP {first:.2f} and {second:.2f}"
    ax.plot([first, second], heights, "ko", gid="crossovers", label=label)

    height = single.thresholds(s, s.worst_vdop).vpl  # where T_PD meets T_VPL (eq. 44)
    label = f"Worst allowed VDOP, {s.worst_vdop:.4g}"
    ax.plot(s.worst_vdop, height, "ks", markerfacecolor="white", gid="worst VDOP", label=label)

    ax.axvspan(first, second, facecolor="#EBEBEB", zorder=0, gid="undecided region")
    canvas.name_region(ax, "MRCC\ntighter", start=0, end=first)
    canvas.name_region(ax, "Depends\non VMAX", start=first, end=second)
    canvas.name_region(ax, "VPL\ntighter", start=second)


def draw_peaks(ax: Axes, s: Scenario) -> None:
    """Figures 7 and 8: the spike's height under each combination of tests, against VDOP."""
    ax.set_xlabel("VDOP, up to the worst allowed (no unit)")
    ax.set_ylabel("$P_{MI|E}$ at its peak (probability)")
    vdop = canvas.allowed_vdops(ax, s)
    t = single.thresholds(s, vdop)  # the four lines of Figure 5 (eq. 59-62)

    # Each curve is Q(z), where the tighter of its threshold and T_VPL sets z.
    alone = single.peak(s, threshold=t.vpl, vdop=vdop).probability  # eq. 20
    compared = single.peak(s, threshold=t.pd, vdop=vdop).probability  # eq. 48
    least = single.peak(s, threshold=t.mrcc_low, vdop=vdop).probability  # eq. 57, least VMAX
    most = single.peak(s, threshold=t.mrcc_high, vdop=vdop).probability  # eq. 57, most VMAX

    ax.plot(vdop, alone, "-", color="#56B4E9", linewidth=4.5, gid="VPL alone", label="VPL alone")
    label = "VPL and position comparison"
    ax.plot(vdop, compared, "C1--", gid="with position comparison", label=label)
    label = r"VPL and MRCC, VMAX = $\sqrt{2}$ VDOP"
    ax.plot(vdop, least, "C2-.", gid="with MRCC low", label=label)
    label = f"VPL and MRCC, VMAX = {np.sqrt(s.satellites):.3g} VDOP"
    ax.plot(vdop, most, "C3:", gid="with MRCC high", label=label)


def draw_contours(ax: Axes, s: Scenario) -> None:
    """Figures 9 and 10: contours of the probability that two given faults mislead."""
    ax.set_xlabel("Error of receiver 1, $E_1$ (m)")
    ax.set_ylabel("Error of receiver 2, $E_2$ (m)")

    def probability(e1: np.ndarray | float, e2: np.ndarray | float) -> np.ndarray:
        return dual.pmi_given_errors(s, e1, e2)  # eq. 68

    contours = canvas.contours(ax, s, probability)  # at five levels; add levels=[...] to choose
    if not contours:  # no two faults mislead
        return
    styles = canvas.contour_styles()
    for level, e1, e2 in contours:
        label = f"$P$ = {canvas.scientific(level, digits=1)}"
        ax.plot(e1, e2, gid=f"P = {level:.0e}", label=label, **next(styles))
    canvas.name_contours(ax, s, contours)

    canvas.name_corner(ax, "Harmless\n(eq. 63)", "lower left")
    canvas.name_corner(ax, "Receiver 1\nstands out\n(eq. 64)", "lower right")
    canvas.name_corner(ax, "Receiver 2\nstands out\n(eq. 65)", "upper left")
    canvas.name_corner(ax, "A healthy one\nstands out\n(eq. 66)", "upper right")

    centre, height = map(canvas.placed, dual.peak(s))  # the top of the hill: E1 = E2 = centre
    ends = canvas.ridge(s)  # the top is flat between these two points (notebook 10)
    if ends:
        label = f"Flat top, $P$ = {canvas.scientific(height, digits=4)}"
        ax.plot(*ends, "-", color="#56B4E9", linewidth=4.5, gid="ridge", label=label)
    ax.plot(centre, centre, "ko", gid="centre", label=f"Centre, {centre:.4g} m")


def draw_dual_uniform(ax: Axes, s: Scenario) -> None:
    """Figures 11 and 12: the probability that two uniform faults mislead, against their range."""
    ax.set_xlabel("Largest size of each fault, $U$ (m)")
    ax.set_ylabel("$P_{MI|faults}$ (probability)")
    u = canvas.fault_ranges(ax, s)

    g = dual.pmi_uniform(s, u)  # eq. 72
    label = r"Two independent faults, uniform on $\pm U$"
    ax.plot(u, g, "C0-", gid="P(MI given faults)", label=label)

    worst_u, largest_g = map(canvas.placed, dual.worst_uniform(s))  # the G of eq. 74
    if largest_g > 0:
        ax.plot(worst_u, largest_g, "ko", gid="peak")
    canvas.name_peak(ax, worst_u, largest_g)
