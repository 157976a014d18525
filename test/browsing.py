"""Opening our pages in the Chromium on the PATH, with no network."""

import shutil
from contextlib import contextmanager

NAMES = ("chromium", "chromium-browser", "google-chrome")
LAPTOP, PHONE = (1280, 800), (375, 720)
_QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]
_SLIDE = """(seconds) => {
  const slider = document.getElementById("slider");
  slider.value = seconds;
  slider.dispatchEvent(new Event("input"));
}"""


def browser_path():
    return next(filter(None, map(shutil.which, NAMES)), None)


def move_slider(page, seconds):
    page.evaluate(_SLIDE, seconds)


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=browser_path(), args=_QUIET, timeout=0)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def opened(browser, path, size=LAPTOP):
    """The page at ``path``. It may log nothing, raise nothing, and ask for nothing but itself."""
    context = browser.new_context(viewport={"width": size[0], "height": size[1]}, offline=True)
    page, complaints, requests = context.new_page(), [], []
    page.set_default_timeout(300_000)
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("dialog", lambda dialog: (complaints.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: requests.append(request.url))
    try:
        page.goto(path.as_uri())
        yield page
    finally:
        context.close()
    assert not complaints, complaints
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
