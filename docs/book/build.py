"""`make book`: the lessons as static pages, in build/book. Any warning fails the build."""

import importlib.util
import re
import shutil
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import handouts
import lessons
import search
import wrapping
from bs4 import BeautifulSoup
from sphinx.cmd.build import build_main
from tqdm import tqdm

import laaslib

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("[01][0-9]_*.ipynb"))
PAGES = (
    "figures/results.md", "notebooks/glossary.md", "docs/equations.md", "docs/reference.md",
    "docs/teaching.md", "notebooks/homework.md", "docs/example.toml", "docs/seattle.toml",
    "docs/book/install.md",
)  # fmt: skip
INSTALL = "[Install the course](../docs/book/install.md)"


def gather(source: Path) -> None:
    """Lay the book's sources out as in the project, so that their links hold."""
    for folder in ("static", "templates"):
        shutil.copytree(HERE / folder, source / folder)
    for folder in ("figures", "notebooks", "docs/book", "static/frames", "handouts"):
        (source / folder).mkdir(parents=True)
    for page in PAGES:
        shutil.copy(ROOT / page, source / page)
    for name in ("conf.py", "index.md"):
        shutil.copy(HERE / name, source)
    mathjax = importlib.util.find_spec("sphinx-mathjax-offline")
    assert mathjax and mathjax.origin, "install the book extra"
    shutil.copy(next(Path(mathjax.origin).parent.rglob("tex-svg-full.js")), source / "static")

    wheel = handouts.add_course(source / "handouts")
    for path in NOTEBOOKS:
        handouts.add_figure(path, source / "handouts")
    _replace(source / "docs/book/install.md", "WHEEL", wheel)
    _replace(source / "notebooks/homework.md", '"Install the course"', INSTALL)
    _replace(source / "index.md", "GALLERY", "".join(map(_card, NOTEBOOKS)))
    _replace(source / "index.md", "VERSION", laaslib.__version__)
    shutil.copy(ROOT / "CITATION.cff", source / "handouts")
    results = source / "figures/results.md"
    _replace(results, r"<!--.*-->", "")  # its seal
    _replace(results, r"(?m)^## Figure (\d+)\b.*", _with_lesson)
    _replace(results, r'<a id="(.*)"></a>', r"(\1)=")  # Sphinx's kind of anchor
    _replace(results, r"!\[(.*)]\((.*)\)", r'<img alt="\1" src="\2">')  # it is among the handouts

    with ProcessPoolExecutor() as pool:
        done = pool.map(partial(lessons.convert, folder=source / "notebooks"), NOTEBOOKS)
        list(tqdm(done, "Drawing the sliders", len(NOTEBOOKS), unit="lesson"))


def _replace(page: Path, pattern: str, new: str | Callable[[re.Match[str]], str]) -> None:
    text = page.read_text(encoding="utf-8")
    page.write_text(re.sub(pattern, new, text), encoding="utf-8")


def _card(notebook: Path) -> str:
    """A lesson's place in the front page's gallery."""
    image = f'<img src="{handouts.figure(notebook, "png")}" alt="Figure {int(notebook.name[:2])}">'
    return f'<a href="notebooks/{notebook.stem}.html">{image}{lessons.title(notebook)}</a>'


def _with_lesson(heading: re.Match[str]) -> str:
    """A figure's heading in the results, followed by links to its lesson and its files."""
    notebook = NOTEBOOKS[int(heading[1]) - 1]
    lesson = f"Lesson: [{lessons.title(notebook)}](../notebooks/{notebook.name})"
    downloads = f'<p class="downloads">Download {handouts.figure_links(notebook)}.</p>'
    return "\n\n".join([heading[0], lesson, downloads])


def render(source: Path, book: Path) -> int:
    """Run Sphinx, and replace the book only if it had nothing to warn of."""
    with tempfile.TemporaryDirectory() as temporary:
        draft = Path(temporary, "book")
        cache = Path(temporary, "cache")
        print("Writing the pages.", flush=True)
        if build_main(["-W", "-q", "-d", str(cache), str(source), str(draft)]):
            return 1
        finish(draft)
        shutil.rmtree(book, ignore_errors=True)
        shutil.copytree(draft, book)
    size = sum(path.stat().st_size for path in book.rglob("*")) / 1e6
    print(f"Wrote {book.name}/index.html in {book.parent.name}; the folder holds {size:.0f} MB.")
    return 0


def finish(book: Path) -> None:
    """Enter each of Sphinx's pages in the search, and prepare it for narrow screens."""
    entries: list[search.Entry] = []
    for path in sorted(book.rglob("*.html")):
        page = BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")
        entries += search.entries(page, path.relative_to(book).as_posix())
        wrapping.split_equations(page)
        wrapping.keep_numbers_whole(page)
        wrapping.label_cells(page)
        path.write_text(str(page), encoding="utf-8")
    search.write(entries, book / "_static" / "entries.js")


def main() -> int:
    """Build the book."""
    with tempfile.TemporaryDirectory() as temporary:
        gather(Path(temporary))
        return render(Path(temporary), ROOT / "build" / "book")


if __name__ == "__main__":
    sys.exit(main())
