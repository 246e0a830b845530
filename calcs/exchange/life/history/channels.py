"""One channel for each instrument of a table, whether it has a column of its own or rows under its tag."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from calcs.exchange.life.history import quality
from calcs.exchange.life.history.body import Body, rough_times
from calcs.exchange.life.history.headings import QUANTITIES, WORDS, first_cells, recognise, told_apart
from calcs.exchange.life.history.layout import column_name, named_from_around
from calcs.exchange.life.history.quality import Grades
from calcs.exchange.life.history.tags import Tags, carried_down, tags_of
from calcs.exchange.life.history.values import Values, read_values
from calcs.exchange.tables import Account, Column, Row, Table, folded
from calcs.exchange.tables.grid import Grid, is_number
from calcs.exchange.tables.headings import is_unit, read_heading, unbracketed
from calcs.exchange.tables.pieces import Indices
from calcs.framework.numbers import UnreadableError
from calcs.framework.text import Text, _, first_of

_SAMPLES = 3


@dataclass(eq=False)
class Channel:
    body: Body
    table: Table
    """That of `column` in the account: the body's, or the table of its tags."""
    column: Column
    values: Values
    rows: Indices | slice = field(default_factory=lambda: slice(None))
    """Of the body."""
    grades: Grades | None = None
    shared_grades: Grades | None = None
    """From a column of quality that does not say which value of the row it means."""
    kind: str = ""
    """The heading of its values, where a table has several such columns for each tag."""
    role: str = ""
    unit: str = ""
    label: str = ""

    @property
    def name(self) -> str:
        return column_name(self.table, self.column)


@dataclass(frozen=True)
class _TagTable(Table):
    """The tags of a table as columns, so that the user can say of each what it holds."""

    first_cells: Mapping[int, str] = field(default_factory=dict)

    def heading_cell(self, column: Column) -> str:
        return self.first_cells[column.index]


def _ask_if_quality(table: Table, column: Column, problem: Text, account: Account) -> None:
    question = _(
        "Column {name}: {problem} If it does, say that the column holds the quality. If not, leave the column out.",
        name=column_name(table, column),
        problem=problem,
    )
    if column.key == "tag":
        question = _("{question} If it names the instruments, say that it holds the tag.", question=question)
    account.ask(question, table=table, column=replace(column, key=None))


def _may_be_a_status(cells: Sequence[str]) -> bool:
    """By a column's first cells, which are neither numbers nor the names of instruments."""
    names = (cell for cell in set(cells) if re.search(r"\d", cell) or recognise(folded(cell)) in QUANTITIES)
    return not any(map(is_number, cells)) and 2 * sum(not quality.tells_of_a_fault(n) for n in names) <= len(set(cells))


def _takes_turns(body: Body, column: Column) -> bool:
    """Instruments take turns from one time to the next, but a status stays."""
    codes = carried_down(*body.coded(column))[np.argsort(rough_times(body), kind="stable")]
    return 2 * int(np.count_nonzero(np.diff(codes))) > len(codes)


def _ask_about_statuses(body: Body, account: Account) -> None:
    """A column of status words may have any heading, even that of a tag, and its first fault may come in any row."""
    group = body.group
    for column in dict.fromkeys(filter(None, (group.tag, *group.labels, *group.values))):
        if column.role_chosen or is_unit(column.unit) or not _may_be_a_status(first_cells(body.table, column)):
            continue
        texts = body.coded(column)[0]
        word = "" if any(map(is_number, texts)) else quality.word_of_status(texts, column)
        if word and not (column == group.tag and _takes_turns(body, column)):
            _ask_if_quality(body.table, column, quality.unknown_word(word), account)


def _grades(body: Body, column: Column, account: Account) -> Grades | None:
    texts, codes = body.coded(column)
    table, name = body.table, column_name(body.table, column)
    aveva = column.name == "quality" and body.group.tag is not None and body.group.tag.name == "tagname"
    try:
        good = account.choices.options.get("good_quality", "0" * aveva)
        grades = quality.grades_of(texts, column, good, texts[np.bincount(codes).argmax()])
    except quality.TwoCodesError:
        question = _(
            "The column {name} holds the codes {codes}. Which marks a good reading? If it says nothing about the"
            " readings, leave the column out.",
            name=name,
            codes=first_of(sorted(filter(None, texts)), 6),
        )
        account.use(table, column, "quality")
        account.ask(question, option="good_quality")
        return None
    except UnreadableError as error:
        _ask_if_quality(table, column, error.problem, account)
        return None
    if grades is None:
        account.leave(table, column, _("It says nothing about the quality of the readings."))
        return None
    account.use(table, column, "quality")
    return grades[codes] if grades.any() else None


def _worst(grades: Sequence[Grades | None]) -> Grades | None:
    found = [one for one in grades if one is not None]
    return np.maximum.reduce(found) if found else None


def _has_numbers(body: Body, column: Column) -> bool:
    """For a column whose first rows have none. A thermocouple that never works has only a historian's words."""
    if column.key:
        return any(is_number(text) or quality.grade_of_word(text) is not None for text in body.coded(column)[0])
    return any(is_number(cell) for piece in body.pieces for cell in piece.distinct(column.index).cells)


