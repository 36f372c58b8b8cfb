"""Channels in arrays: NumPy, MATLAB and HDF5 files."""

import pickle
import struct

import h5py
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat

from mwrc.channels import array_files, read_gains
from mwrc.model.gains import GAIN_COLUMNS
from mwrc.user_input import InputError

UP = np.arange(1.0, 13).reshape(4, 3)
LINEAR = {"values": "power_gain"}


def records(numbers, real, imaginary):
    return np.rec.fromarrays([numbers.imag, numbers.real], names=[imaginary, real])


def save_npz(path, arrays):
    with path.open("wb") as file:
        np.savez_compressed(file, **arrays)


def save_hdf5(path, arrays):
    with h5py.File(path, "w") as file:
        for name, numbers in arrays.items():
            file.create_dataset(
                name, data=numbers, compression="gzip" if np.ndim(numbers) else None
            )


def save_matlab_73(path, arrays):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, numbers in arrays.items():
            stored = np.atleast_2d(numbers).T
            file[name] = records(stored, "real", "imag") if np.iscomplexobj(stored) else stored
            file[name].attrs["MATLAB_class"] = np.bytes_("double")
        file["title"] = np.frombuffer("abc".encode("utf-16-le"), np.uint16)[:, None]
        file["title"].attrs["MATLAB_class"] = np.bytes_("char")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")


SAVERS = {
    "npz": save_npz,
    "h5": save_hdf5,
    "v73.mat": save_matlab_73,
    "v7.mat": lambda path, arrays: savemat(path, arrays, do_compression=True),
    "v4.mat": lambda path, arrays: savemat(path, arrays, format="4"),
}


