"""Reading a column of times. Cells that differ only in their digits have one shape, and are read together."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from calcs.exchange.tables import Question, QuestionError
from calcs.exchange.tables.pieces import LONGEST, Texts
from calcs.framework.dates import YEARS
from calcs.framework.text import Text, _
from calcs.sheets.life.export import Seconds

Integers = NDArray[np.int32]
Rows = NDArray[np.intp] | slice

_DATE = r"""(?:
    (?P<a>0{1,2}|0{4})(?:\ ?[-/.]\ ?|Y+\ ?|\ |(?=[a-z]{3}00))(?:(?P<b>0{1,2})|(?P<name>[a-z~]{3,12})\.?)
        (?:\ ?[-/.]\ ?|Y+\ ?|,?\ |(?<=[a-z]))(?P<c>0{1,2}|0{4})(?!0)(?:Y+|\.(?=\ |$))?
    | (?P<first_name>[a-z~]{3,12})\.?(?:-|\ +)(?P<day>0{1,2}),?[-\ ](?P<year>0{4}|00)(?![0:])
    | (?P<year8>0{4})(?P<month8>00)(?P<day8>00)(?!0{1,3}$|0{5}$)
)"""
_CLOCK = r"""(?P<early>A+|P+|[ap]m)?\ ?(?P<hour>0{1,2})(?P<mark>[:.h]?|H+\ ?)(?P<minute>00)
    (?:(?:(?P=mark)|H+\ ?)(?P<second>00)(?:[.,:](?P<tenth>0)0*)?)?H*\ *(?P<late>[ap]\.?\ *m\.?|A+|P+)?"""
_ZONE = r"""\ ?(?P<utc>z|utc|gmt)?(?:(?P<sign>[-+])(?P<hours>0{1,2})(?::?(?P<minutes>00))?)?
    (?:\ [a-z]{2,3}t|\ (?:msk|msd|wib|wita|uhr|hrs?)|\ ?\[[a-z_/]+\]?|\ \([a-z\ ]+\)?)?"""
_START = r"[\ ']*(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\ )?"
_NO_NUMBERS = "(?P<a>)(?P<b>)(?P<c>)(?P<name>)(?P<year8>)"
_MOMENTS = tuple(
    re.compile(rf"{_START}{pattern}\ *", re.VERBOSE)
    for pattern in (
        rf"{_DATE}(?:(?:[t\ _,]*|:|\ ?-\ ?(?!0+:?0*$)|\ (?:at|um|~~|a\ las?)\ ){_CLOCK})?{_ZONE}",
        rf"{_CLOCK},?\ +{_DATE}{_ZONE}",
        # Java and C put the year last: Thu Jun 01 06:00:00 CEST 2023.
        rf"{_NO_NUMBERS}(?P<first_name>[a-z]{{3}})\ +(?P<day>0{{1,2}})\ {_CLOCK}{_ZONE}\ +(?P<year>0{{4}})",
    )
)
_COUNTED = re.compile(r" *(?:(?P<days>0{5}(?:[.,]0+)?)|(?P<seconds>0{10})(?:000|\.0+)?) *")
_MARKS = {
    word: mark
    for mark, words in {
        "A": "上午 午前 凌晨 早上 오전 π.μ. πμ ص पूर्वाह्न vorm. dop. ÖÖ öö",
        "P": "下午 午後 晚上 中午 오후 μ.μ. μμ م अपराह्न nachm. odp. ÖS ös",
        "Y": "年 月 日 년 월 일",
        "H": "时 時 分 秒 시 분 초",
    }.items()
    for word in words.split()
}
"""Words for before and after noon, and those that follow the parts of a date and of a time of day."""
_LATIN_HALVES = re.compile(rb"(?<=0[ .] |00 )(?:(sa|pg|fm|[vf]\.?m\.|ap\.|de\.)|ch|ptg|em|[ne]\.?m\.|ip\.|du\.)(?= |$)")
"""Vietnamese, Malay, Swedish, Afrikaans, Finnish and Hungarian."""
_WEEKDAY = re.compile(
    r"(?:星期|周|週)[一二三四五六日天]|[月火水木金土日]曜日|[월화수목금토일]요일|[(（][月火水木金土日월화수목금토일][)）]"
)
_MONTHS = (
    "jan|ene|gen f(e|~~)[bv] m(a|~~)r|mrt|maa a[pvb]r ma[iyg]|mei jui?n|giu jui?l|lug a(ug|o|go) se[pt] o[cktu]t nov"
    " d(e|i|~~)[cz]"
)
"""How their names start in the languages of western Europe. An accented letter is `~~`."""
_DAYS_TO_1904, _DAYS_FROM_1960 = 1462, 3653
_SPREADSHEET_1970 = 25_569
_DAY = 86_400
_ZEROS = bytes.maketrans(b"123456789", b"000000000")
_FIRST_DAYS = np.arange(f"{YEARS[0]}-01", f"{YEARS[1] + 1}-02", dtype="M8[M]").astype("M8[D]").astype(np.int64)
_ORDERS = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}
"""The places of the year, the month and the day."""

_UNREAD, _SETTLED, _OPEN = 0, 1, 2


@lru_cache(maxsize=1024)
def _match(shape: bytes) -> re.Match[str] | None:
    """The shape is spelled with one character for each byte, so that the groups' spans are places in the cells."""
    spelled = shape.lower()
    for weekday in _WEEKDAY.findall(spelled.decode(errors="ignore")):
        spelled = spelled.replace(weekday.encode(), b" " * len(weekday.encode()))
    for word, mark in _MARKS.items():
        spelled = spelled.replace(word.encode().lower(), mark.encode() * len(word.encode()))
    spelled = _LATIN_HALVES.sub(lambda found: (b"A" if found[1] else b"P") * len(found[0]), spelled)
    text = "".join(
        c if c.isascii() else (" " if unicodedata.category(c) == "Zs" else "~") * len(c.encode(errors="replace"))
        for c in spelled.decode(errors="surrogateescape")
    )
    return next(filter(None, (pattern.fullmatch(text) for pattern in (*_MOMENTS, _COUNTED))), None)


