"""A study's report as an HTML page, as tables or as figures, and its runs in IOHprofiler's format."""

from .iohprofiler import export_iohprofiler
from .table import Table
from .writing import report_tables, write_figures, write_report

__all__ = ["Table", "export_iohprofiler", "report_tables", "write_figures", "write_report"]
