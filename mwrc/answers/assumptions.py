"""The words for what a study assumes, where that could matter to its result."""

import numpy as np

from mwrc.answers.batteries import caveats_of_batteries
from mwrc.answers.facts import Result
from mwrc.answers.words import Block
from mwrc.contest.outcomes import sum_rate_of
from mwrc.model.power import CLASS_B
from mwrc.settings.typed import DEFAULT, Origin
from mwrc.wording.conditions import (
    FOR_THESE_CHANNELS,
    caveats_of_waiting,
    describe_handicap,
    describe_left_out_schemes,
    describe_missing_bound,
)
from mwrc.wording.numbers import listed, number, quantity
from mwrc.wording.places import caveats_of_direct
from mwrc.wording.radios import caveats_of_radios
from mwrc.wording.traffic import caveats_of_traffic
from mwrc.wording.written import caveats_of_written, describe_unlisted

HEADING = "Assumed, and it could matter here:"
_FAR_ABOVE_THE_FLOORS, _WORTH_A_WORD = 3, 0.1


def assumptions_block(result: Result) -> Block:
    study, means, inherited = result.study, result.means, result.inherited
    setup = study.setup
    sentences = caveats_of_traffic(setup)
    if suggestion := _suggest_traffic(result):
        sentences[-1] += f" {suggestion}"
    sentences += caveats_of_batteries(result)
    sentences += _with_class_b(result)
    if study.switches.horizon.lets_traffic_wait and result.channels > 1:
        sentences += caveats_of_waiting(setup)
        if means.outage.any():
            sentences.append(FOR_THESE_CHANNELS)
    if setup.link and (ideal := [key for key in ("phi", "psi") if inherited.get(key) == DEFAULT]):
        sentences.append(f"Without {listed(ideal)}, those amplifiers are taken as lossless.")
    if setup.link and "snr_db" in inherited:
        sentences.append(_limits_from_axis(result))
    sentences += caveats_of_radios(setup, result.schemes)
    sentences += caveats_of_direct(result.schemes)
    sentences += caveats_of_written(setup, result.schemes)
    sentences += describe_left_out_schemes(study.left_out)
    if not study.switches.horizon.lets_traffic_wait:
        sentences += describe_unlisted(result.schemes)
    if (method := means.method[0]) != "global":
        sentences.append(describe_missing_bound(method))
    if study.handicap:
        sentences.append(describe_handicap(study.handicap, result.schemes))
    return Block([HEADING], sentences)


def _suggest_traffic(result: Result) -> str:
    best, setup = result.verdict.best, result.study.setup
    if setup.has_traffic or not (best and setup.has_floor):
        return ""
    times = sum_rate_of(best)[0] / np.sum(setup.floor * np.ones(3))
    if times < _FAR_ABOVE_THE_FLOORS:
        return ""
    return (
        f"{result.verdict.winners.first.named} carries {number(times, 2)} times the sum of the "
        "floors. If they are all that there is to send, give them as traffic."
    )


def _with_class_b(result: Result) -> list[str]:
    best, given = result.verdict.best, result.study.setup.given
    if not best or any(key.endswith("pa_rolloff") for key in given):
        return []
    more = best.p_drawn_class_b[0] / best.p_drawn_served[0] - 1
    if not more > _WORTH_A_WORD:
        return []
    sentences = [
        "The amplifiers keep their efficiency at any power.",
        f"In class B, the schedule of {result.verdict.winners.first.named} would consume "
        f"{number(100 * more, 2)} % more.",
    ]
    if not result.study.switches.horizon.lets_traffic_wait:  # which refuses a roll-off
        sentences.append(_advise_class_b(result))
    return [" ".join(sentences)]


def _advise_class_b(result: Result) -> str:
    """With all keys that the study would need beside a roll-off."""
    needed = [] if result.study.switches.time_sharing else ["time_sharing: true"]
    if any(method != "global" for method in result.study.methods):
        needed.append("methods: [global]")
    advice = f"hardware.pa_rolloff: {CLASS_B} solves for that."
    return f"With {listed(needed)}, {advice}" if needed else advice


def _limits_from_axis(result: Result) -> str:
    """An axis that was chosen for another link can leave a node next to no power."""
    setup, origin = result.study.setup, describe_origin(result.inherited["snr_db"])
    at_top = {"p_user_max": result.nodes.p_max[0], "p_relay_max": result.nodes.p_max[-1]}
    limits = [f"{key} to {quantity(at_top[key], 'W')}" for key in at_top if setup[key] is None]
    return f"At its top, the SNR axis of {origin} sets {listed(limits)}."


def describe_origin(origin: Origin) -> str:
    return "the default" if origin == DEFAULT else f"{origin.kind} {origin.name}"
