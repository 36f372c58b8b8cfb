"""Submit a job to Slurm, find out how it stands, or cancel it. docs/clusters.md has the rules.

python -m mwrc.runner.slurm submit SBATCH_OPTION... JOB_SCRIPT
python -m mwrc.runner.slurm status JOB_ID
python -m mwrc.runner.slurm cancel JOB_ID...
"""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

from mwrc.cache.files import SCRATCH, write_text

SECONDS_BETWEEN_QUERIES = 10
_FAILED = "BOOT_FAIL CANCELLED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED TIMEOUT"
# Snakemake's resources, named as in its Slurm plugin, and their options of sbatch.
_OPTIONS = {"slurm_account": "--account", "slurm_partition": "--partition", "qos": "--qos"}
# For a job whose number we cannot find. An error would have it submitted again.
UNNUMBERED = "unnumbered"
_JOB = re.compile(r"(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )([\w.-]+))?")


class NeverListedError(Exception):
    """We watch the wrong queue, or the wrong number."""


def submit(options: list[str], script: str) -> None:
    header = "# properties = "
    lines = Path(script).read_text("utf-8").splitlines()
    properties = next(line.removeprefix(header) for line in lines if line.startswith(header))
    resources = json.loads(properties)["resources"]
    chosen = [f"{_OPTIONS[name]}={value}" for name, value in resources.items() if name in _OPTIONS]
    line = ["sbatch", "--parsable", *options, *chosen, script]
    done = subprocess.run(line, stdout=subprocess.PIPE, text=True, errors="replace")
    job = job_in(done.stdout)
    if done.returncode or done.stdout.strip() != job:
        print(done.stdout, end="", file=sys.stderr)
    if done.returncode:
        sys.exit(done.returncode)
    print(job or UNNUMBERED)


def job_in(printed: str) -> str:
    """`NUMBER` or `NUMBER;CLUSTER`, from sbatch's output. Some sites print a banner too."""
    found = [job for line in printed.splitlines() if (job := _JOB.fullmatch(line.strip()))]
    return ";".join(filter(None, found[-1].groups())) if found else ""


def status(job: str, marker: Path) -> str:
    """One of running, success and failed.

    `job` is an id, or id;cluster as sbatch prints it. It makes the file `marker` when it completes.
    """
    number, where = _address(job)
    if (states := _queue(number, where)) is None:
        return "running"
    was_listed = SCRATCH / "listed" / f"{number}{''.join(where)}"
    if number in states and not was_listed.exists():
        write_text(was_listed, "")
    verdict = _verdict(number, where, states, marker, was_listed.exists())
    if verdict != "running":
        was_listed.unlink(missing_ok=True)
    return verdict


def _verdict(
    number: str, where: tuple[str, ...], states: dict[str, str], marker: Path, was_listed: bool
) -> str:
    if number not in states:
        if marker.exists():
            return "success"
        if not was_listed:  # then the accounting would speak of another job with that number
            raise NeverListedError(
                f"{' '.join(['squeue', *where])} has never listed job {number}, so it is not "
                "submitted again. If it runs on another cluster, name that in SBATCH_CLUSTERS. If "
                "it failed at once, logs/cluster says why. Cancel what is left of this run's jobs, "
                "and run again with --rerun-incomplete."
            )
        # Whatever else the accounting says, even RUNNING, the job will do no more.
        query = "sacct", "--noheader", "--allocations", f"--jobs={number}", "--format=State", *where
        if shutil.which("sacct") and "COMPLETED" in (_ask(*query) or ""):
            return "success"
        _say(f"Slurm has forgotten job {number}, which did not complete.")
        return "failed"
    if states[number] in _FAILED.split():
        _say(f"Slurm job {number} ended as {states[number]}.")
        return "failed"
    return "success" if states[number] == "COMPLETED" else "running"


def cancel(jobs: list[str]) -> None:
    """Each on its own cluster, as the same number is another job elsewhere."""
    numbers = defaultdict(list)
    for number, where in map(_address, jobs):
        numbers[where].append(number)
    for where, there in numbers.items():
        _ask("scancel", *where, *there)


def cancel_named(name: str, cluster: str) -> None:
    _ask("scancel", f"--name={name}", *_where(cluster))


def _address(job: str) -> tuple[str, tuple[str, ...]]:
    """Its number, and the options that name its cluster."""
    number, _, cluster = job.partition(";")
    return number, _where(cluster)


def _where(cluster: str) -> tuple[str, ...]:
    cluster = cluster or os.environ.get("SBATCH_CLUSTERS", "")
    return (f"--clusters={cluster}",) if cluster else ()


def _queue(number: str, where: tuple[str, ...]) -> dict[str, str] | None:
    """The state of each of the user's jobs, or None while Slurm does not answer.

    One answer serves all jobs for a while, but not a job that was submitted after it.
    """
    kept = SCRATCH / f"squeue{''.join(where)}.json"
    with suppress(OSError, ValueError):
        asked, states = json.loads(kept.read_bytes())
        is_recent = 0 <= time.time() - asked < SECONDS_BETWEEN_QUERIES
        if is_recent and (states is None or number in states):
            return states
    everything = "--noheader", "--all", "--array", "--states=all", f"--user={os.getuid()}"
    if (answer := _ask("squeue", *everything, "--format=%i|%T", *where)) is None:
        _say("Waiting for squeue to answer. Ctrl-C stops the run; finished results are kept.")
        states = None
    else:
        states = dict(line.split("|", 1) for line in answer.split() if "|" in line)
    write_text(kept, json.dumps([time.time(), states]))
    return states


def _ask(program: str, *options: str) -> str | None:
    """What it prints. If it fails, None, and the user sees why."""
    filters = "SQUEUE_", "SCANCEL_"
    unfiltered = {name: text for name, text in os.environ.items() if not name.startswith(filters)}
    line = [program, *options]
    try:
        done = subprocess.run(line, env=unfiltered, capture_output=True, text=True, timeout=60)
    except subprocess.TimeoutExpired as error:
        _say(str(error))
        return None
    if done.returncode or (not done.stdout.strip() and "error" in done.stderr):
        _say(f"{program} failed: {done.stderr.strip()}")
        return None
    return done.stdout


def _say(message: str) -> None:
    print(f"WARNING: {message}", file=sys.stderr)


if __name__ == "__main__":
    command, *options, subject = sys.argv[1:]
    try:
        if command == "submit":
            submit(options, subject)
        elif command == "cancel":
            cancel([*options, subject])
        else:
            print(status(subject, Path(f"logs/cluster/{subject.partition(';')[0]}.completed")))
    except (OSError, NeverListedError) as error:
        sys.exit(f"mwrc: {error}")
