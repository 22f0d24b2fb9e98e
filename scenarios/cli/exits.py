"""Turns errors and signals into a message and an exit status."""

import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from scenarios.errors import InputError, MissingExtraError, controller_traceback

FAILED, BAD_INPUT, ENVIRONMENT, INTERRUPTED = 1, 2, 3, 130
_TERMINATION_SIGNALS = (
    [signal.SIGTERM] if sys.platform == "win32" else [signal.SIGTERM, signal.SIGHUP]
)


def say(message: str) -> None:
    """Print a message on stderr, so that stdout holds only results."""
    print(message, file=sys.stderr)


@contextmanager
def stopped_by_signals() -> Iterator[None]:
    """Let SIGTERM and SIGHUP act as Ctrl-C does, and then exit with 128 plus their number."""
    received: list[int] = []

    def interrupt(number: int, _: object) -> None:
        if not received:  # They often come in pairs, and the second must not cut the saving short.
            received.append(number)
            raise KeyboardInterrupt

    try:
        with _handled(_unhandled_signals(), interrupt):
            yield
    except KeyboardInterrupt:
        if received:
            raise SystemExit(128 + received[0]) from None
        raise


@contextmanager
def signals_call(action: Callable[[], object]) -> Iterator[list[int]]:
    """Let Ctrl-C, SIGTERM and SIGHUP only call `action`. Gives the exit status for each so far."""
    statuses: list[int] = []

    def note(number: int, _: object) -> None:
        statuses.append(128 + number)
        action()

    with _handled([signal.SIGINT, *_unhandled_signals()], note):
        yield statuses


def _unhandled_signals() -> list[signal.Signals]:
    """A handler that is set already, as by `nohup`, stays."""
    return [number for number in _TERMINATION_SIGNALS if signal.getsignal(number) == signal.SIG_DFL]


@contextmanager
def _handled(
    numbers: list[signal.Signals], handler: Callable[[int, object], None]
) -> Iterator[None]:
    is_allowed = threading.current_thread() is threading.main_thread()
    usual = {number: signal.signal(number, handler) for number in numbers if is_allowed}
    try:
        yield
    finally:
        for number, earlier in usual.items():
            signal.signal(number, earlier)


@contextmanager
def exit_status(debug: bool) -> Iterator[None]:
    """Report any error inside, and exit with the matching status."""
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
    from plant.balancing.vertex import BalancingSolverError

    if users := controller_traceback(error):
        say(users)
        return FAILED
    if isinstance(error, InputError):
        for problem in error.problems:
            say(f"error: {problem}")
        return BAD_INPUT
    if isinstance(error, SolverError | BalancingSolverError):
        remedy = "" if str(error).startswith("HiGHS") else "; --solver highs needs no licence"
        say(f"error: {error}{remedy}")
        return ENVIRONMENT
    if isinstance(error, BrokenPipeError):  # The reader, such as `head`, has closed the pipe.
        return FAILED
    if isinstance(error, OSError | MemoryError | MissingExtraError):
        say(f"error: {str(error) or 'out of memory'}")
        return ENVIRONMENT
    say(f"error: {type(error).__name__}: {error}\nThis is a bug in Offloop; --debug shows where.")
    return FAILED


def say_how_to_resume(force: bool) -> None:
    """Tell the user of an interrupted study or search that its runs are kept."""
    without = ", without --force," if force else ""
    say(f"Stopped. The finished runs are saved, and the same command{without} resumes.")
