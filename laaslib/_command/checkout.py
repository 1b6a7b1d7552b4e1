"""Whether the command is the laaslib that its user is looking at."""

from collections.abc import Iterator
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]


def notices() -> Iterator[str]:
    """A notice if the working folder holds another laaslib, as it does after copying a .venv."""
    here = Path("laaslib")
    if (here / "cli.py").is_file() and not here.samefile(_PACKAGE):
        yield (
            f"Running the laaslib in {_PACKAGE}, and not the one in this folder."
            " For that one, type `python -m laaslib`."
        )
