"""Tell the kind of a file by its first bytes, and hand it to its reader."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from mwrc.channels import array_files
from mwrc.channels.arrays import UNNAMED, from_arrays
from mwrc.channels.arrow_tables import from_parquet
from mwrc.channels.file import ChannelFile
from mwrc.channels.gains import Selection
from mwrc.channels.hdf5_files import hdf5_arrays, is_hdf5
from mwrc.channels.text_files import from_text
from mwrc.channels.workbooks import from_workbook
from mwrc.user_input import InputError, read_bytes

_BINARY_SUFFIXES = (".parquet", ".xlsx", ".mat", ".h5", ".hdf5", ".npy", ".npz")
_SAVE_AS = "Save the channels as CSV, parquet, .xlsx, .mat, .h5, .npy or .npz."
_NOT_READ = {
    b"\xd0\xcf\x11\xe0": "an old or locked workbook",
    b"\x1f\x8b": "compressed",
    **{bytes([0x80, protocol]): "a pickle, which could run code" for protocol in (2, 3, 4, 5)},
}


def select_columns(file: ChannelFile) -> Selection:
    path = file.path
    if path.exists() and not path.is_file():  # a pipe could be read only once
        raise file.error("is a folder or a device, not a file.")
    start = read_bytes(path, 4096)
    is_text, is_matlab = b"\0" not in start, start.startswith(b"MATLAB")
    for mark, kind in _NOT_READ.items():
        if start.startswith(mark):
            raise file.error(f"is {kind}. {_SAVE_AS}")
    if start.startswith(b"PAR1"):
        with _damage_named(file, "parquet"):
            return from_parquet(file)
    if start.startswith(b"\x93NUMPY"):
        with _damage_named(file, ".npy"):
            return from_arrays(array_files.npy_arrays(UNNAMED, lambda: path.open("rb")), file)
    if start.startswith(b"PK\x03\x04"):
        with _damage_named(file, ".xlsx or .npz"), zipfile.ZipFile(path) as archive:
            if "xl/workbook.xml" in archive.namelist():
                return from_workbook(archive, file)
            if arrays := list(array_files.npz_arrays(archive)):
                return from_arrays(arrays, file)
        raise file.error(f"is an archive, but no .xlsx or .npz file. {_SAVE_AS}")
    if is_hdf5(path):
        import h5py

        with _damage_named(file, "HDF5"), h5py.File(path, locking="best-effort") as stream:
            return from_arrays(hdf5_arrays(stream, is_matlab, file), file)
    if not is_text and (is_matlab or path.suffix.lower() == ".mat"):
        with _damage_named(file, "MATLAB"), path.open("rb") as stream:
            return from_arrays(array_files.matlab_arrays(stream, file), file)
    try:
        return from_text(file)
    except InputError as error:
        if path.suffix.lower() not in _BINARY_SUFFIXES:
            raise
        as_text = f" Read as text: {error}" if is_text and start else ""
        raise file.error(f"is damaged, or is no {path.suffix} file.{as_text}") from None


@contextmanager
def _damage_named(file: ChannelFile, kind: str) -> Iterator[None]:
    try:
        yield
    except (InputError, ImportError):
        raise
    except Exception as error:  # on damaged bytes, the libraries raise nearly every kind
        message = " ".join(str(error).split())
        cause = message[:150] if message else type(error).__name__
        raise file.error(f"is a damaged {kind} file, or cannot be read: {cause}") from error
