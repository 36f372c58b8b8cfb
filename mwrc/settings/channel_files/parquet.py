"""A parquet file as a table."""

from collections.abc import Iterator

from mwrc.settings.channel_files.cells import Row
from mwrc.settings.channel_files.gains import Found
from mwrc.settings.channel_files.plain_tables import plain_numbers
from mwrc.settings.channel_files.request import Request
from mwrc.settings.channel_files.tables import Table, from_table


def from_parquet(request: Request) -> Found:
    import pyarrow.parquet as pq

    def rows() -> Iterator[Row]:
        cells = (
            ["" if value is None else str(value) for value in row]
            for batch in file.iter_batches()
            for row in zip(*(column.to_pylist() for column in batch.columns), strict=True)
        )
        return enumerate(cells, start=1)

    # The file stays open for as long as its table, which may be asked for a faulty cell.
    file = pq.ParquetFile(request.path, page_checksum_verification=True, pre_buffer=False)
    request.check_count(file.metadata.num_rows)
    table = Table(
        file.schema_arrow.names,
        rows,
        commas_may_group=False,
        shortcut=lambda places: plain_numbers(file.iter_batches(use_threads=False), places),
    )
    return from_table(table, request)
