"""`make test-browser`: real JupyterLab on loopback, driven in Chromium."""

import contextlib
import io
import json
import os
import subprocess
import sys
import time

import numpy as np
import PIL.Image
import pytest
from helpers import NOTEBOOKS, chromium, edit_drawing

pytestmark = pytest.mark.browser


@contextlib.contextmanager
def jupyterlab(folder):
    """Start `laaslib lab` with settings of its own, and give a browser page that shows it."""
    places = {f"JUPYTER_{kind}_DIR": str(folder / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    options = [
        *("--no-browser", "--allow-root", "--LabApp.news_url=None"),
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    command = [sys.executable, "-m", "laaslib", "lab", folder / "work", "--", *options]
    server = subprocess.Popen(command, env=os.environ | places)
    try:
        record = folder / "RUNTIME" / f"jpserver-{server.pid}.json"
        for _ in range(1200):
            if server.poll() is not None or record.with_name(f"{record.stem}-open.html").exists():
                break
            time.sleep(0.1)
        info = json.loads(record.read_bytes())
        assert info["token"] and info["hostname"] in ("localhost", "127.0.0.1")
        with chromium() as browser:
            page = browser.new_page(viewport={"width": 1280, "height": 1000})
            page.set_default_timeout(120_000)
            page.goto(f"{info['url']}?token={info['token']}")
            yield page
    finally:
        server.terminate()
        server.wait(60)


def magenta(picture):
    """Where in the picture the reader's own marker is."""
    picture.evaluate("image => image.decode()")
    pixels = PIL.Image.open(io.BytesIO(picture.screenshot())).convert("RGB")
    return np.argwhere((np.array(pixels) == (255, 0, 255)).all(2)).mean(0)


def test_a_slider_redraws_an_edited_cell_and_solutions_stay_folded(tmp_path):
    from playwright.sync_api import expect

    marker = '\n    ax.plot(s.vdop, 0, "s", ms=15, color="#FF00FF", label="Mine")'
    edit_drawing(NOTEBOOKS[0], lambda text: text + marker, tmp_path / "work")

    expect.set_options(timeout=120_000)
    with jupyterlab(tmp_path) as page:
        expect(page.locator(".jp-Notebook h1")).to_contain_text("What is misleading information?")
        page.get_by_text("| Idle").wait_for()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator('.lm-Menu [data-command="runmenu:run-all"]').click()
        # JupyterLab renders only the cells near the view, so go to the sliders by their heading.
        page.get_by_role("tab", name="Table of Contents").click()
        page.locator(".jp-TableOfContents").get_by_text("Explore", exact=True).click()

        picture, numbers = page.locator("img.widget-image"), page.locator(".widget-html-content")
        expect(numbers).to_contain_text("9.847")
        before, source = magenta(picture), picture.get_attribute("src")
        page.locator(".widget-slider", has_text="VDOP").locator(".noUi-base").click(
            position={"x": 20, "y": 2}
        )
        expect(numbers).not_to_contain_text("9.847")
        expect(picture).not_to_have_attribute("src", source)
        assert magenta(picture)[1] < before[1] - 10  # it has followed VDOP to the left

        page.get_by_role("button", name="Reset", exact=True).click()
        expect(numbers).to_contain_text("9.847")
        expect(page.locator('[data-mime-type="application/vnd.jupyter.stderr"]')).to_have_count(0)

        page.locator(".jp-TableOfContents").get_by_text("Exercises", exact=True).click()
        steps = page.locator(".jp-RenderedMarkdown").get_by_text("A fault alone never misleads")
        summary = page.locator("summary", has_text="Solution 1")
        expect(summary).to_be_visible()
        expect(steps).to_be_hidden()
        expect(page.locator("details[open]")).to_have_count(0)
        expect(page.get_by_text("for size in np.linspace")).to_be_hidden()
        summary.click()
        expect(steps).to_be_visible()
    written = [path for path in (tmp_path / "work").iterdir() if not path.name.startswith(".")]
    assert len(written) == 13  # the notebooks and their glossary
