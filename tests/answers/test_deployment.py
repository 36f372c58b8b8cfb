"""A deployment by its data sheets: traffic, batteries, chips, heights and roll-off."""

import re

import numpy as np
import pytest
import yaml
from projects import DEFAULT_CONFIG, ROOT
from street import in_one_line

import mwrc
from mwrc.analyses import sample
from mwrc.answers import files
from mwrc.answers.assumptions import assumptions_block
from mwrc.answers.library import means_of
from mwrc.answers.result import verdict_block
from mwrc.settings.config import channels_of
from mwrc.settings.load import load_layers
from mwrc.settings.questions import question_of

EXAMPLES = [ROOT / f"config/examples/{name}.yaml" for name in ("campus", "sensors")]
LINEAR = {"hardware": {"pa_rolloff": None}}
PARTS = {"mixer": "1 mA", "lo_driver": "1 mA", "lna": "1 mA", "antennas": 1, "adc": 0, "dac": 0}
YEAR = 365.25 * 86400


def configured(parent="sensors", sweep=None, **changes):
    layer = {"asymmetric": {"mine": {"extends": parent, **changes}}}
    layer["sweeps"] = {"map": {"study": "mine", **sweep}} if sweep else {}
    return load_layers([DEFAULT_CONFIG, *EXAMPLES], layer)


def study(parent="sensors", **changes):
    return configured(parent, **changes).asymmetric["mine"]


def first_words(own):
    """Its verdict and its assumptions need no search."""
    result = mwrc.answer(own)._result
    blocks = verdict_block(result), assumptions_block(result)
    return in_one_line(" ".join(words for b in blocks for words in (*b.sentences, *b.items)))


@pytest.mark.parametrize(
    ("changes", "mbit_per_joule"),
    [
        ({"hardware": {"pa_rolloff": 0.5}}, [633.4, 499.2, 648.4, 690.4]),
        ({"traffic": "200 Mbit/s"}, [1023, 869.5, 1130, 1130]),
        ({"traffic": "10 Mbit/s"}, [216.1, 252.8, 256.2, 256.2]),
    ],
)
def test_the_campus_has_the_values_of_an_independent_search(changes, mbit_per_joule):
    rows = mwrc.solve_study(study("campus", schemes=["df", "af_ian", "tdma", "xor"], **changes))
    assert (rows.gee_bit_per_joule / 1e6).tolist() == pytest.approx(mbit_per_joule, rel=2e-3)
    by_node = rows[["p_drawn_1", "p_drawn_2", "p_drawn_3", "p_drawn_relay"]].sum(axis=1)
    np.testing.assert_allclose(by_node, rows.p_drawn)


def test_currents_give_the_power_and_the_life_that_a_hand_calculation_does():
    own = study(schemes=["direct"], traffic=["500 bit/s", 0, 0], relay={"battery": None})
    (row,) = mwrc.answer(own).table.itertuples()
    amplifier = 10**1.4 / 1000 / 0.4 * np.sqrt(row.p_sending_1 / (10**1.4 / 1000))
    asleep = 3 * 1e-6  # the data sheet's 1 µA
    sender = row.awake * (3 * 4.5e-3 + amplifier + 1e-4 * 3 * 5.5e-3) + (1 - row.awake) * asleep
    assert row.p_drawn_1 == pytest.approx(sender, rel=2e-3)
    assert row.lifetime_1 == pytest.approx(2.4 * 3600 * 3 / sender, rel=2e-3)
    assert row.lifetime_3 == pytest.approx(2.4 * 3600 / 1e-6)
    assert np.isnan(row.lifetime_relay)


