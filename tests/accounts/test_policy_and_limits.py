import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from calcs import resources
from tests.accounts.support import url

INLINE = re.compile(
    r"<style|\sstyle=|\son[a-z]+=[\"']|\shx-on|javascript:|<script(?![^>]*\s(src=|type=\"application/json))"
)


@pytest.mark.parametrize("path", ["/", "/nowhere", "/accounts/users/", "/static/mark.svg"])
def test_every_answer_forbids_inline_and_foreign_code(as_engineer, path):
    policy = dict(each.split(" ", 1) for each in as_engineer.get(path)["Content-Security-Policy"].split("; "))
    assert [policy[name] for name in ("default-src", "base-uri", "frame-ancestors")] == ["'none'"] * 3
    assert [policy[name] for name in ("script-src", "style-src", "form-action")] == ["'self'"] * 3


def test_no_page_has_what_the_policy_would_block():
    pages = [file for file in resources.TEMPLATES.rglob("*.html") if file.parent.name != "documents"]
    assert len(pages) > 50
    assert [file.name for file in pages if INLINE.search(file.read_text())] == []


@pytest.mark.parametrize(
    "request_",
    [
        {"data": {"username": "x" * 6 * 2**20}},
        {"data": {f"f{number}": "" for number in range(10_001)}},
        {"data": {"file": [SimpleUploadedFile("a", b"a") for _ in range(101)]}},
        {"data": " " * 6 * 2**20, "content_type": "application/json"},
    ],
    ids=["text", "fields", "files", "json"],
)
def test_a_request_beyond_a_limit_is_told_the_limits(client, request_):
    response = client.post(url("login"), **request_)
    assert response.status_code == 413
    assert "100 files" in response.text
    assert "5 MB" in response.text


def test_a_file_may_be_larger_than_text(client, db):
    assert client.post(url("login"), {"file": SimpleUploadedFile("a", b"a" * 6 * 2**20)}).status_code == 200