@pytest.fixture(params=SAVERS, scope="module")
def read(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("arrays") / f"saved.{request.param}"

    def read(arrays, **keys):
        SAVERS[request.param](path, arrays)
        return read_gains(path, **keys)

    return read


@given(count=st.integers(1, 7), across=st.booleans(), seed=st.integers(0, 9))
def test_coefficients_by_row_or_by_column(read, count, across, seed):
    up, down = np.random.default_rng(seed).normal(size=(2, count, 3, 2)) @ [1, 1j]
    arrays = {"Hu": up.T if across and count != 3 else up, "Hd": down, "fc": 2e11}
    found = read(arrays, uplink="Hu", downlink="Hd")
    np.testing.assert_allclose(found.gains, np.abs(np.hstack([up, down])) ** 2, rtol=1e-14)
    assert found.source.startswith("Hu and Hd")
    assert found.source.endswith("as complex coefficients")


def test_a_lone_array_needs_no_name(read):
    assert (read({"H": UP, "fc": 2e11}, **LINEAR).gains == np.hstack([UP, UP])).all()
    assert (read({"H": UP.reshape(2, 6)}, **LINEAR).gains == UP.reshape(2, 6)).all()


def test_three_by_six_is_read_as_documented(read):
    numbers = np.arange(18.0).reshape(3, 6)
    assert (read({"H": numbers}, **LINEAR).gains == numbers).all()
    named = read({"H": numbers}, uplink="H", **LINEAR)
    assert (named.gains[:, 3:] == numbers.T).all()
    assert "six channels" in named.warnings[0]


def test_six_columns_are_said_to_be_both_hops(read):
    source = read({"H": UP.reshape(2, 6)}, **LINEAR).source
    assert "six columns taken for three uplinks and then three downlinks" in source


@pytest.mark.parametrize("shape", [(8, 5), (5, 5), (8, 6), (1, 5)])
def test_three_users_of_a_wider_array(read, shape):
    wide = np.random.default_rng(0).random(shape)
    found = read({"H": wide}, users=[5, 1, 3], **LINEAR)
    assert (found.gains == wide[:, [4, 0, 2] * 2]).all()
    assert found.source.startswith("users 5, 1, 3 of H, as")
    if shape != (5, 5):
        found = read(
            {"U": wide.T, "D": 2 * wide}, uplink="U", downlink="D", users=[5, 1, 3], **LINEAR
        )
        assert (found.gains == wide[:, [4, 0, 2] * 2] * [1, 1, 1, 2, 2, 2]).all()


def test_vectors_are_columns(read):
    found = read(dict(zip("abc", UP.T, strict=True)), uplink=["c", "b", "a"], **LINEAR)
    assert (found.gains[:, :3] == UP[:, ::-1]).all()
    both = np.hstack([UP, 2 * UP])
    assert (read(dict(zip(GAIN_COLUMNS, both.T, strict=True))).gains == both).all()


def test_small_integers_do_not_overflow(read):
    numbers = np.array([[60, 70, 200]], np.uint8)
    np.testing.assert_allclose(read({"L": numbers}, values="path_loss_db").gains[0, 2], 1e-20)
    assert read({"L": numbers}, values="coefficient").gains[0, 2] == 40_000


def test_a_complex_array_without_phases_may_be_power_gains(read):
    assert "`values: power_gain`" in read({"H": UP + 0j}).warnings[0]
    assert (read({"H": UP + 0j}, **LINEAR).gains[:, :3] == UP).all()


@pytest.mark.parametrize(
    ("arrays", "keys", "message"),
    [
        ({"A": UP, "B": UP.T}, {}, r"holds A \(4×3\), B \(3×4\).* Add `uplink: NAME`"),
        ({"A": UP}, {"uplink": "B"}, r"no array B\. It holds A \(4×3\)"),
        ({"A": UP}, {}, r"Add `values: .* A \(4×3\)"),
        ({"A": UP, "B": UP[:2]}, {"uplink": "A", "downlink": "B"}, "number of channels"),
        ({"A": np.ones((4, 5))}, LINEAR, r"A \(4×5\) has a shape that does not fit"),
        ({"A": np.where(UP == 6, np.nan, UP).T}, LINEAR, r"A at index \[2, 1\].* not a number"),
        ({"A": np.ones((8, 5))}, LINEAR, "`users: "),
        (
            {"A": np.ones((8, 5))},
            {"users": [1, 3, 6]},
            "5 users along its shorter axis, so no user 6",
        ),
        ({"A": UP}, {"users": [0, 1, 2]}, "counted from 1"),
        ({"A": UP}, {"users": [1, 1, 2]}, "three different users"),
        ({"A": UP[0]}, {"uplink": ["A"] * 3, "users": [1, 2, 3]}, "not from vectors"),
        ({"A": -UP}, LINEAR, r"A at index \[0, 0\].* is negative"),
        ({"A": UP * 1j}, {"values": "gain_db"}, "holds complex coefficients"),
    ],
)
def test_a_fault_is_refused_with_what_the_file_holds(read, arrays, keys, message):
    with pytest.raises(InputError, match=message):
        read(arrays, **keys)


@pytest.mark.parametrize("is_compressed", [False, True])
def test_the_fields_of_a_matlab_struct(tmp_path, is_compressed):
    path, cells = tmp_path / "h.mat", np.array([1, "a"], object)
    fields = {"Hu": UP * 1j, "site": "lab", "cells": cells, "down": {"Hd": 2j * UP.T}}
    savemat(path, {"ch": fields, "runs": np.zeros(2, [("h", float)])}, do_compression=is_compressed)
    found = read_gains(path, uplink="ch.Hu", downlink="ch/down/Hd")
    assert (found.gains == np.hstack([UP, 2 * UP]) ** 2).all()
    with pytest.raises(InputError, match=r"ch/Hu \(4×3\).* ch/down/Hd \(3×4\), runs .* vertcat"):
        read_gains(path)
    savemat(path, {"ch": dict(zip(GAIN_COLUMNS, UP.reshape(6, 2), strict=True))})
    assert (read_gains(path).gains == UP.reshape(6, 2).T).all()


def test_a_struct_past_the_limit_is_not_loaded(tmp_path, monkeypatch):
    savemat(tmp_path / "h.mat", {"ch": {"H": np.zeros((10_000, 3))}}, do_compression=True)
    monkeypatch.setattr(array_files, "MAX_RECORD_BYTES", 100_000)
    monkeypatch.setattr("scipy.io.loadmat", None)
    with pytest.raises(InputError, match="a struct past the maximum"):
        read_gains(tmp_path / "h.mat", uplink="ch.H", **LINEAR)


def test_a_matlab_string_or_table_does_not_hide_the_arrays(tmp_path):
    def element(kind, data):
        return struct.pack("=2I", kind, len(data)) + data + bytes(-len(data) % 8)

    path = tmp_path / "h.mat"
    savemat(path, {"H": UP})
    saved, texts = path.read_bytes(), [element(1, text) for text in (b"title", b"MCOS", b"string")]
    opaque = element(14, b"".join([element(6, struct.pack("=2I", 17, 0)), *texts, saved[128:]]))
    path.write_bytes(saved[:128] + opaque + saved[128:])
    assert (read_gains(path, **LINEAR).gains[:, :3] == UP).all()
    with pytest.raises(InputError, match=r"title \(1, an object"):
        read_gains(path, uplink="title")


def test_octave_stores_hdf5_axes_in_reverse(tmp_path):
    with h5py.File(tmp_path / "h.h5", "w") as file:
        file["H/value"] = UP[:3].T
        file["H"].attrs["OCTAVE_NEW_FORMAT"] = 1
    assert (read_gains(tmp_path / "h.h5", **LINEAR).gains[:, :3] == UP[:3]).all()


def test_hdf5_records_of_two_parts(tmp_path):
    parts = np.dtype([("re", "<f8"), ("im", "<f8")])
    with h5py.File(tmp_path / "h.h5", "w") as file:
        dataset = file.create_dataset("input/h", (4,), np.dtype((parts, (3,))))
        dataset[...] = np.rec.fromarrays([3 * UP, 4 * UP], parts)
        file["g"] = h5py.SoftLink("/input/h")
        file["polar"] = records(UP * 1j, "magnitude", "phase")
    assert (
        read_gains(tmp_path / "h.h5", uplink="/input/h", downlink="g").gains
        == np.tile(25 * UP**2, 2)
    ).all()
    with pytest.raises(InputError, match=r"no array polar\. .* polar/phase \(4×3\)"):
        read_gains(tmp_path / "h.h5", uplink="polar")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("huge", "maximum of 10,000,000"),
        ("half", "not stored in full"),
        ("none", "not stored in full"),
    ],
)
def test_hdf5_datasets_that_must_not_be_loaded(tmp_path, name, message):
    with h5py.File(tmp_path / "h.h5", "w") as file:
        file.create_dataset("huge", (10**12, 3), float, chunks=(2, 3))
        file.create_dataset("half", (4, 3), float, chunks=(2, 3))[:2] = 1
        file.create_dataset("none", (4, 3), float)
    with pytest.raises(InputError, match=message):
        read_gains(tmp_path / "h.h5", uplink=name, **LINEAR)


