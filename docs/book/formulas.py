"""LaTeX as plain text."""

import re
from html.entities import html5

FORMULA = re.compile(r"(?s)\\\((.*?)\\\)|\\\[(.*?)\\]|\$([^$\n]+)\$")


def plain(text: str) -> str:
    """The text with its formulas spelt out, as in "K_MD" and "10^-5".

    One that needs more than symbols, such as a fraction or a root, becomes "[formula]".
    """
    return FORMULA.sub(lambda found: _spell(found[1] or found[2] or found[3]), text)


def _spell(latex: str) -> str:
    text = re.sub(r"\\(?:mathrm|text)\{([^{}]*)}", r"\1", latex)
    text = re.sub(r"\\([a-zA-Z]+)", _symbol, text)
    text = re.sub(r"([_^])\{(-?[\w,|]+)}", r"\1\2", text)
    return "[formula]" if re.search(r"[\\{}]", text) else text


def _symbol(command: re.Match[str]) -> str:
    """HTML has LaTeX's names for the Greek letters and the usual signs, but for cdot."""
    name = "middot" if command[1] == "cdot" else command[1]
    return html5.get(f"{name};", command[0])
