"""The numbers that the README and the tutorial state, computed from the configs that they show."""

import re
import shlex
from dataclasses import replace

import pytest
import yaml
from projects import DEFAULT_CONFIG, ROOT
from street import configured

import mwrc
from mwrc.answers.command import as_tree, print_answers
from mwrc.model.grids import grid_values
from mwrc.settings.load import load_layers

README, TUTORIAL = ((ROOT / name).read_text("utf-8") for name in ("README.md", "docs/tutorial.md"))
CAMPUS = ROOT / "config/examples/campus.yaml"
SLEEP = ROOT / "config/examples/sleep_map.yaml"


def config_in(page):
    return yaml.safe_load("".join(re.findall(r"```yaml\n(.*?)```", page, re.S)))


def gbit_per_joule(study):
    means = mwrc.solve_study(study).groupby("scheme", sort=False).gee_bit_per_joule.mean()
    return (means / 1e9).to_dict()


def as_printed(text):
    """Half a last digit, and the solver's gap."""
    return pytest.approx([float(number) for number in re.findall(r"\d+\.\d", text)], abs=0.09)


def readme_states(*numbers):
    """Whether one paragraph of it has these in a row, whatever its words are."""
    for paragraph in README.split("\n\n"):
        stated = [float(number) for number in re.findall(r"\d+\.\d\b", paragraph)]
        for first in range(len(stated)):
            if stated[first : first + len(numbers)] == pytest.approx(numbers, abs=0.09):
                return True
    return False


def without_numbers(text):  # the last digit lies within the solver's tolerance
    return re.sub(r"\d[\d.]*", "#", " ".join(text.split()))


def numbers_in(text):
    return [float(number) for number in re.findall(r"\d+(?:\.\d+)?", text)]


def test_the_campus_is_the_example():
    campus = yaml.safe_load(CAMPUS.read_text())["asymmetric"]["campus"]
    assert config_in(TUTORIAL)["asymmetric"]["campus"] == campus


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "changes"),
    [(README, []), (TUTORIAL, ["hardware.decoder=20mW"])],
    ids=["README", "set"],
)
def test_the_answers_are_those_that_the_command_prints(page, changes, capsys):
    shown = re.search(r"```text\n(campus.*?)```", page, re.S)[1]
    print_answers(CAMPUS, [], changes)
    printed = capsys.readouterr().out
    assert without_numbers(printed).startswith(without_numbers(shown))
    # Schedules that are as good can differ in a short slot, and so in a node's highest power.
    shown, printed = (re.sub(r"Send at \(dBm\).*", "Send at", text) for text in (shown, printed))
    # An optimum is flat in its powers and rates, so the tables can differ more than the sentences.
    for part, of_printed in zip(shown.split("\n\n"), printed.split("\n\n"), strict=False):
        stated, rel = numbers_in(part), 0.1 if "ser 1" in part else 0.03
        assert numbers_in(of_printed)[: len(stated)] == pytest.approx(stated, rel=rel, abs=0.25)


def test_each_change_of_the_tutorial_has_its_winner():
    rows = re.findall(r"\? \| `(.*)` \| ([\w ]+) \| ?(.*) \|", TUTORIAL)
    assert len(rows) == 10
    for changes, winner, gee in rows:
        layer = {"asymmetric": {"campus": as_tree(shlex.split(changes))}}
        study = load_layers([DEFAULT_CONFIG, CAMPUS], layer).asymmetric["campus"]
        found = gbit_per_joule(study)
        highest = max(found.values())
        best = [own.label for own in study.lineup if found[own.name] > 0.999 * highest]
        assert (" or ".join(best) or "none") == winner, changes
        assert highest == pytest.approx(float(gee or 0), abs=0.008), changes


def test_the_sensors_and_their_data_sheet():
    study = load_layers([DEFAULT_CONFIG, ROOT / "config/examples/sensors.yaml"]).asymmetric[
        "sensors"
    ]
    rows = mwrc.answer(study).table.set_index("scheme")
    assert rows.index[0] == "xor"
    assert 1e6 * rows.p_drawn.xor == pytest.approx(
        float(re.search(r"(\d+) µW", TUTORIAL)[1]), abs=2
    )
    years = [float(number) for number in re.findall(r"([\d.]+) years", TUTORIAL)]
    assert rows.lifetime_3[["xor", "direct"]].tolist() == pytest.approx(
        [365.25 * 86400 * own for own in years], rel=0.02
    )
    network = study.network("direct")
    sending = [
        mwrc.evaluate(replace(network, traffic=None), "direct", p_user=[watts, 0, 0], p_relay=0)
        for watts in (10**-1.6, 1e-3)
    ]
    milliamps = [own.p_drawn.item() / 3e-3 - 5.5 for own in sending]  # less the one receiver
    assert milliamps == pytest.approx([25.4, 8.7], abs=0.05)


