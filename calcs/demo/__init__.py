"""A sample project, made through the workflow as people would make it. Its duties are invented."""

import json
import secrets
from pathlib import Path
from typing import Any

from calcs.exchange.coil_lists.reading import read_coil_list
from calcs.exchange.life import sample, sample_survey
from calcs.exchange.life.reading import Source
from calcs.models import Coil, Project, Purpose, Revision, Role, State
from calcs.sheets import read_case
from calcs.workflow import (
    Refused,
    coils,
    comments,
    control,
    dossiers,
    drafts,
    equipment,
    heating_curves,
    life,
    projects,
    revising,
    signing,
    thickness,
)
from heaterweb.accounts import vault
from heaterweb.accounts.models import User

NAME = "Sample project"
DATA_SHEET = Path(__file__).parent / "crude-heater.tsv"
"""A heater of four coils and seven cases, as it is copied from a spreadsheet."""
_STEPS = (
    (State.DRAFT, signing.submit, Role.ENGINEER),
    (State.SUBMITTED, signing.check, Role.CHECKER),
    (State.CHECKED, signing.approve, Role.APPROVER),
)
_DIRECTIONS = ("until", "revised", "comment", "curve")
"""The keys of a case in `heaters.json` that say what becomes of it."""

Team = dict[Role, User]


def _username(role: Role) -> str:
    return f"demo-{role}"


def _advance(team: Team, revision: Revision, until: str = State.APPROVED) -> Revision:
    for state, sign, role in _STEPS:
        if state == until:
            break
        revision = sign(team[role], revision, digest=drafts.digest_of(revision, revision.sheet()))
    return revision


def _fill(team: Team, coil: Coil, described: dict[str, Any]) -> None:
    """The cases of a coil are all drafted before any is signed, since each relies on the others."""
    engineer, opened = team[Role.ENGINEER], []
    for case in described["cases"]:
        inputs = {key: value for key, value in case.items() if key not in _DIRECTIONS}
        shared = described["tube"] if inputs.get("kind", "tube") == "tube" else {}
        draft = drafts.create_case(engineer, coil, read_case(shared | inputs))
        if name := case.get("curve"):
            draft = heating_curves.set_curve(engineer, draft, name, (Path(__file__).parent / name).read_bytes())
        opened.append((case, draft))
    for case, draft in opened:
        revision = _advance(team, draft, case.get("until", State.APPROVED))
        if "comment" in case:
            comments.add(team[Role.CHECKER], revision, **case["comment"])
        if "revised" in case:
            draft = revising.revise(engineer, revision)
            draft = drafts.save_draft(engineer, draft, draft.read_inputs().changed(case["revised"]), version=1)
            _advance(team, control.set_document(engineer, draft, purpose=Purpose.PURCHASE))


def _add_crude_heater(team: Team, project: Project) -> None:
    """From its data sheet, with the lightest schedule on each coil."""
    engineer = team[Role.ENGINEER]
    heater = equipment.create_heater(engineer, project, "Crude heater", "H-101")
    for listed in read_coil_list(DATA_SHEET.read_text(encoding="utf-8")).rows:
        coil = equipment.find_or_create_coil(engineer, project, heater.tag, listed.place["coil"])
        drafts.create_case(engineer, coil, listed.case())
    for coil in heater.coils.order_by("pk"):
        coils.order_lightest(engineer, coil, as_pipe=True, seen=coils.state_of(coil))
        for draft in coils.standing(coil):
            _advance(team, draft)


def _add_used_coil(team: Team, project: Project) -> None:
    engineer = team[Role.ENGINEER]
    coil = equipment.create_coil(
        engineer, equipment.create_heater(engineer, project, "Reactor feed heater", "H-401"), "Radiant"
    )
    draft = drafts.create_case(engineer, coil, read_case(sample.INPUTS))
    _advance(team, life.add_export(engineer, draft, sample.NAME, Source.of(sample.sample_export()), {}))
    survey = drafts.create_case(engineer, coil, read_case(sample_survey.INPUTS))
    survey = thickness.add_table(engineer, survey, sample_survey.NAME, sample_survey.sample_table())
    _advance(team, life.add_export(engineer, survey, sample.NAME, Source.of(sample.sample_export()), {}))


def _build() -> None:
    team = {role: User.objects.create_user(_username(role), name=f"Demo {role}") for role in Role}
    engineer = team[Role.ENGINEER]
    project = projects.create_project(
        engineer, NAME, job_number="DEMO", refinery="Sample refinery", plant="Invented duties", company="Sample company"
    )
    for role in (Role.VIEWER, Role.CHECKER, Role.APPROVER):
        projects.set_member(engineer, project, team[role], role)
    _add_crude_heater(team, project)
    for described in json.loads((Path(__file__).parent / "heaters.json").read_text(encoding="utf-8")):
        heater = equipment.create_heater(engineer, project, described["name"], described["tag"])
        for coil in described["coils"]:
            _fill(team, equipment.create_coil(engineer, heater, coil["name"]), coil)
    _add_used_coil(team, project)
    dossiers.request(engineer, project)


def install() -> dict[str, str]:
    """Add the sample project unless it is there, and give its accounts new passwords. Returns those, by user name."""
    with vault.locked():
        accounts = User.objects.filter(username__in=map(_username, Role))
        samples = Project.objects.filter(events__sequence=1, events__user__in=accounts, events__subject=NAME)
        own = samples.order_by("pk").first()
        if Project.objects.exclude(pk=own.pk if own else 0).exists():
            raise Refused(
                "This installation holds projects of its own, and demo accounts do not belong beside them. Point"
                " HEATERWEB_DATA_DIR at an empty folder, with no DATABASE_URL, to try the demo."
            )
        if own is None and accounts.exists():
            raise Refused("An account here has the name of a demo account. Nothing was changed.")
        if own is None:
            _build()
        passwords = {}
        for user in accounts.order_by("pk"):
            passwords[user.username] = secrets.token_urlsafe(12)
            user.set_password(passwords[user.username])
            user.save(update_fields=["password"])
    return passwords
