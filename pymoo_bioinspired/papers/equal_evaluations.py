"""The question that the papers leave out: who wins when all get the same number of evaluations?"""

import pandas as pd

from ..study import Results
from . import markdown
from .verdicts import FLOOR

_OPPOSITE = {"+": "-", "=": "=", "-": "+"}
_WORDS = {"+": "better", "=": "no difference shown", "-": "worse"}
_PHRASES = {"+": "better than", "=": "not shown to differ from", "-": "worse than"}
_COLUMNS = ["algorithm", "rival", "answer", "p_holm", "wins", "ties", "losses"]


def answers(results: Results, subjects: tuple[str, ...]) -> pd.DataFrame:
    """Each subject against every other algorithm: a test across the problems, and counts of one on each."""
    across = {}
    for pair in results.posthoc(by="median", zero_below=FLOOR).itertuples():
        across[pair.first, pair.second] = pair.sign, pair.p_holm
        across[pair.second, pair.first] = _OPPOSITE[pair.sign], pair.p_holm
    rows = []
    for subject in subjects:
        for count in results.counts(subject, zero_below=FLOOR).to_dict("records"):
            sign, p = across[subject, count["algorithm"]]
            rows.append([subject, count["algorithm"], _WORDS[sign], p, count["+"], count["="], count["-"]])
    return pd.DataFrame(rows, columns=_COLUMNS)


def sentences(table: pd.DataFrame) -> list[str]:
    """The answers in plain words, a sentence for each subject."""
    found = []
    for subject, rows in table.groupby("algorithm", sort=False):
        rivals = {sign: list(rows["rival"][rows["answer"] == word]) for sign, word in _WORDS.items()}
        parts = [f"{_PHRASES[sign]} {markdown.listed(names)}" for sign, names in rivals.items() if names]
        found.append(f"{subject} is {'; '.join(parts)}.")
    return found


def section(results: Results, table: pd.DataFrame, remark: str) -> list[str]:
    budget = next(iter(results.plan["algorithms"].values()))["termination"]
    ranks = results.ranks(by="median", zero_below=FLOOR)
    friedman = results.friedman(by="median", zero_below=FLOOR)
    rows = (
        [*row[:3], markdown.number(row.p_holm, 2), f"{row.wins} / {row.ties} / {row.losses}"]
        for row in table.itertuples(index=False)
    )
    return [
        "## At equal evaluations",
        f"With {budget} each, on {len(results.problems)} problems:",
        markdown.bullets(f"**{sentence}**" for sentence in sentences(table)),
        f"{remark} *Invariant* is this project's own variant (`invariant=True`), and no part of the paper. "
        "DE is pymoo's, with its defaults.",
        markdown.table(["Algorithm", "Against", "Across the problems", "p", "Wins / ties / losses"], rows),
        "The answer is that of Wilcoxon's signed-rank test on the problems' medians. Wins and losses count "
        "the problems on which a rank-sum test of the runs finds a difference. Both are at 5% with Holm's "
        "correction, and errors below 1e-8 count as zero. With few runs, a tie may be a lack of evidence.",
        "Mean ranks by median, 1 being the best: "
        + ", ".join(f"{row.algorithm} {row.mean_rank:.2f}" for row in ranks.itertuples())
        + f" (Friedman's p = {markdown.number(friedman['p'], 2)}).",
    ]
