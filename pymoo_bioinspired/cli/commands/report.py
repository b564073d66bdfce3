"""`report`: a study's file as a page, as tables, or in IOHprofiler's format."""

from pathlib import Path
from typing import Annotated

import typer

from ...core.checks import check_number
from ..options import check_writable
from ..output import note
from ..progress import progress_bar
from .compare import Test


def command(
    study: Annotated[Path, typer.Argument(metavar="STUDY", help="The file that `compare --out` wrote.")],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A page (.html), or tables (.csv, .md, .tex).")
    ] = None,
    iohprofiler: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Export the runs for iohinspector to a new folder.")
    ] = None,
    reference: Annotated[
        str | None, typer.Option(metavar="LABEL", help="Test this against the others, instead of the first.")
    ] = None,
    test: Annotated[Test, typer.Option(help="The test on each problem.")] = Test.ranksum,
    alpha: Annotated[float, typer.Option(metavar="LEVEL", help="The level of the tests.")] = 0.05,
    zero_below: Annotated[float, typer.Option(metavar="ERROR", help="Count a smaller error as zero.")] = 0.0,
    title: Annotated[
        str | None, typer.Option(metavar="TEXT", help="The heading, instead of the study's name.")
    ] = None,
) -> None:
    """Write a study's report, with its plan, tables, tests and plots. The study may be unfinished."""
    if out is None and iohprofiler is None:
        raise ValueError("Give --out FILE (.html, .csv, .md or .tex), --iohprofiler FOLDER, or both.")
    check_number("--alpha", alpha, 0, 1, above=True)
    check_number("--zero-below", zero_below, 0)

    from ...report import export_iohprofiler, write_report
    from ...report.iohprofiler import check_folder
    from ...report.record_tables import outline
    from ...study import load_results

    results = load_results(study)
    if iohprofiler is not None:
        check_folder(iohprofiler)
    if out is not None:
        check_writable(out)
        with progress_bar("problems plotted", only_on_terminal=True) as progress:
            write_report(
                results,
                out,
                reference=reference,
                test=test.value,
                alpha=alpha,
                zero_below=zero_below,
                title=title or f"Study {study.name}",
                progress=progress,
            )
    if iohprofiler is not None:
        export_iohprofiler(results, iohprofiler)
    note(outline(results))
    note(f"Wrote {' and '.join(str(path) for path in (out, iohprofiler) if path is not None)}.")
