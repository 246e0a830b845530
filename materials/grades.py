"""Reading a material and its specification as people type them."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from materials.alloys import Alloy

PIPE_SPECIFICATIONS = frozenset({"A53", "A106", "A312", "A335", "A376", "GB 9948"})
"""Bought by average wall, with the −12.5 % tolerance of 4.7."""

_WELDED_SPECIFICATIONS = re.compile(r"A(134|135|139|178|214|226|249|250|358|409|587|671|672|691|778|813|814)|B51[45]")
_WELDED_WORDS = re.compile(r"\b(WELD\w*|WLD|[EH]FW|ERW|HFI|[DLS]?SAW[LH]?|TYPE [EF])\b")
_SPECIFICATION = re.compile(r"(?<![A-Z0-9])S?([AB])[ -]?(\d{2,3})M?(?!\d)(?:/S?[AB][ -]?\d{2,3}M)?")
_GB_9948 = re.compile(r"GB(/T)?[ -]?9948(-\d{4})?")
_FILLER = re.compile(
    r"\b(ASTM|ASME|GRADE|GR|TYPE|ALLOY|INCOLOY|UNS|AISI|STAINLESS|STEEL|SEAMLESS|SMLS)\b"
    r"|(?<![A-Z])((TP|SS)(?![A-Z])|GR(?=[A-Z]?(?![A-Z])))|[号钢]"
)
_FRACTIONS = {
    "1 1/4": "1.25",
    "1-1/4": "1.25",
    "11/4": "1.25",
    "2 1/4": "2.25",
    "2-1/4": "2.25",
    "21/4": "2.25",
    "1/2": "0.5",
}


@dataclass(frozen=True)
class Designation:
    """What a typed grade stands for."""

    alloy: Alloy
    specification: str
    """The specification that the text names, if any."""
    pipe: bool
    """Whether it is a pipe grade, such as P22."""
    high_carbon: bool
    """Whether it is an H grade, whose specification guarantees 0.04 % carbon."""
    chinese: str = ""
    """The grade of HG/T 20589's Table J.0.5 that was named."""


def _tidy(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).upper().replace("⁄", "/").replace("–", "-")
    for fraction, decimal in _FRACTIONS.items():
        text = text.replace(fraction, decimal)
    return " ".join(text.replace(",", ".").split())


@lru_cache(maxsize=4096)
def _token(text: str) -> str:
    """The letters, digits and decimal points that tell one grade from another."""
    return re.sub(r"[^\w.]|_|(?<!\d)\.|\.(?!\d)", "", _FILLER.sub(" ", _tidy(text)))


def specification_in(text: str) -> str:
    """The ASTM specification that a text names, such as `A335`, or nothing."""
    found = _SPECIFICATION.search(_tidy(text))
    return found[1] + found[2] if found else "GB 9948" if _GB_9948.search(_tidy(text)) else ""


def is_welded(text: str) -> bool:
    return bool(_WELDED_SPECIFICATIONS.fullmatch(specification_in(text)) or _WELDED_WORDS.search(_tidy(text)))


def _spellings(alloys: Iterable[Alloy]) -> dict[str, list[tuple[str, Alloy]]]:
    index: dict[str, list[tuple[str, Alloy]]] = {}
    for alloy in alloys:
        for spelling in (alloy.id, *alloy.grades, *alloy.chinese_grades, alloy.name, alloy.title):
            index.setdefault(_token(spelling), []).append((spelling, alloy))
    return index


def read_grade(text: str, alloys: Iterable[Alloy]) -> Designation | None:
    """The alloy that a text names. A text that fits none, or several, gives None: no alloy stands in for another."""
    index = _spellings(alloys)
    specification = specification_in(text)
    grade = _token(_SPECIFICATION.sub(" ", _GB_9948.sub(" ", _tidy(text)), count=1))
    if grade in {"10", "20"} and re.search(r"ALLOY|INCOLOY|STAINLESS|SS|TP", _tidy(text)):
        return None  # Alloy 20 is not the Chinese carbon steel 20.
    for token in (_token(text), specification + grade, grade):
        named = {alloy.id: alloy for _, alloy in index.get(token, ())} if token else {}
        if len(named) == 1:
            (alloy,) = named.values()
            chinese = next((name for name in alloy.chinese_grades if _token(name) == token), "")
            return Designation(alloy, specification, bool(re.match(r"P\d", grade)), grade.endswith("H"), chinese)
    return None


def similar_grades(text: str, alloys: Iterable[Alloy]) -> list[str]:
    """Known spellings near a text, to suggest."""
    index = _spellings(alloys)
    token = _token(text)
    if token in index:
        return [alloy.id for _, alloy in index[token]]
    return [index[near][-1][0] for near in difflib.get_close_matches(token, index, n=3)]
