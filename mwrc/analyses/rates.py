"""Sum rates (Fig. 3), and the schemes' parameters (Table I)."""

from dataclasses import asdict

from mwrc.model.arrays import from_db
from mwrc.model.catalog import SYMMETRIC_SCHEMES, form_of
from mwrc.model.grids import Grid, grid_values
from mwrc.model.rates import sum_rate
from mwrc.table import Table


def sum_rates(snr_db: Grid) -> Table:
    axis = grid_values(snr_db)
    snr = from_db(axis)
    return Table.stack(
        Table({"scheme": scheme.name, "snr_db": axis, "rate": sum_rate(scheme, snr, snr)})
        for scheme in SYMMETRIC_SCHEMES
    )


def scheme_parameters() -> Table:
    rows = [
        (scheme.name, scheme.label, parameter, float(value))
        for scheme in SYMMETRIC_SCHEMES
        for parameter, value in asdict(form_of(scheme)).items()
    ]
    return Table.from_rows(("scheme", "label", "parameter", "value"), rows)
