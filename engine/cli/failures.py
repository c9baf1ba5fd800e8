"""Turns what can go wrong in a command into a message and an exit status."""

import sys
from collections.abc import Callable

from engine.common.messages import InputError
from engine.common.scheduler import Cancelled

BAD_INPUT, INTERRUPTED = 2, 130


def exit_status(command: Callable[[], int]) -> int:
    try:
        return command()
    except InputError as error:
        message, status = str(error), BAD_INPUT
    except MemoryError:
        message, status = (
            "The computer ran out of memory. Use fewer permutations, or close other programs.",
            BAD_INPUT,
        )
    except (Cancelled, KeyboardInterrupt):
        message, status = "Stopped.", INTERRUPTED
    print(f"permrank: {message}", file=sys.stderr)
    return status
