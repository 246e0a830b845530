"""My work, the search and the lists with 100 000 revisions, beside the same pages with 1 000. On SQLite.

Both databases have 50 projects, and the user is an approver in all of them. The project that is looked at has 200
cases in the one and 5 000 in the other. Every case has four revisions; a quarter of the last ones wait for a signature,
and a quarter are drafts with a hold. So both fill their pages. The rows are written directly, and have no PDFs.
The databases take turns, and the least processor time of each is compared.
"""

import shutil
from collections.abc import Iterator
from datetime import timedelta
from functools import partial
from typing import TYPE_CHECKING, Any

from benchmarks import Ratio
from benchmarks._records import Office, open_office, processor_seconds

if TYPE_CHECKING:
    from django.db.models import Model
    from django.test import Client

    from calcs.models import Revision

PROJECTS, TURNS, REPEATS = 50, 3, 2
SIZES = {1000: 200, 100_000: 5000}
"""The cases of the first project, by the revisions of all."""
_FIRST_HEATER = 60  # Its page sums up all of its cases, so it has as many in both.
_SHOWN = 200  # Only these cases have sheets, and their coils hold no others.
_LAST_STATES = ("approved", "submitted", "approved", "draft")


def _insert(like: "Model", rows: list[dict[str, Any]]) -> None:
    """Copies of a record with some columns changed: far quicker than through the models."""
    from django.db import connection

    table = like._meta.db_table
    kept = [f'"{f.column}"' for f in like._meta.concrete_fields if f.column not in rows[0] and not f.primary_key]
    names, values = ", ".join([*kept, *(f'"{name}"' for name in rows[0])]), ", ".join([*kept, *["%s"] * len(rows[0])])
    with connection.cursor() as cursor:
        statement = f"INSERT INTO {table} ({names}) SELECT {values} FROM {table} WHERE id = {like.pk}"
        cursor.executemany(statement, [list(row.values()) for row in rows])


def _places(office: Office) -> list[list[tuple[int, int, str]]]:
    """For each project, its 40 coils: the project's id, the coil's, and its names."""
    from calcs.models import Coil, Heater, Membership, Project, Role

    others = Project.objects.bulk_create(Project(name=f"Project {n}") for n in range(1, PROJECTS))
    Membership.objects.bulk_create(Membership(project=p, user=office.approver, role=Role.APPROVER) for p in others)
    places = []
    for project in (office.project, *others):
        heaters = Heater.objects.bulk_create(Heater(project=project, name="Heater", tag=f"F-{n}") for n in range(4))
        coils = Coil.objects.bulk_create(Coil(heater=h, name=f"Pass {n}") for h in heaters for n in range(10))
        places.append([(project.pk, coil.pk, f"{coil.heater.tag}\nheater\n{coil.name}") for coil in coils])
    return places


def _fill(office: Office, like: "Revision", places: list[list[tuple[int, int, str]]], size: int) -> None:
    from calcs import triggers
    from calcs.models import Comment, Submission, Touch

    cases, revisions, events, comments, touches = [], [], [], [], []
    for n in range(size // 4):
        first = n < SIZES[size]
        coils = places[0 if first else 1 + n % (PROJECTS - 1)]
        project, coil, names = coils[n % 10 if n < _FIRST_HEATER else 10 + n % 25 if n < _SHOWN else 35 + n % 5]
        pk, number = 100 + n, f"J{project}-CAL-{n:05}"
        search = f"{names}\ndesign\n{number}".casefold()
        place = {"id": pk, "project_id": project, "coil_id": coil, "serial": pk}
        cases.append(place | {"document_number": number, "search_text": search})
        at = (like.changed_at - timedelta(minutes=n * 7919 % size)).replace(tzinfo=None).isoformat(" ")
        last, owned = _LAST_STATES[n % 4], {"case_id": pk, "project_id": project}
        for k, state in enumerate(["superseded", "superseded", "superseded" if n % 2 == 0 else "approved", last]):
            revision = {"id": 4 * pk + k, "number": k + 1, "label": "ABCD"[k], "state": state, "changed_at": at}
            revisions.append(owned | revision | {"on_hold": state == "draft"})
            events.append(owned | {"sequence": 4 * pk + k})
        comments.append({"case_id": pk, "revision_id": 4 * pk, "closed_at": at if n % 2 else None})
        touches.append({"case_id": pk, "at": at})
    with triggers.lifted():
        comment = Comment.objects.create(case=like.case, number=1, revision=like, author=office.checker, text="Why?")
        _insert(like.case, cases)
        _insert(like, revisions)
        sheet = like.sheet().to_text()
        frozen = (row["id"] for row in revisions[: 4 * _SHOWN] if row["state"] != "draft")
        Submission.objects.bulk_create(Submission(revision_id=pk, sheet=sheet) for pk in frozen)
        _insert(like.events.earliest("pk"), events)
        _insert(comment, comments)
        checked = like.signatures.create(capacity="Checker", user=office.approver, at=like.changed_at, appended=b"")
        _insert(checked, [{"revision_id": row["id"]} for row in revisions[::4]])
        _insert(Touch.objects.create(user=office.approver, case=like.case, at=like.changed_at), touches)


def _use(file: str) -> None:
    from django.db import connection

    connection.close()
    connection.settings_dict["NAME"] = file


def prepare() -> tuple["Client", dict[int, str], dict[str, str]]:
    """A signed-in client, the database of each size, and the pages."""
    office = open_office()

    from django.db import connection
    from django.test import Client
    from django.urls import reverse

    like = office.draft(annotations={"elastic_pressure": {"hold": True}})
    places, client = _places(office), Client(headers={"host": "localhost"})
    client.force_login(office.approver)
    pages = {
        "My work": reverse("calcs:home"),
        "search for a common word": reverse("calcs:search") + "?q=pass",
        "search for one document": reverse("calcs:search") + "?q=cal-00123",
        "search that finds nothing": reverse("calcs:search") + "?q=vacuum+pass",
        "projects": reverse("calcs:projects"),
        "a heater": office.project.heaters.get(tag="F-0").get_absolute_url(),
        **{
            label: reverse(f"calcs:{route}", args=[office.project.pk])
            for label, route in (
                ("a project's cases", "project"),
                ("its holds", "project_holds"),
                ("its comments", "project_comments"),
                ("its audit trail", "project_audit"),
            )
        },
    }
    connection.close()
    empty = str(connection.settings_dict["NAME"])
    files = {size: shutil.copy(empty, f"{empty}-{size}") for size in SIZES}
    for size, file in files.items():
        _use(file)
        _fill(office, like, places, size)
    return client, files, pages


def _get(client: "Client", address: str) -> None:
    assert client.get(address).status_code == 200, address


def run() -> Iterator[Ratio]:
    client, files, pages = prepare()

    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    small, large = SIZES
    for label, address in pages.items():
        times: dict[int, list[float]] = {size: [] for size in SIZES}
        queries = {}
        for size in [small, large] * TURNS:
            _use(files[size])
            with CaptureQueriesContext(connection) as captured:
                _get(client, address)
            queries[size] = len(captured)
            times[size] += [processor_seconds(partial(_get, client, address)) for _ in range(REPEATS)]
        yield Ratio(f"time of {label}", min(times[large]), min(times[small]), at_most=2)
        yield Ratio(f"queries of {label}", queries[large], queries[small], "queries", at_most=1, at_least=1)
