import matplotlib
import pytest
from helpers import command
from hypothesis import settings

from laaslib.cli import main

matplotlib.use("agg")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture
def cli(capsys):
    """Run the command in this process; gives (status, stdout, stderr)."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


@pytest.fixture(scope="session")
def fresh(tmp_path_factory):
    """A folder in which the one command has run, and what it printed."""
    folder = tmp_path_factory.mktemp("fresh")
    done = command("reproduce", cwd=folder)
    assert done.returncode == 0, done.stderr
    return folder / "figures", done
