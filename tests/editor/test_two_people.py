import pytest

from calcs.models import Revision
from tests.editor.tab import RUPTURE, Tab, saved
from tests.factories import make_draft, submit


@pytest.fixture
def tabs(team, draft):
    return Tab(team.engineer, draft), Tab(team.checker, draft)


def test_changes_to_different_fields_are_both_kept(draft, tabs):
    mine, theirs = tabs
    theirs.type({"elastic_pressure": "70", "elastic_pressure:unit": "bar", "material:hold": True}).press("Save")
    assert "has been changed since" in mine.live().text
    mine.type({"corrosion_allowance": "4"}).press("Save")
    assert "70 bar" in mine.notices()
    assert saved(draft)["corrosion_allowance"] == "3.2 mm"
    mine.press("Save")
    assert (saved(draft)["elastic_pressure"], saved(draft)["corrosion_allowance"]) == ("70 bar", "4 mm")
    assert draft.holds == ["material"]


def test_a_field_that_both_changed_shows_both_before_anything_is_saved(draft, tabs):
    mine, theirs = tabs
    theirs.type({"elastic_pressure": "7"}).press("Save")
    mine.type({"elastic_pressure": "8"}).press("Save")
    assert all(said in mine.notices() for said in ("7 MPa", "Yours, 8 MPa"))
    assert (mine["elastic_pressure"], saved(draft)["elastic_pressure"]) == ("8", "7 MPa")
    theirs.type({"elastic_pressure": "9"}).press("Save")
    assert "9 MPa" in mine.press("Save").notices()


def test_their_entered_value_does_not_survive_my_temperature(team):
    draft = make_draft(team, **RUPTURE)
    mine, theirs = Tab(team.engineer, draft), Tab(team.checker, draft)
    theirs.type({"overrides.rupture_allowable": "37.3", "overrides.reason": "Chart"}).press("Save")
    mine.type({"design_temperature": "720", "overrides.rupture_exponent": "4.2", "overrides.reason": "Chart"})
    mine.press("Recalculate").press("Save")
    assert "entered for 705" in mine.note("overrides.rupture_allowable")
    assert "entered for" not in mine.note("overrides.rupture_exponent")


def test_what_i_typed_outlives_their_submission(team, draft, tabs, no_pdfs):
    mine = tabs[0].type({"elastic_pressure": "8"})
    submit(team, draft)
    assert "can no longer be changed" in mine.press("Save").notices()
    mine.press("Save mine as a new case")
    assert saved(Revision.objects.get(state="draft"))["elastic_pressure"] == "8 MPa"
    assert saved(draft)["elastic_pressure"] == "6.2 MPa"
