"""Break-even values, against studies that are typed in with those values and solved afresh."""

import re
from functools import cache

import numpy as np
import pytest
from street import answered, configured, in_one_line, solved, street

import mwrc
from mwrc.analyses import search, work
from mwrc.analyses.break_even import bisect, try_the_steps_between, ways_of
from mwrc.analyses.probes import Lead
from mwrc.contest.verdict import Verdict
from mwrc.model.catalog import CATALOG
from mwrc.settings.questions import question_of, uncertain_keys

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
    if key == "channels.distances":
        value = [value * distance / 120 for distance in (20, 50, 120)]
    change = value
    for part in reversed(key.split(".")) if key else ():
        change = {part: change}
    layer = {"mine": {"extends": "street", **keys}, "typed": {"extends": "mine", **(change or {})}}
    return Verdict.of(solved(configured(asymmetric=layer).asymmetric["typed"])[2], CATALOG).names


@pytest.mark.sampled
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


class Scripted:
    """In place of a prober: the lead changes where `has_changed` says so of the decoder's power."""

    is_whole, gains = True, np.ones((1, 6))

    def __init__(self, has_changed):
        self.question, self.has_changed = question_of(street()), has_changed

    def leads(self, variants, against):
        outcomes = map(self.has_changed, variants.values["hardware.decoder"][:, 0])
        return [None if changed is None else Lead("tdma", changed) for changed in outcomes]


def way_up(has_changed, guess=None):
    prober = Scripted(has_changed)
    way = ways_of(prober.question.setup, ["hardware.decoder"], [])[1]
    way.guess = guess
    bisect(prober, [way], 0.007)
    try_the_steps_between(prober, [way])
    bisect(prober, [way], 0.007)
    return way


@pytest.mark.parametrize("far_change", [1, 9])
def test_the_nearest_change_is_found_though_the_winner_comes_back(far_change):
    assert 0.4 < way_up(lambda power: 0.4 < power < 0.5 or power > far_change).outside <= 0.404


@pytest.mark.parametrize("guess", [0.31, 0.6, 0.71, 1.2])
def test_a_poor_guess_is_refined(guess):
    assert 0.7 < way_up(lambda power: power > 0.7, guess).outside <= 0.707


def test_a_probe_that_stays_open_is_passed_by_but_proves_nothing():
    passed = way_up(lambda power: None if 0.5 < power < 0.65 else power > 0.9)
    assert passed.is_settled and not passed.has_tried_every_step
    assert not way_up(lambda power: None if 0.5 < power < 0.9 else power > 0.7).is_settled


def test_full_duplex_beats_half_from_the_cancellation_that_is_named():
    def best_gee(**keys):
        return solved(street(**FEW, **keys))[2].gee.max()

    named = re.search(r"Full duplex needs (\S+) dB of cancellation", str(answer_of("street")))
    needed = float(named[1])
    assert best_gee(cancellation_db=needed - 0.2) < best_gee(duplex="half")
    assert best_gee(duplex="half") < best_gee(cancellation_db=needed)


def test_a_canceller_can_draw_too_much_for_any_cancellation():
    keys = {"schemes": "df", "min_rate": None, "hardware": {"canceller": "50 W"}}
    text = answered(["hardware.lna", "duplex"], **keys).text
    assert "Full duplex does not beat half duplex, even with 200 dB of cancellation." in text
    assert "No single number was found to change the lead. These were tried" in text
    assert "each way: hardware.lna. Assumed" in text


@pytest.mark.parametrize(
    ("keys", "assumed"),
    [
        ({}, "the cancellers consume nothing"),
        ({"relay": {"hardware": {"canceller": "1 W"}}}, "the users' cancellers consume nothing"),
        ({"hardware": {"canceller": "0.1 W"}}, None),
    ],
)
def test_full_duplex_pays_for_each_canceller_that_is_given(keys, assumed):
    keys = keys | {"schemes": "df", "min_rate": None, "sleep_share": 0.9}
    answer = answered(["hardware.lna", "duplex"], **keys)
    assert re.findall(r"That assumes that (.*?)\.", answer.text) == ([assumed] if assumed else [])
    needed, half = answer.found.duplex.cancellation_db[0], solved(street(**keys, duplex="half"))[2]
    short, enough = (solved(street(**keys, cancellation_db=needed - less))[2] for less in (0.5, 0))
    assert short.gee < half.gee < enough.gee


def test_the_answer_names_the_closest_five():
    rows = answer_of("street").break_even.set_index("key")
    ends = rows[["lower", "upper"]]
    widest = np.where(rows.index == "channels.path_loss_exponent", 1.5, 4)
    by_factor = np.log(ends.div(rows.value, axis=0)).abs().div(np.log(widest), axis=0)
    distance = by_factor.where(rows.unit != "dB", ends.sub(rows.value, axis=0).abs() / 10, axis=0)
    closest = distance.stack().dropna().nsmallest(5).index.get_level_values("key")
    named = re.findall(r"^  ([\w.]+).* (?:raised|lowered) to", str(answer_of("street")), re.M)
    assert sorted(named) == sorted(closest)
    assert f"The search tried {len(rows)} numbers." in in_one_line(answer_of("street"))


