"""The IFDO paper. Its protocol and all its columns but the first are the FDO paper's."""

import pandas as pd

from . import applications, fdo, figures, markdown, sections
from .cells import Sheet
from .paper import Evidence, Paper
from .protocols import FDO_EQUAL, FDO_TABLES, FDO_WF1, invariant
from .verdicts import FLOOR

CLASSICAL_SHEET = Sheet(
    "Classical functions", "IFDO", "ifdo", 1, "mean", FDO_TABLES, fdo.caveat, fdo.STAND_INS
)
CEC_SHEET = Sheet("CEC2019", "IFDO", "ifdo", 2, "mean", FDO_TABLES, fdo.caveat)
_APPLICATIONS = (
    applications.IFDO_ANTENNA,
    applications.FDO_ANTENNA,
    applications.IFDO_EVACUATION,
    applications.FDO_EVACUATION,
)


def _rank_sums(evidence: Evidence) -> list[str]:
    results = evidence.of(FDO_TABLES)
    rivals = [label for label in results.algorithms if label != FDO_WF1]
    counts = results.select(rivals).counts("IFDO", zero_below=FLOOR)
    return [
        "## Rank-sum tests",
        "The paper has none. These count the problems on which our IFDO wins or loses under the paper's "
        "protocol, at 5% with Holm's correction. FDO has wf = 0 throughout.",
        markdown.table(["IFDO against", "Wins", "Ties", "Losses"], counts[["algorithm", *"+=-"]].to_numpy()),
    ]


def _sections(evidence: Evidence, tests: pd.DataFrame) -> list[str]:
    return [
        *sections.sheet_table(CLASSICAL_SHEET, evidence.cells),
        *sections.sheet_table(CEC_SHEET, evidence.cells),
        *_rank_sums(evidence),
        *figures.four_views(evidence, "IFDO", "Figures 2 and 3"),
        *applications.section(
            evidence,
            _APPLICATIONS,
            f"{fdo.ANTENNA_REMARK} IFDO's published layout breaks the least spacing, so that its value here "
            "is a penalty. The room and the crowd are ours, since the paper's are in a supplement that we "
            "lack.",
        ),
        *applications.run_times(evidence, _APPLICATIONS),
    ]


IFDO_PAPER = Paper(
    name="IFDO",
    citation="D. A. Muhammed, S. A. M. Saeed and T. A. Rashid, "
    '"Improved Fitness-Dependent Optimizer Algorithm", 2020.',
    sheets=(CLASSICAL_SHEET, CEC_SHEET),
    equal=FDO_EQUAL,
    subjects=("IFDO", invariant("IFDO")),
    equal_remark=fdo.EQUAL_REMARK,
    method=fdo.METHOD,
    sections=_sections,
)
