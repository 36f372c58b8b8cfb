"""Whether the cells of a row stand below their own names.

Between spaces, an empty cell vanishes and a name of two words counts twice, so gains may shift.
The kinds of a row's cells show whether they can have. They are written as a letter each: w for a
whole number without a sign, n for any other number, - for no value, and t for text.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from mwrc.channels.cells import is_number, trimmed
from mwrc.channels.request import plain_name
from mwrc.user_input import InputError

_NO_VALUE = re.compile(r"|na|nan|#?n/a|#.*[!?]|none|null|[-\u2013\u2014?]+", re.IGNORECASE)
_NOTE = re.compile(r"(.*_)?(note|comment|remark|description)s?")
_COUNTER = re.compile(r"(.*_)?([ikn]|id|idx|index|no|nr|num|number|row|run|seed|trial|draw|sample)")
_CAPTION = re.compile(r".*[:=]|col(umn)?s|fields|format|header", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    header: Sequence[str]
    delimiter: str
    skipped: int  # lines above the numbers
    places: Sequence[int]  # of the gains
    units: Sequence[str] = ()
    has_header: bool = True
    has_row_names: bool = False
    is_indented: bool = False  # so that a row's first cell may be empty
    spaces: int | None = None  # in each row, if none of them is padding
    warnings: Sequence[str] = ()

    def behind(self, name: str) -> "Layout":
        """With one more column in front."""
        places = [place + 1 for place in self.places]
        return replace(self, header=[name, *self.header], places=places, units=["", *self.units])

    @property
    def note(self) -> int | None:
        """The first column behind the gains whose name says that it holds text."""
        behind = range(max(self.places) + 1, len(self.header))
        return next((at for at in behind if _NOTE.fullmatch(plain_name(self.header[at]))), None)

    def has_gains(self, kinds: str) -> bool:
        return len(kinds) > max(self.places) and all(kinds[at] in "wn" for at in self.places)


def kinds_of(cells: Sequence[str]) -> str:
    return "".join(map(_kind, cells))


def _kind(cell: str) -> str:
    if cell.isdigit():
        return "w"
    if is_number(cell) or cell in ("dB", "dBm"):  # a unit must not pass for a note
        return "n"
    return "-" if _NO_VALUE.fullmatch(cell) else "t"


def are_counted(names: Sequence[str]) -> bool:
    counted = [str(number) for number in range(len(names) + 1)]
    return len(names) > 1 and names in (counted[1:], counted[:-1])


def first_shifted(layout: Layout, rows: Collection[str]) -> str | None:
    """Of these kinds of rows, the first that could hold other gains than those below the names."""
    width, behind, note = len(layout.header), max(layout.places) + 1, layout.note
    others = [at for at in range(behind) if at not in layout.places]
    # Where a row's numbers end, at the earliest and the latest. One without gains is refused later.
    ends = {
        row: [len(row) - len(row[behind:].lstrip(numbers)) for numbers in ("wn", "wn-")]
        for row in filter(layout.has_gains, rows)
    }
    longest = max((end for end, _ in ends.values()), default=0)
    shortest = min([note or width, *(latest for _, latest in ends.values())])
    in_full_rows = {end for row, (end, _) in ends.items() if len(row) >= width}
    # Two names may be the words of one, and a lone name may have no cell below it.
    has_spare_name = len(others) > 1 or any(
        layout.is_indented or _CAPTION.fullmatch(layout.header[at]) for at in others
    )
    for row, (end, latest) in ends.items():
        has_numbered_name = "tw" in row[:behind]  # such as Room 12
        if len(row) == width:
            is_doubtful = has_numbered_name and end > shortest
        else:
            is_anchored = end in (note, width) or (
                end in in_full_rows and (len(others) < 2 or end == width - 1)
            )
            is_doubtful = (
                latest < longest  # the number that it lacks may be a gain
                or (end > behind and (has_numbered_name or (len(row) > width and end != note)))
                or (has_spare_name and row[others[-1]] != "t" and not is_anchored)
            )
        if is_doubtful:
            return row
    return None


def with_or_without_mark(layout: Layout, rows: Sequence[Sequence[str]], path: Path) -> Layout:
    """A lone # before the names is a comment mark, unless the rows show that it heads a column."""
    named, first, behind = layout.behind("#"), min(layout.places), max(layout.places) + 1
    doubt = (
        f"{path}: the mark before the names could head the first column. If it does, replace it "
        "with a name. If not, delete it."
    )
    warned = replace(layout, warnings=[f"{doubt} It was read as a comment mark."])
    starts, all_kinds = [cells[0] for cells in rows], list(map(kinds_of, rows))
    is_a_counter = bool(_COUNTER.fullmatch(plain_name(layout.header[0])))
    is_index = are_counted(starts) and not is_a_counter
    if not (kinds := list(filter(named.has_gains, all_kinds))):
        return warned if is_index and first == 0 and "n" in all_kinds[0] else layout

    # Do the rows fit only one of the two?
    fills_it = any(len(row) > len(trimmed(layout.header)) for row in kinds)
    if fills_it and layout.delimiter != " ":
        return named
    if all(any(row[at] == "t" for at in layout.places) for row in kinds):
        return named if fills_it or layout.note or kinds[0][0] == "w" else layout
    if any(row[0] not in "wt" for row in kinds):
        return layout
    has_number_as_note = layout.note == behind
    if fills_it and (first_shifted(layout, kinds) or not any(map(layout.has_gains, kinds))):
        could_end_in_a_seed = all(row[behind] == "w" for row in kinds) and not has_number_as_note
        return layout if could_end_in_a_seed and not is_index else named

    # They fit both. Would a comment mark make an index the first gain, or a gain the note?
    has_index_as_gain = (is_index and first == 0) or _starts_oddly(layout, kinds)
    if has_index_as_gain and has_number_as_note:
        return named
    if has_index_as_gain or has_number_as_note:
        raise InputError(doubt)
    counts = [int(start) for start in starts if start.isdecimal()]
    could_be_index = counts == sorted(set(counts)) and len(counts) > (0 if first else 2)
    has_its_name = is_a_counter and first == 1 and any(row[1] == "n" for row in kinds)
    return warned if could_be_index and not has_its_name else layout


def with_warning_of_names(layout: Layout, rows: Sequence[Sequence[str]], path: Path) -> Layout:
    """Rows like `Room 12 0.5 …` line up by chance if a later name has two words, or no cell."""
    kinds, first = list(filter(layout.has_gains, map(kinds_of, rows))), min(layout.places)
    if not (_starts_oddly(layout, kinds) and any("tw" in row[: first + 1] for row in kinds)):
        return layout
    warning = (
        f"{path}: the whole numbers below {layout.header[first]} were read as gains. If a name "
        "before them has several words, put quotation marks around it."
    )
    return replace(layout, warnings=[*layout.warnings, warning])


def _starts_oddly(layout: Layout, rows: Sequence[str]) -> bool:
    """Whether the column behind the gains is written like them, and the first of them is not."""
    first, behind = min(layout.places), max(layout.places) + 1
    return all(row[first] == "w" for row in rows) and any(
        "n" in row[first:behind] and row[behind : behind + 1] == "n" for row in rows
    )
