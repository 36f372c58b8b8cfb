"""How the `mwrc` command meets a narrow encoding, a closed pipe and a Ctrl-C."""

import codecs
import io
import os
import signal
import sys
import threading
from typing import NoReturn

_IN_ASCII = {"−": "-", "–": "-", "±": "+/-", "µ": "u", "×": "x", "·": "*", "∞": "inf", "°": "deg"}
_IN_ASCII |= {"…": "...", "→": "->", "φ": "phi", "ψ": "psi"}
_FALLBACK = "mwrc_ascii"
# As a shell reports a process that these signals have ended.
_INTERRUPTED, _PIPE_CLOSED = 130, 141


def fall_back_to_ascii() -> None:
    """For each sign that the terminal's encoding lacks."""

    def spelt_in_ascii(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        signs = error.object[error.start : error.end]
        return "".join(_IN_ASCII.get(sign, ascii(sign)[1:-1]) for sign in signs), error.end

    codecs.register_error(_FALLBACK, spelt_in_ascii)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_FALLBACK)


def end_at_once_on_interrupt() -> None:
    """For a command that writes no file, and so need not wait for its solver to stop."""
    is_main_thread = threading.current_thread() is threading.main_thread()
    if is_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, lambda *_: os._exit(_INTERRUPTED))


def end_quietly() -> NoReturn:
    """The reader has gone, as `head` does. Python would complain when it flushes at its exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(_PIPE_CLOSED)
