"""Runs that are killed, run out of disk, lose cluster jobs, or miss a tolerance."""

import os
import re
import resource
import shutil
import signal
import subprocess
import time

import pyarrow.parquet as pq
import pytest
from projects import stand_in

pytestmark = pytest.mark.slow
SWEEP = """
sweeps:
  wide:
    scenario: unit_noise
    vary: {noise: {start: 1 mW, stop: 1 W, num: %d}}
    chunk_size: 100000
"""
TARGET = "results/data/sweeps/wide.parquet"
# squeue fails once, and lists job 1 once. Then it has forgotten that, and job 2 is preempted.
# Job 3 runs, and is forgotten too.
UNRELIABLE_SLURM = {
    "sbatch": """
        echo "$SBATCH_ACCOUNT $*" >> submitted
        id=$(wc -l < submitted); echo $id; for last; do :; done
        export SLURM_JOB_ID=$id
        case $id$last in
            3--wrap=*) sh -c "${last#--wrap=}" >&2;;
            3*) sh "$last" >&2;;
        esac""",
    "srun": 'while [ "${1#-}" != "$1" ]; do shift; done; exec "$@"',
    "squeue": """
        [ -e asked ] || { touch asked; echo Socket timed out >&2; exit 1; }
        [ -e listed ] || { touch listed; echo '1|PENDING'; }
        echo '2|PREEMPTED'""",
    "sacct": "echo CANCELLED by 1000",
    "scontrol": "echo 'MinJobAge = 0 sec'",
}


def test_after_kill_9_finished_chunks_are_kept_and_the_rerun_completes(fresh):
    fresh.add_to_config(SWEEP % 800_000)
    chunks = fresh.results / ".chunks/sweeps/wide"
    process = fresh.start(TARGET, stdout=subprocess.DEVNULL, start_new_session=True)
    while len(list(chunks.glob("*.parquet"))) < 4:
        assert process.poll() is None
        time.sleep(0.02)
    os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    assert not (fresh.folder / TARGET).exists()
    finished = list(chunks.glob("*.parquet"))
    assert all(pq.read_table(path).num_rows == 100_000 for path in finished)

    fresh.run("--unlock")
    fresh.run(TARGET, "--rerun-incomplete")
    # The two jobs that were running may have written their files without Snakemake's knowing.
    assert 1 <= fresh.started("solve_sweep_chunk") <= 8 - len(finished) + 2
    resumed = fresh.digests()
    shutil.rmtree(fresh.results)
    fresh.run(TARGET)
    assert fresh.digests() == resumed


def test_a_full_disk_leaves_no_partial_result(fresh):
    def allow_only_small_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2_000_000, 2_000_000))

    fresh.add_to_config(SWEEP % 100_000)
    printed = fresh.run(TARGET, succeeds=False, preexec_fn=allow_only_small_files)
    assert "File too large" in printed
    assert not list(fresh.results.rglob("*.parquet"))
    fresh.run(TARGET)
    assert len(fresh.read("sweeps/wide")) == 100_000


@pytest.mark.parametrize("profile", ["slurm", "generic"])
def test_lost_jobs_are_retried_with_the_users_account_and_partition(fresh, tmp_path, profile):
    for name, script in UNRELIABLE_SLURM.items():
        stand_in(tmp_path, name, script)
    own = {"SBATCH_ACCOUNT": "abc@cpu", "SBATCH_PARTITION": "all"}
    fresh.environment = (
        fresh.environment | own | {"PATH": f"{tmp_path}:{fresh.environment['PATH']}"}
    )
    options = ["--profile", f"workflow/profiles/{profile}", "--seconds-between-status-checks", "1"]
    options += ["--default-resources", "qos=long", "slurm_partition=short,long"]
    printed = fresh.run("results/data/gee/unit_noise/df.exact.parquet", *options)
    assert list(fresh.files()) == ["data/gee/unit_noise/df.exact.parquet"]
    for news in ("Socket timed out", "forgotten job 1", "job 2 ended as PREEMPTED"):
        assert news in printed
    submitted = (fresh.folder / "submitted").read_text()
    for option in ("abc@cpu --parsable ", "(-p |--partition=)short,long ", "--qos=long "):
        assert len(re.findall(option, submitted)) == 3
    assert not re.search(" -A |--account", submitted)  # it would override the variable


def test_a_missed_tolerance_is_flagged_everywhere_and_every_time(built):
    figure = "figures/fig4_cooperative_gee.png"
    before = built.digests()[figure]
    built.edit("monotonic: {rtol: 1e-4}", "monotonic: {rtol: 1e-4, max_iterations: 5}")
    warning = "results/data/gee/low_noise/nnc.monotonic.parquet did not converge"
    assert warning in built.run()
    assert not built.read("gee/low_noise/nnc.monotonic").converged.all()
    assert built.digests()[figure] != before
    assert "did not converge" in (built.results / "captions/fig4_cooperative_gee.txt").read_text()
    assert "Some solves did not converge" in built.page()
    assert warning in built.run()
