import re
import zipfile
from pathlib import Path
from urllib.parse import unquote, urlparse
from urllib.request import url2pathname

import pytest
from scipy import stats

from book.publish import decks
from book.publish.browser import OFFLINE, find_browser
from mtilib import scan_probability

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
HTML = ROOT / "_build" / "html"
PAGES = re.findall(r"(?:root|file): (\S+)", (ROOT / "_toc.yml").read_text())
# Text and formulas may scroll inside their own box, but must not be cut off by the article's.
OVERFLOW = """() => [document.documentElement, document.querySelector('.bd-article-container')]
    .map(e => e.scrollWidth - e.clientWidth)"""


@pytest.fixture(scope="module")
def browser(require):
    chromium = find_browser()
    require(chromium, "there is no Chrome, Chromium or Edge")
    require((HTML / "index.html").exists(), "the book is not built: run `make book`")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=OFFLINE)


@pytest.fixture
def visit(browser):
    context, problems = browser.new_context(), []

    def refuse(route):
        problems.append(f"a request for {route.request.url}")
        route.abort()

    context.route(re.compile("^(?!file:|data:|blob:)"), refuse)

    def visit(name, width=1280):
        page = context.new_page()
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("requestfailed", lambda request: problems.append(f"could not load {request.url}"))
        page.set_viewport_size({"width": width, "height": 900})
        page.goto((HTML / f"{name}.html").as_uri())
        page.evaluate("async () => { await window.MathJax?.startup?.promise }")
        return page

    yield visit
    context.close()
    assert not problems


@pytest.mark.exhaustive
@pytest.mark.parametrize("name", PAGES)
def test_page(name, visit):
    page = visit(name)
    assert page.locator("article .math").count() == page.locator("article mjx-container").count()
    assert page.locator("mjx-merror").count() == 0
    prose = " ".join(page.locator("article p").all_text_contents())
    assert not re.search(r"\$|\*\*|```|rich output|\bnan\b", prose) or name == "book/api"
    images = page.locator("article img").evaluate_all(
        "all => all.map(i => [i.naturalWidth, i.alt])"
    )
    assert all(width > 0 and len(alt) > 30 for width, alt in images)
    for link in set(page.locator("a[href]").evaluate_all("all => all.map(a => a.href)")):
        if (url := urlparse(link)).scheme == "file":
            target = Path(url2pathname(url.path))
            assert target.is_file(), link
            assert not url.fragment or f'id="{unquote(url.fragment)}"' in target.read_text(
                "utf-8"
            ), link
    assert max(page.evaluate(OVERFLOW)) <= 1
    phone = visit(name, 390)
    phone.evaluate("document.querySelectorAll('article details').forEach(d => d.open = true)")
    assert max(phone.evaluate(OVERFLOW)) <= 1


CUT_OFF = """() => [...document.querySelectorAll('article div.math')].map(box => [
    box.querySelector('mjx-math').getBoundingClientRect().width > box.clientWidth + 1,
    box.previousElementSibling?.matches('.scroll-cue') ?? false,
])"""


@pytest.mark.exhaustive
def test_nine_formulas_in_ten_fit_a_phone_and_the_rest_say_so(visit):
    formulas = []
    for name in PAGES:
        page = visit(name, 390)
        page.evaluate("async () => { await document.fonts.ready }")
        page.wait_for_function(f"({CUT_OFF})().every(([cut, cued]) => cued || !cut)")
        formulas += [cut for cut, _ in page.evaluate(CUT_OFF)]
        page.close()
    assert len(formulas) > 100 and sum(formulas) <= len(formulas) / 10


def test_a_wide_table_says_that_it_scrolls_only_where_it_does(visit):
    cue = ".scroll-cue + #table-3-compared"
    visit("notebooks/audit", 390).wait_for_selector(cue)
    wide = visit("notebooks/first_interval")  # it has a table with formulas, which fits
    wide.evaluate("() => new Promise(done => setTimeout(done, 500))")
    assert wide.locator(".scroll-cue + .pst-scrollable-table-container").count() == 0


