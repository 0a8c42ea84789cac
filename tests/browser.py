"""Headless Chromium for the tests of pages. A test module imports the fixtures `chromium` and `page`."""

import os

import pytest

from tests.programs import program


@pytest.fixture(scope="module")
def chromium():
    executable = program("chromium")
    if not os.environ.get("CI"):
        pytest.importorskip("playwright")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable)
        yield browser
        browser.close()


@pytest.fixture
def page(chromium):
    """A fresh tab. `page.requested` lists the URLs it asks for; a script error or a dialog fails the test."""
    context = chromium.new_context(viewport={"width": 1200, "height": 760})
    tab = context.new_page()
    tab.set_default_timeout(30_000)
    tab.requested, faults = [], []
    tab.on("request", lambda request: tab.requested.append(request.url))
    tab.on("pageerror", lambda error: faults.append(f"script error: {error}"))
    tab.on("dialog", lambda dialog: (faults.append(f"dialog: {dialog.message}"), dialog.dismiss()))
    yield tab
    context.close()
    assert not faults
