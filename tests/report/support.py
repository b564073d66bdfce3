"""Studies with awkward labels, and a reader of the page."""

import os
import shutil
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest

from pymoo_bioinspired.report import write_report
from tests.study.support import FAILS, scripted

LOW, HIGH = [1, 2, 3, 4, 5], [11, 12, 13, 14, 15]
LONG_LABELS = [
    "IFDO",
    "Improved FDO, invariant, N ≥ 30",
    "(μ+λ) Archimedes optimiser",
    "IAOA:invariant=true,pop_size=20",
    "Black widow (reference rules)",
    "50%_a&b $x \\input{y}",
    "Salp swarm Δ",
    "L-SHADE with linear population size reduction",
]


def program(*names):
    """The path of the first of these programs that is installed. With none, the test is skipped."""
    if path := next(filter(None, map(shutil.which, names)), None):
        return path
    is_required = os.environ.get("PYMOO_BIOINSPIRED_REQUIRE_TOOLS") == "1"
    return (pytest.fail if is_required else pytest.skip)(f"needs {names[0]}, which is not installed")


def large_study(n_problems=30):
    """Eight algorithms with long labels, values of many sizes, and infeasible and failed runs."""
    rng = np.random.default_rng(1)
    values = rng.lognormal(size=(8, n_problems, 3)) * 10.0 ** rng.integers(-12, 9, (1, n_problems, 1))
    scripts = dict(zip(LONG_LABELS, values.tolist(), strict=True))
    scripts[LONG_LABELS[1]][0] = [1.0, (0, 0.5), FAILS]
    scripts[LONG_LABELS[2]][1] = [(0, 2.5)] * 3
    problems = [f"Shifted and rotated function {number} in thirty variables" for number in range(n_problems)]
    return scripted(scripts, problems)


def written(results, name, **options):
    write_report(results, name, **options)
    return Path(name).read_text(encoding="utf-8-sig")


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.links, self.rows, self.bold, self.paragraphs, self.open = set(), [], [], [], [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.open.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th"):
            self.rows[-1].append("")

    def handle_endtag(self, tag):
        del self.open[len(self.open) - 1 - self.open[::-1].index(tag) :]
        if tag in ("td", "th"):
            self.rows[-1][-1] = " ".join(self.rows[-1][-1].split())

    def handle_data(self, text):
        if {"td", "th"} & set(self.open):
            self.rows[-1][-1] += text
        if "strong" in self.open:
            self.bold.append(text)
        if "p" in self.open:
            self.paragraphs.append(text)
