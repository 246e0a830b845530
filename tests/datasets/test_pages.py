"""The library's pages, and entering curves through them."""

import csv
import hashlib
import html
import re
from io import BytesIO, StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from openpyxl import load_workbook

from calcs.datasets import figures, readings
from calcs.datasets.definition import Particulars
from calcs.exchange.datasets import read_dataset
from calcs.models.versions import DataSetVersion
from calcs.workflow import datasets
from materials.datasets import BUILT_IN, built_in
from tests.datasets.records import approved_dataset, draft_dataset, enter
from tests.datasets.tables import HP, PSI, line, rupture_rows, table, yield_rows
from tests.factories import PASSWORD

# ln S = 11.5 − 0.35 P in MPa and K, as P = a0 + a3·ln S in ksi and °R.
LINE = {"a0": "49.21315", "a1": "0", "a2": "0", "a3": "-5.142857", "lowest": "3 MPa", "highest": "100 MPa"}


@pytest.fixture
def client(client, team):
    client.force_login(team.engineer)
    return client


@pytest.fixture
def draft(team):
    return draft_dataset(team)


@pytest.fixture
def limited(team, draft):
    """A formula has no hottest point, so an alloy needs its limit first."""
    datasets.describe(team.engineer, draft, "hp-modified", Particulars("HP-modified", "austenitic", "1100 degC"))
    draft.refresh_from_db()


def words(response):
    assert response.status_code == 200
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", response.text)).split())


def post(client, version, step, **data):
    version.refresh_from_db()
    response = client.post(reverse(f"calcs:dataset_{step}", args=[version.pk]), {"digest": version.digest} | data)
    version.refresh_from_db()
    return response


def curve_of(version, alloy="hp-modified", name="rupture_minimum"):
    return getattr(version.read_curves().materials[alloy], name)


@pytest.mark.parametrize("units", ["si", "usc"])
@pytest.mark.parametrize("name", BUILT_IN)
def test_every_built_in_alloy_has_its_charts_table_and_sources(name, units):
    for key, material in built_in(name).materials.items():
        shown, other = figures.Shown(name, material), figures.Shown("other", built_in().materials[key])
        drawn = [figure.id for figure in figures.alloy_figures(shown, None, units)]
        assert (drawn == ["stresses", "exponent", "larson-miller"]) == bool(material.rupture_minimum), key
        assert bool(readings.stress_table(shown, units).rows) == bool(readings.provenance(material)) == bool(drawn)
        assert len(figures.alloy_figures(shown, other, units)) >= len(drawn)


def test_a_look_up_in_two_data_sets(client):
    page = words(client.get("/materials/alloys/347/?overlay=wrc541&temperature=705"))
    first, second = map(float, re.search(r"Rupture allowable, σ r ([\d.]+) MPa ([\d.]+) MPa", page).groups())
    assert (first, second) == (pytest.approx(37.3, abs=0.4), pytest.approx(20.7, abs=0.1))
    assert all(said in page for said in ("second-hand", "cross-checked", "single-source", "(wrc541)", "815 °C"))


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("units=usc&temperature=1300", "At 1300 °F and 100 000 h"),
        ("temperature=1300+F&life=5+yr", "At 704.4 °C and 43 800 h"),
        ("temperature=850", "Rupture allowable, σ r above the limiting temperature"),
        ("temperature=700&life=100", "outside 20 000 h to 200 000 h"),
        ("temperature=hot", "“hot” is not a number"),
        ("temperature=700&life=0", "must be at least"),
        ("overlay=nothing", "Select a valid choice"),
    ],
)
def test_a_look_up_says_what_it_cannot_give(client, query, said):
    assert said in words(client.get(f"/materials/alloys/347/?{query}"))


def test_the_table_downloads_in_the_units_asked_for(client):
    text = client.get("/materials/alloys/347/table/?format=csv&units=usc").content.decode("utf-8-sig")
    rows = {row["Temperature [degF]"]: row for row in csv.DictReader(StringIO(text))}
    assert float(rows["1300.0"]["σ_r, 100 000 h [psi]"]) == pytest.approx(5450, rel=0.01)  # 6.3
    assert list(rows)[-1] == "1500.0"  # Table 4
    book = load_workbook(BytesIO(client.get("/materials/alloys/347/table/").content))
    assert built_in().digest in str(list(book["sources"].values))


def test_a_company_alloy_is_overlaid_with_the_nearest_built_in_one(client, draft):
    assert "HP-modified" in words(client.get("/materials/?dataset=foundry@1"))
    page = words(client.get("/materials/alloys/hp-modified/?dataset=foundry@1&overlay=iso13704-2007&temperature=925"))
    assert all(said in page for said in ("HK40", "has not been approved", "company data", "Test table"))
    for missing in ("/materials/alloys/hp-modified/", "/materials/?dataset=foundry@2", "/materials/?dataset=a%00@1"):
        assert client.get(missing).status_code == 404


