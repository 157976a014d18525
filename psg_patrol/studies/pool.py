"""Running independent tasks on all cores, with a progress bar."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from typing import TypeVar

from psg_patrol.progress import progress_bar

Task = TypeVar("Task")
Result = TypeVar("Result")


def run_all(
    work: Callable[[Task], Result], tasks: Sequence[Task], jobs: int = 0
) -> Iterator[tuple[Task, Result]]:
    """Yield each task with its result as it finishes. 0 ``jobs`` means one for each core."""
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    pool = ProcessPoolExecutor(jobs or None, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        futures = {pool.submit(work, task): task for task in tasks}
        with progress_bar(len(tasks), "task") as bar:
            for future in as_completed(futures):
                yield futures[future], future.result()
                bar.update()
    finally:
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """Make a worker end quietly at Ctrl-C, and when its parent is killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=watch, daemon=True).start()
