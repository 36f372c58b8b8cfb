"""What every caption of a study, and its answer, must say of it."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from mwrc.contest.summary import STARVED_BELOW
from mwrc.contest.verdict import Verdict, has_too_few_channels, other_overall_winners
from mwrc.model.setup import Setup
from mwrc.model.switches import Switches
from mwrc.model.system import system_of
from mwrc.settings.typed import AboutStudy
from mwrc.table import Table
from mwrc.wording.conditions import (
    caveats_of_waiting,
    describe_floor_of,
    describe_limits,
    describe_sleep,
    describe_switches,
)
from mwrc.wording.numbers import counted, decibels, listed, percent, quantity, spans
from mwrc.wording.places import caveats_of_direct
from mwrc.wording.radios import describe_radios
from mwrc.wording.schemes import all_named
from mwrc.wording.snr_axis import describe_users_snr
from mwrc.wording.written import caveats_of_written

STARVED = f"under {100 * STARVED_BELOW:g} % of the sum rate"


@dataclass(frozen=True)
class Sample:
    """The channels of the closer look at a study."""

    size: int
    out_of: int
    snr_db: float | None  # the top of the axis; None where both power limits are fixed

    @classmethod
    def of(cls, size: int, out_of: int, setup: Setup, snr_db: float) -> "Sample":
        return cls(int(size), int(out_of), None if setup.has_fixed_limits else float(snr_db))

    @property
    def is_whole(self) -> bool:
        return self.size == self.out_of


def describe_sample(sample: Sample) -> str:
    if not sample.is_whole:
        where = f"{sample.size} of the {sample.out_of:,} channels, evenly spread"
    elif sample.size > 1:
        where = f"all {counted(sample.size, 'channel')}"
    else:
        where = "the study's one channel"
    if sample.snr_db is None:
        return where
    return f"{where}, at the top SNR limit of {quantity(sample.snr_db, 'dB')}"


def describe_conditions(study: AboutStudy, snr_db: float) -> str:
    """`snr_db` is the point of the axis whose power limit is named."""
    setup, sentences = study.setup, []
    if limits := describe_limits(setup):
        sentences.append(f"With {' and '.join(limits)}.")
    if not setup.has_fixed_limits:
        on_axis = system_of(setup.changed({"p_user_max": None}), study.schemes.first).relayed()
        power = quantity(on_axis.network_over(np.ones(6), snr_db).p_user_max, "W")
        sentences.append(
            f"The SNR is that of a link with a gain of {decibels(setup.gain)}, so "
            f"{quantity(snr_db, 'dB')} stands for a power limit of {power}."
        )
        sentences.append(describe_users_snr(setup, snr_db))
    sentences += [
        describe_floor_of(setup),
        *describe_radios(setup, study.schemes),
        *caveats_of_direct(study.schemes),
        *caveats_of_written(setup, study.schemes),
        describe_sleep(setup),
        describe_switches(study.switches, study.schemes, study.handicap, setup.has_floor),
        *(caveats_of_waiting(setup) if study.switches.horizon.lets_traffic_wait else []),
    ]
    return " ".join(filter(None, sentences))


def describe_overall_winner(means: Table, study: AboutStudy) -> str:
    """Where all bits over all energy put the winners by mean GEE clearly behind."""
    by_snr = means.groups("snr_db")
    others = [other_overall_winners(rows) for rows in by_snr.values()]
    places = []
    for schemes, where in spans(np.array(list(by_snr)), others):
        if schemes:
            who = all_named(study.schemes.pick(schemes), "or")
            places.append(who if study.setup.has_fixed_limits else f"{who} {where}")
    if not places:
        return ""
    return f"By all bits over all energy, another scheme wins: {'; '.join(places)}."


def describe_certainty(means: Table, study: AboutStudy) -> list[str]:
    """Where the intervals of the leaders in `means` need a word."""
    sentences, count = [], int(means.channels[0])
    leaders = Table.stack(
        Verdict.of(rows, study.schemes).best.take(slice(1))
        for rows in means.groups("snr_db").values()
    )
    if rare := leaders.take(has_too_few_channels(leaders)):
        row = rare.sorted_by("snr_db").take(slice(-1, None))
        leader = study.schemes[row.scheme[0]]
        what = "draws" if study.modelled else "channels"
        at = "" if study.setup.has_fixed_limits else f" at {quantity(row.snr_db, 'dB')}"
        sentences.append(
            f"WARNING: The {what} are too few. The efficiency of {leader.named}{at} rests "
            f"on about {row.carrying_channels[0]:.0f} of the {count:,} channels. Other {what} can "
            "give another winner, and a value far outside the interval."
        )
    if (independent := means.independent_channels[0]) < count:
        sentences.append(describe_correlation(count, independent))
    return sentences


def describe_correlation(count: int, independent: float) -> str:
    return (
        f"Neighbouring channels are alike, as in a log. So the intervals count the {count:,} as "
        f"{independent:,.0f} independent ones."
    )


def name_of_gee(switches: Switches | None, word: str = "GEE") -> str:
    """Of what a study compares. A scenario has no switches."""
    if switches is None:
        return word
    return f"{switches.horizon.measure} {word}"


def describe_mute_users(means: Table, study: AboutStudy, users: Collection[int]) -> list[str]:
    """Why any of `users`, counted from 1, cannot send. No scheme and no floor can mend that."""
    setup, sentences, has_dead_link = study.setup, [], False
    if setup.p_relay_max == 0 or setup.relay_power_ratio == 0:
        if study.schemes.without_relay:
            return ["The relay passes nothing on, as its power limit is 0."]
        return ["No user can send, as the relay's power limit is 0."]
    for user in users:
        share = 1 - means[f"can_send_{user}"][0]
        if setup.p_user_max is not None and np.broadcast_to(setup.p_user_max, 3)[user - 1] == 0:
            sentences.append(f"User {user} cannot send, as its power limit is 0.")
        elif share > 0:
            has_dead_link = True
            where = f" on {percent(share)} of the channels" if means.channels[0] > 1 else ""
            link = f"its uplink or the downlink to user {user % 3 + 1}"
            sentences.append(f"User {user} cannot send{where}, as {link} is dead.")
    if has_dead_link and not study.switches.release_idle_receivers:
        sentences.append("Unless idle receivers are released, a dead downlink can stop others too.")
    return sentences


def starved_user(means: Table) -> str:
    """Whom a floor can help."""
    has_mute_user = any(means[f"can_send_{user}"][0] < 1 for user in (1, 2, 3))
    return "a user who can send" if has_mute_user else "some user"


def advise_a_floor(means: Table, setup: Setup) -> str:
    """Never for a user who cannot send, whose floor would put the whole channel in outage."""
    floor = "A higher min_rate" if setup.has_floor else "A min_rate"
    always_able = [str(user) for user in (1, 2, 3) if means[f"can_send_{user}"][0] == 1]
    if len(always_able) == 3:
        return f"{floor} can prevent that."
    if not always_able:
        return f"{floor} can prevent that, but is an outage wherever its user cannot send."
    users = "user" if len(always_able) == 1 else "users"
    return f"{floor} can protect {users} {listed(always_able)}."


def describe_starving(means: Table, study: AboutStudy) -> str:
    """Over all schemes and SNRs."""
    if study.setup.has_traffic:  # each user gets what it has asked for
        return ""
    shares = []
    for scheme, rows in means.groups("scheme").items():
        if study.schemes[scheme].competes and rows.starved_though_able.any():
            share = rows.starved_though_able.sum() / (1 - rows.outage).sum()
            shares.append(f"{100 * share:.3g} % for {study.schemes[scheme].label}")
    # Where nothing is served, only the answer knows whether a mute user is the cause.
    sentences = describe_mute_users(means, study, (1, 2, 3)) if means.served.any() else []
    if shares:
        sentences += [
            "The GEE does not reward fairness.",
            f"Over all SNRs, the share of the optima that give {starved_user(means)} {STARVED} is "
            f"{listed(shares)}.",
            advise_a_floor(means, study.setup),
        ]
    return " ".join(sentences)
