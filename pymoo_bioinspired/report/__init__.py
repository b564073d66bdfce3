"""The report of a study or a journal: an HTML page, tables, figures, or runs in IOHprofiler's format."""

from .iohprofiler import export_iohprofiler
from .journal import write_journal_report
from .table import Table
from .writing import report_tables, write_figures, write_report

__all__ = [
    "Table",
    "export_iohprofiler",
    "report_tables",
    "write_figures",
    "write_journal_report",
    "write_report",
]
