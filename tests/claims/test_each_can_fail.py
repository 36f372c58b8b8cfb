"""For each claim, a fault in the model or a solver that turns it to `differs`."""

from dataclasses import replace

import numpy as np
import pytest
from topics import check, config_with, released

from mwrc.claims import algorithm2, best_responses, competition
from mwrc.game import best_response, find_equilibrium
from mwrc.model import hardware
from mwrc.model import system as model_system
from mwrc.model.catalog import CATALOG
from mwrc.model.forms import Cascade
from mwrc.model.hardware import Hardware
from mwrc.model.rates import sum_rate
from mwrc.solvers.asymmetric.problem import ModeProblem

DIFFERS_ALREADY = "remark6_df_nnc_crossing"


def table1(scheme, **wrong):
    """A wrong entry of Table I."""
    form = replace(CATALOG[scheme].form, **wrong)
    return lambda patch: patch.setitem(vars(CATALOG[scheme]), "form", form)


def region(scheme, rewrite):
    right = CATALOG[scheme].region
    (mode,) = right.modes
    wrong = replace(right, modes=(replace(mode, constraints=tuple(rewrite(mode.constraints))),))
    return lambda patch: patch.setitem(vars(CATALOG[scheme]), "region", wrong)


def swap(owner, name, wrong):
    return lambda patch: patch.setattr(owner, name, wrong)


def circuits(scheme, factor):
    """One scheme pays for the wrong circuits."""

    def wrong(own, *others):
        right = hardware.circuits_of(own, *others)
        if own.name != scheme:
            return right
        return replace(right, user=right.user.times(factor), relay=right.relay.times(factor))

    return swap(model_system, "circuits_of", wrong)


def responses(module, distort):
    """`distort` gets the player, the right power and that player's limit."""

    def wrong(network, scheme, player, p_other, **options):
        limit = network.p_user_max if player == "users" else network.p_relay_max
        return distort(player, best_response(network, scheme, player, p_other, **options), limit)

    return swap(module, "best_response", wrong)


def dynamics(wrong_options):
    """`wrong_options` gets the network and the right start."""

    def wrong(network, scheme, **options):
        changes = wrong_options(network, options["p_relay_start"])
        return find_equilibrium(network, scheme, **options | changes)

    return swap(competition, "find_equilibrium", wrong)


def doubled_quantization_noise(problem, shares, q=None, right=ModeProblem.point):
    return right(problem, shares, None if q is None else 2 * q)


def with_direct_link(form, uplink, downlink, right=Cascade.sinr):
    return right(form, uplink, downlink) + uplink / 100


