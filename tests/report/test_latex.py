"""The LaTeX, as text and as pdflatex sets it, and the figures for a paper."""

import re
import subprocess
from pathlib import Path

import pytest

from pymoo_bioinspired.report import Table, report_tables, write_figures
from pymoo_bioinspired.report.latex_text import latex_text
from tests.report.support import HIGH, LOW, large_study, program, written
from tests.study.support import scripted

pytestmark = [pytest.mark.filterwarnings("ignore:.*runs failed"), pytest.mark.usefixtures("empty_folder")]


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("N ≥ 30", r"N $\ge$ 30"),
        ("(μ+λ) Δ", r"($\mu$+$\lambda$) $\Delta$"),
        (r"\input{x}%_&#", r"\textbackslash{}input\{x\}\%\_\&\#"),
        ("Lévy x²", r"L\'{e}vy x\textsuperscript{2}"),
    ],
)
def test_text_stays_text(text, latex):
    assert latex_text(text) == latex


def test_letters_that_pdflatex_lacks_are_named():
    with pytest.warns(UserWarning, match="pdfLaTeX cannot set 蜂"):
        Table("T", ["蜂"], [[1]]).to_latex()


def test_every_table_has_a_label_of_its_own_even_where_titles_are_alike():
    results = scripted({"A": [LOW, LOW], "B": [HIGH, HIGH]}, ["α", "β"], optimum=None)
    text = written(results, "report.tex")
    labels = re.findall(r"\\label\{(.+?)\}", text)
    assert len(set(labels)) == len(labels) == text.count(r"\begin{table")
    assert labels == [re.search(r"\\label\{(.+?)\}", table.to_latex())[1] for table in report_tables(results)]
    assert r"\textbf{3.00 $\pm$ 1.58}" in text


@pytest.fixture(scope="module")
def studies():
    return {"large": large_study(), "small": scripted({"A": [LOW], "B 蜂": [HIGH]}, optimum=None)}


@pytest.mark.tools
@pytest.mark.filterwarnings("ignore:pdfLaTeX cannot set")
@pytest.mark.parametrize("columns", ["onecolumn", "twocolumn"])
@pytest.mark.parametrize("size", ["large", "small"])
def test_pdflatex_sets_it_with_no_overfull_box(studies, size, columns):
    pdflatex = program("pdflatex")
    written(studies[size], "report.tex")
    preamble = rf"\documentclass[{columns}]{{article}}\usepackage{{booktabs}}"
    Path("paper.tex").write_text(preamble + r"\begin{document}\input{report}\end{document}")
    ended = subprocess.run([pdflatex, "-interaction=nonstopmode", "paper"], capture_output=True, timeout=300)
    log = Path("paper.log").read_text(errors="replace")
    assert ended.returncode == 0, log
    assert not re.findall("Overfull.*|.*too large.*|.*multiply defined.*", log)


def test_figures_are_vectors_of_a_columns_width_without_type_3_fonts():
    results = scripted({"A": [LOW], "B ≥ μ": [HIGH]}, ["../f/1"])
    paths = write_figures(results, "new/figures")
    assert sorted(paths) == sorted(Path("new/figures").iterdir())
    assert [path.name for path in paths] == ["ecdf.pdf", "f-1-convergence.pdf", "f-1-boxes.pdf"]
    for content in map(Path.read_bytes, paths):
        assert float(re.search(rb"/MediaBox \[ 0 0 (\S+)", content)[1]) == pytest.approx(3.17 * 72)
        assert b"/CIDFontType2" in content
        assert not re.search(rb"/Subtype /(Type3|Image)", content)
