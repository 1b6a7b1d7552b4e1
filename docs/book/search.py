"""What the search looks through: each row of the glossary, and each section of a page."""

import copy
import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import formulas
from bs4 import BeautifulSoup, Tag

# Folded text, controls, and what every lesson repeats. A subsection has an entry of its own.
LEFT_OUT = "details, .sliders, .downloads, .gallery, .headerlink, section"
NAVIGATION = "p:has(> a:-soup-contains('Previous'))"


class Entry(NamedTuple):
    address: str
    page: str
    heading: str
    text: str  # the prose
    rest: str  # code, outputs and tables
    is_term: bool


def entries(page: BeautifulSoup, address: str) -> Iterator[Entry]:
    """The entries of the page at this address in the book."""
    if address.endswith("glossary.html"):  # its symbols get anchors, as its terms have
        for number, row in enumerate(page.select("article tbody tr:not(:has(a[id]))")):
            row.select("td")[0].insert(0, page.new_tag("a", id=f"symbol-{number}"))

    for whole in page.select("article section"):
        section = copy.copy(whole)
        for part in section.select(f"{LEFT_OUT}, {NAVIGATION}"):
            part.extract()
        title = _words(page.select("article h1")[0]).removesuffix("¶")
        for anchor in section.select("td a[id]"):
            row = anchor.find_parents("tr")[0].extract()
            name, *cells = row.select("td")
            code = [_words(x) for x in cells if x.code and _words(x) == _words(x.code)]
            term = ", ".join(filter(None, [_words(name), *code]))
            meaning = max(map(_words, cells), key=len)
            yield Entry(f"{address}#{anchor['id']}", title, term, meaning, "", is_term=True)
        heading = _words(section.select("h1, h2, h3, h4, h5, h6")[0].extract())
        rest = " · ".join(_words(part.extract()) for part in section.select("pre, th, td"))
        place = f"{address}#{section['id']}"
        yield Entry(place, title, heading, _words(section), rest, is_term=False)


def _words(element: Tag) -> str:
    return " ".join(formulas.plain(element.get_text()).split())


def write(found: list[Entry], path: Path) -> None:
    """As a script, since a page that was opened from a file may not fetch data."""
    data = json.dumps([entry._asdict() for entry in found])
    path.write_text(f"const ENTRIES = {data};", encoding="utf-8")
