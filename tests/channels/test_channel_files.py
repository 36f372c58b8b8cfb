"""Channels in tables: text, parquet and workbooks."""

import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from projects import ROOT

from mwrc.channels import read_channels, read_gains, tables, text_files, workbooks
from mwrc.model.gains import GAIN_COLUMNS
from mwrc.user_input import InputError

HEADER = ",".join(GAIN_COLUMNS)
GAINS = pd.DataFrame([[0.5, 1.25, 0, 2e-9, 3, 4], [6, 5, 4, 3, 2, 1.5]], columns=GAIN_COLUMNS)
SPACED = " ".join(GAIN_COLUMNS)
IN_DB = ",".join(f"{name}_db" for name in GAIN_COLUMNS)
QUOTED = " ".join(f'"{name}"' for name in GAIN_COLUMNS)
TWO = [[1, 2, 3, 4, 5, 6], [7, 8, 9, 10, 11, 12]]
SITES = f"site,{HEADER}\nA,1,2,3,4,5,6\nB,7,8,9,10,11,12\n"
OWN = {"uplink": ["a", "b", "c"]}


@pytest.fixture
def read(tmp_path):
    def read(text, **keys):
        (tmp_path / "gains.csv").write_text(text, "utf-8")
        return read_gains(tmp_path / "gains.csv", **keys)

    return read


@given(
    delimiter=st.sampled_from(";\t,"),
    decimal=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    title=st.sampled_from(["", "Messung Nr. 3, März\n\n", "sep=;\n"]),
    case=st.sampled_from([str.lower, str.upper, str.title]),
    order=st.permutations([*GAIN_COLUMNS, "note"]),
)
def test_files_as_spreadsheets_save_them(
    tmp_path_factory, delimiter, decimal, encoding, newline, title, case, order
):
    sheet = GAINS.assign(note=["a; b", 'µ, "c"'])[order].rename(columns=case)
    text = title + sheet.to_csv(index=False, sep=delimiter, decimal=decimal) + delimiter * 6
    path = tmp_path_factory.mktemp("channels") / "gains.csv"
    path.write_bytes(text.replace("\n", newline).encode(encoding))
    assert read_channels(path).to_numpy().tolist() == GAINS.to_numpy().tolist()


