import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mwrc.settings.channel_files import GAIN_COLUMNS, read_channels
from mwrc.settings.text import InputError

HEADER = ",".join(GAIN_COLUMNS)
GAINS = pd.DataFrame([[0.5, 1.25, 0, 2e-9, 3, 4], [6, 5, 4, 3, 2, 1.5]], columns=GAIN_COLUMNS)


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
        (HEADER, "no rows"),
        ("", "no header"),
    ],
)
def test_a_fault_is_refused_with_its_place(tmp_path, text, message):
    (tmp_path / "gains.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_channels(tmp_path / "gains.csv")
