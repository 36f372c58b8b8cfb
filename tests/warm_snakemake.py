"""Run Snakemake in a fork of a process that has loaded it. Loading takes as long as a small run.

Each line on the standard input asks for one run, and is answered with its exit status.
"""

import gc
import json
import os
import signal
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

_MOST_SECONDS = 1200


def run(arguments, folder, environment):
    """Its exit status, and all that it printed."""
    with tempfile.NamedTemporaryFile() as printed:
        request = [arguments, str(folder), environment, printed.name]
        print(json.dumps(request), file=_server().stdin, flush=True)
        return int(_server().stdout.readline()), Path(printed.name).read_text("utf-8")


@cache
def _server():
    """It ends with the tests, as its input is closed then."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-P", __file__], text=True, **pipes)


def _next_request():
    """It returns only in a fork, which then is an ordinary run up to its exit handlers."""
    for line in sys.stdin:
        if (child := os.fork()) == 0:
            return json.loads(line)
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
    sys.exit()


def _serve():
    from snakemake.cli import get_argument_parser, main

    get_argument_parser()  # it loads the plugins
    gc.freeze()
    arguments, folder, environment, printed = _next_request()
    signal.alarm(_MOST_SECONDS)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(os.open(printed, os.O_WRONLY | os.O_APPEND), 1)
    os.dup2(1, 2)
    sys.argv = ["snakemake", *arguments]
    main()


if __name__ == "__main__":
    _serve()
