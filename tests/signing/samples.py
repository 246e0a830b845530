"""A small PDF/A-3b document, and the outside tools that judge it."""

import subprocess
from functools import cache
from html import escape

from weasyprint import HTML, Attachment

from calcs.documents.signing import FIELDS, SignatureField, add_fields, sign

NAMES = ("Préparatrice Ærø", "校核工程师", "Утверждающий <&>")
FONTS = "font: 8pt 'DejaVu Sans', 'WenQuanYi Micro Hei'"


@cache
def blank():
    html = f'<html lang="en"><title>Tube wall 炉管</title><body style="{FONTS}"><p>Minimum thickness 13.9 mm</p>'
    case = Attachment(string='{"material": "347"}', name="case.json", description="Case", relationship="Source")
    return HTML(string=html).write_pdf(pdf_variant="pdf/a-3b", attachments=[case])


@cache
def stamp(name):
    html = f"<style>@page {{ size: 150.5pt 40pt; margin: 4pt }} body {{ margin: 0; {FONTS} }}</style>{escape(name)}"
    return HTML(string=html).write_pdf()


@cache
def with_fields():
    boxes = [(50 + 160 * n, 600, 200.5 + 160 * n, 640) for n in range(3)]
    return add_fields(blank(), [SignatureField(name, 0, box) for name, box in zip(FIELDS, boxes, strict=True)])


def signed(signers, pdf=None, **options):
    """Sign as many fields as there are signers."""
    pdf = pdf or with_fields()
    for field, name, signer in zip(FIELDS, NAMES, signers, strict=False):
        first = field == FIELDS[0]
        pdf = sign(pdf, field=field, signer=signer, stamp=stamp(name), certify=first, reason=f"{field} ✓", **options)
    return pdf


def run(*command):
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout
