"""Whose a file is. Ours to replace is only what is still as we wrote it, but for its line endings.

A picture, a page or a record carries a seal: the digest of its name and of all its other bytes. A
CSV file has no room for one, so its digest stands in its figure's other files and in results.json.
"""

import hashlib
import json
import os
import re
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from .._readers import decoding

DATA_KEY = "data_sha256"  # in results.json: by figure, the digest of its CSV file
_MARK = b"laaslib-sha256:"
_SEAL = re.compile(_MARK + rb"[0-9a-f]{64}")
_PNG_END = 12  # the bytes of its last chunk


def sealed(name: str, content: bytes) -> bytes:
    """The content of a PNG, PDF, JSON or Markdown file, with a seal that does not show."""
    kind = Path(name).suffix
    places = {
        ".png": len(content) - _PNG_END,
        ".pdf": content.rfind(b"startxref"),  # no offset in the file points past this
        ".json": len(b"{"),
        ".md": len(content),
    }
    at = places[kind]
    return content[:at] + _wrapped(kind, _seal(name, content)) + content[at:]


def digest(content: bytes) -> str:
    """The same for any line endings."""
    return hashlib.sha256(_with_plain_lines(content)).hexdigest()


def need_ours(paths: Iterable[Path], cure: str) -> None:
    """Refuse, naming them all, if any of these is there and is not ours to replace."""
    theirs = [str(path) for path in paths if os.path.lexists(path) and not is_ours(path)]
    if theirs:
        cause = "laaslib did not write them, or they have been changed since"
        raise ValueError(f"these files would be lost: {', '.join(theirs)}; {cause}. {cure}")


def is_ours(path: Path) -> bool:
    """Whether this file of a figure, or this results.md, may be replaced."""
    content = _content(path)
    if not content:
        return False
    if _MARK in content:
        return _is_intact(path.name, content)
    if path.suffix == ".csv" and _is_vouched_for(path, content):
        return True
    return is_from_before_seals(path)


def is_from_before_seals(path: Path) -> bool:
    """Whether version 2.0 or an earlier one wrote it, which only results.json can tell."""
    stored = _results(path.parent)
    if not stored or not path.is_file() or _MARK in _content(path):
        return False
    if path.name == "results.md":
        return DATA_KEY not in stored
    figure = _figure_of(path)
    is_listed = figure in stored["scenarios"] and path.suffix != ".json"
    return is_listed and figure not in stored.get(DATA_KEY, {})


def is_a_folder_of_reproduce(folder: Path) -> bool:
    """Whether `laaslib reproduce` has left its results here."""
    return bool(_results(folder)) or _MARK in _content(folder / "results.md")


def _seal(name: str, content: bytes) -> bytes:
    return _MARK + digest(name.encode() + content).encode()


def _wrapped(kind: str, seal: bytes) -> bytes:
    """The seal as a comment of this kind of file."""
    if kind == ".png":
        text = b"Seal\0" + seal
        checksum = zlib.crc32(b"tEXt" + text)
        return len(text).to_bytes(4) + b"tEXt" + text + checksum.to_bytes(4)
    forms = {".pdf": b"%%%b\n", ".json": b'"seal": "%b", ', ".md": b"\n<!-- %b -->\n"}
    return forms.get(kind, b"%b") % seal


def _is_intact(name: str, content: bytes) -> bool:
    seals = _SEAL.findall(content)
    if not seals:
        return False
    comment = _wrapped(Path(name).suffix, seals[-1])
    plain_comment = comment.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    as_written = _with_plain_lines(content).replace(plain_comment, b"", 1)
    return _seal(name, as_written) == seals[-1]


def _is_vouched_for(data: Path, content: bytes) -> bool:
    found = digest(content)
    witnesses = [data.with_suffix(kind) for kind in (".png", ".pdf", ".json")]
    if any(found.encode() in _content(path) for path in witnesses):
        return True
    return _results(data.parent).get(DATA_KEY, {}).get(_figure_of(data)) == found


def _figure_of(path: Path) -> str:
    """The key in results.json: "4" for fig04.csv."""
    return str(int(path.stem.removeprefix("fig")))


def _with_plain_lines(content: bytes) -> bytes:
    return b"\n".join(content.splitlines()) + b"\n"


def _content(path: Path) -> bytes:
    """Nothing for a link or a folder: we write neither."""
    return path.read_bytes() if path.is_file() and not path.is_symlink() else b""


def _results(folder: Path) -> dict[str, Any]:
    """The folder's results.json, or nothing if it has none of ours."""
    path = folder / "results.json"
    try:
        stored = json.loads(decoding.read(path)) if path.exists() else {}
    except (ValueError, RecursionError):
        return {}
    has_our_keys = isinstance(stored, dict) and {"scenarios", "claims"} <= stored.keys()
    return stored if has_our_keys else {}
