"""HTML pages that hold all that they need: the shift report, and the comparison of patrols."""

from psg_patrol.report.pages.shift_page import shift_page, write_report

__all__ = ["shift_page", "write_report"]
