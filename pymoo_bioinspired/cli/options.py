"""The options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from ..core.checks import check_file_place

Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Seed = Annotated[
    int, typer.Option(metavar="S", min=0, max=2**32 - 1, help="The same seed gives the same result.")
]
Jobs = Annotated[int, typer.Option(metavar="N", min=-1, help="Processes on this machine; -1 is one a core.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on the cluster of this Dask scheduler.")
]
Evals = Annotated[int | None, typer.Option(metavar="N", min=1, max=10**15, help="Evaluations a run.")]
Generations = Annotated[
    int | None, typer.Option(metavar="N", min=1, max=10**15, help="Generations a run, instead of --evals.")
]


def budget(evals: int | None, generations: int | None) -> tuple[str, int] | None:
    """The termination that the two options ask for, if any."""
    if evals and generations:
        raise ValueError("Give either --evals or --generations, not both.")
    return ("n_eval", evals) if evals else ("n_gen", generations) if generations else None


def check_writable(path: Path) -> None:
    """Refuse, before any work, a file that could not be written. Nothing is left behind or changed."""
    check_file_place(path)
    existed = path.exists() or path.is_symlink()
    try:
        path.open("ab").close()
    except OSError as error:
        raise OSError(f"Cannot write {path}: {error.strerror}.") from error
    if not existed:
        path.unlink()
