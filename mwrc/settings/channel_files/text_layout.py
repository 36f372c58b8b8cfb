"""Find the header and the delimiter of a table in text, from its first lines."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from mwrc.settings.channel_files import tables
from mwrc.settings.channel_files.cells import count_numbers, is_number, trimmed
from mwrc.settings.channel_files.request import ADD_COLUMNS, Request, listing
from mwrc.settings.text import InputError

COMMENT = re.compile(r"\s*(?:[#%!]+|//) *")
_DELIMITERS = "|;\t, "  # the first wins a tie


@dataclass(frozen=True)
class Layout:
    header: Sequence[str]
    delimiter: str
    skipped: int  # lines above the numbers
    places: Sequence[int]  # of the gains
    units: Sequence[str] = ()
    has_header: bool = True
    has_row_names: bool = False


def find_layout(lines: Sequence[str], request: Request) -> Layout:
    """The header is the line with most of the names asked for, and a comment only if need be."""
    ranks = {
        (at, mark): (request.count_in(_names(line[:20_000], mark)), not COMMENT.match(line))
        for at, line in enumerate(lines[: tables.HEADER_WITHIN])
        for mark in _DELIMITERS
    }
    best = max(ranks, key=ranks.__getitem__, default=None)
    if best and ranks[best][0]:
        return _with_header(lines, *best, request)
    return _without_header(lines, request)


def spaced(line: str, delimiter: str) -> str:
    """Between spaces, any run of blanks is one delimiter."""
    return line.replace("\t", " ").strip() + "\n" if delimiter == " " else line


def split(line: str, delimiter: str) -> list[str]:
    reader = csv.reader([spaced(line, delimiter)], delimiter=delimiter, skipinitialspace=True)
    try:
        return [cell.strip() for cell in next(reader)]
    except csv.Error:
        return []


def _names(line: str, delimiter: str) -> list[str]:
    return split(line[mark.end() :] if (mark := COMMENT.match(line)) else line, delimiter)


def _with_header(lines: Sequence[str], at: int, delimiter: str, request: Request) -> Layout:
    header, below = _names(lines[at], delimiter), lines[at + 1 :]
    sample = [line for line in below if re.search(r"\d", line) and not COMMENT.match(line)]
    # In numpy.savetxt and its like, the header is free text: its delimiter may not be the rows'.
    widths = {mark: len(trimmed(split(line, mark))) for line in sample[:1] for mark in _DELIMITERS}
    header_delimiter = delimiter
    if widths.get(delimiter, 3) < 3:
        delimiter = next((d for d in widths if widths[d] == len(trimmed(header))), delimiter)
    if COMMENT.match(lines[at]) and not header[0]:
        width = max((len(split(line, delimiter)) for line in sample), default=0)
        if width < len(trimmed(header)):  # else the mark is the name of a column
            header = header[1:]
    layout = Layout(header, delimiter, at + 1, tables.gain_places(header, request))
    above = ("" if COMMENT.match(line) else line.replace('"', "") for line in lines[:at])
    tables.refuse_gains_above(enumerate((line.split(delimiter) for line in above), 1), request)
    for row, line in enumerate(below, start=at + 2):
        cells = _names(line, header_delimiter if COMMENT.match(line) else delimiter)
        if delimiter == " " and len(cells) == len(layout.places) and len(set(cells)) == 1:
            cells = cells[:1] * len(header)  # the columns without a unit leave no gap
        if len(cells) > max(layout.places) and tables.is_units(cells, layout.places):
            layout = replace(layout, units=cells, skipped=row)
            sample = [other for other in sample if other != line]
            break
        if any(cells) and not COMMENT.match(line):
            break
    if not _has_row_names(layout, lines[at], sample):
        return layout
    places, units = [place + 1 for place in layout.places], ["", *layout.units]
    return replace(layout, header=["", *header], places=places, units=units, has_row_names=True)


def _has_row_names(layout: Layout, header_line: str, lines: Sequence[str]) -> bool:
    """R starts each row with a name that has no header. An unnamed last column must not pass."""
    rows = [split(line, layout.delimiter) for line in lines]
    if {len(cells) for cells in rows} != {len(layout.header) + 1} or not any(c[-1] for c in rows):
        return False
    if all(line.startswith('"') for line in [header_line, *lines]):  # R quotes names, no numbers
        return all(line.count('"') < 2 * len(layout.header) for line in lines)
    names = [cells[0] for cells in rows]
    counted = [str(number) for number in range(len(rows) + 1)]
    are_counted = names in (counted[1:], counted[:-1]) and len(rows) > 1 and layout.delimiter != ","
    is_no_column = 0 in layout.places or not any(is_number(cells[1]) for cells in rows)
    return is_no_column and (are_counted or all(name and not is_number(name) for name in names))


def _without_header(lines: Sequence[str], request: Request) -> Layout:
    """The layout of a file of bare numbers. For any other, the error lists its columns."""
    above: list[str] = []
    for at, line in enumerate(lines):
        delimiter = max(_DELIMITERS, key=lambda mark: count_numbers(split(line, mark)))
        cells = trimmed(split(line, delimiter))
        if COMMENT.match(line) or count_numbers(cells) < 3 or tables.is_counted(cells):
            above += [line] if line.strip() else []
        elif names := _own_names(above, len(cells), delimiter):
            raise InputError(
                f"{request.path} has no column {request.names[0]}. "
                f"It has the columns {listing(names)}. {ADD_COLUMNS}"
            )
        elif (header := tables.numbered_header(cells)) and all(map(COMMENT.match, above)):
            return Layout(header, delimiter, at, range(len(header)), has_header=False)
        else:
            break
    start = next((f" It starts with {line!r:.200}." for line in lines if line.strip()), "")
    raise InputError(f"{request.path} has no header row with {listing(request.names)}.{start}")


def _own_names(lines: Sequence[str], width: int, delimiter: str) -> list[str]:
    """The last of these lines that could name `width` columns."""
    for line in reversed(lines):
        for mark in (delimiter, *_DELIMITERS):
            names = _names(line, mark)
            fits = len(trimmed(names)) == width if COMMENT.match(line) else len(names) > 2
            if fits and not tables.is_units(names, range(1, len(names))):
                return names
    return []
