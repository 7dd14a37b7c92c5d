"""Results go to stdout or a file; progress and warnings go to stderr."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from gvrp_core.errors import InputError
from gvrp_core.folders import write_atomically

INTERRUPTED = 130
INTERRUPTED_MESSAGE = "gvrp: interrupted before there was a result."


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def refuse_unwritable(path: Path | None) -> None:
    """Called before the work, so that no result is lost to a mistyped path."""
    if path is None:
        return
    with _writing(path):
        nearest = next(place for place in (path, *path.absolute().parents) if place.exists())
        if (
            path.is_dir()
            or not os.access(nearest, os.W_OK)
            or (nearest != path and nearest.is_file())
        ):
            raise InputError(f"cannot write {path}: name a file in a folder that you can write to.")


def emit(content: str | bytes, path: Path | None) -> None:
    if path is not None:
        with _writing(path):
            write_atomically(path, content.encode() if isinstance(content, str) else content)
    elif isinstance(content, str):
        sys.stdout.write(content)
    else:
        sys.stdout.buffer.write(content)


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path} ({error.strerror}): choose another place.") from None


@contextmanager
def quit_on_interrupt() -> Iterator[None]:
    """For importing and compiling, where libraries swallow a KeyboardInterrupt or garble it."""

    def quit_at_once(*_: object) -> None:
        os.write(2, f"{INTERRUPTED_MESSAGE}\n".encode())
        os._exit(INTERRUPTED)

    with _on_interrupt(quit_at_once):
        yield


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl-C sets the event, so that the work can wind up; the second one quits."""
    stop = threading.Event()

    def wind_up(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    with _on_interrupt(wind_up):
        yield stop


@contextmanager
def _on_interrupt(handler: Callable[..., None]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():  # No other gets signals.
        yield
        return
    before = signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
