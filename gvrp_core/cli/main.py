"""Run a command, and turn errors into one message and an exit code."""

import io
import os
import sys
from collections.abc import Sequence

from gvrp_core.cli.terminal import INTERRUPTED, INTERRUPTED_MESSAGE, quit_on_interrupt, say
from gvrp_core.errors import NO_MEMORY, InputError

BAD_INPUT = 2
BROKEN_PIPE = 141


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # A Windows pipe cannot take every character.
    try:
        with quit_on_interrupt():
            from gvrp_core.cli.commands import parse  # It takes half a second.
        options = parse(arguments)
        code: int = options.run(options)
        sys.stdout.flush()
    except InputError as error:
        say(f"gvrp: {error}")
        return BAD_INPUT
    except MemoryError:
        say(f"gvrp: {NO_MEMORY}")
        return BAD_INPUT
    except KeyboardInterrupt:
        say(INTERRUPTED_MESSAGE)
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes on exit.
        return BROKEN_PIPE
    return code
