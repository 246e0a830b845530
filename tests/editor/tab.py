"""The editor as a browser without scripts has it: what is sent is what the page's own form holds."""

import json

import lxml.html
from django.test import Client
from django.urls import reverse

# The rupture design of ISO 13704, 6.3, whose chart readings give 13.9 mm.
RUPTURE = {"rupture_pressure": "5.8 MPa", "design_temperature": "705 degC"}


def text_of(element):
    return " ".join(element.text_content().split())


class Tab:
    def __init__(self, user, draft=None, *, address="/calculate/", language="en"):
        self.client = Client(headers={"Accept-Language": language})
        self.client.force_login(user)
        self._show(self.client.get(reverse("calcs:edit", args=[draft.pk]) if draft else address))

    def _show(self, response):
        assert response.status_code == 200
        self.response, self.page = response, lxml.html.fromstring(response.text)
        self.path = response.wsgi_request.get_full_path()
        for for_scripts in (*self.page.findall(".//template"), *self.page.find_class("offline")):
            for_scripts.drop_tree()
        self.form = self.page.get_element_by_id("editor", None)

    def __getitem__(self, name):
        return (self.form.fields[name] or "").removeprefix("\n")

    def type(self, texts):
        for name, text in texts.items():
            self.form.fields[name] = text
        return self

    def data(self):
        sent = {}
        for name, text in self.form.form_values():
            sent.setdefault(name, []).append(text)
        return sent

    def press(self, label, number=0):
        button = [one for one in self.form.findall(".//button") if label in (text_of(one), one.get("value"))][number]
        data = self.data() | {"action": button.get("value")}
        self._show(self.client.post(button.get("formaction", self.path), data, follow=True))
        return self

    def live(self, **more):
        return self.client.post(self.path, self.data() | more, headers={"HX-Request": "true"})

    def text(self, element_id):
        return text_of(self.page.get_element_by_id(element_id))

    def note(self, key):
        return self.text("note-" + key.replace(".", "-"))

    def notices(self):
        return " ".join(
            text_of(one) for one in self.page.xpath("//*[contains(@class,'refusals') or contains(@class,'clash')]")
        )

    def number(self, line):
        found = self.page.xpath("//*[@data-line=$line]", line=line)[0]
        return float(found.text.replace(",", ".").replace("\N{NO-BREAK SPACE}", ""))

    def codes(self):
        return self.page.xpath("//*[@id='findings']//@data-code")

    def rows(self, key):
        return self.data()[f"{key}:row"]


def saved(draft):
    """The case file of a draft as it is now."""
    draft.refresh_from_db()
    return json.loads(draft.inputs)
