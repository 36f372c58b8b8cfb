"""Run one job: python -m mwrc.runner LOG OUTPUT..., with its `Call` on the standard input."""

import gc
import json
import logging
import os
import re
import sys
import time
from contextlib import ExitStack
from pathlib import Path

from mwrc.cache.files import digest_of, drafted, file_digest
from mwrc.runner.calls import CODE, Call, decode, load
from mwrc.runner.receipts import Receipt, valid_receipt, write_receipt

_ROOT = Path(__file__).resolve().parents[2]
_log = logging.getLogger("mwrc")


class ChangedDuringRun(RuntimeError):
    """An input or a source file is no longer what it was when Snakemake started."""


def run(call: Call, outputs: list[str]) -> None:
    gc.set_threshold(500_000)  # collecting while modules load would make a cold run 4 % slower
    from mwrc.runner.values import read_input, write_output

    function = load(call.function)
    upstream = [_receipt_of(path) for path in call.paths]
    digest = call.digest(receipt.job for receipt in upstream)
    code_hash = digest_of([call.code, sorted({receipt.code_hash for receipt in upstream})])
    inputs = {name: read_input(function, name, paths) for name, paths in call.inputs.items()}
    returned = function(**inputs, **decode(call.arguments))
    with ExitStack() as drafts:
        values = returned if isinstance(returned, tuple) else [returned]
        for output, value in zip(outputs, values, strict=True):
            draft = drafts.enter_context(drafted(Path(output)))
            write_output(draft, value, call, code_hash)
            write_receipt(output, Receipt(digest, file_digest(draft), code_hash))
        _check_code(call)


def _receipt_of(path: str) -> Receipt:
    if receipt := valid_receipt(path):
        return receipt
    raise ChangedDuringRun(f"{path} was changed during the run")


def _check_code(call: Call) -> None:
    sources = json.loads((CODE / call.code).read_bytes())
    for name, digest in sources.items():
        if file_digest(_ROOT / name) != digest:
            raise ChangedDuringRun(f"{name} was edited during the run")
    hashed = {name.removesuffix(".py").removesuffix("/__init__") for name in sources}
    for name in list(sys.modules):
        if name.partition(".")[0] == "mwrc" and name.replace(".", "/") not in hashed:
            raise RuntimeError(
                f"{call.function} loads {name} by name, so an edit there would go unnoticed. "
                "Import it from its own module, or name it under `loads` in the rule."
            )


def _peak_memory() -> str:
    # getrusage would count the memory of Snakemake, from which this process was forked.
    status = Path("/proc/self/status")
    peak = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    return f" with {int(peak[1]) * 1024 / 1e6:.0f} MB" if peak else ""


def main(log: str, *outputs: str) -> int:
    call = Call(**json.load(sys.stdin))
    logging.raiseExceptions = False  # on a full disk, the job's own error says enough
    console = logging.StreamHandler()
    console.setFormatter(logging.Formatter(f"{outputs[0].replace('%', '%%')}: %(message)s"))
    console.setLevel(logging.INFO)
    _log.addHandler(console)
    _log.setLevel(logging.DEBUG)
    started = time.monotonic()
    try:
        _log.addHandler(logging.FileHandler(log, mode="w", encoding="utf-8"))
        _log.debug("%s writes %s", call.function, ", ".join(outputs))
        run(call, list(outputs))
    except ChangedDuringRun as error:
        _log.error("%s. Run the workflow again.", error)
    except OSError as error:
        _log.error("%s", error)
    except Exception:
        _log.exception("the job failed")
    else:
        _log.debug("done in %.2f s%s", time.monotonic() - started, _peak_memory())
        return 0
    return 1


if __name__ == "__main__":
    status = main(*sys.argv[1:])
    sys.stdout.flush()
    os._exit(status)  # all is written, and Python's clean-up would make a job a fifth slower
