"""`make test-browser`: the built book, opened from its files with the network blocked."""

import html
import itertools
import json
import re
from urllib.parse import unquote

import pytest
from helpers import NOTEBOOKS, ROOT, chromium

import laaslib

pytestmark = pytest.mark.browser
BOOK = ROOT / "build/book"
LESSONS = [f"notebooks/{path.stem}.html" for path in NOTEBOOKS]
OTHERS = [
    "index.html", "figures/results.html", "notebooks/glossary.html", "notebooks/homework.html",
    "docs/equations.html", "docs/reference.html", "docs/teaching.html", "docs/book/install.html",
]  # fmt: skip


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
        page.goto(f"{BOOK.as_uri()}/{name}")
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
    assert page.locator("div.math mjx-container svg").first.is_visible()
    assert not page.locator(".math:not(:has(mjx-container))").count()
    assert not any("\\" in text for text in page.locator(".math").all_text_contents())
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


def article(name):
    from bs4 import BeautifulSoup

    return BeautifulSoup((BOOK / name).read_text(encoding="utf-8"), "html.parser").article


def addresses(element):
    return [link["href"] for link in element.select("a:not(.headerlink)")]


# Each formula that is drawn smaller than 85 % of its size, or runs off the screen.
SQUEEZED = """() => [...window.MathJax?.startup.document.math ?? []].filter(formula => {
    const svg = formula.typesetRoot.querySelector("svg"), box = svg.getBoundingClientRect();
    if (svg.closest(".stacked thead")) return false;  // each cell then has it as a label
    const fits = box.left >= 0 && box.right <= innerWidth;
    return box.width < 0.85 * svg.width.baseVal.value || !fits;
}).map(formula => formula.math)"""

# Each printed number that is cut off by the edge of its box, or lies on two lines.
CUT = r"""pre => {
    const texts = document.createTreeWalker(pre, NodeFilter.SHOW_TEXT), cut = [];
    while (texts.nextNode()) {
        for (const number of texts.currentNode.data.matchAll(/\d[\d.]*(e[-+]?\d+)?/g)) {
            const range = new Range();
            range.setStart(texts.currentNode, number.index);
            range.setEnd(texts.currentNode, number.index + number[0].length);
            const [line, ...more] = range.getClientRects();
            if (more.length || line.right > pre.getBoundingClientRect().right) cut.push(number[0]);
        }
    }
    return cut;
}"""


