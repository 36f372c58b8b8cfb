"""The words for what a study assumes, where that could matter to its result."""

from mwrc.answers.facts import Result
from mwrc.answers.words import Block
from mwrc.settings.typed import DEFAULT, Origin
from mwrc.wording.conditions import (
    FOR_THESE_CHANNELS,
    caveats_of_waiting,
    describe_handicap,
    describe_missing_bound,
)
from mwrc.wording.numbers import listed, quantity
from mwrc.wording.places import caveats_of_direct
from mwrc.wording.radios import caveats_of_radios
from mwrc.wording.written import caveats_of_written, describe_left_out_schemes, describe_unlisted

HEADING = "Assumed, and it could matter here:"


def assumptions_block(result: Result) -> Block:
    study, means, inherited = result.study, result.means, result.inherited
    setup, sentences = study.setup, []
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
    return Block([HEADING], sentences) if sentences else Block()


def _limits_from_axis(result: Result) -> str:
    """An axis that was chosen for another link can leave a node next to no power."""
    setup, origin = result.study.setup, describe_origin(result.inherited["snr_db"])
    at_top = {"p_user_max": result.nodes.p_max[0], "p_relay_max": result.nodes.p_max[-1]}
    limits = [f"{key} to {quantity(at_top[key], 'W')}" for key in at_top if setup[key] is None]
    return f"At its top, the SNR axis of {origin} sets {listed(limits)}."


def describe_origin(origin: Origin) -> str:
    return "the default" if origin == DEFAULT else f"{origin.kind} {origin.name}"
