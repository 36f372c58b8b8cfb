"""The verdicts on the paper's config and on edited ones, and how they are counted."""

import numpy as np
import pytest
from topics import TOPICS, check, config_with, released

from mwrc import AsymmetricNetwork, Network, maximize_gee
from mwrc.claims.searches import crossing_db
from mwrc.claims.tally import tally
from mwrc.table import Table

FIG4A = ("fig4a", "alternating_equals_monotonic_unit_noise", "fig5", "fig6")
FIG4B = ("fig4b", "alternating_equals_monotonic_low_noise")
FIG7 = ("fig7", "alternating_equals_monotonic_board_to_board")


def scenario(name, **edits):
    return {"scenarios": {name: edits}}


def board(**edits):
    return scenario("board_to_board", **edits)


def ids_of(findings):
    return set(findings.id.tolist())


def starting(*words):
    return {id for id in ids_of(released()) if id.startswith(words)}


def test_only_remark6_differs():
    others = released().take(released().verdict != "reproduced")
    assert others.id.tolist() == ["remark6_df_nnc_crossing"]
    assert others.computed == pytest.approx([14.386], abs=5e-4)
    assert "1 differs (remark6_df_nnc_crossing)" in tally(released())


def test_no_threshold_or_input_of_ours_passes_as_stated():
    ours = starting("fig5", "alternating", "fig4b_saturation", "fig4b_df_meets_bound")
    ours |= {"fig4b_trend_nnc_af_snd", "fig4b_trend_df_af_ian"}
    assert ids_of(released().where(basis="our threshold")) == ours
    assert ids_of(released().where(basis="calibrated")) == {"footnote11_decoder_power"}


def test_ids_are_unique_and_a_repeat_names_a_counted_claim():
    assert len(ids_of(released())) == len(released())
    assert set(released().repeats) - {""} <= ids_of(released().where(repeats=""))


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("edits", "idle"),
    [
        (scenario("low_noise", noise="-10 dBm"), ()),
        (scenario("low_noise", noise="1 mW"), FIG4B),
        (scenario("low_noise", methods=["exact"]), FIG4B[1:]),
        (scenario("low_noise", schemes=["nnc"]), FIG4B[1:]),
        (scenario("unit_noise", p_circuit="2 W"), FIG4A),
        (scenario("low_noise", min_rate=0.01, methods=["exact"]), FIG4B),
        ({"scenarios": {"low_noise": None}}, FIG4B),
        (board(hardware={"adc": "100 mW"}), (*FIG7, "table3_p_adc")),
        (board(link={"noise_figure_db": 3}), FIG7),
        (board(link={"temperature": "290 K"}), (*FIG7, "footnote11")),
        (board(decoder_estimate=None), ("footnote11",)),
        (
            {"scenarios": {"board_to_board": None}, "asymmetric": None},
            (*FIG7, "table3", "footnote11"),
        ),
        ({"game": None}, ("fig5", "fig6")),
        ({"game": {"p_circuit_users": 0.25}}, ("fig5", "fig6")),
        ({"game": {"comparison_start": 0.1}}, ("fig5",)),
        ({"game": {"starts": [1, 0.5]}}, ("fig6",)),
        ({"solvers": {"monotonic": {"max_iterations": 3}}}, ("alternating",)),
        ({"solvers": {"monotonic": {"rtol": 0.5}}}, ("alternating",)),
        ({"solvers": {"monotonic": {"rtol": 1e-3}}}, ()),
        ({"solvers": {"alternating": {"max_iterations": 1}}}, ()),
    ],
    ids=str,
)
def test_an_edit_idles_only_the_claims_that_it_touches(edits, idle):
    config = config_with(edits)
    with_settings = [topic for topic in TOPICS if topic not in ("rates", "theory")]
    findings = Table.stack(check(topic, config) for topic in with_settings)
    assert ids_of(findings.where(verdict="not applicable")) == starting(*idle)
    assert np.isnan(findings.where(verdict="not applicable").computed).all()
    assert not findings.where(verdict="differs")


def test_the_tally_counts_a_fact_once_but_hides_no_difference():
    findings = Table.from_rows(
        ("id", "verdict", "basis", "repeats"),
        [
            ("a", "reproduced", "stated", ""),
            ("b", "reproduced", "stated", "a"),
            ("c", "differs", "stated", "a"),
            ("d", "reproduced", "our threshold", ""),
            ("e", "differs", "our threshold", ""),
            ("f", "not applicable", "calibrated", ""),
        ],
    )
    assert tally(findings) == (
        "Claims: 2 reproduced (1 as stated, 1 by our threshold, 0 calibrated), 2 differ (c, e), "
        "1 not applicable. Repeats, not counted: 1."
    )


def test_a_crossing_needs_a_sign_that_stays_changed():
    assert crossing_db(lambda snr_db: snr_db - np.pi) == pytest.approx(np.pi, abs=1e-9)
    assert np.isnan(crossing_db(lambda snr_db: snr_db**2 - 1))


def test_without_time_sharing_af_ian_falls_short_only_at_tight_limits():
    """The example of docs/differences.md, by the global method and not by the claims' search."""
    limits = np.array([0.01, 1])
    shared = {"p_relay_max": limits, "noise_user": 1e-4, "noise_relay": 1e-4}
    equal = AsymmetricNetwork(uplink_gain=1, downlink_gain=1, p_user_max=limits[:, None], **shared)
    symmetric = maximize_gee(Network(p_user_max=limits, **shared), "af_ian")
    found = maximize_gee(equal, "af_ian", rtol=1e-4)
    for gee in (found.gee, found.upper_bound):
        assert gee / symmetric.gee == pytest.approx([0.982, 1], abs=1e-3)