@pytest.mark.parametrize("name", LESSONS + OTHERS)
def test_a_phone_shows_every_formula_and_printed_number_whole(visit, name):
    page = visit(name)
    page.set_viewport_size({"width": 390, "height": 760})
    page.locator("details").evaluate_all("folds => folds.forEach(fold => fold.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.evaluate(SQUEEZED) == [], "break these, with \\qquad or as two equations"
    for printed in page.locator(".cell_output pre, details .highlight-text pre").all():
        assert printed.evaluate(CUT) == []


# Each table that scrolls or runs off the screen, and each cell that is too narrow for its content.
OVERFLOWING = """() => [...document.querySelectorAll("article table, article td")].filter(
    box => box.scrollWidth > box.clientWidth + 1 || box.getBoundingClientRect().right > innerWidth
).map(box => box.textContent.trim().slice(0, 60))"""


@pytest.mark.parametrize("name", LESSONS + OTHERS)
def test_every_table_fits_from_360_px_in_both_themes(visit, name):
    page = visit(name)
    page.locator("details").evaluate_all("folds => folds.forEach(fold => fold.open = true)")
    for width, theme in itertools.product((360, 390, 700, 1366), ("light", "dark")):
        page.emulate_media(color_scheme=theme)
        page.set_viewport_size({"width": width, "height": 760})
        page.evaluate("new Promise(drawn => requestAnimationFrame(() => setTimeout(drawn)))")
        assert page.evaluate(OVERFLOWING) == [], (width, theme)
        if width == 360:
            broken = page.locator("article td").evaluate_all(f"cells => cells.flatMap({CUT})")
            assert broken == []
    assert not page.locator("table.stacked").count()  # a laptop shows them as tables


def test_no_width_breaks_a_number_at_its_minus_sign(visit):
    printed = visit(LESSONS[1]).locator(".cell_output pre", has_text=re.compile(r"\de-\d")).first
    for columns in range(20, 50):
        printed.evaluate(f"pre => pre.style.width = '{columns}ch'")
        assert printed.evaluate(CUT) == []


def test_an_equation_is_split_only_outside_brackets():
    import wrapping
    from bs4 import BeautifulSoup

    whole = r"\begin{aligned} a = 1 \qquad b \end{aligned}"
    latex = rf"\[P(E = 3) = \sum_{{i = 1}} x\qquad{whole}\]"
    page = BeautifulSoup(f'<div class="math">{latex}</div>', "html.parser")
    wrapping.split_equations(page)
    statements = [statement.string for statement in page.select(".statement")]
    assert statements == [r"\[P(E = 3)\]\[{} = \sum_{i = 1} x\]", rf"\[{whole}\]"]


@pytest.mark.parametrize("name", LESSONS)
def test_every_value_named_under_explore_is_a_stop(name):
    """Of the slider that its sentence named last; or, if it named none, of any slider."""
    import formulas

    section = article(name).select_one("#explore")
    stops = {}
    for label in section.select(".sliders label"):
        frames = json.loads(label.input["data-frames"])
        stops[label.get_text().split()[0].lower()] = {float(frame["value"]) for frame in frames}
    prose = formulas.plain(" ".join(p.get_text() for p in section.select("p"))).lower()
    prose = re.sub(r"(figure|notebook|lesson|exercise|eq\.) \d+", "", prose)
    prose = re.sub(r"( ?× ?|\b)10\^", lambda power: "e" if power[1] else "1e", prose)
    prose = re.sub(r" ?%", "e-2", prose).replace(",gnd", "_gnd")
    assert stops and prose
    assert "[formula]" not in prose, "this formula is not plain enough to be read for values"
    for sentence in re.split(r"[.?] ", prose):
        offered = set().union(*stops.values())
        for word in re.findall(r"\d[\d.]*(?:e-?\d+)?|\w+", sentence):
            offered = stops.get(word, offered)
            assert not word[0].isdigit() or float(word) in offered, f"{word} in: {sentence}"


def test_a_named_value_becomes_a_stop_of_the_sliders_that_can_take_it():
    import ipywidgets
    import sliders

    text = r"[Figure 9](09_x.ipynb): set $E_1$ to 2.45. Try 0.3 %, $2 \times 10^{-4}$, $10^{-5}$."
    named, others = sliders.named_values(text, ["E_1", "VAL"]).values()
    assert named == [2.45, 0.003, 2e-4, 1e-5] and others == named[1:]
    assert 2.45 in sliders.stops(ipywidgets.FloatSlider(3, min=1, max=7), named)
    assert sliders.stops(ipywidgets.IntSlider(3, min=2, max=4), named) == [2, 3, 4]
    share = ipywidgets.FloatLogSlider(0.01, min=-7, max=0)
    assert set(sliders.stops(share, named)) - set(sliders.stops(share, [])) == {0.003, 2e-4}


def test_a_slider_has_no_stop_that_was_named_for_another():
    val, k_md, vdop, _ = article(LESSONS[1]).select(".sliders input")
    for slider in (val, k_md, vdop):
        stops = [frame["value"] for frame in json.loads(slider["data-frames"])]
        assert ("3.4" in stops) == (slider is k_md)


def test_a_figures_download_leaves_the_lesson_open(visit):
    page = visit(LESSONS[1])
    with page.context.expect_page():
        page.locator(".downloads").get_by_role("link", name="PNG").click()
    assert page.url.endswith(LESSONS[1])


def test_after_back_a_sliders_number_and_picture_are_those_of_its_handle(visit):
    page = visit(LESSONS[1])
    panel = page.locator(".sliders")
    slider = panel.locator("input").nth(1)

    def state():
        return slider.input_value(), panel.locator("output").all_inner_texts(), shown(panel)

    slider.press("ArrowRight")
    moved = state()
    page.locator("article").get_by_role("link", name="VDOP", exact=True).first.click()
    page.wait_for_url("**/glossary.html#vdop")
    page.go_back()
    assert state() == moved


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_leads_to_the_install_page_and_shows_no_chores(name):
    lesson = article(name)
    assert "../docs/book/install.html" in addresses(lesson.select_one("p:has(> em:only-child a)"))
    for chore in ("pip install", "returns nothing yet", "lesson.publish"):
        assert chore not in lesson.get_text()


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.name[:2])
def test_a_lesson_offers_its_notebook_and_its_figure(visit, notebook):
    page = visit(f"notebooks/{notebook.stem}.html")
    offer = page.locator(".downloads")
    with page.expect_download() as started:
        offer.get_by_role("link", name="the notebook").click()
    assert started.value.suggested_filename == notebook.name
    assert started.value.path().read_bytes() == notebook.read_bytes()
    for kind in ("png", "pdf", "csv"):
        address = offer.get_by_role("link", name=kind.upper()).get_attribute("href")
        original = ROOT / f"figures/fig{notebook.name[:2]}.{kind}"
        assert (BOOK / "notebooks" / address).read_bytes() == original.read_bytes()