@pytest.mark.parametrize(("units", "hot", "strong"), [("si", lambda c: c, 1), ("usc", lambda c: c * 1.8 + 32, PSI)])
def test_the_template_is_filled_in_and_uploaded(client, team, units, hot, strong):
    version = datasets.create(team.engineer, "own", "Own")
    blank = client.get(f"/materials/template/?units={units}").content
    assert "no rows" in words(post(client, version, "table", file=SimpleUploadedFile("own.xlsx", blank)))
    book, filled = load_workbook(BytesIO(blank)), BytesIO()
    for celsius in (800, 900, 1000):
        book["points"].append(["HP", "austenitic", "rupture_minimum", hot(celsius), 1e5, line(celsius, 1e5) / strong])
    book.save(filled)
    assert post(client, version, "table", file=SimpleUploadedFile("own.xlsx", filled.getvalue())).status_code == 302
    assert curve_of(version, "hp").strength(870, 40_000) == pytest.approx(line(870, 40_000), rel=0.005)
    assert curve_of(version, "hp").source == "own.xlsx"


def test_two_pasted_columns_take_the_rest_from_the_form(client, draft):
    pasted = "Temperature (°C)\tStress (MPa)\r\n" + "".join(f"{t}\t{line(t, 1e4):.4g}\r\n" for t in (800, 1000))
    rest = {"alloy": "Other", "structure": "austenitic", "property": "rupture_minimum", "life": "10 000"}
    assert "source" in words(post(client, draft, "table", pasted=pasted, **rest))
    post(client, draft, "table", pasted=pasted.replace(".", ","), source="Sheet 4", **rest)
    assert curve_of(draft, "other").strength(850, 1e5) == pytest.approx(line(850, 1e5), rel=0.005)


def test_a_refused_table_names_its_row_and_is_kept(client, draft):
    bad, before = HP.replace("900,100000,26.82", "900,100000,46.82"), draft.digest
    page = words(post(client, draft, "table", pasted=bad, source="Sheet 4"))
    assert all(said in page for said in ("not monotonic", "row 5", "900,100000,46.82"))
    assert draft.digest == before
    assert "Either choose a file or paste" in words(post(client, draft, "table"))


def typed(*rows, **changes):
    data = {"alloy": "hp-modified", "property": "rupture_minimum", "source": "Typed"}
    data |= {"temperature_unit": "degF", "life_unit": "h", "stress_unit": "ksi"}
    for number, row in enumerate(rows, 1):
        data |= {f"{key}-{number}": value for key, value in zip(("temperature", "life", "stress"), row, strict=True)}
    return data | changes


def test_typed_points_take_their_columns_units(client, draft):
    rows = ("1472", "100,000", f"{line(800, 1e5) / PSI / 1000:.4f}"), ("", "", ""), ("1000 C", "", "13.31 MPa")
    assert post(client, draft, "points", **typed(*rows)).url.endswith("#alloy-hp-modified")
    assert curve_of(draft).strength(900, 60_000) == pytest.approx(line(900, 60_000), rel=0.005)


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (typed(("1472", "1e5", "5"), ("1600", "", "6")), "row 2 (1600 °F, 1e5 h, 6 ksi) must be weaker than row 1"),
        (typed(("1472", "1e5", "9"), ("1600", "", "6")), "above the"),
        (typed(("1472", "", "5"), ("1600", "", "4")), "A value is required"),
        (typed(("1472", "1e5", "five")), "“five” is not a number"),
        (typed(("1472", "1e5", "5"), property="yield"), "Only a rupture strength has a life"),
        (typed(("1472", "1e5", "5"), ("1600", "", "4"), digest="older"), "has changed since you saw it"),
        (typed(), "two points or more"),
    ],
)
def test_bad_typed_points_are_refused(client, draft, data, said):
    before = draft.digest
    assert said in words(post(client, draft, "points", **data))
    assert draft.digest == before


def test_more_rows_keep_what_was_typed(client, draft):
    response = post(client, draft, "points", **typed(("1472", "", ""), source="", more=""))
    assert (response.context["form"].count, 'value="1472"' in response.text) == (9, True)
    assert "required" not in words(response)


def as_shown(client, version, step):
    url = reverse(f"calcs:dataset_{step}", args=[version.pk]) + "?alloy=hp-modified&property=rupture_minimum"
    form = client.get(url).context["form"]
    return url, {field.name: field.value() or "" for field in form} | {"digest": version.digest}


