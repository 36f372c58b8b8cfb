"""Break-even values, against studies that are typed in with those values and solved afresh."""

import re
from functools import cache

import numpy as np
import pytest
from street import answered, configured, examined, solved, street

import mwrc
from mwrc.analyses import break_even
from mwrc.contest.verdict import Verdict
from mwrc.settings.uncertain import uncertain_keys
from mwrc.wording.break_even import describe_search, state_break_even
from mwrc.wording.study import Sample

FEW = {"schemes": ["df", "af_ian", "tdma"]}
RADIOS = {"duplex": "half", "evm": "8 %", "snr_gap_db": 2, "sleep_share": 0.3}
STUDIES = {
    "street": FEW,
    "radios": FEW | RADIOS | {"min_rate": "30 Mbit/s", "relay": {"hardware": {"adc": "1 W"}}},
    "unequal floors": FEW | {"min_rate": [0.25, 0.5, 0.125]},
}


@cache
def answer_of(name):
    return mwrc.answer(street(**STUDIES[name]))


def best_with(keys, key=None, value=None):
    """The winners of the study with one key typed in, by the rule of every answer."""
    if key == "min_rate" and isinstance(keys.get(key), list):
        value = [value * floor / max(keys[key]) for floor in keys[key]]
    change = value
    for part in reversed(key.split(".")) if key else ():
        change = {part: change}
    layer = {"mine": {"extends": "street", **keys}, "typed": {"extends": "mine", **(change or {})}}
    return Verdict.of(solved(configured(asymmetric=layer).asymmetric["typed"])[2]).names


@pytest.mark.parametrize("name", STUDIES)
def test_solving_just_inside_and_just_outside_confirms_each(name):
    keys, answer, confirmed = STUDIES[name], answer_of(name), 0
    (winner,) = answer.winners
    for row in answer.break_even.itertuples():
        for outside, other, sign in (
            (row.lower, row.winner_below, 1),
            (row.upper, row.winner_above, -1),
        ):
            if np.isnan(outside):
                assert other == ""
                continue
            # A tenth more, as the solver's gap may put a value this near on either side.
            inside = outside + sign * 0.11 if row.unit == "dB" else outside * 1.011**sign
            assert winner in best_with(keys, row.key, inside), row
            assert best_with(keys, row.key, outside)[:1] == ([] if other == "none" else [other]), (
                row
            )
            confirmed += 1
    assert confirmed >= 3


def test_where_none_was_found_the_winner_holds_at_a_factor_of_four():
    row = answer_of("street").break_even.set_index("key").loc["hardware.lna"]
    assert np.isnan([row.lower, row.upper]).all()
    assert (row.holds_from, row.holds_to) == pytest.approx((0.0045, 0.072))
    assert best_with(FEW, "hardware.lna", 0.072) == best_with(FEW, "hardware.lna", 0.0045) == ["df"]


def test_the_nearest_change_is_found_though_the_winner_comes_back(monkeypatch):
    def race(setup, case, varied, points):
        power = varied.get("hardware.decoder", np.array([[0.3]]))[:, 0]
        rival = np.where((power > 0.4) & (power < 0.5) | (power > 1), 2.0, 0.5)
        gee = np.stack([np.ones(points), rival], axis=1)
        return break_even._Race(["df", "tdma"], gee, gee, np.full(points, True))

    monkeypatch.setattr(break_even, "_race", race)
    row = examined(["hardware.decoder"], schemes="df")[1]["break_even"]
    assert 0.4 < row.upper[0] <= 0.404


def test_full_duplex_beats_half_from_the_cancellation_that_is_named():
    def best_gee(**keys):
        return solved(street(**FEW, **keys))[2].gee.max()

    named = re.search(r"Full duplex needs (\S+) dB of cancellation", str(answer_of("street")))
    needed = float(named[1])
    assert best_gee(cancellation_db=needed - 0.2) < best_gee(duplex="half")
    assert best_gee(duplex="half") < best_gee(cancellation_db=needed)


