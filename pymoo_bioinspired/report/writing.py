"""A study's report, in the format that a file's name asks for."""

import os
from collections.abc import Callable
from pathlib import Path

from ..core.checks import check_file_place
from ..study import Results
from .latex import latex_text
from .page import html_page
from .record_tables import failure_tables, outline, plan_tables
from .result_tables import Comparison
from .table import Table, markdown_text

_ENDINGS = (".html", ".htm", ".csv", ".md", ".tex")
_LATEX_HEAD = "% For \\input in a document with \\usepackage{booktabs,longtable}.\n"


def write_report(
    results: Results,
    path: str | os.PathLike[str],
    *,
    reference: str | None = None,
    test: str = "ranksum",
    alpha: float = 0.05,
    zero_below: float = 0.0,
    title: str = "Comparison of algorithms",
    progress: Callable[[int, int], object] | None = None,
) -> None:
    """Write a study's report: a page with plots (.html), or its tables (.csv, .md, .tex).

    Args:
        results: A study's results, finished or not.
        path: The file. One that exists is replaced once the new report is complete.
        reference: The algorithm that is tested against each other one. The default is the first.
        test: The test on each problem, "ranksum" or "welch".
        alpha: The level of all tests, after Holm's correction.
        zero_below: A smaller error counts as zero in the tables and the ranks.
        title: The heading of the page and of the Markdown.
        progress: Called with the number of problems plotted and the number in all.

    Raises:
        ValueError: The name has another ending or is the study's own, or the study has no runs.
    """
    path = Path(path).expanduser()
    comparison = Comparison(results, reference, test, alpha, zero_below)
    check_destination(results, path)
    ending = path.suffix.lower()
    if ending == ".csv":
        text = "\ufeff" + comparison.flat().to_csv()  # without the mark, Excel does not read UTF-8
    elif ending == ".md":
        parts = (f"## {markdown_text(table.title)}\n\n{table.to_markdown()}" for table in _all(comparison))
        text = "\n".join([f"# {markdown_text(title)}\n", f"{outline(results)}\n", *parts])
    elif ending == ".tex":
        parts = (table.to_latex() for table in _all(comparison))
        text = "\n".join([_LATEX_HEAD, f"{latex_text(outline(results))}\n", *parts])
    else:
        text = html_page(comparison, title, progress or (lambda done, total: None))
    _replace(path.resolve(), text)


def report_tables(
    results: Results,
    *,
    reference: str | None = None,
    test: str = "ranksum",
    alpha: float = 0.05,
    zero_below: float = 0.0,
) -> list[Table]:
    """The report's tables, to write one by one. The first sets the problems against the algorithms.

    The options are those of `write_report`.
    """
    return _all(Comparison(results, reference, test, alpha, zero_below))


def check_destination(results: Results, path: Path) -> None:
    if path.suffix.lower() not in _ENDINGS:
        raise ValueError(f"Cannot write {path}: a report's name must end in .html, .csv, .md or .tex.")
    check_file_place(path)
    study = results._database.path
    if study is not None and study.exists() and path.exists() and path.samefile(study):
        raise ValueError(f"{path} is the study itself: give the report another name.")


def _all(comparison: Comparison) -> list[Table]:
    results = comparison.results
    return [comparison.overview(), *failure_tables(results), *comparison.statistics(), *plan_tables(results)]


def _replace(path: Path, text: str) -> None:
    draft = path.with_name(f".report-{os.getpid()}.part")
    try:
        draft.write_bytes(text.encode("utf-8", errors="backslashreplace"))
        draft.replace(path)
    except OSError as error:
        raise OSError(f"Cannot write {path}: {error.strerror}.") from error
    finally:
        draft.unlink(missing_ok=True)
