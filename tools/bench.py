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
import warnings
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

import matplotlib
import nbformat
import numpy as np
from scipy import integrate

from laaslib import CAT_I, dual, paper, single, widgets

ROOT = Path(__file__).parents[1]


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


@cache
def papermill_loop() -> float:
    """The seconds for a serial loop over twelve notebooks that do next to nothing."""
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
        return seconds(lambda: [one() for _ in range(12)], 2)


def over_the_loop(what: str, taken: float, target: float) -> Row:
    """A time as a multiple of that loop's."""
    loop = papermill_loop()
    detail = f"{taken:.0f} s against {loop:.0f} s"
    return Row(f"{what} over a bare papermill loop", taken / loop, detail, high=target)


def regeneration() -> Iterator[Row]:
    """All twelve figures, with as many jobs as two cores get."""
    with tempfile.TemporaryDirectory() as folder:
        taken = seconds(partial(run, folder, "laaslib", "reproduce", "--jobs", "3"), 2)
    yield over_the_loop("`make figures`", taken, 0.35)


def tests() -> Iterator[Row]:
    """The README's test command."""
    make = partial(subprocess.run, ["make", "test"], cwd=ROOT, check=True, capture_output=True)
    yield over_the_loop("`make test`", seconds(make, 1), 2.0)


def margin() -> Iterator[Row]:
    """`laaslib margin` against `laaslib reproduce 12`."""
    cases = {
        "no site": ((), 0.25),
        "the Seattle example": (("--scenario", str(ROOT / "docs" / "seattle.toml")), 1),
    }
    with tempfile.TemporaryDirectory() as folder:
        base = seconds(partial(run, folder, "laaslib", "reproduce", "12"), 3)
        for what, (options, target) in cases.items():
            taken = seconds(partial(run, folder, "laaslib", "margin", *options), 3)
            detail = f"{taken:.2f} s against {base:.2f} s"
            yield Row(f"`margin` over `reproduce 12`: {what}", taken / base, detail, high=target)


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


def sliders() -> Iterator[Row]:
    """Computing as a share of a whole redraw, for the figure and system where it is largest."""
    matplotlib.use("agg")
    shares = []
    for figure, receivers, sigma_air in itertools.product(range(1, 13), (3, 4), (0, 0.2)):
        start = paper.scenario(figure).replace(receivers=receivers, sigma_air=sigma_air)
        controls, _ = widgets.explore(figure, start.replace(vdop="worst")).children
        slider = next(x for x in controls.children if isinstance(x.value, float))
        compute, redraw = np.min([_redraw(slider) for _ in range(8)], axis=0)
        detail = f"figure {figure}, {receivers} receivers, `sigma_air` {sigma_air}"
        shares.append((compute / redraw, f"{detail}; {redraw * 1e3:.0f} ms a redraw"))
    yield Row("Computing over a slider's whole redraw, at worst", *max(shares), high=0.25)


def _redraw(slider: Any) -> tuple[float, float]:
    """The seconds that a nudge of the slider spends in `single` and `dual`, and in all."""
    spent = [0.0]

    def timed(function: Any, *arguments: Any, **options: Any) -> Any:
        before = spent[0]
        began = time.perf_counter()
        result = function(*arguments, **options)
        spent[0] = before + time.perf_counter() - began  # inner calls count once
        return result

    with contextlib.ExitStack() as patches:
        for module in (single, dual):
            for name in filter(str.islower, module.__all__):
                clocked = partial(timed, getattr(module, name))
                patches.enter_context(mock.patch.object(module, name, clocked))
        whole = seconds(partial(setattr, slider, "value", slider.value * (1 - 1e-6)), 1)
    return spent[0], whole


def main() -> int:
    """Print a Markdown table, of all groups or those named; exit 1 if a target is missed."""
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| Measure | Result | Target | Detail |\n|:--|:--|:--|:--|")
    missed = False
    for group in (regeneration, tests, margin, sliders, quadrature):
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
