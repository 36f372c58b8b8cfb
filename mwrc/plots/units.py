"""The unit in which a figure shows the GEE."""

import numpy as np

from mwrc.model.arrays import Floats
from mwrc.table import Table
from mwrc.wording.numbers import prefixed


def gee_unit(table: Table) -> tuple[Floats, str]:
    """Each row's factor from `gee` to the unit, and the unit.

    It is a multiple of bit/J if the table has that column, which takes a bandwidth.
    """
    if "gee_bit_per_joule" not in table or np.isnan(table.gee_bit_per_joule).all():
        return np.ones(len(table)), "bit/Hz/J"
    size, unit = prefixed(max(np.nanmax(table.gee_bit_per_joule), 1), "bit/J")
    bandwidth = table.gee_bit_per_joule / np.where(table.gee > 0, table.gee, np.inf)
    return bandwidth / size, unit
