"""From columns of numbers, whatever they mean, to linear power gains."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mwrc.channels.file import ADD_VALUES, ChannelFile, plain_name, standard_name
from mwrc.channels.keys import VALUES
from mwrc.model.arrays import Floats, from_db

RealOrComplex: TypeAlias = NDArray[np.inexact[Any]]
PATH_LOSS_ABOVE_DB = 20  # normalised gains stay below it, and hardly any path loss does
_LARGEST_GAIN = 1e30


class Reading(NamedTuple):
    gains: Floats  # linear, a row per channel, in the order of GAIN_COLUMNS
    source: str  # what was read from where in the file
    warnings: tuple[str, ...]


class GainColumn(NamedTuple):
    name: str
    numbers: RealOrComplex  # NaN where the file has no number
    cell: Callable[[int], tuple[str, str]]  # the place of one number, and its text
    unit: str = ""  # "dB" or "linear", from a row of units


class Selection(NamedTuple):
    columns: Sequence[GainColumn]  # the uplinks and, unless they are the same, the downlinks
    origin: str  # where in the file they are
    contents: str  # a sentence on all that the file holds


def to_gains(selection: Selection, file: ChannelFile) -> Reading:
    meanings = [_meaning(column, selection, file) for column in selection.columns]
    gains = np.empty((len(selection.columns[0].numbers), 6))
    kinds = []
    for at, (column, meaning) in enumerate(zip(selection.columns, meanings, strict=True)):
        gains[:, at] = _linear(column, meaning, file)
        is_complex = meaning == "coefficient" and np.iscomplexobj(column.numbers)
        kinds.append("complex " * is_complex + VALUES[meaning])
    source = f"{selection.origin}, as {' and '.join(dict.fromkeys(kinds))}"
    if len(selection.columns) == 3:
        gains[:, 3:] = gains[:, :3]
        source += ", the same in both directions"
    _check_plausible(selection.columns, meanings, gains, file)
    return Reading(gains, source, tuple(file.warnings))


def says_decibels(name: str, unit: str) -> bool:
    return unit == "dB" or "db" in plain_name(name).split("_")[1:]


def _meaning(column: GainColumn, selection: Selection, file: ChannelFile) -> str:
    """One of `VALUES`. All that the file and the user say of a column must agree."""
    subject, values = f": {column.name}", file.values
    if column.unit == "dBm" or re.search(r"_db[mw]$", plain_name(column.name)):
        raise file.error(f"{subject} holds powers. Subtract the power sent, to get gains in dB.")
    in_db, is_standard = says_decibels(column.name, column.unit), standard_name(column.name)
    if in_db and column.unit == "linear":
        raise file.error(f"{subject} is in dB by its name, but not by its unit. Correct one.")
    is_complex = np.iscomplexobj(column.numbers)
    if is_complex and in_db:
        raise file.error(f"{subject} is in dB, but holds complex numbers.")
    if is_complex and (values in (None, "coefficient") or _has_phase(column)):
        holds, possible = "complex coefficients", ["coefficient"]
    elif in_db:
        holds, possible = "decibels", ["gain_db", "path_loss_db"]
    elif is_standard:
        holds, possible = "power gains, by its name", ["power_gain"]
    else:
        holds, possible = "linear numbers", ["power_gain", "coefficient"]
        possible += [] if column.unit else ["gain_db", "path_loss_db"]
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


def _has_phase(column: GainColumn) -> bool:
    """h·h* is stored as complex too, but is a power gain."""
    return bool(np.any(np.abs(column.numbers.imag) > 1e-6 * np.abs(column.numbers.real)))


def _linear(column: GainColumn, meaning: str, file: ChannelFile) -> Floats:
    real = column.numbers.real
    with np.errstate(over="ignore"):
        if meaning == "coefficient":
            gains = real**2 + column.numbers.imag**2
        else:
            sign = -1 if meaning == "path_loss_db" else 1
            gains = real if meaning == "power_gain" else from_db(sign * real)
    faults = np.flatnonzero(~((gains >= 0) & (gains <= _LARGEST_GAIN)))
    if not faults.size:
        return gains + 0.0  # no −0.0
    gain, (place, text) = gains[faults[0]], column.cell(int(faults[0]))
    if gain < 0:
        fix = "end the column names in _db" if standard_name(column.name) else "say so in `values`"
        problem = f"is negative. If the gains are in dB, {fix}."
    elif gain > 0:
        problem = "is too large for a gain."
    else:
        dead = {"gain_db": "-inf", "path_loss_db": "inf"}.get(meaning, "0")
        problem = "is not a number like 0.25 or 1e-6" if text.strip() else "is missing"
        problem += f". Write {dead} for a dead link."
    raise file.error(f", {place}: {text!r:.40} {problem}")


def _check_plausible(
    columns: Sequence[GainColumn], meanings: list[str], gains: Floats, file: ChannelFile
) -> None:
    for meaning, looks, other in (
        ("gain_db", "a path loss", "path_loss_db"),
        ("path_loss_db", "a gain with its minus sign", "gain_db"),
    ):
        medians = [_median(gains[:, at]) for at, its in enumerate(meanings) if its == meaning]
        # One strong user is no sign of it, but a whole hop is.
        if len(high := [gain for gain in medians if gain > from_db(PATH_LOSS_ABOVE_DB)]) >= 3:
            file.warn(
                f"gives gains of about +{10 * np.log10(np.median(high)):.0f} dB, "
                f"so what it holds looks like {looks}. If it is, set `values: {other}`."
            )
    complex_columns = [column for column in columns if np.iscomplexobj(column.numbers)]
    if file.values is None and complex_columns and not any(map(_has_phase, complex_columns)):
        file.warn(
            "holds complex numbers without imaginary parts, which were squared as "
            "coefficients. Set `values: coefficient` to confirm that, or `values: power_gain`."
        )


def _median(gains: Floats) -> float:
    """Of the links that are not dead."""
    return float(np.median(gains[gains > 0])) if gains.any() else 0.0
