import pytest

import heaterweb
from calcs.models import Case
from calcs.workflow import equipment, projects
from tests import factories
from tests.api.support import fields
from tests.exchange.cases import HEADER, LIFE, ORDERED
from tests.factories import INPUTS


def test_a_case_is_calculated_as_by_the_library_and_not_saved(api):
    result = api("POST", "/calculate", INPUTS, units="usc").json()
    assert result["results"]["minimum_thickness"] == {
        "value": pytest.approx(7.2 / 25.4, abs=0.004),
        "unit": "in",
    }  # 6.1
    assert (result, Case.objects.count()) == (heaterweb.calculate(INPUTS).to_dict("usc"), 0)


@pytest.mark.parametrize("case", [LIFE, HEADER, ORDERED], ids=["life", "header", "ordered"])
def test_any_kind_of_sheet_is_calculated_and_saved(api, team, case):
    assert api("POST", "/calculate", case).json() == heaterweb.calculate(case).to_dict()
    draft = api("POST", f"/coils/{team.coil.pk}/cases", case).json()
    assert api("PUT", f"/revisions/{draft['id']}", {"version": 1, "inputs": draft["inputs"]}).json()["version"] == 1


def test_a_project_sets_the_design_basis(api, team):
    projects.change_project(team.engineer, team.project, design_basis="hg-t-20589", minimum_corrosion_allowance="4 mm")
    case = INPUTS | {"corrosion_allowance": None, "corrosion_rate": "0.1 mm/yr"}
    found = api("POST", "/calculate", case, project=team.project.pk).json()["results"]
    assert found["minimum_thickness"]["value"] == pytest.approx(4.07 + 4, abs=0.02)  # 6.1, with the minimum


def test_what_lies_outside_the_method_is_a_finding(api):
    result = api("POST", "/calculate", INPUTS | {"design_temperature": "900 degC"}).json()
    assert (result["verdict"], "minimum_thickness" in result["results"]) == ("error", False)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"outside_diameter": 168.3}, "outside_diameter"),
        ({"material": None}, "material"),
        ({"material": "wood"}, "material"),
        ({"desing_life": "1 yr"}, "desing_life"),
        ({"kind": "bridge"}, "kind"),
        ({"overrides": {"rupture_exponent": float("nan"), "reason": "x"}}, "overrides.rupture_exponent"),
        ({"name": "\ud800"}, "name"),
    ],
)
def test_errors_name_the_field_and_save_nothing(api, team, changes, field):
    for path in ("/calculate", f"/coils/{team.coil.pk}/cases"):
        assert fields(api("POST", path, INPUTS | changes)) == (422, [field])
    assert not Case.objects.exists()


@pytest.mark.parametrize(("body", "said"), [(b"{", "line 1"), (b"[]", "one JSON object"), (b'{"a":1,"a":2}', "twice")])
def test_a_body_that_is_no_case_says_why(api, body, said):
    refused = api("POST", "/calculate", body)
    assert (refused.status_code, said in refused.json()["message"]) == (400, True)


def test_allowables(api):
    found = api("GET", "/allowables", material="TP347", temperature="705 degC").json()["results"]
    assert found["rupture.allowable_stress"] == {"value": pytest.approx(37.3, rel=0.02), "unit": "MPa"}  # 6.3
    assert fields(api("GET", "/allowables", material="TP347", temperature="705")) == (422, ["temperature"])
    assert fields(api("GET", "/allowables", material="TP347", temperature="1 K", dataset="x")) == (422, ["dataset"])
    assert fields(api("GET", "/allowables", temperature="705 degC")) == (422, ["material"])


def test_from_an_empty_project_to_a_result(api, team):
    heater = api("POST", f"/projects/{team.project.pk}/heaters", {"name": "Vacuum heater", "tag": "H-102"}).json()
    coil = api("POST", f"/heaters/{heater['id']}/coils", {"name": "Roof"}).json()
    assert api("POST", f"/heaters/{heater['id']}/coils", {"name": "roof"}).json()["code"] == "refused"
    draft = api("POST", f"/coils/{coil['id']}/cases", INPUTS).json()
    assert (draft["document_number"], draft["state"], draft["version"]) == ("J100-H-102-CAL-001", "draft", 1)
    assert (draft["inputs"], draft["defaults"]["design_life"]) == ({"format": 1, "kind": "tube", **INPUTS}, "100000 h")
    assert api("GET", f"/revisions/{draft['id']}/result").json() == api("POST", "/calculate", INPUTS).json()


