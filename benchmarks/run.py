"""`make bench`: every speed claim, as a ratio of two measurements from this run."""

import itertools
import math
import os
import platform
import subprocess
import sys
import tempfile
import time
import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import matplotlib
import nbformat
import numpy as np
from scipy import integrate

from laaslib import CAT_I, _charts, almanac, dual, geometry, paper, simulate, single, widgets


class Row(NamedTuple):
    """A measurement and the range in which it should lie."""

    what: str
    value: float
    detail: str
    low: float = 0
    high: float = math.inf


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The best of several runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def regeneration() -> Iterator[Row]:
    """`laaslib reproduce` against a serial loop over twelve notebooks that do next to nothing."""
    code = (
        "import numpy as np, scipy.stats, matplotlib.pyplot as plt\n"
        "x = np.linspace(-4, 4, 200)\nplt.plot(x, scipy.stats.norm.pdf(x))\nplt.show()"
    )
    with tempfile.TemporaryDirectory() as folder:
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
        nbformat.write(notebook, Path(folder, "in.ipynb"))

        def run(*arguments: str) -> None:
            command = [sys.executable, "-m", *arguments]
            subprocess.run(command, cwd=folder, check=True, capture_output=True)

        one = partial(run, "papermill", "in.ipynb", "out.ipynb", "-k", "python3", "-l", "python")
        one()  # fills the caches for both sides
        loop = seconds(lambda: [one() for _ in range(12)], 2)
        ours = seconds(partial(run, "laaslib", "reproduce", "--jobs", "2"), 2)
    detail = f"{ours:.1f} s against {loop:.1f} s"
    yield Row("`reproduce` over a serial papermill loop", ours / loop, detail, high=0.8)


def quadrature() -> Iterator[Row]:
    """A 200-point curve against SciPy, point by point, asked for the same 1e-7 accuracy."""
    s, widths = CAT_I, np.linspace(0.2, 40, 200)
    val, t, sigma, scale = s.val, s.t_vpl, s.sigma_v * math.sqrt(2), s.sigma_w * math.sqrt(2)

    # SciPy gets bare `math` integrands. Calling the library from it would flatter the ratio.
    def one_fault(e: float) -> float:
        low, high = max(val - e / 3, 2 * (e / 3 - t)), 2 * (e / 3 + t)
        return max(math.erfc(low / scale) - math.erfc(high / scale), 0) / 2

    def two_faults(a: float, b: float) -> float:
        low = max(3 * val - a - b, 2 * a - b - 6 * t, 2 * b - a - 6 * t, (a + b) / 2 - 3 * t)
        high = min(2 * a - b + 6 * t, 2 * b - a + 6 * t, (a + b) / 2 + 3 * t)
        return max(math.erfc(low / sigma) - math.erfc(high / sigma), 0) / 2

    def quad(u: float) -> float:
        area = integrate.quad(lambda e: one_fault(e) + one_fault(-e), 0, u, epsabs=0, epsrel=1e-7)
        return area[0] / u

    def dblquad(u: float) -> float:
        return integrate.dblquad(two_faults, 0, u, 0, u, epsabs=0, epsrel=1e-7)[0] / (2 * u * u)

    cases = (single, "`quad`", quad, widths, 100), (dual, "`dblquad`", dblquad, [14, 21, 30], 1000)
    for module, name, slow, points, target in cases:
        start = time.perf_counter()
        with warnings.catch_warnings(action="ignore"):  # SciPy's own doubts about the kinks
            values = np.array([slow(float(u)) for u in points])
        theirs = (time.perf_counter() - start) * len(widths) / len(points)
        ours = seconds(partial(module.pmi_uniform, s, widths), 50)
        gap = np.abs(values / module.pmi_uniform(s, points) - 1).max()
        detail = f"{ours * 1e3:.2f} ms against {theirs:.3g} s; values within {gap:.0e}"
        what = f"`{module.__name__.removeprefix('laaslib.')}.pmi_uniform`, speed-up over {name}"
        yield Row(what, theirs / ours, detail, low=target)


def scaling() -> Iterator[Row]:
    """The cost of ten times the work, and the simulation's memory."""
    sky = almanac.standard()
    cases: list[tuple[str, int, Callable[[int], object]]] = [
        ("points, `single`", 2000, lambda n: single.pmi_uniform(CAT_I, np.linspace(0, 40, n))),
        ("points, `dual`", 2000, lambda n: dual.pmi_uniform(CAT_I, np.linspace(0, 40, n))),
        ("samples", 500_000, lambda n: simulate.pmi(CAT_I, (20.0,), n)),
        (
            "epochs, two outages",
            288,
            lambda n: geometry.survey(sky, 39, -77, np.arange(n) * 300, 5, 2),
        ),
    ]
    for what, size, work in cases:
        small, large = (seconds(partial(work, n), 7) for n in (size, 10 * size))
        detail = f"{small * 1e3:.1f} ms for {size:,}"
        yield Row(f"Time for ten times the {what}", large / small, detail, high=12)
    tracemalloc.start()
    simulate.pmi(CAT_I, (20.0,), 50_000_000)
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    yield Row("Simulation's own memory (MB)", peak, "50,000,000 samples", high=500)


def sliders() -> Iterator[Row]:
    """Computing as a share of a whole redraw, for the figure where it is largest."""
    matplotlib.use("agg")
    nudge = (1 + 1e-6 * step for step in itertools.count(1))  # never a cached chart
    for receivers in (3, 4):
        shares = []
        for figure in range(1, 13):
            s = paper.scenario(figure).replace(receivers=receivers)
            fresh = (s.replace(val=s.val * factor) for factor in nudge)
            compute = min(seconds(partial(_charts.chart, figure, next(fresh)), 1) for _ in range(5))
            redraw = min(
                seconds(partial(widgets._render, figure, next(fresh), {}), 1) for _ in range(5)
            )
            shares.append((compute / redraw, figure, redraw))
        share, figure, redraw = max(shares)
        detail = f"figure {figure}, redrawn in {redraw * 1e3:.0f} ms"
        yield Row(f"Computing over a redraw, {receivers} receivers", share, detail, high=0.25)


def main() -> int:
    """Print a Markdown table, of all groups or those named; exit 1 if a target is missed."""
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| Measure | Result | Target | Detail |\n|:--|:--|:--|:--|")
    missed = False
    for group in (regeneration, quadrature, scaling, sliders):
        for row in group() if group.__name__ in (sys.argv[1:] or [group.__name__]) else ():
            target = f"≥ {row.low:,}" if row.low else f"≤ {row.high}"
            if not row.low <= row.value <= row.high:
                missed, target = True, f"{target}, missed"
            value = f"{row.value:,.0f}" if row.value >= 100 else f"{row.value:.2f}"
            print(f"| {row.what} | {value} | {target} | {row.detail} |", flush=True)
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())
