"""A text file as a table."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

from mwrc.settings.channel_files import tables
from mwrc.settings.channel_files.arrays import UNNAMED, from_arrays
from mwrc.settings.channel_files.cells import Row, cell_at, count_numbers, is_number, trimmed
from mwrc.settings.channel_files.gains import Found
from mwrc.settings.channel_files.plain_tables import plain_text
from mwrc.settings.channel_files.request import Request
from mwrc.settings.channel_files.text_layout import COMMENT, Layout, find_layout, spaced
from mwrc.settings.text import InputError, decode, read_bytes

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
        return tables.from_table(table, request)
    return from_arrays([tables.as_array(UNNAMED, table, request)], request)


def _first_lines(path: Path) -> list[str]:
    start = read_bytes(path, _FIRST_BYTES)
    is_whole = len(start) < _FIRST_BYTES
    lines = decode(start, path, is_whole=is_whole).split("\n")
    return (lines if is_whole else lines[:-1])[: 2 * tables.HEADER_WITHIN]


def _rows(layout: Layout, path: Path) -> Iterator[Row]:
    """The rows that are no comments. Each must line up with the header."""
    width, last_gain = len(layout.header), max(layout.places)
    may_shift = layout.delimiter == " " or layout.has_row_names
    short_row, comment_row, has_begun, ends_in_notes = 0, 0, False, False
    for row, cells in _records(layout, path):
        if COMMENT.match(cells[0]):
            if _is_comment(cells, layout):
                comment_row = row if has_begun else 0
                continue
            if _MARK_ALONE.match(cells[0]) and layout.header[0]:
                raise InputError(f"{path}, row {row} is commented out. Delete it, or its mark.")
        if comment_row:
            raise InputError(
                f"{path}, row {comment_row}: this comment between rows could start another table. "
                "If it does not, delete it."
            )
        if len(cells) == 1:
            raise InputError(f"{path}, row {row} holds only {cells[0]!r:.40}, not a channel.")
        if len(cells) > width and len(trimmed(cells)) > width:
            raise InputError(
                f"{path}, row {row}: {len(cells)} cells stand below {width} column names. Name "
                "each column and, with decimal commas, separate the cells by semicolons."
            )
        if may_shift and last_gain < len(cells) < width:
            short_row = short_row or row
        if may_shift and (after := cell_at(cells, last_gain + 1)):
            ends_in_notes = ends_in_notes or not is_number(after)
        has_begun = True
        yield row, cells
    if short_row and not ends_in_notes:  # a note that moved up would be refused as a gain
        raise InputError(
            f"{path}, row {short_row} has fewer cells than the {width} names of the header, so "
            "its gains may stand below the wrong names. Give each column one name and one value."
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
        (spaced(line[0], delimiter) for line in lines), delimiter=delimiter, skipinitialspace=True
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
