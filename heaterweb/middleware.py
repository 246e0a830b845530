"""What is answered before any page: the health check, and a request that is too large."""

from collections.abc import Callable

from django.conf import settings
from django.db import DatabaseError, connection
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

Handler = Callable[[HttpRequest], HttpResponse]


def health(get_response: Handler) -> Handler:
    """`/health` tells whether the database answers, under any host name, since monitors often call by address."""

    def respond(request: HttpRequest) -> HttpResponse:
        if request.path_info != "/health":
            return get_response(request)
        try:
            with connection.cursor() as cursor:
                cursor.execute("SELECT 1")
        except DatabaseError:
            return HttpResponse("no database\n", content_type="text/plain", status=503)
        return HttpResponse("ok\n", content_type="text/plain")

    return respond


def limit_size(get_response: Handler) -> Handler:
    """Django limits everything in a request but its files."""

    def respond(request: HttpRequest) -> HttpResponse:
        length = str(request.META.get("CONTENT_LENGTH", ""))
        if length.isdecimal() and int(length) > settings.MAX_REQUEST_BYTES:
            return render(request, "413.html", {"megabytes": settings.MAX_REQUEST_BYTES // 2**20}, status=413)
        return get_response(request)

    return respond
