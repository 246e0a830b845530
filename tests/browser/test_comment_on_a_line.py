from playwright.sync_api import expect

from tests.factories import make_draft, make_team, submit, without_pdfs


def test_a_checker_comments_on_a_row_and_the_row_is_marked(open_page):
    team = make_team()
    with without_pdfs():
        revision = submit(team, make_draft(team))
    page = open_page(team.checker)
    page.goto(revision.get_absolute_url())
    row = page.locator("tr:is(#row-corrosion_allowance, :has(#row-corrosion_allowance))")
    row.get_by_role("button", name="Comment on this line").click()
    page.keyboard.type("Which source?")
    page.get_by_role("button", name="Add the comment").click()
    expect(page.locator("#comment-1")).to_contain_text("Corrosion allowance")
    expect(row.locator("a[href='#comment-1']")).to_be_visible()
