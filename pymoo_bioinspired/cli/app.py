"""Finding the commands and running one."""

import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from .. import __version__
from . import commands
from .errors import clean_errors

PROGRAM = "pymoo-bioinspired"


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line, by default that of this process, and exit with its status."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    build_app(arguments[0] if arguments else None)(arguments or ["--help"], prog_name=PROGRAM)


def build_app(wanted: str | None = None) -> typer.Typer:
    """The application with every command, or only with `wanted` if that is one."""
    # Without Rich's markup, square brackets in help and in errors stay as they are.
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    app.callback()(_top_level)
    names = [
        module.name for module in pkgutil.iter_modules(commands.__path__) if not module.name.startswith("_")
    ]
    for name in [wanted] if wanted in names else names:
        module = import_module(f"{commands.__name__}.{name}")
        app.command(name, cls=getattr(module, "Command", None))(clean_errors()(module.command))
    return app


def _print_version(asked: bool) -> None:
    if asked:
        print(PROGRAM, __version__)
        raise typer.Exit


def _top_level(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Solve a black-box problem, or compare optimisers: FDO, IFDO, AOA, IAOA, BWO, IBWO, Hybrid and more."""
