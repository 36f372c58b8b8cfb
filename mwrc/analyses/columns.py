"""The columns that the tables of efficiencies share."""

from mwrc.model.arrays import Floats, Numbers
from mwrc.solvers.results import Optimum
from mwrc.table import Column


def per_joule(gee: Floats, bandwidth: Numbers) -> dict[str, Column]:
    return {} if bandwidth is None else {"gee_bit_per_joule": gee * bandwidth}


def optimum_columns(best: Optimum, bandwidth: Numbers) -> dict[str, Column]:
    columns = best.columns()
    # Last, so that the columns of format version 1 keep their places.
    feasible = columns.pop("feasible")
    return columns | per_joule(columns["gee"], bandwidth) | {"feasible": feasible}
