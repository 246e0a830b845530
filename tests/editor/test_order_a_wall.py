import pytest

from tests.editor.tab import Tab, saved
from tests.factories import make_draft


def test_a_proposed_wall_is_ordered_in_one_click_and_does_not_follow_the_duty(team, draft):
    """6.1 needs an average of 8.3 mm. NPS 6 has 7.11 mm in schedule 40S, and 10.97 mm in 80S."""
    tab = Tab(team.engineer, draft)
    assert not tab.text("section-rating")
    assert not tab.page.xpath("//details[@class='optional'][@open]")
    tab.press("Order schedule 80S")
    assert tab.number("wall.average_thickness") == 10.97
    assert "Ordered" in tab.text("section-order")
    assert tab.text("section-rating")
    assert "wall-too-thin" in tab.type({"corrosion_allowance": "8"}).press("Recalculate").codes()
    tab.press("Order this minimum wall").press("Save")
    assert saved(draft)["wall"] == {"thickness": "12.5 mm", "basis": "minimum"}  # 4.07 + 8, in steps of 0.5
    assert "wall-too-thin" not in tab.codes()


@pytest.mark.parametrize("language", ["en", "fr"])
def test_a_minimum_wall_is_ordered_in_the_units_of_the_tables(team, language):
    draft = make_draft(team, units="usc")
    tab = Tab(team.engineer, draft, language=language)
    (button,) = tab.page.xpath("//section[@id='section-order']//button[contains(@value, '\"minimum\"')]/@value")
    tab.press(button).press("save")
    assert saved(draft)["wall"]["thickness"] == "0.29 in"  # 7.27 mm is 0.286 in
