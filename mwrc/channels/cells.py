"""The numbers in a table's cells, as people and programs write them."""

import cmath
import math
import re
from array import array
from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np

from mwrc.channels.file import ChannelFile
from mwrc.channels.gains import RealOrComplex

Row: TypeAlias = tuple[int, Sequence[str]]  # its number in the file, and its cells
_UNSIGNED = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?"
_REAL = re.compile(rf"[+-]?(?:{_UNSIGNED}|inf|infinity)", re.ASCII | re.IGNORECASE)
_COMPLEX = re.compile(
    rf"(\()? *([+-]?{_UNSIGNED} *[+-]-? *|[+-]?){_UNSIGNED}(?:[ij]|im)(?(1) *\))",
    re.ASCII | re.IGNORECASE,
)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_MISSING = re.compile(r"|[+-]?nan|<?na>?|#?n/a|#nv|none|null|[-–—?]{1,2}", re.IGNORECASE)
_UNITS = {
    "dB": "db|decibels?",
    "dBm": "dbm",
    "dBW": "dbw",
    "W": "m?w",
    "linear": "lin|linear|ratio|w/w|unitless|dimensionless",
    "": "[-–—]*|complex",
}


def number(cell: str, unit: str = "") -> float | complex:
    """NaN if the cell holds none. It may end in `unit`."""
    text = cell.strip().replace("−", "-").removesuffix(unit).strip()
    if _REAL.fullmatch(text):
        return float(text.replace(",", "."))
    if _COMPLEX.fullmatch(text):
        text = re.sub("im?", "j", text.lower().replace(" ", "").replace(",", "."))
        return complex(text.replace("+-", "-").replace("--", "+"))
    return math.nan


def is_number(cell: str) -> bool:
    return not cmath.isnan(number(cell, "dB"))


def is_value(cell: str) -> bool:
    """Whether it is a number, or stands for one: a word like NaN, or a formula."""
    return is_number(cell) or bool(cell and _MISSING.fullmatch(cell)) or cell.startswith("=")


def unit_of(cell: str) -> str | None:
    text = cell.lower().strip(" \t()[]").removeprefix("in ")
    return next((unit for unit, spelt in _UNITS.items() if re.fullmatch(spelt, text)), None)


def count_numbers(cells: Sequence[str]) -> int:
    return sum(map(is_number, cells))


def trimmed(cells: Sequence[str]) -> Sequence[str]:
    """Without the empty cells at the end."""
    return cells[: max((at + 1 for at, cell in enumerate(cells) if cell.strip()), default=0)]


def cell_at(cells: Sequence[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def read_numbers(
    rows: Iterable[Row], header: Sequence[str], suffixes: dict[int, str]
) -> tuple[RealOrComplex, dict[int, int], dict[str, str]]:
    """The numbers in the columns of `suffixes`, with NaN for the cells that hold none.

    Also, by the index of its row, a column that holds text where a number should be or be missing,
    and for each notation the first cell that uses it.
    """
    parts, texts, first = array("d"), {}, {}
    for index, (row, cells) in enumerate(rows):
        for column, suffix in suffixes.items():
            text = cell_at(cells, column)
            value = number(text, suffix)
            parts.extend((value.real, value.imag))
            if cmath.isnan(value):
                if index not in texts and not _MISSING.fullmatch(text.strip()):
                    texts[index] = column
                continue
            for notation, is_used in (
                ("point", "." in text),
                ("comma", "," in text),
                ("decimal comma", "," in text and not _THOUSANDS.fullmatch(text.strip())),
                ("complex" if isinstance(value, complex) else "real", value != 0),
            ):
                if is_used and notation not in first:
                    first[notation] = f"row {row}, column {header[column]}: {text!r:.40}"
    numbers = np.frombuffer(parts, np.complex128).reshape(-1, len(suffixes))
    return (numbers if "complex" in first else numbers.real), texts, first


def check_notations(first: dict[str, str], commas_may_group: bool, file: ChannelFile) -> None:
    may_be_thousands = "point" in first or (commas_may_group and "decimal comma" not in first)
    if "comma" in first and may_be_thousands:
        other = f" ({first['point']} has a point)" if "point" in first else ""
        raise file.error(
            f", {first['comma']} could have a decimal comma or a thousands "
            f"separator{other}. Use one decimal mark throughout, and no thousands separators."
        )
    if "complex" in first and "real" in first and file.values != "coefficient":
        raise file.error(
            f", {first['real']} is real, but {first['complex']} is complex. "
            "If all are coefficients, add `values: coefficient`."
        )
