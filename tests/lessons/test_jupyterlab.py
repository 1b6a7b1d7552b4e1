"""`make test-browser`: real JupyterLab on loopback, driven in Chromium."""

import base64
import contextlib
import io
import json
import os
import re
import subprocess
import sys
import time

import matplotlib
import nbformat
import numpy as np
import PIL.Image
import pytest
from helpers import NOTEBOOKS, chromium, edit_drawing

pytestmark = pytest.mark.browser


def wait_until(happened):
    for _ in range(1200):
        if happened():
            return
        time.sleep(0.1)
    pytest.fail("still waiting after two minutes")


@contextlib.contextmanager
def jupyterlab(folder, *start):
    """Start JupyterLab with settings of its own, and give a browser page that shows it."""
    places = {f"JUPYTER_{kind}_DIR": str(folder / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    settings = folder / "CONFIG/lab/user-settings/@jupyterlab/apputils-extension"
    settings.mkdir(parents=True)  # or a question about news covers a corner of the page
    (settings / "notification.jupyterlab-settings").write_bytes(b'{"fetchNews": "false"}')
    options = [
        *("--no-browser", "--allow-root", "--LabApp.news_url=None"),
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    not_activated = {"PATH": os.defpath, "HOME": str(folder), "SHELL": "/bin/bash"}
    # In a new HOME matplotlib would scan every font, and say so on stderr if that takes 5 s.
    known_fonts = {"MPLCONFIGDIR": matplotlib.get_cachedir()}
    command = [sys.executable, "-P", "-m", *start, *options]
    environment = os.environ | places | not_activated | known_fonts
    server = subprocess.Popen(command, cwd=folder, env=environment)
    try:
        record = folder / "RUNTIME" / f"jpserver-{server.pid}.json"
        ready = record.with_name(f"{record.stem}-open.html")
        wait_until(lambda: server.poll() is not None or ready.exists())
        info = json.loads(record.read_bytes())
        assert info["token"] and info["hostname"] in ("localhost", "127.0.0.1")
        with chromium() as browser:
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.set_default_timeout(120_000)
            page.goto(f"{info['url']}?token={info['token']}")
            yield page
    finally:
        server.terminate()
        server.wait(60)


DECODED = """async image => {
    await image.decode();
    const canvas = document.createElement("canvas");
    [canvas.width, canvas.height] = [image.naturalWidth, image.naturalHeight];
    canvas.getContext("2d").drawImage(image, 0, 0);
    return canvas.toDataURL().split(",")[1];
}"""


def marker_column(picture):
    """How far from the left the reader's own marker is, in the picture that the browser holds.

    A screenshot would depend on whether the notebook has stopped scrolling.
    """
    png = io.BytesIO(base64.b64decode(picture.evaluate(DECODED)))
    _, columns = np.nonzero((np.array(PIL.Image.open(png).convert("RGB")) == (255, 0, 255)).all(2))
    assert columns.size, "the picture lacks the marker of the edited cell"
    return columns.mean()


def test_a_slider_redraws_an_edited_cell_and_solutions_stay_folded(tmp_path):
    from playwright.sync_api import expect

    marker = '\n    ax.plot(s.vdop, 0, "s", ms=15, color="#FF00FF", label="Mine")'
    edit_drawing(NOTEBOOKS[0], lambda text: text + marker, tmp_path / "work")
    copy, finished = tmp_path / "work" / NOTEBOOKS[0].name, tmp_path / "finished"
    notebook = nbformat.read(copy, 4)
    notebook.cells.insert(2, nbformat.v4.new_code_cell("# Parameters\nsigma_gdn = 1  # my own"))
    notebook.cells.append(nbformat.v4.new_code_cell(f"open({str(finished)!r}, 'w').close()"))
    nbformat.write(notebook, copy)

    expect.set_options(timeout=120_000)
    with jupyterlab(tmp_path, "laaslib", "lab", "work", "--") as page:
        expect(page.locator(".jp-Notebook h1")).to_contain_text("What is misleading information?")
        page.get_by_text("| Idle").wait_for()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator('.lm-Menu [data-command="runmenu:run-all"]').click()
        wait_until(finished.exists)  # until then, each new output moves the page
        page.get_by_text("| Idle").wait_for()
        # JupyterLab renders only the cells near the view, so go to the sliders by their heading.
        page.get_by_role("tab", name="Table of Contents").click()
        page.locator(".jp-TableOfContents").get_by_text("Explore", exact=True).click()

        picture, numbers = page.locator("img.widget-image"), page.locator(".widget-html-content")
        expect(numbers).to_contain_text("9.847")
        expect(picture).to_be_visible()
        assert page.locator(".widget-vbox").bounding_box()["height"] < 560  # the notebook's view
        for label in page.locator(".widget-slider .widget-label").all():
            assert label.evaluate("label => label.scrollWidth <= label.clientWidth")
        before, source = marker_column(picture), picture.get_attribute("src")
        page.locator(".widget-slider", has_text="VDOP").locator(".noUi-base").click(
            position={"x": 20, "y": 2}
        )
        expect(numbers).not_to_contain_text("9.847")
        expect(picture).not_to_have_attribute("src", source)
        assert marker_column(picture) < before - 10  # it has followed VDOP to the left

        page.get_by_role("button", name="Reset", exact=True).click()
        expect(numbers).to_contain_text("9.847")
        stderr = page.locator('[data-mime-type="application/vnd.jupyter.stderr"]')
        assert stderr.all_text_contents() == []

        page.locator(".jp-TableOfContents").get_by_text("Exercises", exact=True).click()
        steps = page.locator(".jp-RenderedMarkdown").get_by_text("A fault alone never misleads")
        summary = page.locator("summary", has_text="Solution 1")
        expect(summary).to_be_visible()
        expect(steps).to_be_hidden()
        expect(page.locator("details[open]")).to_have_count(0)
        expect(page.locator("code", has_text="for size in np.linspace")).to_be_hidden()
        summary.click()
        expect(steps).to_be_visible()

        page.locator(".jp-TableOfContents").get_by_text("From ranges to height").click()
        page.locator(".jp-Notebook").get_by_role("link", name="VDOP", exact=True).click()
        term = page.locator(
            ".jp-MarkdownViewer tr", has_text="how much a sky magnifies independent"
        )
        expect(term).to_be_in_viewport(timeout=20_000)
    written = [path for path in (tmp_path / "work").iterdir() if not path.name.startswith(".")]
    assert len(written) == 14  # the notebooks, their glossary and the homework


@pytest.mark.parametrize(
    ("start", "programs"),
    [("laaslib lab work --", ["laaslib", "python -m laaslib"]), ("jupyterlab work", [])],
    ids=["ours", "any other"],
)
def test_the_homeworks_first_step_in_jupyterlabs_terminal(tmp_path, save, start, programs):
    homework = (NOTEBOOKS[0].parent / "homework.md").read_text(encoding="utf-8")
    save(re.search(r"(?s)```text\n(.*?)```", homework)[1], "work/home.toml")
    first_step = re.search(r"(?m)^(?:python -m )?laaslib (margin .*)", homework)[1]
    # The reader's shell puts a Python of their own first, as it does after `conda init`.
    save("#!/bin/sh\necho their own Python", "bin/python").chmod(0o755)
    for start_up_file in (".bash_profile", ".bashrc"):
        save('PATH="$HOME/bin:$PATH"', start_up_file)
    commands = [f"{program} {first_step} > ~/said{n} 2>&1" for n, program in enumerate(programs)]
    commands += ["python -V > ~/python", "touch ~/finished"]

    with jupyterlab(tmp_path, *start.split()) as page:
        page.locator(".jp-Launcher, .jp-Notebook h1").first.wait_for()
        page.get_by_role("menuitem", name="File", exact=True).click()
        page.locator(".lm-Menu").get_by_text("New", exact=True).click()
        with page.expect_websocket(lambda socket: "terminals" in socket.url) as opened:
            page.locator('.lm-Menu [data-command="terminal:create-new"]').click()
        opened.value.wait_for_event("framereceived", lambda frame: "stdout" in frame)  # a prompt
        page.locator(".jp-Terminal").click()
        page.keyboard.type("; ".join(commands) + "\n")
        page.wait_for_timeout(500)
        wait_until((tmp_path / "finished").exists)
    for n in range(len(programs)):
        assert "No. A fault probability of 3.3e-4" in (tmp_path / f"said{n}").read_text("utf-8")
    assert ("their own" in (tmp_path / "python").read_text("utf-8")) == (not programs)


def double_click_the_homework(page):
    page.locator(".jp-Notebook h1").first.wait_for()
    page.locator(".jp-DirListing-item", has_text="homework.md").dblclick()
    page.locator(".jp-MarkdownViewer, .jp-FileEditor").wait_for()


def test_the_homework_opens_as_a_page_with_its_formulas(tmp_path):
    with jupyterlab(tmp_path, "laaslib", "lab", "--student", "class", "--") as page:
        double_click_the_homework(page)
        assert page.locator(".jp-FileEditor").count() == 0
        page.locator(".jp-MarkdownViewer mjx-container").first.wait_for()
        text = page.locator(".jp-MarkdownViewer").inner_text()
    assert "Homework" in text and "\\times" not in text and "##" not in text
    written = [path.name for path in (tmp_path / "CONFIG").rglob("*.json*")]
    assert written == []


def test_unless_the_reader_has_chosen_the_editor(tmp_path, save):
    settings = "CONFIG/lab/user-settings/@jupyterlab/docmanager-extension"
    save('{"defaultViewers": {"markdown": "Editor"}}', f"{settings}/plugin.jupyterlab-settings")
    with jupyterlab(tmp_path, "laaslib", "lab", "--student", "class", "--") as page:
        double_click_the_homework(page)
        assert page.locator(".jp-FileEditor").count() == 1


@pytest.mark.parametrize("option", ["ServerApp.preferred_dir", "FileContentsManager.root_dir"])
def test_lesson_1_opens_whatever_the_users_folders_and_files(tmp_path, save, option):
    elsewhere = save("", "elsewhere/file").parent
    save(f"c.{option} = {str(elsewhere)!r}", "CONFIG/jupyter_server_config.py")
    save("raise SystemExit('the student wrote this')", "random.py")
    with jupyterlab(tmp_path, "laaslib", "lab", "work", "--") as page:
        assert "misleading information" in page.locator(".jp-Notebook h1").first.inner_text()
        page.get_by_text("| Idle").wait_for()
