"""What Snakemake makes of the command line that `mwrc reproduce` hands to it."""

import os
import sys
from pathlib import Path

import pytest
from projects import ROOT
from snakemake.cli import parse_args

from mwrc import cli


@pytest.fixture
def reproduce(tmp_path, monkeypatch):
    def parsed(line):
        handed = []
        monkeypatch.setattr(os, "execv", lambda _, words: handed.extend(words))
        monkeypatch.setattr(sys, "argv", ["mwrc", "reproduce", *line.split()])
        cli.main()
        return parse_args(handed[handed.index("snakemake") + 1 :])[1]

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "settings"))
    monkeypatch.delenv("SNAKEMAKE_PROFILE", raising=False)
    for name in ("a.yaml", "b"):
        Path(name).write_text("game: null")
    return parsed


def write_profile(folder, text):
    Path(folder).mkdir(parents=True)
    Path(folder, "config.yaml").write_text(text)


@pytest.mark.parametrize(
    "line",
    [
        "street",
        "street --cores 2",
        "--cores 2 street",
        "-n -c2 street",
        "--profile slurm street",
        "--configfile a.yaml street",
        "--configfile a.yaml b --cores 2 street",
        "--config game=null street -n",
        "--default-resources qos=long slurm_account=a street",
        "--forcerun compute_rates --cores 2 street",
        "--quiet rules -d work street",
        "--forcerun compute_rates -- street",
    ],
)
def test_no_option_swallows_a_target(reproduce, line):
    assert list(reproduce(line).targets) == ["street"]


def test_options_keep_their_own_values(reproduce):
    asked = reproduce("first --configfile a.yaml b --config aa=1 bb=2 v1.5 -R one two -c 3 last")
    assert list(asked.targets) == ["first", "v1.5", "last"]
    assert (len(asked.configfile), asked.config, asked.cores) == (2, ["aa=1", "bb=2"], 3)
    assert set(asked.forcerun) == {"one", "two"}


@pytest.mark.parametrize("given", ["slurm", "workflow/profiles/slurm"])
def test_our_profile_is_found_by_its_name_and_by_its_path_in_a_checkout(reproduce, given):
    Path("slurm").mkdir()  # of logs, say
    assert reproduce(f"--profile {given}").profile == [str(ROOT / "workflow/profiles/slurm")]


@pytest.mark.parametrize("folder", ["slurm", "settings/snakemake/slurm"])
def test_the_users_own_profile_wins(reproduce, folder):
    write_profile(folder, "jobs: 7")
    assert reproduce("--profile slurm").jobs == 7


@pytest.mark.parametrize("given", ["wrong/slurm", "/wrong/slurm", "./slurm", "slrum"])
def test_a_wrong_profile_is_refused(reproduce, given):
    with pytest.raises(SystemExit, match=f"there is no profile {given}"):
        reproduce(f"--profile {given}")


@pytest.mark.parametrize(
    ("text", "line", "cores"),
    [("cores: 77", "", 77), ("jobs: 77", "", None), ("cores: 77", "-c 3", 3)],
)
def test_the_cores_of_a_profile_in_the_environment_count(reproduce, monkeypatch, text, line, cores):
    write_profile("mine", text)
    monkeypatch.setenv("SNAKEMAKE_PROFILE", "mine")
    assert reproduce(line).cores == cores


def test_all_cores_are_used_unless_a_profile_chooses(reproduce, monkeypatch):
    every = reproduce("--cores all").cores
    assert reproduce("").cores == every
    write_profile("mine", "keep-going: true")
    monkeypatch.setenv("SNAKEMAKE_PROFILE", "mine")
    assert reproduce("").cores == every
    write_profile("profiles/default", "cores: 77")
    monkeypatch.delenv("SNAKEMAKE_PROFILE")
    assert reproduce("").cores == 77
