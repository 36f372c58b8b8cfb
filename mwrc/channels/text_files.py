"""A text file as a table."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

from mwrc.channels import tables
from mwrc.channels.alignment import Layout, first_shifted, kinds_of
from mwrc.channels.arrays import UNNAMED, from_arrays
from mwrc.channels.cells import Row, count_numbers, trimmed
from mwrc.channels.gains import Found
from mwrc.channels.plain_tables import plain_text
from mwrc.channels.request import Request
from mwrc.channels.text_layout import COMMENT, find_layout, spaced
from mwrc.user_input import InputError, decode, read_bytes

MAX_BYTES = 2_000_000_000
LARGE_BYTES = 200_000  # from here on, pyarrow is worth its time to load
_FIRST_BYTES = 2**20
_MARK_ALONE = re.compile(r"\s*(#+|%+|//)( |$)")  # unlike the name #3, or the error #N/A


def from_text(request: Request) -> Found:
    path, size = request.path, request.path.stat().st_size
    if size > MAX_BYTES:
        raise InputError(f"{path} is past the limit of {MAX_BYTES / 1e9:g} GB for a text file.")
    lines = _first_lines(path)
    layout = find_layout(lines, request)
    rows = partial(_rows, layout, path)
    table = tables.Table(layout.header, rows, layout.units, layout.delimiter == ",")
    if size > LARGE_BYTES:
        table = replace(table, shortcut=partial(plain_text, path, layout, lines))
    if layout.has_header:
        found = tables.from_table(table, request)
        return replace(found, warnings=[*layout.warnings, *found.warnings])
    return from_arrays([tables.as_array(UNNAMED, table, request)], request)


def _first_lines(path: Path) -> list[str]:
    start = read_bytes(path, _FIRST_BYTES)
    is_whole = len(start) < _FIRST_BYTES
    lines = decode(start, path, is_whole=is_whole).split("\n")
    return (lines if is_whole else lines[:-1])[: 2 * tables.HEADER_WITHIN]


def _rows(layout: Layout, path: Path) -> Iterator[Row]:
    """The rows that are no comments. Each must line up with the header."""
    width, is_spaced = len(layout.header), layout.delimiter == " " and layout.has_header
    comment_row = 0
    by_mark: dict[bool, int] = {}  # the first row with a comment mark, and the first without
    by_kinds: dict[str, int] = {}
    for row, cells in _records(layout, path):
        if COMMENT.match(cells[0]) and _is_comment(cells, layout):
            comment_row = row if by_mark else 0
            continue
        by_mark.setdefault(bool(_MARK_ALONE.match(cells[0])), row)
        if len(by_mark) > 1:  # a mark on every row is part of their names
            raise InputError(
                f"{path}, row {by_mark[True]} is commented out. Delete it, or its mark."
            )
        if comment_row:
            raise InputError(
                f"{path}, row {comment_row}: this comment between rows could start another table. "
                "If it does not, delete it."
            )
        if len(cells) == 1:
            raise InputError(f"{path}, row {row} holds only {cells[0]!r:.40}, not a channel.")
        if len(cells) > width:
            cells = [*cells[:width], *trimmed(cells[width:])]
        if is_spaced:
            by_kinds.setdefault(kinds_of(cells), row)
        elif len(cells) > width or (len(cells) < width and layout.has_row_names):
            raise InputError(
                f"{path}, row {row}: {len(cells)} cells stand below {width} column names. Name "
                "each column and, with decimal commas, separate the cells by semicolons."
            )
        yield row, cells
    if kinds := first_shifted(layout, by_kinds):
        raise InputError(
            f"{path}, row {by_kinds[kinds]}: {len(kinds)} cells stand below {width} column names, "
            "and the gains may have shifted. Name each column, and separate the cells by commas "
            "or semicolons instead of spaces."
        )


def _is_comment(cells: Sequence[str], layout: Layout) -> bool:
    most_numbers = len(set(layout.places)) - 1 if _MARK_ALONE.match(cells[0]) else 0
    return count_numbers(cells) <= most_numbers and not any(map(_is_error, cells))


def _is_error(cell: str) -> bool:
    return bool(re.fullmatch(r"#(N/A|NV|[A-Z/0]+[!?])", cell.strip()))


def _records(layout: Layout, path: Path) -> Iterator[Row]:
    """The rows that are not blank."""
    delimiter, done = layout.delimiter, layout.skipped
    lines = islice(re.finditer(r".+\n?|\n", decode(read_bytes(path), path)), done, None)
    reader = csv.reader(
        (spaced(line[0], delimiter, layout.spaces) for line in lines),
        delimiter=delimiter,
        skipinitialspace=True,
    )
    try:
        for cells in reader:
            row, done = done + 1, layout.skipped + reader.line_num
            if done > row and any(_swallowed_rows(cell, layout) for cell in cells):
                raise InputError(f"{path}, row {row}: a quotation mark is not closed.")
            if any(map(str.strip, cells)):
                yield row, cells
    except csv.Error as error:
        raise InputError(f"{path}, row {done + 1}: {error}. Is a quotation mark open?") from None


def _swallowed_rows(cell: str, layout: Layout) -> bool:
    later_lines = cell.split("\n")[1:]
    return any(line.count(layout.delimiter) >= len(set(layout.places)) - 1 for line in later_lines)
