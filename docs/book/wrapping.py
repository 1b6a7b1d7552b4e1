"""Where a line may break on a narrow screen, and where it may not. book.css does the rest."""

import re

import formulas
from bs4 import BeautifulSoup

NUMBER = re.compile(r"(\d[\d.]*e-\d+|\d[\d.]* %)")
SHORT = 20  # characters, in a cell that shares its line with others
BRACKETS = ("{", "}"), ("(", ")"), ("[", "]"), (r"\left", r"\right"), (r"\begin", r"\end")


def split_equations(page: BeautifulSoup) -> None:
    r"""MathJax breaks no line, so give it each piece of an equation as a formula of its own.

    A line breaks between statements, which `\qquad` separates. It breaks before an equals sign
    only if one statement is too wide.
    """
    for equation in page.select("div.math"):
        latex = equation.get_text().strip().removeprefix(r"\[").removesuffix(r"\]")
        equation.clear()
        for statement in _split(latex, r"\qquad"):
            first, *later = _split(statement, " = ")
            steps = [first, *("{} = " + step for step in later)]  # {} keeps the space before =
            text = "".join(rf"\[{step}\]" for step in steps)
            equation.append(page.new_tag("span", attrs={"class": "statement"}, string=text))


def _split(latex: str, separator: str) -> list[str]:
    """As `str.split`, but never inside brackets."""
    first, *rest = latex.split(separator)
    parts = [first]
    for part in rest:
        if all(parts[-1].count(left) == parts[-1].count(right) for left, right in BRACKETS):
            parts.append(part)
        else:
            parts[-1] += separator + part
    return parts


def keep_numbers_whole(page: BeautifulSoup) -> None:
    """A browser would break 3.4e-06 after its minus sign, and 5 % at its space."""
    for text in page.select("article")[0].find_all(string=NUMBER):
        if text.find_parent(class_="math"):
            continue
        first, *rest = NUMBER.split(text)
        text.insert_before(first)
        for number, after in zip(rest[::2], rest[1::2], strict=True):
            text.insert_before(
                page.new_tag("span", attrs={"class": "number"}, string=number), after
            )
        text.extract()


def label_cells(page: BeautifulSoup) -> None:
    """Give each cell its column's heading, for when tables.js stacks a table that is too wide."""
    for table in page.select("article table"):
        headings = [formulas.plain(heading.get_text()).strip() for heading in table.select("th")]
        for row in table.select("tbody tr"):
            for cell, heading in zip(row.select("td"), headings, strict=True):
                cell["data-label"] = heading
                text = formulas.plain(cell.get_text()).strip()
                if len(text) > SHORT or not text:
                    cell["data-size"] = "long" if text else "empty"