LOSSES = UP + 80
AS_LOSS = {"values": "path_loss_db"}


@pytest.fixture
def dataset(tmp_path):
    def read(stored, attributes, *, written=..., fillvalue=None, **keys):
        with h5py.File(tmp_path / "h.h5", "w") as file:
            made = file.create_dataset("L", stored.shape, stored.dtype, fillvalue=fillvalue)
            made[written] = stored[written]
            made.attrs.update(attributes)
        return read_gains(tmp_path / "h.h5", **AS_LOSS | keys)

    return read


def losses_of(found):
    return -10 * np.log10(found.gains[:, :3])


@pytest.mark.parametrize(
    ("stored", "attributes"),
    [
        (np.int16(100 * LOSSES), {"scale_factor": 0.01, "units": "dB"}),
        (np.int8(2 * UP), {"scale_factor": [0.5], "add_offset": [80], "_FillValue": -128}),
        (UP, {"add_offset": 80, "units": "furlongs"}),
    ],
)
def test_packed_numbers_are_unpacked(dataset, stored, attributes):
    np.testing.assert_allclose(losses_of(dataset(stored, attributes)), LOSSES)


@pytest.mark.parametrize(
    "attributes",
    [{"_FillValue": 12}, {"missing_value": [-1, 12]}, {"valid_max": 11}, {"valid_range": [0, 11]}],
)
def test_attributes_mark_missing_gains_before_they_are_unpacked(dataset, attributes):
    with pytest.raises(InputError, match=r"L at index \[3, 2\].* missing"):
        dataset(UP, attributes | {"add_offset": 80})
    found = dataset(UP, attributes | {"add_offset": 80}, missing="skip")
    np.testing.assert_allclose(losses_of(found), LOSSES[:3])


@pytest.mark.parametrize(
    ("attributes", "keys", "message"),
    [
        ({"units": "dB"}, LINEAR, "holds decibels"),
        ({"Units": np.bytes_("linear")}, {}, "holds linear numbers"),
        ({"units": "1"}, {}, "holds linear numbers"),
        ({"unit": ["dBm"] * 3}, {}, "holds powers"),
        ({"scale_factor": [1, 2, 3]}, {}, "scale_factor of L is not one number"),
        ({"_Unsigned": "true"}, {}, "_Unsigned"),
        ({"MATLAB_empty": 1}, {"uplink": "L"}, "is empty"),
    ],
)
def test_attributes_that_contradict_are_refused(dataset, attributes, keys, message):
    with pytest.raises(InputError, match=message):
        dataset(np.int16(LOSSES), attributes, **keys)


