"""Open a page in Chromium, and check what every page must satisfy."""

import re
from contextlib import contextmanager

PHONE, LAPTOP = 360, 1280


@contextmanager
def checked_page(browser, file):
    """Yield the page with everything unfolded, if it asks for nothing, raises nothing and fits both screens."""
    page = browser.new_page()
    problems = []
    page.on("request", lambda r: r.url.startswith(("data:", file.as_uri())) or problems.append(r.url))
    page.on("pageerror", lambda error: problems.append(error))
    page.on("dialog", lambda dialog: (problems.append(dialog.message), dialog.dismiss()))
    page.goto(file.as_uri())
    page.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))")
    for width in (PHONE, LAPTOP):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")
    yield page
    page.close()
    assert problems == []


def raw_tex(page):
    prose = page.evaluate("""() => {
        const copy = document.querySelector("main").cloneNode(true);
        copy.querySelectorAll("pre, code").forEach((each) => each.remove());
        return copy.textContent;
    }""")
    return re.findall(r".{0,20}(?:\$|\\[A-Za-z]{2,}|[_^]\{).{0,20}", prose)
