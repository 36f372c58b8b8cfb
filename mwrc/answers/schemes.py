"""The table of an answer that has a row for each scheme."""

from math import ceil

import numpy as np

from mwrc.answers.batteries import first_lifetime
from mwrc.answers.facts import Result
from mwrc.answers.tables import Group, efficiency_groups, rate_group
from mwrc.answers.words import Block, Column
from mwrc.contest.outcomes import LIFETIMES
from mwrc.model.arrays import Floats
from mwrc.table import Table
from mwrc.wording.numbers import number
from mwrc.wording.study import STARVED
from mwrc.wording.traffic import aim_of, energy_per_bit


def schemes_block(result: Result) -> Block:
    """Nothing if no scheme works."""
    top, setup = result.top, result.study.setup
    if not top.gee.any():
        return Block()
    table = [
        Column("Scheme", [scheme.spelt_out for scheme in result.schemes.pick(top.scheme)]),
        _efficiencies(result),
    ]
    notes = []
    meanings = {"outage": f"a scheme cannot {aim_of(setup)}. They count as an efficiency of 0"}
    if not setup.has_traffic:
        meanings["starved"] = f"some user gets {STARVED}"
    for name, meaning in meanings.items():
        if result.has_outage and top[name].any():
            title = name.capitalize()
            table.append(Column(title, [number(100 * own) for own in top[name]], "(%)", True))
            notes.append(f"{title} is the share of the channels on which {meaning}.")
    table += _consumption(top) if setup.has_traffic else _rates(result)
    if LIFETIMES[0] in top:
        table.append(_column("First battery", first_lifetime(top), "s"))
    if result.channels > 1:
        served = " that a scheme serves" if result.has_outage and top.outage.any() else ""
        what = "powers" if setup.has_traffic else "rates"
        notes.append(f"The {what} are means over the channels{served}.")
        if setup.has_traffic and result.has_outage:
            notes.append("So the energy per bit is not one over the mean efficiency.")
    notes += _state_proof(top)
    return Block(table=table, notes=notes, bold_rows=np.flatnonzero(top.among_best).tolist())


def _efficiencies(result: Result) -> Column:
    top, bandwidth = result.top, result.study.setup.bandwidth
    of_headline = result.verdict.best.gee.max(initial=0) * (bandwidth or 1)
    unit, (gees, *_) = efficiency_groups(top, bandwidth)[0].in_handy_unit(of_headline)
    cells = ["infeasible" if out == 1 else gee for gee, out in zip(gees, top.outage, strict=True)]
    return Column("Efficiency", cells, f"({unit})", is_numeric=True)


def _rates(result: Result) -> list[Column]:
    unit, rates = rate_group(result.top, result.study.setup.bandwidth).in_handy_unit()
    return [Column(f"Rate ({unit})", own, f"user {k}", True) for k, own in enumerate(rates, 1)]


def _consumption(top: Table) -> list[Column]:
    columns = [_column("Consumes", top.p_drawn_served, "W")]
    if "gee_bit_per_joule" in top:
        columns.append(_column("Energy", energy_per_bit(top), "J/bit"))
    return columns


def _column(title: str, values: Floats, si_unit: str) -> Column:
    unit, (cells,) = Group(title, si_unit, [("", "", values)]).in_handy_unit()
    return Column(title, cells, f"({unit})", is_numeric=True)


def _state_proof(top: Table) -> list[str]:
    working = top.take(top.gee > 0)
    if not np.isfinite(gap := np.max(working.upper_bound / working.gee - 1)):
        return []
    is_undecided = (top.gee == 0) & (top.not_converged > 0)
    each = "Each efficiency above 0" if is_undecided.any() else "Each efficiency"
    return [f"{each} is proven to lie within {ceil(1e4 * gap) / 100:g} % of its optimum."]
