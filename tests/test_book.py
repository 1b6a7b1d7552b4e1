"""`make test-browser`: the built book, opened from its files with the network blocked."""

import html
import re
from urllib.parse import unquote

import pytest
from helpers import NOTEBOOKS, ROOT, chromium

pytestmark = pytest.mark.browser
BOOK = ROOT / "build/book"
LESSONS = [f"notebooks/{path.stem}.html" for path in NOTEBOOKS]


@pytest.fixture(scope="module")
def browser():
    assert (BOOK / "index.html").exists(), "run `make book`"
    with chromium() as browser:
        yield browser


@pytest.fixture
def visit(browser):
    """Open a page. Afterwards, nothing may have been asked of the network, or have failed."""
    page, problems = browser.new_context(offline=True).new_page(), []
    page.on("request", lambda x: x.url.startswith(("file:", "data:")) or problems.append(x.url))
    page.on("requestfailed", lambda x: "ABORTED" in x.failure or problems.append(x.url))
    page.on("pageerror", lambda error: problems.append(error))

    def visit(name):
        page.goto((BOOK / name).as_uri())
        page.evaluate("window.MathJax?.startup?.promise?.then(() => 0)")
        return page

    yield visit
    page.context.close()
    assert problems == []


def test_it_is_small_and_every_link_and_frame_is_inside_it():
    assert sum(path.stat().st_size for path in BOOK.rglob("*")) <= 30e6
    for path in BOOK.rglob("*.html"):
        text = html.unescape(path.read_text(encoding="utf-8"))
        for link, anchor in re.findall(r'(?:href=|src=|"src": )"([^":#]+)(?:#([^"]*))?"', text):
            target = path.parent / unquote(link).partition("?")[0]
            assert target.is_file() and target.resolve().is_relative_to(BOOK.resolve()), link
            assert not anchor or f'id="{anchor}"' in target.read_text(encoding="utf-8")


def shown(panel):
    """The bytes of the frame that the browser has decoded."""
    address = panel.locator("img").evaluate("image => image.decode().then(() => image.currentSrc)")
    return (BOOK / "_static/frames" / address.rpartition("/")[2]).read_bytes()


def in_view(page, element):
    box = element.bounding_box()
    return box["y"] >= 0 and box["y"] + box["height"] <= page.viewport_size["height"]


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_on_a_laptop_and_a_phone(visit, name):
    page = visit(name)
    for width, height in (1366, 768), (390, 760):
        page.set_viewport_size({"width": width, "height": height})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert in_view(page, page.get_by_text("The question.", exact=True))
        assert in_view(page, page.locator("img.opening"))
        assert not page.get_by_text("# vertical alert limit, m").is_visible()
        assert all(x.bounding_box()["height"] < 700 for x in page.locator(".sliders").all())
        for table in page.locator("article table").all():  # it fits, or it scrolls to its end
            table.evaluate("table => table.scrollLeft = 9999")
            last = table.locator("th").last.bounding_box()
            assert last["x"] + last["width"] <= width
    assert page.locator("div.math mjx-container svg").first.is_visible()
    assert page.locator(".math").count() == page.locator(".math mjx-container").count()
    assert not page.locator("[data-mml-node=merror]").count()
    assert not any("$" in text for text in page.locator("article p").all_text_contents())
    for picture in page.locator("article img").all():
        assert re.match(
            r"(Figure \d+\.|Sky plot|Sketch:|.*Plot of) .{20}", picture.get_attribute("alt")
        )

    solution = page.locator("details", has_text="Solution 1").first
    assert not solution.locator("p").first.is_visible()
    solution.locator("summary").click()  # the one fold
    assert solution.locator("p").first.is_visible() and solution.locator("pre").last.is_visible()

    panels = page.locator(".sliders").all()
    assert panels
    for panel in panels:
        first = shown(panel)
        for slider in panel.locator("input").all():
            before = shown(panel)
            slider.press("ArrowRight")
            assert first != shown(panel) != before
        panel.get_by_role("button", name="Reset").press("Enter")
        assert shown(panel) == first


def test_search_and_navigation(visit):
    page = visit("index.html")
    assert page.locator(".gallery a").count() == 12
    page.get_by_placeholder("Search").fill("VMAX")
    page.keyboard.press("Enter")
    assert page.locator("#search-results .context mark").first.inner_text().upper() == "VMAX"
    page.locator("#search-results a", has_text="From ranges to height").first.click()
    page.locator("article").get_by_role("link", name="VMAX", exact=True).first.click()
    page.wait_for_url("**/glossary.html#vmax")
    page.wait_for_timeout(1000)  # the page scrolls smoothly
    assert in_view(page, page.locator("tr", has=page.locator("#vmax")))
    for name, words in [("Results", "23 match"), ("Commands and files", "Exit status")]:
        page.locator(".sidebar-tree").get_by_role("link", name=name, exact=True).click()
        page.locator("article").get_by_text(words).wait_for()


@pytest.mark.parametrize(
    ("link", "status"), [("index.md", 0), ("absent.md", 1), ("index.md#no", 1)]
)
def test_a_broken_link_fails_the_build(tmp_path, save, link, status):
    import build

    save((ROOT / "docs/book/conf.py").read_bytes(), "source/conf.py")
    save("", "source/static/book.css")
    save(f"# A page\n\n[A link]({link})\n", "source/index.md")
    assert build.render(tmp_path / "source", tmp_path / "book") == status
    assert (tmp_path / "book").exists() == (status == 0)