def test_the_site_with_and_without_turns(monkeypatch):
    monkeypatch.chdir(ROOT)
    site = configured(**config_in(TUTORIAL)).asymmetric["site"]
    turns = gbit_per_joule(site)
    without = replace(site, switches=replace(site.switches, time_sharing=False), unset=[])
    no_turns = gbit_per_joule(without)
    assert list(turns.values()) == as_printed(re.search(r"\| With time.*", TUTORIAL)[0])
    assert list(no_turns.values())[:4] == as_printed(re.search(r"\| Without.*", TUTORIAL)[0])
    assert readme_states(turns["af_ian"], turns["tdma"], turns["af_snd"], no_turns["af_ian"])
    assert readme_states(*gbit_per_joule(replace(site, schemes=["lattice"])).values())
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
    assert readme_states(*(25 * gee for gee in found))


def test_the_board_with_real_radios():
    def best(**changes):
        layer = {"asymmetric": {"real_board": changes}, "sweeps": None}
        config = load_layers([DEFAULT_CONFIG, ROOT / "config/examples/radio_map.yaml"], layer)
        return max(gbit_per_joule(config.asymmetric["real_board"]).items(), key=lambda own: own[1])

    ideal = {"hardware": None}
    found = best(cancellation_db=70, **ideal), best(duplex="half", **ideal)
    schemes, gee = zip(*found, best(hardware={"adc_bits": 5}), strict=True)
    assert schemes == ("tdma", "nnc", "af_snd")
    assert readme_states(*gee)
    cases = (
        ideal | {"cancellation_db": 70},
        ideal | {"duplex": "half"},
        {"hardware": {"adc_bits": 5}},
    )
    assert readme_states(*(best(**case, schemes=["lattice"])[1] for case in cases))
    assert not readme_states(*(1.1 * own for own in gee))


@pytest.mark.parametrize(
    "example", sorted(CAMPUS.parent.glob("*.yaml")), ids=lambda path: path.stem
)
def test_each_sweep_of_an_example_has_a_winner_at_some_corner(example, monkeypatch):
    monkeypatch.chdir(ROOT)
    config = mwrc.load_config(example)
    assert {*config.sweeps, *config.asymmetric} > {"three_boards"}
    for sweep in config.sweeps.values():
        corners = {
            key: grid_values(grid)[[0, -1]].tolist() for key, grid in sweep.variation.vary.items()
        }
        points = mwrc.solve_sweep(replace(sweep, variation=replace(sweep.variation, vary=corners)))
        assert points.converged.all()
        assert set(points.winner) - {"none"}


def coarse_map(example, name):
    vary = {"min_rate": [0, 1, 2.25, 2.5, 3.25], "snr_db": [10, 20, 30]}
    files = [DEFAULT_CONFIG, ROOT / f"config/examples/{example}.yaml"]
    return mwrc.solve_sweep(load_layers(files, {"sweeps": {name: {"vary": vary}}}).sweeps[name])


@pytest.mark.slow
def test_what_the_tutorial_says_of_the_maps_of_floors():
    points = coarse_map("fair_map", "floor_and_snr").query("feasible")
    assert set(points.winner[points.min_rate <= 2.25]) == {"df"}
    assert set(points.query("min_rate > 2.25 and snr_db == 30").winner) == {"af_snd"}
    assert points.query("winner == 'nnc'").outage_nnc.min() > 0.9
    overall = points.filter(like="gee_overall_").idxmax(axis=1).str.removeprefix("gee_overall_")
    others = overall[overall != points.winner]
    assert len(points) / 4 < len(others) < 2 * (others == "tdma").sum()
    waiting = coarse_map("long_term_map", "waiting_floor_and_snr").query("feasible")
    assert set(waiting.winner[waiting.min_rate <= 2.25]) <= {"df", "tdma"}
    assert "nnc" not in set(waiting.winners)
    for now, before in zip(waiting.winners, points.winners[waiting.index], strict=True):
        assert set(now.split()) & set(before.split())
