"""A kernel's program: IPython's own, in which `laaslib` means the package that holds this file.

It is run by its path. The environment may point to another checkout, or to none, and a notebook's
folder may hold a namesake.
"""

import sys
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path


class ThisPackage:
    """Finds `laaslib` beside this file, before Python searches the import path."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        home = Path(__file__).parents[2]
        return PathFinder.find_spec(name, [str(home)]) if name == "laaslib" else None


if __name__ == "__main__":
    if not sys.flags.safe_path:
        del sys.path[0]  # this folder. IPython adds the notebook's, which -P would forbid
    sys.meta_path.insert(0, ThisPackage())
    from ipykernel.kernelapp import IPKernelApp

    IPKernelApp.launch_instance()
