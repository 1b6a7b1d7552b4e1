"""Writing several files as one step."""

import contextlib
import shutil
import uuid
from collections.abc import Iterator, Mapping
from pathlib import Path


def replace_all(files: Mapping[Path, bytes], beside: Path) -> None:
    """Write every file or none. Drafts and backups go in `beside`, on the same file system."""
    with _folder_for_drafts(beside) as folder:
        drafts = {target: folder / f"{n}.new" for n, target in enumerate(files)}
        for target, draft in drafts.items():
            draft.write_bytes(files[target])
            if target.exists():
                shutil.copy2(target, draft.with_suffix(".old"))
        replaced = []
        try:
            for target, draft in drafts.items():
                draft.replace(target)
                replaced.append(target)
        except OSError:
            for target in replaced:
                _undo(target, drafts[target].with_suffix(".old"))
            raise


@contextlib.contextmanager
def _folder_for_drafts(beside: Path) -> Iterator[Path]:
    """A plain one. On Windows, a file from a TemporaryDirectory stays private to its owner."""
    folder = beside / f".draft-{uuid.uuid4().hex[:8]}"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _undo(target: Path, backup: Path) -> None:
    if backup.exists():
        backup.replace(target)
    else:
        target.unlink()
