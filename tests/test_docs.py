"""Every example, and every code block of the README and the manual, runs.

A page's blocks run in order in one empty folder. Python blocks share a namespace, a block with a title is
saved under that name, and each line of a shell block is a call of our command.
"""

import re
import runpy
import shlex
import sys
from pathlib import Path
from types import ModuleType

import matplotlib.pyplot as plt
import pytest

from pymoo_bioinspired.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="(.+?)")?\n(.*?)^```$', re.DOTALL | re.MULTILINE)
# The README's two commands set up a venv first. .ci/run runs them as they stand.
SET_UP = "python3 -m venv .venv && "


def blocks_of(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


@pytest.fixture(autouse=True)
def no_figures_left():
    yield
    plt.close("all")


def run_commands(text, monkeypatch):
    for line in text.replace("\\\n", " ").splitlines():
        words = shlex.split(line, comments=True)
        if words and not line.startswith(SET_UP):
            assert words[0] == "pymoo-bioinspired", f"no test runs: {line}"
            monkeypatch.setattr(sys, "argv", words)
            with pytest.raises(SystemExit) as ended:
                main()
            assert not ended.value.code, line


@pytest.mark.parametrize("page", [page for page in PAGES if blocks_of(page)], ids=lambda page: page.stem)
def test_a_pages_blocks_run(page, empty_folder, monkeypatch):
    script = ModuleType("__main__")
    monkeypatch.setitem(sys.modules, "__main__", script)  # pickle looks for the page's classes there
    for language, title, text in blocks_of(page):
        if title:
            Path(title).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(compile(text, page.name, "exec"), vars(script))
        elif language == "sh":
            run_commands(text, monkeypatch)
        else:
            assert language == "text", f"no test runs a block of {language!r}"


@pytest.mark.parametrize("script", sorted((ROOT / "examples").glob("*.py")), ids=lambda script: script.stem)
def test_an_example_runs(script, empty_folder, capsys):
    runpy.run_path(str(script), run_name="__main__")
    printed = capsys.readouterr().out
    assert re.search(r"\d", printed)
    assert not re.search(r"\bnan\b", printed, re.IGNORECASE)