def test_parquet_and_decibels(tmp_path):
    with np.errstate(divide="ignore"):
        (10 * np.log10(GAINS)).add_suffix("_db").to_parquet(tmp_path / "gains.parquet")
    np.testing.assert_allclose(read_channels(tmp_path / "gains.parquet"), GAINS)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"title\n{HEADER}\n\n1,1,,1,1,1", "row 4, column uplink_gain_3: .* missing"),
        (f"{HEADER}\n1,1,1,1,1", "row 2, column downlink_gain_3: .* missing"),
        (f"{HEADER}\n1,-3,1,1,1,1", "row 2, column uplink_gain_2: '-3' is negative"),
        (f"{HEADER}\n1,1,1,#N/A,1,1", "row 2, column downlink_gain_1: '#N/A' is not a number"),
        (f"{HEADER}\n1,1,1,nan,1,1", "row 2, column downlink_gain_1: 'nan' is not a number"),
        (f"{HEADER}\n0,5,1,1,1,1,1", "row 2: 7 cells"),
        (f'{HEADER}\n"1,234",1,1,1,1,1', "thousands"),
        (f'{HEADER},note\n1,1,1,1,1,1,"open\n2,2,2,2,2,2,x', "row 2: a quotation mark"),
        (f"1,1,1,1,1,1\n{HEADER}\n1,1,1,1,1,1", "row 1: these gains stand above the header"),
        (f"{HEADER},uplink_gain_1_db\n1,1,1,1,1,1,0", "more than one column for uplink_gain_1"),
        (HEADER.replace("_3", "_4"), "no column uplink_gain_3"),
        (f"{HEADER}\n1,1,1,1,1,1e31", "'1e31' is too large"),
        (f"{SPACED}\n1 2 3 4 5 6 70", "row 2: 7 cells"),
        (f"# {SPACED}\n5 2 3 4 5 6 70\n7 2 3 4 5 6 71", "row 2: 7 cells"),
        (f"site,{HEADER}\nA,1,2,3,4,5,6,70\nB,1,2,3,4,5,6,71", "row 2: 8 cells"),
        (f"Columns: {SPACED} seed\n1 2 3 4 5 6 70", "row 2: 7 cells .* may have shifted"),
        (f"{SPACED} seed\n1 2 3 4 5 6 70\n1 2 4 5 6 71", "row 3: 6 cells .* may have shifted"),
        (f"{SITES}# C,1,1,1,1,1,1", "row 4 is commented out"),
        (f"{HEADER}\n1,1,1,1,1,1\n#2,2,2,2,2,2", "'#2' is not a number"),
        (f"{HEADER}\n1,1,1,1,1,1\n{'#N/A,' * 6}", "row 3, .* '#N/A' is not a number"),
        (f"{SITES}Total,1,1,1,1,1,1", r"row 4 \('Total'\) looks like a summary"),
        (f"{HEADER}\n1,1,1,1,1,3 dB", "'3 dB' is not a number"),
        (f"{HEADER}\n{'dBm,' * 6}\n1,1,1,1,1,1", "holds powers"),
        (f"{IN_DB}\n{'linear,' * 6}\n1,1,1,1,1,1", "not by its unit"),
        (f"{IN_DB}\n{'1+1j,' * 6}", "in dB, but holds complex"),
        (f"{HEADER}\n1+1j,2,0,0,0,0", "'2' is real, but .* `values: coefficient`"),
        ("site,a,b,c\nA,1,2,3", r"columns site, a, b, c\. Add `uplink: "),
        ("# c b a\n1 2 3", r"columns c, b, a\. Add `uplink: "),
        ("Report,,\n,,\n1,2,3", "no header row .* starts with .Report"),
        ("0,1,2\n4,5,6", r"columns 0, 1, 2\. Add `uplink: "),
        ("1 2 3\n4 5 6", r"Add `values: .* \(2×3\)"),
        ("# name: up\n1 2 3\n# name: down\n4 5 6", "row 3: this comment between rows"),
        (f"# {SPACED}\n1 2 3 4 5 6\n# {IN_DB}\n1 2 3 4 5 6", "row 3: this comment between rows"),
        (f"{SITES}Origin: our lab", "row 4 holds only 'Origin: our lab'"),
        (f"{HEADER},site\n1,2,3,4,5,6,A\n9,9,9,9,9,9,Total", "row 3 .* looks like a summary"),
        (f"{SPACED}\ndB dB dB\n1 2 3 4 5 6", "'dB' is not a number"),
        (HEADER, "no rows"),
        ("", "no header"),
    ],
)
def test_a_fault_is_refused_with_its_place(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        f"# {SPACED} seed\n1 2 3 4 5 6 70\n7 8 9 10 11 12 71",
        f"% made today\n%{SPACED} seed\n  1  2 3 4 5 6 70\n  7\t8 9 10 11 12 71\n% end of 2 rows",
        f"// {HEADER},seed\n1 2 3 4 5 6 70\n7 8 9 10 11 12 71",
        f"# {SPACED} seed\n1,2,3,4,5,6,70\n7,8,9,10,11,12,71",
        f"#,{HEADER},seed\n1,2,3,4,5,6,70\n7,8,9,10,11,12,71",
        f"#,{HEADER},\n17,1,2,3,4,5,6\n#18,7,8,9,10,11,12",
        f"# {SPACED}\n1 1 2 3 4 5 6\n2 7 8 9 10 11 12",
        f"{HEADER}\n# dB\n1,2,3,4,5,6\n7,8,9,10,11,12",
        f"# {HEADER}\n{HEADER}\n1,2,3,4,5,6\n7,8,9,10,11,12",
        f'{QUOTED}\n"4" 1 2 3 4 5 6\n"9" 7 8 9 10 11 12',
        f'"seed" {QUOTED}\n"1" 70 1 2 3 4 5 6\n"2" 71 7 8 9 10 11 12',
        f"{SPACED.replace('_', '.')}\nlab 1 2 3 4 5 6\nhall 7 8 9 10 11 12",
        f"{SPACED} note\n1 2 3 4 5 6\n7 8 9 10 11 12 rain",
        f"d,{HEADER}\nm,{'(linear),' * 5}[-]\n9,1,2,3,4,5,6\n9,7,8,9,10,11,12",
        SITES.replace("A,", "A\0,").replace("_gain_1", " gain （1）"),
        SITES.replace("A,", "Max,").replace("B,", "Summit,"),
        SITES.replace("A,", "mean,").replace("B,", "mean,"),
        f"{HEADER},weather\n1,2,3,4,5,6,average\n7,8,9,10,11,12,wet",
    ],
)
def test_each_gain_is_read_from_its_own_column(read, text):
    found = read(text)
    assert (found.gains.tolist(), found.warnings) == (TWO, ())


