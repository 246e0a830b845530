"""From a file to its readings: each with its tube, pass, location, date and cell."""

import datetime
import re
from collections.abc import Mapping, Sequence

from calcs.exchange.life.thickness import naming, vocabulary
from calcs.exchange.life.thickness.blocks import blocks_down
from calcs.exchange.life.thickness.dating import days_of, is_partial
from calcs.exchange.life.thickness.remarks import ask_about_remarks
from calcs.exchange.life.thickness.rows import Found, Gaps, read_rows
from calcs.exchange.life.thickness.setting import Setting
from calcs.exchange.tables import Account, Choices, Limits, QuestionError, Role, Table, read_blocks
from calcs.framework.dates import DateInput
from calcs.framework.files import sha256
from calcs.framework.numbers import UnreadableError
from calcs.framework.text import Text, _
from calcs.framework.units import LENGTH
from calcs.sheets.life.inspections.inputs import DATES, ODD_CELLS, OPTIONS, ROLES, UNNAMED_ROWS
from calcs.sheets.life.inspections.points import campaigns_of
from calcs.sheets.life.inspections.readings import Inspection, Reading

LIMITS = Limits(size=10_000_000, rows=50_000, cells=1_000_000)
MOST_READINGS = 100_000

_LENGTHS = {"thickness", "diameter", "circumference"}
_AGES = ("first", "previous", "current")
_LISTED = 8


def new_account(choices: Choices | None = None) -> Account:
    roles = {key: Role(label, LENGTH if key in _LENGTHS else None) for key, label in ROLES.items()}
    return Account(roles, choices, OPTIONS)


def _listed(cells: Sequence[str]) -> str:
    cells = list(dict.fromkeys(cells))
    return ", ".join([*cells[:_LISTED], *["…"] * (len(cells) > _LISTED)])


def _stated_dates(account: Account) -> list[str]:
    reader = DateInput(key=DATES.key, label=DATES.label)
    try:
        texts = re.split(r"[,;\s]+", account.choices.options.get(DATES.key, ""))
        return sorted({reader.read(text, None).value[:10] for text in texts if text})
    except UnreadableError as error:
        account.ask(error.problem, option=DATES.key)
        return []


def _whole_days(found: Sequence[Found], account: Account) -> dict[str, str]:
    written = {one.reading.date: one.reading.cell for one in found[::-1] if one.reading.date}
    whole = [date for date in written if not is_partial(date)]
    try:
        days = days_of(whole[::-1], account.choices.options.get("date_order", ""))
    except QuestionError as error:
        question = _("Cell {cell}: {problem}", cell=written[whole[-1]], problem=error.questions[0].text)
        account.ask(question, option="date_order")
        return {}
    for date in (date for date in whole if date not in days):
        problem = _("“{text}” is not a date. Write it as 2019-01-31.", text=date)
        raise UnreadableError(_("Cell {cell}: {problem}", cell=written[date], problem=problem))
    return days


def _days(found: Sequence[Found], account: Account) -> dict[str, str]:
    """The day of each date as it is written, and of each age that has no date."""
    days, stated = _whole_days(found, account), _stated_dates(account)
    cells = {one.reading.date or one.age: one.reading.cell for one in found[::-1]}
    for date in sorted(filter(is_partial, cells)):
        own = [day for day in stated if day.startswith(date)]
        seen = set(campaigns_of(day for day in days.values() if day.startswith(date)).values())
        if len(own) == 1 or (not own and len(seen) == 1):
            days[date] = own[0] if own else seen.pop()
        elif len(date) > 4 and not own:
            days[date] = f"{date}-15"
            account.note(_("{month} names no day, and is taken as {day}.", month=date, day=days[date]))
        else:
            question = _(
                "Cell {cell} is dated only “{date}”. On which day was it measured?", cell=cells[date], date=date
            )
            account.ask(question, option=DATES.key)
    spare = [day for day in stated if not any(day.startswith(date) for date in filter(is_partial, cells))]
    undated = [age for age in _AGES if age in cells]
    if len(spare) == len(undated):
        return days | dict(zip(undated, spare, strict=True))
    question = _("The table dates all its readings itself, so {date} is not needed.", date=", ".join(spare))
    if undated:
        question = _(
            "No one date is given for the readings such as {cells}. On which day was each measured?",
            cells=", ".join(cells[age] for age in undated),
        )
    account.ask(question, option=DATES.key)
    return days


