"""`make test-browser`: real JupyterLab on loopback, driven in Chromium."""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import time

import pytest

pytestmark = pytest.mark.browser
QUIET = "gpu", "quic", "background-networking", "component-update", "sync"


@contextlib.contextmanager
def jupyterlab(folder):
    """Start `laaslib lab` with settings of its own, and give a browser page that shows it."""
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "this test needs chromium on PATH"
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
        info = json.loads(record.read_text())
        assert info["token"] and info["hostname"] in ("localhost", "127.0.0.1")
        with sync_playwright() as playwright:
            flags = ["--no-first-run", *(f"--disable-{feature}" for feature in QUIET)]
            browser = playwright.chromium.launch(executable_path=chromium, args=flags)
            page = browser.new_page(viewport={"width": 1280, "height": 1000})
            page.set_default_timeout(120_000)
            page.goto(f"{info['url']}?token={info['token']}")
            yield page
            browser.close()
    finally:
        server.terminate()
        server.wait(60)


def test_a_slider_changes_the_picture_and_the_numbers(tmp_path):
    from playwright.sync_api import expect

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
        expect(numbers).to_contain_text("9.847 m")
        pixels = picture.screenshot()
        source = picture.get_attribute("src")
        page.locator(".widget-slider", has_text="VDOP").locator(".noUi-base").click(
            position={"x": 20, "y": 2}
        )
        expect(numbers).not_to_contain_text("9.847 m")
        expect(picture).not_to_have_attribute("src", source)
        assert picture.screenshot() != pixels

        page.get_by_role("button", name="Reset", exact=True).click()
        expect(numbers).to_contain_text("9.847 m")
        expect(page.locator('[data-mime-type="application/vnd.jupyter.stderr"]')).to_have_count(0)
    written = [path for path in (tmp_path / "work").iterdir() if not path.name.startswith(".")]
    assert len(written) == 12
