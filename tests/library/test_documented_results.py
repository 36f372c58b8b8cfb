"""The numbers that the README and the tutorial state, computed from the configs that they show."""

import re
from dataclasses import replace

import pytest
import yaml
from projects import DEFAULT_CONFIG, ROOT
from street import EXAMPLE, configured

import mwrc
from mwrc.settings.load import load_layers

README, TUTORIAL = ((ROOT / name).read_text("utf-8") for name in ("README.md", "docs/tutorial.md"))
SLEEP = ROOT / "config/examples/sleep_map.yaml"


def config_in(page):
    return yaml.safe_load("".join(re.findall(r"```yaml\n(.*?)```", page, re.S)))


def gbit_per_joule(study):
    means = mwrc.solve_study(study).groupby("scheme", sort=False).gee_bit_per_joule.mean()
    return (means / 1e9).to_dict()


def as_printed(text):
    """Half a last digit, and the solver's gap."""
    return pytest.approx([float(number) for number in re.findall(r"\d+\.\d", text)], abs=0.09)


@pytest.mark.parametrize("page", [README, TUTORIAL], ids=["README", "tutorial"])
def test_the_street_is_the_example(page):
    street = yaml.safe_load(EXAMPLE.read_text())["asymmetric"]["street"]
    assert config_in(page)["asymmetric"]["street"] == street


def test_the_site_with_and_without_turns(monkeypatch):
    monkeypatch.chdir(ROOT)
    site = configured(**config_in(TUTORIAL)).asymmetric["site"]
    turns = gbit_per_joule(site)
    without = replace(site, switches=replace(site.switches, time_sharing=False), unset=[])
    no_turns = gbit_per_joule(without)
    assert list(turns.values()) == as_printed(re.search(r"\| With time.*", TUTORIAL)[0])
    assert list(no_turns.values())[:4] == as_printed(re.search(r"\| Without.*", TUTORIAL)[0])
    stated = re.search(r"for each user, it gives (.*?)On the", README, re.S)[1]
    assert [turns["af_ian"], turns["tdma"], turns["af_snd"], no_turns["af_ian"]] == as_printed(
        stated
    )
    best = gbit_per_joule(replace(site, schemes=["af_best"]))
    assert list(best.values()) == as_printed(re.search(r"it reaches (.*) Gbit/J", TUTORIAL)[1])


def test_the_sleeping_board():
    vary = {
        "sleep_share": [0.1, 0.55, 1],
        "min_rate": ["10 Gb/s", "50 Gb/s", "65 Gb/s", "110 Gb/s"],
    }
    config = load_layers([DEFAULT_CONFIG, SLEEP], {"sweeps": {"sleep_and_floor": {"vary": vary}}})
    points = mwrc.solve_sweep(config.sweeps["sleep_and_floor"])
    assert points.winner.tolist() == [
        *["af_ian", "af_ian", "af_snd"] * 2,
        *["tdma", "af_snd", "af_snd"],
        *["nnc"] * 3,
    ]
    found = [points.gee_af_ian[0], points.gee_af_snd[0], points.gee_af_snd[2]]
    stated = re.search(r"of their power, it gives (.*?)without sleep", README, re.S)[1]
    assert [25 * gee for gee in found] == as_printed(stated)


def test_the_board_with_real_radios():
    def best(**changes):
        layer = {"asymmetric": {"real_board": changes}, "sweeps": None}
        config = load_layers([DEFAULT_CONFIG, ROOT / "config/examples/radio_map.yaml"], layer)
        return max(gbit_per_joule(config.asymmetric["real_board"]).items(), key=lambda own: own[1])

    ideal = {"hardware": None}
    found = best(cancellation_db=70, **ideal), best(duplex="half", **ideal)
    schemes, gee = zip(*found, best(hardware={"adc_bits": 5}), strict=True)
    assert schemes == ("tdma", "nnc", "af_snd")
    assert list(gee) == as_printed(re.search(r"Real radios change(.*?)<img", README, re.S)[1])