@pytest.mark.parametrize("language", ["en", "fr"])
def test_a_curve_that_is_saved_as_shown_does_not_change(client, draft, limited, language):
    client.defaults["HTTP_ACCEPT_LANGUAGE"] = language
    for step in ("points", "coefficients"):
        before = draft.digest, draft.edits.count()
        assert client.post(*as_shown(client, draft, step)).status_code == 302
        draft.refresh_from_db()
        assert (draft.digest, draft.edits.count()) == before
        post(client, draft, "remove", alloy="hp-modified", property="rupture_average")
        post(client, draft, "coefficients", **typed(form="log", c_lm="15", **LINE))


def test_coefficients_give_their_line_within_their_range(client, draft, limited):
    assert post(client, draft, "coefficients", **typed(form="log", c_lm="15", **LINE)).status_code == 302
    assert curve_of(draft).strength(925, 40_000) == pytest.approx(line(925, 40_000), rel=0.005)
    assert curve_of(draft).range_mpa == pytest.approx((3, 100))
    assert "a3 = -5.142857" in words(client.get(draft.get_absolute_url()))


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"a1": "1"}, "not monotonic"),
        ({"a2": ""}, "This formula needs it"),
        ({"a5": "2"}, "no such term"),
        ({"a0": "49,213"}, "can be read as"),
        ({"a0": "49213"}, "must be in ksi"),
        ({"lowest": "3"}, "needs a unit"),
        ({"lowest": "200 MPa"}, "must rise"),
        ({"c_lm": ""}, "required"),
    ],
)
def test_bad_coefficients_are_refused(client, draft, limited, changes, said):
    assert said in words(post(client, draft, "coefficients", **typed(form="log", c_lm="15", **LINE) | changes))


def test_an_alloy_is_added_with_its_limits_and_removed(client, draft):
    alloy = {"name": "Own 12Cr", "structure": "ferritic", "limit": "1200 F", "lower_critical": "800 C"}
    assert "cannot be raised" in words(post(client, draft, "alloy", name="TP347", limit="900 C"))
    assert "already" in words(post(client, draft, "alloy", name="hp modified"))
    post(client, draft, "alloy", **alloy)
    added = draft.read_curves().materials["own-12cr"].alloy
    assert (added.limit_f, added.lower_critical_c, added.cast) == (1200, 800, False)
    assert "It has no minimum rupture strength" in words(client.get(draft.get_absolute_url()))
    assert "no curve for this alloy" in words(client.get("/materials/alloys/own-12cr/?dataset=foundry@1"))
    post(client, draft, "remove", alloy="own-12cr")
    assert list(draft.read_curves().materials) == ["hp-modified"]


def test_approval_needs_the_password_and_the_digest_that_was_shown(client, team, draft):
    assert "someone else must approve" in words(post(client, draft, "approve", password=PASSWORD))
    client.force_login(team.approver)
    assert "not your password" in words(post(client, draft, "approve", password="wrong"))
    assert "has changed" in words(post(client, draft, "approve", password=PASSWORD, digest="older"))
    assert draft.is_draft
    post(client, draft, "approve", password=PASSWORD)
    assert draft.approved_by == team.approver
    assert "no longer be changed" in words(post(client, draft, "table", pasted=HP, source="Late"))


def test_a_new_version_shows_what_differs(client, team):
    first = approved_dataset(team)
    second = DataSetVersion.objects.get(pk=post(client, first, "revise", reason="New tests").url.split("/")[-2])
    enter(team.engineer, second, table(rupture_rows(factor=0.9)))
    post(client, second, "remove", alloy="hp-modified", property="yield")
    page = words(client.get(second.get_absolute_url()))
    assert page.count("differs from foundry@1") == 1
    assert "removed: HP-modified (Yield strength)." in page


def test_what_is_downloaded_reads_back(client, team):
    version = approved_dataset(team, table=HP.replace("1100,,40", "2012 F,,5800 psi"))
    url = reverse("calcs:dataset_export", args=[version.pk])
    text = client.get(url + "?format=json").content
    assert hashlib.sha256(text).hexdigest() == version.digest == read_dataset(text, "curves.json").digest
    assert read_dataset(client.get(url).content, "points.xlsx").materials == version.read_curves().materials


def test_users_text_stays_text(client, team):
    name = "=1+1 <b>{x}</b>"
    version = datasets.create(team.engineer, "own", name)
    post(client, version, "table", pasted=table(rupture_rows(name), yield_rows(name)), source=name)
    (key,) = version.read_curves().materials
    for url in (version.get_absolute_url(), "/materials/", f"/materials/alloys/{key}/"):
        page = client.get(url + "?dataset=own@1").text
        assert (html.escape(name) in page, name in page) == (True, False)
    for url in (reverse("calcs:dataset_export", args=[version.pk]), f"/materials/alloys/{key}/table/"):
        book = load_workbook(BytesIO(client.get(url + "?dataset=own@1").content))
        assert {cell.data_type for sheet in book for row in sheet for cell in row if "=1" in str(cell.value)} == {"s"}
