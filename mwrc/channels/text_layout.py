"""Find the header and the delimiter of a table in text, from its first lines."""

import csv
import re
from collections.abc import Sequence
from dataclasses import replace

from mwrc.channels import alignment, tables
from mwrc.channels.alignment import Layout
from mwrc.channels.cells import cell_at, count_numbers, is_value, trimmed
from mwrc.channels.file import ADD_COLUMNS, ChannelFile, listing

COMMENT = re.compile(r"\s*(?:[#%!]+|//) *")
_DELIMITERS = "|;\t, "  # the first wins a tie


def find_layout(lines: Sequence[str], file: ChannelFile) -> Layout:
    """The header is the line with most of the names asked for, and a comment only if need be."""
    ranks = {
        (at, mark): (
            file.count_in(_names(line[:20_000], mark)),
            not COMMENT.match(line),
            # A title such as "Loss per node" may have both names of a table of links.
            at if file.user_column and not COMMENT.match(line) else 0,
        )
        for at, line in enumerate(lines[: tables.HEADER_WITHIN])
        for mark in _DELIMITERS
    }
    best = max(ranks, key=ranks.__getitem__, default=None)
    if best and ranks[best][0]:
        return _with_header(lines, *best, file)
    return _without_header(lines, file)


def tidy_blanks(line: str, delimiter: str, spaces: int | None = None) -> str:
    """Between spaces, any run of blanks is one delimiter, unless it stands for empty cells."""
    if delimiter != " ":
        return line
    if spaces and _count_spaces(line) == spaces:
        line = re.sub(r"(?<![^ ])(?![^ \n])", '""', line)
    return line.replace("\t", " ").strip() + "\n"


def _count_spaces(line: str) -> int:
    return re.sub(r'"[^"]*"', "", line).count(" ")


def split(line: str, delimiter: str) -> list[str]:
    reader = csv.reader([tidy_blanks(line, delimiter)], delimiter=delimiter, skipinitialspace=True)
    try:
        return [cell.strip() for cell in next(reader)]
    except csv.Error:
        return []


def _names(line: str, delimiter: str) -> list[str]:
    return split(line[mark.end() :] if (mark := COMMENT.match(line)) else line, delimiter)


def _with_header(lines: Sequence[str], at: int, delimiter: str, file: ChannelFile) -> Layout:
    header, below = _names(lines[at], delimiter), lines[at + 1 :]
    has_lone_mark = bool(COMMENT.fullmatch(split(lines[at][:20_000], delimiter)[0]))
    if has_lone_mark and not header[0]:
        header = header[1:]
    columns = tables.gain_columns(header, file)
    if delimiter == " ":  # in `distance (m)`, the unit is no column
        rest = max(columns) + 2
        header[rest:] = [name for name in header[rest:] if not re.fullmatch(r"[(\[].*[)\]]", name)]
    # In numpy.savetxt and its like, the header is free text: its delimiter may not be the rows'.
    sample = [line for line in below if re.search(r"\d", line) and not COMMENT.match(line)]
    widths = {mark: len(trimmed(split(line, mark))) for line in sample[:1] for mark in _DELIMITERS}
    layout = Layout(header, delimiter, at + 1, columns)
    if widths.get(delimiter, 3) < 3:
        fitting = (mark for mark in widths if widths[mark] == len(trimmed(header)))
        layout = replace(layout, delimiter=next(fitting, delimiter))
    above = ("" if COMMENT.match(line) else line.replace('"', "") for line in lines[:at])
    tables.refuse_gains_above(enumerate((a.split(layout.delimiter) for a in above), 1), file)
    layout = _with_units(layout, below, delimiter)
    sample = [
        line
        for line in lines[layout.skipped :]
        if count_numbers(split(line, layout.delimiter)) >= max(len(set(columns)) - 1, 1)
    ]
    rows = [split(line, layout.delimiter) for line in sample]
    if has_lone_mark and layout.delimiter == delimiter:
        layout = alignment.with_or_without_mark(layout, rows, file)
    elif _has_unnamed_index(layout, lines[at], sample):
        layout = layout.with_first_column("")
    elif _has_row_names(layout, lines[at], sample):
        layout = replace(layout.with_first_column(""), has_row_names=True)
    if layout.delimiter != " ":
        return layout
    spaces = len(layout.header) - 1 + lines[at].endswith(" ")
    alignment.warn_of_numbered_names(layout, rows, file)
    return replace(
        layout,
        is_indented=any(line[0].isspace() for line in sample),
        spaces=spaces if set(map(_count_spaces, sample)) == {spaces} else None,
    )


