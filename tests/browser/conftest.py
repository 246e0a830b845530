"""Real Chromium against `live_server`. A script error on any page fails the test."""

import os
import shutil
from pathlib import Path
from unittest import mock

import pytest
from django.conf import settings
from django.test import Client
from playwright.sync_api import expect, sync_playwright

NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-gpu"]

expect.set_options(timeout=20_000)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="module")
def browser():
    """Per module, because Playwright keeps an event loop running in this thread, which other tests must not meet."""
    executable = os.environ.get("HEATERWEB_CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)
    with mock.patch.dict(os.environ, DJANGO_ALLOW_ASYNC_UNSAFE="true"), sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=executable, args=FLAGS)
        yield chromium
        chromium.close()


@pytest.fixture
def open_page(browser, live_server, transactional_db):
    """`open_page(user=None, javascript=True, **options)` gives a page in a profile of its own, signed in as `user`.

    `options` are those of `new_context`. Addresses may be relative: `page.goto("/")`.
    """
    contexts, errors = [], []

    def open_page(user=None, *, javascript=True, **options):
        context = browser.new_context(
            base_url=live_server.url,
            java_script_enabled=javascript,
            **{"viewport": {"width": 1366, "height": 900}, **options},
        )
        contexts.append(context)
        context.set_default_timeout(30_000)
        context.on("weberror", lambda error: errors.append(str(error.error)))
        context.on("console", lambda said: "Content Security Policy" in said.text and errors.append(said.text))
        if user is not None:
            client = Client()
            client.force_login(user)
            name = settings.SESSION_COOKIE_NAME
            context.add_cookies([{"name": name, "value": client.cookies[name].value, "url": live_server.url}])
        return context.new_page()

    yield open_page
    for context in contexts:
        context.close()
    assert not errors


@pytest.fixture
def page(open_page):
    """A page with nobody signed in."""
    return open_page()