FIRST, SECOND = "0.5 1.5 2.5 3.5 4.5 5.5", "6.5 7.5 8.5 9.5 10.5 11.5"
HALVES = (np.arange(12).reshape(2, 6) + 0.5).tolist()


def sketched(sketch):
    """G is the six names, X and Y are the gains of two channels, and | ends a line."""
    return sketch.translate(str.maketrans({"G": SPACED, "X": FIRST, "Y": SECOND, "|": "\n"}))


@pytest.mark.parametrize(
    "sketch",
    [
        "G note|X|Y",
        "G weather|X|Y",
        "id G note|1 X|2 Y",
        "id G weather|1 X|2 Y",
        "id d G comment|1 3.5 X|2 4.5 Y",
        "id G my note|1 X rain|2 Y rain",
        "id G distance (m)|1 X 3.5|2 Y 4.5",
        "site G seed note|lab X 70|hall Y 71 rain",
        "site G note|lab X 5|hall Y rain",
        "site G seed|lab X NA|hall Y 71",
        "G seed|X |Y 71",
        "G note |X light rain|Y ",
        "G note|X light rain at noon|Y",
        'site G note|"room 12" X|hall Y "2 walls"',
        "# G|17 X|4 Y",
        "# G note|1 X|2 Y",
        "# G note|7 X rain|9 Y",
        "# d G|7 3.5 X|9 4.5 Y",
        "# site G note|1 lab X|2 hall Y",
        "# site G|big hall X|small hall Y",
        "# G|#1 X|#2 Y",
        "# id G d|1 X 3.5|2 Y 4.5",
        "# d G|1 NA X|2 NA Y",
        "site room G note|lab A X light rain|hall B Y light rain",
        " G site|0 X |1 Y lab",
    ],
)
def test_ragged_rows_with_one_meaning_are_read(read, sketch):
    found = read(sketched(sketch))
    assert (found.gains.tolist(), found.warnings) == (HALVES, ())


@pytest.mark.parametrize(
    "sketch",
    ["#,G,note|1,X|2,Y", "site,G|# 1,X|# 2,Y", "G|1,X|2,Y", "site,G,note|room,X,5|hall,Y"],
)
def test_odd_rows_between_commas_are_read(read, sketch):
    text = sketched(sketch).replace(" ", ",").replace("#,1", "# 1").replace("#,2", "# 2")
    assert read(text).gains.tolist() == HALVES


def test_a_name_like_a_comment_does_not_hide_decibels(read):
    assert read(f"site,{IN_DB}\nA{',0 dB' * 6}\n#2{',10 dB' * 6}").gains[:, 0].tolist() == [1, 10]


@pytest.mark.parametrize(
    ("sketch", "mend"),
    [
        ("G seed|X 70|Y", "commas"),  # which number is missing?
        ("run id G seed|1 X 70|2 Y 71", "commas"),
        ("run id G seed note|1 X 70 rain|2 Y 71 light rain", "commas"),
        ("site G seed|    X 70|    Y 71", "commas"),
        ("site G note|room 12 X|room 14 Y", "commas"),
        ("site G weather|lab X rain|room 14 Y", "commas"),
        ("id G|1 X 70|2 Y 71", "commas"),
        ("site room G note|lab A X 2 walls|hall B Y 2 walls", "commas"),
        ("G|X dB|Y dB", "commas"),
        ("# G my note|1 X rain|2 Y rain", "replace it with a name"),
        ("# G weather|7 X|9 Y", "replace it with a name"),
        ("# d G note|1 3.5 X|2 4.5 Y", "replace it with a name"),
        ("G seed|0.5  2.5 3.5 4.5 5.5 70", "uplink_gain_2: '' is missing"),
        ("# G seed|nan 1.5 2.5 3.5 4.5 5.5 70", "uplink_gain_1: 'nan' is not a number"),
    ],
)
def test_ragged_rows_with_two_meanings_are_refused(read, sketch, mend):
    with pytest.raises(InputError, match=mend):
        read(sketched(sketch))


