"""The cluster profiles, as Snakemake reads them, beside stand-ins for Slurm's commands."""

import os
import shlex
import subprocess

import pytest
from projects import ROOT
from snakemake.profiles import ProfileConfigFileParser

LIVE = """PENDING CONFIGURING RUNNING COMPLETING SUSPENDED STOPPED STAGE_OUT SIGNALING RESIZING
REQUEUED REQUEUE_HOLD REQUEUE_FED RESV_DEL_HOLD SPECIAL_EXIT REVOKED"""
FINAL = "BOOT_FAIL CANCELLED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED TIMEOUT"
WARNING = "squeue: warning: a plugin FAILED to load"
SLOWEST_CHECK = 180  # seconds, in the Slurm plugin


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")

    def write(name, script):
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)

    return write


def profile(name):
    with (ROOT / "workflow/profiles" / name / "config.yaml").open() as file:
        return ProfileConfigFileParser().parse(file)


def status(job="42"):
    line = f"{profile('generic')['cluster-generic-status-cmd']} '{job}'"
    return subprocess.check_output(line, shell=True, text=True)


@pytest.mark.parametrize(
    ("printed", "complaint", "code", "verdict"),
    [
        *((state, "", 0, "running") for state in LIVE.split()),
        *((state, "", 0, "failed") for state in FINAL.split()),
        ("COMPLETED", "", 0, "success"),
        ("COMPLETED", WARNING, 0, "success"),
        ("RUNNING", WARNING, 0, "running"),
        ("TIMEOUT", WARNING, 0, "failed"),
        ("", "slurm_load_jobs error: Socket timed out on send/recv operation", 1, "running"),
        ("", "slurm_load_jobs error: Zero Bytes were transmitted or received", 1, "running"),
        ("", "", 1, "running"),
        ("", "slurm_load_jobs error: Invalid job id specified", 1, "failed"),
        ("", "", 0, "failed"),
        ("", WARNING, 0, "failed"),
    ],
)
def test_only_a_final_state_or_an_unknown_id_fails(stand_in, printed, complaint, code, verdict):
    stand_in("squeue", f"echo {shlex.quote(complaint)} >&2; echo {printed}; exit {code}")
    assert status() == f"{verdict}\n"


def test_squeue_gets_the_bare_id_and_none_of_the_users_filters(stand_in, monkeypatch):
    monkeypatch.setenv("SQUEUE_PARTITION", "other")
    stand_in("squeue", 'case "$*$SQUEUE_PARTITION" in *"-j 42") echo RUNNING;; esac')
    assert status("42;cluster") == "running\n"


def test_a_missing_squeue_stops_the_run(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(subprocess.CalledProcessError):
        status()


@pytest.mark.parametrize("min_job_age", [2, 15, 120, 180, 239, 240, 300, 3600])
def test_the_plugin_keeps_to_squeue_only_where_no_job_can_be_missed(stand_in, min_job_age):
    stand_in("scontrol", f"echo 'MinJobAge = {min_job_age} sec'")
    interval = int(profile("slurm")["slurm-init-seconds-before-status-checks"])
    keeps_to_squeue = min_job_age >= 3 * interval
    assert keeps_to_squeue == (min_job_age >= SLOWEST_CHECK + 60)
    assert (interval == 5) == keeps_to_squeue
