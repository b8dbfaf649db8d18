"""Running jobs on threads, processes or a Dask cluster.

All three are used through the standard ``Executor``. A worker only computes: its result comes back
to the caller's thread, which alone writes to the store.
"""

import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any

import loky

from mtilib.study.cluster import ClusterExecutor
from mtilib.study.design import Design, Method

# A name, and a function without arguments that does the work.
Job = tuple[str, Callable[[], Any]]

_POLL_SECONDS = 0.2  # how soon a Ctrl-C or a new worker is noticed


@dataclass(frozen=True)
class Pool:
    """Somewhere to run jobs.

    A study may have millions of jobs, so they are submitted a few at a time. ``capacity()`` says
    how many should be running or waiting. It is a function because a cluster can grow.
    """

    executor: Executor
    capacity: Callable[[], int]

    def run(self, jobs: Iterable[Job], keep: Callable[[str, Any], None]) -> None:
        """Hand each job's name and result to ``keep``. On any failure, cancel those that wait."""
        remaining = iter(jobs)
        submitted: dict[Future[Any], str] = {}
        try:
            with _held_interrupt() as interrupts:
                while not interrupts:
                    room = max(self.capacity() - len(submitted), 0)
                    for name, work in islice(remaining, room):
                        submitted[self.executor.submit(work)] = name
                    if not submitted:
                        break
                    for future in wait(submitted, _POLL_SECONDS, FIRST_COMPLETED).done:
                        keep(submitted.pop(future), future.result())
        finally:
            for future in submitted:
                future.cancel()


def make_pool(design: Design, workers: int, client: Any) -> Pool:
    """The pool for a study. The caller must shut its executor down."""
    if client is not None:
        cluster = ClusterExecutor(client)
        return Pool(cluster, cluster.capacity)
    # The library's methods release Python's global lock, so threads serve them. A user's function
    # needs processes. Unlike the standard library's, loky's can be sent a lambda or a function from
    # a notebook, and do not run the user's script again when they start.
    all_built_in = all(isinstance(method, Method) for method in design.methods.values())
    kind = ThreadPoolExecutor if all_built_in or workers == 1 else loky.ProcessPoolExecutor
    return Pool(kind(workers), lambda: 2 * workers)  # so that each worker has its next job ready


@contextmanager
def _held_interrupt() -> Iterator[list[int]]:
    """Note each Ctrl-C in a list, and raise ``KeyboardInterrupt`` only on leaving the block.

    Python raises that error in whatever code is running. If this is a ``__del__``, such as that of
    a zip file which the store has just used, the error is printed and dropped, and the study would
    carry on as if the key had not been pressed.
    """
    interrupts: list[int] = []
    may_set_handler = threading.current_thread() is threading.main_thread()
    has_default_handler = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not (may_set_handler and has_default_handler):
        yield interrupts
        return
    signal.signal(signal.SIGINT, lambda number, _: interrupts.append(number))
    try:
        yield interrupts
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if interrupts:
        raise KeyboardInterrupt
