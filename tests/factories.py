"""Records for tests, made through the workflow. Accounts are named by role."""

import itertools
from contextlib import contextmanager
from dataclasses import dataclass
from unittest import mock

from calcs.models import Coil, Project, Revision, Role
from calcs.sheets import read_case
from calcs.workflow import drafts, equipment, printing, projects, signing
from heaterweb.accounts.models import User

PASSWORD = "correct horse battery staple"

# The elastic design of ISO 13704, 6.1.
INPUTS = {
    "name": "Design",
    "material": "TP347",
    "outside_diameter": "168.3 mm",
    "elastic_pressure": "6.2 MPa",
    "design_temperature": "425 degC",
    "corrosion_allowance": "3.2 mm",
}

_serial = itertools.count(2)


def make_case(**changes):
    """A `calcs.sheets.Case` that can be submitted. A change to None removes the key."""
    return read_case({key: value for key, value in (INPUTS | changes).items() if value is not None})


def make_user(username="engineer", **fields):
    if User.objects.filter(username=username).exists():
        username = f"{username}{next(_serial)}"
    fields = {"name": username.capitalize(), "email": f"{username}@example.com"} | fields
    return User.objects.create_user(username=username, password=PASSWORD, **fields)


@dataclass
class Team:
    """A project with one coil, and one member in each role. The engineer manages it."""

    project: Project
    coil: Coil
    viewer: User
    engineer: User
    checker: User
    approver: User
    outsider: User

    @property
    def heater(self):
        return self.coil.heater

    def add(self, role, username=None):
        """One more member."""
        user = make_user(username or str(role))
        projects.set_member(self.engineer, self.project, user, role)
        return user


def make_team(name="Crude unit revamp", **settings):
    users = {role: make_user(role) for role in [*Role.values, "outsider"]}
    engineer = users["engineer"]
    project = projects.create_project(engineer, name, **({"job_number": "J100"} | settings))
    for role in ("viewer", "checker", "approver"):
        projects.set_member(engineer, project, users[role], role)
    heater = equipment.create_heater(engineer, project, "Crude heater", "H-101")
    return Team(project, equipment.create_coil(engineer, heater, "Radiant"), **users)


def make_draft(team, user=None, coil=None, **changes):
    return drafts.create_case(user or team.engineer, coil or team.coil, make_case(**changes))


def edit(draft, user, **changes):
    """Save the draft with some inputs changed."""
    draft.refresh_from_db()
    return drafts.save_draft(user, draft, draft.read_inputs().changed(changes), version=draft.version)


@contextmanager
def without_pdfs():
    """Signing appends a line of text in place of a signature, and nothing is rendered: for tests of all but the PDF."""

    def render(revision, sheet, title):
        return f"%PDF {revision.pk}\n".encode(), "[]"

    def add_signature(pdf, fields, capacity, user, when):
        return pdf + f"{capacity}: {user.username}\n".encode()

    with mock.patch.multiple(printing, render_for_signing=render, add_signature=add_signature):
        yield


def seen(revision):
    """The digest that a signing page would show now."""
    revision = Revision.objects.get(pk=revision.pk)
    return drafts.digest_of(revision, revision.sheet())


def submit(team, revision, user=None):
    return signing.submit(user or team.engineer, revision, digest=seen(revision))


def check(team, revision, user=None):
    return signing.check(user or team.checker, revision, digest=seen(revision))


def approve(team, revision, user=None):
    return signing.approve(user or team.approver, revision, digest=seen(revision))


def issue(team, draft):
    """Submit, check and approve. Slow, unless inside `without_pdfs`."""
    return approve(team, check(team, submit(team, draft)))
