"""Tell the kind of a file by its first bytes, and hand it to its reader."""

import codecs
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from mwrc.channels import array_files
from mwrc.channels.arrays import UNNAMED, from_arrays
from mwrc.channels.arrow_tables import from_parquet
from mwrc.channels.file import ChannelFile
from mwrc.channels.foreign_text import SAVE_V7
from mwrc.channels.gains import Selection
from mwrc.channels.hdf5_files import hdf5_arrays, is_hdf5, open_hdf5
from mwrc.channels.netcdf_files import netcdf_arrays
from mwrc.channels.sheets import main_part
from mwrc.channels.text_files import from_text
from mwrc.channels.workbooks import from_workbook
from mwrc.user_input import InputError, decode, read_bytes

_BINARY_SUFFIXES = (".parquet", ".xlsx", ".mat", ".h5", ".hdf5", ".npy", ".npz")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_SAVE_AS = "Save the channels as CSV, parquet, .xlsx, .mat, .h5, .nc, .npy or .npz."
_NOT_READ = {
    b"\xd0\xcf\x11\xe0": "an old or locked workbook",
    **dict.fromkeys((b"\x1f\x8b", b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"), "compressed"),
    **{bytes([0x80, protocol]): "a pickle, which could run code" for protocol in (2, 3, 4, 5)},
}


def select_columns(file: ChannelFile) -> Selection:
    path = file.path
    if path.exists() and not path.is_file():  # a pipe could be read only once
        raise file.error("is a folder or a device, not a file.")
    start = read_bytes(path, 4096)
    is_text = b"\0" not in start or start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    is_matlab = start.startswith(b"MATLAB")
    for mark, kind in _NOT_READ.items():
        if start.startswith(mark):
            raise file.error(f"is {kind}. {_SAVE_AS}")
    if start.startswith(b"Octave-1-"):
        raise file.error(f"is in Octave's binary format. {SAVE_V7}.")
    if start.startswith(b"CDF\x05"):
        raise file.error("is in netCDF's format CDF-5. Convert it with `nccopy -k nc4`.")
    if start.startswith((b"CDF\x01", b"CDF\x02")):
        with _damage_named(file, "netCDF"):
            return from_arrays(netcdf_arrays(file), file)
    if start.startswith(b"PAR1"):
        with _damage_named(file, "parquet"):
            return from_parquet(file)
    if start.startswith(b"\x93NUMPY"):
        with _damage_named(file, ".npy"):
            return from_arrays(array_files.npy_arrays(UNNAMED, lambda: path.open("rb")), file)
    if start.startswith(b"PK\x03\x04"):
        with _damage_named(file, ".xlsx or .npz"), zipfile.ZipFile(path) as archive:
            if main_part(archive):
                return from_workbook(archive, file)
            if arrays := list(array_files.npz_arrays(archive)):
                return from_arrays(arrays, file)
        raise file.error(f"is an archive, but no .xlsx or .npz file. {_SAVE_AS}")
    if is_hdf5(path):
        with _damage_named(file, "HDF5"), open_hdf5(file) as stream:
            return from_arrays(hdf5_arrays(stream, is_matlab, file), file)
    if not is_text and (is_matlab or path.suffix.lower() == ".mat"):
        with _damage_named(file, "MATLAB"), path.open("rb") as stream:
            return from_arrays(array_files.matlab_arrays(stream, file), file)
    try:
        return from_text(file)
    except InputError as error:
        if path.suffix.lower() not in _BINARY_SUFFIXES:
            if _is_binary(start, file):
                raise file.error(f"is in no format that mwrc reads. {_SAVE_AS}") from None
            raise
        if is_text and start and not is_matlab:
            raise InputError(f"{error} (It is a text file, despite its {path.suffix}.)") from None
        raise file.error(f"is damaged, or is no {path.suffix} file.") from None


def _is_binary(start: bytes, file: ChannelFile) -> bool:
    """A table is mostly digits and delimiters, in any encoding."""
    try:
        text = decode(start, file.path, is_whole=False)
    except InputError:
        return not start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    has_controls = len(_CONTROL.findall(text)) > len(text) / 100
    return has_controls or (b"\0" in start and sum(map(str.isascii, text)) < len(text) / 2)


@contextmanager
def _damage_named(file: ChannelFile, kind: str) -> Iterator[None]:
    try:
        yield
    except (InputError, ImportError):
        raise
    except NotImplementedError as error:  # such as a zip file's or parquet's rarer compressions
        raise file.error(
            f"uses a feature of {kind} files that is not installed: {str(error)[:150]}. {_SAVE_AS}"
        ) from error
    except Exception as error:  # on damaged bytes, the libraries raise nearly every kind
        message = " ".join(str(error).split())
        cause = message[:150] if message else type(error).__name__
        raise file.error(f"is a damaged {kind} file, or cannot be read: {cause}") from error
