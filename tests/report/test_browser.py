"""The page in a real Chromium, opened from a local file."""

import re
import shutil

import pytest

A4_LESS_MARGINS = 680
TOO_WIDE = """() => [...document.querySelectorAll('h1, p, li, img, table')]
    .filter(element => element.getBoundingClientRect().right > innerWidth + 1)
    .map(element => element.outerHTML.slice(0, 80))"""


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api", reason="needs Playwright")
    program = shutil.which("chromium") or pytest.skip("needs Chromium: apt-get install chromium")
    with api.sync_playwright() as playwright:
        yield (running := playwright.chromium.launch(executable_path=program))
        running.close()


@pytest.fixture
def complaints():
    """At its end, a test fails if its page has complained, or has asked for anything."""
    yield (found := [])
    assert found == []


@pytest.fixture
def show(browser, complaints, tmp_path):
    context, path = browser.new_context(offline=True), tmp_path / "page.html"

    def show(html, width):
        path.write_text(html, encoding="utf-8")
        tab = context.new_page()
        tab.set_viewport_size({"width": width, "height": 800})
        for event in ("console", "pageerror", "dialog", "requestfailed"):
            tab.on(event, lambda happening: complaints.append(happening))
        tab.on("request", lambda r: r.url == path.as_uri() or complaints.append(r.url))
        tab.goto(path.as_uri())
        return tab

    yield show
    context.close()


@pytest.mark.parametrize("width", [360, 1280])
def test_the_page_fits_the_screen(show, page, hostile, width):
    tab = show(page.html, width)
    assert tab.title().startswith(hostile) and tab.inner_text("h1").startswith(hostile)
    assert tab.evaluate(TOO_WIDE) == []
    assert tab.evaluate("document.documentElement.scrollWidth") <= width
    pictures = tab.eval_on_selector_all("img", "all => all.map(i => [i.naturalWidth, i.width])")
    assert len(pictures) > 10 and all(own > 0 and shown > 300 for own, shown in pictures)
    assert tab.locator("#verdict h2").bounding_box()["y"] < 800


def test_the_page_prints(show, page):
    tab = show(page.html, A4_LESS_MARGINS)
    tab.emulate_media(media="print")
    assert tab.evaluate(TOO_WIDE) == []
    assert 3 <= len(re.findall(rb"/Type\s*/Page\b", tab.pdf(format="A4"))) <= 8


def test_in_a_notebook_the_verdict_leads_to_its_findings(show, complaints, page):
    tab = show(f'<!DOCTYPE html><meta charset="utf-8">{page._repr_html_()}', 1000)
    assert complaints == []
    frame = tab.frame_locator("iframe")
    assert frame.locator("#finding-4").bounding_box()["y"] > 800
    frame.locator("#verdict a").nth(3).click()
    tab.frames[1].wait_for_url("**#finding-4")
    assert frame.locator("#finding-4").bounding_box()["y"] < 100
    # The frame allows no scripts, and so reports those with which Playwright has just driven it.
    complaints.clear()
