"""The files that a reader takes out of the book: notebooks, figures, and the course to install."""

import base64
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
FORMATS = "png", "pdf", "csv"


def figure(notebook: Path, kind: str) -> str:
    """Where a lesson's figure is, both in the project and in the book."""
    return f"figures/fig{notebook.name[:2]}.{kind}"


def notebook_link(notebook: Path) -> str:
    """The link holds the notebook. Given a file on disk, a browser would show it as raw text."""
    content = base64.b64encode(notebook.read_bytes()).decode()
    address = f"data:application/x-ipynb+json;base64,{content}"
    return f'<a download="{notebook.name}" href="{address}">the notebook</a>'


def figure_links(notebook: Path) -> str:
    """Links to a lesson's figure in each format, for a page one folder below the top.

    A browser ignores `download` for a file on disk, and then shows the figure in a tab of its own.
    """
    link = '<a download target="_blank" href="../{}">{}</a>'
    links = [link.format(figure(notebook, kind), kind.upper()) for kind in FORMATS]
    recipe = '<a href="../docs/reference.html#figures-for-a-journal">redraw it for a journal</a>'
    return "the figure as {}, {} or {}. You can also {}".format(*links, recipe)


def add_figure(notebook: Path, folder: Path) -> None:
    """Copy a lesson's figure to where its links expect it."""
    (folder / "figures").mkdir(exist_ok=True)
    for kind in FORMATS:
        shutil.copy(ROOT / figure(notebook, kind), folder / "figures")


def add_course(folder: Path) -> str:
    """Write all that `pip install -r requirements.txt` needs there, and return the wheel's name."""
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", str(folder)]
    subprocess.run(build, cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
    (wheel,) = folder.glob("*.whl")
    shutil.copy(ROOT / "constraints.txt", folder)
    requirements = [
        "--only-binary :all:  # never compile",
        "--constraint constraints.txt  # the versions that were tested",
        f"./{wheel.name}",
    ]
    (folder / "requirements.txt").write_text("\n".join(requirements) + "\n", encoding="utf-8")
    return wheel.name
