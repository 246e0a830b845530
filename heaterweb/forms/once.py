"""A form that is sent twice does its work once, and both requests get the same answer.

The first request writes a receipt before its view runs. The second finds it, and waits for the answer. The work counts
as done if the view redirects, or says `done`. Otherwise the receipt goes, and the form can be sent again. Other
contents make another receipt, so a form that was changed after Back is taken as any other.
"""

import hashlib
import json
import logging
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from functools import wraps
from typing import Any, TypeVar

from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from django.db import DatabaseError, IntegrityError, transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.utils import timezone

from heaterweb.forms import resending, stamps
from heaterweb.forms.models import Receipt

View = Callable[..., HttpResponse]
R = TypeVar("R", bound=HttpResponseBase)

SAME_CLICK = timedelta(minutes=2)
"""After that, or after another form, the user may well mean it, and is asked."""
PATIENCE_SECONDS = 45.0
_KEPT = timedelta(days=1)
_DONE, _SENDING = "form_is_done", "form_sending"
_NONCE_BYTES = 12
_REDIRECTS = (302, 303)


def done(response: R, is_done: bool = True) -> R:
    """For an answer that reports a change without redirecting, or the reverse."""
    setattr(response, _DONE, is_done)
    return response


def repeatable(view: Callable[..., R]) -> Callable[..., R]:
    """For a view that may run any number of times, such as signing in."""

    @wraps(view)
    def marked(*args: Any, **kwargs: Any) -> R:
        return done(view(*args, **kwargs), False)

    return marked


@dataclass
class _Sending:
    request: HttpRequest
    owner: int
    secret: bytes
    cookies: str | None = None
    """Those of the first answer, in a request that repeats it."""

    @property
    def key(self) -> str:
        return hashlib.sha256(self.secret).hexdigest()

    def claim(self) -> bool:
        now = timezone.now()
        Receipt.objects.filter(sent_at__lt=now - _KEPT).delete()
        Receipt.objects.filter(answered_at__lt=now - SAME_CLICK, answer__isnull=False).update(answer=None)
        try:
            with transaction.atomic():
                Receipt.objects.create(key=self.key, owner=self.owner)
        except IntegrityError:
            return False
        return True

    def finish(self, response: HttpResponse) -> None:
        own = Receipt.objects.filter(key=self.key)
        is_done = getattr(response, _DONE, response.status_code in _REDIRECTS)
        if not is_done and own.filter(awaited=False).delete()[0]:
            return
        location = response.get("Location", "")
        own.update(answered_at=timezone.now(), done=is_done, location=location, answer=self._sealed(response))

    def _sealed(self, response: HttpResponse) -> bytes | None:
        """With the cookies that it changes: a browser drops the first answer whole, its message and new session too."""
        if response.streaming:
            return None
        changed = (each for name, each in response.cookies.items() if each.value != self.request.COOKIES.get(name))
        cookies = [[each.key, each.value, dict(each)] for each in changed]
        head = json.dumps([response.status_code, dict(response.items()), json.dumps(cookies)]).encode()
        nonce = os.urandom(_NONCE_BYTES)
        return nonce + AESGCM(self.secret).encrypt(nonce, head + b"\n" + response.content, None)

    def repeat(self, receipt: Receipt) -> HttpResponse | None:
        """The first answer. One with a page in it is only for the user who is still signed in."""
        if receipt.answer is None or not (receipt.location or stamps.visitor(self.request) == self.owner):
            return None
        sealed = bytes(receipt.answer)
        plain = AESGCM(self.secret).decrypt(sealed[:_NONCE_BYTES], sealed[_NONCE_BYTES:], None)
        head, _newline, content = plain.partition(b"\n")
        status, headers, self.cookies = json.loads(head)
        if status in _REDIRECTS:
            return HttpResponseRedirect(headers.pop("Location"), status=status, headers=headers)
        return HttpResponse(content, status=status, headers=headers)

    def is_same_click(self, receipt: Receipt) -> bool:
        if receipt.answered_at is None or receipt.answered_at < timezone.now() - SAME_CLICK:
            return False
        since = Receipt.objects.filter(owner=self.owner, done=True, sent_at__gt=receipt.answered_at)
        return self.owner == stamps.NOBODY or not since.exists()

    def await_answer(self) -> tuple[Receipt | None, bool]:
        """The receipt, and whether the first request was still running."""
        own, deadline = Receipt.objects.filter(key=self.key), time.monotonic() + PATIENCE_SECONDS
        waited = bool(own.filter(answered_at=None).update(awaited=True))
        while (receipt := own.first()) and _may_be_running(receipt) and time.monotonic() < deadline:
            time.sleep(0.1)
        return receipt, waited


def _may_be_running(receipt: Receipt) -> bool:
    return receipt.answered_at is None and receipt.sent_at > timezone.now() - SAME_CLICK


def _objection(request: HttpRequest, receipt: Receipt) -> HttpResponse | None:
    """Against doing the work again. A script cannot be asked, and its save names the version that it changes."""
    if stamps.is_scripted(request):
        return HttpResponse(status=503) if _may_be_running(receipt) else None
    return resending.page(request, "sent", receipt=receipt) if receipt.done or not receipt.answered_at else None


class Middleware:
    """It stands before the middleware that sets cookies, and before that which checks the token and the sign-in."""

    def __init__(self, get_response: View) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        sending: _Sending | None = getattr(request, _SENDING, None)
        if sending and sending.cookies is None:
            try:
                sending.finish(response)
            except DatabaseError as error:  # The answer is true without its receipt, which then counts as interrupted.
                logging.getLogger(__name__).warning("A form's receipt was not stored: %s", error)
        elif sending:
            for name, value, attributes in json.loads(sending.cookies or "[]"):
                response.cookies[name] = value
                response.cookies[name].update(attributes)
        return response

    def process_view(self, request: HttpRequest, *_view: object) -> HttpResponse | None:
        # Without an action, a script only asks for results. That is the live recalculation, which must stay cheap.
        if request.method != "POST" or (stamps.is_scripted(request) and not request.POST.get("action")):
            return None
        if (owner := stamps.owner(request)) is None:
            return None
        sending = _Sending(request, owner, stamps.fingerprint(request))
        while not sending.claim():
            receipt, waited = sending.await_answer()
            if receipt is None:
                continue
            if (waited or (receipt.done and sending.is_same_click(receipt))) and (answer := sending.repeat(receipt)):
                setattr(request, _SENDING, sending)
                return answer
            if stamps.visitor(request) != owner and owner != stamps.NOBODY:
                return None  # The checks that follow turn it away.
            if objection := _objection(request, receipt):
                return objection
            Receipt.objects.filter(key=receipt.key, sent_at=receipt.sent_at).delete()
        setattr(request, _SENDING, sending)
        return None
