"""Turns what went wrong into a message and an exit status."""

import signal
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from scenarios.errors import InputError, MissingExtraError, controller_traceback

FAILED, BAD_INPUT, ENVIRONMENT, INTERRUPTED = 1, 2, 3, 130
_ENDING_SIGNALS = [signal.SIGTERM] if sys.platform == "win32" else [signal.SIGTERM, signal.SIGHUP]


def say(message: str) -> None:
    """Tell the user something, on stderr, so that stdout holds only results."""
    print(message, file=sys.stderr)


@contextmanager
def stopped_by_signals() -> Iterator[None]:
    """Let SIGTERM and SIGHUP act as Ctrl-C does, and then exit with 128 plus their number."""
    received: list[int] = []

    def interrupt(number: int, _: object) -> None:
        if not received:  # They often come in pairs, and the second must not cut the saving short.
            received.append(number)
            raise KeyboardInterrupt

    # Only the main thread may set handlers. One that is set already, as by `nohup`, stays.
    is_main = threading.current_thread() is threading.main_thread()
    taken = [n for n in _ENDING_SIGNALS if is_main and signal.getsignal(n) == signal.SIG_DFL]
    try:
        for number in taken:
            signal.signal(number, interrupt)
        yield
    except KeyboardInterrupt:
        if received:
            raise SystemExit(128 + received[0]) from None
        raise
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


@contextmanager
def exit_status(debug: bool) -> Iterator[None]:
    """End the process in the way that suits any error inside."""
    try:
        yield
    except (Exception, SystemExit) as error:
        if isinstance(error, SystemExit) and not controller_traceback(error):
            raise
        if debug:
            traceback.print_exception(error)
        raise SystemExit(_report(error)) from None


def _report(error: BaseException) -> int:
    from ems.solvers.protocol import SolverError

    if users := controller_traceback(error):
        say(users)
        return FAILED
    if isinstance(error, InputError):
        for problem in error.problems:
            say(f"error: {problem}")
        return BAD_INPUT
    if isinstance(error, SolverError):
        say(f"error: {error}; --solver highs needs no licence")
        return ENVIRONMENT
    if isinstance(error, BrokenPipeError):  # Whoever read the output, such as `head`, has enough.
        return FAILED
    if isinstance(error, OSError | MemoryError | MissingExtraError):
        say(f"error: {str(error) or 'out of memory'}")
        return ENVIRONMENT
    say(f"error: {type(error).__name__}: {error}\nThis is a fault in Offloop; --debug shows where.")
    return FAILED
