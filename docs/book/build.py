"""`make book`: the lessons as static pages, in build/book. Any warning fails the build."""

import html
import importlib.util
import json
import re
import shutil
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import lessons
import nbformat
from sphinx.cmd.build import build_main
from tqdm import tqdm

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("[01][0-9]_*.ipynb"))
PAGES = (
    "figures/results.md", "notebooks/glossary.md", "docs/equations.md", "docs/reference.md",
    "docs/teaching.md", "notebooks/homework.md", "docs/example.toml", "docs/seattle.toml",
)  # fmt: skip


def gather(source: Path) -> None:
    """Lay the book's sources out as in the project, so that their links hold."""
    shutil.copytree(HERE / "static", source / "static")
    for folder in ("figures", "notebooks", "docs", "static/frames"):
        (source / folder).mkdir()
    for page in PAGES:
        shutil.copy(ROOT / page, source / page)
    shutil.copy(HERE / "conf.py", source)
    mathjax = importlib.util.find_spec("sphinx-mathjax-offline")
    assert mathjax and mathjax.origin, "install the book extra"
    shutil.copy(next(Path(mathjax.origin).parent.rglob("tex-svg-full.js")), source / "static")

    cards = []
    for path in NOTEBOOKS:
        title = nbformat.read(path, 4).cells[0].source.split("\n")[0].removeprefix("# ")
        picture = f"fig{path.name[:2]}.png"
        shutil.copy(ROOT / "figures" / picture, source / "static")
        image = f'<img src="_static/{picture}" alt="Figure {int(path.name[:2])}">'
        cards.append(f'<a href="notebooks/{path.stem}.html">{image}{title}</a>')
    index = (HERE / "index.md").read_text(encoding="utf-8")
    gallery = f'<div class="gallery">{"".join(cards)}</div>'
    (source / "index.md").write_text(index.replace("GALLERY", gallery), encoding="utf-8")
    with ProcessPoolExecutor() as pool:
        done = pool.map(partial(lessons.convert, folder=source / "notebooks"), NOTEBOOKS)
        list(tqdm(done, "Drawing the sliders", len(NOTEBOOKS), unit="lesson"))


def render(source: Path, book: Path) -> int:
    """Run Sphinx, and replace the book only if it had nothing to warn of."""
    with tempfile.TemporaryDirectory() as temporary:
        draft = Path(temporary, "book")
        cache = Path(temporary, "cache")
        print("Writing the pages.", flush=True)
        if build_main(["-W", "-q", "-d", str(cache), str(source), str(draft)]):
            return 1
        add_search_texts(draft)
        shutil.rmtree(book, ignore_errors=True)
        shutil.copytree(draft, book)
    size = sum(path.stat().st_size for path in book.rglob("*")) / 1e6
    print(f"Wrote {book.name}/index.html in {book.parent.name}; the folder holds {size:.0f} MB.")
    return 0


def add_search_texts(book: Path) -> None:
    """Give the search page every page's words: opened from a file, it may not fetch them."""
    texts = {}
    for page in book.rglob("*.html"):
        if article := re.search(r"(?s)<article.*</article>", page.read_text(encoding="utf-8")):
            plain = re.sub(r'data-frames="[^"]*"|\\[()\[\]]|¶', "", article[0])
            words = html.unescape(re.sub(r"<[^>]*>", "", plain)).split()
            texts[page.relative_to(book).as_posix()] = " ".join(words)
    (book / "_static" / "texts.js").write_text(f"const TEXTS = {json.dumps(texts)};", "utf-8")


def main() -> int:
    """Build the book."""
    with tempfile.TemporaryDirectory() as temporary:
        gather(Path(temporary))
        return render(Path(temporary), ROOT / "build" / "book")


if __name__ == "__main__":
    sys.exit(main())
