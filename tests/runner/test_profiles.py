"""How the cluster profiles submit and watch jobs, beside stand-ins for Slurm's commands."""

import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from projects import stand_in

from mwrc.runner import slurm

LIVE = """PENDING CONFIGURING RUNNING COMPLETING SUSPENDED STOPPED STAGE_OUT SIGNALING RESIZING
REQUEUED REQUEUE_HOLD REQUEUE_FED RESV_DEL_HOLD SPECIAL_EXIT REVOKED"""
FINAL = "BOOT_FAIL CANCELLED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED TIMEOUT"
WARNING = "squeue: warning: a plugin FAILED to load"
TIMED_OUT = "slurm_load_jobs error: Socket timed out on send/recv operation"
COMMAND = [sys.executable, "-m", "mwrc.runner.slurm"]


def status(job):
    return slurm.status(job, Path("completed"))


@pytest.fixture(autouse=True)
def only_stand_ins(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def once_listed(tmp_path, monkeypatch):
    monkeypatch.setattr(slurm, "SECONDS_BETWEEN_QUERIES", 0)
    stand_in(tmp_path, "squeue", "echo '42|PENDING'")
    assert status("42") == "running"


@pytest.mark.usefixtures("once_listed")
@pytest.mark.parametrize(
    ("printed", "complaint", "code", "verdict", "said"),
    [
        *((f"42|{state}", "", 0, "running", "") for state in LIVE.split()),
        *((f"42|{state}", "", 0, "failed", f"ended as {state}") for state in FINAL.split()),
        ("421|FAILED\n42|COMPLETED", WARNING, 0, "success", ""),
        ("42|RUNNING", "squeue: error: an option of slurm.conf is ignored", 0, "running", ""),
        ("", TIMED_OUT, 1, "running", "Socket timed out"),
        ("", TIMED_OUT, 0, "running", "Socket timed out"),
        ("", "", 1, "running", "Waiting for squeue"),
        ("421|RUNNING", "", 0, "failed", "forgotten job 42"),
        ("", WARNING, 0, "failed", "forgotten job 42"),
    ],
)
def test_only_a_final_state_or_a_forgotten_job_fails(
    tmp_path, capsys, printed, complaint, code, verdict, said
):
    script = f"echo {shlex.quote(complaint)} >&2; echo {shlex.quote(printed)}; exit {code}"
    stand_in(tmp_path, "squeue", script)
    assert status("42") == verdict
    message = capsys.readouterr().err
    assert said in message if said else not message


@pytest.mark.usefixtures("once_listed")
@pytest.mark.parametrize(
    ("sacct", "verdict"),
    [
        ("echo ' COMPLETED '", "success"),
        ("echo 'CANCELLED by 1000'", "failed"),
        ("echo RUNNING", "failed"),
        ("echo Slurm accounting storage is disabled >&2; exit 1", "failed"),
    ],
)
def test_the_accounting_can_vouch_for_a_forgotten_job(tmp_path, sacct, verdict):
    stand_in(tmp_path, "squeue", "")
    stand_in(tmp_path, "sacct", sacct)
    assert status("42") == verdict


def test_a_forgotten_job_can_vouch_for_itself(tmp_path):
    stand_in(tmp_path, "squeue", "")
    Path("completed").touch()
    assert status("42") == "success"


def test_a_job_that_was_never_listed_stops_the_run(tmp_path):
    stand_in(tmp_path, "squeue", "echo '421|RUNNING'")
    stand_in(tmp_path, "sacct", "echo COMPLETED")  # of another job, on the wrong cluster
    done = subprocess.run([*COMMAND, "status", "42"], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.startswith("mwrc: squeue has never listed job 42,")


@pytest.mark.parametrize(
    ("printed", "job"),
    [
        ("Welcome to node 7\n2026\n123", "123"),
        ("123;b\nYou have 40 hours left", "123;b"),
        ("Quota: 5 %\nSubmitted batch job 123 on cluster b", "123;b"),
        ("Down for repairs", "unnumbered"),
    ],
)
def test_a_banner_is_not_the_jobs_number(tmp_path, printed, job):
    stand_in(tmp_path, "sbatch", f"echo {shlex.quote(printed)}")
    (tmp_path / "job").write_text('# properties = {"resources": {}}')
    done = subprocess.run([*COMMAND, "submit", "job"], capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == (f"{job}\n", f"{printed}\n")


def test_a_changed_plugin_stops_only_a_run_that_uses_it():
    script = """
from mwrc.runner.slurm_plugin import adapt_once_used
class Executor: ...
adapt_once_used(Executor)
print("a local run goes on", flush=True)
Executor()
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (1, "a local run goes on\n")
    assert "version of snakemake-executor-plugin-slurm" in done.stderr


def test_one_answer_serves_all_jobs_until_it_is_old_or_lacks_one(tmp_path, monkeypatch):
    def queue(*lines):
        stand_in(tmp_path, "squeue", f"echo >> calls; printf '%s\\n' {shlex.join(lines)}")

    monkeypatch.setattr(slurm, "SECONDS_BETWEEN_QUERIES", 3600)
    queue(*(f"{job}|RUNNING" for job in range(50)))
    assert {status(str(job)) for job in range(50)} == {"running"}
    assert (tmp_path / "calls").read_text() == "\n"
    queue("0|RUNNING", "50|PENDING")
    assert status("50") == "running"
    queue("0|COMPLETED")
    assert status("0") == "running"
    monkeypatch.setattr(slurm, "SECONDS_BETWEEN_QUERIES", 0)
    assert status("0") == "success"


def test_a_job_outlasts_any_number_of_failed_calls(tmp_path, monkeypatch):
    monkeypatch.setattr(slurm, "SECONDS_BETWEEN_QUERIES", 0)
    stand_in(tmp_path, "squeue", "exit 1")
    assert {status("42") for _ in range(20)} == {"running"}
    stand_in(tmp_path, "squeue", "echo '42|COMPLETED'")
    assert status("42") == "success"


def test_squeue_gets_the_jobs_cluster_and_none_of_the_users_filters(tmp_path, monkeypatch):
    monkeypatch.setenv("SQUEUE_PARTITION", "other")
    on_b = """*--clusters=b) echo CLUSTER: b; echo '42|RUNNING';; *) echo '42|COMPLETED'"""
    stand_in(tmp_path, "squeue", f'case "$*$SQUEUE_PARTITION" in {on_b};; esac')
    assert [status("42"), status("42;b")] == ["success", "running"]
    monkeypatch.setenv("SBATCH_CLUSTERS", "b")
    assert status("42") == "running"


def test_a_missing_squeue_stops_the_run():
    done = subprocess.run([*COMMAND, "status", "42"], capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr == f"mwrc: [Errno 2] {os.strerror(2)}: 'squeue'\n"


@pytest.mark.parametrize("account", ["abc@cpu", "a b; $(exit 1) 'c' \"d\"", 1234])
def test_sbatch_gets_the_resources_as_they_were_typed(tmp_path, account):
    stand_in(tmp_path, "sbatch", "printf '%s\\n' \"$@\" > asked; echo 1")
    resources = {"mem_mb": 5, "slurm_account": account, "slurm_partition": "short,long", "qos": "x"}
    (tmp_path / "my job").write_text(
        f"#!/bin/sh\n# properties = {json.dumps({'resources': resources})}"
    )
    subprocess.run([*COMMAND, "submit", "--time=3", "my job"], check=True)
    printed = Path("asked").read_text()
    chosen = [f"--account={account}", "--partition=short,long", "--qos=x"]
    assert printed.splitlines() == ["--parsable", "--time=3", *chosen, "my job"]


@pytest.mark.parametrize(("variable", "default"), [("", ""), ("c", "--clusters=c ")])
def test_each_job_is_cancelled_on_its_cluster_whatever_the_users_filters(
    tmp_path, monkeypatch, variable, default
):
    monkeypatch.setenv("SBATCH_CLUSTERS", variable)
    monkeypatch.setenv("SCANCEL_PARTITION", "other")
    stand_in(tmp_path, "scancel", 'echo "$*$SCANCEL_PARTITION" >> calls; exit 1')
    subprocess.run([*COMMAND, "cancel", "1;a", "2;b", "3_1;a", "4"], check=True)
    calls = (tmp_path / "calls").read_text().splitlines()
    assert calls == ["--clusters=a 1 3_1", "--clusters=b 2", f"{default}4"]
