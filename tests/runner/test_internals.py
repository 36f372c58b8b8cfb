"""What mwrc does to Snakemake from outside its documented interface."""

import threading

from snakemake.scheduling.job_scheduler import JobScheduler

from mwrc.runner.internals import cancel_scheduler_timers


def test_only_the_schedulers_timers_are_cancelled():
    before = set(threading.enumerate())
    JobScheduler._schedule_reevalutation(None, 3600)
    (of_scheduler,) = set(threading.enumerate()) - before
    other = threading.Timer(3600, print)
    other.start()
    try:
        cancel_scheduler_timers()
        assert of_scheduler.finished.is_set()
        assert not other.finished.is_set()
    finally:
        of_scheduler.cancel()
        other.cancel()
