"""From an empty installation's first page to a PDF with three signatures."""

import re

import pytest
from playwright.sync_api import expect

from calcs.models import Project
from calcs.workflow import projects
from tests.browser.sheet import number
from tests.factories import PASSWORD, make_user
from tests.signing.samples import run

RUPTURE_DESIGN = {  # ISO 13704, 6.3
    "Material": "TP347",
    "Outside diameter": "168.3",
    "Elastic design pressure": "6.2",
    "Rupture design pressure": "5.8",
    "Maximum metal temperature": "690",
    "Corrosion allowance": "3.2",
}
PLACE = {"Project (needed": "Coker revamp", "Heater (needed": "H-201", "Coil (needed": "Radiant"}


class Mouse:
    def __init__(self, page):
        self.page = page

    def find(self, role, name):
        found = self.page.get_by_role(role, name=name, exact=name in RUPTURE_DESIGN)
        return (self.page.get_by_label(re.compile("password", re.I)) if name == "Password" else found).first

    def box(self, name):
        return self.find("textbox", name).or_(self.find("combobox", name))

    def press(self, role, name):
        self.find(role, name).click()

    def enter(self, name, text):
        self.box(name).fill(text)


class Keyboard(Mouse):
    """Tab, Shift+Tab, Enter and characters, and nothing else."""

    def reach(self, target):
        expect(target).to_be_visible()
        self.page.wait_for_load_state()
        element = target.element_handle()
        for _stop in range(150):
            place = element.evaluate("target => document.activeElement.compareDocumentPosition(target)")
            if place == 0:
                assert element.evaluate("target => getComputedStyle(target).outlineStyle") != "none"
                return
            self.page.keyboard.press("Tab" if place & 4 else "Shift+Tab")
        pytest.fail(f"The keyboard does not reach {target}")

    def press(self, role, name):
        self.reach(self.find(role, name))
        self.page.keyboard.press("Enter")

    def enter(self, name, text):
        self.reach(self.box(name))
        self.page.keyboard.type(text)


def sign_in(hand, user):
    hand.page.goto("/")
    hand.enter("User name", user.username)
    hand.enter("Password", PASSWORD)
    hand.press("button", "Sign in")
    expect(hand.page.get_by_role("heading", name="My work")).to_be_visible()
    return hand


def sign(hand, button, done):
    expect(hand.find("button", button)).to_be_visible()
    hand.enter("Password", PASSWORD)
    hand.press("button", button)
    expect(hand.page.get_by_text(done)).to_be_visible(timeout=40_000)


def whole_job(open_page, device):
    """The path of the downloaded PDF."""
    engineer, checker, approver = map(make_user, ("engineer", "checker", "approver"))
    hand = sign_in(device(open_page()), engineer)
    hand.press("link", "New calculation")
    for name, text in RUPTURE_DESIGN.items():
        hand.enter(name, text)
    assert number(hand.page, "minimum_thickness") == pytest.approx(13.9, rel=0.03)  # The standard reads its charts.
    for name, text in PLACE.items():
        hand.enter(name, text)
    hand.press("button", "Save as draft")
    hand.press("button", "Submit…")
    sign(hand, "Sign and submit", "submitted for checking")

    project = Project.objects.get()
    for user, link, button, done in (
        (checker, "Check", "Sign as checked", "is signed as checked"),
        (approver, "Approve", "Sign and approve", "is signed and approved"),
    ):
        projects.set_member(engineer, project, user, user.username)
        hand = sign_in(device(open_page()), user)
        hand.press("link", project.cases.get().document_number)
        hand.page.wait_for_url("**/revisions/**")
        hand.press("link", re.compile(f"^{link}$"))
        sign(hand, button, done)
    with hand.page.expect_download() as download:
        hand.press("link", "Signed PDF")
    return download.value.path()


def assert_three_valid_signatures(pdf):
    report = run("pdfsig", "-nocert", pdf)
    assert report.count("Signature Validation:") == report.count("Signature is Valid") == 3
    assert "Total document signed" in report
    assert all(f"Common Name: {role}" in report for role in ("Engineer", "Checker", "Approver"))


def test_three_people_issue_a_signed_sheet(open_page):
    pdf = whole_job(open_page, Mouse)
    assert_three_valid_signatures(pdf)
    assert all(text in run("pdftotext", pdf, "-") for text in ("Coker revamp", "168.3"))


@pytest.mark.slow
def test_three_people_issue_a_pdf_a_by_keyboard_alone(open_page, tmp_path):
    pdf = tmp_path / "sheet.pdf"
    pdf.write_bytes(whole_job(open_page, Keyboard).read_bytes())
    assert_three_valid_signatures(pdf)
    assert 'isCompliant="true"' in run("verapdf", "--flavour", "3b", pdf)