def test_the_front_page_starts_with_the_short_path_and_the_results_lead_to_their_lessons():
    front = article("index.html")
    short_path = [LESSONS[0], LESSONS[1], LESSONS[8], "notebooks/homework.html"]
    assert addresses(front.select_one("#start-here ol")) == short_path
    assert "docs/book/install.html" in addresses(front.select_one("#start-here"))
    assert addresses(front.select_one(".gallery")) == LESSONS
    assert addresses(front).index("figures/results.html") < addresses(front).index(LESSONS[0])
    assert "../docs/book/install.html" in addresses(article("notebooks/homework.html"))
    name = front.select_one('a[href="figures/results.html"]').get_text()
    assert article("figures/results.html").h1.get_text().startswith(name)
    figures = article("figures/results.html").select("section[id^=figure-]")
    assert all(figure.img for figure in figures)
    assert [addresses(figure)[0] for figure in figures] == [f"../{name}" for name in LESSONS]


@pytest.mark.parametrize(
    ("query", "first"),
    [
        ("VMAX", "glossary.html#vmax"),
        ("alerts", "glossary.html#alert"),  # and not "False alert"
        ("protection levels", "glossary.html#vpl"),
        ("excludes", "glossary.html#exclusion"),
        ("GBAS", "glossary.html#laas"),
        ("reference receivers", "glossary.html#reference-receiver"),
        ("macOS", "install.html#macos"),
        ('"common cause"', "glossary.html#common-cause"),
        ("“B-value”", "glossary.html#b-value"),
        ("KMD", "glossary.html#k-md"),
        ("k md", "glossary.html#k-md"),
        ("what is VDOP?", "glossary.html#vdop"),
        ("What's a budget", "glossary.html#budget"),
    ],
)
def test_a_search_opens_with_the_glossarys_entry_or_else_a_heading(visit, query, first):
    page = visit(f"search.html?q={query}")
    assert page.locator("#search-results a").first.get_attribute("href").endswith(first)


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("K_FFD", "False-alert (fault-free detection)"),
        ("Q(x)", "The area right of"),
        ("TVPL", "Limits on the vertical B value"),
        ("Emax", "The most dangerous fault"),
        ("sigma_gnd", "One receiver"),
    ],
)
def test_a_symbol_is_found_as_any_term_is(visit, query, words):
    page = visit(f"search.html?q={query}")
    page.locator("#search-results a").first.click()
    page.wait_for_url("**/glossary.html#*")
    assert words in page.locator("tr:has(:target)").inner_text()


@pytest.mark.parametrize("width", [390, 1366])
def test_after_back_an_open_fold_is_open_and_in_the_same_place(visit, width):
    page = visit(LESSONS[7])
    page.set_viewport_size({"width": width, "height": 760})
    solution = page.locator("details", has_text="Solution 1")
    solution.locator("summary").click()
    link = solution.get_by_role("link", name="continuity")
    link.evaluate("link => link.scrollIntoView({block: 'center', behavior: 'instant'})")
    before = link.bounding_box()["y"]
    link.click()
    page.wait_for_url("**/glossary.html#continuity")
    page.go_back()
    page.wait_for_timeout(1500)
    assert link.is_visible() and link.bounding_box()["y"] == pytest.approx(before, abs=3)


def test_so_it_is_after_a_search_from_the_sidebar(visit):
    page = visit(LESSONS[7])
    page.set_viewport_size({"width": 1366, "height": 760})
    solution = page.locator("details", has_text="Solution 1")
    solution.locator("summary").click()
    page.locator(".sidebar-search").fill("VDOP")
    page.keyboard.press("Enter")
    page.wait_for_url("**/search.html*")
    page.go_back()
    solution.locator("p").first.wait_for(timeout=5000)


