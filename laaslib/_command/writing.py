"""Writing several files as one step."""

import shutil
import uuid
from collections.abc import Mapping
from pathlib import Path


class UndoError(OSError):
    """A write failed, and some files that were already replaced could not be put back."""


def replace_all(files: Mapping[Path, bytes], beside: Path) -> None:
    """Write every file or none. No two may have the same name, even in different folders.

    Drafts and backups go in `beside`, on the same file system.
    """
    folder = beside / f".draft-{uuid.uuid4().hex[:8]}"
    folder.mkdir()  # on Windows, a file from a TemporaryDirectory would stay private to its owner
    replaced = []
    stuck = []
    try:
        for target, content in files.items():
            (folder / f"{target.name}.new").write_bytes(content)
            if target.exists():
                shutil.copy2(target, folder / target.name)
        for target in files:
            (folder / f"{target.name}.new").replace(target)
            replaced.append(target)
    except OSError as error:
        remarks = [_undo(target, folder / target.name) for target in replaced]
        stuck = [remark for remark in remarks if remark]
        if stuck:
            raise UndoError("\n".join([str(error), *stuck])) from error
        raise
    finally:
        if not stuck:
            shutil.rmtree(folder, ignore_errors=True)


def _undo(target: Path, backup: Path) -> str:
    """Put the earlier file back. If that fails, return a sentence that says what to do."""
    try:
        if backup.exists():
            backup.replace(target)
        else:
            target.unlink()
    except OSError:
        cure = f"Copy {backup} over it" if backup.exists() else "Delete it"
        return f"{target} is from this failed run, and could not be undone. {cure}."
    return ""