def _with_units(layout: Layout, below: Sequence[str], header_delimiter: str) -> Layout:
    for row, line in enumerate(below, start=layout.skipped + 1):
        cells = _names(line, header_delimiter if COMMENT.match(line) else layout.delimiter)
        if layout.delimiter == " " and len(cells) == len(layout.columns) and len(set(cells)) == 1:
            cells = cells[:1] * len(layout.header)  # the columns without a unit leave no gap
        if len(cells) > max(layout.columns) and tables.is_units(cells, layout.columns):
            return replace(layout, units=cells, skipped=row)
        if any(cells) and not COMMENT.match(line):
            break
    return layout


def _has_unnamed_index(layout: Layout, header_line: str, lines: Sequence[str]) -> bool:
    """pandas gives its index an empty name, so between spaces only the header is indented."""
    if not header_line[0] == layout.delimiter == " " or any(line[0] == " " for line in lines):
        return False
    is_tight = set(map(_count_spaces, [header_line, *lines])) == {len(layout.header)}
    return is_tight and any(line[-1] != " " for line in lines)


def _has_row_names(layout: Layout, header_line: str, lines: Sequence[str]) -> bool:
    """R starts each row with a name that has no header. An unnamed last column must not pass."""
    rows = [split(line, layout.delimiter) for line in lines]
    if {len(cells) for cells in rows} != {len(layout.header) + 1} or not any(c[-1] for c in rows):
        return False
    if all(line.startswith('"') for line in [header_line, *lines]):  # R quotes names, no numbers
        return all(line.count('"') < 2 * len(layout.header) for line in lines)
    names, types = [cells[0] for cells in rows], list(map(alignment.cell_types, rows))
    if not any(map(layout.with_first_column("").has_gains, types)):
        return False
    is_no_column = 0 in layout.columns or not any(map(layout.has_gains, types))
    may_be_decimals = layout.delimiter == "," and "." not in "".join(lines)  # as in 1,5
    are_row_numbers = alignment.are_row_numbers(names) and not may_be_decimals
    return is_no_column and (are_row_numbers or all(row[0] == alignment.TEXT for row in types))


def _without_header(lines: Sequence[str], file: ChannelFile) -> Layout:
    """The layout of a file of bare numbers. For any other, the error lists its columns."""
    above: list[str] = []
    for at, line in enumerate(lines):
        delimiter = max(_DELIMITERS, key=lambda mark: sum(map(is_value, split(line, mark))))
        cells = trimmed(split(line, delimiter))
        is_comment = COMMENT.match(line) and not is_value(cell_at(cells, 0))
        width, header = len(cells), None
        if not is_comment and any(map(is_value, cells)):
            rows = [trimmed(split(row, delimiter)) for row in lines[at:] if not COMMENT.match(row)]
            width = max(map(len, [cells, *rows]))  # its own last gains may be missing
            if any(cell_at(row, 0) for row in [cells, *rows]):  # a margin is no missing gain
                header = tables.numbered_header(cells, width)
        if is_comment or tables.is_range(cells) or not (header or count_numbers(cells) >= 3):
            above += [line] if line.strip() else []
        elif names := _header_among(above, width, delimiter):
            raise file.error(
                f"has no column {file.names[0]}. It has the columns {listing(names)}. {ADD_COLUMNS}"
            )
        elif header and all(map(COMMENT.match, above)):
            return Layout(header, delimiter, at, range(len(header)), has_header=False)
        else:
            break
    start = next((f" It starts with {line!r:.200}." for line in lines if line.strip()), "")
    raise file.error(f"has no header row with {listing(file.names)}.{start}")


def _header_among(lines: Sequence[str], width: int, delimiter: str) -> list[str]:
    """The last of these lines that could name `width` columns."""
    for line in reversed(lines):
        for mark in (delimiter, *_DELIMITERS):
            names = _names(line, mark)
            fits = len(trimmed(names)) == width if COMMENT.match(line) else len(names) > 2
            if fits and any(names[1:]) and not tables.is_units(names, range(1, len(names))):
                return names
    return []