def test_while_nobody_sends_the_relay_and_the_cancellers_sleep_too():
    keys = {"hardware": {"pa_rolloff": None, "canceller": "10 mW"}, "duplex": "full"}
    keys |= {"channels": {"fading": "rayleigh", "draws": 5}, "schemes": ["tdma"]}
    own = study(**keys, traffic=None, long_term=True)
    best = mwrc.maximize_gee(own.network("tdma"), "tdma", **own.options)
    in_silence = best.slots.p_drawn[best.slots.silent]
    assert len(in_silence) > 0
    np.testing.assert_allclose(in_silence, 1e-4 * 4 * (0.03 + 0.01))


def test_the_answer_leads_with_the_power_and_names_the_first_battery():
    answer = mwrc.answer(study())
    text, best = first_words(study()), answer.table.iloc[0]
    stated = re.match(
        r"XOR broadcast consumes the least of 5 schemes: (\S+) µW .* (\S+) nJ/bit", text
    )
    assert float(stated[1]) == pytest.approx(1e6 * best.p_drawn, rel=5e-3)
    assert float(stated[2]) == pytest.approx(1e9 * best.p_drawn / 1500, rel=5e-3)
    years = re.search(r"the battery of user 3 runs out first, after (\S+) years", text)[1]
    assert float(years) == pytest.approx(best.lifetime_3 / YEAR, rel=5e-3)
    assert best.lifetime_3 < min(best.lifetime_1, best.lifetime_2, best.lifetime_relay)
    for words in ("awake for about", "Waking up costs nothing", "pays for whole chains"):
        assert words in text
    for words in ("always have more data", "class B", "lasts longer:"):
        assert words not in text


def test_another_schemes_first_battery_may_last_longer():
    text = first_words(study(schemes=["tdma", "direct"], relay={"battery": "100 mAh"}))
    assert text.startswith("TDMA consumes the least")
    assert "the battery of the relay runs out first" in text
    assert "With Direct, the first battery lasts longer" in text


def test_without_traffic_or_roll_off_the_answer_says_what_that_hides():
    own = study(**LINEAR, min_rate="500 bit/s", time_sharing=True, schemes=["direct"])
    text = first_words(own)
    assert "The users always have more data to send. Direct carries" in text
    assert "give them as traffic" in text
    slots = mwrc.maximize_gee(network := own.network("direct"), "direct", **own.options).slots
    more = np.sqrt(slots.p_user * network.p_user_max) - slots.p_user
    percent = (
        100 * np.sum(slots.share * more.sum(axis=-1) / 0.4) / np.sum(slots.share * slots.p_drawn)
    )
    stated = re.search(r"would consume (\S+) % more", text)[1]
    assert float(stated) == pytest.approx(percent, abs=1)
    assert "as traffic" not in first_words(study("campus", schemes=["tdma"]))


def test_the_advice_on_class_b_can_be_followed():
    keys = {"channels": {"draws": 2}, "schemes": ["af_ian"], "snr_db": 30}
    text = first_words(study("three_boards", **keys))
    advice = re.search(r"With (time_sharing.*) and (.*), hardware.(pa_rolloff: \S+) solves", text)
    keys |= yaml.safe_load(f"{{{advice[1]}, {advice[2]}, hardware: {{{advice[3]}}}}}")
    assert study("three_boards", **keys).setup.rolls_off


def test_traffic_that_cannot_be_carried_is_an_outage():
    text = in_one_line(mwrc.answer(study(**LINEAR, traffic="1 Mbit/s", schemes=["tdma"])))
    assert "No scheme can carry the traffic of 1 Mbit/s" in text
    carried = re.search(r"of each user's traffic: (\S+ kbit/s)", text)[1]
    assert mwrc.solve_study(study(**LINEAR, traffic=carried, schemes=["tdma"])).feasible.all()
    fading = {"channels": {"fading": "rayleigh", "draws": 30}, "schemes": ["tdma"]}
    assert "cannot carry the traffic on" in first_words(study(**LINEAR, **fading, traffic=0.4))


