"""From columns of numbers, whatever they mean, to linear power gains."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mwrc.channels.file import (
    ADD_RECEIVED,
    ADD_VALUES,
    ChannelFile,
    plain_name,
    standard_name,
)
from mwrc.channels.keys import VALUES
from mwrc.channels.plausibility import (
    low_markers,
    outliers,
    warn_of_linear_numbers,
    warn_of_wrong_sign,
)
from mwrc.model.arrays import Flags, Floats, from_db
from mwrc.model.quantities import POWER

RealOrComplex: TypeAlias = NDArray[np.inexact[Any]]
_LARGEST_GAIN = 1e30
# The 20dBm of loss_20dBm is a condition of the measurement, and not its unit.
_POWER_LEVEL = re.compile(r"(?:^|[_/])(?!\d+db)[^_/]*db([mw])(?![a-z])")
_RECEIVED = re.compile(r"(?<![a-z])(rssi?|rsrp|mw)(?![a-z])")
_MISSING = {"skip": "skipped for a missing gain", "dead": "with a dead link for a missing gain"}


class Reading(NamedTuple):
    gains: Floats  # linear, a row per channel, in the order of GAIN_COLUMNS
    source: str  # what was read from where in the file
    warnings: tuple[str, ...]


class GainColumn(NamedTuple):
    name: str
    numbers: RealOrComplex  # NaN where the file has no number
    cell: Callable[[int], tuple[str, str]]  # the place of one number, and its text
    unit: str = ""  # as `unit_of` names it, from a row of units or an attribute


class Selection(NamedTuple):
    columns: Sequence[GainColumn]  # the uplinks and, unless they are the same, the downlinks
    origin: str  # where in the file they are
    contents: str  # a sentence on all that the file holds
    are_named: bool = True  # each column by a name of its own


def to_gains(selection: Selection, file: ChannelFile) -> Reading:
    columns = selection.columns
    meanings = [_meaning(column, selection, file) for column in columns]
    gains = np.empty((len(columns[0].numbers), 6))
    own, kinds = gains[:, : len(columns)], []
    for at, (column, meaning) in enumerate(zip(columns, meanings, strict=True)):
        own[:, at] = _linear(column, meaning, file)
        is_complex = meaning == "coefficient" and np.iscomplexobj(column.numbers)
        kinds.append(f"complex {VALUES[meaning]}" if is_complex else VALUES[meaning])
    source = f"{selection.origin}, as {' and '.join(dict.fromkeys(kinds))}"
    if file.sent:
        source += f" of {file.sent} sent"
    has_gap = np.isnan(own.sum(axis=1))
    own[has_gap] = 0 if file.missing == "skip" else np.nan_to_num(own[has_gap])
    if len(columns) == 3:
        gains[:, 3:] = own
        source += ", the same in both directions"
    _warn_of_slips(columns, meanings, own, file)
    if file.missing:
        source += f"; {has_gap.sum():,} of {len(gains):,} rows {_MISSING[file.missing]}"
    if file.missing == "skip":
        if has_gap.all():
            raise file.error("has a missing gain in every row, so `missing: skip` leaves none.")
        gains = gains[~has_gap]
    return Reading(gains, source, tuple(dict.fromkeys(file.warnings)))


def is_marker(numbers: RealOrComplex, marker: complex) -> Flags:
    """Whether each is the marker of a missing number, which may be stored in single precision."""
    is_close: Flags = np.isclose(numbers, marker, rtol=1e-7, atol=0)
    if 1e7 <= abs(marker) < 2**53:  # here, the next whole number is that close too
        is_close &= (numbers == marker) | (numbers == np.complex64(marker)) | (numbers.real % 1 > 0)
    return is_close


def says_decibels(name: str, unit: str) -> bool:
    return unit == "dB" or "db" in plain_name(name).split("_")[1:]


def _meaning(column: GainColumn, selection: Selection, file: ChannelFile) -> str:
    """One of `VALUES`. All that the file and the user say of a column must agree."""
    subject, values = f": {column.name}", file.values
    power_unit = _power_unit(column)
    if power_unit and power_unit != "dBm":
        raise file.error(f"{subject} holds powers. Convert them to dBm. {ADD_RECEIVED}")
    if power_unit and values != "received_dbm":
        raise file.error(f"{subject} holds powers, not gains. {ADD_RECEIVED}")
    if values in ("gain_db", "power_gain") and _RECEIVED.search(plain_name(column.name)):
        file.warn(f"{subject} is named like a received power, not a gain. {ADD_RECEIVED}")
    in_db, is_standard = says_decibels(column.name, column.unit), standard_name(column.name)
    if in_db and column.unit == "linear":
        raise file.error(f"{subject} is in dB by its name, but not by its unit. Correct one.")
    is_complex = np.iscomplexobj(column.numbers)
    if is_complex and in_db:
        raise file.error(f"{subject} is in dB, but holds complex numbers.")
    if is_complex and (values in (None, "coefficient") or _has_phase(column)):
        holds, possible = "complex coefficients", ["coefficient"]
    elif power_unit:
        holds, possible = "powers", ["received_dbm"]
    elif in_db:
        holds, possible = "decibels", ["gain_db", "path_loss_db"]
    elif is_standard:
        holds, possible = "power gains, by its name", ["power_gain"]
    else:
        holds, possible = "linear numbers", ["power_gain", "coefficient"]
        possible += [] if column.unit else ["gain_db", "path_loss_db", "received_dbm"]
    if values is None and not (is_standard or is_complex):
        raise file.error(
            f"{subject} holds real numbers, which could mean several things. Add {ADD_VALUES}. "
            + selection.contents
        )
    if values not in (None, *possible):
        raise file.error(
            f"{subject} holds {holds}, which does not fit `values: {values}`. "
            f"Write {' or '.join(possible)}, or correct the file."
        )
    return values or possible[0]


def _power_unit(column: GainColumn) -> str:
    """By its unit or else its name. Empty if it holds no powers."""
    if column.unit in ("dBm", "dBW", "W"):
        return column.unit
    name = plain_name(column.name)
    found = _POWER_LEVEL.search(name)
    if not found or (says_decibels(column.name, column.unit) and not name.endswith(found[0])):
        return ""
    return "dBm" if found[1] == "m" else "dBW"


def _has_phase(column: GainColumn) -> bool:
    """h·h* is stored as complex too, but is a power gain."""
    return bool(np.any(np.abs(column.numbers.imag) > 1e-6 * np.abs(column.numbers.real)))


def _linear(column: GainColumn, meaning: str, file: ChannelFile) -> Floats:
    """NaN where a gain is missing, if `missing` allows that."""
    real = column.numbers.real
    with np.errstate(over="ignore"):
        if meaning == "coefficient":
            gains = real**2 + column.numbers.imag**2
        elif meaning == "received_dbm":
            gains = from_db(real - 10 * np.log10(POWER(file.sent)) - 30)
        else:
            sign = -1 if meaning == "path_loss_db" else 1
            gains = real if meaning == "power_gain" else from_db(sign * real)
    is_missing = np.isnan(column.numbers)
    if file.missing_value is not None:
        is_missing |= is_marker(column.numbers, file.missing_value)
    is_valid = (gains >= 0) & (gains <= _LARGEST_GAIN)
    faults = np.flatnonzero(np.where(is_missing, not file.missing, ~is_valid))
    if not faults.size:
        return np.where(is_missing, np.nan, gains + 0.0)  # no −0.0
    place, text = column.cell(at := int(faults[0]))
    if is_missing[at]:
        is_nan = text.strip() and np.isnan(column.numbers[at])
        problem = (
            f"is {'not a number, so the gain is ' if is_nan else ''}missing. Add `missing: skip` "
            f"to leave out such rows, or `missing: dead` if nothing gets through on such links."
        )
    elif gains[at] < 0:
        fix = "end the column names in _db" if standard_name(column.name) else "say so in `values`"
        problem = f"is negative. If the gains are in dB, {fix}. {_if_marker(real[at])}"
    else:
        problem = f"is too large for a gain. {_if_marker(real[at])}"
    raise file.error(f", {place}: {text!r:.40} {problem}")


def _if_marker(number: float) -> str:
    return f"If it marks a missing gain, add `missing_value: {number + 0:.9g}`."


def _warn_of_slips(
    columns: Sequence[GainColumn], meanings: list[str], gains: Floats, file: ChannelFile
) -> None:
    warn_of_wrong_sign(gains, meanings, file)
    if all("_db" in meaning for meaning in meanings):
        marker = np.nan if file.missing_value is None else file.missing_value
        stored = [np.where(is_marker(own.numbers, marker), 0, own.numbers.real) for own in columns]
        warn_of_linear_numbers(stored, file)
    if count := int((is_low := low_markers(gains)).sum()):
        row, at = map(int, np.unravel_index(is_low.argmax(), gains.shape))
        place, text = columns[at].cell(row)
        file.warn(
            f", {place}: {text!r:.40} occurs {count:,} times, and gives a gain far below the rest "
            f"of the file. {_if_marker(columns[at].numbers[row].real)} With `missing: dead`, "
            "nothing gets through on those links."
        )
        gains = np.where(is_low, 0, gains)  # or the true readings would be the outliers
    is_outlier = outliers(gains, in_db=all(meaning.endswith("_db") for meaning in meanings))
    if count := int(is_outlier.sum()):
        row, at = map(int, np.unravel_index(is_outlier.argmax(), gains.shape))
        place, text = columns[at].cell(row)
        others = f" ({count:,} gains are that high)" if count > 1 else ""
        # Many different numbers are readings, and no marker.
        is_one_number = np.ptp(gains[is_outlier]) == 0
        advice = f" {_if_marker(columns[at].numbers[row].real)}" if is_one_number else ""
        file.warn(
            f", {place}: {text!r:.40} gives a gain implausibly far above the rest of the file"
            f"{others}.{advice}"
        )
    complex_columns = [column for column in columns if np.iscomplexobj(column.numbers)]
    if file.values is None and complex_columns and not any(map(_has_phase, complex_columns)):
        file.warn(
            "holds complex numbers without imaginary parts, which were squared as "
            "coefficients. Set `values: coefficient` to confirm that, or `values: power_gain`."
        )
