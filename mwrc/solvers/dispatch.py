"""Check a call, and hand its batch to the method that can solve it."""

import os
import warnings
from collections.abc import Collection
from functools import partial
from importlib import import_module
from numbers import Integral
from typing import Any

import numpy as np

from mwrc.formulas.bound import bound_beside
from mwrc.formulas.from_regions import as_written
from mwrc.formulas.names import study_scheme
from mwrc.model.arrays import Floats, flag, one_of, stopping_rule
from mwrc.model.catalog import SHIPPED_NAMES, STUDY_SCHEMES, form_of, look_up, region_of
from mwrc.model.horizons import MAX_STATES
from mwrc.model.network import AsymmetricNetwork, Network, check_fits, flat_fields
from mwrc.model.parameters import DEFAULTS
from mwrc.model.power import rolls_off, silent_power
from mwrc.model.schemes import Lineup, Scheme, must_take_turns
from mwrc.model.switches import Switches
from mwrc.solvers.batches import in_blocks
from mwrc.solvers.methods import (
    GENERAL_SEARCH,
    OPTIONAL_FIELDS,
    Goal,
    asymmetric_method,
    symmetric_method,
)
from mwrc.solvers.results import (
    Slots,
    States,
)


def solve_batch(
    objective: str,
    network: Network | AsymmetricNetwork,
    scheme: str | Scheme,
    method: str | None,
    rtol: float | None,
    max_iterations: int | None,
    switches: dict[str, bool],
    workers: int,
    bound_for: Collection[str | Scheme],
    at_limits: bool = False,
) -> dict[str, Any]:
    """Check a call, and return the fields of its result. `Goal` explains the arguments."""
    if not isinstance(network, Network | AsymmetricNetwork):
        raise TypeError(f"network must be a Network or an AsymmetricNetwork, got {network!r}")
    bounded = _bounded(bound_for)
    scheme = bound_beside(_scheme_for(network, scheme), bounded)
    default = "exact" if isinstance(network, Network) else "global"
    method = default if method is None else method
    if objective == "sum_rate":
        one_of("the method of maximize_rate", method, [default])
    options = [name for name, value in switches.items() if flag(name, value)]
    if must_take_turns(scheme, bounded):
        options.append("time_sharing")
    options += _fields_in_use(network)
    if isinstance(network, Network):
        chosen = symmetric_method(method, scheme, options)
    else:
        chosen = asymmetric_method(method, scheme, options)
    half_duplex = switches.pop("half_duplex")
    settled = Switches(**switches).for_scheme(scheme, bounded)
    has_traffic = "traffic" in options
    if has_traffic:
        if objective != "gee":
            raise ValueError("maximize_rate cannot honour traffic, which fixes the rates")
        settled = settled.with_traffic()
    if "p_saved_when_silent" in options and not settled.release_idle_receivers:
        raise ValueError(
            "p_saved_when_silent needs release_idle_receivers=True or time_sharing=True: "
            "a receiver that is held to its constraints cannot sleep"
        )
    if scheme.formulas and settled.long_term:
        raise ValueError(f"long_term cannot take a written scheme, and {scheme.name} is one")
    if objective == "gee" and isinstance(network, AsymmetricNetwork) and rolls_off(vars(network)):
        if settled.long_term:
            raise ValueError("long_term cannot honour pa_rolloff")
        if not settled.time_sharing:
            raise ValueError("pa_rolloff needs time_sharing=True")
        scheme = as_written(scheme)
    rtol = chosen.rtol if rtol is None else rtol
    max_iterations = chosen.max_iterations if max_iterations is None else max_iterations
    stopping_rule(rtol, max_iterations)
    goal = Goal(
        objective,
        scheme,
        float(rtol),
        int(max_iterations),
        equal_rates=settled.equal_rates,
        release_idle_receivers=settled.release_idle_receivers,
        time_sharing=settled.time_sharing and not at_limits,  # one point takes no turns
        half_duplex=half_duplex and scheme.uses_relay,  # one hop has one phase
        has_traffic=has_traffic,
        may_be_silent=has_traffic or settled.long_term,
        at_limits=at_limits,
    )
    threads = _threads(workers)
    shape = network.shape
    fields = _fields_for(goal, flat_fields(network, shape))
    # Loaded by name: cvxpy and numba cost only the callers, and the jobs, that use them.
    if settled.long_term:
        solve = partial(import_module(chosen.module).solve_links, goal)
        by_state = _by_link_and_state(fields, shape)
        found = in_blocks(solve, by_state, shape[:-1], 1, threads)
    else:
        solver = import_module(GENERAL_SEARCH if scheme.formulas else chosen.module).METHOD
        solve = partial(solver.solve_block, goal)
        found = in_blocks(solve, fields, shape, solver.block_size, threads)
    for group, record in (("slots", Slots), ("states", States)):
        names = [name for name in found if name.startswith(f"{group}.")]
        if names:
            found[group] = record(**{name.partition(".")[2]: found.pop(name) for name in names})
    for group in ("routes", "chosen") if scheme.formulas else ():
        names = [name for name in found if name.startswith(f"{group}.")]
        found[group] = {name.partition(".")[2]: found.pop(name) for name in names}
    if np.any(found.get("beats_cut_set")):
        warn_of_cut_set(scheme, stacklevel=4)
    return found


