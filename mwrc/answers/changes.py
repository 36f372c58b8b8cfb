"""The words for what would change a study's result, and for how far that was checked."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mwrc.answers.facts import Duplex, Result, Sensitivity, ServedShare
from mwrc.answers.words import Block, columns_of
from mwrc.contest.changes import (
    CANCELLATION_DB,
    GAIN_STEP_DB,
    IDLE_SHARE,
    MOST_CANCELLATION_DB,
    Change,
)
from mwrc.contest.crossings import WIDEST_DB, WIDEST_FACTOR, Crossing
from mwrc.contest.winners import NO_WINNER
from mwrc.model.parameters import FLOOR_KEYS
from mwrc.model.setup import Setup
from mwrc.wording.numbers import counted, listed, percent, quantity, rate, rounded_down, sentence
from mwrc.wording.schemes import all_named
from mwrc.wording.study import describe_mute_users
from mwrc.wording.values import describe_floors, listed_once, stands_for_several, value_of

_MOST_VALUES, _MOST_LEFT_OUT = 5, 4
# The keys whose break-even values say the same as a larger change, and more exactly.
_SAME_CHANGE = {
    Change.LOWER_GAINS: {"noise", "link.noise_figure_db"},
    Change.HIGHER_GAINS: {"noise", "link.noise_figure_db"},
    Change.HIGHER_DIRECT_GAINS: {"channels.direct_loss_db"},
    Change.DOUBLED_FLOORS: {"min_rate"},
    Change.DOUBLED_TRAFFIC: {"traffic"},
    Change.SLEEP: {"sleep_share"},
}


class Setting(NamedTuple):
    """One line of a list of changes."""

    what: str
    new: str
    now: str = ""


def changes_blocks(result: Result, sensitivity: Sensitivity) -> Iterator[Block]:
    verdict = result.verdict
    if not (verdict.best or verdict.behind):  # the bound alone
        return
    if not verdict.best:
        yield _shortfall(result, sensitivity)
    stated, by_leader = stated_crossings(result, sensitivity), dict[str, list[Setting]]()
    for crossing in stated:
        by_leader.setdefault(crossing.winner, []).append(_moved(crossing, result.study.setup))
    for change, leader in stated_changes(result, sensitivity).items():
        by_leader.setdefault(leader, []).append(setting_of(change, result))
    for leader, settings in by_leader.items():
        rows = [[what, new, f"(now {now})" if now else ""] for what, new, now in settings]
        yield Block([_heading(result, leader, len(rows))], table=columns_of(["", "", ""], rows))
    yield Block(_state_duplex(result, sensitivity.duplex))
    yield Block(notes=_describe_search(result, sensitivity, stated))


def stated_crossings(result: Result, sensitivity: Sensitivity) -> list[Crossing]:
    """The closest few. Where the floors cannot be served, the shortfall says what can."""
    if sensitivity.on_some_channel:
        return [one for one in sensitivity.crossings if one.key not in FLOOR_KEYS][:_MOST_VALUES]
    return sensitivity.crossings[:_MOST_VALUES]


def stated_changes(result: Result, sensitivity: Sensitivity) -> dict[Change, str]:
    stated = stated_crossings(result, sensitivity)
    return {
        change: leader
        for change, leader in sensitivity.leaders.items()
        if not any(c.key in _SAME_CHANGE.get(change, ()) and c.winner == leader for c in stated)
    }


def _heading(result: Result, leader: str, count: int) -> str:
    words = "this would" if count == 1 else "any one of these would"
    if leader == NO_WINNER:
        words += " leave no scheme that works"
    elif result.verdict.best:
        words += f" put {result.schemes[leader].named} ahead"
    elif result.has_outage:
        words += f" let a scheme work on some channels, with {result.schemes[leader].named} ahead"
    else:
        words += f" let a scheme work, with {result.schemes[leader].named} ahead"
    if np.ptp(result.means.snr_db):
        words = f"at {quantity(result.snr_db, 'dB')}, {words}"
    return f"{sentence(words).removesuffix('.')}:"


def _moved(crossing: Crossing, setup: Setup) -> Setting:
    key = crossing.key
    new, now = (
        value_of(key, value, setup) for value in (crossing.value, float(f"{crossing.given:.4g}"))
    )
    moved = "raised" if crossing.value > crossing.given else "lowered"
    if key == "channels.positions":
        has_heights = len(setup[key][0]) == 3 or setup["channels.relay_z"]
        on_the_map = " on the map" if has_heights else ""
        return Setting(f"{key}, all in proportion", f"the farthest at {new}{on_the_map}", now)
    if stands_for_several(key, setup):
        new, now = (_per_user(key, highest, setup) for highest in (crossing.value, crossing.given))
    return Setting(key, f"{moved} to {new}", now)


def _per_user(key: str, highest: float, setup: Setup) -> str:
    """All three values in the study's proportions, as they would be typed."""
    given = np.asarray(setup.as_solved(key))
    values = [float(f"{own:.4g}") for own in highest * given / given.max()]
    return f"[{', '.join(value_of(key, own, setup) for own in values)}]"


