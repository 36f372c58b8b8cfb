"""Take the channels from the sheets of an .xlsx workbook."""

import zipfile
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from mwrc.channels import tables
from mwrc.channels.arrays import Array, from_arrays
from mwrc.channels.cells import Row
from mwrc.channels.file import ADD_COLUMNS, ChannelFile, listing
from mwrc.channels.gains import RealOrComplex, Selection
from mwrc.channels.sheets import Sheet, main_part, read_sheets

MAX_UNPACKED_BYTES = 100_000_000
_STRICT = b"purl.oclc.org/ooxml/spreadsheetml/main"


def from_workbook(archive: zipfile.ZipFile, file: ChannelFile) -> Selection:
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        maximum = f"the maximum of {MAX_UNPACKED_BYTES / 1e6:g} MB"
        raise file.error(f"unpacks to more than {maximum}. Save the sheet as CSV.")
    if _STRICT in archive.read(main_part(archive)):
        raise file.error(
            "is a Strict Open XML workbook, which is not read. Save it as an Excel Workbook."
        )
    sheets = read_sheets(archive, file)
    counts = [file.count_in(sheet.rows[_header_index(sheet, file)][1]) for sheet in sheets]
    most, titles = max(counts, default=0), [sheet.title for sheet in sheets]
    if isinstance(file.uplink, str) and not file.user_column:
        return _from_headerless_sheets(sheets, file)
    named = [
        file.matches(name.partition("/")[0], titles) if "/" in name else [] for name in file.names
    ]
    if most < len(file.wanted) and all(named):  # a column's own name may have a slash too
        return _from_named_sheets([sheets[found[0]] for found in named], file)
    if not most:
        return _from_headerless_sheets(sheets, file)
    first, *others = (sheet for sheet, count in zip(sheets, counts, strict=True) if count == most)
    if others:
        header = first.rows[_header_index(first, file)][1]
        names = [f"{first.title}/{header[at]}" for at in tables.gain_columns(header, file)]
        if not file.user_column:
            names = [f"[{', '.join(names[at : at + 3])}]" for at in range(0, len(names), 3)]
        hops = zip(("uplink", "downlink"), names, strict=False)
        keys = " and ".join(f"`{hop}: {own}`" for hop, own in hops)
        titles = [
            f"{sheet.title} (hidden)" if sheet.is_hidden else sheet.title
            for sheet in (first, *others)
        ]
        raise file.error(f"has channels in the sheets {listing(titles)}. Choose one, as in {keys}.")
    return _from_sheet(first, file)[0]


def _header_index(sheet: Sheet, file: ChannelFile) -> int:
    counts = [file.count_in(cells) for _, cells in sheet.rows[: tables.HEADER_WITHIN]]
    return counts.index(max(counts))


def _from_sheet(sheet: Sheet, file: ChannelFile) -> tuple[Selection, list[int]]:
    """Also how far each row is below the header and its units."""
    at = _header_index(sheet, file)
    (top, header), body = sheet.rows[at], sheet.rows[at + 1 :]
    columns = tables.gain_columns(header, file, f"Its sheet {sheet.title}")
    tables.refuse_gains_above(sheet.rows[:at], file)
    top, units = body.pop(0) if body and tables.is_units(body[0][1], columns) else (top, ())
    body = _with_empty_channels(body, columns, file)
    sheet.warn_of_cells([row for row, _ in body], columns, file)
    found = tables.from_table(tables.CellTable(header, body.__iter__, units), file)
    origin = f"{found.origin} of the sheet {sheet.title}"
    return found._replace(origin=origin), [row - top for row, _ in body]


def _from_named_sheets(sheets: list[Sheet], file: ChannelFile) -> Selection:
    """Each name is sheet/column, and `sheets` has the sheet of each."""
    wanted: dict[Sheet, list[str]] = {}
    for sheet, name in zip(sheets, file.names, strict=True):
        wanted.setdefault(sheet, []).append(name.partition("/")[2])
    read = []
    for sheet, names in wanted.items():
        user_column = file.user_column and file.user_column.removeprefix(f"{sheet.title}/")
        keys = {"uplink": names, "downlink": None, "user_column": user_column}
        read.append(_from_sheet(sheet, file.model_copy(update=keys)))
    if len({(len(found.columns[0].numbers), *rows) for found, rows in read}) > 1:
        titles = listing([sheet.title for sheet in wanted])
        raise file.error(f": the sheets {titles} do not have their channels in the same rows.")
    columns = {sheet: iter(found.columns) for sheet, (found, _) in zip(wanted, read, strict=True)}
    origin = " and ".join(found.origin for found, _ in read)
    per_name = 3 if file.user_column else 1
    chosen = [next(columns[sheet]) for sheet in sheets for _ in range(per_name)]
    return Selection(chosen, origin, read[0][0].contents)


def _from_headerless_sheets(sheets: list[Sheet], file: ChannelFile) -> Selection:
    """A sheet of nothing but numbers is an array, with the sheet's name."""

    def load(sheet: Sheet, columns: range, array: Array) -> RealOrComplex:
        sheet.warn_of_cells([row for row, _ in sheet.rows], columns, file)
        return array.load()

    arrays = []
    for sheet in sheets:
        margin = min(next(at for at, cell in enumerate(row) if cell) for _, row in sheet.rows)
        rows: list[Row] = [(row, cells[margin:]) for row, cells in sheet.rows]
        width = max(len(cells) for _, cells in rows)
        if header := tables.numbered_header(rows[0][1], width):
            rows = _with_empty_channels(rows, range(width), file)
            array = tables.as_array(sheet.title, tables.CellTable(header, rows.__iter__), file)
            read = partial(load, sheet, range(margin, margin + width), array)
            arrays.append(replace(array, load=read))
    if arrays and (len(arrays) == len(sheets) or isinstance(file.uplink, str)):
        return from_arrays(arrays, file)
    held = " ".join(
        f"The sheet {sheet.title} has {len(sheet.rows):,} rows, with the columns "
        f"{listing(_names(sheet.rows))}."
        for sheet in sheets[:10]
    )
    choice = " Write a column of a certain sheet as sheet/column." if len(sheets) > 1 else ""
    raise file.error(f"has no column {file.names[0]}. {held} {ADD_COLUMNS}{choice}")


def _with_empty_channels(rows: list[Row], columns: Sequence[int], file: ChannelFile) -> list[Row]:
    cells = dict(rows)
    every = ((row, cells.get(row, ())) for row in range(1, max(cells, default=0) + 1))
    return list(tables.channel_rows(every, columns, file))


def _names(rows: list[Row]) -> Sequence[str]:
    """The first of the fullest rows, which is the header if there is one."""
    return max(([cell for cell in cells if cell] for _, cells in rows[:20]), key=len)
