"""Take the channels from rows of cells, whatever kind of file they come from."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np

from mwrc.channels.arrays import Array
from mwrc.channels.cells import (
    Row,
    cell_at,
    check_notations,
    count_numbers,
    is_value,
    read_numbers,
    unit_of,
)
from mwrc.channels.file import ADD_COLUMNS, ADD_RECEIVED, ChannelFile, listing, standard_name
from mwrc.channels.gains import GainColumn, RealOrComplex, Selection, says_decibels
from mwrc.channels.links import rows_by_user, rows_of
from mwrc.channels.summaries import Label, label_of, summary_rows
from mwrc.model.arrays import Floats

HEADER_WITHIN = 200  # rows
_LOST_CHANNEL = "was read as a channel without gains. If it ends a trace, delete it."
_FORMULA = (
    ", but a formula that was never calculated. Recalculate the workbook in a spreadsheet program "
    "and save it, or write numbers instead."
)


@dataclass(frozen=True)
class CellTable:
    header: Sequence[str]
    rows: Callable[[], Iterator[Row]]  # those of numbers, anew at each call
    units: Sequence[str] = ()
    commas_may_group: bool = True  # so that 1,234 is ambiguous
    # The numbers of some columns, if the table is plain enough to get them without `rows`.
    read_fast: Callable[[Sequence[int]], Floats | None] | None = None

    def cell(self, index: int, column: int) -> tuple[str, str]:
        row, cells = next(islice(self.rows(), index, None))
        return f"row {row}, column {self.header[column]}", cell_at(cells, column)

    def refuse_text(self, texts: dict[int, int], file: ChannelFile) -> None:
        """`texts` is as from `read_numbers`. Unlike a missing gain, a typo is never passed over."""
        if texts:
            place, text = self.cell(*min(texts.items()))
            why = _FORMULA if text.startswith("=") else " like 0.25 or 1e-6. Correct it."
            if text.strip().lower().endswith("dbm") and file.values != "received_dbm":
                raise file.error(f", {place}: {text!r:.40} is a power. {ADD_RECEIVED}")
            raise file.error(f", {place}: {text!r:.40} is not a number{why}")


def from_table(table: CellTable, file: ChannelFile) -> Selection:
    header, columns = table.header, gain_columns(table.header, file)
    units = {column: unit_of(cell_at(table.units, column)) or "" for column in columns}
    suffixes = {column: _suffix(header[column], units[column], file) for column in columns}
    numbers, labels, texts = _read(table, suffixes, file)
    left_out = summary_rows(numbers, labels, file)
    table.refuse_text({at: texts[at] for at in texts.keys() - left_out}, file)
    if {cell_at(table.units, at) for at in columns} == {"-"}:  # or a channel without numbers
        file.warn(": the row of dashes below the header was taken for units.")
    kept = np.delete(np.arange(len(numbers)), left_out)
    by_column = dict(zip(suffixes, (numbers[kept] if left_out else numbers).T, strict=True))

    def cell(column: int, index: int) -> tuple[str, str]:
        return table.cell(int(kept[index]), column)

    chosen = [GainColumn(header[at], by_column[at], partial(cell, at), units[at]) for at in columns]
    names = listing([column.name for column in chosen])
    origin = "the six standard columns" if file.uplink is None else f"the columns {names}"
    contents = f"It is a {len(kept)}×{len(header)} table, with the columns {listing(header)}."
    if file.user_column:
        users = rows_by_user(_user_labels(table, file.user_column, left_out, file), file)
        chosen = [rows_of(column, rows) for column in chosen for rows in users.values()]
        origin = f"{names} for the users {listing([*users])} of the column {file.user_column}"
    return Selection(chosen, origin, contents)


def _user_labels(table: CellTable, name: str, left_out: list[int], file: ChannelFile) -> list[str]:
    column = file.index(
        name, table.header, "column", f"It has the columns {listing(table.header)}."
    )
    if column in gain_columns(table.header, file):
        raise file.error(f": the column {name} cannot hold both the users and their gains.")
    labels = []
    for index, (row, cells) in enumerate(table.rows()):
        if index not in left_out:
            labels.append(cell_at(cells, column).strip())
            if not labels[-1]:
                raise file.error(f", row {row}, column {name}: the user is missing.")
    return labels


def as_array(name: str, table: CellTable, file: ChannelFile) -> Array:
    """A table without a header, whose columns are only numbered."""
    suffixes = dict.fromkeys(range(len(table.header)), _suffix("", "", file))
    numbers, _, texts = _read(table, suffixes, file)

    def load() -> RealOrComplex:
        table.refuse_text(texts, file)
        return numbers

    return Array(name, numbers.shape, load, cell=table.cell)


def gain_columns(header: Sequence[str], file: ChannelFile, subject: str = "It") -> list[int]:
    advice = f"{subject} has the columns {listing(header)}. {ADD_COLUMNS}"
    if not file.user_column and (isinstance(file.uplink, str) or isinstance(file.downlink, str)):
        raise file.error(f"is a table, so a hop takes three names. {advice}")
    if file.users:
        raise file.error(f"is a table, so names choose the users. Remove `users`. {advice}")
    return [file.index(name, header, "column", advice) for name in file.names]


def channel_rows(rows: Iterable[Row], columns: Sequence[int], file: ChannelFile) -> Iterator[Row]:
    """Without blank rows. With `missing`, one between two channels is a channel without gains."""
    waiting: list[Row] = []  # they are channels only if another follows
    has_begun, end = False, None
    for row in rows:
        if is_end(row[1], columns) and not _is_lost_channel(row, columns, file):
            waiting.append(row)
            end = row
        elif any(map(str.strip, row[1])):
            if end:
                _go_on_after(end, row, columns, file)
            if not label_of(row, columns):
                yield from waiting
            waiting, has_begun, end = [], True, None
            yield row
        elif file.missing and has_begun and not file.user_column:
            waiting.append(row)


def _go_on_after(end: Row, following: Row, columns: Sequence[int], file: ChannelFile) -> None:
    """With `missing`, it may be the name of a channel that has no gains."""
    number, cells = end
    if not file.missing or any(cell_at(cells, at).strip() for at in columns):
        raise file.error(
            f", row {number} ends the table, but row {following[0]} follows. If both parts are "
            f"one table, delete row {number}. If not, keep one table a file."
        )
    file.warn(f", row {number} {_LOST_CHANNEL}")


def is_end(cells: Sequence[str], columns: Sequence[int]) -> bool:
    """Instruments close a trace with the word END."""
    first = next(filter(None, map(str.strip, cells)), "")
    return first.lower() == "end" and all(
        cell_at(cells, at).strip() in ("", first) for at in columns
    )


def _is_lost_channel(row: Row, columns: Sequence[int], file: ChannelFile) -> bool:
    """A place may be called End. Its row then has an empty cell for each gain."""
    number, cells = row
    if not file.missing or len(cells) <= max(columns) or any(cells[at].strip() for at in columns):
        return False
    file.warn(f", row {number} {_LOST_CHANNEL}")
    return True


def numbered_header(cells: Sequence[str], width: int) -> list[str] | None:
    """The header for a table that starts with these cells, if they are no header themselves."""
    are_values = all(is_value(cell) for cell in cells if cell)
    if width < 3 or not are_values or is_range(cells) or is_units(cells, range(len(cells))):
        return None
    return [str(column + 1) for column in range(width)]


def is_range(cells: Sequence[str]) -> bool:
    """Whether these are the names 0, 1, 2 and so on, which pandas gives to unnamed columns."""
    names = [cell for cell in cells if cell]
    return names == [str(column) for column in range(len(names))]


def is_units(cells: Sequence[str], columns: Sequence[int]) -> bool:
    units = [cell_at(cells, column).strip() for column in columns]
    return any(units) and None not in map(unit_of, units)


def refuse_gains_above(rows: Iterable[Row], file: ChannelFile) -> None:
    for row, cells in rows:
        if count_numbers(cells) >= len(set(file.wanted)):
            raise file.error(f", row {row}: these gains stand above the header.")


def _suffix(name: str, unit: str, file: ChannelFile) -> str:
    """The unit in which a cell may end."""
    if file.values == "received_dbm":
        return "dBm"
    could_be_db = not standard_name(name) and file.values not in ("power_gain", "coefficient")
    return "dB" if could_be_db or says_decibels(name, unit) else ""


def _read(
    table: CellTable, suffixes: dict[int, str], file: ChannelFile
) -> tuple[RealOrComplex, dict[int, Label], dict[int, int]]:
    labels: dict[int, Label] = {}
    texts: dict[int, int] = {}

    users = file.matches(file.user_column, table.header) if file.user_column else []

    def rows() -> Iterator[Row]:
        for index, row in enumerate(table.rows()):
            file.check_count(index + 1)
            if label := label_of(row, suffixes, users):
                labels[index] = label
            yield row

    read_fast = None if file.user_column else table.read_fast  # it gives no users
    numbers: RealOrComplex | None = read_fast(list(suffixes)) if read_fast else None
    if numbers is None:
        numbers, texts, notations = read_numbers(rows(), table.header, suffixes)
        check_notations(notations, table.commas_may_group, file)
    file.check_count(len(numbers))
    if not len(numbers):
        raise file.error("has no rows of gains below its header.")
    return numbers, labels, texts