def test_the_conclusions_are_stacked_on_a_phone(visit):
    page = visit(LESSONS[11])
    table = page.locator("table", has_text="The paper concludes")
    for width, is_stacked in ((390, True), (1366, False)):
        page.set_viewport_size({"width": width, "height": 760})
        page.wait_for_timeout(300)
        assert ("stacked" in table.get_attribute("class")) == is_stacked


def test_a_search_finds_how_to_cite_this_version(visit):
    page = visit("search.html?q=cite")
    page.locator("#search-results a").first.click()
    section = page.locator("#how-to-cite")
    assert laaslib.__version__ in section.inner_text()
    file = BOOK / section.locator("a[download]").get_attribute("href")
    assert file.read_bytes() == (ROOT / "CITATION.cff").read_bytes()


@pytest.mark.parametrize("name", [LESSONS[0], "figures/results.html"])
def test_a_figures_downloads_lead_to_the_recipe_for_a_journal(visit, name):
    page = visit(name)
    page.locator(".downloads a:not([download])").first.click()
    assert "plots.drawing" in page.locator(":target").inner_text()


def test_only_a_change_of_width_stacks_the_tables_anew(visit):
    page = visit("figures/results.html")

    def stacked_after(width, height):
        page.locator("table").evaluate_all("all => all.forEach(x => x.classList.remove('stacked'))")
        page.set_viewport_size({"width": width, "height": height})
        page.wait_for_timeout(300)
        return page.locator("table.stacked").count()

    assert stacked_after(360, 760) and not stacked_after(360, 700) and stacked_after(370, 700)


def test_the_search_reads_formulas_as_plain_text_and_leaves_out_what_is_folded(visit):
    page = visit("search.html?q=K_MD")
    assert "K_MD" in page.locator("#search-results mark").all_inner_texts()
    everything = page.evaluate("ENTRIES.map(entry => entry.heading + ' ' + entry.text).join(' ')")
    assert "σ_v" in everything
    assert re.findall(r"[_^]\{.*?}|\\(?:sigma|mathrm|frac|sqrt|times|[(\[])|\$\w", everything) == []
    assert "N in the bound on VMAX (notebook" not in everything  # the set-up
    assert "Solution 1" not in everything
    assert "T = c · VDOP" in everything
    assert not page.get_by_text("Try a single word").is_visible()
    assert visit("search.html?q=zebra").get_by_role("status").inner_text() == "Places found: 0"
    assert page.get_by_text("Try a single word").is_visible()


@pytest.mark.parametrize("query", ["VMAX", "exclu"])
def test_prose_comes_before_code_and_tables(visit, query):
    excerpts = visit(f"search.html?q={query}").locator("#search-results p").all_inner_texts()
    is_code = [bool(re.search(r" · |\w\.\w+\(|print\(", excerpt)) for excerpt in excerpts]
    assert not any(is_code[:10]) and len(excerpts) > 10


def test_search_and_navigation(visit):
    page = visit("index.html")
    page.get_by_placeholder("Search").fill("VMAX")
    page.keyboard.press("Enter")
    assert page.locator("#search-results mark").nth(2).inner_text().upper() == "VMAX"
    page.locator("#search-results a", has_text="From ranges to height").first.click()
    page.wait_for_url("**/05_*.html#*")
    page.locator("article").get_by_role("link", name="VMAX", exact=True).first.click()
    page.wait_for_url("**/glossary.html#vmax")
    page.wait_for_timeout(1000)  # the page scrolls smoothly
    assert in_view(page, page.locator("tr", has=page.locator("#vmax")))
    for name, words in [("Results", "printed numbers"), ("Commands and files", "Exit status")]:
        page.locator(".sidebar-tree").get_by_role("link", name=name, exact=True).click()
        page.locator("article").get_by_text(words).wait_for()


@pytest.mark.parametrize(
    ("link", "status"), [("index.md", 0), ("absent.md", 1), ("index.md#no", 1)]
)
def test_a_broken_link_fails_the_build(tmp_path, save, link, status):
    import build

    save((ROOT / "docs/book/conf.py").read_bytes(), "source/conf.py")
    for name in ("static/book.css", "handouts/requirements.txt"):
        save("", f"source/{name}")
    save(f"# A page\n\n[A link]({link})\n", "source/index.md")
    assert build.render(tmp_path / "source", tmp_path / "book") == status
    assert (tmp_path / "book").exists() == (status == 0)
