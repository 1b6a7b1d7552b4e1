"""The terminals of the JupyterLab that `laaslib lab` starts. No other server loads this.

A shell's start-up files may set PATH afresh, or put another Python first, as conda's do. So
LAASLIB_PATH, which `lab.py` sets, goes in front once they have run. A shell that is not named here
has the server's PATH.
"""

from pathlib import Path
from typing import Any

from jupyter_server_terminals.terminalmanager import TerminalManager

_POSIX_SHELLS = "bash", "dash", "fish", "ksh", "sh", "zsh"
_EXPORT = ' export PATH="$LAASLIB_PATH:$PATH"\n'
_POWERSHELLS = "powershell", "pwsh"
_ASSIGN = "$env:PATH = $env:LAASLIB_PATH + [IO.Path]::PathSeparator + $env:PATH"


class Terminals(TerminalManager):
    """Each starts where the reader's files are, with our `python` and `laaslib` first on PATH."""

    def new_terminal(self, **options: Any) -> Any:
        server: Any = self.parent
        options.setdefault("cwd", server.root_dir)
        program, *arguments = list(self.shell_command)
        shell = Path(program).stem.lower()
        if shell in _POWERSHELLS and not arguments:
            options["shell_command"] = [program, "-NoExit", "-Command", _ASSIGN]
        terminal = super().new_terminal(**options)
        if shell in _POSIX_SHELLS:  # these have no option for a first command, so it is typed
            terminal.ptyproc.write(_EXPORT)
        return terminal
