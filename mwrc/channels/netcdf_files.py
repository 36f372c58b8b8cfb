"""The variables of a netCDF-3 file. A netCDF-4 file is an HDF5 file."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from mwrc.channels.array_files import MAX_RECORD_BYTES, typed_arrays
from mwrc.channels.arrays import Array
from mwrc.channels.file import ChannelFile
from mwrc.channels.gains import RealOrComplex
from mwrc.channels.packing import Packing

_MARK = "@"  # before the name of each attribute
# By type code. Bytes have none, as packing needs all their 256 values.
_DEFAULT_FILLS = {"h": -32767, "i": -2147483647, "f": 15 * 2.0**119, "d": 15 * 2.0**119}


def netcdf_arrays(file: ChannelFile) -> Iterator[Array]:
    from scipy.io import netcdf_file

    if file.path.stat().st_size > MAX_RECORD_BYTES:
        raise file.error(
            f"is past the maximum of {MAX_RECORD_BYTES / 1e9:g} GB for netCDF-3. "
            "Convert it with `nccopy -k nc4`."
        )

    class Reader(netcdf_file):  # type: ignore[misc]
        def _read_att_array(self) -> dict[str, Any]:
            """SciPy stores attributes over its own fields, such as `mode` and `data`."""
            return {_MARK + name: value for name, value in super()._read_att_array().items()}

    with file.path.open("rb") as stream, Reader(stream, mmap=False) as opened:
        variables = dict(opened.variables)
    for key, variable in variables.items():
        name = key.encode("latin-1").decode(errors="replace")  # scipy misreads UTF-8
        packing = Packing(name, _attributes_of(variable), file)
        load, is_axis = partial(_unpacked, variable, packing), variable.dimensions == (key,)
        for array in typed_arrays(name, variable.data.shape, variable.data.dtype, load):
            yield replace(array, unit=packing.unit, is_axis=is_axis)


def _attributes_of(variable: Any) -> dict[str, Any]:
    return {name.removeprefix(_MARK): value for name, value in variable._attributes.items()}


def _unpacked(variable: Any, packing: Packing) -> RealOrComplex:
    has_own_fill = "_FillValue" in _attributes_of(variable)
    fill = None if has_own_fill else _DEFAULT_FILLS.get(variable.typecode())
    return packing.unpacked(packing.masked(variable.data, fill))
