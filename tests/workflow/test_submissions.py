"""What a run asks of sbatch, and of scancel at Ctrl-C, beside stand-ins for Slurm's commands."""

import os
import re
import signal
import time

import pytest
from projects import ROOT, stand_in

pytestmark = pytest.mark.slow
SLURM = {
    # It takes jobs one by one, as they are numbered by their line.
    "sbatch": """exec 9> lock; flock 9; echo "$*" >> submitted; echo "$(wc -l < submitted);b" """,
    "squeue": "for job in 1 2 3 1_1 1_2 2_1 2_2 3_1; do echo $job'|PENDING'; done",
    "scancel": 'echo "$*" >> cancelled',
    "sinfo": "echo 'guessed*'",
    "sacct": "",
    "scontrol": "",
}
CURVE = "results/data/gee/unit_noise/df.exact.parquet"
SWEEP = """
sweeps:
  wide: {scenario: unit_noise, vary: {noise: {start: 1 mW, stop: 1 W, num: 5}}, chunk_size: 1}
"""
ARRAYS = "results/data/sweeps/wide.parquet", "--slurm-array-jobs", "solve_sweep_chunk"
HOST = f"""
module relay:
    snakefile: {str(ROOT / "Snakefile")!r}

use rule * from relay as relay_*

rule mine:
    output: "mine.txt"
    shell: "date > {{output}}"
"""


@pytest.fixture
def project(fresh, tmp_path):
    for name, script in SLURM.items():
        stand_in(tmp_path, name, script)
    path = f"{tmp_path}:{fresh.environment['PATH']}"
    fresh.environment = fresh.environment | {"PATH": path, "SBATCH_CLUSTERS": "b"}
    return fresh


def wait_until(is_so):
    deadline = time.monotonic() + 120
    while not is_so():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def interrupt(project, submissions, *arguments, profile="slurm", once_watched=False):
    """The calls of sbatch and of scancel, if Ctrl-C comes after that many submissions."""
    printed, cancelled = project.folder / "printed.txt", project.folder / "cancelled"
    arguments += "--profile", f"workflow/profiles/{profile}", "--seconds-between-status-checks", "4"
    with printed.open("w") as file, project.start(*arguments, stdout=file) as process:
        try:
            told = re.compile("been submitted|Submitted ")
            wait_until(lambda: len(told.findall(printed.read_text())) >= submissions)
            if once_watched or profile == "generic":  # that can cancel only between two checks
                wait_until(lambda: any(project.folder.glob(".snakemake/mwrc/squeue*.json")))
            time.sleep(2)
            process.send_signal(signal.SIGINT)
            process.wait(60)
        finally:
            process.kill()
    wait_until(lambda: cancelled.exists() and cancelled.read_text())
    return [path.read_text().splitlines() for path in (project.folder / "submitted", cancelled)]


def test_ctrl_c_cancels_a_generic_job_on_its_cluster(project):
    assert interrupt(project, 1, CURVE, profile="generic")[1] == ["--clusters=b 1"]


def test_ctrl_c_cancels_by_name_on_the_runs_clusters_even_while_squeue_is_slow(project, tmp_path):
    stand_in(tmp_path, "squeue", f"sleep 4; {SLURM['squeue']}")
    [submitted], cancelled = interrupt(project, 1, CURVE, "--default-resources", "clusters=c")
    name = re.search(r"--job-name (\S+)", submitted)[1]
    assert sorted(cancelled) == [f"--name={name} --clusters={cluster}" for cluster in "bc"]


@pytest.mark.parametrize("profile", ["slurm", "generic"])
def test_a_job_that_the_queue_never_lists_is_submitted_once(project, tmp_path, profile):
    stand_in(tmp_path, "squeue", "")
    options = "--profile", f"workflow/profiles/{profile}", "--seconds-between-status-checks", "1"
    assert "has never listed job 1" in project.run(CURVE, *options, succeeds=False)
    assert len((project.folder / "submitted").read_text().splitlines()) == 1
    assert (project.folder / "cancelled").exists() == (profile == "slurm")


@pytest.mark.parametrize("profile", ["slurm", "generic"])
def test_a_job_is_watched_and_cancelled_under_a_banner(project, tmp_path, profile):
    stand_in(tmp_path, "sbatch", f"echo 'Maintenance on 12 May'; {SLURM['sbatch']}")
    submitted, cancelled = interrupt(project, 1, CURVE, profile=profile)
    assert len(submitted) == 1
    assert "--clusters=b" in cancelled[0]


def test_a_cluster_in_slurm_extra_is_watched_and_old_logs_stay(project, tmp_path):
    del project.environment["SBATCH_CLUSTERS"]
    stand_in(tmp_path, "squeue", 'case "$*" in *--clusters=b) echo "1|PENDING";; esac')
    (old_log := project.folder / "logs/cluster/old.log").parent.mkdir(parents=True)
    old_log.touch()
    os.utime(old_log, (0, 0))
    extra = "--default-resources", "slurm_extra='-M b'"
    submitted, cancelled = interrupt(project, 1, CURVE, *extra, once_watched=True)
    assert len(submitted) == 1
    assert any("--clusters=b" in call for call in cancelled)
    assert "never listed" not in (project.folder / "printed.txt").read_text()
    assert old_log.exists()


def test_an_array_does_not_wait_for_jobs_that_the_limit_holds_back(project):
    project.add_to_config(SWEEP)
    [array], _ = interrupt(project, 1, *ARRAYS, "--jobs", "2")
    assert "--array=1-2 " in array


def test_an_array_has_one_request_and_stays_within_the_largest_size(project):
    project.add_to_config(SWEEP)
    runtime = "solve_sweep_chunk:runtime=9 if wildcards.chunk == '4' else 7"
    options = "--slurm-array-limit", "2", "--set-resources", runtime
    submitted, _ = interrupt(project, 3, *ARRAYS, *options)
    asked = sorted(re.search(r" -t (\d+) .*--array=(\S+)", line).groups() for line in submitted)
    assert asked == [("7", "1-2"), ("7", "1-2"), ("9", "1-1")]


def test_a_hosts_jobs_are_left_to_the_plugin(project):
    (project.folder / "Snakefile").write_text(HOST)
    submitted, _ = interrupt(project, 2, CURVE, "mine.txt")
    theirs, ours = sorted(submitted, key=lambda line: "rule_mine" not in line)
    assert " -p guessed " in theirs
    assert "touch" not in theirs
    assert "guessed" not in ours
    assert "touch" in ours


def test_a_job_that_may_compile_asks_for_more_than_its_measured_peak(fresh):
    fresh.add_to_config("sweeps: {own: {study: three_boards, vary: {phi: [3, 4]}}}\n")
    printed = fresh.run("--dry-run")
    for rule in ("solve_study_chunk", "examine_study", "solve_sweep_chunk"):
        asked = re.search(rf"rule {rule}:.*?\bmem_mb=(\d+)", printed, re.DOTALL)
        assert int(asked[1]) > 1.1 * 883  # docs/clusters.md has the measurement
