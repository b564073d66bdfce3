"""The report as one HTML page that needs no other file, no script and no network."""

import base64
import io
import warnings
from collections.abc import Callable
from importlib.resources import files
from typing import NamedTuple

import jinja2
import matplotlib.style

from .. import __version__
from ..visualization import Plot, plot_boxes, plot_ecdf, plot_ranks, plot_study_convergence
from ..visualization.overall import problems_with_targets
from .record_tables import failure_tables, outline, plan_tables
from .result_tables import Comparison

MAX_PLOTTED_PROBLEMS = 100
MAX_PLOTTED_ALGORITHMS = 35

# Text stays text, so the browser supplies any letter that matplotlib's font lacks. The salt fixes the ids.
_SVG_SETTINGS = {"svg.fonttype": "none", "svg.hashsalt": "report"}


class _Picture(NamedTuple):
    description: str
    svg: str


def html_page(comparison: Comparison, title: str, progress: Callable[[int, int], object]) -> str:
    results = comparison.results
    plotted = results.problems[:MAX_PLOTTED_PROBLEMS]
    omission = f"Only the first {len(plotted)} problems are plotted." * (plotted != results.problems)
    if len(results.algorithms) > MAX_PLOTTED_ALGORITHMS:
        plotted, omission = [], f"A study of more than {MAX_PLOTTED_ALGORITHMS} algorithms is not plotted."
    pictures = {}
    with matplotlib.style.context(["default", _SVG_SETTINGS]):
        progress(0, len(plotted))
        overall = _overall(comparison) if plotted else []
        for done, problem in enumerate(plotted, start=1):
            pictures[problem] = [
                _picture(plot(results, problem)) for plot in (plot_study_convergence, plot_boxes)
            ]
            progress(done, len(plotted))
    source = files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    options = {"trim_blocks": True, "lstrip_blocks": True, "undefined": jinja2.StrictUndefined}
    return jinja2.Template(source, autoescape=True, **options).render(  # type: ignore[arg-type]
        title=title,
        outline=outline(results),
        overview=comparison.overview(),
        failures=failure_tables(results),
        overall=overall,
        statistics=comparison.statistics(),
        pictures=pictures,
        omission=omission,
        plan=plan_tables(results),
        version=__version__,
    )


def _overall(comparison: Comparison) -> list[_Picture]:
    results, plots = comparison.results, []
    if problems_with_targets(results):
        plots.append(plot_ecdf(results))
    if comparison.has_ranks:
        plots.append(plot_ranks(results, alpha=comparison.alpha, zero_below=comparison.zero_below))
    return [_picture(plot) for plot in plots]


def _picture(plot: Plot) -> _Picture:
    svg = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        plot.fig.savefig(svg, format="svg", metadata={"Date": None})
    description = plot.ax.get_title("left").replace(r"\$", "$")
    return _Picture(description, base64.b64encode(svg.getvalue()).decode("ascii"))
