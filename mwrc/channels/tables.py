"""Take the channels from rows of cells, whatever kind of file they come from."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np

from mwrc.channels.arrays import Array
from mwrc.channels.cells import CellReader, Row, cell_at, count_numbers
from mwrc.channels.gains import Column, Found, RealOrComplex, says_decibels
from mwrc.channels.request import ADD_COLUMNS, Request, listing, standard_name
from mwrc.channels.summaries import Label, label_of, summary_rows
from mwrc.model.arrays import Floats
from mwrc.user_input import InputError

HEADER_WITHIN = 200  # rows
_UNITS = {
    "dB": "db|decibels?",
    "dBm": "db[mw]|m?w",
    "linear": "lin|linear|ratio|w/w|unitless|dimensionless",
    "": "[-–—]*|complex",
}


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Callable[[], Iterator[Row]]  # those of numbers, anew at each call
    units: Sequence[str] = ()
    commas_may_group: bool = True  # so that 1,234 is in doubt
    # The numbers of some columns, if the table is plain enough to get them without `rows`.
    shortcut: Callable[[Sequence[int]], Floats | None] = lambda places: None

    def cell(self, index: int, place: int) -> tuple[str, str]:
        row, cells = next(islice(self.rows(), index, None))
        return f"row {row}, column {self.header[place]}", cell_at(cells, place)


def from_table(table: Table, request: Request) -> Found:
    header, places = table.header, gain_places(table.header, request)
    units = {place: _unit(cell_at(table.units, place)) or "" for place in places}
    in_db = {place: _may_say_db(header[place], units[place], request) for place in places}
    numbers, labels = _read(table, in_db, request)
    left_out, warnings = summary_rows(numbers, labels, request.path)
    if {cell_at(table.units, place) for place in places} == {"-"}:  # or a channel without numbers
        warnings.append(f"{request.path}: the row of dashes below the header was taken for units.")
    kept = np.delete(np.arange(len(numbers)), left_out)
    by_place = dict(zip(in_db, (numbers[kept] if left_out else numbers).T, strict=True))

    def cell(place: int, index: int) -> tuple[str, str]:
        return table.cell(int(kept[index]), place)

    columns = [Column(header[at], by_place[at], partial(cell, at), units[at]) for at in places]
    names = listing([header[place] for place in places])
    origin = "the six standard columns" if request.uplink is None else f"the columns {names}"
    contents = f"It is a {len(kept)}×{len(header)} table, with the columns {listing(header)}."
    return Found(columns, origin, contents, warnings)


def as_array(name: str, table: Table, request: Request) -> Array:
    """A table without a header, whose columns are only numbered."""
    in_db = dict.fromkeys(range(len(table.header)), _may_say_db("", "", request))
    numbers, _ = _read(table, in_db, request)
    return Array(name, numbers.shape, lambda: numbers, cell=table.cell)


def gain_places(header: Sequence[str], request: Request) -> list[int]:
    advice = f"It has the columns {listing(header)}. {ADD_COLUMNS}"
    if len(request.names) != 3 * len(request.hops):
        raise InputError(f"{request.path} is a table, so a hop takes three names. {advice}")
    return [request.place(name, header, "column", advice) for name in request.names]


def numbered_header(cells: Sequence[str]) -> list[str] | None:
    """The header for a table that starts with these cells, if they are no header themselves."""
    if count_numbers(cells) < max(len(cells), 3) or is_counted(cells):
        return None
    return [str(place + 1) for place in range(len(cells))]


def is_counted(cells: Sequence[str]) -> bool:
    """Whether these are the names 0, 1, 2 and so on, which pandas gives to unnamed columns."""
    names = [cell for cell in cells if cell]
    return names == [str(place) for place in range(len(names))]


def is_units(cells: Sequence[str], places: Sequence[int]) -> bool:
    units = [cell_at(cells, place).strip() for place in places]
    return any(units) and None not in map(_unit, units)


def refuse_gains_above(rows: Iterable[Row], request: Request) -> None:
    for row, cells in rows:
        if count_numbers(cells) >= len(set(request.names)):
            raise InputError(f"{request.path}, row {row}: these gains stand above the header.")


def _unit(cell: str) -> str | None:
    text = cell.lower().strip(" \t()[]").removeprefix("in ")
    return next((unit for unit, spelt in _UNITS.items() if re.fullmatch(spelt, text)), None)


def _may_say_db(name: str, unit: str, request: Request) -> bool:
    """Whether a cell may end in dB."""
    is_open = not standard_name(name) and request.values not in ("power_gain", "coefficient")
    return is_open or says_decibels(name, unit)


def _read(
    table: Table, in_db: dict[int, bool], request: Request
) -> tuple[RealOrComplex, dict[int, Label]]:
    labels: dict[int, Label] = {}

    def rows() -> Iterator[Row]:
        for index, row in enumerate(table.rows()):
            request.check_count(index + 1)
            if label := label_of(row, in_db):
                labels[index] = label
            yield row

    numbers: RealOrComplex | None = table.shortcut(list(in_db))
    if numbers is None:
        reader = CellReader(request.path, table.header, in_db)
        numbers = reader.read(rows())
        reader.check(table.commas_may_group, request.values == "coefficient")
    request.check_count(len(numbers))
    if not len(numbers):
        raise InputError(f"{request.path} has no rows of gains below its header.")
    return numbers, labels
