"""The validation record. It is run afresh for every request."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import get_language
from django.views.decorators.http import require_safe

from calcs.documents.validation import record_context, record_pdf
from calcs.validation.record import validate
from calcs.views.common import download, refusals_as_messages


@require_safe
def page(request: HttpRequest) -> HttpResponse:
    """With `?pdf=A4` or `?pdf=Letter`, as a file."""
    record, paper = validate(), request.GET.get("pdf")
    if paper in ("A4", "Letter"):
        name = f"heaterweb-{record.version}-validation-{record.at:%Y-%m-%d}.pdf"
        with refusals_as_messages(request):
            return download(record_pdf(record, get_language(), paper), name, "application/pdf")
    return render(request, "materials/validation.html", record_context(record, get_language()))
