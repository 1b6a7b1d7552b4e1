"""The terminals of the JupyterLab that `laaslib lab` starts. No other server loads this."""

from pathlib import Path
from typing import Any

from jupyter_server_terminals.terminalmanager import TerminalManager

# A shell's start-up files may set PATH afresh, or put another Python first, as conda's do. Only
# what is typed comes after all of them. `lab.py` sets LAASLIB_PATH.
_EXPORT = ' export PATH="$LAASLIB_PATH:$PATH"\r'
_ASSIGN = "$env:PATH = $env:LAASLIB_PATH + [IO.Path]::PathSeparator + $env:PATH\r"
_FIRST_LINE = {
    **dict.fromkeys(["bash", "dash", "fish", "ksh", "sh", "zsh"], _EXPORT),
    **dict.fromkeys(["powershell", "pwsh"], _ASSIGN),
}


class Terminals(TerminalManager):
    """Each starts where the reader's files are, with our `python` and `laaslib` first on PATH."""

    def new_terminal(self, **options: Any) -> Any:
        server: Any = self.parent
        options.setdefault("cwd", server.root_dir)
        terminal = super().new_terminal(**options)
        shell = Path(self.shell_command[0]).stem.lower()
        if shell in _FIRST_LINE:  # any other has the server's PATH
            terminal.ptyproc.write(_FIRST_LINE[shell])
        return terminal