def month_number(name: str) -> int:
    """Of a month's name in lower case. 0 if it is not known."""
    return next((number for number, start in enumerate(_MONTHS.split(), 1) if re.match(start, name)), 0)


def time_kind(text: str) -> str:
    """`moment`, `date` or `number` for a text that is spelled like a time, and otherwise nothing."""
    found = _match(text.encode(errors="replace")[:LONGEST].translate(_ZEROS))
    if not found:
        return ""
    if found.re is _COUNTED or text.isdigit():
        return "number"
    return "moment" if found["hour"] else "date"


def _shapes(codes: NDArray[np.uint8]) -> Iterator[tuple[bytes, Rows]]:
    digits = codes - np.uint8(48)
    shapes = codes - digits * (digits < 10)
    flat, width = shapes.ravel(), codes.shape[1]
    if (flat[width:] == flat[:-width]).all():
        yield shapes[0].tobytes().rstrip(b"\0"), slice(None)
        return
    found, which = np.unique(shapes.view(f"S{codes.shape[1]}").ravel(), return_inverse=True)
    order = np.argsort(which, kind="stable")
    yield from zip(found.tolist(), np.split(order, np.cumsum(np.bincount(which))[:-1]), strict=True)


def full_year(year: Integers) -> Integers:
    """A year of two digits lies from 1970 to 2069."""
    return np.where(year < 100, year + np.where(year < 70, 2000, 1900), year)


def _days(year: Integers, month: Integers, day: Integers) -> tuple[Seconds, NDArray[np.bool_]]:
    """Days since the start of 1970, and whether each date exists."""
    if len(year) > 100:  # Readings come day by day, so each date is worked out once.
        new = np.flatnonzero((year[1:] != year[:-1]) | (month[1:] != month[:-1]) | (day[1:] != day[:-1])) + 1
        if len(new) < len(year) // 4:
            starts = np.append(0, new)
            days, exists = _days(year[starts], month[starts], day[starts])
            lengths = np.diff(starts, append=len(year))
            return np.repeat(days, lengths), np.repeat(exists, lengths)
    year = full_year(year)
    exists = (year >= YEARS[0]) & (year <= YEARS[1]) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(exists, (year - YEARS[0]) * 12 + month - 1, 0)
    days = _FIRST_DAYS[months] + day - 1
    return days, exists & (days < _FIRST_DAYS[months + 1])


