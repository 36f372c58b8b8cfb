"""The datasets of an HDF5 file, which netCDF-4 and MATLAB v7.3 files are too."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mwrc.channels.array_files import MATLAB_NUMBERS, typed_arrays
from mwrc.channels.arrays import Array
from mwrc.channels.file import ChannelFile
from mwrc.channels.gains import RealOrComplex
from mwrc.channels.packing import Packing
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


def open_hdf5(file: ChannelFile) -> Any:
    import h5py

    try:
        return h5py.File(file.path, locking="best-effort")
    except OSError as error:
        if isinstance(error, BlockingIOError):
            raise file.error("is held open by another program. Close it there.") from None
        if "already open" in str(error) or "locking" in str(error):
            raise file.error(
                "is held open by a program. Close it there. If that one crashed while it wrote, "
                "run `h5clear -s` on the file."
            ) from None
        raise


def hdf5_arrays(stream: Any, from_matlab: bool, file: ChannelFile) -> Iterator[Array]:
    """`stream` is an open h5py.File. MATLAB and Octave store their axes in the reverse order."""
    import h5py

    links: dict[str, object] = {}
    stream.visititems_links(links.__setitem__)
    for name, link in links.items():
        is_ours = not name.startswith("#") and not isinstance(link, h5py.ExternalLink)
        if is_ours and isinstance(dataset := stream.get(name), h5py.Dataset):
            packing = Packing(name, dataset.attrs, file)
            if packing.text("name").startswith("This is a netCDF dimension but not"):
                continue
            is_reversed = from_matlab or "OCTAVE_NEW_FORMAT" in dataset.parent.attrs
            # In place of an empty variable, MATLAB stores its shape.
            is_empty = dataset.shape is None or np.any(dataset.attrs.get("MATLAB_empty"))
            shape = (0,) if is_empty else dataset.shape[:: -1 if is_reversed else 1]
            load = partial(_stored, dataset, is_reversed, file)
            if not MATLAB_NUMBERS.fullmatch(kind := packing.text("matlab_class") or "double"):
                yield Array(name, shape, load, kind)
                continue
            is_axis = packing.text("class") == "DIMENSION_SCALE"
            for array in typed_arrays(name, shape, dataset.dtype, load):
                unpacked = partial(_unpacked, array, load, dataset, file)
                yield replace(array, load=unpacked, unit=packing.unit, is_axis=is_axis)


def _stored(dataset: Any, is_reversed: bool, file: ChannelFile) -> NDArray[Any]:
    if dataset.chunks:
        sides = zip(dataset.shape, dataset.chunks, strict=True)
        is_whole = dataset.id.get_num_chunks() >= math.prod(-(-a // b) for a, b in sides)
    else:
        is_whole = dataset.id.get_storage_size() > 0
    if not is_whole or dataset.is_virtual or dataset.external:  # HDF5 would fill in zeros
        raise file.error(f": {dataset.name} is not stored in full in this file.")
    try:
        return dataset[()].T if is_reversed else dataset[()]
    except OSError:
        _refuse_absent_filter(dataset, file)
        raise


def _refuse_absent_filter(dataset: Any, file: ChannelFile) -> None:
    from h5py import h5z

    properties = dataset.id.get_create_plist()
    for code, _, _, name in map(properties.get_filter, range(properties.get_nfilters())):
        if not h5z.filter_avail(code):
            label = f"{code} {name.decode(errors='replace').partition(';')[0]}".strip()
            raise file.error(
                f": {dataset.name} is compressed with the filter {label}, which is not installed. "
                "Save it with gzip, or set HDF5_PLUGIN_PATH to the folder of that filter."
            )


def _unpacked(
    array: Array, stored: Callable[[], NDArray[Any]], dataset: Any, file: ChannelFile
) -> RealOrComplex:
    """The numbers that are meant, with NaN for those that are missing."""
    packing = Packing(array.name, dataset.attrs, file)
    # HDF5 gives its fill value wherever nothing was written. An infinite one is a dead link.
    fill = dataset.fillvalue if dataset.dtype.kind in "iufc" else 0
    is_marked = fill != 0 and np.isfinite(fill) and not _has_default_fill_of_bytes(dataset)
    load = stored if dataset.dtype.base.kind in "iu" else array.load  # integers stay exact
    numbers = packing.masked(load(), fill if is_marked else None)
    if fill == 0:
        _check_trailing_zeros(numbers, array, file)
    return packing.unpacked(numbers)


def _has_default_fill_of_bytes(dataset: Any) -> bool:
    """netCDF gives bytes a fill value too, and tells readers to take it for a number."""
    is_netcdf = "_NCProperties" in dataset.file.attrs or any(
        key in dataset.attrs for key in ("DIMENSION_LIST", "scale_factor", "add_offset")
    )
    default = {"int8": -127, "uint8": 255}.get(dataset.dtype.name)
    return is_netcdf and bool(dataset.fillvalue == default)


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
        in_db = file.values in ("gain_db", "path_loss_db", "received_dbm")
        if in_db and sizes.size and np.median(sizes) > PATH_LOSS_ABOVE_DB:
            raise file.error(message)
        file.warn(message)  # they could be dead links, or normalised gains
