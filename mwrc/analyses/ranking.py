"""How much each component holds the GEE back: the gain if it alone drew half the power."""

from collections.abc import Iterable

import numpy as np

from mwrc.model.arrays import Numbers
from mwrc.model.catalog import STUDY_SCHEMES
from mwrc.model.circuits import PARTS
from mwrc.model.parameters import RELAY
from mwrc.model.schemes import Lineup, Scheme
from mwrc.model.setup import Setup
from mwrc.model.system import System, system_of
from mwrc.solvers.maximize import maximize_gee
from mwrc.table import Table


def rank_components(setup: Setup, snr_db: float, schemes: Lineup) -> Table:
    """Of a scenario."""
    rows = []
    for scheme in schemes:
        now = maximize_gee(system_of(setup, scheme).network_at(snr_db), scheme)
        for part, system in halved_systems(setup, scheme).items():
            then = maximize_gee(system.network_at(snr_db), scheme)
            # The old point is still feasible, so a loss could only be the solver's gap.
            after = np.maximum(then.gee, now.gee)
            rows.append(
                (scheme.name, part, now.gee, after, now.converged & then.converged, now.feasible)
            )
    return ranking_table(rows)


def ranking_table(rows: Iterable[Iterable[object]]) -> Table:
    """From rows of a scheme, a part, the GEE before and after, `converged` and `feasible`."""
    found = Table.from_rows(
        ("scheme", "part", "gee", "gee_if_halved", "converged", "feasible"), rows
    )
    ratio = np.divide(found.gee_if_halved, found.gee, np.ones(len(found)), where=found.gee > 0)
    first = found.select("scheme", "part", "gee", "gee_if_halved")
    return first.with_columns(relative_gain=ratio - 1, **found.columns)


def halved_systems(setup: Setup, scheme: Scheme) -> dict[str, System]:
    """By the part that draws half its power. All schemes have the same parts."""
    system = system_of(setup, scheme)

    def halve(start: System, *names: str) -> System:
        return start.changed(**{name: np.divide(getattr(system, name), 2) for name in names})

    if setup.has_components:
        has_cancellers = system_of(setup, STUDY_SCHEMES.with_relay.first).has_cancellers
        parts = system.circuits.parts if system.circuits else list(PARTS)
        parts += ["canceller"] if has_cancellers else []
        halved = {part: system_of(_with_half_of(setup, part), scheme) for part in parts}
        halved["decoder"] = halve(halved["decoder"], "p_circuit_per_snd", "p_per_decoded_rate")
        if not _has_decoders(setup):  # a chip's are inside its receiver
            del halved["decoder"]
    else:
        halved = {"circuits": halve(system, "p_circuit", "p_saved_when_silent")}
        if system.p_per_decoded_rate or setup.p_circuit_per_snd:  # the same for all schemes
            halved["decoder"] = halve(system, "p_circuit_per_snd", "p_per_decoded_rate")

    def better(inefficiency: Numbers, lossless: float) -> Numbers:
        return np.maximum(np.divide(inefficiency, 2), np.minimum(inefficiency, lossless))

    phi, psi = better(system.phi, 1 if setup.per_user else 3), better(system.psi, 1)
    return halved | {"amplifier": system.changed(phi=phi, psi=psi)}


def _has_decoders(setup: Setup) -> bool:
    keys = "hardware.decoder", "relay.hardware.decoder", "decoder_energy", "p_per_decoded_rate"
    return any(key in setup.given for key in (*keys, "p_circuit_per_snd"))


def _with_half_of(setup: Setup, part: str) -> Setup:
    """At all nodes, whether it was given as a power or as an energy per step."""
    own = f"hardware.{part}", f"hardware.{part}_energy"
    keys = {*own, *(RELAY + key for key in own)} & setup.given.keys()
    return setup.changed({key: setup[key] / 2 for key in keys})
