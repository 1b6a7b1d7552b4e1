"""`make test-browser`: the install page, followed from a copy of the book's folder alone."""

import contextlib
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from helpers import ROOT, chromium

pytestmark = pytest.mark.browser
BOOK = ROOT / "build/book"


def blocks(page, selector):
    """The text of a page's code blocks, as a reader would copy it."""
    from bs4 import BeautifulSoup

    soup = BeautifulSoup((BOOK / page).read_text(encoding="utf-8"), "html.parser")
    return [block.get_text().strip() for block in soup.select(f"{selector} pre")]


def commands(system):
    return "\n".join(blocks("docs/book/install.html", f"#{system}")).splitlines()


def test_the_three_systems_differ_only_in_how_python_is_called():
    linux = commands("linux")
    assert linux and commands("macos") == linux
    windows = [x.replace("python3", "py").replace("/bin/", "\\Scripts\\") for x in linux]
    assert commands("windows") == windows


def wait_for(path):
    for _ in range(1800):
        if path.exists():
            return
        time.sleep(0.1)
    pytest.fail(f"no {path.name} after three minutes")


def new_computer(home):
    """The environment of a reader who has only Python. Its browser writes down what to open."""
    settings = home / "config/lab/user-settings/@jupyterlab/apputils-extension"
    settings.mkdir(parents=True)  # or a question about news covers a corner of the page
    (settings / "notification.jupyterlab-settings").write_bytes(b'{"fetchNews": "false"}')
    offline = {
        "news_url": None,
        "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        "extension_manager": "readonly",
    }
    config = {"ServerApp": {"allow_root": True}, "LabApp": offline}
    (home / "config/jupyter_lab_config.json").write_text(json.dumps(config))
    browser = home / "browser"
    browser.write_text(f'#!/bin/sh\ncd "{home}"; echo "$1" > opening; mv opening opened\n')
    browser.chmod(0o755)

    ours = "PYTHON", "VIRTUAL_ENV", "JUPYTER", "MPL"
    kept = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    places = {f"JUPYTER_{x.upper()}_DIR": str(home / x) for x in ("config", "data", "runtime")}
    path = os.pathsep.join([str(Path(sys.base_prefix, "bin")), os.defpath])
    return kept | places | {"PATH": path, "BROWSER": str(browser), "SHELL": "/bin/bash"}


@contextlib.contextmanager
def jupyterlab(start, folder, env, opened):
    """Type the command, give the page that it opens, and then stop as the install page says."""
    server = subprocess.Popen(start, shell=True, cwd=folder, env=env, start_new_session=True)
    try:
        wait_for(opened)
        with chromium() as browser:
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.set_default_timeout(120_000)
            page.goto(opened.read_text().strip())
            opened.unlink()
            page.locator(".jp-Notebook h1", has_text="What is misleading information?").wait_for()
            page.get_by_text("| Idle").wait_for()
            yield page
            choose(page, "File", "Shut Down")
            page.get_by_role("button", name="Shut Down").click()
            assert server.wait(60) == 0
    finally:
        if server.poll() is None:
            os.killpg(server.pid, signal.SIGTERM)
            server.wait(60)


def choose(page, menu, *items):
    page.get_by_role("menuitem", name=menu, exact=True).click()
    for item in items:
        page.locator(".lm-Menu").get_by_text(item, exact=True).click()


@pytest.mark.skipif(os.name == "nt", reason="these are the commands for Linux")
def test_from_the_folder_alone_to_the_homework_and_again_the_next_day(tmp_path):
    folder = shutil.copytree(BOOK, tmp_path / "Zoë's book")
    work = folder / "my-work"
    env = new_computer(tmp_path)
    *install, start = commands("linux")
    for line in install:
        subprocess.run(line, shell=True, cwd=folder, env=env, check=True)

    def versions(text):
        pins = re.findall(r"(?m)^([\w.-]+)==(\S+)", text.lower())
        return {(re.sub(r"[_.]", "-", name), version) for name, version in pins}

    freeze = [folder / ".venv/bin/python", "-m", "pip", "freeze"]
    installed = versions(subprocess.check_output(freeze, env=env, text=True))
    assert installed and installed <= versions((ROOT / "constraints.txt").read_text())
    assert "--only-binary :all:" in (folder / "requirements.txt").read_text()
    assert (work / "homework.md").exists()

    home = blocks("notebooks/homework.html", ".highlight-text")[0]
    margin = blocks("notebooks/homework.html", ".highlight-sh")[0]
    (work / "home.toml").write_text(home, encoding="utf-8")
    (lesson,) = work.glob("01_*.ipynb")
    notebook = json.loads(lesson.read_bytes())
    mine = "import laaslib, pathlib; pathlib.Path('ran').write_text(laaslib.__file__, 'utf-8')"
    last = notebook["cells"][-1] | {"id": "mine", "source": mine}
    lesson.write_text(json.dumps(notebook | {"cells": [*notebook["cells"], last]}))

    with jupyterlab(start, folder, env, tmp_path / "opened") as page:
        choose(page, "Run", "Run All Cells")
        wait_for(work / "ran")  # an error would have stopped the run
        with page.expect_websocket(lambda socket: "terminals" in socket.url) as terminal:
            choose(page, "File", "New", "Terminal")
        terminal.value.wait_for_event("framereceived", lambda frame: "stdout" in frame)  # a prompt
        page.locator(".jp-Terminal").click()
        page.keyboard.type(f"{margin} > said 2>&1; touch finished\n")
        page.wait_for_timeout(500)
        wait_for(work / "finished")
    assert Path((work / "ran").read_text("utf-8")).is_relative_to(folder)
    assert "No. A fault probability of" in (work / "said").read_text("utf-8")

    (deleted,) = work.glob("02_*.ipynb")
    deleted.unlink()
    with jupyterlab(start, folder, env, tmp_path / "opened"):
        assert deleted.exists() and mine in lesson.read_text("utf-8")
