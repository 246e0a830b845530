"""The simulated users. They work through the pages alone, and write down whatever the server acknowledges."""

import random
import re
import threading
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from queue import Empty, Queue
from typing import TypeVar

import requests

from drill.browser import Browser, Page

T = TypeVar("T")

TEAM = ("engineer", "engineer", "engineer", "checker", "approver")
SIGNATURES = ("submit", "check", "approve")
_CASE = {
    "material": "TP347",
    "outside_diameter": "168.3 mm",
    "elastic_pressure": "6.2 MPa",
    "metal_temperature": "410 degC",
    "corrosion_allowance": "3.2 mm",
}


@dataclass(frozen=True)
class Act:
    """`record` is a dossier's id, or else a revision's. `value` is what an edit typed."""

    verb: str
    user: str
    record: int
    value: str = ""


@dataclass
class Ledger:
    acknowledged: list[Act] = field(default_factory=list)
    mishaps: list[str] = field(default_factory=list)
    wrong: list[str] = field(default_factory=list)  # What no fault excuses.
    database_is_failing: bool = False

    def tally(self) -> Counter[str]:
        return Counter(act.verb for act in tuple(self.acknowledged))

    def signatures(self) -> int:
        return sum(self.tally()[verb] for verb in SIGNATURES)


@dataclass
class Team:
    project: int
    name: str
    to_check: Queue[int] = field(default_factory=Queue)
    to_approve: Queue[int] = field(default_factory=Queue)
    to_revise: Queue[int] = field(default_factory=Queue)


class _Stopped(Exception):
    pass


class _TryAgain(Exception):
    pass


class User(threading.Thread):
    def __init__(
        self, name: str, role: str, password: str, team: Team, addresses: Sequence[str], ledger: Ledger, seed: int
    ) -> None:
        super().__init__(name=name, daemon=True)
        self.role, self.password, self.team, self.ledger = role, password, team, ledger
        self.chance = random.Random(f"{seed} {name}")
        self.browser = Browser(addresses, self.chance)
        self.stopping, self.serial = threading.Event(), count(1)

    def run(self) -> None:
        try:
            self._persist(lambda: self._expect(self._answered(self.browser.sign_in, self.name, self.password), "/$"))
            while True:
                getattr(self, self.role)()
        except _Stopped:
            pass
        except Exception as error:
            self.ledger.wrong.append(f"{self.name} could not go on: {error!r}")

    def engineer(self) -> None:
        self._pause(1)
        draft = self._new_draft()
        for _ in range(self.chance.randint(1, 2)):
            self._persist(lambda: self._edit(draft))
        self._sign("submit", draft)
        self.team.to_check.put(draft)
        while self.team.to_check.qsize() + self.team.to_approve.qsize() > 1:
            self._pause(0.2)

    def checker(self) -> None:
        revision = self._next(self.team.to_check)
        self._sign("check", revision)
        self.team.to_approve.put(revision)

    def approver(self) -> None:
        revision = self._next(self.team.to_approve)
        self._sign("approve", revision)
        self._persist(self._ask_for_dossier)
        if self.chance.random() < 0.7:
            self.team.to_revise.put(revision)

    def _new_draft(self) -> int:
        with suppress(Empty, _TryAgain):
            page = self._post(f"/revisions/{self.team.to_revise.get_nowait()}/revise/", {})
            return self._note("revise", self._expect(page, r"/revisions/(\d+)/"))
        return self._persist(self._create)

    def _create(self) -> int:
        place = {"project": self.team.name, "heater": "H-101", "coil": f"{self.name} {next(self.serial)}"}
        page = self._post("/calculate/", self._form("/calculate/", "material") | _CASE | place | {"action": "save"})
        return self._note("create", self._expect(page, r"/revisions/(\d+)/edit/"))

    def _edit(self, draft: int) -> None:
        path, value = f"/revisions/{draft}/edit/", f"5.{self.chance.randrange(10**6):06}1 MPa"
        page = self._post(path, self._form(path, "material") | {"elastic_pressure": value, "action": "save"})
        self._expect(page, path)
        self._note("edit", draft, value)

    def _sign(self, verb: str, revision: int) -> None:
        path, tried = f"/revisions/{revision}/{verb}/", False

        def attempt() -> None:
            nonlocal tried
            page = self._answered(self.browser.get, path)
            if (form := page.form("digest")) is None:
                if not tried:
                    raise self._unexpected(page)
                self._note(f"{verb}, answer lost", revision)  # The page says that it is signed, which is a promise too.
                return
            tried = True
            page = self._post(path, form | {"password": self.password})
            if page.status == 200 and page.form("digest") is None:
                raise _TryAgain  # An earlier try got through meanwhile.
            self._expect(page, f"/revisions/{revision}/$")
            self._note(verb, revision)

        self._persist(attempt)

    def _ask_for_dossier(self) -> None:
        page = self._post(f"/projects/{self.team.project}/dossiers/", {"units": "si"})
        if page.status != 200:  # Else it is refused, because one is under way.
            self._note("dossier", self._expect(page, r"/dossiers/(\d+)/"))

    def _note(self, verb: str, record: int, value: str = "") -> int:
        self.ledger.acknowledged.append(Act(verb, self.name, record, value))
        return record

    def _form(self, path: str, with_field: str) -> dict[str, str]:
        page = self._answered(self.browser.get, path)
        if (form := page.form(with_field)) is None:
            raise self._unexpected(page)
        return form

    def _post(self, path: str, fields: Mapping[str, str]) -> Page:
        return self._answered(self.browser.post, path, fields)

    def _answered(self, send: Callable[..., Page], *arguments: object) -> Page:
        excused = self.ledger.database_is_failing
        try:
            page = send(*arguments)
        except requests.RequestException:
            self.ledger.mishaps.append("no answer")
            raise _TryAgain from None
        if page.status >= 500:
            self.ledger.mishaps.append("server error")
            if not (excused or self.ledger.database_is_failing):
                self.ledger.wrong.append(f"{page.path} answered {page.status} while the database was well.")
            raise _TryAgain
        return page

    def _expect(self, page: Page, location: str) -> int:
        """The page must be a redirect to there. Gives the id in the address, if it has one."""
        if not (found := re.match(location, page.location)):
            raise self._unexpected(page)
        return int(found[1]) if found.groups() else 0

    @staticmethod
    def _unexpected(page: Page) -> Exception:
        said = re.findall(r'role="alert">(.*?)</', page.content.decode(errors="replace"))
        return RuntimeError(f"{page.path} answered {page.status} {page.location} {said}")

    def _persist(self, step: Callable[[], T]) -> T:
        while True:
            self._pause(0.2)
            with suppress(_TryAgain):
                return step()
            self._pause(0.5)

    def _next(self, queue: Queue[int]) -> int:
        while queue.empty():
            self._pause(0.1)
        return queue.get()

    def _pause(self, seconds: float) -> None:
        if self.stopping.wait(self.chance.uniform(0.5, 1.5) * seconds):
            raise _Stopped