def _by_column(body: Body, account: Account) -> Iterator[Channel]:
    group = body.group
    grades = {column: _grades(body, column, account) for column in group.qualities}
    numeric = [
        replace(column, key="value")
        for column in group.values
        if column.unit or (column.key and column not in group.labels) or any(map(is_number, body.table.cells(column)))
    ]
    table = replace(body.table, columns=tuple(numeric), words=WORDS)  # Only these show the decimal mark.
    for column in group.values:
        if len(group.values) == 1 or column.index in {one.index for one in numeric} or _has_numbers(body, column):
            qualities = group.qualities_of(column)
            own, shared = (_worst([grades[one] for one, many in qualities if many == which]) for which in (False, True))
            values = read_values(table, column, body.pieces, account)
            yield Channel(body, body.table, column, values, grades=own, shared_grades=shared)


def _rows_by_tag(body: Body, found: Tags) -> Iterator[tuple[str, str, Indices]]:
    """Each tag with a unit that it has, and those rows. An empty cell of units has the tag's unit from above."""
    group, (tags, codes, _columns) = body.group, found
    units, unit_codes = body.coded(group.unit) if group.unit else ([""], np.zeros(len(codes), np.int32))
    order = np.argsort(codes.astype(np.int16), kind="stable")
    for tag, rows in zip(tags, np.split(order, np.cumsum(np.bincount(codes, minlength=len(tags)))[:-1]), strict=True):
        own = carried_down(units, unit_codes[rows])
        stated = [code for code in np.flatnonzero(np.bincount(own)).tolist() if units[code]]
        if len(stated) > 1:
            yield from ((tag, unbracketed(units[code]), rows[own == code]) for code in np.unique(own).tolist())
        elif len(rows):
            yield tag, unbracketed(units[stated[0]]) if stated else "", rows


def _tag_column(index: int, tag: str, unit: str, values: Column, several: bool) -> Column:
    if values.key == "value" and not several:
        column = read_heading(index, tag or values.heading, recognise)
        column = replace(column, key=column.key if column.key in {"pressure", "temperature"} else None)
    else:
        column = replace(values, index=index, heading=f"{tag} {values.heading}".strip())
        column = replace(column, key=read_heading(0, tag, recognise).key) if values.key in {None, "value"} else column
    if stated := values.unit if values.unit_chosen else unit or values.unit:
        return replace(column, second_unit=stated) if column.unit and is_unit(stated) else replace(column, unit=stated)
    return column


def _by_tag(body: Body, found_tags: Tags, whole: Sequence[Channel], account: Account) -> Iterator[Channel]:
    table, group, parts = body.table, body.group, list(_rows_by_tag(body, found_tags))
    for role, column in (*(("tag", one) for one in found_tags.columns), ("unit", group.unit)):
        if column:
            account.use(table, column, role)
    found: list[Channel] = []
    cells: dict[int, str] = {}
    for one in whole:
        if not one.values.suffixes():
            continue
        account.use(table, one.column, one.column.key if one.column.key in {"pressure", "temperature"} else "value")
        for tag, unit, rows in parts:
            piece, row = body.piece_of(int(rows[0]))
            cells[len(found)] = table.grid.where(int(piece.places[row]), one.column.index)
            grades, shared = (None if each is None else each[rows] for each in (one.grades, one.shared_grades))
            column = _tag_column(len(found), tag, unit, one.column, sum(c.column.key == "value" for c in whole) > 1)
            kind = "" if one.column.key == "value" else one.column.heading
            found.append(Channel(body, table, column, one.values[rows], rows, grades, shared, kind))
    if not found:
        return
    firsts = [one.values.numbers[~np.isnan(one.values.numbers)][:_SAMPLES].tolist() for one in found]
    samples = tuple(Row(-2 - n, [own[n] if n < len(own) else None for own in firsts]) for n in range(_SAMPLES))
    columns, grid = tuple(one.column for one in found), Grid({}, table.grid.sheet, is_partial=True)
    if tags := account.open(_TagTable(grid, columns, samples, 0, name=cells[0], first_cells=cells)):
        yield from (replace(found[column.index], table=tags, column=column) for column in tags.columns)


def _named(body: Body, found: Sequence[Channel], alone: bool, account: Account) -> None:
    """Gives a name to each column that is only headed `Value`, or not at all."""
    for one in found:
        column, only = one.column, len(found) == 1
        if column.key == "value" or (only and (not alone or not column.key or column.role_chosen)):
            time = body.group.time if only else None
            one.column = named_from_around(body.table, column, time, alone and only, account)


def channels_of(bodies: Sequence[Body], account: Account) -> Iterator[Channel]:
    """Of the groups of one table."""
    for body in bodies:
        _ask_about_statuses(body, account)
        found = list(_by_column(body, account))
        tags = tags_of(body, account)
        found = [one for one in found if one.column not in tags.columns]
        named = all(one.column.key not in {"value", None} for one in found)
        if named and len(tags.names) == 1:  # Such as the heater's name in each row.
            tags = tags._replace(names=[""], columns=())
        asked = {question.column for question in account.questions}
        for column in (body.group.tag, *body.group.labels):
            if column and column.key == "tag" and body.table.heading_cell(column) not in asked:
                account.leave(body.table, column, _("It holds no readings."))
        if not tags.columns:
            _named(body, found, len(bodies) == 1, account)
        if tags.columns or (body.group.unit and len(found) == 1):
            yield from _by_tag(body, tags, found, account)
        else:
            columns = told_apart([one.column for one in found])
            yield from (replace(one, column=column) for one, column in zip(found, columns, strict=True))
