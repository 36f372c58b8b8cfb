"""Each fact that a random study's answer prints, checked by typing it in and solving again."""

import re

import numpy as np
import pytest
import yaml
from street import configured, in_one_line

import mwrc
from benchmarks.random_studies import random_study
from mwrc.model.catalog import CATALOG

BY_NAME = {scheme.named: scheme.name for scheme in CATALOG}
RTOL = 1e-3
STUDIES = [(seed, 1) for seed in (3, 10, 18, 21, 28, 35, 44, 46)]
STUDIES += [(46, 40), (3, 100), (28, 150), (35, 120), (44, 25)]
DEPLOYMENTS = [(3, 1, 0), (28, 1, 0.5), (46, 20, 0)]  # and the roll-off


def study_of(keys, **change):
    layer = {"mine": keys, "typed": {"extends": "mine", **change}}
    return configured(asymmetric=layer).asymmetric["typed"]


def mean_gees(keys, **change):
    optima = mwrc.solve_study(study_of(keys, **change))
    assert optima.converged.all()
    return optima.groupby("scheme").gee.mean()


def leaders(gees):
    """Those within the solver's tolerance of the highest."""
    return set(gees.index[(gees > 0) & (gees * (1 + 2 * RTOL) >= gees.max())]) or {"none"}


def nested(key, value):
    for part in reversed(key.split(".")):
        value = {part: value}
    return value


def typed_in(keys, what, new):
    """The keys that a line of the answer stands for. `new` may be a plain number too."""
    channels, link = keys["channels"], keys["link"]
    if moved := re.fullmatch(r"(?:raised|lowered) to (.*)", new):
        return nested(what, yaml.safe_load(moved[1]))
    if farthest := re.fullmatch(r"the farthest at (.*) m", new):
        given = np.array(channels["positions"])
        scaled = given * float(farthest[1]) / np.hypot(*given.T).max()
        return nested("channels.positions", scaled.tolist())
    gains = {"3 dB lower": -3, "3 dB higher": 3}
    if what == "every gain":
        return nested("link.antenna_gain_db", link["antenna_gain_db"] + gains[new])
    if what == "the direct links":
        return nested("channels.direct_loss_db", channels["direct_loss_db"] - 3)
    if what == "time_sharing":
        return {"time_sharing": False, "release_idle_receivers": True}
    if new.startswith("full"):
        return {"duplex": "full", "cancellation_db": 100}
    return {what: 2 * keys[what] if new == "doubled" else new}


def stated_changes(text):
    for heading, lines in re.findall(r"^(.* would .*):\n((?:  .*\n?)+)", text, re.M):
        who = re.search(r"(?:put|, with) (.*) ahead", heading)
        for line in lines.splitlines():
            what, new, *_ = re.split(r"\s{3,}", line.strip())
            yield BY_NAME[who[1]] if who else "none", what, new


def a_little_before(new, key):
    """The same line with its value 10 % or 0.5 dB nearer, unless that passes the given one."""
    words, unit = re.fullmatch(r"(\D*?)-?[\d.]+(.*)", new).groups()
    is_up = (
        key.upper > key.value if "farthest" in words and np.isnan(key.lower) else "raised" in words
    )
    near = key.holds_to if is_up else key.holds_from
    far = key.upper if is_up else key.lower
    if key.unit == "dB":
        assert abs(far - near) <= 0.5 + 1e-9
        return f"{words}{near}{unit}"
    assert abs(np.log(far / near)) <= np.log(1.1)
    return re.sub(r"\d[\d.]*", lambda own: f"{float(own[0]) * near / far:.6g}", new)


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "draws", "rolloff"), DEPLOYMENTS)
def test_every_stated_change_holds_with_traffic(seed, draws, rolloff):
    keys = random_study(seed, draws) | {"min_rate": None, "traffic": 0.05, "sleep_share": 0.01}
    keys["hardware"]["pa_rolloff"] = rolloff
    check_the_changes(keys, mwrc.answer(study_of(keys)), mean_gees(keys))


@pytest.mark.sampled
@pytest.mark.parametrize(("seed", "draws"), STUDIES)
def test_every_stated_fact_holds_on_all_channels(seed, draws):
    keys = random_study(seed, draws)
    answer = mwrc.answer(study_of(keys))
    text, gees = str(answer), mean_gees(keys)
    first, value, prefix = re.search(
        r"[:.] ([^:.]+?) (?:is the most|leads,|is the only).*? with (\S+) (\w?)bit/J",
        in_one_line(text),
    ).groups()
    assert BY_NAME[first] == gees.idxmax()
    stated = float(value) * 1000 ** (" kMGT".index(prefix or " "))
    assert stated == pytest.approx(gees.max() * keys["link"]["bandwidth"], rel=5e-3)
    check_the_changes(keys, answer, gees)


def check_the_changes(keys, answer, gees):
    text, checked = str(answer), 0
    rows, now = answer.break_even.set_index("key"), leaders(gees)
    for leader, what, new in stated_changes(text):
        after = mean_gees(keys, **typed_in(keys, what, new))
        assert leader in leaders(after), (what, new)
        assert leader == "none" or after[leader] > after[gees.idxmax()], (what, new)
        if re.search("raised|lowered|farthest", new):
            before = a_little_before(new, rows.loc[what.partition(",")[0]])
            assert now & leaders(mean_gees(keys, **typed_in(keys, what, before))), (what, before)
        checked += 1

    if needed := re.search(r"ull duplex needs (\S+) dB of cancellation to beat", in_one_line(text)):
        relaying = [scheme for scheme in keys["schemes"] if scheme != "direct"]
        half = mean_gees(keys, duplex="half")[relaying].max()
        short, enough = (
            mean_gees(keys, duplex="full", cancellation_db=float(needed[1]) - less)[relaying].max()
            for less in (0.5, 0)
        )
        assert short <= half * (1 + 2 * RTOL) and half < enough
        checked += 1
    assert checked