def test_a_draft_is_read_changed_and_sent_back(api, draft):
    path = f"/revisions/{draft.pk}"
    inputs = api("GET", path).json()["inputs"] | {"elastic_pressure": "5 MPa"}
    replaced = api("PUT", path, {"version": 1, "inputs": inputs}).json()
    assert (replaced["version"], replaced["defaults"]["rupture_pressure"]) == (2, "5 MPa")
    changes = {"corrosion_allowance": None, "corrosion_rate": "0.2 mm/yr"}
    changed = api("PATCH", path, {"version": 2, "changes": changes}).json()["inputs"]
    assert changed == {key: value for key, value in (inputs | changes).items() if value}


def test_new_inputs_keep_the_drafts_data_set(api, team):
    draft = factories.make_draft(team, dataset="wrc541")
    assert (
        api("PUT", f"/revisions/{draft.pk}", {"version": 1, "inputs": INPUTS}).json()["inputs"]["dataset"] == "wrc541"
    )


@pytest.mark.parametrize(("method", "key"), [("PUT", "inputs"), ("PATCH", "changes")])
def test_a_stale_or_bad_update_changes_nothing(api, team, draft, method, key):
    path = f"/revisions/{draft.pk}"
    theirs = factories.edit(draft, team.checker, elastic_pressure="7 MPa")
    stale = api(method, path, {"version": 1, key: INPUTS})
    assert (stale.json()["code"], fields(stale)) == ("stale", (409, ["version"]))
    assert fields(api(method, path, {key: INPUTS})) == (422, ["version"])
    assert fields(api(method, path, {"version": 2, key: INPUTS, "state": "approved"})) == (422, ["state"])
    assert fields(api(method, path, {"version": 2, key: INPUTS | {"kind": "life"}})) == (422, [f"{key}.kind"])
    bad = {"version": 2, key: INPUTS | {"design_life": "long"}}
    assert fields(api(method, path, bad)) == (422, [f"{key}.design_life"])
    draft.refresh_from_db()
    assert (draft.version, draft.inputs) == (2, theirs.inputs)


def test_an_approved_revision_is_revised_and_never_changed(api, approved):
    path = f"/revisions/{approved.pk}"
    assert api("PATCH", path, {"version": 1, "changes": {"name": "Other"}}).json()["code"] == "refused"
    first, second = (api("POST", f"{path}/revise").json() for _ in range(2))
    case = api("GET", f"/cases/{approved.case_id}").json()
    assert (first["label"], second["id"]) == ("B", first["id"])
    assert (case["open_revision"]["id"], case["current_revision"]["id"]) == (first["id"], approved.pk)
    assert [each["name"] for each in api("GET", path).json()["signatures"]] == ["Engineer", "Checker", "Approver"]
    assert api("GET", f"{path}/pdf").content == approved.pdf()


def test_lists_are_paged_and_filtered(api, team, approved, django_assert_max_num_queries):
    roof = equipment.create_coil(team.engineer, team.heater, "Roof")
    for name in "ABCD":
        factories.make_draft(team, coil=roof, name=f"Case {name}")

    def names(**query):
        return [case["name"] for case in api("GET", "/cases", **query).json()["items"]]

    with django_assert_max_num_queries(5):
        assert api("GET", "/cases").json()["count"] == 5
    assert names(coil=roof.pk, limit=2, offset=1) == ["Case B", "Case C"]
    assert (
        names(state="approved") == names(q="RADIANT h-101") == names(document_number="J100-H-101-CAL-001") == ["Design"]
    )
    assert fields(api("GET", "/cases", limit=501, offset=-1)) == (422, ["limit", "offset"])


def test_an_unknown_route_is_refused_in_the_same_form(api):
    assert api("POST", "/revisions/1/approve").json()["code"] == "not-found"
