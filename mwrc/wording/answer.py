"""The sentences of a study's answer that go beyond who wins."""

from collections.abc import Iterator, Mapping

import numpy as np

from mwrc.contest.verdict import Verdict
from mwrc.contest.winners import leader
from mwrc.model.system import Setup
from mwrc.settings.typed import DEFAULT, Source
from mwrc.table import Table
from mwrc.wording.conditions import CAVEATS, FOR_THESE_CHANNELS
from mwrc.wording.numbers import counted, listed, percent, quantity, rate, rounded_down, sentence
from mwrc.wording.places import caveats_of_direct
from mwrc.wording.radios import caveats_of_radios
from mwrc.wording.schemes import named
from mwrc.wording.study import (
    STARVED,
    AboutStudy,
    Sample,
    advise_a_floor,
    describe_mute_users,
    describe_overall_winner,
    describe_sample,
    starved_user,
)
from mwrc.wording.verdict import along_the_axis, state_outcome


def state_changes(verdict: Verdict, changes: Mapping[str, Verdict], sample: Sample) -> list[str]:
    """The changes after which `verdict` is not known to hold, without capitals and full stops.

    `changes` were judged on `sample`. The first of them is none, and shows what the sample does.
    """
    (_, unchanged), *others = changes.items()
    by_outcome: dict[tuple[frozenset[str], bool], list[str]] = {}
    for name, changed in others:
        if not _says_the_same(verdict, changed):
            none_works = not changed.best and changed.rest_is_proven_to_fail
            by_outcome.setdefault((frozenset(changed.names), none_works), []).append(name)
    on_sample = "" if sample.is_whole else f", on a sample of {counted(sample.size, 'channel')}"
    sentences = []
    for names in by_outcome.values():
        each = listed((f"with {name}" for name in names), "or")
        sentences.append(f"{state_outcome(changes[names[0]])} {each}{on_sample}")
    if not sentences:
        return []
    if not _says_the_same(verdict, unchanged):
        sentences.append(f"even without a change, {state_outcome(unchanged)} on that sample")
    return sentences


def _says_the_same(verdict: Verdict, changed: Verdict) -> bool:
    if verdict.is_too_close and changed.is_too_close:
        return set(changed.names) <= set(verdict.names)
    return changed.names == verdict.names


def state_failure(
    verdict: Verdict, shortfall: Table, study: AboutStudy, sample: Sample
) -> list[str]:
    """Of a study without a winner, without capitals and full stops."""
    setup = study.setup
    if not verdict.behind:
        return ["the study has no scheme but the outer bound"]
    if not verdict.rest_is_proven_to_fail:
        return ["the solver found no scheme that works, and did not prove that there is none"]
    if not setup.has_floor:
        return ["no scheme carries any data"]
    sentences = [f"no scheme can serve the floors of {describe_floors(setup)}"]
    if np.isnan(shortfall.floor_share_highest).all():  # with long_term, a sample can be luckier
        return [*sentences, f"they are near the limit: one can on {describe_sample(sample)}"]
    on_best = _served_share(shortfall, "floor_share_highest", setup)
    on_every = _served_share(shortfall, "floor_share_lowest", setup)
    if not on_best:
        return [*sentences, "the solver could not serve any share of them either"]
    if sample.out_of == 1:
        return [*sentences, on_best]
    if study.switches.long_term:
        return [*sentences, f"in the long term, on {describe_sample(sample)}, {on_best}"]
    sentences.append(f"on the best of {describe_sample(sample)}, {on_best}")
    if on_every:
        sentences.append(f"on every one of those channels, {on_every}")
    return sentences


def _served_share(shortfall: Table, column: str, setup: Setup) -> str:
    first = leader(shortfall.scheme, shortfall[column])[0]
    share = rounded_down(shortfall[column][first])
    if share == 0:
        return ""
    floors = [rate(share * floor, setup.bandwidth) for floor in np.ravel(setup.floor)]
    served = _listed_once([quantity(rounded_down(value), unit) for value, unit in floors])
    return f"{named(shortfall.scheme[first])} can serve {percent(share)} of each floor: {served}"


def describe_floors(setup: Setup) -> str:
    return _listed_once([quantity(*rate(own, setup.bandwidth)) for own in np.ravel(setup.floor)])


def _listed_once(per_user: list[str]) -> str:
    return listed(per_user) if len(set(per_user)) > 1 else per_user[0]


def remarks(
    means: Table, nodes: Table, verdict: Verdict, study: AboutStudy, inherited: Mapping[str, Source]
) -> Iterator[str]:
    """What a reader must know beside the verdict."""
    setup = study.setup
    if np.ptp(means.snr_db) and means.among_best.any():
        yield sentence(f"along the SNR axis, {along_the_axis(means)}")
    if study.switches.long_term and means.channels[0] > 1 and means.outage.any():
        yield FOR_THESE_CHANNELS
    if overall := describe_overall_winner(means, setup):
        yield overall
    if verdict.best and (share := verdict.best.starved_though_able[0]):
        by_channel = means.channels[0] > 1 and not study.switches.long_term
        where = f" on {percent(share)} of the channels" if by_channel else ""
        starves = f"{named(verdict.names[0])} gives {starved_user(means)} {STARVED}{where}."
        yield f"{starves} {advise_a_floor(means, setup)}"
    if setup.link and (ideal := [key for key in ("phi", "psi") if inherited.get(key) == DEFAULT]):
        yield f"Without {listed(ideal)}, those amplifiers are taken as lossless."
    if setup.link and "snr_db" in inherited:
        yield _limits_from_axis(setup, nodes, inherited["snr_db"])
    yield from caveats_of_radios(setup)
    yield from caveats_of_direct(list(means.groups("scheme")))
    if means.method[0] != "global":
        yield f"The {means.method[0]} method proves no bound, and can name a wrong winner."
    if missed := int(means.not_converged.sum()):
        yield f"WARNING: {counted(missed, 'solve')} did not converge."
    if study.handicap:
        yield CAVEATS[study.handicap]


def name_mute_users(means: Table, shortfall: Table, study: AboutStudy) -> list[str]:
    """Where floors are merely too high, a user without one is not the cause, even if it is mute."""
    floors = np.broadcast_to(study.setup.floor, 3)
    are_too_high = np.any(shortfall.floor_share_highest > 0) and not study.switches.equal_rates
    users = [user for user in (1, 2, 3) if floors[user - 1] > 0 or not are_too_high]
    return describe_mute_users(means, study, users)


def _limits_from_axis(setup: Setup, nodes: Table, source: Source) -> str:
    """An axis that was chosen for another link can leave a node next to no power."""
    at_top = {"p_user_max": nodes.p_max[0], "p_relay_max": nodes.p_max[-1]}
    limits = [f"{key} to {quantity(at_top[key], 'W')}" for key in at_top if setup[key] is None]
    return f"At its top, the SNR axis of {describe_source(source)} sets {listed(limits)}."


def describe_source(source: Source) -> str:
    return "the default" if source == DEFAULT else f"{source.kind} {source.name}"
