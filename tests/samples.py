"""Files that several tests read: almanacs of made-up orbits, and a scenario."""

from laaslib import CAT_III

LABELS = (
    "ID", "Health", "Eccentricity", "Time of Applicability(s)", "Orbital Inclination(rad)",
    "Rate of Right Ascen(r/s)", "SQRT(A)  (m 1/2)", "Right Ascen at Week(rad)",
    "Argument of Perigee(rad)", "Mean Anom(rad)", "Af0(s)", "Af1(s/s)", "week",
)  # fmt: skip


FIELDS = "prn health e toa i rate root node perigee anomaly af0 af1 week".split()  # noqa: SIM905


ORBITS = [
    (3, 0, 0.011, 405504.0, 0.96, -8e-9, 5153.6, -1.2, 0.7, 2.1, 1e-5, 0.0, 300),
    (17, 63, 0.004, 405504.0, 0.94, -7e-9, 5153.7, 2.9, -2.5, -0.3, -2e-4, 3e-12, 300),
    (194, 0, 0.075, 405504.0, 0.72, -3e-9, 5150.3, 0.4, -1.6, 1.0, 0.0, 0.0, 300),
]


def word(value):
    return f"{value:.12E}" if isinstance(value, float) else str(value)


def yuma(orbits):
    return "\n".join(
        f"******** Week {orbit[-1]} almanac for PRN-{orbit[0]:02d} ********\n"
        + "".join(f"{label + ':':<28}{word(x)}\n" for label, x in zip(LABELS, orbit, strict=True))
        for orbit in orbits
    )


def changed(orbit, **fields):
    return tuple((dict(zip(FIELDS, orbit, strict=True)) | fields).values())


YUMA = yuma(ORBITS)


JOINED = yuma([*ORBITS, changed(ORBITS[0], prn=40, root=5440.6)])


CLEAN = 'base = "CAT III"\nname = "Orléans"  # un été\nval = 6.5\nreceivers = 4\ndual_risk = 1e-9\n'


EXPECTED = CAT_III.replace(name="Orléans", val=6.5, receivers=4, dual_risk=1e-9, vdop="worst")
