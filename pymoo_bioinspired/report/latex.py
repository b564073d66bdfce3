"""A table in LaTeX, laid out to fit an ordinary page."""

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .table import Table

_LATEX = str.maketrans(
    {mark: "\\" + mark for mark in "&%$#_{}"}
    | {mark: "{" + mark + "}" for mark in "[]*"}  # after \\ or a rule they would be read as its options
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": r"\textasciigrave{}"}
    | {"−": "$-$", "±": r"$\pm$", "×": r"$\times$", "≤": r"$\le$", "χ": r"$\chi$", "α": r"$\alpha$"}
    | {"²": "$^2$", "–": r"\textendash{}"}
)

# Widths are in characters at \scriptsize, of which a line of the article class holds this many.
_LINE = 92
_GAP = 2
# Capitals and symbols are wider than the average character, so a wrapped column leaves some room.
_MARGIN = 0.9
_WRAP_ABOVE = 30
_LONGEST_WORD = 20


def latex_table(table: "Table") -> str:
    lengths = [max(map(len, column)) for column in zip(table.header, *table.rows, strict=True)]
    leading = list(range(table.text_columns))
    wrapped = [column for column in leading if lengths[column] > _WRAP_ABOVE]
    widths = [min(length, _WRAP_ABOVE) + _GAP for length in lengths]
    parts = [leading]
    for column in range(table.text_columns, len(lengths)):
        if parts[-1] != leading and sum(widths[n] for n in [*parts[-1], column]) > _LINE:
            parts.append(leading)
        parts[-1] = [*parts[-1], column]
    blocks = []
    for index, columns in enumerate(parts):
        spare = _LINE - _GAP * len(columns) - sum(lengths[n] for n in columns if n not in wrapped)
        share = max(_MARGIN * spare / max(len(wrapped), 1), _LONGEST_WORD) / _LINE
        kinds = [
            rf"p{{{share:.2f}\linewidth}}" if n in wrapped else "l" if n in leading else "r" for n in columns
        ]
        caption = f"{table.title} (continued)." if index else f"{table.title}. {table.note}".strip()
        blocks.append(_longtable(table, columns, kinds, caption))
    return "\n".join(blocks)


def latex_text(text: str) -> str:
    return re.sub("-(?=-)", "-{}", text.translate(_LATEX))  # two hyphens would become a dash


def _longtable(table: "Table", columns: list[int], kinds: list[str], caption: str) -> str:
    def line(row: int, texts: list[str]) -> str:
        cells = (
            _cell(texts[n], kind, (row, n) in table.bold) for n, kind in zip(columns, kinds, strict=True)
        )
        return " & ".join(cells) + r" \\"

    head = [r"\toprule", line(-1, table.header), r"\midrule"]
    return "\n".join(
        [
            r"\begingroup\scriptsize\setlength{\tabcolsep}{3pt}\setlength{\LTcapwidth}{\linewidth}",
            rf"\begin{{longtable}}{{{''.join(kinds)}}}",
            rf"\caption{{{latex_text(caption)}}} \\",
            *(*head, r"\endfirsthead", *head, r"\endhead", r"\bottomrule", r"\endfoot"),
            *(line(row, texts) for row, texts in enumerate(table.rows)),
            r"\end{longtable}",
            "\\endgroup\n",
        ]
    )


def _cell(text: str, kind: str, bold: bool) -> str:
    if kind in "lr":
        escaped = latex_text(text)
    else:  # a long word needs places to break, and a narrow column a ragged edge
        pieces = re.split(rf"(\S{{{_LONGEST_WORD}}})(?=\S)", text)
        escaped = r"\allowbreak{}".join(latex_text(piece) for piece in pieces if piece)
        escaped = r"\rightskip=0pt plus 1fil\relax " + escaped
    return rf"\textbf{{{escaped}}}" if bold else escaped