@pytest.mark.parametrize(
    ("sketch", "keys", "warning"),
    [
        ("# d G weather|1 3.5 X|2 4.5 Y", {}, "read as a comment mark"),
        ("site G run id|room 12 X 1|room 14 Y 2", {}, "quotation marks"),
        ("0 .5 .6 .7|1 .5 .6 .7|2 .5 .6 .7", {"values": "power_gain"}, "only numbers the rows"),
    ],
)
def test_rows_that_may_line_up_by_chance_are_warned_of(read, sketch, keys, warning):
    [found] = read(sketched(sketch), **keys).warnings
    assert warning in found


@given(
    lead=st.sampled_from([("", ""), ("id ", "7 "), ("# ", "7 "), ("site ", "lab ")]),
    seed=st.sampled_from([("", ""), (" seed", " 70"), (" d (m)", " 3.5")]),
    notes=st.lists(st.sampled_from(["", " rain", " light rain", ' "2 walls"', " -"]), min_size=2),
    gap=st.sampled_from([" ", "   "]),
)
def test_no_note_shifts_a_gain(tmp_path_factory, lead, seed, notes, gap):
    rows = [f"{lead[1]}{FIRST}{seed[1]}{note}" for note in notes]
    path = tmp_path_factory.getbasetemp() / "notes.txt"
    path.write_text("\n".join([f"{lead[0]}{SPACED}{seed[0]} note", *rows]).replace(" ", gap))
    assert read_gains(path).gains.tolist() == HALVES[:1] * len(notes)


@pytest.mark.parametrize(
    "summary",
    [
        "Total,8,10,12,14,16,18",
        "Grand total:,8,10,12,14,16,18",
        "MITTELWERT,4,5,6,7,8,9",
        "Mean (linear),4,5,6,7,8,9",
        "max,7,8,9,10,11,12",
        "Std. dev.,4.24,4.24,4.24,4.24,4.24,4.24",
        "Count,2,,,,,",
    ],
)
def test_a_summary_row_is_left_out_with_a_warning(read, summary):
    found = read(SITES + summary)
    assert found.gains.tolist() == TWO
    [warning] = found.warnings
    assert f"gains.csv, row 4 ({summary.partition(',')[0]!r})" in warning


def test_a_row_of_dashes_is_not_lost_silently(read):
    found = read(SITES.replace("A,", "C,-,-,-,-,-,-\nA,"))
    assert found.gains.tolist() == TWO
    assert "dashes" in found.warnings[0]


def test_a_sum_without_a_known_label_is_kept_with_a_warning(read):
    found = read(SITES + "Итого,8,10,12,14,16,18")
    assert len(found.gains) == 3
    assert "the last channel is the sum" in found.warnings[0]


@pytest.mark.parametrize(
    "cell",
    ["(0.6+0.8j)", "0.6+0.8i", "-0.6 - 0.8i", " (6e-01+-8e-01j)", "0,6+0,8i", "-1j", "0.8+0.6im"],
)
def test_complex_text_is_a_coefficient(read, cell):
    found = read(f"{HEADER.replace(',', ';')}\n{cell};0;3+4i;1j;1j;1j")
    np.testing.assert_allclose(found.gains, [[1, 0, 25, 1, 1, 1]])


