"""A project's design basis and the corrosion guidance, through the pages."""

import html
import re

from django.urls import reverse

from calcs.sheets import read_case
from calcs.workflow import drafts, projects
from tests.calculation.test_header import H303
from tests.factories import INPUTS, issue, make_draft
from tests.pages.test_settings import save


def test_drafts_follow_the_basis_and_issued_sheets_keep_theirs(client, team, no_pdfs):
    issued, draft = issue(team, make_draft(team)), make_draft(team, name="Second")
    assert save(client, team, design_basis="hg-t-20589", minimum_corrosion_allowance="4 mm").status_code == 302
    draft = type(draft).objects.get(pk=draft.pk)
    assert draft.verdict == "error"
    client.force_login(team.viewer)
    page = client.get(draft.get_absolute_url()).text
    assert [words for words in ("Table H-1", "Eq. (2.4.3-1)", "below the minimum of 4") if words not in page] == []
    assert "Table H-1" not in client.get(issued.get_absolute_url()).text


def test_the_basis_travels_in_the_issued_case_file(client, team, no_pdfs):
    projects.change_project(team.engineer, team.project, design_basis="hg-t-20589", minimum_corrosion_allowance="2 mm")
    team.coil.heater.project.refresh_from_db()
    case = issue(team, make_draft(team)).sheet().case.to_data()
    assert (case["design_basis"], case["minimum_corrosion_allowance"]) == ("hg-t-20589", "2 mm")


def test_a_case_cannot_choose_another_basis_than_its_projects(team):
    assert make_draft(team, design_basis="hg-t-20589").sheet().basis.standard == ""


def test_a_bad_minimum_is_refused_at_its_field(client, team):
    assert "needs a unit" in save(client, team, minimum_corrosion_allowance="2").text
    assert team.project.minimum_corrosion_allowance == ""


def test_the_estimated_rate_is_accepted_with_one_button(client, team):
    client.force_login(team.engineer)
    typed = INPUTS | {
        "material": "P5",
        "design_temperature": "370 degC",
        "service.fluid": "sulfur-oil",
        "service.sulfur": "1.5 %",
    }
    page = client.post(reverse("calcs:calculate"), typed).text
    assert "The estimate can be too low" in page
    action = re.search(r'value="([^"]+)" class="small">Accept the estimated rate', page)[1]
    page = client.post(reverse("calcs:calculate"), typed | {"action": html.unescape(action)}).text
    assert "The corrosion rate is the estimate of the corrosion guidance" in page


def test_a_header_is_issued_like_any_sheet(client, team, no_pdfs):
    client.force_login(team.engineer)
    draft = drafts.create_case(team.engineer, team.coil, read_case(H303, name="Outlet header"))
    editor = client.get(reverse("calcs:edit", args=[draft.pk])).text
    assert "1952" in editor
    assert "Reinforcement zone" in editor
    page = client.get(issue(team, draft).get_absolute_url()).text
    assert "Reinforcement zone" in page
