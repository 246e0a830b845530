"""axe finds nothing serious on any page, and a checker's pages fit a tablet.

Those are opened on a tablet in French, which has the longest words, and the others at a desk in English.
"""

from importlib.resources import files

import pytest
from playwright.sync_api import expect

from tests import factories
from tests.browser.sheet import fill, open_draft
from tests.pages.tour import tour

pytestmark = pytest.mark.slow

TABLET = {"viewport": {"width": 768, "height": 1024}, "has_touch": True, "locale": "fr"}
SEEN_ELSEWHERE = {name: ["article.sheet"] for name in ("revision", "submit", "check", "approve")}
"""Their sheet is that of the stop "to check"."""
AXE = (files("axe_playwright_python") / "axe.min.js").read_text(encoding="utf-8")
UNFOLD = """() => {
  for (const part of document.querySelectorAll("details:not([data-row])")) part.open = true;
  for (const box of document.querySelectorAll(".show-more, .show-sources")) box.checked = true;
  const row = document.querySelector("details[data-row]");
  if (row) return new Promise((done) => { row.addEventListener("toggle", () => done()); row.open = !row.open; });
}"""
FAULTS = """async (exclude) => {
  const rules = { region: { enabled: false } }; // It is slow, and never serious.
  const { violations } = await axe.run({ exclude }, { resultTypes: ["violations"], preload: false, rules });
  const { scrollWidth, clientWidth } = document.documentElement;
  return violations.filter(({ impact }) => ["serious", "critical"].includes(impact))
    .map(({ id, nodes }) => `${id}: ${nodes.length} like ${nodes[0].html.slice(0, 200)}`)
    .concat(scrollWidth > clientWidth ? [`overflow: ${scrollWidth} px wide`] : []);
}"""


def faults_of(page, exclude=()):
    page.evaluate(UNFOLD)
    page.wait_for_selector("#editor.pending", state="detached")
    page.evaluate(AXE)  # The content security policy would refuse a script element.
    return page.evaluate(FAULTS, list(exclude))


def test_a_bad_page_is_caught(open_page):
    page = open_page(**TABLET)
    page.goto("/accounts/login/")
    page.evaluate("document.body.insertAdjacentHTML('beforeend', '<input><canvas width=900></canvas>')")
    assert [fault.partition(":")[0] for fault in faults_of(page)] == ["label", "overflow"]


def test_every_page(open_page, settings):
    settings.EMAIL_ENABLED = True
    pages, faults, seen = {}, [], set()
    for stop in (stop for stop in tour("(north train)") if not stop.download):
        reader = stop.user, stop.for_checkers
        page = pages[reader] = pages.get(reader) or open_page(stop.user, **(TABLET if stop.for_checkers else {}))
        assert page.goto(stop.address).status == stop.status, stop
        faults += [f"{stop.name}: {fault}" for fault in faults_of(page, SEEN_ELSEWHERE.get(stop.name, ()))]
        seen.add(stop.name)
    assert seen >= {"setup", "home", "edit", "edit life", "edit header", "check", "users"}
    assert not faults, "\n".join(faults)


def test_the_pages_that_only_answer_a_form(open_page):
    team = factories.make_team()
    draft = factories.make_draft(team)
    page = open_draft(open_page, team.engineer, draft)
    draft = factories.edit(draft, team.engineer, elastic_pressure="7 MPa")
    fill(page, {"elastic_pressure": "8"})
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator(".clash")).to_be_visible()
    page.wait_for_load_state()
    assert faults_of(page) == []

    pdf = {"name": "sheet.pdf", "mimeType": "application/pdf", "buffer": factories.submit(team, draft).pdf()}
    page = open_page(**TABLET)
    page.goto("/verify/")
    page.locator("[type=file]").set_input_files(pdf)
    page.locator("main .primary").click()
    expect(page.locator(".answers")).to_be_visible()
    page.wait_for_load_state()
    assert faults_of(page) == []
