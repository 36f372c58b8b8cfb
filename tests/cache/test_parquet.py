"""What mwrc writes without pyarrow's conversions, read back with them."""

import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from mwrc.cache import parquet
from mwrc.table import Table

ASCII, ANY = (st.text(st.characters(codec=own, min_codepoint=1)) for own in ("ascii", "utf-8"))


def rows_with(texts):
    return st.lists(st.tuples(texts, st.booleans(), st.floats(0, 9)), min_size=1)


@given(
    rows_with(st.text("aµ∞ ", max_size=3)) | rows_with(ASCII) | rows_with(ANY), st.integers(1, 9)
)
@example([("", True, 0.0)], 1)
@example([("\x7f", True, 0.0), ("\x80", True, 0.0)], 1)
@settings(max_examples=120)
def test_a_table_is_stored_whole_however_it_is_split(tmp_path_factory, rows, size):
    table = Table.from_rows(("text", "converged", "gee"), rows)
    split = [table.take(slice(at, at + size)) for at in range(0, len(rows), size)]
    provenance = parquet.Provenance(parameters={}, units={}, code_hash="")
    first, second = (tmp_path_factory.mktemp("stored") / name for name in "ab")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(parquet, "ROW_GROUP", 4)
        parquet.write_table(first, [table], provenance)
        parquet.write_table(second, split, provenance)
        assert list(zip(*parquet.read_table(first).columns.values(), strict=True)) == rows
    assert first.read_bytes() == second.read_bytes()
    assert list(pd.read_parquet(first).itertuples(index=False)) == rows
    assert parquet.read_provenance(first).not_converged == sum(not row[1] for row in rows)
