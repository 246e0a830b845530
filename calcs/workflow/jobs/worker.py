"""The background worker. Any number may share a database."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from django.db import DatabaseError, InterfaceError, connection
from django.utils import translation
from django.utils.translation import gettext as _

from calcs.models.jobs import ClaimLostError, Job, Stage
from calcs.workflow.guards import Refused
from calcs.workflow.jobs import queue

MOST_INTERRUPTIONS = 25
"""A job that kills its worker, such as for want of memory, must not do so for ever."""

_POLL_SECONDS = 1.0
_RETRY_SECONDS = 3.0
_CLEARING_SECONDS = 600.0
_log = logging.getLogger(__name__)


def work_on(job: Job) -> None:
    """Do a claimed job, or record why not. After a fault of the database, the claim is left to lapse."""
    error = ""
    with translation.override(job.language):
        try:
            if job.interruptions > MOST_INTERRUPTIONS:
                raise Refused(_("The work was interrupted too many times. The server may be short of memory or disk."))
            queue.TASKS[type(job)](job)
        except ClaimLostError:
            _log.info("%s %d is left to another worker.", type(job).__name__, job.pk)
        except Refused as refusal:
            error = str(refusal)
        except (DatabaseError, InterfaceError):
            raise
        except Exception:
            _log.exception("%s %d failed.", type(job).__name__, job.pk)
            error = _("The work could not be done. The server's log has the reason.")
    if error:  # Only now has the traceback let go of any query that was still being read.
        job.release(Stage.FAILED, error=error)


class Worker:
    """`run()` works in this thread, and `start()` in one of its own. `beat` is called while the database answers."""

    def __init__(self, beat: Callable[[], object] = lambda: None) -> None:
        self._beat = beat
        self._stopping = threading.Event()
        self._job: Job | None = None
        self._clear_at = 0.0

    def start(self) -> None:
        threading.Thread(target=self.run, name="worker", daemon=True).start()

    def stop(self) -> None:
        """Take no more jobs, and hand back the present one, so that another worker need not wait for it."""
        self._stopping.set()
        if job := self._job:
            with suppress(DatabaseError, InterfaceError):
                job.release(Stage.WAITING)

    def run(self, *, once: bool = False) -> None:
        """Until it is stopped; or with `once`, until no job is unfinished."""
        while not self._stopping.is_set():
            try:
                if self._take_job():
                    continue
                if once and not queue.any_job():
                    break
                self._stopping.wait(_POLL_SECONDS)
            except (DatabaseError, InterfaceError) as error:
                _log.warning("The worker will try the database again: %s", str(error).strip())
                connection.close()
                self._stopping.wait(_RETRY_SECONDS)
        connection.close()

    def _take_job(self) -> bool:
        self._job = job = queue.claim_next()
        self._beat()
        if job:
            with self._renewing(job):
                work_on(job)
        self._job = None
        if time.monotonic() >= self._clear_at:
            self._clear_at = time.monotonic() + _CLEARING_SECONDS
            queue.clear_away()
        return job is not None

    @contextmanager
    def _renewing(self, job: Job) -> Iterator[None]:
        """Keeps the claim through steps that take longer than the lease, and stores the progress."""
        done = threading.Event()

        def renew() -> None:
            while not done.wait(min(job.LEASE.total_seconds() / 5, _POLL_SECONDS)):
                try:
                    job.advance()
                    self._beat()
                except (DatabaseError, InterfaceError, ClaimLostError) as error:
                    _log.info("The claim on %s %d was not renewed: %r", type(job).__name__, job.pk, error)
                    connection.close()
            connection.close()

        threading.Thread(target=renew, name="worker's claim", daemon=True).start()
        try:
            yield
        finally:
            done.set()
