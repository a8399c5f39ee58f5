from contextlib import ExitStack

import pytest

from support.browser import PATIENCE_MS, chromium
from support.console import running_console


# Not for the session: while Playwright runs, no other test can start an event loop.
@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    """A tablet. The test fails if a script throws, the CSP is broken, or anything is asked of another machine."""
    context = browser.new_context(viewport={"width": 1180, "height": 820}, has_touch=True)
    context.set_default_timeout(PATIENCE_MS)
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(error.stack))
    page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
    page.on("request", lambda request: request.url.startswith("http://127.0.0.1:") or faults.append(request.url))
    yield page
    context.close()
    assert not faults


@pytest.fixture
def serve():
    with ExitStack() as stack:
        yield lambda scenario, **options: stack.enter_context(running_console(scenario, **options))