def test_a_canceller_can_draw_too_much_for_any_cancellation():
    keys = {"schemes": "df", "min_rate": None, "hardware": {"canceller": "50 W"}}
    words = answered(uncertain=["hardware.lna", "duplex"], **keys)[0]
    assert words["break_even"] == [
        "Even with perfect cancellation, full duplex does not beat half duplex."
    ]
    assert "It found no number that alone changes the lead" in words["search"]


def test_the_answer_names_the_closest_three_and_its_channels():
    text = " ".join(str(answer_of("street")).split())
    rows = answer_of("street").break_even.set_index("key")
    ends = rows[["lower", "upper"]]
    by_factor = np.log(ends.div(rows.value, axis=0)).abs() / np.log(4)
    distance = by_factor.where(rows.unit != "dB", ends.sub(rows.value, axis=0).abs() / 10, axis=0)
    closest = distance.stack().dropna().nsmallest(3).index.get_level_values("key")
    assert re.findall(r"once (\S+) (?:rises|falls)", text) == list(closest)
    assert "come from a search on the study's one channel." in text


def test_where_nothing_works_it_says_from_which_floor_something_does():
    row = examined(["min_rate"], min_rate="600 Mbit/s", **FEW)[1]["break_even"]
    assert row.winners == "none"
    assert best_with(FEW, "min_rate", row.lower[0]) == row.winner_below.tolist()
    assert best_with(FEW, "min_rate", 1.011 * row.lower[0]) == []


def test_only_numbers_with_a_value_and_an_effect_are_searched():
    energy = {"hardware": {"adc_bits": 6, "adc_energy": "50 fJ/step", "mixer": 0}}
    keys = uncertain_keys(street(**energy, duplex="half", cancellation_db=100, min_rate=None))
    assert {"hardware.adc_energy", "hardware.adc_bits", "hardware.dac"} < set(keys)
    assert not {"hardware.adc", "hardware.mixer", "cancellation_db", "min_rate", "evm"} & set(keys)
    plain = street(scenario=None, p_circuit=3, schemes="df")
    assert uncertain_keys(plain)[:3] == ["p_circuit", "phi", "psi"]


def test_of_many_channels_it_takes_a_few_and_names_them():
    channels = {"fading": "rician", "k_factor_db": 10, "draws": 30}
    keys = {"min_rate": "50 Mbit/s", "schemes": ["df", "tdma"]}
    study, found = examined(["hardware.decoder"], channels=channels, **keys)
    row = found["break_even"]
    taken = [int(number) for number in row.channel_numbers[0].split()]
    assert len(set(taken)) == row.channels[0] == 6

    def leader(decoder):
        optima = mwrc.solve_study(street(channels=channels, hardware={"decoder": decoder}, **keys))
        return optima[optima.channel.isin(taken)].groupby("scheme").gee.mean().idxmax()

    assert leader(row.lower[0]) == row.winner_below[0] != leader(1.03 * row.lower[0])
    verdict = Verdict.of(solved(study)[2])
    words = describe_search(row, found["duplex"], verdict, Sample(30, 30, None))
    assert "a search on 6 typical channels of the 30." in words
    assert "On all channels, they can differ." in words


def test_a_search_whose_channels_have_another_leader_names_no_value():
    study, found = examined(["hardware.decoder"], **FEW)
    verdict, row = Verdict.of(solved(study)[2]), found["break_even"]
    assert state_break_even(row, verdict, study.setup)
    other = row.with_columns(winners="tdma")
    assert state_break_even(other, verdict, study.setup) == []
    assert "There TDMA leads" in describe_search(
        other, found["duplex"], verdict, Sample(9, 9, None)
    )


def test_a_search_that_did_not_converge_says_so():
    words = answered(uncertain=["hardware.decoder"], max_iterations=1, schemes=["nnc", "af_ian"])[0]
    assert "WARNING: some of its solves did not converge" in words["search"]
