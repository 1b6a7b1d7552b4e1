"""One notebook's run, and its failure."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple


class Job(NamedTuple):
    """A notebook, what to inject, and where its executed copy goes."""

    notebook: Path
    parameters: Mapping[str, Any]
    executed: Path
    with_solutions: bool = True


class NotebookError(Exception):
    """A notebook raised, hung or lost its kernel."""

    def __init__(self, job: Job, reason: str) -> None:
        super().__init__(f"{job.notebook.name} failed: {reason}")
        self.job = job
