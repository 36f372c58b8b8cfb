"""Written schemes in a config, and in what is said of its studies and sweeps."""

import re

import numpy as np
import pytest
import yaml
from matplotlib.figure import Figure
from projects import ROOT
from street import configured, in_one_line
from writing import turns

import mwrc
from mwrc.answers import tables
from mwrc.answers.library import means_of
from mwrc.cli import main
from mwrc.runner.arguments import encode
from mwrc.runner.calls import decode
from mwrc.settings.config import channels_of

HOPS = "R[k] <= C(x[k])", "R[k] <= C(y[k+1])"


def config_of(schemes, written=None, sweeps=None, **keys):
    study = {"extends": "street", "schemes": schemes, **keys}
    return configured(schemes=written or {}, asymmetric={"mine": study}, sweeps=sweeps or {})


def answer_to(*arguments, **keys):
    return mwrc.answer(config_of(*arguments, **keys).asymmetric["mine"])


def test_the_street_has_the_values_of_an_independent_search():
    rows = mwrc.solve_study(config_of(["outer", "xor", "df_xor", "lattice"]).asymmetric["mine"])
    assert rows.gee_bit_per_joule[1:].tolist() == pytest.approx(
        [77.85e6, 84.30e6, 77.85e6], rel=2e-3
    )
    assert rows.gee[0] > rows.gee[1:].max()
    by_node = rows[["p_drawn_1", "p_drawn_2", "p_drawn_3", "p_drawn_relay"]].sum(axis=1)
    np.testing.assert_allclose(by_node, rows.p_drawn)
    assert np.isnan(rows["route_coded[1]"][0])


def test_the_bound_has_no_more_decoders_than_a_listed_scheme_and_ignores_the_others():
    written = {"light": turns(*HOPS) | {"decoders": {"user": 0.5}}}
    alone, unlisted, listed = (
        config_of(["outer", "df", *more], own).asymmetric["mine"]
        for more, own in (([], {}), ([], written), (["light"], written))
    )
    assert alone.network("outer").p_circuit == unlisted.network("outer").p_circuit
    assert listed.network("outer").p_circuit == pytest.approx(
        alone.network("outer").p_circuit - 3 * 0.15
    )
    own = mwrc.maximize_gee(listed.network("outer"), "outer", **listed.options)
    assert own.gee.item() == pytest.approx(mwrc.solve_study(listed).gee[0])


def test_an_answer_says_what_they_assume_or_that_they_are_missing():
    with_them = in_one_line(answer_to(["tdma", "lattice"]))
    assert "stores bits in a buffer" in with_them
    assert "aligned in time and phase" in with_them
    assert "which often win" not in with_them
    assert "xor, df_xor and lattice, which often win" in in_one_line(answer_to(["tdma"]))
    in_halves = answer_to(["own"], {"own": turns(*HOPS)}, duplex="half", min_rate=0)
    assert "each hop has half" in in_one_line(in_halves)


def test_an_answer_says_which_formulas_ignore_the_gap():
    written = {"plain": turns("R[k] <= log2(1 + x[k])", HOPS[1]), "fair": turns(*HOPS)}
    text = in_one_line(answer_to(["plain", "fair", "lattice"], written, snr_gap_db=3, min_rate=0))
    assert "Some constraint of plain has neither C nor gap" in text


def test_a_notebooks_figure_has_the_label_and_a_study_takes_the_scheme_itself():
    config = config_of(["own"], {"own": turns(*HOPS) | {"label": "My turns"}})
    study = config.asymmetric["mine"]
    ax = mwrc.plot_study(mwrc.solve_study(study), Figure().subplots())
    assert [label.get_text() for label in ax.get_xticklabels()] == ["My turns"]
    assert study.network(config.schemes["own"]).shape == (1, 1)


