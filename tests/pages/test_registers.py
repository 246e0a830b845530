import hashlib
import json
from io import BytesIO

from django.urls import reverse
from openpyxl import load_workbook

from calcs.workflow import comments


def rows(response):
    return list(load_workbook(BytesIO(response.content)).active.iter_rows(min_row=5))


def test_a_comment_is_made_answered_and_closed_through_the_pages(client, team, submitted):
    client.force_login(team.checker)
    client.post(reverse("calcs:comments", args=[submitted.pk]), {"line": "elastic_pressure", "text": "Source?"})
    comment = submitted.comments.get()
    assert "x" * 4001 in client.post(reverse("calcs:comment_reply", args=[comment.pk]), {"text": "x" * 4001}).text
    client.post(reverse("calcs:comment_reply", args=[comment.pk]), {"text": "Found it."})
    page = client.post(reverse("calcs:comment_close", args=[comment.pk]), {"beside_sheet": ""}, follow=True).text
    for text in (
        "Source?",
        "Found it.",
        "Closed by Checker",
        'href="#row-elastic_pressure"',
        'id="row-elastic_pressure"',
    ):
        assert text in page


def test_the_resolution_sheet_keeps_text_as_text(client, team, submitted):
    texts = ["=1+1", "#N/A", "007", "@A1"]
    made = [comments.add(team.checker, submitted, text) for text in [*texts, "bell\a"]]
    comments.reply(team.engineer, made[0], "Agreed.")
    comments.set_closed(team.checker, made[0], True)
    client.force_login(team.viewer)
    found = rows(client.get(reverse("calcs:case_comments_export", args=[submitted.case_id])))
    assert [(row[4].value, row[4].data_type) for row in found] == [(text, "s") for text in [*texts, "bell\ufffd"]]
    assert [row[8].value for row in found[:2]] == ["Closed", "Open"]
    assert found[0][7].value.endswith(": Agreed.")


def test_replies_longer_than_a_cell_are_not_cut(client, team, submitted):
    comment = comments.add(team.checker, submitted, "Why?")
    for _ in range(9):
        comments.reply(team.engineer, comment, "§" * 4000)
    client.force_login(team.viewer)
    found = rows(client.get(reverse("calcs:project_comments_export", args=[team.project.pk])))
    assert sum(row[7].value.count("§") for row in found) == 36_000


def test_the_exported_trail_can_be_checked_without_the_program(client, team, approved):
    client.force_login(team.viewer)
    url = reverse("calcs:project_audit_export", args=[team.project.pk])
    previous, events = "", [json.loads(line) for line in client.get(url, {"format": "jsonl"}).content.splitlines()]
    for event in events:
        assert event["previous_hash"] == previous
        previous = event.pop("hash")
        text = json.dumps(event, sort_keys=True, separators=(",", ":"), ensure_ascii=False)
        assert hashlib.sha256(text.encode()).hexdigest() == previous
    assert [event["action"] for event in events[-3:]] == ["submitted", "checked", "approved"]
    assert rows(client.get(url))[-1][6].value == previous
