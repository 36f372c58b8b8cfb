"""Files of simulators and other programs: each is read rightly, or refused with the true cause."""

import subprocess
import sys
import zipfile

import h5py
import numpy as np
import pandas as pd
import pytest
from scipy.io import netcdf_file

from mwrc.channels import read_gains
from mwrc.user_input import InputError

LOSSES = np.array([[71, 88, 64], [75, 83, 69], [72, 86, 61], [74, 81, 66]])
ROWS = "".join(f" {a} {b} {c}\n" for a, b, c in LOSSES)
AS_LOSS = {"values": "path_loss_db"}


def assert_losses(path, expected=LOSSES, **keys):
    found = read_gains(path, **AS_LOSS | keys)
    np.testing.assert_allclose(-10 * np.log10(found.gains[:, :3]), expected)
    assert not found.warnings


def test_dropped_axes_may_be_paths(tmp_path):
    paths = np.exp(1j * LOSSES.T)
    np.save(path := tmp_path / "a.npy", paths.reshape(1, 3, 1, 4))
    assert "If the 4 are paths or antennas" in read_gains(path).warnings[0]
    np.save(path, paths.sum(axis=1).reshape(1, 3, 1, 1))
    assert not read_gains(path).warnings
    np.save(path, np.ones((5, 3, 4)))
    with pytest.raises(InputError, match="Sum over its paths"):
        read_gains(path)


@pytest.mark.filterwarnings("ignore:Stored array in format 3.0")
def test_the_names_of_npy_3_are_utf_8(tmp_path):
    names = ["Küche", "λ", "屋上"]
    np.save(path := tmp_path / "a.npy", np.rec.fromarrays(LOSSES.T, names=names))
    assert path.read_bytes()[6] == 3
    assert_losses(path, uplink=names)


def save_hdf5(path, stored, attributes, fill=None):
    with h5py.File(path, "w") as file:
        file.create_dataset("L", data=stored, fillvalue=fill).attrs.update(attributes)


def save_netcdf(path, stored, attributes, version=1, rows=4):
    with netcdf_file(path, "w", version=version) as file:
        for name, size in (("time", rows), ("user", 3)):
            file.createDimension(name, size)
        file.createVariable("user", "i", ["user"])[:] = [1, 2, 3]
        variable = file.createVariable("L", stored.dtype, ["time", "user"])
        variable[:] = stored
        for key, value in attributes.items():
            setattr(variable, key, value)


@pytest.mark.parametrize("save", [save_hdf5, save_netcdf])
def test_packed_integers_beside_the_fill_value(tmp_path, save):
    fill = np.int32(-(2**31) + 1)
    stored = np.int32(LOSSES - 60 + fill)
    stored[3, 0] = fill
    save(tmp_path / "a", stored, {"_FillValue": fill, "add_offset": np.float64(60) - fill})
    assert_losses(tmp_path / "a", LOSSES[:3], missing="skip")


def test_integers_beyond_the_precision_of_floats(tmp_path):
    stored = np.full((1, 3), 2**62) + np.arange(3)
    save_hdf5(tmp_path / "a", stored, {"_FillValue": 2**62 + 1, "scale_factor": 2.0**-56})
    assert (read_gains(tmp_path / "a", missing="dead", **AS_LOSS).gains[0] > 0).sum() == 4


@pytest.mark.parametrize(("kind", "fill", "loss"), [(np.int8, -127, 61), (np.uint8, 255, 88)])
def test_bytes_have_no_default_fill_value(tmp_path, kind, fill, loss):
    stored, packed = kind(LOSSES - loss + fill), {"add_offset": loss - fill}
    save_hdf5(path := tmp_path / "a", stored, packed, fill)
    assert_losses(path)
    save_hdf5(path, stored, packed | {"_FillValue": fill}, fill)
    assert_losses(path, LOSSES[(loss != LOSSES).all(axis=1)], missing="skip")
    if kind is np.int8:
        save_netcdf(path, stored, packed)
        assert_losses(path)


@pytest.mark.parametrize(("version", "rows"), [(1, 4), (2, None)])
@pytest.mark.parametrize(("kind", "fill"), [(np.int16, -32767), (np.float32, 9.96921e36)])
def test_netcdf_3(tmp_path, version, rows, kind, fill):
    path, stored = tmp_path / "a.nc", kind(np.where(LOSSES == 66, fill, 2 * LOSSES))
    save_netcdf(path, stored, {"scale_factor": 0.5, "units": "dB"}, version, rows)
    assert_losses(path, LOSSES[:3], missing="skip")
    with pytest.raises(InputError, match="holds decibels"):
        read_gains(path, values="power_gain")
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(InputError, match="damaged netCDF"):
        read_gains(path, **AS_LOSS)


def test_dimension_scales_are_no_arrays(tmp_path):
    save_hdf5(path := tmp_path / "a.nc", LOSSES, {})
    with h5py.File(path, "r+") as file:
        file.create_dataset("time", data=np.arange(4)).make_scale("time")
        only_a_size = "This is a netCDF dimension but not a netCDF variable.         3"
        file.create_dataset("user", (3,), "f").make_scale(only_a_size)
    assert_losses(path)


