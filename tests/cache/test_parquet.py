"""What mwrc writes without pyarrow's conversions, read back with them."""

import numpy as np
import pyarrow.parquet as pq
from hypothesis import example, given
from hypothesis import strategies as st

from mwrc.cache.parquet import Provenance, write_table
from mwrc.table import Table

ASCII, ANY = (st.text(st.characters(codec=own, min_codepoint=1)) for own in ("ascii", "utf-8"))


@given(st.lists(ASCII, min_size=1) | st.lists(ANY, min_size=1))
@example([""])
@example(["\x7f", "\x80"])
def test_any_text_comes_back(tmp_path_factory, texts):
    path = tmp_path_factory.mktemp("texts") / "table.parquet"
    provenance = Provenance(parameters={}, units={}, code_hash="")
    write_table(path, [Table({"name": np.array(texts)})], provenance)
    assert pq.read_table(path)["name"].to_pylist() == texts
