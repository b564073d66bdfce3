"""A study's report as an HTML page or as tables, and its runs in IOHprofiler's format."""

from .iohprofiler import export_iohprofiler
from .table import Table
from .writing import report_tables, write_report

__all__ = ["Table", "export_iohprofiler", "report_tables", "write_report"]