def test_the_page_has_the_given_parts_and_the_direct_links():
    own = study(**LINEAR, schemes=["tdma", "direct"])
    means = means_of(own, channels := channels_of(own))
    found = sample.examine(channels, means, question_of(own))
    assert {*found.budget.part} == {"transmitter", "receiver", "decoder", "users", "relay"}
    assert {*found.ranking.part} == {"transmitter", "receiver", "amplifier"}
    of_hardware = {key for key in found.break_even.key if key.startswith("hardware.")}
    assert of_hardware == {"hardware.transmitter", "hardware.receiver", "hardware.pa_efficiency"}
    assert "traffic" in found.break_even.key
    tables = {name: getattr(found, name) for name in files.STUDY_TABLES}
    page, csv, latex = files.of_study(study=own.about, inherited={}, means=means, **tables)
    assert page.count("Distance to the next user (m)") == 2  # in the answer, and among the links
    assert "lifetime_relay_seconds" in csv
    assert "Battery life" in latex


def test_an_edit_of_a_battery_changes_no_job_that_solves():
    one, other = study(), study(battery="1 Wh")
    assert question_of(one) == question_of(other)
    assert repr(one.systems) == repr(other.systems)


def test_heights_lengthen_the_links_and_the_relays_antenna_lifts_only_its_own():
    places = {"positions": [[30, 0], [0, 40, 0], [0, 0, 80]], "path_loss_exponent": 2}
    low, high = (
        channels_of(study(channels=places | {"relay_z": 40}, relay={"antenna_gain_db": gain}))
        for gain in (0, 10)
    )
    at_one_metre = (299792458 / (4 * np.pi * 868e6)) ** 2
    lengths = {"uplink_gain_1": 50, "uplink_gain_3": 40, "direct_gain_2": np.hypot(40, 80)}
    for link, length in lengths.items():
        assert low[link] == pytest.approx(at_one_metre / length**2)
    assert high.downlink_gain_2 == pytest.approx(10 * low.downlink_gain_2)
    assert high.direct_gain_1 == low.direct_gain_1


@pytest.mark.parametrize(
    ("parent", "key", "values"),
    [
        ("campus", "traffic", ["10 Mbit/s", "200 Mbit/s"]),
        ("campus", "hardware.pa_rolloff", [0, 0.5]),
        ("sensors", "p_user_max", ["10 dBm", "20 dBm"]),
        ("sensors", "hardware.receiver", ["2 mA", "20 mA"]),
        ("sensors", "channels.relay_z", [0, 500]),
        ("sensors", "relay.antenna_gain_db", [0, 10]),
    ],
)
def test_a_sweeps_points_are_the_changed_studies(parent, key, values):
    config = configured(parent, {"vary": {key: values}}, schemes=["tdma"])
    assert config.warnings == []
    points = mwrc.solve_sweep(config.sweeps["map"])
    for value, gee in zip(values, points.gee, strict=True):
        section, _, name = key.rpartition(".")
        changed = study(
            parent, schemes=["tdma"], **{section: {name: value}} if section else {key: value}
        )
        assert gee == pytest.approx(mwrc.solve_study(changed).gee[0], rel=1e-3)


def test_a_child_replaces_floors_by_traffic_and_parts_by_chains():
    chains = {"transmitter": "100 mW", "receiver": "200 mW"}
    child = study("campus", traffic="1 Mbit/s", hardware=chains, equal_rates=True)
    network = child.network("af_ian")
    assert (network.min_rate.max(), network.p_circuit) == (0, pytest.approx(1.2))
    assert not child.switches.equal_rates
    assert study(min_rate=0.1, time_sharing=True).network("df").traffic is None
    mixed = study(
        relay={"hardware": PARTS | {"supply": 5}, "battery": "1 Ah"},
    )
    of_a_chip = study().network("tdma").p_circuit / 4
    assert mixed.network("tdma").p_circuit == pytest.approx(3 * of_a_chip + 35e-3)
    assert mixed.setup.batteries[3] == 5 * 3600


