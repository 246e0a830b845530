"""A survey's pages and downloads, and its way through the records."""

import io
import json
from datetime import datetime

import lxml.html
import pytest
from django.urls import reverse
from openpyxl import load_workbook

import heaterweb
from calcs.documents import requisition
from calcs.exchange.life.reading import Source
from calcs.framework.display import Style
from calcs.models import Revision
from calcs.views.extracts import extract_of
from calcs.workflow import archiving, closing, drafts, equipment, life, projects, revising, thickness, verifying
from heaterweb.cli import main
from tests import factories
from tests.api.support import Caller
from tests.forms.visitor import visit
from tests.life.plant import life_draft
from tests.survey.heaters import plant, table, tubes_of
from tests.survey.records import INPUTS, WALLS, survey_draft


@pytest.fixture
def draft(team, client):
    client.force_login(team.engineer)
    return survey_draft(team)


def url(route, revision, query=""):
    return f"{reverse(f'calcs:{route}', args=[revision.pk])}?{query}"


def now(revision):
    return Revision.objects.get(pk=revision.pk)


def listed(client, revision, query=""):
    page = lxml.html.fromstring(client.get(url("survey_tubes", revision, query)).text)
    return "".join(page.xpath("//table[contains(@class, 'tubes')]/tbody//th/a/text()"))


def test_the_table_sorts_and_filters(client, draft):
    orders = {
        "": "123456",
        "sort=usable_life": "361245",
        "sort=-tube": "654321",
        "sort=action": "361245",
        "sort=x": "123456",
    }
    filters = {"action=replace": "3", "pass=B": "6", "doubtful=on": "3", "find=5": "5", "action=keep&pass=B": ""}
    assert {query: listed(client, draft, query) for query in orders | filters} == orders | filters
    assert listed(client, draft, "sort=-next_inspection")[-2:] == "63"


