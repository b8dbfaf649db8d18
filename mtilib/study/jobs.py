"""Running the jobs that a store still lacks, on threads, processes or a Dask cluster."""

import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any

import loky
from tqdm import tqdm

from mtilib._validation import Floats
from mtilib.study.design import Design, Method
from mtilib.study.store import Store

Job = tuple[str, Callable[[], Floats]]


class _ClusterExecutor(Executor):
    """Dask's own executor fails if a worker is lost just after its result was fetched."""

    def __init__(self, client: Any) -> None:
        self.client = client

    def submit(self, work: Callable[..., Any], /, *args: Any, **options: Any) -> Future[Any]:
        local: Future[Any] = Future()

        def relay(remote: Any) -> None:
            if local.set_running_or_notify_cancel():
                try:
                    local.set_result(remote.result())
                except BaseException as error:
                    local.set_exception(error)

        self.client.submit(work, *args, pure=False, **options).add_done_callback(relay)
        return local


@contextmanager
def executor_for(design: Design, workers: int, client: Any) -> Iterator[tuple[Executor, int]]:
    """Somewhere to run jobs, and how many to keep in flight."""
    if client is not None:
        yield _ClusterExecutor(client), max(64, 4 * sum(client.nthreads().values()))
        return
    # The built-in methods release Python's lock; a user's function needs processes to scale.
    threads = workers == 1 or all(isinstance(m, Method) for m in design.methods.values())
    with (ThreadPoolExecutor if threads else loky.ProcessPoolExecutor)(workers) as executor:
        yield executor, 2 * workers


@contextmanager
def _held_interrupt() -> Iterator[Callable[[], None]]:
    """Hold Ctrl-C until the given function is called: Python drops one that lands in a __del__."""
    pressed: list[int] = []

    def release() -> None:
        if pressed:
            raise KeyboardInterrupt

    hold = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if hold:
        signal.signal(signal.SIGINT, lambda number, _: pressed.append(number))
    try:
        yield release
    finally:
        if hold:
            signal.signal(signal.SIGINT, signal.default_int_handler)
    release()


def run_missing(
    jobs: Iterable[Job], executor: Executor, in_flight: int, store: Store, bar: tqdm
) -> None:
    running: dict[Future[Floats], str] = {}

    def store_finished() -> None:
        for future in wait(running, timeout=0.2, return_when=FIRST_COMPLETED).done:
            store.put(running.pop(future), future.result())
            bar.update()
        stop_if_interrupted()

    try:
        with _held_interrupt() as stop_if_interrupted:
            for name, work in jobs:
                stop_if_interrupted()
                if store.get(name) is None:
                    running[executor.submit(work)] = name
                else:
                    bar.update()
                while len(running) >= in_flight:
                    store_finished()
            while running:
                store_finished()
    finally:
        for future in running:
            future.cancel()