def test_a_scheme_that_beats_the_cut_set_bound_does_not_win():
    written = {"greedy": turns("R[k] <= 3*C(x[k])", "R[k] <= 3*C(y[k+1])")}
    answer = answer_to(["df", "tdma", "greedy"], written)
    assert answer.winners == ["df"]
    assert "WARNING: greedy carries more than the cut-set bound" in in_one_line(answer)
    assert "greedy" not in {*answer.break_even.winner_below, *answer.break_even.winner_above}
    wrong = config_of(["df", "greedy"], written).asymmetric["mine"]
    latex = tables.as_latex(means_of(wrong, channels_of(wrong)), None, wrong.lineup)
    assert "greedy (beats the cut-set bound)" in latex
    sweeps = {"map": {"study": "mine", "vary": {"hardware.adc": [0.1, 0.4]}}}
    config = config_of(["df", "greedy"], written, sweeps)
    with pytest.warns(UserWarning, match="greedy beats the cut-set bound"):
        mwrc.solve_study(config.asymmetric["mine"])
    with pytest.warns(UserWarning, match="greedy beats the cut-set bound"):
        points = mwrc.solve_sweep(config.sweeps["map"])
    assert set(points.winners) == {"df"}
    assert points.beats_cut_set_greedy.all()


def test_hardware_says_how_it_takes_a_written_scheme():
    board = configured().scenarios["board_to_board"].setup.hardware
    with pytest.raises(ValueError, match=re.escape("define_scheme(extends='xor')")):
        board.p_circuit("xor")
    assert board.p_circuit(mwrc.define_scheme(extends="xor")) == board.p_circuit("tdma")


def test_long_term_leaves_them_out_with_a_note():
    answer = answer_to(["df", "xor"], long_term=True)
    assert "Left out: XOR broadcast, as long_term cannot" in in_one_line(answer)
    with pytest.raises(ValueError, match="long_term cannot take a written scheme"):
        config_of(["xor"], long_term=True)


def test_a_users_scheme_takes_the_place_of_ours_with_a_note():
    config = config_of(["xor"], {"xor": {"extends": "xor", "label": "Mine"}})
    assert config.schemes["xor"].label == "Mine"
    assert any("takes the place" in warning for warning in config.warnings)


@pytest.mark.parametrize(
    ("written", "problem"),
    [
        ({"a": {"extends": "b"}, "b": {"extends": "a"}}, "goes round in a circle"),
        (
            {"a": {"extends": "latice"}},
            "schemes.a.extends: there is no such scheme. Did you mean lattice",
        ),
        ({"a": turns("R[k] <= C(z)")}, "schemes.a.phases.turn.constraints: has the unknown name z"),
        ({"tdma": turns(*HOPS)}, "schemes.tdma: tdma is one of the paper's"),
        (["df"], "list them under a study's schemes"),
    ],
)
def test_a_fault_names_its_key(written, problem):
    with pytest.raises(ValueError, match=re.escape(problem)):
        config_of(["df"], written)


def test_a_scheme_travels_in_a_jobs_arguments():
    lineup = config_of(["outer", "df", "own"], {"own": turns(*HOPS)}).asymmetric["mine"].lineup
    assert decode(encode(lineup, set())) == lineup


def test_the_command_prints_a_scheme(capsys, monkeypatch):
    monkeypatch.setattr("sys.argv", ["mwrc", "scheme", "af_ian"])
    main()
    assert yaml.safe_load(capsys.readouterr().out)["schemes"]["my_af_ian"]["relay"] == "amplifies"


def test_the_manuals_scheme_has_the_values_that_it_states():
    page = (ROOT / "docs/schemes.md").read_text("utf-8")
    layer = yaml.safe_load(re.search(r"```yaml\n(.*?)```", page, re.S)[1])
    rows = mwrc.solve_study(configured(**layer).asymmetric["board"]).query("snr_db == 30")
    stated = [float(number) for number in re.findall(r"\d+\.\d+", page)]
    for gee in rows.gee_bit_per_joule / 1e9:
        assert min(abs(number - gee) for number in stated) < 0.07
