"""The ledger of jobs: what each one computes, and whether its results are stale.

It decides which jobs must rerun, from their receipts, and Snakemake schedules them. It tells
Snakemake through the stamp, a file that is new in each run. A stale job gets the stamp as an input,
and so is older than its inputs. A current job gets it as `ancient`, whose date does not count.
"""

import json
import os
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.io import ancient, local

from mwrc.cache.files import digest_of, write_text
from mwrc.cache.sources import code_of
from mwrc.runner.arguments import encode
from mwrc.runner.calls import CODE, Call, as_list
from mwrc.runner.internals import Rule, Workflow, marked
from mwrc.runner.receipts import valid_receipt

CHUNKS = ".chunks"  # the folder of temporary results, which are deleted once they are joined


@dataclass(frozen=True, eq=False)
class Job:
    call: Call
    outputs: list[str]
    is_chunk: bool


class Ledger:
    def __init__(self, workflow: Workflow, stamp: Path) -> None:
        self._workflow, self._stamp = workflow, stamp
        self.started = self._renew_stamp() if workflow.is_main_process else 0.0
        self._jobs: dict[str, Job] = {}  # by first output
        self._needed: set[str] = set()  # the inputs of stale jobs
        self.writer_of = cache(self._writer_of)
        self._digest = cache(self._digest_of)
        self._is_stale = cache(self._is_stale_now)

    def reads(self, **results: Any) -> Any:
        """A rule's `input:`. Each is a path, a list of paths, or a function of the wildcards."""

        def inputs(wildcards: Any) -> dict[str, Any]:
            (rule,) = [rule for rule in self._workflow.rules if rule.reads is results]
            job = self._job(rule, wildcards)
            named, stamp = _filled(results, wildcards), local(str(self._stamp))
            if self._workflow.is_main_process and self._must_rerun(job):
                return named | {"stamp": stamp}
            undated = {name: _ancient_if_newer(paths, job, rule) for name, paths in named.items()}
            return undated | {"stamp": ancient(stamp)}

        return marked(inputs, results)

    def call(self, function: Callable[..., Any], *, loads: Any = (), **arguments: Any) -> Any:
        """A rule's `params: call=`. Each argument is a value or a function of the wildcards.

        `loads` has the modules that it loads by name, as `maximize_gee` does a method's.
        """

        def params(wildcards: Any) -> str:
            (rule,) = [rule for rule in self._workflow.rules if rule.call is params]
            return self._job(rule, wildcards).call.text

        vars(params).update(function=function, loads=loads, arguments=arguments)
        return params

    def upstream_of(self, results: Iterable[str]) -> list[Job]:
        """The jobs that write `results`, after those that they need. Chunks are left out."""
        found: dict[Job, None] = {}

        def visit(paths: Iterable[str]) -> None:
            for job in filter(None, map(self.writer_of, paths)):
                if job not in found:
                    visit(job.call.paths)
                    found[job] = None

        visit(results)
        return [job for job in found if not job.is_chunk]

    def is_current(self, job: Job) -> bool:
        receipts = map(valid_receipt, job.outputs)
        return all(receipt and receipt.job == self._digest(job) for receipt in receipts)

    def _renew_stamp(self) -> float:
        """Give the stamp new bytes, and return the time by its file system's clock."""
        before = _date(self._stamp)
        write_text(self._stamp, str(time.time_ns()))
        now = _date(self._stamp)
        if before and self._workflow.is_locked():  # a run beside us must not find its outputs older
            os.utime(self._stamp, (before, before))
        return now

    def _must_rerun(self, job: Job) -> bool:
        # Snakemake stops at an input from the future, and reruns only what is older than the stamp.
        _date_back(job.call.paths, self.started)
        if job.is_chunk and not Path(job.outputs[0]).exists():
            return job.outputs[0] in self._needed  # Snakemake has asked about its join by now
        if stale := self._is_stale(job):
            _date_back(job.outputs, _date(self._stamp) - 5)
            self._needed.update(job.call.paths)
        return stale

    def _is_stale_now(self, job: Job) -> bool:
        return not self.is_current(job) or any(map(self._is_stale, self._needs(job)))

    def _needs(self, job: Job) -> Iterator[Job]:
        for before in filter(None, map(self.writer_of, job.call.paths)):
            yield from self._needs(before) if before.is_chunk else [before]

    def _digest_of(self, job: Job) -> str:
        return job.call.digest(map(self._expected, job.call.paths))

    def _expected(self, path: str) -> str:
        """A file whose rule a host workflow left out counts as it is."""
        if job := self.writer_of(path):
            return self._digest(job)
        return getattr(valid_receipt(path), "job", "")

    def _writer_of(self, path: str) -> Job | None:
        for rule in self._workflow.rules:
            if (wildcards := rule.wildcards_of(path)) is not None:
                return self._job(rule, wildcards)
        return None

    def _job(self, rule: Rule, wildcards: Mapping[str, str]) -> Job:
        values = _Wildcards(sorted(wildcards.items()))
        outputs = rule.outputs(values)
        if outputs[0] not in self._jobs:
            try:
                call = _call_of(rule, values)
            except KeyError:
                raise WorkflowError(f"The config asks for no {outputs[0]}.") from None
            self._jobs[outputs[0]] = Job(call, outputs, CHUNKS in Path(outputs[0]).parts)
        return self._jobs[outputs[0]]


class _Wildcards(dict[str, str]):
    __getattr__ = dict.__getitem__


def _ancient_if_newer(paths: str | list[str], job: Job, rule: Rule) -> Any:
    """Inputs of a current job. One that is newer than the outputs is no reason to rerun it."""
    if not isinstance(paths, str):
        return [_ancient_if_newer(path, job, rule) for path in paths]
    return ancient(paths) if _date(rule.prefixed(paths)) >= min(map(_date, job.outputs)) else paths


def _date(path: Path | str) -> float:
    return Path(path).stat().st_mtime if Path(path).exists() else 0.0


def _date_back(paths: Iterable[str], latest: float) -> None:
    for path in paths:
        if _date(path) > latest:
            os.utime(path, (latest, latest))


def _filled(given: Mapping[str, Any], wildcards: Any) -> dict[str, Any]:
    def fill(value: Any) -> Any:
        if callable(value):
            return value(wildcards)
        return value.format_map(dict(wildcards.items())) if isinstance(value, str) else value

    return {name: fill(value) for name, value in given.items()}


def _call_of(rule: Rule, wildcards: _Wildcards) -> Call:
    inputs = {name: rule.prefixed(paths) for name, paths in _filled(rule.reads, wildcards).items()}
    function, loads = rule.call.function, rule.call.loads
    modules = {"mwrc.runner.__main__", function.__module__}
    modules.update(as_list(loads(wildcards) if callable(loads) else loads))
    arguments = encode(_filled(rule.call.arguments, wildcards), modules)
    code = _code_digest(tuple(sorted(modules)))
    return Call(f"{function.__module__}:{function.__name__}", arguments, inputs, wildcards, code)


@cache
def _code_digest(modules: tuple[str, ...]) -> str:
    sources, libraries = code_of(modules)
    digest = digest_of([sources, libraries])
    write_text(CODE / digest, json.dumps(sources))
    return digest
