"""The optima of a study, and their slots. Rows run by channel, then SNR, then scheme."""

from itertools import product
from typing import Any

import numpy as np

from mwrc.analyses.case import Case, Solved, beats_cut_set, solve
from mwrc.analyses.columns import optimum_columns
from mwrc.analyses.node_power import slots_in_use
from mwrc.contest.outcomes import CAN_SEND, DRAWN, SENDING
from mwrc.formulas.unrolling import route_names
from mwrc.model.arrays import Floats, Integers, Numbers
from mwrc.model.grids import Grid, grid_size, grid_values
from mwrc.model.schemes import Scheme
from mwrc.model.switches import Switches
from mwrc.model.system import System
from mwrc.settings.gains import as_gains, correlation_of
from mwrc.settings.typed import Solver
from mwrc.solvers.results import AsymmetricOptimum
from mwrc.table import Batches, Table, rows_at


def solve_instances(
    channels: Batches,
    systems: dict[str, System],
    snr_db: Grid,
    solver: Solver,
    switches: Switches,
    rows: list[int],
) -> tuple[Table, Table]:
    """The pieces of work from `rows[0]` up to `rows[1]`, as `Study.pieces` counts them."""
    if switches.horizon.lets_traffic_wait:
        return _solve_links(Table.stack(channels), systems, snr_db, solver, switches, rows)
    channel, place = np.divmod(np.arange(*rows), grid_size(snr_db))
    # The last chunk may reach past the last channel, so that no chunk need know their number.
    found = rows_at(channels, channel)
    axis = grid_values(snr_db, place[: len(found)])
    solved = solve(Case(systems, as_gains(found), axis[:, None], solver, switches))
    optima, slots = optima_and_slots(solved, found.channel, axis)
    return optima.with_columns(**correlation_of(found)), slots


def _solve_links(
    channels: Table,
    systems: dict[str, System],
    snr_db: Grid,
    solver: Solver,
    switches: Switches,
    rows: list[int],
) -> tuple[Table, Table]:
    """These rows run by SNR, then scheme, then channel, until `join_study` sorts them."""
    optima, slots, gains = [], [], as_gains(channels)
    for snr, scheme in list(product(grid_values(snr_db), systems))[slice(*rows)]:
        solved = solve(Case({scheme: systems[scheme]}, gains, snr, solver, switches))
        own_optima, own_slots = optima_and_slots(solved, channels.channel, snr)
        optima.append(own_optima.with_columns(**correlation_of(channels)))
        slots.append(own_slots)
    return Table.stack(optima), Table.stack(slots)


def optima_and_slots(solved: Solved, channel: Integers, snr_db: Numbers) -> tuple[Table, Table]:
    """The tables of a case without points. `channel` and `snr_db` name each of its channels."""
    optima, slots = [], []
    for scheme, best in solved.optima.items():
        can_send = dict(zip(CAN_SEND, solved.can_send[scheme].T, strict=True))
        named = Table({"channel": channel, "snr_db": snr_db, "scheme": scheme})
        columns = optimum_columns(best, solved.case.systems[scheme].bandwidth)
        slots.append(_slots(named, best))
        by_node = _by_node(solved, solved.case.schemes[scheme])
        optima.append(named.with_columns(**columns, p_drawn=best.p_drawn, **can_send, **by_node))
        if best.influence is not None:
            optima[-1] = optima[-1].with_columns(influence=best.influence)
    if any(best.slots.phase is not None for best in solved.optima.values()):
        optima, slots = _with_written_columns(solved, optima, slots)
    return _by_instance(optima), _by_instance(slots)


def _with_written_columns(
    solved: Solved, optima: list[Table], slots: list[Table]
) -> tuple[list[Table], list[Table]]:
    """Every scheme's rows get the columns of all, and they are empty where it has no such thing."""
    found = list(solved.optima.values())
    routes = route_names(solved.case.schemes)
    chosen = dict.fromkeys(name for best in found for name in best.chosen or {})
    all_optima, all_slots = [], []
    for best, own_optima, own_slots in zip(found, optima, slots, strict=True):
        rates = {f"route_{name}": (best.routes or {}).get(name, np.nan) for name in routes}
        all_optima.append(own_optima.with_columns(beats_cut_set=beats_cut_set(best), **rates))
        used = np.nonzero(best.slots.share)
        values: dict[str, Any] = {
            "phase": "" if best.slots.phase is None else best.slots.phase[used]
        }
        for name in chosen:
            own = (best.chosen or {}).get(name)
            values[f"chosen_{name}"] = np.nan if own is None else own[used]
        all_slots.append(own_slots.with_columns(**values))
    return all_optima, all_slots


def _slots(instances: Table, best: AsymmetricOptimum) -> Table:
    """A row for each slot that has a share of the time."""
    slots = best.slots
    used = row, _ = np.nonzero(slots.share)
    decoders = np.full((len(row), 3), "")
    if slots.uses_snd is not None:
        decoders = np.where(slots.uses_snd[used], "snd", "ian")
    per_user = {"p_user": slots.p_user[used], "rate": slots.rates[used], "decoder": decoders}
    noise = slots.quantization_noise
    return instances.take(row).with_columns(
        slot=np.cumsum(slots.share > 0, axis=1)[used] - 1,
        share=slots.share[used],
        **{f"{name}_{k + 1}": own[:, k] for name, own in per_user.items() for k in range(3)},
        p_relay=slots.p_relay[used],
        quantization_noise=np.nan if noise is None else noise[used],
        uplink_share=np.nan if slots.uplink_share is None else slots.uplink_share[used],
    )


def _by_node(solved: Solved, scheme: Scheme) -> dict[str, Floats]:
    """Each node's highest transmit power, and what it draws: NaN unless the hardware tells."""
    in_use, is_served = slots_in_use(solved, scheme), solved.optima[scheme.name].feasible
    first_slots = np.flatnonzero(np.diff(in_use.channel, prepend=-1))

    def over_time(by_slot: Numbers) -> Floats:
        return np.where(
            is_served, np.add.reduceat(in_use.slots.share * by_slot, first_slots), np.nan
        )

    highest = np.maximum.reduceat(in_use.sent, first_slots)
    drawn = np.full(in_use.sent.shape, np.nan)
    if not in_use.drawn.unassigned.any() and solved.case.systems[scheme.name].circuits:
        drawn = in_use.drawn_by_node
    silent = in_use.slots.silent
    return {
        **dict(zip(SENDING, highest.T, strict=True)),
        **dict(zip(DRAWN, map(over_time, drawn.T), strict=True)),
        "awake": over_time(1.0 if silent is None else ~silent),
        "p_drawn_class_b": over_time(in_use.with_class_b),
    }


def _by_instance(by_scheme: list[Table]) -> Table:
    rows = Table.stack(by_scheme)
    return rows.take(np.lexsort([rows.snr_db, rows.channel]))
