import pytest

from tests.editor.tab import RUPTURE, Tab, saved
from tests.factories import edit, make_draft

READ_FROM_THE_CHART = {"overrides.rupture_allowable": "37.3", "overrides.reason": "Figure E.16, own copy"}


@pytest.fixture
def hot(team):
    return make_draft(team, **RUPTURE)


def test_an_entered_value_needs_a_reason_and_then_replaces_the_curve(team, hot):
    tab = Tab(team.engineer, hot).type({"overrides.rupture_allowable": "37.3"}).press("Save")
    assert tab.note("overrides.reason") == "required"
    assert "cannot be submitted" in tab.press("Submit…").notices()
    tab.type(READ_FROM_THE_CHART).press("Save")
    assert tab.number("rupture.stress_thickness") == pytest.approx(5.8 * 168.3 / (2 * 37.3 + 5.8), abs=0.01)
    assert tab.page.xpath("//*[@data-line='rupture.allowable_stress']/@class") == ["overridden"]
    assert "/submit/" in tab.press("Submit…").path


def test_an_entered_value_goes_stale_saved_or_not_until_it_is_confirmed(team, hot):
    tab = Tab(team.engineer, hot).type(READ_FROM_THE_CHART).press("Recalculate")
    tab.type({"design_temperature": "720"}).press("Recalculate")
    assert "stale-override" in tab.press("Save").codes()
    assert "entered for 705" in tab.note("overrides.rupture_allowable")
    assert "stale-override" not in tab.press("Confirm the entered values").codes()
    assert "not saved" in tab.press("Submit…").notices()
    tab.press("Save")
    assert saved(hot)["overrides"]["entered_for"]["rupture_allowable"]["temperature_c"] == 720


def test_a_deviation_is_justified_on_the_sheet(team):
    tab = Tab(team.engineer, make_draft(team, **RUPTURE, design_life="250000 h"))
    assert tab.text("deviation-life-out-of-range")
    assert "needs a justification" in tab.press("Submit…").notices()
    tab.type({"life-out-of-range:justification": "Owner's specification, 4.2"}).press("Save").press("Submit…")
    assert "/submit/" in tab.path
    assert "Owner's specification, 4.2" in tab.page.text_content()


@pytest.mark.parametrize("typed", [{"elastic_pressure": "6.3"}, {"design_life": "long"}, {"material:hold": True}])
def test_signing_is_refused_while_a_field_is_not_saved(team, draft, typed):
    tab = Tab(team.engineer, draft).type(typed).press("Submit…")
    assert "not saved" in tab.notices()
    assert all(tab[name] for name in typed)


def test_signing_is_refused_once_somebody_else_has_saved(team, draft):
    tab = Tab(team.engineer, draft)
    edit(draft, team.checker, elastic_pressure="7 MPa")
    assert "Checker changed this draft" in tab.press("Submit…").notices()
    assert tab["elastic_pressure"] == "7"