class BeatsCutSet(UserWarning):
    """A written scheme carries more than any code could."""


def warn_of_cut_set(scheme: Scheme, stacklevel: int) -> None:
    problem = "beats the cut-set bound, so its formulas are probably wrong"
    warnings.warn(f"a schedule of {scheme.name} {problem}", BeatsCutSet, stacklevel)


def _scheme_for(network: Network | AsymmetricNetwork, given: str | Scheme) -> Scheme:
    """The scheme, if it can be solved on this kind of network."""
    if isinstance(network, Network):
        if given in (*STUDY_SCHEMES.taking_turns.names, *SHIPPED_NAMES):
            raise ValueError(f"a Network cannot honour {given}; that needs an AsymmetricNetwork")
        form_of(given)
        scheme = look_up(given)
    else:
        scheme = study_scheme(given)
        if not scheme.formulas:
            region_of(scheme)
    check_fits(network, scheme)
    return scheme


def _bounded(bound_for: Collection[str | Scheme]) -> Lineup:
    if isinstance(bound_for, str):
        raise ValueError(f"bound_for must be a list of schemes, such as [{bound_for!r}]")
    return Lineup(study_scheme(each, "a scheme of bound_for") for each in bound_for)


def _fields_in_use(network: Network | AsymmetricNetwork) -> list[str]:
    """Those of the optional ones that differ from their defaults."""
    given = {name: value for name, value in vars(network).items() if value is not None}
    return [
        name
        for name in OPTIONAL_FIELDS
        if name in given and (given[name] != (DEFAULTS[name] or 0)).any()
    ]


def _fields_for(goal: Goal, of_network: dict[str, Floats]) -> dict[str, Floats]:
    """A method has the traffic as its floors."""
    fields = dict(of_network)
    if goal.has_traffic:
        fields["min_rate"] = fields.pop("traffic")
    if goal.may_be_silent:
        fields["p_silent"] = silent_power(fields, goal.half_duplex)
    return fields


def _by_link_and_state(fields: dict[str, Floats], shape: tuple[int, ...]) -> dict[str, Floats]:
    if not shape or 0 in shape:
        raise ValueError(f"long_term needs states on the last axis of the batch, got shape {shape}")
    if shape[-1] > MAX_STATES:
        raise ValueError(f"long_term takes at most {MAX_STATES:,} states, got {shape[-1]:,}")
    by_state = {name: own.reshape(-1, shape[-1], *own.shape[1:]) for name, own in fields.items()}
    if (by_state["min_rate"] != by_state["min_rate"][:, :1]).any():
        raise ValueError(
            "with long_term, traffic or min_rate must be the same in all states of a link"
        )
    return by_state


def _threads(workers: int) -> int:
    is_whole = isinstance(workers, Integral) and not isinstance(workers, bool)
    if not (is_whole and (workers >= 1 or workers == -1)):
        raise ValueError(
            f"workers must be a whole number from 1 up, or -1 for all; got {workers!r}"
        )
    if workers != -1:
        return int(workers)
    # A cluster job may own only some of its node's cores.
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
