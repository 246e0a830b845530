"""The routes under `/api/`. None needs a session: the API asks for a token, and its description is no secret."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, path, re_path
from django.views.decorators.csrf import csrf_exempt

from calcs.api.errors import problem
from calcs.api.reference import reference
from calcs.api.root import api


@csrf_exempt
def _unknown(request: HttpRequest) -> HttpResponse:
    return problem(404, "not-found", "The API has no such route.")


_routes, _app, _namespace = api.urls
_routes = [*(route for route in _routes if isinstance(route, URLPattern)), re_path("", _unknown)]
for _view in filter(None, (route.callback for route in _routes)):
    login_not_required(_view)

urlpatterns = [
    path("", login_not_required(reference), name="api_reference"),
    path("v1/", (_routes, _app, _namespace)),
]
