"""Uploading historian exports and thickness tables."""

import json

import pytest

from calcs.sheets import read_case
from calcs.workflow import Refused, drafts, heating_curves
from tests.api.support import fields
from tests.calculation.cases import values
from tests.calculation.heating_curves import CURVE, curve_draft
from tests.documents.reading import squeezed
from tests.documents.test_short_form import said
from tests.life.plant import PLANT, damage_of, export, noisy

UNCLEAR = export(noisy(100), "time,pressure,T [degC]")
WALLS = b"Date,Thickness [mm]\n2019-01-10,5.9\n2019-01-30,5.5\n"


@pytest.fixture
def life(team):
    return drafts.create_case(team.engineer, team.coil, read_case(PLANT))


def test_a_question_names_the_option_that_answers_it(api, life):
    address = f"/revisions/{life.pk}/history-files"
    assert fields(api("POST", address, {"file": UNCLEAR})) == (422, ["options.columns.B1"])
    shown = api("POST", address, {"file": UNCLEAR, "preview": "true"}).json()
    assert (shown["saved"], shown["version"], len(shown["problems"])) == (False, 1, 1)
    assert [column["heading"] for column in shown["tables"][0]["columns"]] == ["time", "pressure", "T [degC]"]

    taken = api("POST", address, {"file": UNCLEAR, "options": json.dumps({"units": {"B1": "MPa"}})}).json()
    columns = [(column["role"], column["unit"]) for column in taken["tables"][0]["columns"]]
    assert (taken["version"], columns) == (2, [("time", ""), ("pressure", "MPa"), ("temperature", "degC")])
    life.refresh_from_db()
    assert values(life.sheet())["damage.minimum"] == pytest.approx(damage_of(noisy(100)))
    assert api("GET", f"/revisions/{life.pk}").json()["inputs"]["history_file"][0]["units"] == {"B1": "MPa"}

    assert api("POST", address, {"file": UNCLEAR}).json()["options"] == {"units": {"B1": "MPa"}}
    assert "history_file" not in api("DELETE", f"/revisions/{life.pk}/files", sha256=taken["sha256"]).json()["inputs"]


def test_the_answers_are_printed_on_the_short_form(api, life):
    walls = b"Date,Wall\n2019-01-02,5.9\n2019-01-02,7.9\n2019-01-04,5.9\n2019-01-04,6.0\n"
    for route, file, options in (
        ("history-files", UNCLEAR, {"units": {"B1": "MPa"}}),
        ("thickness-files", walls, {"units": {"Wall": "mm"}, "unnamed_rows": "one-point"}),
    ):
        assert api("POST", f"/revisions/{life.pk}/{route}", {"file": file, "options": json.dumps(options)}).json()[
            "saved"
        ]
    life.refresh_from_db()
    printed = said(life.sheet())
    for choice in ("the column “B1” to MPa", "the column “Wall” to mm", "One point: the thinnest counts"):
        assert squeezed(choice) in printed


@pytest.mark.parametrize("options", ["[]", '{"unit": "MPa"}', '{"units": "MPa"}', '{"date_order": "any"}'])
def test_options_that_are_not_known_are_refused(api, life, options):
    sent = {"file": UNCLEAR, "options": options}
    assert fields(api("POST", f"/revisions/{life.pk}/history-files", sent)) == (422, ["options"])


def test_a_table_that_may_be_a_correction_is_asked_about(api, life):
    address, other = f"/revisions/{life.pk}/thickness-files", b"Date,Thickness [mm]\n2019-01-30,5.7\n"
    first = api("POST", address, {"file": WALLS}).json()["sha256"]
    assert fields(api("POST", address, {"file": other})) == (422, ["replaces"])
    second = api("POST", address, {"file": other, "replaces": first}).json()["sha256"]
    assert [file["sha256"] for file in api("GET", f"/revisions/{life.pk}").json()["inputs"]["thickness_file"]] == [
        second
    ]


def test_only_a_sheet_of_a_tube_in_service_takes_files(api, draft):
    assert api("POST", f"/revisions/{draft.pk}/history-files", {"file": UNCLEAR}).status_code == 409


def test_a_heating_curve_is_asked_about_and_removed(api, team):
    draft, unstated = curve_draft(team), CURVE.replace(b"Mass vapour", b"Vapour")
    address = f"/revisions/{draft.pk}/heating-curve"
    assert fields(api("POST", address, {"file": unstated})) == (422, ["options.fraction_basis"])
    taken = api("POST", address, {"file": unstated, "options": '{"fraction_basis": "mass"}'}).json()
    draft.refresh_from_db()
    assert values(draft.sheet())["skin.governing_bulk_temperature"] == 310
    left = api("DELETE", f"/revisions/{draft.pk}/files", sha256=taken["sha256"]).json()
    assert "curve_file" not in left["inputs"]["skin"]
    assert api("DELETE", f"/revisions/{draft.pk}/files", sha256=taken["sha256"]).status_code == 409


def test_a_thickness_table_is_removed_by_its_digest_and_the_export_stays(api, life):
    address = f"/revisions/{life.pk}"
    api("POST", f"{address}/history-files", {"file": export(noisy(100))})
    digest = api("POST", f"{address}/thickness-files", {"file": WALLS}).json()["sha256"]
    left = api("DELETE", f"{address}/files", sha256=digest).json()["inputs"]
    assert ("thickness_file" in left, len(left["history_file"])) == (False, 1)
    assert fields(api("DELETE", f"{address}/files", sha256=digest)) == (422, ["sha256"])


def test_only_a_tube_sheet_takes_a_heating_curve(api, life, team):
    assert api("POST", f"/revisions/{life.pk}/heating-curve", {"file": CURVE}).status_code == 409
    with pytest.raises(Refused, match="takes no such file"):
        heating_curves.set_curve(team.engineer, life, "curve.csv", CURVE)
    life.refresh_from_db()
    assert life.version == 1