FAULTS = {
    "the bound's downlink carries less": (
        table1("outer", a1=1.4),
        ["lemma1_sum_rate", "outer_bound_holds", "degrees_of_freedom_outer"],
    ),
    "DF's downlink carries less": (
        table1("df", a1=1),
        [
            "lemma4_sum_rate",
            "remark3_partial_exchange",
            "theorem1_df_optimal",
            "fig3_df_best_at_low_snr",
            "fig4b_df_meets_bound",
        ],
    ),
    "DF's uplink has the power of two users": (
        table1("df", alpha2=2),
        ["remark4_df_meets_bound", "fig3_df_minus_af_ian"],
    ),
    "DF's uplink has the slope of its downlink": (
        table1("df", a2=1.5),
        [
            "degrees_of_freedom_df",
            "fig3_df_gap_unbounded",
            "fig4b_nnc_over_df",
            "fig4b_af_snd_over_df",
            "fig4b_trend_nnc_df",
            "fig4b_trend_df_af_ian",
        ],
    ),
    "NNC loses its factor 3/2": (
        table1("nnc", alpha=1),
        [
            "lemma5_sum_rate",
            "theorem2_gap_nnc",
            "degrees_of_freedom_nnc",
            "proposition2_nnc_over_af_snd",
            "fig4a_nnc_over_af_snd",
            "fig4b_trend_nnc_af_snd",
        ],
    ),
    "NNC's factor is doubled": (table1("nnc", alpha=3), ["fig4a_df_over_nnc"]),
    "AF-SND loses its factor 3/2": (
        table1("af_snd", alpha=1),
        [
            "lemma3_sum_rate",
            "theorem2_gap_af_snd",
            "degrees_of_freedom_af_snd",
            "proposition2_af_snd_over_af_ian",
            "fig4a_af_snd_over_af_ian",
            "fig7_af_snd_stays_best",
        ],
    ),
    "AF-SND's denominator is not halved": (
        table1("af_snd", a=3, b=1, c=1),
        ["fig4a_saturation", "fig4b_saturation"],
    ),
    "AF-IAN sends in two slots of three": (
        table1("af_ian", alpha=2 / 3),
        [
            "lemma2_remark2_time_sharing",
            "proposition1_time_sharing",
            "remark1_one_user_off",
            "degrees_of_freedom_af_ian",
        ],
    ),
    "AF-IAN's region has no interference": (
        region("af_ian", lambda right: (replace(each, interferer=None) for each in right)),
        ["proposition1_sum_rate", "remark1_sum_rate", "section5_equal_users_af_ian"],
    ),
    "AF-SND's region has user 1 decoded alone": (
        region("af_snd", lambda right: (each for each in right if each.users != (0, 2))),
        ["section5_equal_users"],
    ),
    "Q is doubled": (
        swap(ModeProblem, "point", doubled_quantization_noise),
        ["lemma5_quantization"],
    ),
    "Algorithm 2 sets each power 5 % low": (
        responses(algorithm2, lambda player, power, limit: 0.95 * power),
        [
            "proposition4_stationary",
            "alternating_equals_monotonic_unit_noise",
            "alternating_equals_monotonic_low_noise",
            "alternating_equals_monotonic_board_to_board",
        ],
    ),
    "best responses are 1 % low": (
        responses(best_responses, lambda player, power, limit: 0.99 * power),
        ["proposition7_best_responses", "proposition8_converges"],
    ),
    "the relay's response falls": (
        responses(
            best_responses,
            lambda player, power, limit: limit - power / 2 if player == "relay" else power,
        ),
        ["proposition8_monotone"],
    ),
    "the users hear each other": (
        swap(Cascade, "sinr", with_direct_link),
        ["proposition7_zero_power"],
    ),
    # The proof of Lemma 6 needs c <= ab.
    "NNC's c is far above ab": (table1("nnc", c=50), ["lemma6_responses_rise"]),
    "the players' circuits count a hundredth": (
        dynamics(lambda network, start: {"p_circuit_users": 0.0075, "p_circuit_relay": 0.0025}),
        [
            "fig5_df_no_loss",
            "fig5_nnc_limited_gap",
            "fig5_af_snd_limited_gap",
            "fig5_af_ian_limited_gap",
        ],
    ),
    "the dynamics ignore the start": (
        dynamics(
            lambda network, start: {"p_relay_start": np.ones_like(start) * network.p_relay_max}
        ),
        ["fig6_df_more_sensitive", "fig6_higher_start_saturates_sooner"],
    ),
    "the dynamics stop after one round": (
        dynamics(lambda network, start: {"max_iterations": 1}),
        ["fig6_others_ignore_start"],
    ),
    "a front end has one mixer": (
        swap(Hardware, "p_tx", property(lambda board: board.mixer + board.lo_driver)),
        ["table3_p_tx", "table3_p_rx"],
    ),
    "a node has one ADC": (
        swap(Hardware, "p_adc", property(lambda board: board.adc)),
        ["table3_p_adc"],
    ),
    "a node has one DAC": (
        swap(Hardware, "p_dac", property(lambda board: board.dac)),
        ["table3_p_dac"],
    ),
    "Boltzmann's constant is rounded": (
        swap(hardware, "BOLTZMANN", 1.4e-23),
        ["footnote11_decoder_power"],
    ),
    "DF's circuits count half": (
        circuits("df", 0.5),
        [
            "fig7_af_snd_overtakes_df",
            "fig7_nnc_overtakes_df",
            "fig7_af_ian_overtakes_df",
            "fig7_nnc_pessimistic_overtakes_df",
            "fig7_nnc_second",
        ],
    ),
    "DF's circuits count double": (circuits("df", 2), ["fig7_df_best_at_low_snr"]),
}


def verdicts_with(fault, ids, patch):
    topics = set(released().take(np.isin(released().id, ids)).topic)
    fault(patch)
    found = [check(topic, config_with({})) for topic in topics]
    verdicts = {id: verdict for t in found for id, verdict in zip(t.id, t.verdict, strict=True)}
    return {id: verdicts[id] for id in ids}


@pytest.mark.sampled
@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_turns_its_claims(name, monkeypatch):
    fault, ids = FAULTS[name]
    assert verdicts_with(fault, ids, monkeypatch) == dict.fromkeys(ids, "differs")


def test_remark6_would_hold_if_df_were_a_little_slower(monkeypatch):
    snr = 10 ** (14.27 / 10)
    slower = table1("df", alpha2=(2 ** sum_rate("nnc", snr, snr) - 1) / snr)
    assert verdicts_with(slower, [DIFFERS_ALREADY], monkeypatch) == {DIFFERS_ALREADY: "reproduced"}


def test_every_reproduced_claim_has_a_fault():
    turned = {id for _, ids in FAULTS.values() for id in ids}
    assert turned == set(released().where(verdict="reproduced").id)
    assert set(released().id) - turned == {DIFFERS_ALREADY}
