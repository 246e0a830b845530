"""The validation record. It is run afresh for every request."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import get_language
from django.views.decorators.http import require_safe

from calcs.documents.pdf import PdfUnavailableError
from calcs.documents.validation import record_context, record_pdf
from calcs.validation.record import validate
from calcs.views.common import download


@require_safe
def page(request: HttpRequest) -> HttpResponse:
    return render(request, "materials/validation.html", record_context(validate(), get_language()))


@require_safe
def pdf(request: HttpRequest) -> HttpResponse:
    record, paper = validate(), "Letter" if request.GET.get("paper") == "Letter" else "A4"
    try:
        content = record_pdf(record, get_language(), paper)
    except PdfUnavailableError as error:
        messages.error(request, str(error))
        return redirect("calcs:validation")
    return download(content, f"heaterweb-{record.version}-validation-{record.at:%Y-%m-%d}.pdf", "application/pdf")