@dataclass(frozen=True)
class _Cells:
    """Cells of one shape."""

    found: re.Match[str]
    codes: NDArray[np.uint8]

    def __getitem__(self, group: str) -> Integers:
        start, end = self.found.span(group)
        if start == end:
            return np.zeros(len(self.codes), np.int32)
        number = self.codes[:, start] - np.uint8(48) if end - start < 3 else self.codes[:, start] - np.int32(48)
        for place in range(start + 1, end):
            number *= 10
            number += self.codes[:, place]
            number -= 48
        if end - start == 4:  # The year 0001 stands for “no date” in .NET, and is not short for 2001.
            number[number < 100] = YEARS[1] + 1
        return number.astype(np.int32, copy=False)

    def counted(self, epoch: str) -> tuple[Seconds, NDArray[np.bool_]]:
        """A spreadsheet's day numbers, or the seconds that Unix or SAS counts."""
        group = "days" if self.found["days"] else "seconds"
        cells = np.ascontiguousarray(self.codes[:, slice(*self.found.span(group))])
        numbers = np.strings.replace(cells.view(f"S{cells.shape[1]}").ravel(), b",", b".").astype(float)
        seconds = np.rint((numbers - _SPREADSHEET_1970) * _DAY if group == "days" else numbers).astype(np.int64)
        seconds += {("days", "1904"): _DAYS_TO_1904, ("seconds", "1960"): -_DAYS_FROM_1960}.get(
            (group, epoch), 0
        ) * _DAY
        return seconds, (seconds >= 0) & (seconds < _FIRST_DAYS[-1] * _DAY)

    def date(self) -> tuple[tuple[Integers, Integers, Integers], bool]:
        """The year, the month and the day; or, where their order is not known, the three numbers as they stand."""
        found = self.found
        if found["year8"]:
            return (self["year8"], self["month8"], self["day8"]), True
        if name := found["name"] or found["first_name"]:
            year, day = ("year", "day") if found["first_name"] else "ac" if len(found["a"]) == 4 else "ca"
            return (self[year], np.full(len(self.codes), month_number(name), np.int32), self[day]), True
        return (self["a"], self["b"], self["c"]), len(found["a"]) == 4

    def clock(self) -> tuple[Integers, NDArray[np.bool_]]:
        """Seconds since midnight, in UTC if a zone is given."""
        hour, minute, second = self["hour"], self["minute"], self["second"]
        valid = (minute < 60) & (second <= 60) & ((hour < 24) | ((hour == 24) & (minute + second == 0)))
        if half := (self.found["early"] or self.found["late"] or "").lower():
            hour = np.where(hour > 12, hour, hour % 12 + 12 * half.startswith("p"))
        seconds = (hour * 60 + minute) * 60 + second
        if self.found["tenth"]:
            seconds += self["tenth"] >= 5
        if self.found["sign"]:
            seconds -= (self["hours"] * 3600 + self["minutes"] * 60) * (1 if self.found["sign"] == "+" else -1)
        return seconds, valid


def _ask_for_order(question: Text) -> QuestionError:
    return QuestionError([Question(question, option="date_order")])