def test_a_fold_names_what_it_opens(visit):
    labels = visit("notebooks/first_interval").locator("details.hide .collapsed").all_inner_texts()
    assert "Show the code that draws the figure" in labels and "Show the code" not in labels


def test_the_index_leads_to_the_front_page(visit):
    page = visit("book/index")
    page.goto((HTML / "index.html").as_uri())
    page.wait_for_url("**/book/index.html")
    assert "independent reproduction" in page.inner_text("article")


def test_the_phone_menu_opens(visit):
    from playwright.sync_api import expect

    page = visit("book/index", 390)
    link = page.locator(".bd-sidebar-primary a", has_text="How many values")
    expect(link).not_to_be_in_viewport()
    page.locator("button.primary-toggle:visible").first.click()
    expect(link).to_be_in_viewport()


@pytest.mark.parametrize(("width", "shown"), [(1280, ".on-desk"), (390, ".on-phone")])
def test_a_phone_gets_its_own_figure(width, shown, visit):
    images = visit("notebooks/validation", width).locator("#figure-5 img:visible")
    assert images.count() == 1 and images.evaluate("(i, shown) => i.matches(shown)", shown)


def test_search_finds_the_scan_statistic(visit):
    page = visit("search")
    page.goto(f"{page.url}?q=scan+statistic")
    assert page.wait_for_selector("#search-results a[href*='calibration.html']")


def test_a_solution_unfolds(visit):
    page = visit("notebooks/first_interval")
    solution = page.locator(".solution").nth(2)
    folded = solution.bounding_box()["height"]
    solution.locator(".admonition-title").click()
    page.wait_for_function(
        "([e, h]) => e.offsetHeight > 3 * h", arg=[solution.element_handle(), folded]
    )
    assert "Too few values" in solution.inner_text()


def test_code_and_checks_unfold(visit):
    page = visit("notebooks/calibration")
    for selector, words in (("details.hide", "setup("), ("details.check-line", "allowed error")):
        folded = page.locator(selector).first
        assert words not in folded.inner_text() and folded.bounding_box()["height"] < 30
        folded.locator("summary").click()
        assert words in folded.inner_text()


def test_a_chapter_leads_to_the_api_and_on_to_the_source(visit):
    page = visit("notebooks/first_interval")
    page.locator("article a[href$='#mtilib.retained_count']").first.click()
    page.locator("[id='mtilib.retained_count'] .viewcode-link").click()
    page.wait_for_url("**/scan.html#retained_count")
    assert "def retained_count" in page.inner_text("#retained_count")


def predict_by_keyboard(page):
    page.wait_for_selector(".explorer .scatterlayer path", state="attached")
    answer = page.locator(".explorer-answer")
    assert not answer.is_visible()
    page.focus(".explorer-question button")
    for key in ("Tab", "Enter"):
        page.keyboard.press(key)
    assert page.inner_text("[aria-pressed=true]") in page.inner_text(".explorer-guess")
    page.press(".explorer-answer summary", "Enter")
    assert len(answer.inner_text()) > 80


@pytest.mark.parametrize(
    ("name", "menus"), [("first_interval", 3), ("calibration", 3), ("mean_tilted", 1)]
)
def test_an_explorer_follows_each_control_by_keyboard(name, menus, visit):
    page = visit(f"notebooks/{name}")
    predict_by_keyboard(page)

    def state():
        return page.inner_text(".explorer-text"), page.inner_html(".explorer .scatterlayer")

    assert page.locator(".explorer select").count() == menus
    moves = [(page.locator(".explorer input"), "ArrowRight")]
    for menu in page.locator(".explorer select").all():
        moves.append((menu, "ArrowUp" if menu.evaluate("m => m.selectedIndex") else "ArrowDown"))
    for control, key in moves:
        text, drawing = state()
        control.press(key)
        assert state()[0] != text and state()[1] != drawing
    assert name != "mean_tilted" or "retained mean" in page.text_content(".explorer .legend")