def _refuse_future(found: Sequence[Found], days: Mapping[str, str]) -> None:
    """A mistyped year would make the corrosion seem slow. A campaign of the coming year may be a trial of a plan."""
    last = str(datetime.date.today() + datetime.timedelta(days=366))
    for one in found:
        if (day := days.get(one.reading.date or one.age, "")) > last:
            problem = _(
                "The reading in cell {cell} is dated {date}, which is still to come. Write its year correctly, with"
                " four digits.",
                cell=one.reading.cell,
                date=day,
            )
            raise UnreadableError(problem)


def _report_gaps(gaps: Gaps, account: Account) -> None:
    if gaps.odd and ODD_CELLS.key not in account.choices.options:
        question = _(
            "These cells hold a word or a zero in place of a reading: {cells}. Were they not measured?",
            cells=_listed(gaps.odd),
        )
        account.ask(question, option=ODD_CELLS.key)
    if cells := [*gaps.odd, *gaps.not_read]:
        account.note(_("Not measured, {count} in all: {cells}.", count=len(cells), cells=_listed(cells)))
    if gaps.carried:
        account.note(_("These empty cells take the date above them: {cells}.", cells=_listed(gaps.carried)))


def _gather(tables: Sequence[Table], account: Account, gaps: Gaps) -> list[Found]:
    found: list[Found] = []
    settings: dict[str, Setting] = {}
    for table in tables:
        name = table.grid.title
        before = settings.get(name) or Setting().after(
            [[name]]
            if not re.fullmatch(r"\D+ ?\d", name)
            or vocabulary.meaning(name[:-1].casefold().strip()) in {"pass", "tube"}
            else []
        )
        own, settings[name] = read_rows(table, account, before, gaps)
        found += own
        if len(found) > MOST_READINGS:
            raise UnreadableError(_("The file has more than {limit} readings. Split it.", limit=MOST_READINGS))
    return found


def _final(found: Sequence[Found], tables: Sequence[Table], account: Account) -> list[Reading]:
    campaigns = campaigns_of(one.reading.date for one in found)
    readings, used = naming.named_apart(found, campaigns)
    by_name = {table.name: table for table in tables}
    for (name, spare), column in {
        (one.row[0], spare): column for one in found for spare, column in one.columns.items()
    }.items():
        if spare in used:
            account.use(
                by_name[name],
                column,
                "location" if spare[0] != "bank" and any(one.reading.tube for one in found) else "tube",
            )
        else:
            account.leave(by_name[name], column, _("It is not needed to tell the points apart."))
    said = account.choices.options.get(UNNAMED_ROWS.key)
    if said == "in-order":
        readings = naming.in_order(readings, campaigns)
    elif not said and (pair := naming.hidden_loss(readings, campaigns)):
        question = _(
            "Nothing tells some readings of one date apart. If {one} and {other} are of one point, it corrodes much"
            " faster than the thinnest readings show. What are they?",
            one=pair[0].cell,
            other=pair[1].cell,
        )
        account.ask(question, option=UNNAMED_ROWS.key)
    if (clashing := naming.clashes(readings, campaigns)) and not account.questions:
        cells = _listed([reading.cell for reading in clashing[0]])
        account.note(
            _("Some readings are of one point in one campaign, such as {cells}. The thinnest counts.", cells=cells)
        )
    return readings


def _no_walls(account: Account) -> Text:
    left = [read for part in account.parts.values() for read in part.columns.values() if read.why and read.numbers]
    problem = _("The table has no reading of a measured wall. Head such a column “thickness [mm]”.")
    if left:
        note = _("The column {name} is left out. {why}", name=left[-1].name, why=left[-1].why or "")
        return _("{first} {second}", first=problem, second=note)
    return problem


def read_inspection(content: bytes, account: Account) -> Inspection:
    """Raises `QuestionError` where the user must choose, and else `UnreadableError`."""
    words = ROLES.keys() - _LENGTHS
    tables, gaps = (
        read_blocks(content, vocabulary.recognise, account, words=words, dated="date", limits=LIMITS, down=blocks_down),
        Gaps(),
    )
    found = _gather(tables, account, gaps)
    _report_gaps(gaps, account)
    days = _days(found, account) if found else {}
    _refuse_future(found, days)
    for one in found:
        one.reading = one.reading._replace(date=days.get(one.reading.date or one.age, "2000-01-01"))
    readings = _final(found, tables, account)
    ask_about_remarks(tables, readings, account)
    if not readings and not account.questions and (problem := _no_walls(account)).parameters:
        raise UnreadableError(problem)
    account.settle()
    if not readings:
        raise UnreadableError(_no_walls(account))
    return Inspection(tuple(readings), tuple(account.notes), source=sha256(content), options=account.choices.to_data())