@pytest.mark.parametrize(
    ("parent", "changes", "problem"),
    [
        ("campus", {"traffic": 1, "min_rate": 1}, "mine.traffic: replaces min_rate"),
        ("campus", {"traffic": 1, "time_sharing": False}, "time_sharing: contradicts traffic"),
        ("campus", {"traffic": 1, "methods": "alternating"}, "cannot honour traffic"),
        ("campus", {"traffic": 0}, "mine.traffic: is 0 for all"),
        ("campus", {"hardware": {"lna": "5 mA"}}, "hardware.lna = '5 mA': is in mA"),
        ("campus", {"battery": "2400 mAh"}, "needs hardware.supply"),
        ("campus", {"hardware": {"transmitter": 1}}, "mine.hardware: lacks receiver"),
        ("campus", {"relay": {"hardware": {"receiver": 1}}}, "relay.hardware: lacks transmitter"),
        ("campus", {"hardware": {"pa_rolloff": 1}}, "hardware.pa_rolloff = 1: must be below 1"),
        (
            "campus",
            {"hardware": {"pa_rolloff": 0.5}, "time_sharing": False, "sleep_share": 1},
            "needs time_sharing",
        ),
        (
            "sensors",
            {"hardware": {"receiver": 1, "lna": 1}},
            "is a whole chain, and hardware.lna is a part",
        ),
        ("sensors", {"relay": {"hardware": {"lna": 1}}}, "relay.hardware: lacks mixer"),
        ("sensors", {"relay": {"hardware": {"supply": 5}}}, "Add relay.hardware.transmitter"),
        ("sensors", {"battery": 2400}, "mine.battery = 2400: needs its unit"),
        ("sensors", {"p_circuit": {"df": 1}, "schemes": "df"}, "battery: needs hardware in place"),
        ("sensors", {"long_term": True}, "pa_rolloff: cannot be solved with long_term"),
        ("three_boards", {"scenario": "low_noise", "battery": "1 Wh"}, "battery: needs hardware"),
        ("sensors", {"sweep": {"vary": {"battery": ["1 Wh"]}}}, "It changes no optimum"),
        ("sensors", {"sweep": {"vary": {"min_rate": [1]}}}, "has no effect beside traffic"),
        ("campus", {"sweep": {"vary": {"traffic.1": [1]}}}, "needs the other users' traffic"),
    ],
)
def test_bad_input_names_its_key(parent, changes, problem):
    with pytest.raises(ValueError, match=re.escape(problem)):
        configured(parent, **changes)


def test_a_chip_does_not_inherit_the_decoder_of_parts():
    chip = {"transmitter": "100 mW", "receiver": "200 mW"}
    assert study("three_boards", hardware=chip).network("df").p_circuit == pytest.approx(1.2)
    at_relay = study("campus", relay={"hardware": chip}).setup
    assert (at_relay.hardware.decoder, at_relay.relay_hardware.decoder) == (0.04, 0)
    own = study("campus", hardware=chip | {"decoder": "1 mW"})
    assert own.setup.hardware.decoder == 1e-3


def test_without_sleep_silence_follows_a_replaced_circuit_power():
    network = study("campus", sleep_share=1, long_term=True).network("df")
    assert network.p_silent is None


def test_a_rival_that_lasts_longer_on_fewer_bits_says_so():
    endless = {"min_rate": 0, "time_sharing": True, "schemes": ["xor", "direct"]}
    own = study(**LINEAR, **endless, relay={"battery": "9 mAh"}, channels={"direct_loss_db": 9})
    assert re.search(r"lasts longer: [^:]* It then carries \d+ % fewer bits", first_words(own))


def test_a_sweep_of_traffic_gets_the_figure_of_throughput():
    sweep = configured(sweep={"vary": {"traffic": ["43.2 Mbit/day", "1 kbit/s"]}}).sweeps["map"]
    assert sweep.variation.varied_floors == ["traffic"]
    assert sweep.variation.vary["traffic"][1] == 2 * sweep.variation.vary["traffic"][0]
