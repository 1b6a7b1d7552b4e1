"""Writing several files as one step."""

import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path


def replace_all(files: Mapping[Path, bytes], beside: Path) -> None:
    """Write every file or none. Drafts and backups go in `beside`, on the same file system."""
    with tempfile.TemporaryDirectory(dir=beside, prefix=".draft-") as temporary:
        drafts = {target: Path(temporary, f"{n}.new") for n, target in enumerate(files)}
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


def _undo(target: Path, backup: Path) -> None:
    if backup.exists():
        backup.replace(target)
    else:
        target.unlink()