@pytest.mark.parametrize(
    ("text", "keys", "gains"),
    [
        ("c,A,b\n3,1,2", OWN | {"values": "power_gain"}, [1, 2, 3]),
        ("a,b,c\n-1,2,3", OWN | {"values": "coefficient"}, [1, 4, 9]),
        ("a,b,c\n1j,2,3", OWN | {"values": "coefficient"}, [1, 4, 9]),
        ("a,b,c\ndB,dB,dB\n60,70 dB,Inf", OWN | {"values": "path_loss_db"}, [1e-6, 1e-7, 0]),
        (f"{IN_DB}\n60,70,80,60,70,80", {"values": "path_loss_db"}, [1e-6, 1e-7, 1e-8]),
        (f"# {SPACED}\n# {'[dB] ' * 6}\n-10 0 10 -10 0 10", {}, [0.1, 1, 10]),
        (f"site {SPACED}\n{'dB ' * 6}\nA -10 0 10 -10 0 10", {}, [0.1, 1, 10]),
        (f"{HEADER[:41]}\n1,2,3", {"uplink": GAIN_COLUMNS[:3]}, [1, 2, 3]),
        ("# made today\n   1.0e+00   2.0e+00   3.0e+00", {"values": "power_gain"}, [1, 2, 3]),
        ("1,2,3,1,2,3", {"values": "power_gain"}, [1, 2, 3]),
        ("0,5;1,5;2,5", {"values": "power_gain"}, [0.5, 1.5, 2.5]),
        (" (0+1j)  (0+2j)  (3+0j)", {}, [1, 4, 9]),
    ],
)
def test_own_names_and_meanings(read, text, keys, gains):
    found = read(text, **keys)
    np.testing.assert_allclose(found.gains, [gains * 2])
    assert found.warnings == ()


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("a,b,c\n1,2,3", OWN, "Add `values: .* 1×3 table, with the columns a, b, c"),
        ("a,b,x\n1,2,3", OWN, "no column c. It has the columns a, b, x"),
        ("a,b,c\n1,2,3", {"uplink": "a"}, "three names"),
        ("a,b,c\n1,2,3", {"uplink": ["a", "b"]}, "three columns"),
        ("a,b,c\n1,2,3", {"downlink": ["a", "b", "c"]}, "needs uplink"),
        ("a,b,c\n1,2,3", OWN | {"values": "pathloss_db"}, "Did you mean path_loss_db"),
        ("a,b,c\ndB,dB,dB\n1,2,3", OWN | {"values": "power_gain"}, "holds decibels"),
        ("a,b,c\n1j,2j,3j", OWN | {"values": "power_gain"}, "holds complex coefficients"),
        (SITES, {"values": "path_loss_db"}, "holds power gains, by its name"),
    ],
)
def test_a_meaning_is_never_guessed(read, text, keys, message):
    with pytest.raises(InputError, match=message):
        read(text, **keys)


def test_a_path_loss_given_as_a_gain_is_warned_of(read, tmp_path):
    assert read(f"{IN_DB}\n3,-5,9,25,0,-inf").warnings == ()
    [warning] = read(f"{IN_DB}\n-61,-70,-66,-61,-70,-66", values="path_loss_db").warnings
    assert "`values: gain_db`" in warning
    assert read(f"{IN_DB}\n61,70,66,61,70,66").gains[0, 1] == 1e7
    with pytest.warns(UserWarning, match=r"gains\.csv .* \+66 dB.* `values: path_loss_db`"):
        assert list(read_channels(str(tmp_path / "gains.csv"))) == GAIN_COLUMNS


def outcome(path, large_bytes):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(text_files, "LARGE_BYTES", large_bytes)
        try:
            found = read_gains(path)
        except InputError as error:
            return str(error)
    return found.gains.tobytes(), found.source, found.warnings


ODD_CELLS = ["", " ", "nan", "-inf", "1e999", "-0", "+2", "1,5", "1,234", "0x1", "1_0", "2j", "NA"]
ODD_CELLS += ["Total", "\xa0sum", "# a", '"', '"3"', ' "a, b"', "a\tb", "4 dB", "1;1", "-1", "\n"]


