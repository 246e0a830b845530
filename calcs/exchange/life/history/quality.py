"""What a historian's column of quality says about each reading."""

import re
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from calcs.exchange.tables import Column, folded
from calcs.exchange.tables.headings import unaccented
from calcs.framework.numbers import UnreadableError
from calcs.framework.text import Text, _

Grades: TypeAlias = NDArray[np.int8]
GOOD, DOUBTFUL, BAD = 0, 1, 2

_WORDS = {
    BAD: r"(.* )?(bad\w*|(not?|non|nicht) (good|ok|valid\w*|gultig|healthy)|invalid\w*|unhealthy"
    r"|burn ?out|open circuit|off scan|out of range|mala|ruim|slecht|cattivo|guasto|fall[oa]|falha|gestort|плох\w*"
    r"|недостоверн\w*|fail\w*|fault\w*|error|err|timeout|no ?data|no sample|no result"
    r"|scan off|intf shut|pt created|configure|not connect\w*|disconnected|out of serv\w*|arc off line|missing|iop"
    r"|under ?range|mauvais\w*|defaut|schlecht|ungultig|malo)( .*)?|b|ng|nok|.*(坏|故障|无效|异常|不良|불량).*",
    DOUBTFUL: r"(.* )?(uncertain\w*|questionable|doubtful|suspect|stale|estimated|substituted|manual|frozen|over ?range"
    r"|incertain\w*|douteu\w*|unsicher|limit\w*|clamped|dudos[oa]|incert[oa])( .*)?|[uqs]|.*(可疑|不确定)",
    GOOD: r"(.* )?(good\w*|ok|normal|valid|valide|bon|bonne|gut|gultig|buen[oa]|bo[am]|buono|goed|healthy"
    r"|хорош\w*|alarm|high|low|interpolated|initial value)"
    r"( .*)?|g|h|hh|hi|hihi|l|ll|lo|lolo|.*(好|正常|有效|정상|양호)",
}
_PATTERNS = {grade: re.compile(unaccented(pattern)) for grade, pattern in _WORDS.items()}
_SURELY_QUALITY = re.compile(r"qual|flag|calidad|kwaliteit|jakosc|kalite|качество|достоверн|health|\b(qc|err|error)\b")
"""A status may be the heater's."""
_OF_AN_INSTRUMENT = re.compile(r"\b(t ?c|t[ie] ?\d+|thermocouples?|sensors?|transmitters?|instruments?)\b|热电偶|仪表")
_OF_THE_HEATER = re.compile(
    r"(.* )?(run\w*|stop\w*|shut ?down|down|trip\w*|start\w*|decok\w*|standby|turnaround|maintenance|outage|on|off"
    r"|online|offline|service|operating|marche|arret|idle|cracking|produc\w*|pigging|spall\w*|regenerat\w*|steam out)"
    r"( .*)?|运行|停工|停车|检修|生产|烧焦"
)
_OFFLINE = re.compile(r"(.* )?(off ?line|hors ligne)( .*)?|.*离线.*")
"""It is said of a heater that stands, and of an instrument whose last value is held."""
_OF_EQUIPMENT = re.compile(
    r"\b(burner|pump|fan|valve|damper|heater|furnace|plant|run\w*|decok\w*|steam|feed|fuel|controller)\b"
)
_SOUND = re.compile(r"good|ok|valid|healthy|on ?line|en ligne|在线")
_OF_THE_PROCESS = re.compile(r"[a-z]|.*\b(manual|limit).*|(\S+ ){3}.*")
"""A letter may be a pass, `Manual` a controller's mode, and a sentence is a remark."""
_TRUTHS = dict.fromkeys(("true", "yes", "y", "vrai", "oui", "wahr", "ja"), "1")
_TRUTHS |= dict.fromkeys(("false", "no", "n", "faux", "non", "falsch", "nein"), "0")
_TRUE_IS_BAD = re.compile(r"\b(is ?)?(bad|questionable|err|error|fault)\b")
_TRUE_IS_GOOD = re.compile(r"\b(is ?)?(good|valid|validity|gultig)\b")
_GOOD_DETAILS = {44, 133, 150, 151, 252}
"""AVEVA Historian's codes for a first or an initial value that is good."""


class TwoCodesError(Exception):
    """The column holds 0 and 1, and nothing says which is good."""


def grade_of_word(text: str) -> int | None:
    name = folded(text)
    return next((grade for grade, pattern in _PATTERNS.items() if pattern.fullmatch(name)), None)


def is_quality(cells: Sequence[str]) -> bool:
    """Whether a column under any heading is one of quality. A dead thermocouple has no good word."""
    grades = {cell: grade_of_word(cell) for cell in set(cells)}
    if any(grade == BAD and _OF_AN_INSTRUMENT.search(folded(cell)) for cell, grade in grades.items()):
        return True  # Remarks such as `TC faulty`.
    known = all(grade is not None or _OFFLINE.fullmatch(folded(cell)) for cell, grade in grades.items())
    return known and any(g == GOOD and cell[0] not in "HL" for cell, g in grades.items())


