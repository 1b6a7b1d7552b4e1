"""The editable install: a `.pth` file that finds the checkout, whatever its folder is called.

Python before 3.12.4 reads such a file in the local code page, and hatchling writes it in UTF-8.
On Windows a checkout in `Zoë` would not be found, and one in `Łukasz` would stop Python itself.
"""

import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class EditableHook(BuildHookInterface):  # type: ignore[type-arg]
    """Puts that file into an editable wheel, in place of the package."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.drafts = tempfile.TemporaryDirectory()
        if version == "editable":
            file = Path(self.drafts.name, "_laaslib.pth")
            file.write_text(self.line(), encoding="utf-8")
            build_data["force_include_editable"] = {str(file): file.name}

    def line(self) -> str:
        if sys.version_info >= (3, 12, 4):
            return self.root
        return f"import sys; sys.path.append({self.root!a})"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.drafts.cleanup()
