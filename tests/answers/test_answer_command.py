"""`mwrc answer` and `mwrc.answer`, as a user meets them."""

import gc
import re
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from projects import ENVIRONMENT
from street import in_one_line

import mwrc
from mwrc import cli
from mwrc.answers import library

CONFIG = """
asymmetric:
  mine:
    scenario: board_to_board
    link: {frequency: 28 GHz, bandwidth: 400 MHz, noise_figure_db: 7, temperature: 290 K}
    channels: {distances: [20 m, 50 m, 120 m]}
    p_user_max: 23 dBm
    p_relay_max: 30 dBm
    min_rate: 200 Mbit/s
    time_sharing: true
    schemes: [df, tdma]
  child: {extends: mine, schemes: [tdma]}
sweeps:
  cancelling: {study: mine, vary: {cancellation_db: [100, 130]}}
"""
FROM_A_FILE = """
asymmetric:
  site:
    scenario: board_to_board
    channels: {file: gains.csv, uplink: [a, b, c], values: gain_db}
    snr_db: 20
    release_idle_receivers: true
    schemes: [df]
"""


@pytest.fixture
def ask(tmp_path, monkeypatch, capsys):
    def printed(*words):
        monkeypatch.setattr(sys, "argv", ["mwrc", "answer", *words])
        cli.main()
        return capsys.readouterr()

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(gc, "set_threshold", lambda _: None)
    monkeypatch.setattr(cli, "end_at_once_on_interrupt", lambda: None)
    Path("mine.yaml").write_text(CONFIG)
    return printed


def study(name="mine"):
    return mwrc.load_config("mine.yaml").asymmetric[name]


def test_it_prints_what_the_call_prints_for_each_study_of_the_file(ask):
    printed = ask("mine.yaml")
    assert printed.out == f"{mwrc.answer(study())}\n\n{mwrc.answer(study('child'))}\n"
    assert printed.err == ""


def test_the_call_has_the_numbers_of_the_optima(ask):
    answer, optima = mwrc.answer(study()), mwrc.solve_study(study())
    assert answer.winners == [optima.scheme[optima.gee.idxmax()]]
    gees = dict(zip(optima.scheme, optima.gee, strict=True))
    assert dict(zip(answer.table.scheme, answer.table.gee, strict=True)) == gees
    assert answer.what_if.query("change == 'as given'").gee.tolist() == list(gees.values())
    with pytest.raises(TypeError, match=r"load_config\(\).asymmetric"):
        mwrc.answer("mine")


def test_in_a_notebook_a_name_stays_text(ask):
    html = mwrc.answer(replace(study("child"), name="<b>x"))._repr_html_()
    assert "Study &lt;b&gt;x" in html
    assert html.index("TDMA, which has no rival") < html.index("<table")


def test_a_change_is_shown_beside_the_answer_without_it(ask):
    changes = "hardware.adc=52mW", "channels.distances=[20 m, 50 m, 80 m]"
    printed = ask("mine.yaml", "child", "--set", changes[0], "--set", changes[1]).out
    before = mwrc.solve_study(study("child")).gee_bit_per_joule[0] / 1e6
    Path("mine.yaml").write_text(
        CONFIG.replace("120 m", "80 m").replace("[tdma]", "[tdma], hardware: {adc: 52 mW}")
    )
    after = mwrc.solve_study(study("child")).gee_bit_per_joule[0] / 1e6
    shown = re.search(r"^TDMA +(\S+) +(\S+) +(\S+)$", printed, re.M).groups()
    assert list(map(float, shown)) == pytest.approx(
        [before, after, 100 * (after / before - 1)], 5e-3
    )
    assert "Without the change, TDMA wins too." in printed


def test_a_change_need_not_suit_the_sweeps_of_its_study(ask):
    assert (
        "Without the change" in ask("mine.yaml", "mine", "--set", "duplex=half", "schemes=tdma").out
    )


def test_a_sweep_answers_by_its_name(ask):
    printed = ask("mine.yaml", "cancelling").out
    assert "TDMA wins at 100 dB. That changes between 100 dB and 130 dB." in printed


def test_a_likely_slip_is_warned_of(ask):
    printed = ask("mine.yaml", "child", "--set", "hardware.adc=52MW")
    assert printed.err.startswith("WARNING: asymmetric.child.hardware.adc")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["none.yaml"], "cannot read none.yaml"),
        (["mine.yaml", "mien"], "no study or sweep is named mien. Did you mean mine?"),
        (["mine.yaml", "board_to_board"], "That is a scenario"),
        (["mine.yaml", "evm=0.1"], "Put --set before a change."),
        (["mine.yaml", "--set", "hardware.acd=1mW"], "hardware.acd.*Did you mean adc"),
        (["mine.yaml", "--set", "hardware.adc=5Hz"], "cannot take the unit 'Hz'"),
        (["mine.yaml", "--set", "hardware.adc=52", "mW"], "--set mW: write key=value"),
        (["mine.yaml", "--set", "min_rate.3=1"], "give all three users' values"),
        (["mine.yaml", "--set", "evm="], "write key=value"),
        (["mine.yaml", "--set", "evm=[1"], "Check the brackets"),
        (["mine.yaml", "--set", "evm=0.1", "evm=0.2"], "evm is repeated"),
        (["mine.yaml", "--set", "channels={fading: rayleigh, draws: 1e11}"], "the maximum is"),
    ],
)
def test_bad_input_ends_with_a_message_and_before_any_answer(ask, capsys, words, message):
    with pytest.raises(SystemExit, match=message):
        ask(*words)
    assert capsys.readouterr().out == ""


