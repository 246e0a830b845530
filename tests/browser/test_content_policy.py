from tests import factories


def test_the_editor_and_its_charts_work_under_the_policy(open_page):
    team = factories.make_team()
    draft = factories.make_draft(team, material="P22", design_temperature="570 degC", elastic_pressure="3 MPa")
    page, blocked = open_page(team.engineer), []
    page.on("console", lambda said: "Content Security Policy" in said.text and blocked.append(said.text))
    for path in (draft.get_absolute_url(), f"/revisions/{draft.pk}/edit/"):
        assert "script-src 'self'" in page.goto(path).headers["content-security-policy"]
        assert page.locator("figure svg polyline").count() > 0
    with page.expect_response(lambda response: response.request.method == "POST") as answered:
        page.fill("[name=elastic_pressure]", "3.5")
    assert answered.value.ok
    page.wait_for_selector("#editor:not(.pending)")
    assert blocked == []