def test_an_explorers_numbers_are_the_librarys(visit):
    page = visit("notebooks/calibration")
    page.wait_for_selector(".explorer .scatterlayer path", state="attached")
    page.locator(".explorer select").nth(2).select_option("0.8")
    k, level = re.search(
        r"Keeping (\d+).*guarantee is (\S+)%", page.inner_text(".explorer-text")
    ).groups()
    assert float(level) == pytest.approx(100 * scan_probability(235, int(k), 0.8), abs=0.05)


def test_any_play_of_peel_meets_the_same_confidence(visit):
    page, widths = visit("notebooks/peel"), set()
    predict_by_keyboard(page)
    steps = int(re.search(r"(\d+) to go", page.inner_text(".explorer-text"))[1])
    level = stats.beta.sf(0.85, 99 - steps, steps + 2)
    for played, lefts in enumerate((0, 3, steps), 1):
        for key in ["ArrowLeft"] * lefts + ["ArrowRight"] * (steps - lefts + 1):  # one too many
            page.press("[data-move=left]", key)
        text = page.inner_text(".explorer-text")
        rate, width = re.search(r"hit in (\S+)%, with a median width of (\d+)", text).groups()
        assert f"of {played}." in text and float(rate) == pytest.approx(100 * level, abs=0.9)
        widths.add(width)
        page.press("[data-move=next]", "Enter")
    page.click("[data-move=right]")
    assert len(widths) == 3 and "0 peeled on the left and 1" in page.inner_text(".explorer-text")


@pytest.mark.parametrize("name", decks.deck_names())
def test_slides_work_offline_fit_and_reveal_their_steps(name, visit, site):
    page = visit("../site/book/index")
    for link in page.locator(".downloads a").evaluate_all("all => all.map(a => a.href)"):
        assert Path(url2pathname(urlparse(link).path)).is_file()
    page.click(".downloads a:text('Slides')")
    page.click(f"a[href='{name}.html']")
    page.wait_for_selector(".reveal.ready")
    page.evaluate("async () => { await MathJax.startup.promise }")
    assert page.locator(".math").count() == page.locator("mjx-container").count() > 0
    assert page.locator("mjx-merror").count() == 0
    for number in range(page.evaluate("Reveal.getTotalSlides()")):
        assert page.evaluate("Reveal.getIndices().h") == number
        slide = page.locator("section.present .slide")
        assert slide.evaluate("s => s.scrollWidth <= 1280 && s.scrollHeight <= 720")
        for step in slide.locator(".fragment").all():
            assert "visible" not in step.get_attribute("class")
            page.keyboard.press("ArrowRight")
            assert "visible" in step.get_attribute("class")
        page.keyboard.press("ArrowRight")
    assert all(page.locator("img").evaluate_all("all => all.map(i => i.naturalWidth)"))


def test_the_packs_explorers_work_with_no_other_file(visit, site, tmp_path):
    with zipfile.ZipFile(site / "downloads/mtilib-course.zip") as pack:
        (tmp_path / "explorers.html").write_bytes(pack.read("mtilib-course/explorers.html"))
    page = visit(tmp_path / "explorers")
    for name in ("samples", "count", "tilt", "peel"):
        page.wait_for_selector(f"#explorer-{name} .main-svg")
    before = page.inner_text("#explorer-peel .explorer-text")
    page.click("text=Peel the left")
    assert page.inner_text("#explorer-peel .explorer-text") != before


def test_figures_stay_light_in_dark_mode(visit):
    import io

    from matplotlib.image import imread

    page = visit("notebooks/calibration")
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    page.wait_for_selector(".explorer .main-svg")
    assert imread(io.BytesIO(page.locator("article h1").screenshot()))[..., :3].mean() < 0.4
    for figure in page.locator("article img:visible, .explorer-plot").all():
        pixels = imread(io.BytesIO(figure.screenshot()))[..., :3]
        assert pixels.mean() > 0.6 and pixels.min() < 0.3
