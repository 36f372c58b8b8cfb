"""Both profiles on a real, private Slurm."""

import json
import re
import signal
import subprocess
import sys
import time

import pytest
import yaml
from projects import ENVIRONMENT, ROOT

pytestmark = [pytest.mark.slow, pytest.mark.slurm, pytest.mark.xdist_group("slurm")]
both_profiles = pytest.mark.parametrize("profile", ["slurm", "generic"])
HOLD_OPEN = "import json, os; print(json.dumps(dict(os.environ)), flush=True); os.read(0, 1)"
SWEEP = """
sweeps:
  wide:
    scenario: board_to_board
    vary: {hardware.adc: {start: 1 mW, stop: 1 W, num: 1500000}}
    chunk_size: 750000
"""
THREE_CHUNKS = """
sweeps:
  few: {scenario: unit_noise, vary: {noise: [1 mW, 2 mW, 3 mW]}, chunk_size: 1}
"""
WRITTEN = """
schemes:
  mine: {extends: xor, label: Mine}
asymmetric:
  own: {scenario: low_noise, channels: {fading: rayleigh, draws: 5}, snr_db: 10, schemes: [mine]}
"""
FEW = "results/data/sweeps/few.parquet"
OFTEN = "--seconds-between-status-checks", "1"
ARRAYS = "--profile", "workflow/profiles/slurm", "--slurm-array-jobs", "all"


@pytest.fixture
def cluster(fresh):
    """A project whose commands run beside a Slurm of its own."""
    line = [sys.executable, ROOT / "tests/private_slurm.py", sys.executable, "-c", HOLD_OPEN]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(line, env=ENVIRONMENT, **pipes) as slurm:
        environment = slurm.stdout.readline()
        assert environment, "Slurm did not start; see its message on stderr"
        fresh.environment = json.loads(environment)
        fresh.prefix = ["nsenter", f"--target={slurm.pid}", "--net"]
        yield fresh
    assert slurm.returncode == 0


def ask(cluster, *line):
    return subprocess.check_output([*cluster.prefix, *line], env=cluster.environment, text=True)


def queue(cluster, columns, states="all"):
    return ask(cluster, "squeue", "-h", "-t", states, "-o", columns).splitlines()


def submissions_in(plan):
    """By a dry run: its groups, and the other jobs whose rules are not local."""
    rules = "".join(path.read_text("utf-8") for path in ROOT.glob("workflow/rules/*.smk"))
    blocks = re.split(r"^ *rule ?\b(?=\w*:)", rules, flags=re.M)[1:]
    submitted = [block for block in blocks if "shell:" in block and "localrule: True" not in block]
    remote = [block.partition(":")[0] for block in submitted]
    assert all(remote), "a rule that gets its name in a loop would go uncounted"
    return plan.count("Group job") + sum(plan.count(f"\nrule {name}:") for name in remote)


def test_the_paper_is_a_handful_of_jobs(fresh):
    assert 0 < submissions_in(fresh.run("-n", "--profile", "workflow/profiles/slurm")) <= 6


def test_each_kind_of_job_gives_the_local_results(cluster, paper):
    kinds = ["gee/low_noise/df.exact", "gee/low_noise/nnc.monotonic", "game/df.start_1"]
    kinds.append("asymmetric/three_boards/optima.global")
    lacking = [f"data/{name}.parquet" for name in kinds]
    cluster.take_results(paper, *lacking)
    options = [*(f"results/{name}" for name in lacking), "--profile", "workflow/profiles/slurm"]
    cluster.environment["SBATCH_PARTITION"] = "other"
    plan = cluster.run("-n", *options)
    cluster.run(*options, *OFTEN)
    assert cluster.digests() == paper.digests()
    assert queue(cluster, "%P %T") == ["other COMPLETED"] * submissions_in(plan)


def test_the_generic_profile_groups_alike_and_takes_a_written_scheme(cluster):
    slurm, generic = (
        yaml.safe_load((ROOT / f"workflow/profiles/{name}/config.yaml").read_text("utf-8"))
        for name in ("slurm", "generic")
    )
    assert generic["group-components"] == slurm["group-components"]
    targets = "results/data/asymmetric/own/means.parquet", *cluster.overlay(WRITTEN)
    local = cluster.copy(cluster.folder.with_name("local"))
    cluster.environment["SBATCH_PARTITION"] = "other"
    cluster.run(*targets, "--profile", "workflow/profiles/generic", *OFTEN)
    assert set(queue(cluster, "%P %T")) == {"other COMPLETED"}
    local.run(*targets)
    assert cluster.digests() == local.digests()


@both_profiles
def test_a_cancelled_job_is_retried(cluster, profile):
    target = "results/data/sweeps/wide.parquet"
    cluster.add_to_config(SWEEP)
    local = cluster.copy(cluster.folder.with_name("local"))
    options = ["--profile", f"workflow/profiles/{profile}", "--jobs", "1", *OFTEN]
    options += ["--default-resources", "slurm_partition=other"]
    printed = cluster.folder / "printed.txt"
    with printed.open("w") as file, cluster.start(target, *options, stdout=file) as process:
        while not any(cluster.folder.glob("logs/.chunks/sweeps/wide/*.log")):  # a worker is solving
            assert process.poll() is None, printed.read_text()
            time.sleep(0.02)
        ask(cluster, "scancel", *queue(cluster, "%i", "running"))
    assert process.returncode == 0, printed.read_text()
    assert sorted(queue(cluster, "%T")) == ["CANCELLED", "COMPLETED", "COMPLETED"]
    assert set(queue(cluster, "%P")) == {"other"}
    local.run(target)
    assert (cluster.folder / target).read_bytes() == (local.folder / target).read_bytes()


def test_an_array_gives_the_local_result(cluster):
    """The node has two cores, so the third task starts when another has ended."""
    cluster.add_to_config(THREE_CHUNKS)
    local = cluster.copy(cluster.folder.with_name("local"))
    cluster.run(FEW, *ARRAYS, "--retries", "0", *OFTEN)
    assert sorted(queue(cluster, "%i %T")) == [f"1_{task} COMPLETED" for task in (1, 2, 3)]
    local.run(FEW)
    assert cluster.digests() == local.digests()


def test_ctrl_c_cancels_an_array(cluster):
    cluster.add_to_config(THREE_CHUNKS)
    ask(cluster, "scontrol", "update", "PartitionName=main", "State=DOWN")  # the tasks then wait
    with cluster.start(FEW, *ARRAYS, *OFTEN) as process:
        assert any("Submitted array" in line for line in process.stdout)
        process.send_signal(signal.SIGINT)
        process.communicate(timeout=60)
    assert set(queue(cluster, "%T")) == {"CANCELLED"}
