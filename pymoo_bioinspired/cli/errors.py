"""How a command ends when something is wrong: one message on standard error, and a status."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

import typer

from .output import note

FAILED, REFUSED, INTERRUPTED = 1, 2, 130
MISTAKES = (ValueError, TypeError, OSError, ImportError, MemoryError)
DEBUG_VARIABLE = "PYMOO_BIOINSPIRED_TRACEBACK"


def fail(message: str, status: int = REFUSED) -> NoReturn:
    """End the command with this message."""
    note(f"Error: {message}")
    raise typer.Exit(status)


def wants_traceback() -> bool:
    """Whether the user has asked to see exceptions whole."""
    return os.environ.get(DEBUG_VARIABLE, "") not in ("", "0")


@contextmanager
def clean_errors() -> Iterator[None]:
    """Show mistakes, warnings and Ctrl-C as plain lines. Every command runs inside this."""
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            yield
    except KeyboardInterrupt:
        note("Interrupted.")
        raise typer.Exit(INTERRUPTED) from None
    except BrokenPipeError:  # as under `| head`, which Typer ends quietly
        raise
    except MISTAKES as error:
        if wants_traceback():
            raise
        broke_down = isinstance(error, ChildProcessError | MemoryError)
        fail(str(error) or type(error).__name__, FAILED if broke_down else REFUSED)


def _show_warning(message: Warning | str, *args: Any, **kwargs: Any) -> None:
    note(f"Warning: {message}")
