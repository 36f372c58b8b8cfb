"""What a workbook adds to a table: sheets, formulas and hidden cells."""

import re
import zipfile

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula

from mwrc.channels import read_gains
from mwrc.model.gains import GAIN_COLUMNS
from mwrc.user_input import InputError

ROWS = [[1, 2, 3], [4, 5, 6], [7, 8, 19]]
TABLE, OTHER = [["a", "b", "c"], *ROWS], [["c", "b", "a"], *ROWS]


@pytest.fixture
def read(tmp_path):
    def read(sheets, *, edit=lambda book: None, xml=(), **keys):
        """`xml` has replacements, for what other programs write and openpyxl does not."""
        book = openpyxl.Workbook()
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        edit(book)
        book.save(tmp_path / "plain.xlsx")
        with (
            zipfile.ZipFile(tmp_path / "plain.xlsx") as plain,
            zipfile.ZipFile(tmp_path / "book.xlsx", "w") as edited,
        ):
            for name in plain.namelist():
                text = plain.read(name).decode()
                for pattern, replacement in xml:
                    text = re.sub(pattern, replacement, text)
                edited.writestr(name, text)
        usual = {"uplink": ["a", "b", "c"], "values": "power_gain"}
        return read_gains(tmp_path / "book.xlsx", **usual | keys)

    return read


def stores(result):
    return r"<v ?/>|<v></v>", f"<v>{result}</v>"


RESAVED = 'fullCalcOnLoad="1"', ""
MANUAL = 'fullCalcOnLoad="1"', 'calcMode="manual" calcOnSave="0"'


@pytest.mark.parametrize("missing", [None, "skip", "dead"])
@pytest.mark.parametrize("xml", [[], [stores(0)], [stores(0), MANUAL]])
def test_a_formula_that_was_never_calculated_is_refused(read, xml, missing):
    with pytest.raises(InputError, match=r"row 5, column b: '=B2' .* never calculated"):
        read({"s": [*TABLE, [1, "=B2", 1]]}, xml=xml, missing=missing)
    with pytest.raises(InputError, match=r"row 1, column 1: '=A2' .* never calculated"):
        read({"s": [["=A2", "=B2", "=C2"], *ROWS]}, xml=xml, missing=missing, uplink=None)


def test_an_array_formula_counts_in_all_of_its_cells(read):
    rows = [["d", "a", "b", "c"], [1, 2, 3, 4], [ArrayFormula("A3:D3", "=A2:D2"), 0, 0, 0]]
    with pytest.raises(InputError, match=r"row 3, column a: '=A2:D2' .* never calculated"):
        read({"s": rows}, xml=[stores(0)])


@pytest.mark.parametrize(("xml", "gain"), [([stores(2)], 2), ([stores(0), RESAVED], 0)])
def test_the_result_of_a_formula_is_read(read, xml, gain):
    found = read({"s": [*TABLE, [1, "=B2", 1]]}, xml=xml)
    assert (found.gains[-1, 1], found.warnings) == (gain, ())


def test_a_formula_beside_the_gains_does_not_matter(read):
    found = read({"s": [[*row, "=A2"] for row in TABLE]}, xml=[stores(0)])
    assert (found.gains[:, :3].tolist(), found.warnings) == (ROWS, ())


def test_zeros_that_were_saved_again_are_warned_of(read):
    [warning] = read({"s": [*TABLE, ["=A2"] * 3]}, xml=[stores(0), RESAVED]).warnings
    assert "every formula for a gain gives 0" in warning


@pytest.mark.parametrize(
    ("hide", "warning"),
    [
        (lambda sheet: sheet.row_dimensions.group(3, 3, hidden=True), "row 3 is hidden"),
        (lambda sheet: sheet.row_dimensions.group(3, 9, hidden=True), "rows 3, 4 are hidden"),
        (lambda sheet: sheet.column_dimensions.group("B", "F", hidden=True), "columns B, C are"),
        (lambda sheet: setattr(sheet, "sheet_state", "veryHidden"), "sheet s is hidden"),
    ],
)
@pytest.mark.parametrize(("top", "keys"), [(TABLE[0], {}), ([], {"uplink": None})])
def test_hidden_gains_are_read_with_a_warning(read, hide, warning, top, keys):
    found = read({"s": [top, *ROWS]}, edit=lambda book: hide(book["s"]), **keys)
    assert found.gains[:, :3].tolist() == ROWS
    [only] = found.warnings
    assert warning in only


def test_what_is_hidden_and_not_read_does_not_matter(read):
    def hide(book):
        book["s"].column_dimensions["D"].hidden = book["t"].row_dimensions[2].hidden = True
        book["t"].sheet_state = "hidden"

    assert read({"s": TABLE, "t": ROWS}, edit=hide).warnings == ()
    assert read({"s": ROWS, "t": ROWS}, edit=hide, uplink="s").warnings == ()


def test_the_advice_chooses_a_sheet(read):
    sheets = {"low": TABLE, "28 GHz": OTHER}
    with pytest.raises(InputError, match=r"sheets low, 28 GHz.* `uplink: \[low/a, low/b, low/c\]`"):
        read(sheets)
    found = read(sheets, uplink=["28 GHz/a", "28 ghz/b", "28 GHz/C"])
    assert found.gains[:, :3].tolist() == [row[::-1] for row in ROWS]
    assert found.source.startswith("the columns a, b, c of the sheet 28 GHz")


def test_the_standard_columns_of_one_sheet(read):
    sheets = {"May": [GAIN_COLUMNS, [1] * 6], "June": [GAIN_COLUMNS, [1, 2, 3, 4, 5, 6]]}
    with pytest.raises(InputError, match=r"and `downlink: \[May/downlink_gain_1, "):
        read(sheets, uplink=None)
    names = [f"June/{name}" for name in GAIN_COLUMNS]
    found = read(sheets, uplink=names[:3], downlink=names[3:], values=None)
    assert found.gains.tolist() == sheets["June"][1:]


def test_columns_of_several_sheets_must_have_the_same_rows(read):
    keys = {"uplink": ["s/a", "t/b", "s/c"], "downlink": ["t/a", "t/b", "t/c"]}
    found = read({"s": TABLE, "t": [["Title"], *OTHER]}, **keys)
    assert found.gains.tolist() == [row + row[::-1] for row in ROWS]
    for other in (OTHER[:-1], [OTHER[0], [], *ROWS]):
        with pytest.raises(InputError, match="sheets s, t do not have their channels in the same"):
            read({"s": TABLE, "t": other}, **keys)


def test_a_column_may_have_a_slash_in_its_name(read):
    names = ["s/a", "s/b", "s/c"]
    for uplink in (names, [f"s/{name}" for name in names]):
        assert read({"s": [names, *ROWS]}, uplink=uplink).gains[:, :3].tolist() == ROWS


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"uplink": ["x/a", "x/b", "x/c"]}, r"no column x/a\. The sheet s has .* sheet/column"),
        ({"uplink": ["t/a", "t/b", "t/x"]}, r"no column x\. Its sheet t has the columns c, b, a"),
        ({"users": [1, 2, 3]}, "names choose the users"),
    ],
)
def test_a_wrong_choice_lists_what_there_is(read, keys, message):
    with pytest.raises(InputError, match=message):
        read({"s": TABLE, "t": OTHER}, **keys)
