"""What a study's page shows of each written scheme: its formulas, its phases and its routes."""

import numpy as np

from mwrc.answers.facts import Result
from mwrc.answers.words import Block, columns_of
from mwrc.formulas.unrolling import unroll
from mwrc.model.schemes import Scheme
from mwrc.model.written import Formulas
from mwrc.table import Table
from mwrc.wording.numbers import number, percent, quantity, rate

_NEGLIGIBLE = 1e-6  # a smaller share comes from the solver's room for rounding


def written_blocks(result: Result, schedule: Table) -> list[Block]:
    """`schedule` has every scheme's slots on one channel."""
    blocks = []
    for scheme in result.schemes.rivals.written:
        assert scheme.formulas is not None
        blocks.append(_formulas_block(scheme, scheme.formulas))
        if slots := schedule.where(scheme=scheme.name, feasible=True):
            where = f" on channel {slots.channel[0]}" if result.channels > 1 else ""
            blocks.append(_phases_block(f"Its best schedule{where}:", slots))
            blocks.append(_routes_block(result, scheme.formulas, slots))
    return blocks


def _formulas_block(scheme: Scheme, formulas: Formulas) -> Block:
    rows = []
    for phase in formulas.phases:
        lines = [f"{name} from {low:g} to {high:g}" for name, low, high in phase.choose]
        lines += [f"{name} = {formula}" for name, formula in phase.where]
        first = [f"Phase {phase.name}", ", ".join(phase.send), ", ".join(phase.listen)]
        for at, line in enumerate([*lines, *phase.constraints]):
            rows.append([*(["", "", ""] if at else first), line])
    rows += [[f"Route {name}", "", "", route] for name, route in formulas.routes]
    return Block(
        [f"{scheme.named} is written as these formulas. Its relay {formulas.relay}."],
        table=columns_of(["Part", "Send", "Listen", "Formula"], rows),
    )


def _phases_block(sentence: str, slots: Table) -> Block:
    """Slots that have the same phases and choices are one row."""
    chosen = [name for name in slots.columns if name.startswith("chosen_")]
    shares: dict[tuple[str, str], float] = {}
    for at in np.flatnonzero(slots.share > _NEGLIGIBLE * slots.share[slots.phase != ""].sum()):
        values = {name.removeprefix("chosen_"): slots[name][at] for name in chosen}
        choices = [f"{name} = {number(own)}" for name, own in values.items() if not np.isnan(own)]
        row = slots.phase[at] or "(all sleep)", ", ".join(choices)
        shares[row] = shares.get(row, 0.0) + slots.share[at]
    if not any(slots.phase):
        return Block()
    rows = [
        [phases, percent(shares[phases, choices]), choices] for phases, choices in sorted(shares)
    ]
    table = columns_of(["Phases", "Share of the time", "Chosen"], rows, True)
    return Block([sentence], table=[column for column in table if any(column.cells)])


def _routes_block(result: Result, formulas: Formulas, slots: Table) -> Block:
    names = sorted(route.name for route in unroll(formulas).routes)
    carried = {name: np.nan_to_num(slots[f"route_{name}"][0]) for name in names}
    rows = [
        [name, quantity(*rate(float(f"{own:.3g}"), result.study.setup.bandwidth))]
        for name, own in carried.items()
        if own > _NEGLIGIBLE * max(carried.values())
    ]
    return Block(table=columns_of(["Route", "Mean rate"], rows, True)) if rows else Block()
