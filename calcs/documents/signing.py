"""Signature fields and visible PAdES signatures. Each is an incremental update, so earlier signatures stay valid."""

import asyncio
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from io import BytesIO
from typing import TypeVar

from django.utils.translation import gettext as _
from pyhanko.pdf_utils.content import PdfContent
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.layout import AxisAlignment, BoxConstraints, InnerScaling, Margins, SimpleBoxLayoutRule
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import fields as pdf_fields
from pyhanko.sign.signers import PdfSignatureMetadata, PdfSigner, Signer
from pyhanko.sign.timestamps import TimeStamper, TimestampRequestError
from pyhanko.stamp import StaticStampStyle

T = TypeVar("T")


class SigningError(Exception):
    """The PDF could not be signed. The message is written for the user."""


@dataclass(frozen=True)
class SignatureField:
    """Where a signature goes: a page from 0, and left, bottom, right, top in points from its bottom left corner."""

    name: str
    page: int
    box: tuple[float, float, float, float]


def add_fields(pdf: bytes, fields: Sequence[SignatureField]) -> bytes:
    """Add empty signature fields. All of them must be there before the first signature."""
    writer = _open(pdf)
    present = _signed_by_field(writer)
    if any(present.values()):
        raise SigningError(_("Signature fields cannot be added to a signed PDF."))
    for field in fields:
        left, bottom, right, top = field.box
        if field.name in present:
            raise SigningError(_("The PDF already has the signature field “%(field)s”.") % {"field": field.name})
        if not (0 <= field.page < writer.root["/Pages"]["/Count"] and left < right and bottom < top):
            raise SigningError(_("The signature field “%(field)s” has no place on the PDF.") % {"field": field.name})
        spec = pdf_fields.SigFieldSpec(field.name, field.page, field.box, readable_field_name=field.name)  # type: ignore[arg-type]
        pdf_fields.append_signature_field(writer, spec)
        present[field.name] = False
    output = BytesIO()
    writer.write(output)  # type: ignore[no-untyped-call]
    return output.getvalue()


def sign(
    pdf: bytes,
    *,
    field: str,
    signer: Signer,
    stamp: bytes,
    certify: bool = False,
    reason: str = "",
    timestamper: TimeStamper | None = None,
) -> bytes:
    """Sign an empty field, which then shows `stamp`, a one-page PDF the size of its box.

    `certify` is for the first signature: it allows no later change but the signing of the other fields.
    """
    writer = _open(pdf)
    present = _signed_by_field(writer)
    if field not in present:
        raise SigningError(_("The PDF has no signature field “%(field)s”.") % {"field": field})
    if present[field]:
        raise SigningError(_("The field “%(field)s” is already signed.") % {"field": field})
    if certify and any(present.values()):
        raise SigningError(_("Only the first signature can certify a PDF."))
    metadata = PdfSignatureMetadata(
        field_name=field,
        md_algorithm="sha256",
        subfilter=pdf_fields.SigSeedSubFilter.PADES,
        reason=reason or None,
        certify=certify,
        docmdp_permissions=pdf_fields.MDPPerm.FILL_FORMS,
    )
    fill = SimpleBoxLayoutRule(AxisAlignment.ALIGN_MID, AxisAlignment.ALIGN_MID, Margins(), InnerScaling.SHRINK_TO_FIT)
    style = StaticStampStyle(border_width=0, background=_Stamp(_open(stamp).prev), background_layout=fill)
    pdf_signer = PdfSigner(metadata, signer, timestamper=timestamper, stamp_style=style)
    output = BytesIO()
    no_time_stamp = _("The time-stamp service gave no valid answer, so nothing was signed. Try again later.")
    if timestamper:
        try:  # pyHanko needs a trial token for its size. Asking first tells the service's faults from the PDF's.
            _in_own_thread(lambda: asyncio.run(timestamper.async_dummy_response("sha256")))
        except Exception as error:
            raise SigningError(no_time_stamp) from error
    try:
        _in_own_thread(lambda: pdf_signer.sign_pdf(writer, existing_fields_only=True, output=output))
    except (TimestampRequestError, TimeoutError) as error:
        raise SigningError(no_time_stamp) from error
    except Exception as error:  # pyHanko and its parsers raise many unrelated types.
        raise SigningError(_("The PDF could not be signed: %(reason)s") % {"reason": error}) from error
    return output.getvalue()


def _in_own_thread(work: Callable[[], T]) -> T:
    """pyHanko starts an event loop, which it cannot do in a thread that already runs one, such as a notebook's."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(work).result()


def _open(pdf: bytes) -> IncrementalPdfFileWriter:
    try:
        return IncrementalPdfFileWriter(BytesIO(pdf))
    except Exception as error:
        raise SigningError(_("The file is not a readable PDF.")) from error


def _signed_by_field(writer: IncrementalPdfFileWriter) -> dict[str, bool]:
    return {name: value is not None for name, value, _field in pdf_fields.enumerate_sig_fields(writer)}


class _Stamp(PdfContent):
    """The first page of a PDF in memory, with its embedded fonts, which keeps the signed file PDF/A."""

    def __init__(self, source: PdfFileReader) -> None:
        super().__init__()
        self._source = source

    def render(self) -> bytes:
        drawing = self._ensure_writer.import_page_as_xobject(self._source)
        self.resources.xobject["/Stamp"] = drawing
        left, bottom, right, top = drawing.get_object()["/BBox"]
        self.box = BoxConstraints(width=abs(right - left), height=abs(top - bottom))
        return b"/Stamp Do"
