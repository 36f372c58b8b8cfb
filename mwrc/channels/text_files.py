"""A text file as a table."""

import csv
import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice

from mwrc.channels import tables
from mwrc.channels.alignment import Layout, cell_types, first_shifted
from mwrc.channels.arrays import UNNAMED, from_arrays
from mwrc.channels.arrow_tables import plain_text
from mwrc.channels.cells import Row, count_numbers, trimmed
from mwrc.channels.file import ChannelFile
from mwrc.channels.foreign_text import refuse_octave, refuse_touchstone
from mwrc.channels.gains import Selection
from mwrc.channels.text_layout import COMMENT, find_layout, tidy_blanks
from mwrc.user_input import decode, read_bytes

MAX_BYTES = 2_000_000_000
LARGE_BYTES = 200_000  # from here on, pyarrow is worth its time to load
_FIRST_BYTES = 2**20
_EXCEL_ERROR = re.compile(r"#(N/A|NV|[A-Z/0]+[!?])")
_MARK_ALONE = re.compile(r"\s*(#+|%+|//)( |$)")  # unlike the name #3, or the error #N/A


def from_text(file: ChannelFile) -> Selection:
    if (size := file.path.stat().st_size) > MAX_BYTES:
        raise file.error(f"is past the maximum of {MAX_BYTES / 1e9:g} GB for a text file.")
    start = read_bytes(file.path, _FIRST_BYTES)
    is_whole = len(start) < _FIRST_BYTES
    text = decode(start, file.path, is_whole=is_whole)
    refuse_touchstone(text, file)
    refuse_octave(text, file)
    lines = text.split("\n")
    lines = (lines if is_whole else lines[:-1])[: 2 * tables.HEADER_WITHIN]
    layout = find_layout(lines, file)

    def rows() -> Iterator[Row]:
        return tables.channel_rows(_rows(layout, file), layout.columns, file)

    read_fast = partial(plain_text, file.path, layout, lines) if size > LARGE_BYTES else None
    table = tables.CellTable(layout.header, rows, layout.units, layout.delimiter == ",", read_fast)
    if layout.has_header:
        return tables.from_table(table, file)
    return from_arrays([tables.as_array(UNNAMED, table, file)], file)


def _rows(layout: Layout, file: ChannelFile) -> Iterator[Row]:
    """The rows that are no comments. Each must line up with the header."""
    width, is_spaced = len(layout.header), layout.delimiter == " " and layout.has_header
    comment_row = 0
    by_mark: dict[bool, int] = {}  # the first row with a comment mark, and the first without
    by_types: dict[str, int] = {}  # the first row of each pattern of cell types
    for row, cells in _records(layout, file):
        if not any(map(str.strip, cells)) or tables.is_end(cells, layout.columns):
            yield row, cells
            continue
        if COMMENT.match(cells[0]) and _is_comment(cells, layout):
            comment_row = row if by_mark else 0
            continue
        by_mark.setdefault(bool(_MARK_ALONE.match(cells[0])), row)
        if len(by_mark) > 1:  # a mark on every row is part of their names
            raise file.error(f", row {by_mark[True]} is commented out. Delete it, or its mark.")
        if comment_row:
            raise file.error(
                f", row {comment_row}: this comment between rows could start another table. "
                "If it does not, delete it."
            )
        if len(cells) == 1:
            raise file.error(f", row {row} holds only {cells[0]!r:.40}, not a channel.")
        if len(cells) > width:
            cells = [*cells[:width], *trimmed(cells[width:])]
        if len(cells) < layout.after_gains and file.missing == "dead":
            raise file.error(
                f", row {row}: {len(cells)} cells stand below {width} column names, so it is not "
                "clear which gain is missing. Write NaN in its place."
            )
        if is_spaced:
            types = cell_types(cells)
            by_types.setdefault(layout.filled(types) if file.missing == "dead" else types, row)
        elif len(cells) > width or (len(cells) < width and layout.has_row_names):
            raise file.error(
                f", row {row}: {len(cells)} cells stand below {width} column names. Name "
                "each column and, with decimal commas, separate the cells by semicolons."
            )
        yield row, cells
    if shifted := first_shifted(layout, by_types):
        raise file.error(
            f", row {by_types[shifted]}: {len(shifted)} cells stand below {width} column names, "
            "and the gains may have shifted. Name each column, and separate the cells by commas "
            "or semicolons instead of spaces."
        )


def _is_comment(cells: Sequence[str], layout: Layout) -> bool:
    has_error = any(_EXCEL_ERROR.fullmatch(cell.strip()) for cell in cells)
    most_numbers = len(set(layout.columns)) - 1 if _MARK_ALONE.match(cells[0]) else 0
    return count_numbers(cells) <= most_numbers and not has_error


def _records(layout: Layout, file: ChannelFile) -> Iterator[Row]:
    """The rows but for blank lines."""
    delimiter, done, gains = layout.delimiter, layout.skipped, len(set(layout.columns))
    lines = islice(re.finditer(r".+\n?|\n", decode(read_bytes(file.path), file.path)), done, None)
    reader = csv.reader(
        (tidy_blanks(line[0], delimiter, layout.spaces) for line in lines),
        delimiter=delimiter,
        skipinitialspace=True,
    )
    try:
        for cells in reader:
            row, done = done + 1, layout.skipped + reader.line_num
            inner = (line for cell in cells for line in cell.split("\n")[1:])
            if done > row and any(line.count(delimiter) >= max(gains - 1, 1) for line in inner):
                raise file.error(f", row {row}: a quotation mark is not closed.")
            if len(cells) > 1 or any(map(str.strip, cells)):
                yield row, cells
    except csv.Error as error:
        raise file.error(f", row {done + 1}: {error}. Is a quotation mark open?") from None