@settings(max_examples=120)
@given(
    numbers=st.lists(st.floats(0, 100), min_size=18, max_size=18),
    edits=st.lists(st.tuples(st.integers(0, 23), st.sampled_from(ODD_CELLS)), max_size=2),
    delimiter=st.sampled_from(",;\t "),
    decimal=st.sampled_from("..,"),
    header=st.sampled_from([HEADER, IN_DB]),
    title=st.sampled_from(["", '\ufeffA "title\n\n']),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_the_fast_way_has_the_same_numbers_and_refusals(
    tmp_path_factory, numbers, edits, delimiter, decimal, header, title, newline
):
    texts = [repr(number).replace(".", decimal) for number in numbers]
    cells = [cell for at in (0, 6, 12) for cell in ("site", *texts[at : at + 6], "7")]
    for at, cell in edits:
        cells[at] = cell
    rows = [["site", *header.split(","), "seed"], cells[:8], cells[8:16], cells[16:]]
    path = tmp_path_factory.getbasetemp() / "either.csv"
    path.write_text(title + "\n".join(map(delimiter.join, rows)), "utf-8", newline=newline)
    assert outcome(path, 0) == outcome(path, 10**9)


@pytest.mark.parametrize(
    "save",
    [
        lambda table, path: table.to_csv(path),
        lambda table, path: table.to_csv(path, sep=";", decimal=",", lineterminator="\r\n"),
        lambda table, path: table.assign(site="lab").to_csv(path, sep=" ", quoting=2, index=False),
        lambda table, path: np.savetxt(path, table, header=SPACED),
        lambda table, path: table.assign(site=pd.Categorical(["a", "b"] * 1500)).to_parquet(path),
    ],
)
def test_a_large_plain_file_is_not_read_cell_by_cell(tmp_path, monkeypatch, save):
    table = pd.DataFrame(np.random.default_rng(0).exponential(size=(3000, 6)), columns=GAIN_COLUMNS)
    save(table, tmp_path / "large")
    monkeypatch.delattr(tables, "read_numbers")
    assert read_channels(tmp_path / "large").equals(table)


def test_parquet_with_a_summary_a_gap_or_too_many_rows(tmp_path, monkeypatch):
    path = tmp_path / "gains.parquet"
    pd.concat([GAINS, GAINS.agg(["mean"])]).rename(index=str).to_parquet(path)
    assert read_gains(path).gains.tolist() == GAINS.to_numpy().tolist()
    GAINS.replace(5, None).to_parquet(path)
    with pytest.raises(InputError, match="row 2, column uplink_gain_2: '' is missing"):
        read_gains(path)
    monkeypatch.setattr("mwrc.channels.file.MAX_CHANNELS", 1)
    with pytest.raises(InputError, match="maximum of 1 channels"):
        read_gains(path)


@pytest.fixture
def workbook(tmp_path):
    def save(**sheets):
        book = openpyxl.Workbook()
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save


def test_a_workbook_with_notes_units_and_a_total(workbook):
    names = [f"PL {user} (dB)" for user in (1, 2, 3)]
    rows = [["Campaign"], [], ["Site", *names], [None, "dB", "dB", "dB"], ["A", 60, "70", 80.0]]
    path = workbook(Notes=[["Measured in May"]], Data=[*rows, ["Total", *["=SUM(B5:B5)"] * 3]])
    with pytest.raises(InputError, match=r"sheet Data has 5 rows, with the columns Site, PL 1"):
        read_gains(path)
    found = read_gains(path, uplink=names, values="path_loss_db")
    np.testing.assert_allclose(found.gains, [[1e-6, 1e-7, 1e-8] * 2])
    assert "of the sheet Data, as path losses in dB" in found.source
    assert "row 6 ('Total')" in found.warnings[0]


def test_a_sheet_of_bare_numbers_is_an_array(workbook):
    path = workbook(up=[row[:3] for row in TWO], down=[row[3:] for row in TWO])
    assert read_gains(path, uplink="up", downlink="down", values="power_gain").gains.tolist() == TWO


def test_bare_numbers_may_start_anywhere_in_a_sheet(workbook):
    path = workbook(gains=[[], *([None, *row] for row in TWO)])
    assert read_gains(path, values="power_gain").gains.tolist() == TWO


def test_no_row_of_a_workbook_is_lost(workbook, tmp_path):
    with pytest.raises(InputError, match="sheets May, June"):
        read_gains(workbook(May=[GAIN_COLUMNS, *TWO], June=[GAIN_COLUMNS, *TWO]))
    with pytest.raises(InputError, match=r"row 4, column uplink_gain_1: '=A2' is not a number"):
        read_gains(workbook(May=[GAIN_COLUMNS, *TWO, ["=A2"] * 6]))
    with (
        zipfile.ZipFile(workbook(May=[GAIN_COLUMNS, *TWO])) as source,
        zipfile.ZipFile(tmp_path / "understated.xlsx", "w") as copy,
    ):
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(b'"A1:F3"', b'"A1:F2"'))
    assert read_gains(tmp_path / "understated.xlsx").gains.tolist() == TWO


def test_files_past_the_limits_are_refused(read, workbook, monkeypatch):
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more than the maximum"):
        read_gains(workbook(May=[GAIN_COLUMNS, *TWO]))
    monkeypatch.setattr("mwrc.channels.file.MAX_CHANNELS", 1)
    with pytest.raises(InputError, match="maximum of 1 channels"):
        read(SITES)
    monkeypatch.setattr(text_files, "MAX_BYTES", 10)
    with pytest.raises(InputError, match=r"maximum of .* GB"):
        read(SITES)


def test_a_small_text_file_loads_no_library_of_another_format():
    code = (
        "import sys, pathlib; from mwrc.channels import read_gains; "
        "read_gains(pathlib.Path('tests/formats/v1/channels.csv')); print(*sys.modules)"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split())
    assert loaded & {"h5py", "numpy", "openpyxl", "pandas", "pyarrow", "scipy"} == {"numpy"}
