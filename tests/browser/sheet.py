"""Filling in the sheet, as a person does."""

import re

from playwright.sync_api import expect


def field(page, name):
    return page.locator(f"#editor [name='{name}']")


def settle(page):
    """Wait until the results belong to what is typed."""
    expect(page.locator("#editor")).not_to_have_class(re.compile(r"\bpending\b"))


def fill(page, texts):
    for name, text in texts.items():
        box = field(page, name)
        if box.evaluate("box => box.tagName") == "SELECT":
            box.select_option(text)
        else:
            box.fill(text)
    settle(page)


def number(page, line):
    settle(page)
    return float(page.locator(f"[data-line='{line}']").first.inner_text().replace(",", "."))


def save(page):
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator(".saved-mark")).to_be_visible()


def open_draft(open_page, user, draft, **options):
    page = open_page(user, **options)
    page.goto(f"/revisions/{draft.pk}/edit/")
    return page
