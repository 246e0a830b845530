from playwright.sync_api import expect

from calcs.models import Revision
from tests import factories

CELLS = (
    "Coil\tCase\tMaterial\tOD\tPSV set\tDesign TMT [°C]\tCA [mm]\n"
    "Radiant\tDesign\tTP347\t168,3\t70\t425\t3,2\n"
    "Shield\tDesign\tP9\t114,3\t40\t500\t3\n"
)


def test_pasted_cells_are_mapped_previewed_and_saved_without_scripts(open_page):
    team = factories.make_team()
    factories.make_draft(team)
    page = open_page(team.engineer, javascript=False)
    page.goto(f"/heaters/{team.heater.pk}/import/")
    page.get_by_label("Or cells pasted").fill(CELLS)
    page.get_by_role("button", name="Read the list").click()
    page.get_by_label("Unit of column D1").fill("mm")
    page.get_by_label("What column E1 holds").select_option("elastic_pressure")
    page.get_by_label("Unit of column E1").fill("barg")
    page.keyboard.press("Enter")
    expect(page.get_by_role("row", name="Radiant")).to_contain_text("6.2 MPa → 70 bar")
    page.get_by_role("button", name="Save 2 drafts").click()
    expect(page.get_by_role("status")).to_contain_text("New cases: 1. Drafts updated: 1.")
    assert [r.read_inputs().values["elastic_pressure"] for r in Revision.objects.order_by("pk")] == [7, 4]
