"""A figure's files: its data, two pictures, and the record of what its notebook found."""

import contextlib
import csv
import dataclasses
import io
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import ft2font, rc_context, style
from matplotlib.figure import Figure

from .. import _wording as wording
from ..scenario import Scenario
from . import frames, ownership, series

_KINDS = "csv", "png", "pdf", "json"
_STARTS_A_FORMULA = tuple("=+-@")  # in a spreadsheet


def write(fig: Figure, s: Scenario, record: dict[str, Any], stem: Path) -> None:
    """Write all four, or refuse if that would lose a file or make a results page false."""
    folder = stem.parent
    if ownership.is_a_folder_of_reproduce(folder):
        cause = "holds results of `laaslib reproduce`, which this figure would no longer match"
        raise ValueError(f"{folder} {cause}; change output_dir")
    paths = {kind: stem.with_suffix(f".{kind}") for kind in _KINDS}
    ownership.need_ours(paths.values(), "Move them, or change output_dir")

    data = _csv(fig).encode()
    digest = ownership.digest(data)
    contents = _pictures(fig, s, digest)
    contents["json"] = json.dumps(record | {ownership.DATA_KEY: digest}, default=float).encode()

    folder.mkdir(parents=True, exist_ok=True)
    paths["csv"].write_bytes(data)
    for kind, content in contents.items():
        paths[kind].write_bytes(ownership.sealed(paths[kind].name, content))


def _pictures(fig: Figure, s: Scenario, digest: str) -> dict[str, bytes]:
    """The PNG and the PDF. Each carries the parameters, and the digest of the data."""
    caption = "parameters: " + wording.listing(dataclasses.asdict(s))
    data = f"csv-sha256:{digest}"
    fonts = f"FreeType {ft2font.__freetype_version__};"  # another one draws other pixels
    png = io.BytesIO()
    pdf = io.BytesIO()
    with style.context(frames.STYLE):
        metadata: dict[str, Any] = {"Description": caption, "Comment": data, "Source": fonts}
        fig.savefig(png, format="png", dpi=200, metadata=metadata)
        metadata = {"Subject": caption, "Keywords": data, "CreationDate": None}
        with _layout_as_it_is(fig):
            fig.savefig(pdf, format="pdf", metadata=metadata)
    return {"png": png.getvalue(), "pdf": pdf.getvalue()}


@contextlib.contextmanager
def _layout_as_it_is(fig: Figure) -> Iterator[None]:
    """Working the layout out again would take a whole further drawing."""
    engine = fig.get_layout_engine()
    with rc_context({"figure.constrained_layout.use": False}):
        fig.set_layout_engine(None)
        try:
            yield
        finally:
            fig.set_layout_engine(engine)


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
