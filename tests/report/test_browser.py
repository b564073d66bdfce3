"""The page in Chromium: nothing is cut off or out of sight, on a phone, a laptop or a wide screen."""

import html
import json
import re
import subprocess
from pathlib import Path

import pytest

from pymoo_bioinspired.report import study_page
from tests.report.support import HIGH, LONG_LABELS, LOW, large_study, program, written
from tests.study.support import scripted

pytestmark = [pytest.mark.tools, pytest.mark.filterwarnings("ignore:.*runs failed")]

WIDTHS = (400, 1280, 1920)
# A window cannot be as narrow as a phone, but a frame can. The page itself allows no script.
FRAMES = """<!DOCTYPE html><meta charset="utf-8">{frames}<pre></pre><script>
function measure(frame) {{
  const page = frame.contentDocument, width = page.documentElement.clientWidth;
  const isCut = element => {{
    const box = element.getBoundingClientRect();
    const spills = element.clientWidth > 0 && element.scrollWidth > element.clientWidth + 1;
    return box.width > 0 && (box.left < -1 || box.right > width + 1 || spills);
  }};
  const table = page.querySelector("table");
  const seen = selector => [...table.querySelectorAll(selector)].filter(cell => cell.offsetWidth);
  return {{
    cut: [...page.body.querySelectorAll("*")].filter(isCut).slice(0, 3).map(e => e.outerHTML.slice(0, 150)),
    headings: seen("th").map(cell => cell.textContent),
    cells: seen("tbody tr:first-child td").length,
    pictures: [...page.images].map(image => image.naturalWidth && image.width),
  }};
}}
onload = () => document.querySelector("pre").textContent =
  JSON.stringify([...document.querySelectorAll("iframe")].map(measure));
</script>"""


def measured(chromium, pages):
    frames = (f'<iframe width="{width}" srcdoc="{html.escape(page)}"></iframe>' for page, width in pages)
    Path("frames.html").write_text(FRAMES.format(frames="".join(frames)), encoding="utf-8")
    options = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
    options += ["--hide-scrollbars", f"--user-data-dir={Path('profile').resolve()}", "--dump-dom"]
    command = [chromium, *options, Path("frames.html").resolve().as_uri()]
    shown = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300, check=True).stdout
    return json.loads(html.unescape(re.findall("<pre>(.*?)</pre>", shown)[-1]))


def test_nothing_is_clipped_at_three_widths(empty_folder, monkeypatch):
    chromium = program("chromium", "chromium-browser", "google-chrome")
    monkeypatch.setattr(study_page, "MAX_PLOTTED_PROBLEMS", 1)
    large = written(large_study(), "large.html")
    small = written(scripted({"A": [LOW], "B": [HIGH]}, optimum=None), "small.html")
    broken = small.replace("</style>", "table { min-width: 500px }</style>")
    pages = [(page, width) for page in (large, small) for width in WIDTHS]
    *found, control = measured(chromium, [*pages, (broken, 400)])
    assert control["cut"]
    assert [view["cut"] for view in found] == [[]] * 6
    assert [view["cells"] for view in found] == [9, 9, 9, 3, 3, 3]
    assert found[1]["headings"] == found[2]["headings"] == ["Problem", *LONG_LABELS]
    assert min(width for view in found for width in view["pictures"]) > 330