def setting_of(change: Change, result: Result) -> Setting:
    setup, switches = result.study.setup, result.study.switches
    released = "" if switches.release_idle_receivers else ", with idle receivers released"
    cancellation = quantity(CANCELLATION_DB, "dB")
    keep_turns = result.schemes.taking_turns
    but = f", except in {all_named(keep_turns)}" if keep_turns else ""
    asleep = value_of("sleep_share", setup.sleep_share, setup)
    return {
        Change.NONE: Setting("no change", ""),
        Change.LOWER_GAINS: Setting("every gain", f"{GAIN_STEP_DB} dB lower"),
        Change.HIGHER_GAINS: Setting("every gain", f"{GAIN_STEP_DB} dB higher"),
        Change.HIGHER_DIRECT_GAINS: Setting("the direct links", f"{GAIN_STEP_DB} dB stronger"),
        Change.DOUBLED_FLOORS: Setting("min_rate", "doubled", describe_floors(setup)),
        Change.DOUBLED_TRAFFIC: Setting("traffic", "doubled", describe_floors(setup)),
        Change.TURNS: Setting("time_sharing", "true", "false"),
        Change.NO_TURNS: Setting(
            "time_sharing", f"false{but}; release_idle_receivers stays true", "true"
        ),
        Change.RELEASED_RECEIVERS: Setting("release_idle_receivers", "true", "false"),
        Change.WAITING: Setting("long_term", "true", "false"),
        Change.SLEEP: Setting("sleep_share", f"{percent(IDLE_SHARE)}{released}", asleep),
        Change.FULL_DUPLEX: Setting("duplex", f"full, with {cancellation} of cancellation", "half"),
        Change.HALF_DUPLEX: Setting("duplex", "half", "full"),
        Change.CANCELLATION: Setting("cancellation_db", cancellation, "perfect"),
    }[change]


def _shortfall(result: Result, sensitivity: Sensitivity) -> Block:
    """Of a study without a winner."""
    study, on_some, on_every = (
        result.study,
        sensitivity.on_some_channel,
        sensitivity.on_every_channel,
    )
    sentences = []
    if on_some and not result.has_outage:
        sentences.append(_state_share(on_some, study.setup))
    elif on_some:
        if on_every:
            sentences.append(f"on every channel, {_state_share(on_every, study.setup)}")
        sentences.append(f"on at least one channel, {_state_share(on_some, study.setup)}")
    elif study.setup.has_floor:
        whole = "traffic" if study.setup.has_traffic else "floors"
        sentences.append(f"the solver found no share of the {whole} that can be served")
    # Where floors are merely too high, a user without one is not the cause, even if it is mute.
    floors = np.broadcast_to(study.setup.floor, 3)
    are_too_high = on_some and not study.switches.equal_rates
    users = [user for user in (1, 2, 3) if floors[user - 1] > 0 or not are_too_high]
    return Block([*map(sentence, sentences), *describe_mute_users(result.means, study, users)])


def _state_share(served: ServedShare, setup: Setup) -> str:
    share = rounded_down(served.share)
    floors = [rate(share * floor, setup.bandwidth) for floor in np.ravel(setup.floor)]
    each = listed_once([quantity(rounded_down(value), unit) for value, unit in floors])
    whole = "user's traffic" if setup.has_traffic else "floor"
    return f"{served.scheme.named} can serve {percent(share)} of each {whole}: {each}"


