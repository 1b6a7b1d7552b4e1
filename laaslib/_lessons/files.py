"""A figure's three files: its data, and two pictures that carry the digest of those data."""

import csv
import dataclasses
import hashlib
import io
from pathlib import Path

import numpy as np
from matplotlib import ft2font, style
from matplotlib.figure import Figure

from .. import _wording as wording
from ..scenario import Scenario
from . import frames, series

_MARK = "csv-sha256:"
_STARTS_A_FORMULA = tuple("=+-@")  # in a spreadsheet


def need_ours(stem: Path) -> None:
    """Refuse to replace a figure's files, unless a picture among them is one that we wrote."""
    paths = [stem.with_suffix(kind) for kind in (".png", ".pdf", ".csv", ".json")]
    present = [path for path in paths if path.exists()]
    if present and not any(_MARK.encode() in path.read_bytes() for path in present):
        raise ValueError(f"laaslib did not write {present[0]}; move it, or change output_dir")


def write(fig: Figure, s: Scenario, stem: Path) -> None:
    """Write the CSV, PNG and PDF files."""
    data = _csv(fig).encode()
    stem.with_suffix(".csv").write_bytes(data)
    caption = "parameters: " + wording.listing(dataclasses.asdict(s))
    digest = _MARK + hashlib.sha256(data).hexdigest()
    with style.context(frames.STYLE):
        fonts = f"FreeType {ft2font.__freetype_version__};"  # another one draws other pixels
        png = {"Description": caption, "Comment": digest, "Source": fonts}
        fig.savefig(stem.with_suffix(".png"), dpi=200, metadata=png)
        pdf = {"Subject": caption, "Keywords": digest, "CreationDate": None}
        fig.savefig(stem.with_suffix(".pdf"), metadata=pdf)


def _csv(fig: Figure) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["series", "x", "y"])
    for label, points in series.named(fig):
        name = wording.one_line(label)
        if name.startswith(_STARTS_A_FORMULA):
            name = f"'{name}"
        points = np.where(np.abs(points) < 1e-300, 0.0, points)  # no denormals, no minus zero
        writer.writerows((name, f"{x:.7g}", f"{y:.7g}") for x, y in points)
    return text.getvalue()