def test_an_empty_matlab_variable_is_no_array(tmp_path):
    save_matlab_73(tmp_path / "h.mat", {"H": UP})
    with h5py.File(tmp_path / "h.mat", "r+") as file:
        file["spare"] = np.uint64([5, 0, 3])
        file["spare"].attrs["MATLAB_empty"] = np.uint8(1)
    assert (read_gains(tmp_path / "h.mat", **LINEAR).gains[:, :3] == UP).all()


@pytest.mark.parametrize(("stored", "written"), [(LOSSES, np.s_[:2]), (LOSSES.T, np.s_[:, :2])])
def test_a_half_written_dataset_is_noticed(dataset, stored, written):
    with pytest.raises(InputError, match="ends in 6 zeros, as a half-written dataset does"):
        dataset(stored, {}, written=written)
    assert "half-written" in dataset(stored, {}, written=written, **LINEAR).warnings[0]
    for keys in ({"missing_value": 0}, {"fillvalue": 200}):
        found = dataset(stored, {"add_offset": 1}, written=written, missing="skip", **keys)
        np.testing.assert_allclose(losses_of(found), LOSSES[:2] + 1)
    assert not dataset(stored, {}, written=written, fillvalue=np.inf).gains[2:].any()


@pytest.mark.parametrize("size", [512, 4096, 2**21])
def test_a_user_block_of_any_size(tmp_path, size):
    with h5py.File(tmp_path / "h.h5", "w", userblock_size=size) as file:
        file["H"] = UP
    with (tmp_path / "h.h5").open("r+b") as file:
        file.write(b"Notes on the campaign\n" * (size // 22))
    assert (read_gains(tmp_path / "h.h5", **LINEAR).gains[:, :3] == UP).all()


def test_npy_files(tmp_path):
    path = tmp_path / "h.npy"
    np.save(path, np.asfortranarray(UP.astype(">f4")))
    assert (read_gains(path, **LINEAR).gains[:, :3] == UP).all()
    np.save(path, pd.DataFrame(UP.reshape(2, 6), columns=GAIN_COLUMNS).to_records())
    assert (read_gains(path).gains == UP.reshape(2, 6)).all()
    with path.open("wb") as file:
        np.save(file, UP), np.save(file, UP)
    with pytest.raises(InputError, match="more follows its first array"):
        read_gains(path, **LINEAR)
    with path.open("wb") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**12, 3)}
        np.lib.format.write_array_header_1_0(file, header)
    with pytest.raises(InputError, match="maximum of 10,000,000"):
        read_gains(path, **LINEAR)


class LeavesATrace:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


def test_nothing_is_unpickled(tmp_path):
    objects = np.full((2, 3), LeavesATrace(tmp_path / "trace"))
    np.save(tmp_path / "h.npy", objects)
    np.savez(tmp_path / "h.npz", H=objects)
    (tmp_path / "h.pkl").write_bytes(pickle.dumps(objects))
    for name, uplink in (("h.npy", None), ("h.npz", "H"), ("h.pkl", None)):
        with pytest.raises(InputError, match=r"never loaded|a pickle"):
            read_gains(tmp_path / name, uplink=uplink, **LINEAR)
    assert not (tmp_path / "trace").exists()


WHOLE_FILES = SAVERS | {
    "npy": lambda path, arrays: np.save(path, arrays["H"]),
    "parquet": lambda path, arrays: pd.DataFrame(arrays["H"]).to_parquet(path),
    "xlsx": lambda path, arrays: pd.DataFrame(arrays["H"]).to_excel(path),
}


@pytest.mark.parametrize("suffix", WHOLE_FILES)
@pytest.mark.parametrize("share", [0, 0.1, 0.5, 0.99])
def test_a_file_that_was_cut_short_is_called_damaged(tmp_path, suffix, share):
    path = tmp_path / f"h.{suffix}"
    WHOLE_FILES[suffix](path, {"H": np.random.default_rng(0).random((100, 3))})
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(InputError, match="damaged"):
        read_gains(path, **LINEAR)
