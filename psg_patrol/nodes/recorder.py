"""The node that records visits in a file that ``psg-patrol score`` reads."""

from __future__ import annotations

from pathlib import Path

from psg_patrol.errors import PatrolError
from psg_patrol.live.visit_log import VisitLog
from psg_patrol.nodes.listener import ListenerNode


class RecorderNode(ListenerNode):
    """Writes ``visits`` to ``visit_log``."""

    def __init__(self) -> None:
        super().__init__("recorder")
        if not self.values["visit_log"]:
            raise PatrolError("visit_log is not set; give the file to record in")
        self._log = self._open()

    def on_visit(self, site: str, seconds: float) -> None:
        """Write the visit."""
        self._log.add(seconds, site)

    def on_time_reset(self) -> None:
        """Start another file, since a trace's times may not go back."""
        self._log.close()
        self._log = self._open()

    def finish(self) -> None:
        """Close the file."""
        self._log.close()

    def _open(self) -> VisitLog:
        log = VisitLog(Path(self.values["visit_log"]).expanduser())
        kept = f"; the earlier log is now {log.kept}" if log.kept else ""
        self.get_logger().info(f"recording visits in {log.path}{kept}")
        return log


NODE = RecorderNode