def test_a_larger_change_is_not_said_beside_its_break_even_value():
    keys = FEW | {"min_rate": "300 Mbit/s"}
    with_value, without = (answered([key], **keys).text for key in ("min_rate", "hardware.lna"))
    assert "min_rate doubled" in without
    assert "min_rate doubled" not in with_value and "min_rate raised to" in with_value


def test_where_nothing_works_it_says_from_which_floor_something_does():
    row = answered(["min_rate"], min_rate="600 Mbit/s", **FEW).found.break_even
    assert row.winners == "none"
    assert best_with(FEW, "min_rate", row.lower[0]) == row.winner_below.tolist()
    assert best_with(FEW, "min_rate", 1.011 * row.lower[0]) == []


def test_only_numbers_with_a_value_and_an_effect_are_searched():
    energy = {"hardware": {"adc_bits": 6, "adc_energy": "50 fJ/step", "mixer": 0}}
    keys = uncertain_keys(street(**energy, duplex="half", cancellation_db=100, min_rate=None))
    assert {"hardware.adc_energy", "hardware.adc_bits", "hardware.dac"} < set(keys)
    assert not {"hardware.adc", "hardware.mixer", "cancellation_db", "min_rate", "evm"} & set(keys)
    plain = street(scenario=None, p_circuit={"df": 3, "tdma": 2}, schemes=["df", "tdma"])
    assert {"p_circuit.df", "p_circuit.tdma", "phi", "psi"} < set(uncertain_keys(plain))
    assert {"p_user_max", "channels.distances", "channels.path_loss_exponent"} < set(keys)


def test_typed_savings_end_the_way_down_of_the_circuits():
    keys = {"scenario": None, "p_circuit": 3, "p_saved_when_silent": 0.6, "schemes": "df"}
    row = answered(["p_circuit"], **keys).found.break_even
    assert 1.8 < row.holds_from[0] < 3


MANY = {"channels": {"fading": "rician", "k_factor_db": 10, "draws": 300}}
MANY |= {"min_rate": "50 Mbit/s", "schemes": ["df", "tdma"]}


def test_a_sample_guides_and_all_channels_confirm():
    answer = answered(["hardware.decoder", "hardware.lna"], **MANY)
    decoder, lna = answer.found.break_even.groups("key").values()
    taken = decoder.channel_numbers[0].split()
    assert len(set(taken)) == decoder.channels[0] < 300
    side, winner, inwards = ("lower", "winner_below", 1.1)
    if np.isnan(decoder.lower[0]):
        side, winner, inwards = ("upper", "winner_above", 1 / 1.1)

    def leader(power):
        return Verdict.of(solved(street(hardware={"decoder": power}, **MANY))[2], CATALOG).names[0]

    assert decoder[f"{side}_checked"]
    assert leader(decoder[side][0]) == decoder[winner][0] != leader(inwards * decoder[side][0])
    assert not (lna.lower_checked or lna.upper_checked)  # only the sample found no change
    assert "confirmed on all 300 channels" in answer.text
    assert f"Only {len(taken)} channels guided the search" in answer.text


def test_an_estimate_that_the_work_budget_leaves_unconfirmed_is_not_said(monkeypatch):
    affordable = work.Work.boxes_for_each
    monkeypatch.setattr(  # no work is left for a pass over all channels
        work.Work,
        "boxes_for_each",
        lambda own, count: 0 if count >= 300 else affordable(own, count),
    )
    answer = answered(["hardware.decoder"], **MANY)
    row = answer.found.break_even
    assert np.isfinite([row.lower, row.upper]).any()
    assert not (row.lower_checked or row.upper_checked or row.complete)
    assert "ahead:" not in answer.text
    assert "The work budget left out part of the search for hardware.decoder" in answer.text


@pytest.mark.parametrize("budget", [0, 5000, 40_000])
def test_the_search_keeps_to_its_budget_and_says_what_that_left_out(budget, monkeypatch):
    spent, spend = [], work.Work.spend
    monkeypatch.setattr(search, "budget_for", lambda _: budget)
    monkeypatch.setattr(work.Work, "spend", lambda *own: spent.append(spend(*own) or own[0].left))
    text = in_one_line(mwrc.answer(street(**STUDIES["radios"])))
    assert min(spent, default=0) > -1000
    assert "The work budget left out part of the search for duplex" in text


def test_a_search_around_a_study_that_did_not_converge_says_so():
    answer = answered(["hardware.decoder"], max_iterations=1, schemes=["nnc", "af_ian"])
    assert not answer.found.break_even.converged
    assert "did not converge" in answer.text
