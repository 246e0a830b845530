"""A number is read once, with its author's decimal mark."""

from tests.editor.tab import Tab, saved
from tests.factories import make_draft


def test_a_comma_in_french_equals_a_point_in_english(team):
    french, english = (make_draft(team, outside_diameter="100 mm") for _ in range(2))
    one = Tab(team.engineer, french, language="fr").type({"outside_diameter": "168,3"}).press("save")
    other = Tab(team.engineer, english).type({"outside_diameter": "168.3"}).press("save")
    assert saved(french)["outside_diameter"] == saved(english)["outside_diameter"] == "168.3 mm"
    assert one.number("minimum_thickness") == other.number("minimum_thickness")
    assert one["outside_diameter"] == "168,3"


def test_a_page_keeps_its_mark_when_the_language_changes_in_another_tab(team):
    draft = make_draft(team, elastic_pressure="1.250 MPa")
    tab = Tab(team.engineer, draft, language="fr")
    assert tab["elastic_pressure"] == "1,250"
    tab.client.defaults["HTTP_ACCEPT_LANGUAGE"] = "en"
    tab.press("save")
    assert saved(draft)["elastic_pressure"] == "1.250 MPa"


def test_a_number_with_two_readings_is_not_saved_with_one(team, draft):
    tab = Tab(team.engineer, draft, language="fr").type({"elastic_pressure": "1.250"}).press("save")
    assert "1250" in tab.notices()
    assert (tab["elastic_pressure"], saved(draft)["elastic_pressure"]) == ("1.250", "6.2 MPa")


def test_opening_a_number_with_two_readings_does_not_settle_it(team):
    draft = make_draft(team, elastic_pressure="1,250 psi", outside_diameter="168 mm", corrosion_allowance="3 mm")
    for language in ("en", "fr"):
        tab = Tab(team.engineer, draft, language=language).press("save")
        assert "1,250" in tab["elastic_pressure"]
        assert "invalid-input" in tab.codes()


def test_the_text_of_another_option_reads_the_same_for_a_colleague(team, draft):
    Tab(team.engineer, draft, language="fr").type({"corrosion_rate": "1,250"}).press("save")
    Tab(team.checker, draft).type({"either:corrosion": "corrosion_rate"}).press("save")
    assert saved(draft)["corrosion_rate"] == "1.250 mm/yr"
