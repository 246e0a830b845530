from io import BytesIO

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

SETTINGS = {
    "name": "Coker",
    "company": "Design office",
    "number_pattern": "C-{nn}",
    "labels": "numbers",
    "paper": "Letter",
}


def save(client, team, **more):
    client.force_login(team.engineer)
    response = client.post(reverse("calcs:project_settings", args=[team.project.pk]), SETTINGS | more)
    team.project.refresh_from_db()
    return response


def test_drafts_follow_the_settings(client, team, draft):
    png = BytesIO()
    Image.new("RGB", (8, 8)).save(png, "PNG")
    save(client, team, new_logo=SimpleUploadedFile("logo.png", png.getvalue()))
    draft.refresh_from_db()
    title = draft.title()
    assert (title["document_number"], title["revision"], title["paper"]) == ("C-01", "0", "Letter")
    assert client.get(reverse("calcs:project_logo", args=[team.project.pk])).content.startswith(b"\x89PNG")
    save(client, team, remove_logo="on")
    assert team.project.logo is None


def test_a_bad_value_is_named_and_loses_nothing(client, team):
    response = save(client, team, number_pattern="{job}", new_logo=SimpleUploadedFile("logo.png", b"text"))
    assert response.context["form"].errors.keys() == {"number_pattern", "new_logo"}
    assert 'value="Design office"' in response.text
    assert team.project.name == "Crude unit revamp"