@pytest.mark.parametrize(("shade", "darkest"), [("usable_life", "3"), ("thinnest", "3"), ("corrosion_rate", "3")])
def test_the_map_is_darkest_at_the_worst_tube_and_has_no_colour(client, draft, shade, darkest):
    (drawn,) = lxml.html.fromstring(client.get(url("survey_tubes", draft, f"shade={shade}")).text).xpath(
        "//svg[@class='tiles']"
    )
    assert drawn.xpath(".//a[rect/@fill='#404040']/text[1]/text()") == [darkest]
    assert all(
        len(set(zip(*[iter(fill[1:])] * (len(fill) // 3), strict=True))) == 1 for fill in drawn.xpath(".//a//@fill")
    )


def test_a_tube_shows_its_readings_and_the_life_sheet_of_each_point(client, draft):
    worst, other = (client.get(url("survey_tube", draft, f"pass=B&tube=6&point={point}")) for point in "01")
    assert "Tube 6, top" in worst.text
    assert "Tube 6, low" in other.text
    assert (len(worst.context["readings"]), worst.context["differs"]) == (6, False)
    assert client.get(url("survey_tube", draft, "pass=A&tube=6")).status_code == 404


def test_a_reading_is_set_aside_with_a_reason_and_can_count_again(client, draft):
    address, slip = url("survey_tube", draft, "pass=A&tube=3"), {"reading": "walls.csv, E10"}
    assert client.post(address, slip).context["form"].errors.keys() == {"reason"}
    for _twice in range(2):
        client.post(address, slip | {"reason": "On a <weld>"})
    (row,) = now(draft).read_inputs().values["set_aside"]
    assert (row["reading"], now(draft).sheet().number("tubes.replace")) == (4.1, 0)
    assert "On a &lt;weld&gt;" in client.get(draft.get_absolute_url() + "?view").text
    client.post(address, {"count_again": row["id"]})
    assert now(draft).sheet().number("tubes.replace") == 1


def test_what_if_changes_nothing_until_it_is_taken(client, draft):
    address = url("survey_what_if", draft, "target_date=2033-01-01")
    assert client.get(address).context["more"] == ["B-6"]
    assert "too" in client.get(url("survey_what_if", draft, "hotter=70")).text
    assert client.get(url("survey_what_if", draft, "pressure=high")).context["form"].errors.keys() == {"pressure"}
    assert "above the limit" in client.get(url("survey_what_if", draft, "hotter=300")).text
    client.post(address, {"version": "0"})
    assert now(draft).sheet().number("tubes.replace") == 1
    client.post(address, {"version": draft.version})
    assert now(draft).sheet().number("tubes.replace") == 2


def test_a_trial_and_the_requisition_say_when_a_new_tube_would_not_last(client, team, draft):
    own = survey_draft(team, name="Other", new_thickness="8 mm")
    assert not client.get(url("survey_what_if", own, "hotter=1")).context["deviations"]
    later = url("survey_what_if", own, "target_date=2033-01-01")
    assert "does not reach the target either" in client.get(later).text
    client.post(later, {"version": own.version})
    extract = extract_of(now(own), now(own).sheet(), requisition.TITLE, "requisition.html", Style())
    assert "does not reach the target either" in requisition.requisition_html(extract)


def test_the_alarm_list_names_the_tubes_to_replace_first(client, team, draft, no_pdfs):
    own = factories.issue(team, survey_draft(team, name="Other", limits={"margin": "10 K"}))
    notes = load_workbook(io.BytesIO(client.get(url("limits_workbook", own)).content))["Notes"].values
    assert ("The operating limits hold only once these tubes are replaced: 3.",) in notes


def test_hotter_means_every_pass(client, team, draft):
    own = survey_draft(team, name="Other", passes=[{"name": "B", "future.temperature": "650 degC"}])
    client.post(url("survey_what_if", own, "hotter=18&units=usc"), {"version": own.version})
    values = now(own).read_inputs().values
    assert (values["future.temperature"], values["passes"][0]["future.temperature"]) == pytest.approx((650, 660))


def test_the_workbook_has_numbers_and_dates_and_keeps_names_as_text(client, team, draft):
    own = survey_draft(team, WALLS | {("B", "=7", ""): (9, 9, 9)}, name="Other")
    book = load_workbook(io.BytesIO(client.get(url("survey_workbook", own, "units=usc")).content))
    head, *rows = book["Tubes"].values
    tubes = {row[1]: dict(zip(head, row, strict=True)) for row in rows}
    assert tubes["3"]["Thinnest wall [in]"] == pytest.approx(4.1 / 25.4)
    assert (tubes["3"]["Action"], tubes["3"]["End date"]) == ("Replace", datetime(2024, 1, 1))
    assert {cell.data_type for cell in book["Tubes"]["B"]} == {"s"}
    assert [row[2] for row in book["Requisition"].values] == ["Tube", "3"]
    assert ("State", "DRAFT – NOT CHECKED") in list(book["Decision"].values)


def test_an_export_keeps_the_typed_past_aside_and_its_thermocouples_are_ticked(client, team, draft):
    life.add_export(team.engineer, draft, "plant.csv", Source.of(plant({"TI-1": 600, "TI-2": 640})), {})
    assert now(draft).unused["past.temperature"] == "640 degC"
    boxes = lxml.html.fromstring(client.get(url("history_files", draft)).text).xpath("//input[@name='watches']/@value")
    client.post(url("survey_thermocouples", draft), {"watches": [boxes[0], boxes[3], "7"]})
    assert [tubes_of(now(draft).sheet())[name]["thermocouple"] for name in "16"] == ["TI-1", "TI-2"]
    assert load_workbook(io.BytesIO(client.get(url("history_log", draft)).content)).active.max_row > 1
    assert "Thermocouples that watch this tube" in client.get(url("survey_tube", draft)).text

    mine, theirs = (visit(user, url("history_files", draft)) for user in (team.engineer, team.checker))
    theirs.press("Assign the thermocouples", {"watches": [boxes[0], boxes[1]]})
    after = mine.press("Assign the thermocouples", {"watches": [boxes[0], boxes[2], boxes[3]]})
    assert after.html.xpath("//input[@name='watches'][@checked]/@value") == boxes[:3]


def test_a_survey_starts_from_the_design_and_its_pages_wait_for_the_files(client, team, no_pdfs):
    client.force_login(team.engineer)
    design = factories.issue(team, factories.make_draft(team, wall={"thickness": "9 mm", "basis": "minimum"}))
    client.post(reverse("calcs:new_survey", args=[team.coil.pk]), {"design": design.pk})
    started = Revision.objects.get(case__kind="survey")
    assert started.read_inputs().stored["new_thickness"] == "9 mm"
    assert started.read_inputs().values["outside_diameter"] == design.sheet().number("outside_diameter")
    for route in ("survey_tubes", "survey_tube", "survey_what_if", "survey_workbook", "survey_requisition_pdf"):
        assert "Thickness tables" in client.get(url(route, started, "hotter=5"), follow=True).text


def test_the_signed_report_verifies_and_the_next_campaign_is_a_new_revision(client, team, draft):
    first = factories.issue(team, draft)
    assert verifying.verify(first.pdf()).holds
    assert client.post(url("survey_tube", first), {"reading": "walls.csv, E2", "reason": "Late"}).context["form"].errors
    second = revising.revise(team.engineer, first)
    later = table(dict.fromkeys(WALLS, (5.9,)), ["2027-06-01"])
    second = thickness.add_table(team.engineer, second, "2027.csv", later)
    changes = {
        "target_date": "2031-01-01",
        "replacements": [{"tube": "3", "date": "2024-01-20", "thickness": "7.5 mm"}],
    }
    second = drafts.save_draft(team.engineer, second, second.read_inputs().changed(changes), version=second.version)
    assert tubes_of(second.sheet())["3"]["long_term_rate"] == pytest.approx(1.6 / (1228 / 365))
    assert len(client.get(url("survey_tube", first)).context["readings"]) == 3
    assert "2027.csv" in client.get(url("compare", second)).text


def test_the_plant_page_lists_what_is_approved_soonest_first(client, team, draft, no_pdfs):
    def rows():
        found = client.get(reverse("calcs:in_service")).context["rows"]
        return [(row["heater"], row["first"].end, row["to_replace"]) for row in found]

    assert rows() == []
    other = equipment.create_coil(
        team.engineer, equipment.create_heater(team.engineer, team.project, "Coker", "H-2"), "Radiant"
    )
    sound = factories.issue(team, survey_draft(team, {("", "1", ""): (8, 7, 6)}, other))
    spent = factories.issue(team, draft)
    factories.issue(team, life_draft(team))
    assert rows() == [(team.heater, "2024-01-01", 1), (other.heater, "2029-12-31", 0)]
    assert client.get(reverse("calcs:in_service")).context["rows"][1]["due"].inspection == "2026-12-31"
    closing.void(team.approver, spent, "Wrong heater")
    archiving.set_archived(team.engineer, sound.case, True)
    assert [(heater, count) for heater, _end, count in rows()] == [(team.heater, 0)]
    client.force_login(team.outsider)
    assert rows() == []


def test_the_command_line_and_the_library_give_the_table(tmp_path, capsys):
    (tmp_path / "walls.csv").write_bytes(table(WALLS))
    (case := tmp_path / "case.json").write_text(json.dumps(INPUTS | {"survey_file": "walls.csv"}))
    main(["calc", str(case), "--json", "--xlsx", str(tmp_path / "a.xlsx"), "--requisition", str(tmp_path / "b.xlsx")])
    result = json.loads(capsys.readouterr().out)
    named = {"tube", "pass", "thickness", "corrosion_rate", "damage", "growth", "usable_life", "governing", "action"}
    assert result["tables"]["tubes"][2].keys() >= named
    assert (result["tables"]["tubes"][2]["action"], result["results"]["governing_tube"]["value"]) == ("replace", "3")
    assert result["tables"]["tubes"][2]["usable_life"] == result["results"]["remaining_life.usable"]["value"]
    assert heaterweb.calculate(case).tables["tubes"] == result["tables"]["tubes"]
    assert load_workbook(tmp_path / "a.xlsx")["Surveyed tubes"].max_row == 7
    assert "Requisition" in load_workbook(tmp_path / "b.xlsx").sheetnames


def test_the_editor_shows_the_replaced_tubes_once(client, team):
    draft = survey_draft(team, replacements=[{"tube": "3", "date": "2024-01-20", "thickness": "7.5 mm"}])
    assert draft.sheet().table("replacements")
    client.force_login(team.engineer)
    page = lxml.html.fromstring(client.get(url("edit", draft)).text)
    assert page.xpath("//input[@value='2024-01-20']")
    assert not page.xpath("//caption[contains(., 'Tubes that were replaced')]")


def test_the_workbook_is_in_plant_units_from_the_page_and_from_the_api(client, team):
    projects.change_project(team.engineer, team.project, plant_units={"length": "in"})
    draft = survey_draft(team)
    client.force_login(team.engineer)
    for answer in (
        client.get(url("survey_workbook", draft)),
        Caller(team.engineer)("GET", f"/revisions/{draft.pk}/tubes"),
    ):
        assert "Thinnest wall [in]" in next(load_workbook(io.BytesIO(answer.content))["Tubes"].values)
