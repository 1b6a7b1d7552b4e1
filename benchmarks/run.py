"""`make bench`: every speed claim, as a ratio of two measurements from this run."""

import contextlib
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
from typing import Any, NamedTuple
from unittest import mock

import matplotlib
import nbformat
import numpy as np
from scipy import integrate

from laaslib import CAT_I, almanac, canvas, dual, geometry, paper, simulate, single, widgets
from laaslib._lessons import drawings
from laaslib._model import quadrature as our_quadrature

ROOT = Path(__file__).parents[1]
AIR = "--set", "sigma_air=0.2", "vdop=worst"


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


def run(folder: str | Path, *arguments: str) -> None:
    """Run a module of this Python in a folder."""
    subprocess.run([sys.executable, "-m", *arguments], cwd=folder, check=True, capture_output=True)


def regeneration() -> Iterator[Row]:
    """`laaslib reproduce` against a serial loop over twelve notebooks that do next to nothing."""
    code = (
        "import numpy as np, scipy.stats, matplotlib.pyplot as plt\n"
        "x = np.linspace(-4, 4, 200)\nplt.plot(x, scipy.stats.norm.pdf(x))\nplt.show()"
    )
    with tempfile.TemporaryDirectory() as folder:
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
        nbformat.write(notebook, Path(folder, "in.ipynb"))
        one = partial(
            run, folder, "papermill", "in.ipynb", "out.ipynb", "-k", "python3", "-l", "python"
        )
        one()  # fills the caches for both sides
        loop = seconds(lambda: [one() for _ in range(12)], 2)
        command = "laaslib", "reproduce", "--jobs", "2", "--out", "out"
        cases = {
            "`reproduce` over a serial papermill loop": ((), 0.35),
            "The same with `sigma_air`": (AIR, 0.5),
        }
        for what, (options, target) in cases.items():
            taken = seconds(partial(run, folder, *command, *options), 2)
            yield Row(what, taken / loop, f"{taken:.1f} s against {loop:.1f} s", high=target)


def margin() -> Iterator[Row]:
    """`laaslib margin` against `laaslib reproduce 12`."""
    site = "--set", "lat_deg=38.95", "lon_deg=-77.45"
    cases = {
        "no site": ((), 0.25),
        "a site, for both presets": ((*site, "gad=C"), 1),
        "the Seattle example": (("--scenario", str(ROOT / "docs" / "seattle.toml")), 1),
    }
    with tempfile.TemporaryDirectory() as folder:
        base = seconds(partial(run, folder, "laaslib", "reproduce", "12"), 3)
        for what, (options, target) in cases.items():
            taken = seconds(partial(run, folder, "laaslib", "margin", *options), 3)
            detail = f"{taken:.2f} s against {base:.2f} s"
            yield Row(f"`margin` over `reproduce 12`: {what}", taken / base, detail, high=target)


def tests() -> Iterator[Row]:
    """The two test targets against regenerating the figures."""
    with tempfile.TemporaryDirectory() as folder:
        base = seconds(partial(run, folder, "laaslib", "reproduce"), 2)
    for target, high in (("test", 13), ("test-maths", 1.25)):
        make = partial(subprocess.run, ["make", target], cwd=ROOT, check=True, capture_output=True)
        taken = seconds(make, 1)
        detail = f"{taken:.0f} s against {base:.1f} s"
        yield Row(f"`make {target}` over `make figures`", taken / base, detail, high=high)


def quadrature() -> Iterator[Row]:
    """A 200-point curve against SciPy, point by point, asked for the same 1e-7 accuracy."""
    s = CAT_I
    widths = np.linspace(0.2, 40, 200)
    val = s.val
    t = s.t_vpl
    sigma = s.sigma_v * math.sqrt(2)  # as erfc wants them
    scale = s.sigma_w * math.sqrt(2)

    # SciPy gets bare `math` integrands. Calling the library from it would flatter the ratio.
    def one_fault(e: float) -> float:
        low = max(val - e / 3, 2 * (e / 3 - t))
        high = 2 * (e / 3 + t)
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


