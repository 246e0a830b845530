"""What Poppler, which had no part in writing them, finds in our PDFs."""

import re
import subprocess
from html import unescape
from typing import NamedTuple


class Word(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float
    text: str


def _pdftotext(pdf, *options):
    return subprocess.run(["pdftotext", *options, "-", "-"], input=pdf, capture_output=True, check=True).stdout.decode()


def pages(pdf):
    """The text of each page, in the order it was drawn, with single spaces."""
    return [" ".join(page.split()) for page in _pdftotext(pdf, "-raw").split("\f")[:-1]]


def squeezed(text):
    """For text that may have wrapped anywhere."""
    return "".join(text.split())


def words(pdf):
    """The words of each page with their boxes, in points from the top left corner."""
    pattern = r'<word xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)</word>'
    return [
        [Word(*map(float, box), unescape(text)) for *box, text in re.findall(pattern, page)]
        for page in _pdftotext(pdf, "-bbox").split("<page ")[1:]
    ]
