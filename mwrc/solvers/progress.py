"""A progress bar for long solves, in a terminal or a notebook."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

QUIET_SECONDS = 2.0
_screen = threading.Lock()  # held by the outermost `progress`


@contextmanager
def progress(total: int) -> Iterator[Callable[[int], None]]:
    """Yield `advance(count)`, to call whenever `count` more of `total` instances are solved.

    The bar appears once the work has lasted `QUIET_SECONDS`. While one is open, others are silent.
    """
    if not (_is_watched() and _screen.acquire(blocking=False)):
        yield lambda count: None
        return
    started, done = time.monotonic(), 0
    bar: Any = None

    def advance(count: int) -> None:
        nonlocal done, bar
        done += count
        if bar is not None:
            bar.update(count)
        elif done < total and time.monotonic() - started >= QUIET_SECONDS:
            from tqdm import tqdm  # the text bar: notebooks show it without any widgets

            bar = stack.enter_context(tqdm(desc="solving", total=total, initial=done, leave=False))

    with ExitStack() as stack:
        stack.callback(_screen.release)
        yield advance


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