def routines() -> Iterator[Row]:
    """SciPy's vectorised integrator in the place of ours. Above 1, ours is the faster."""

    def tanhsinh(f: Any, cuts: Any, tolerance: Any = None) -> Any:
        def flat(x: Any, column: Any) -> Any:  # SciPy puts the samples last, and we first
            return f(x.reshape(len(x), -1).T, column.ravel().astype(int)).T.reshape(x.shape)

        cuts = np.sort(cuts, axis=0)
        piece, column = np.nonzero(cuts[1:] > cuts[:-1])
        if not column.size:
            return np.zeros(cuts.shape[1])
        ends = cuts[piece, column], cuts[piece + 1, column]
        found = integrate.tanhsinh(flat, *ends, args=(column,), rtol=1e-8)
        return np.bincount(column, np.nan_to_num(found.integral), cuts.shape[1])

    s = CAT_I.replace(receivers=4, sigma_air=0.3, vdop="worst")
    work = partial(dual.pmi_uniform, s, np.linspace(1, 40, 70))
    ours = seconds(work, 15)
    exact = work()
    with mock.patch.object(our_quadrature, "integrate", tanhsinh):
        theirs = seconds(work, 15)
        gap = np.max(np.abs(work() / exact - 1))
    detail = f"{theirs * 1e3:.0f} ms against {ours * 1e3:.0f} ms; values within {gap:.0e}"
    yield Row("SciPy's `tanhsinh` over our `integrate`", theirs / ours, detail, low=1)


def sliders() -> Iterator[Row]:
    """Computing as a share of a whole redraw, for the figure where it is largest."""
    matplotlib.use("agg")
    nudge = (1 + 1e-6 * step for step in itertools.count(1))  # never a cached result
    for receivers, sigma_air in itertools.product((3, 4), (0, 0.2)):
        shares = []
        for figure in range(1, 13):
            start = paper.scenario(figure).replace(receivers=receivers, sigma_air=sigma_air)
            start = start.replace(vdop="worst") if sigma_air else start
            runs = [_redraw(figure, start, next(nudge)) for _ in range(8)]
            compute, redraw = np.min(runs, axis=0)
            shares.append((compute / redraw, figure, redraw))
        share, figure, redraw = max(shares)
        what = f"Computing over a redraw, {receivers} receivers, `sigma_air` {sigma_air}"
        yield Row(what, share, f"figure {figure}, redrawn in {redraw * 1e3:.0f} ms", high=0.25)


def _redraw(figure: int, start: Any, factor: float) -> tuple[float, float]:
    """The seconds that one redraw spends in `single` and `dual`, and in all."""
    spent = [0.0]

    class Timed:
        def __init__(self, module: Any) -> None:
            self.module = module

        def __getattr__(self, name: str) -> Any:
            def call(*arguments: Any, **options: Any) -> Any:
                began = time.perf_counter()
                result = getattr(self.module, name)(*arguments, **options)
                spent[0] += time.perf_counter() - began
                return result

            return call

    timed = {"single": Timed(single), "dual": Timed(dual)}
    with contextlib.ExitStack() as patches:
        for module in (canvas, drawings, widgets):
            patches.enter_context(mock.patch.dict(vars(module), timed))
        moved = start.replace(val=start.val * factor)
        whole = seconds(partial(widgets._render, figure, start, moved), 1)
    return spent[0], whole


def main() -> int:
    """Print a Markdown table, of all groups or those named; exit 1 if a target is missed."""
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| Measure | Result | Target | Detail |\n|:--|:--|:--|:--|")
    missed = False
    for group in (regeneration, margin, quadrature, routines, scaling, sliders, tests):
        for row in group() if group.__name__ in (sys.argv[1:] or [group.__name__]) else ():
            target = f"≥ {row.low:,}" if row.low else f"≤ {row.high}"
            if not row.low <= row.value <= row.high:
                missed = True
                target += ", missed"
            value = f"{row.value:,.0f}" if row.value >= 100 else f"{row.value:.2f}"
            print(f"| {row.what} | {value} | {target} | {row.detail} |", flush=True)
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())
