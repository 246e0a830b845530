"""The corrosion guidance's estimate beside the corrosion allowance, with a button that accepts it."""

from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calcs.sheets.tube import service
from calcs.views.editor_editing import Editing
from calcs.views.extras import Panel


def _estimate(editing: Editing) -> SafeString:
    sheet = editing.sheet
    line = sheet.lines.get(service.ESTIMATE)
    if line is None or line.amount is None:
        return format_html('<a href="#id_service-fluid">{}</a>', _("Estimate a rate"))
    if any(finding.code == "corrosion-rate-accepted" for finding in sheet.findings):
        return SafeString("")
    rate = service.offered(line.amount.value, editing.style.systems[0])[1]
    label = _("Accept the estimated rate of %(rate)s") % {"rate": editing.style.numeral(rate)}
    return editing.take_button(label, {"corrosion_rate": rate})


EXTRAS = [Panel(kind="tube", beside=key, html=_estimate) for key in ("corrosion_allowance", "corrosion_rate")]
