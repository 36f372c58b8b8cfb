"""The datasets of an HDF5 file, which netCDF-4 and MATLAB v7.3 files are too.

The attributes of packed and missing numbers mean what they do in netCDF's CF conventions.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mwrc.channels.array_files import MATLAB_NUMBERS, typed_arrays, widened
from mwrc.channels.arrays import Array
from mwrc.channels.cells import unit_of
from mwrc.channels.file import ChannelFile
from mwrc.channels.gains import RealOrComplex, is_marker
from mwrc.model.parameters import PATH_LOSS_ABOVE_DB

_SIGNATURE = b"\x89HDF\r\n\x1a\n"


def is_hdf5(path: Path) -> bool:
    """A user block of 512 bytes, or any doubling of that, may come before the signature."""
    with path.open("rb") as stream:
        for offset in (0, *(2**power for power in range(9, path.stat().st_size.bit_length()))):
            stream.seek(offset)
            if stream.read(len(_SIGNATURE)) == _SIGNATURE:
                return True
    return False


def hdf5_arrays(stream: Any, from_matlab: bool, file: ChannelFile) -> Iterator[Array]:
    """`stream` is an open h5py.File. MATLAB and Octave store their axes in the reverse order."""
    import h5py

    links: dict[str, object] = {}
    stream.visititems_links(links.__setitem__)
    for name, link in links.items():
        is_ours = not name.startswith("#") and not isinstance(link, h5py.ExternalLink)
        if is_ours and isinstance(dataset := stream.get(name), h5py.Dataset):
            is_reversed = from_matlab or "OCTAVE_NEW_FORMAT" in dataset.parent.attrs
            # In place of an empty variable, MATLAB stores its shape.
            is_empty = dataset.shape is None or np.any(dataset.attrs.get("MATLAB_empty"))
            shape = (0,) if is_empty else dataset.shape[:: -1 if is_reversed else 1]
            load = partial(_stored, dataset, is_reversed, file)
            if not MATLAB_NUMBERS.fullmatch(kind := _text(dataset, "matlab_class") or "double"):
                yield Array(name, shape, load, kind)
                continue
            unit = _text(dataset, "units") or _text(dataset, "unit")
            unit = "linear" if unit == "1" else unit_of(unit) or ""
            for array in typed_arrays(name, shape, dataset.dtype, load):
                yield replace(array, load=partial(_unpacked, array, dataset, file), unit=unit)


def _text(dataset: Any, attribute: str) -> str:
    """The attribute, in any case, if it is one text."""
    found = (np.ravel(dataset.attrs[key]) for key in dataset.attrs if key.lower() == attribute)
    texts = {
        text.decode(errors="replace") if isinstance(text, bytes) else str(text)
        for text in next(found, ())
    }
    return texts.pop() if len(texts) == 1 else ""


def _stored(dataset: Any, is_reversed: bool, file: ChannelFile) -> NDArray[Any]:
    if dataset.chunks:
        sides = zip(dataset.shape, dataset.chunks, strict=True)
        is_whole = dataset.id.get_num_chunks() >= math.prod(-(-a // b) for a, b in sides)
    else:
        is_whole = dataset.id.get_storage_size() > 0
    if not is_whole or dataset.is_virtual or dataset.external:  # HDF5 would fill in zeros
        raise file.error(f": {dataset.name} is not stored in full in this file.")
    return dataset[()].T if is_reversed else dataset[()]


def _unpacked(array: Array, dataset: Any, file: ChannelFile) -> RealOrComplex:
    """The numbers that are meant, with NaN for those that are missing."""

    def attribute(key: str, default: Any, count: int | None = None) -> RealOrComplex:
        try:
            return widened(np.ravel(dataset.attrs.get(key, default))).reshape(count or -1)
        except (ValueError, TypeError):
            wanted = {1: "one number", 2: "two numbers"}.get(count or 0, "a number")
            raise file.error(f": the {key} of {array.name} is not {wanted}.") from None

    stored = array.load()
    if _text(dataset, "_unsigned").lower() == "true" and dataset.dtype.kind == "i":
        raise file.error(f": {array.name} is _Unsigned in a signed type. Save it unpacked.")
    low, high = attribute("valid_range", [-np.inf, np.inf], 2)
    is_missing = stored.real < attribute("valid_min", low, 1)
    is_missing |= stored.real > attribute("valid_max", high, 1)
    for marker in (*attribute("_FillValue", np.nan), *attribute("missing_value", np.nan)):
        is_missing |= is_marker(stored, marker)
    # HDF5 gives its fill value wherever nothing was written. An infinite one is a dead link.
    fill = dataset.fillvalue if dataset.dtype.kind in "iufc" else 0
    if fill != 0 and np.isfinite(fill):
        is_missing |= is_marker(stored, fill)
    numbers = np.where(is_missing, np.nan, stored)
    if fill == 0:
        _check_trailing_zeros(numbers, array, file)
    return numbers * attribute("scale_factor", 1, 1) + attribute("add_offset", 0, 1)


def _check_trailing_zeros(numbers: RealOrComplex, array: Array, file: ChannelFile) -> None:
    """Last rows or columns of zeros may never have been written. `missing_value` makes them NaN."""
    zeros = np.zeros(numbers.shape, bool)
    for axis in range(numbers.ndim):
        used = np.flatnonzero(np.moveaxis(numbers, axis, 0).any(tuple(range(1, numbers.ndim))))
        np.moveaxis(zeros, axis, 0)[used[-1] + 1 if used.size else 0 :] = True
    if file.missing_value == 0:
        numbers[zeros] = np.nan  # before an offset hides them
    elif zeros.sum() >= 3:
        message = (
            f": {array} ends in {zeros.sum():,} zeros, as a half-written dataset does. If they are "
            "missing gains, add `missing_value: 0` and `missing: skip`."
        )
        sizes = np.abs(numbers[~zeros & np.isfinite(numbers)])
        in_db = file.values in ("gain_db", "path_loss_db")
        if in_db and sizes.size and np.median(sizes) > PATH_LOSS_ABOVE_DB:
            raise file.error(message)
        file.warn(message)  # they could be dead links, or normalised gains