def tells_of_a_fault(text: str) -> bool:
    name = folded(text)
    if _OF_THE_PROCESS.fullmatch(name) or _OF_EQUIPMENT.search(name):
        return False
    return bool(grade_of_word(text) or _OFFLINE.fullmatch(name))


def word_of_status(texts: Sequence[str], column: Column) -> str:
    """A word to ask about, among all the different texts of a column that was not taken for one of quality."""
    faults, sound = list(filter(tells_of_a_fault, texts)), [text for text in texts if _SOUND.fullmatch(folded(text))]
    others = [text for text in texts if text not in sound and not _OF_THE_HEATER.fullmatch(folded(text))]
    if column.key == "tag":
        found = faults or ([*others, *texts[1:]] if sound or not any(others) else [])
    elif _is_of_equipment(column):
        found = []
    elif column.key in {"pressure", "temperature", "value"} or len(faults) == len(texts):
        found = faults if sound else []  # A dead instrument has no good word.
    else:
        found = faults or (others if sound and "" not in texts else [])
    return next(filter(None, found), "")


def _is_of_equipment(column: Column) -> bool:
    return bool(_OF_EQUIPMENT.search(column.name)) and not re.search(r"temp|press|skin|\d{2}", column.name)


def unknown_word(text: str) -> Text:
    return _("It is not known whether “{text}” marks a bad reading.", text=text[:40])


def is_opc(cells: Sequence[str]) -> bool:
    """Whether a column under any heading holds OPC's codes of quality, most of them good."""
    return 2 * cells.count("192") > len(cells) and all(cell.isdecimal() and len(cell) < 4 for cell in cells)


def _of_codes(codes: set[float], column: Column, good: str) -> dict[float, int]:
    """Each family of historians is told by its codes."""
    if _TRUE_IS_BAD.search(column.name):
        return {code: GOOD if not code else DOUBTFUL if "question" in column.name else BAD for code in codes}
    if any(192 <= code <= 219 for code in codes):  # OPC
        return {c: GOOD if 192 <= c <= 219 or c in _GOOD_DETAILS else DOUBTFUL if 64 <= c <= 91 else BAD for c in codes}
    if "conf" in column.name or max(codes) == 100:  # A percentage, as PHD gives it.
        return {code: GOOD if code == 100 else DOUBTFUL if code > 0 else BAD for code in codes}
    if _TRUE_IS_GOOD.search(column.name):
        return {code: GOOD if code else BAD for code in codes}
    if len(codes) == 1:
        return dict.fromkeys(codes, GOOD)
    if not good and (0 not in codes or codes == {0, 1}):
        raise TwoCodesError
    best = float(good or 0)
    return {code: GOOD if code in {best, 133} else DOUBTFUL if code == 16 else BAD for code in codes}


def grades_of(texts: Sequence[str], column: Column, good: str, commonest: str) -> Grades | None:
    """The grade of each different text of a column. None if the column says nothing about quality.

    good: the code of a good reading, `0` or `1`, if it is known
    commonest: the text that most rows have
    """
    names = [_TRUTHS.get(text.lower(), text) for text in texts]
    codes = {name: float(name.replace(",", ".")) for name in names if re.fullmatch(r"-?\d{1,12}([.,]\d+)?", name)}
    codes |= {name: float(int(name, 16)) for name in names if re.fullmatch(r"0[xX][0-9a-fA-F]{1,8}", name)}
    measured = any(code % 1 for code in codes.values()) and not re.search("conf|good", column.name)
    if not column.role_chosen and (_is_of_equipment(column) or measured):
        return None
    by_code = _of_codes(set(codes.values()), column, good) if codes else {}
    grades = {name: by_code[codes[name]] if name in codes else grade_of_word(name) for name in names if name}
    surely = column.role_chosen or bool(_SURELY_QUALITY.search(column.name))
    for name in [name for name, grade in grades.items() if grade is None and _OFFLINE.fullmatch(folded(name))]:
        if not surely:
            raise UnreadableError(unknown_word(name))
        grades[name] = BAD
    unknown = [name for name, grade in grades.items() if grade is None and not _OF_THE_HEATER.fullmatch(folded(name))]
    unknown.sort(key=lambda name: name != commonest)
    if surely and unknown and unknown[0] == commonest and "" not in names and GOOD not in grades.values():
        if unknown[1:] and not column.role_chosen:
            raise UnreadableError(unknown_word(unknown[1]))
        grades[unknown.pop(0)] = GOOD  # In a language that is not known here.
    varies = set(unknown) - {commonest} or (surely and unknown and "" in names)
    if all(grade is None for grade in grades.values()) and not (column.role_chosen or varies):
        return None
    if unknown and not surely:
        rare = [name for name in (*unknown, *filter(grades.get, grades), *grades) if name != commonest]
        raise UnreadableError(unknown_word(unknown[0] if GOOD in grades.values() or not rare else rare[0]))
    grades |= dict.fromkeys(unknown, BAD if column.role_chosen else DOUBTFUL)
    return np.array([grades.get(name) or GOOD for name in names], np.int8)
