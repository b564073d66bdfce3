"""The example that sizes an amplifier with ngspice."""

import runpy
import subprocess

import pytest

from tests.report.support import program
from tests.solving.support import ROOT


@pytest.mark.tools
def test_the_amplifier_meets_its_limits_with_little_power():
    program("ngspice")
    example = runpy.run_path(str(ROOT / "examples/circuit/size_amplifier.py"))
    result = example["result"]
    assert {result.X["r_collector"], result.X["r_emitter"]} <= set(example["catalogue"])
    assert f"re   emitter 0 {result.X['r_emitter']}\n" in (result.folder / "amplifier.cir").read_text()

    (result.folder / "answer.txt").unlink()
    subprocess.run(["ngspice", "-b", "amplifier.cir"], cwd=result.folder, capture_output=True, check=True)
    power, *constraints = map(float, (result.folder / "answer.txt").read_text().split())
    assert power == result.F[0]
    assert max(constraints) <= 0
    assert power < 5.1 / 2  # the textbook's values (10k, 2k, 330k, 47 µF) draw 5.1 mW