@pytest.mark.parametrize("swmr", [False, True])
def test_hdf5_that_another_program_holds_open(tmp_path, swmr):
    path = tmp_path / "a.h5"
    script = (
        f"import h5py; f = h5py.File({str(path)!r}, 'w', libver='latest'); f['L'] = [[1, 2, 3]]\n"
        f"if {swmr}: f.swmr_mode = True\n"
        "f.flush(); print(flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as writer:
        writer.stdout.readline()
        with pytest.raises(InputError, match="is held open"):
            read_gains(path, **AS_LOSS)
        writer.communicate(b"\n")


def test_a_filter_that_is_not_installed(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        keys = {"chunks": (4, 3), "compression": 499, "allow_unknown_filter": True}
        file.create_dataset("L", (4, 3), float, **keys).id.write_direct_chunk((0, 0), b"packed")
    with pytest.raises(InputError, match="filter 499, which is not installed"):
        read_gains(tmp_path / "a.h5", **AS_LOSS)


def test_a_strict_workbook(tmp_path):
    pd.DataFrame(LOSSES).to_excel(usual := tmp_path / "a.xlsx")
    spaces = b"schemas.openxmlformats.org/spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml"
    with zipfile.ZipFile(usual) as old, zipfile.ZipFile(tmp_path / "b.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(*spaces))
    with pytest.raises(InputError, match="Strict Open XML"):
        read_gains(tmp_path / "b.xlsx", **AS_LOSS)


def octave(name, kind="matrix"):
    return f"# name: {name}\n# type: {kind}\n# rows: 4\n# columns: 3\n{ROWS}\n\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.S1P", ROWS, "Touchstone"),
        ("a.txt", f"! a note\n#\tmhz s ri r 75 ! another\n{ROWS}", "skrf.Network"),
        ("a.dat", f"# Hz S MA\n{ROWS}", "Touchstone"),
        ("a.ts", "[Version] 2.1\n# GHz", "Touchstone"),
        ("a.mat", octave("up") + octave("down"), "Octave's text format.*`save -v7`"),
        ("a.txt", octave("up", "sparse matrix"), "`save -v7`"),
    ],
)
def test_text_that_is_no_table(tmp_path, encoding, name, text, message):
    (tmp_path / name).write_text(text, encoding)
    with pytest.raises(InputError, match=message) as caught:
        read_gains(tmp_path / name, users=[1, 2, 3], **AS_LOSS)
    assert "damaged" not in str(caught.value)


@pytest.mark.parametrize("text", [octave("up"), f"# GHz dB\n{ROWS}"])
def test_bare_numbers_below_comments_are_still_read(tmp_path, text):
    (tmp_path / "a.mat").write_text(text)
    assert_losses(tmp_path / "a.mat")


@pytest.mark.parametrize(
    ("start", "message"),
    [(b"Octave-1-L\0", "`save -v7`"), (b"CDF\x05\0", "nccopy"), (b"\xfd7zXZ\0", "compressed")],
)
def test_binary_formats_that_are_not_read(tmp_path, start, message):
    (tmp_path / "a.mat").write_bytes(start)
    with pytest.raises(InputError, match=message):
        read_gains(tmp_path / "a.mat")


@pytest.mark.parametrize("name", ["mode", "variables", "fp", "dimensions", "data", "close"])
def test_a_netcdf_attribute_may_have_any_name(tmp_path, name):
    path, stand_in = tmp_path / "a.nc", "x" * len(name)  # SciPy could not write the real one
    save_netcdf(path, LOSSES.astype(float), {stand_in: "of the variable"})
    with netcdf_file(path, "a") as file:
        setattr(file, stand_in, "of the file")
    path.write_bytes(path.read_bytes().replace(stand_in.encode(), name.encode()))
    assert_losses(path)


def test_a_workbooks_main_part_may_have_any_name(tmp_path):
    pd.DataFrame(LOSSES).to_excel(usual := tmp_path / "a.xlsx", header=False, index=False)
    with zipfile.ZipFile(usual) as old, zipfile.ZipFile(tmp_path / "b.xlsx", "w") as new:
        for name in old.namelist():
            content = old.read(name).replace(b"workbook.xml", b"workbook2.xml")
            new.writestr(name.replace("workbook.xml", "workbook2.xml"), content)
    assert_losses(tmp_path / "b.xlsx")


@pytest.mark.parametrize(
    ("name", "save"),
    [
        ("a.feather", pd.DataFrame(LOSSES, columns=[*"abc"]).to_feather),
        ("a.sigmf-data", np.random.default_rng(0).normal(size=999).astype("<f4").tofile),
        ("a.dat", np.random.default_rng(0).integers(-99, 99, 999, dtype="<i2").tofile),
        ("a.csv", np.random.default_rng(0).normal(size=999).tofile),
    ],
)
def test_any_other_binary_file_is_in_no_format_of_ours(tmp_path, name, save):
    save(tmp_path / name)
    with pytest.raises(InputError, match=r"in no format that mwrc reads\. Save .* CSV, parquet"):
        read_gains(tmp_path / name, **AS_LOSS)


@pytest.mark.parametrize("header", ["", "a,b,c\n"])
def test_a_table_may_have_the_suffix_of_a_touchstone_file(tmp_path, header):
    (tmp_path / "a.s3p").write_text(header + "".join(f"{a},{b},{c}\n" for a, b, c in LOSSES))
    assert_losses(tmp_path / "a.s3p", **{"uplink": [*"abc"]} if header else {})


def test_the_upgrade_step_opens_bare_numbers_with_that_suffix(tmp_path):
    (named := tmp_path / "a.s3p").write_text(ROWS)
    with pytest.raises(InputError, match=r"rename it to \.txt"):
        read_gains(named, **AS_LOSS)
    assert_losses(named.rename(tmp_path / "a.txt"))