def _state_duplex(result: Result, duplex: Duplex | None) -> list[str]:
    if duplex is None or (duplex.cancellation_db is None and not duplex.half_works):
        return []
    aim = "beat half duplex" if duplex.half_works else "work"
    if duplex.cancellation_db is None:
        most = quantity(MOST_CANCELLATION_DB, "dB")
        words = f"full duplex does not beat half duplex, even with {most} of cancellation"
    elif duplex.cancellation_db == 0:
        words = f"full duplex needs no cancellation to {aim}"
    else:
        words = (
            f"full duplex needs {quantity(duplex.cancellation_db, 'dB')} of cancellation to {aim}"
        )
    if result.schemes.without_relay:
        words = f"with the relay, {words}"
    sentences = [sentence(words)]
    if not duplex.half_works:
        sentences.append("Half duplex does not work.")
    favours = _favours_of_full_duplex(result.study.setup)
    if favours and duplex.cancellation_db is not None and duplex.half_works:
        sentences.append(f"That assumes that {listed(favours)}.")
    if duplex.cancellation_db:
        sentences.append("Up to 0.5 dB less may be enough.")
    return sentences


def _favours_of_full_duplex(setup: Setup) -> list[str]:
    if not setup.has_components:
        return []
    at_users = setup["hardware.canceller"]
    at_relay = setup.at_relay("hardware.canceller") or setup["relay.on_mains"]
    favours = []
    if not (at_users or at_relay):
        favours.append("the cancellers consume nothing")
    elif not at_users:
        favours.append("the users' cancellers consume nothing")
    elif not at_relay:
        favours.append("the relay's canceller consumes nothing")
    if not setup.sleeps_in_phases:
        favours.append("no chain sleeps in half duplex")
    return favours


def _describe_search(result: Result, sensitivity: Sensitivity, stated: list[Crossing]) -> list[str]:
    sentences, count = _describe_what_was_tried(result, sensitivity), result.channels
    are_sharp = all(crossing.is_sharp for crossing in stated)
    within = "" if are_sharp else ", to 10 % or 0.5 dB"
    if count > 1 and (stated or sensitivity.leaders):
        sentences.append(f"The changes above are confirmed on all {count:,} channels{within}.")
        if {*(one.winner for one in stated), *sensitivity.leaders.values()} != {NO_WINNER}:
            sentences.append("A scheme that is ahead has the best mean, but may not win clearly.")
    elif not are_sharp:
        sentences.append(f"The values above are confirmed{within}.")
    if (sensitivity.crossings or sensitivity.estimated) and sensitivity.guiding_channels < count:
        guiding = sensitivity.guiding_channels
        sentences.append(f"Only {guiding} channels guided the search, so it can miss a change.")
    if left_out := _left_out(result, sensitivity):
        sentences.append(f"The work budget left out {left_out}. A sweep has no such budget.")
    return sentences


def _describe_what_was_tried(result: Result, sensitivity: Sensitivity) -> list[str]:
    if not sensitivity.tried:
        return []
    if sensitivity.crossings or sensitivity.estimated:
        unconfirmed = [] if sensitivity.crossings else ["No break-even value could be confirmed."]
        numbers = counted(len(sensitivity.tried), "number")
        return [*unconfirmed, f"The search tried {numbers}. The workflow plots them all."]
    where = ""
    if sensitivity.guiding_channels < result.channels:
        where = f" on {sensitivity.guiding_channels} of the {result.channels:,} channels"
    aim = "change the lead" if result.verdict.best else "help"
    return [
        f"No single number was found to {aim}.",
        f"These were tried{where}, by at most a factor of {WIDEST_FACTOR} or {WIDEST_DB} dB "
        f"each way: {', '.join(sensitivity.tried)}.",
    ]


def _left_out(result: Result, sensitivity: Sensitivity) -> str:
    names = [
        *sensitivity.unfinished,
        *(setting_of(c, result).what for c in sensitivity.unconfirmed),
    ]
    names = list(dict.fromkeys([*(["duplex"] if sensitivity.lacks_duplex else []), *names]))
    if len(names) > _MOST_LEFT_OUT + 1:
        names[_MOST_LEFT_OUT:] = [f"{len(names) - _MOST_LEFT_OUT} more"]
    parts = [f"part of the search for {listed(names)}"] if names else []
    if sensitivity.has_skipped_steps:
        parts.append("some values inside the ranges")
    return ", and ".join(parts)
