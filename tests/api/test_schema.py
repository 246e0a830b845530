"""The OpenAPI document: it follows the declared inputs, and the API keeps to it."""

import re

import jsonschema_rs
import pytest
import schemathesis
from django.core.signals import request_finished, request_started
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from calcs.exchange.case_schema import json_schema
from calcs.sheets import calculate, read_case
from calcs.sheets.kinds import KINDS
from tests.api.test_access import OPERATIONS
from tests.factories import INPUTS
from tests.pages.routes import World

EITHER = [option for either in KINDS["tube"].schema.eithers for option in either.options]
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]


@pytest.mark.parametrize("kind", KINDS)
def test_the_page_lists_every_input_and_loads_nothing_from_elsewhere(client, kind):
    page = client.get("/api/").text
    section = page.partition(f'id="{kind.title()}Case"')[2].partition("</section>")[0]
    assert KINDS[kind].schema.inputs.keys() <= set(re.findall("<code>([^<]*)</code>", section))
    assert not re.findall(r'<script|(?:href|src)="[^/#]', page)
    assert set(re.findall('href="#([^"]*)"', page)) <= set(re.findall('id="([^"]*)"', page))


def test_a_stored_case_fits_the_schema_and_a_misspelt_one_does_not():
    validator = jsonschema_rs.validator_for(json_schema(KINDS["tube"].schema))
    own = {"tolerance": {"plus": "20 %", "minus": 0.05}, "overrides": {"rupture_exponent": 4.4, "reason": "Chart"}}
    for data in (INPUTS, INPUTS | own | {"annotations": {"material": {"hold": True}}}):
        validator.validate(calculate(read_case(data)).case.to_data())
    assert not validator.is_valid(INPUTS | {"desing_life": "1 yr"})


@pytest.fixture
def schema(db):
    """Requests go straight to the application, inside the test's transaction."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield schemathesis.openapi.from_wsgi("/api/v1/openapi.json", get_wsgi_application())
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


@pytest.mark.slow
@pytest.mark.parametrize(("method", "path"), OPERATIONS)
def test_schemathesis_finds_no_server_error(method, path, schema, team, api, no_pdfs):
    """Most requests are aimed at a real record, since one for an unknown id goes no further than its look-up.

    Some cases get a sound tube, so that they reach the calculation.
    """
    operation, of = schema[f"/api/v1{path}"][method], OPERATIONS[method, path][0]
    record = getattr(World(team), of) if of else None
    modes = list(schemathesis.GenerationMode) if path != "/me" else [schemathesis.GenerationMode.POSITIVE]

    @settings(max_examples=20, phases=[Phase.generate])
    @given(st.one_of(operation.as_strategy(generation_mode=mode) for mode in modes), st.integers(0, 4))
    def holds(case, aimed):
        if record and aimed:
            case.path_parameters = {"id": record.pk}
            if isinstance(case.body, dict) and "version" in case.body:
                record.refresh_from_db()
                case.body["version"] = record.version
        if aimed > 2 and isinstance(case.body, dict) and "material" in case.body:
            case.body = {key: value for key, value in case.body.items() if key not in ("kind", *EITHER)} | INPUTS
        case.call_and_validate(headers={"Authorization": f"Bearer {api.secret}"}, checks=CHECKS)

    holds()