def test_a_file_without_a_study_is_refused(ask):
    Path("other.yaml").write_text("game: null")
    with pytest.raises(SystemExit, match=r"other\.yaml has no study"):
        ask("other.yaml")


def test_it_writes_no_file_and_loads_nothing_heavy(tmp_path):
    (tmp_path / "mine.yaml").write_text(FROM_A_FILE)
    (tmp_path / "gains.csv").write_text("a,b,c\n-60,-65,-70\n-61,-66,-68\n")
    script = "import sys; from mwrc.cli import main; main(); print(*sys.modules)"
    line = [sys.executable, "-c", script, "answer", "mine.yaml"]
    run = subprocess.run(line, cwd=tmp_path, env=ENVIRONMENT, text=True, capture_output=True)
    assert "on average over 2 channels" in " ".join(run.stdout.split()), run.stderr
    assert {"snakemake", "pandas", "matplotlib", "jinja2"}.isdisjoint(run.stdout.split())
    assert "scipy.linalg" not in run.stdout.split()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["gains.csv", "mine.yaml"]


def test_a_sweep_over_the_relays_place_opens_with_the_best_spot(ask):
    placed = CONFIG.replace(
        "distances: [20 m, 50 m, 120 m]", "positions: [[0, 9], [0, -9], [9, 0]]"
    )
    Path("mine.yaml").write_text(
        placed.replace("cancellation_db: [100, 130]", "channels.relay_x: [-40, 2, 60]")
    )
    points = mwrc.solve_sweep(mwrc.load_config("mine.yaml").sweeps["cancelling"])
    best = points["channels.relay_x"][points.gee.idxmax()]
    printed = ask("mine.yaml", "cancelling").out
    assert printed.startswith(
        f"Sweep cancelling: The best of these spots for the relay is x = {best:g} m."
    )
    with pytest.raises(SystemExit, match="relay"):
        ask("mine.yaml", "mine", "--set", "channels.relay_x=9")


def test_a_change_that_moves_nothing_says_so(ask):
    idle = ask("mine.yaml", "mine", "--set", "chunk_size=7").out
    assert "moves no efficiency at all" in " ".join(idle.split())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("cancellation_db=90", "sweep cancelling varies cancellation_db itself"),
        ("evm=90 %", "sweep cancelling sets evm itself"),
        ("hardware={adc: 1 mW}", "sweep cancelling sets hardware.adc itself"),
        ("schemes=[df]", "sweep cancelling sets schemes itself"),
    ],
)
def test_a_key_that_the_sweep_fixes_or_varies_is_refused(ask, change, message):
    own = "130]}, fixed: {evm: 5 %, hardware.adc: 9 mW}, schemes: [tdma]"
    Path("mine.yaml").write_text(CONFIG.replace("130]}", own))
    with pytest.raises(SystemExit, match=message):
        ask("mine.yaml", "cancelling", "--set", change)
    assert "without the change" in ask("mine.yaml", "cancelling", "--set", "hardware.dac=1mW").out


def test_the_verdict_and_the_table_are_printed_before_the_search_starts(ask, capsys, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(library, "search", interrupted)
    with pytest.raises(SystemExit, match="130"):
        ask("mine.yaml", "mine")
    printed = capsys.readouterr().out
    assert printed.startswith("mine: DF is the most efficient")
    assert "TDMA: one message at a time" in printed and "Send at" in printed


def command(folder, *words, **environment):
    (folder / "mine.yaml").write_text(CONFIG)
    # A process that was started in the background ignores Ctrl-C.
    script = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
    script += "from mwrc.cli import main; main()"
    line = [sys.executable, "-c", script, "answer", "mine.yaml", *words]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(line, cwd=folder, env=ENVIRONMENT | environment, **pipes)


@pytest.mark.sampled
@pytest.mark.parametrize(("encoding", "interval"), [("cp1252", " ± "), ("ascii", " +/- ")])
def test_a_narrow_encoding_gets_all_of_the_answer(tmp_path, encoding, interval):
    drawn = "channels={fading: rician, k_factor_db: 30, draws: 3}"
    changes = "--set", drawn, "hardware.decoder=600mW"
    out, err = command(tmp_path, "mine", *changes, PYTHONIOENCODING=encoding).communicate()
    assert err == b""
    assert interval in in_one_line(out.decode(encoding))
    assert re.search(rb"^DF .* -\d+\.\d$", out, re.M)


@pytest.mark.parametrize(("how", "status"), [("closed pipe", 141), ("Ctrl-C", 130)])
def test_it_ends_quietly(tmp_path, how, status):
    with command(tmp_path, "mine", "child") as process:
        if how == "closed pipe":
            process.stdout.close()
        else:
            process.stdout.readline()
            process.send_signal(signal.SIGINT)
        assert (process.stderr.read(), process.wait()) == (b"", status)


def test_set_may_come_before_the_file(ask):
    assert ask("--set", "evm=8%", "mine.yaml", "child") == ask(
        "mine.yaml", "child", "--set", "evm=8%"
    )


@pytest.mark.parametrize(
    ("change", "hint"),
    [
        ("channels.distances=20,50,80", r"\[20, 50, 80\]"),
        ("hardware.evm=null", "hardware.evm = null: unknown key"),
    ],
)
def test_a_slip_in_set_gets_the_right_hint(ask, change, hint):
    with pytest.raises(SystemExit, match=hint):
        ask("mine.yaml", "child", "--set", change)
