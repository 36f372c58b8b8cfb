"""What an answer says of written schemes, and of their absence."""

import numpy as np

from mwrc.formulas.reading import GAP, X, Y
from mwrc.formulas.unrolling import unroll
from mwrc.model.catalog import SHIPPED_NAMES
from mwrc.model.schemes import Lineup, Scheme
from mwrc.model.setup import Setup
from mwrc.table import Table
from mwrc.wording.numbers import listed
from mwrc.wording.schemes import all_named


def caveats_of_written(setup: Setup, schemes: Lineup) -> list[str]:
    """What they take for granted. For a sweep, `setup` holds its corners."""
    written, sentences = schemes.rivals.written, []
    if buffered := written.where(lambda scheme: bool(scheme.formulas and scheme.formulas.routes)):
        sentences.append(
            f"With {all_named(buffered)}, the relay stores bits in a buffer of any size."
        )
    for assumed in dict.fromkeys(scheme.assumes for scheme in written if scheme.assumes):
        who = all_named(scheme for scheme in written if scheme.assumes == assumed)
        sentences.append(f"With {who}, {assumed.rstrip('.')}.")
    if np.any(setup.duplex) and (in_halves := written.where(_is_held_to_halves)):
        sentences.append(
            f"With {all_named(in_halves)}, each hop has half of a phase's time. "
            "t_up and t_down would let the solver choose."
        )
    if np.any(setup.snr_gap_db) and (without_gap := written.where(_skips_the_gap)):
        sentences.append(
            f"Some constraint of {all_named(without_gap)} has neither C nor gap. It ignores "
            "snr_gap_db, which favours that scheme."
        )
    return sentences


def _skips_the_gap(scheme: Scheme) -> bool:
    assert scheme.formulas is not None
    limits = (limit for phase in unroll(scheme.formulas).phases for limit in phase.limits)
    symbols = (limit.capacity.symbols for limit in limits)
    return any(GAP not in own and not own.isdisjoint({*X, *Y}) for own in symbols)


def _is_held_to_halves(scheme: Scheme) -> bool:
    assert scheme.formulas is not None
    phases = unroll(scheme.formulas).phases
    has_halves = any(phase.has_both_hops and not phase.splits_time for phase in phases)
    return has_halves and scheme.formulas.relay != "amplifies"


def describe_unlisted(schemes: Lineup) -> list[str]:
    """Before a winner is believed, the reader must know whom it did not meet."""
    if not schemes.rivals.with_relay or set(SHIPPED_NAMES) & set(schemes.names):
        return []
    return [f"Not compared are {listed(SHIPPED_NAMES)}, which often win. Add them to schemes."]


def warn_of_wrong_means(means: Table, schemes: Lineup) -> list[str]:
    if "beats_cut_set" not in means:
        return []
    return describe_beaten_cut_set(schemes.pick(means.where(beats_cut_set=True).groups("scheme")))


def describe_beaten_cut_set(schemes: Lineup) -> list[str]:
    return [
        f"WARNING: {scheme.named} carries more than the cut-set bound allows, so its formulas are "
        "probably wrong. Where it does, its efficiency counts as 0, and it does not compete."
        for scheme in schemes
    ]
