"""What mwrc changes in Snakemake's Slurm plugin. A host workflow's jobs keep the plugin's ways.

Each function in `_CHANGES` stands for the executor's method of its name. `_OWN` has the plugin's.
"""

import re
import shlex
import sys
from collections import defaultdict
from collections.abc import AsyncIterator, Iterator
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError

from mwrc.runner import slurm
from mwrc.runner.internals import is_ours, stop

_PLUGIN, TESTED = "snakemake-executor-plugin-slurm", "2.8"
_CLUSTERS_OPTION = re.compile(r"(?:^|\s)(?:-M\s*|--clusters?[=\s]\s*)([\w.,-]+)")
_OWN: dict[str, Any] = {}


def adapt_once_used(executor_class: Any) -> None:
    """Snakemake loads every plugin, and chooses its executor only after it has read our rules."""
    own_init = _OWN.setdefault("__init__", executor_class.__init__)

    def init(executor: Any, *arguments: Any, **keywords: Any) -> None:
        _adapt(executor_class)
        own_init(executor, *arguments, **keywords)

    executor_class.__init__ = init


def _adapt(executor_class: Any) -> None:
    for change in _CHANGES:
        if not hasattr(executor_class, change.__name__):
            stop(
                f"mwrc does not work with this version of {_PLUGIN}, which has no "
                f"{change.__name__}. Use the profile generic, or run: "
                f"pip install '{_PLUGIN}=={TESTED}.*'"
            )
        _OWN.setdefault(change.__name__, getattr(executor_class, change.__name__))
        setattr(executor_class, change.__name__, change)
    plugin = sys.modules[executor_class.__module__]
    if own := getattr(plugin, validate_or_get_slurm_job_id.__name__, None):
        _OWN.setdefault(own.__name__, own)
        setattr(plugin, own.__name__, validate_or_get_slurm_job_id)


def validate_or_get_slurm_job_id(guess: str, printed: str) -> str:
    """The plugin's function fails on a banner with a number, and the job is submitted again."""
    if job := slurm.job_in(printed):
        return job.partition(";")[0]
    try:
        return _OWN["validate_or_get_slurm_job_id"](guess, printed)
    except WorkflowError:
        return slurm.UNNUMBERED


def get_account_arg(executor: Any, job: Any) -> Iterator[str]:
    """No guess, which would override sbatch's variables and Slurm's defaults."""
    if is_ours(job) and not job.resources.get("slurm_account"):
        return iter([""])
    return _OWN["get_account_arg"](executor, job)


def get_partition_arg(executor: Any, job: Any) -> str:
    """No guess either."""
    is_chosen = job.resources.get("slurm_partition") or executor._partitions
    return _OWN["get_partition_arg"](executor, job) if is_chosen or not is_ours(job) else ""


def get_job_exec_suffix(executor: Any, job: Any) -> str:
    if is_ours(job):
        return shlex.join(["touch", str(_marker(executor, job))])
    return _OWN["get_job_exec_suffix"](executor, job)


def run_jobs(executor: Any, jobs: list[Any]) -> None:
    """Make arrays of the jobs at hand. The plugin drops them if --jobs holds others back."""
    alike, others = defaultdict(list), []
    for job in jobs:
        if cluster := _cluster_of(job):  # for `cancel_jobs`
            executor._submitted_job_clusters.add(cluster)
        if _is_task(executor, job):  # an array has one request for all its tasks
            alike[job.rule.name, str(sorted(job.resources.items()))].append(job)
        else:
            others.append(job)
    _OWN["run_jobs"](executor, others)
    for tasks in alike.values():
        for start in range(0, len(tasks), executor.max_array_size):
            _submit_array(executor, tasks[start : start + executor.max_array_size])


def _submit_array(executor: Any, tasks: list[Any]) -> None:
    """The plugin would run each task inside the first one's command, and check that one's files."""
    cases = (
        f"{index}) {_OWN['format_job_exec'](executor, job)};;"
        for index, job in enumerate(tasks, start=1)
    )
    lines = ["case $SLURM_ARRAY_TASK_ID in", *cases, "esac", ""]
    _script(executor, tasks[0]).write_text("\n".join(lines), "utf-8")
    executor._submit_array_jobs(tasks)


def format_job_exec(executor: Any, job: Any) -> str:
    """An array runs its first task's command, with an added option that our script ignores."""
    if _is_task(executor, job):
        return shlex.join(["exec", "sh", str(_script(executor, job))])
    return _OWN["format_job_exec"](executor, job)


async def check_active_jobs(executor: Any, active_jobs: list[Any]) -> AsyncIterator[Any]:
    """Report each job that ended, and yield the others. The plugin waits for ever on a lost one."""
    ours, others = _split(active_jobs)
    for active in ours:
        job = f"{active.external_jobid};{_cluster_of(active.job)}"
        try:
            status = slurm.status(job, _marker(executor, active.job))
        except slurm.NeverListedError as error:
            _cancel_by_name(executor)  # after an error, Snakemake would leave them in the queue
            raise WorkflowError(str(error)) from None
        if status == "success":
            executor.report_job_success(active)
        elif status == "failed":
            executor.report_job_error(active, aux_logs=[str(_log(executor, active))])
        else:
            yield active
    if others:
        async for active in _OWN["check_active_jobs"](executor, others):
            yield active


def cancel_jobs(executor: Any, active_jobs: list[Any]) -> None:
    """By the run's name. The plugin would cancel numbers on the local cluster, or on all.

    And `active_jobs` lacks those that are being submitted or checked just now.
    """
    _cancel_by_name(executor)
    _OWN["cancel_jobs"](executor, _split(active_jobs)[1])


def _cancel_by_name(executor: Any) -> None:
    executor._job_submission_executor.shutdown(cancel_futures=True)
    for cluster in {"", *executor._submitted_job_clusters}:
        slurm.cancel_named(executor.run_uuid, cluster)


_CHANGES = (
    get_account_arg,
    get_partition_arg,
    get_job_exec_suffix,
    run_jobs,
    format_job_exec,
    check_active_jobs,
    cancel_jobs,
)


def _split(active_jobs: list[Any]) -> tuple[list[Any], list[Any]]:
    ours = [active for active in active_jobs if is_ours(active.job)]
    return ours, [active for active in active_jobs if not is_ours(active.job)]


def _is_task(executor: Any, job: Any) -> bool:
    if job.is_group() or not is_ours(job):
        return False
    return "all" in executor.array_jobs or job.rule.name in executor.array_jobs


def _cluster_of(job: Any) -> str:
    """The plugin drops the one that sbatch prints, so we take the one that was asked for."""
    extra = _CLUSTERS_OPTION.findall(re.sub("['\"]", "", str(job.resources.get("slurm_extra", ""))))
    named = map(job.resources.get, ("cluster", "clusters", "slurm_cluster"))
    return next(filter(None, [*reversed(extra), *named]), "")


def _marker(executor: Any, job: Any) -> Path:
    return Path(executor.tmpdir, f"{job.jobid}.completed")


def _script(executor: Any, first: Any) -> Path:
    """A retry gets another, as tasks of the earlier array may still wait."""
    return Path(executor.tmpdir, f"{first.jobid}.{first.attempt}.array.sh")


def _log(executor: Any, active: Any) -> Path:
    named = Path(active.aux["slurm_logfile"])
    if _is_task(executor, active.job):  # the plugin names a folder that arrays do not write to
        return Path(executor.slurm_logdir, f"rule_{active.job.name}", named.name)
    return named