@dataclass
class Times:
    """Takes the column piece by piece, since only the whole of it can settle the order of day and month."""

    epoch: str = ""
    """The year from which plain numbers count, if it is known: 1900 or 1904 for days, 1960 or 1970 for seconds."""
    utc: bool = False
    counts_seconds: bool = False
    _seconds: list[Seconds] = field(default_factory=list)
    _states: list[NDArray[np.int8]] = field(default_factory=list)
    _open: list[NDArray[np.int16]] = field(default_factory=list)
    _example: str = ""

    def take(self, seconds: Seconds | None) -> bool:
        """Adds times that are read already. False, with none added, if one lies outside the years that we know."""
        if seconds is None or seconds.min() < _FIRST_DAYS[0] * _DAY or seconds.max() >= _FIRST_DAYS[-1] * _DAY:
            return False
        self._seconds.append(seconds)
        self._states.append(np.full(len(seconds), _SETTLED, np.int8))
        return True

    def add(self, texts: Texts) -> int | None:
        """Gives the place of the first cell that is no time in any order, if there is one."""
        if not len(texts):
            return None
        seconds, states = np.zeros(len(texts), np.int64), np.zeros(len(texts), np.int8)
        parts = np.zeros((3, len(texts)), np.int16)
        codes = np.ascontiguousarray(texts).view(np.uint8).reshape(len(texts), -1)
        if not codes[0, -1]:
            codes = np.ascontiguousarray(codes[:, : max(int(np.strings.str_len(texts).max()), 1)])
        for shape, rows in _shapes(codes):
            if not (found := _match(shape)):
                continue
            cells = _Cells(found, codes[rows])
            if found.re is _COUNTED:
                seconds[rows], states[rows] = cells.counted(self.epoch)
                self.counts_seconds |= bool(found["seconds"])
                self.utc |= bool(found["seconds"]) and self.epoch != "1960"
                continue
            (date, settled), (clock, valid) = cells.date(), cells.clock()
            self.utc |= bool(found["utc"] or found["sign"])
            if settled:
                days, exists = _days(*date)
                seconds[rows], states[rows] = days * _DAY + clock, valid & exists
            else:
                valid &= np.any([_days(*(date[place] for place in order))[1] for order in _ORDERS.values()], axis=0)
                seconds[rows], states[rows], parts[:, rows] = clock, valid * _OPEN, date
                self._example = self._example or texts[rows][0].decode(errors="replace")
        self._seconds.append(seconds)
        self._states.append(states)
        self._open.append(parts[:, states == _OPEN] if self._example else parts[:, :0])
        return None if states.all() else int(states.argmin())

    def _settle(self, parts: Integers, stated: str) -> tuple[str, Seconds, NDArray[np.bool_]]:
        orders = [order for order in _ORDERS if order != "year-first" or parts[2].max() < 100]
        readings = {order: _days(*(parts[place] for place in _ORDERS[order])) for order in orders}
        counts = {order: int(exists.sum()) for order, (_found, exists) in readings.items()}
        fitting = [order for order in orders if counts[order] == max(counts.values())]
        order = stated if stated in readings else fitting[0]
        days, exists = readings[order]
        if stated and stated not in fitting:
            raise _ask_for_order(_("Some of the dates do not exist in the order that was chosen."))
        if order != "year-first" and (readings["month-first"][1] | readings["day-first"][1]).sum() > counts[order]:
            problem = _("Some dates have the day first and others the month. Export the file again with one order.")
            raise _ask_for_order(problem)
        rivals = [readings[other][0][exists] for other in fitting if other != "year-first"]
        if "year-first" in fitting and exists.any():  # Read wrongly, its days would leap from year to year.
            leaping = np.ptp(readings["year-first"][0][exists]) >= np.ptp(days[exists])
            rivals += [] if leaping else [readings["year-first"][0][exists]]
        if not stated and any((rival != days[exists]).any() for rival in rivals):
            question = _("Dates such as “{text}” can be read in more than one order. Which is it?", text=self._example)
            raise _ask_for_order(question)
        return order, days, exists

    def finish(self, stated: str = "") -> tuple[Seconds, NDArray[np.bool_], str]:
        """Each row's moment, whether it has one, and the order of the dates if they did not start with the year."""
        if not self._seconds:
            return np.zeros(0, np.int64), np.zeros(0, bool), ""
        seconds, states, order = np.concatenate(self._seconds), np.concatenate(self._states), ""
        if (unsettled := states == _OPEN).any():
            order, days, exists = self._settle(np.concatenate(self._open, axis=1).astype(np.int32), stated)
            seconds[unsettled] += days * _DAY
            states[unsettled] = exists
        return seconds, states != _UNREAD, order
