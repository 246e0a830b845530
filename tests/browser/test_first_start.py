from playwright.sync_api import expect

from heaterweb.accounts import links
from tests.accounts.support import NEW_PASSWORD, PASSWORD


def test_the_administrator_is_created_and_adds_a_colleague(open_page):
    page = open_page(javascript=False)
    page.goto(links.setup_path())
    page.get_by_label("Full name").fill("Administrator")
    page.get_by_label("User name").fill("admin")
    page.get_by_label("Password", exact=True).fill(PASSWORD)
    page.get_by_label("Password confirmation").fill(PASSWORD)
    page.keyboard.press("Enter")
    page.get_by_role("link", name="Users").click()
    page.get_by_role("link", name="Add a user").click()
    page.get_by_label("Full name").fill("Checker")
    page.get_by_label("User name").fill("checker")
    page.keyboard.press("Enter")

    colleague = open_page()
    colleague.goto(page.locator("#one-time-link").inner_text())
    colleague.get_by_label("New password", exact=True).fill(NEW_PASSWORD)
    colleague.get_by_label("New password confirmation").fill(NEW_PASSWORD)
    colleague.keyboard.press("Enter")
    colleague.get_by_role("link", name="Certificates").click()
    expect(colleague.get_by_role("link", name="Users")).to_have_count(0)
    with colleague.expect_download() as download:
        colleague.get_by_role("link", name="Download").click()
    assert download.value.path().read_text().startswith("-----BEGIN CERTIFICATE-----")
    colleague.get_by_role("button", name="Sign out").click()
    expect(colleague.get_by_role("heading", name="Sign in")).to_be_visible()
