"""A Dask cluster as an ``Executor``, whose workers must run the same code as their caller.

Workers may join and leave at any time. So every job reports the versions that computed it, and we
keep asking how large the cluster is. The page "Run it on a cluster" shows how to start one. Dask is
optional, and this module uses it only through the client that it is given.
"""

import hashlib
from collections.abc import Callable
from concurrent.futures import Executor, Future
from contextlib import suppress
from pathlib import Path
from typing import Any

from mtilib._warnings import ReproducibilityWarning, warn

_JOBS_PER_THREAD = 4  # so that a worker need not wait while its results travel
_LEAST_CAPACITY = 64  # so that jobs are waiting when the first workers arrive


def _source_digest() -> str:
    """A hash of the library's code, without the parts that no worker runs.

    The library is installed from a clone, and many commits share one version number. A worker that
    was installed or started before a change would otherwise put the old answers among the new.
    """
    root, digest = Path(__file__).parents[1], hashlib.sha256()
    for name in sorted(path.relative_to(root).as_posix() for path in root.rglob("*.py")):
        if not name.startswith(("cli/", "plots/", "_chapter/")):
            text = (root / name).read_bytes().replace(b"\r", b"")  # Git may add these on Windows
            digest.update(name.encode() + text)
    return digest.hexdigest()[:8]


# Taken on import, so that it describes the code that is running even if the files change later.
SOURCE = _source_digest()


def _version_reporter() -> Callable[[], dict[str, str]]:
    """A function that gives the package versions of the process that calls it.

    Dask sends a module's function by name, but a nested one as code. So this one runs even on a
    worker whose mtilib is older or absent, provided that it uses nothing else from this module.
    """

    def report_versions() -> dict[str, str]:
        from importlib import import_module

        def read(module: str, name: str = "__version__") -> str:
            try:
                return str(getattr(import_module(module), name))
            except (ImportError, AttributeError):
                return "none"

        found = {name: read(name) for name in ("mtilib", "numpy", "scipy", "numba")}
        found["mtilib"] += f" (source {read('mtilib.study.cluster', 'SOURCE')})"
        return found

    return report_versions


class ClusterExecutor(Executor):
    """Runs jobs through a ``distributed.Client``, and checks the versions behind each result.

    A worker may join at any time, so each job returns its worker's versions with its result, and
    we compare them before the result is kept. Dask's own ``Client.get_executor()`` does not do
    that. Any replacement must also survive the loss of a worker, as the cluster's tests check.
    """

    def __init__(self, client: Any) -> None:
        self.client = client
        self.report_versions = _version_reporter()
        self.our_versions = self.report_versions()
        self.mismatches: set[str] = set()
        # Ask the present workers at once, since one with other code may not even load a job.
        for theirs in client.run(self.report_versions, on_error="ignore").values():
            self._check_versions(theirs)

    def _check_versions(self, theirs: dict[str, str]) -> None:
        """Refuse another mtilib. Other packages' versions are kept for one warning at the end."""
        ours = self.our_versions
        if theirs["mtilib"] != ours["mtilib"]:
            raise ValueError(
                f"A worker has another version of mtilib: {theirs['mtilib']}, where this process "
                f"has {ours['mtilib']}. Nothing from it was kept. Install the same version "
                "everywhere, and restart the workers."
            )
        for package, version in theirs.items() - ours.items():
            self.mismatches.add(f"{package} {version}, not {ours[package]}")

    def capacity(self) -> int:
        """How many jobs would keep the present workers busy."""
        threads = 0
        # If the scheduler is lost, we leave it to the jobs to say so.
        if self.client.status == "running":
            with suppress(OSError):
                threads = sum(self.client.nthreads().values())
        return max(_JOBS_PER_THREAD * threads, _LEAST_CAPACITY)

    def submit(self, work: Callable[..., Any], /, *args: Any, **options: Any) -> Future[Any]:
        """Start a task on the cluster, and return a standard future that follows Dask's.

        When the task ends, ``relay`` copies its outcome from ``remote`` to ``local``. When
        ``local`` is settled, by that or by being cancelled, it releases ``remote``. If the release
        then calls ``relay``, that finds ``local`` cancelled and does nothing, so there is no loop.
        """
        local: Future[Any] = Future()
        report_versions = self.report_versions  # a task must not refer to self, which cannot travel

        def block() -> tuple[dict[str, str], Any]:
            return report_versions(), work(*args, **options)

        def relay(remote: Any) -> None:
            if local.set_running_or_notify_cancel():  # false if it has been cancelled
                try:
                    theirs, result = remote.result()
                    self._check_versions(theirs)
                    local.set_result(result)
                except BaseException as error:
                    local.set_exception(error)

        remote = self.client.submit(block, pure=False)
        remote.add_done_callback(relay)
        # The scheduler drops a task that nobody wants, so a cancelled one leaves its queue.
        local.add_done_callback(lambda _: remote.release())
        return local

    def __exit__(self, *_: object) -> None:
        """Give the warning. The client is the user's, so there is nothing to shut down."""
        if self.mismatches:
            warn(
                f"A worker has other package versions ({'; '.join(sorted(self.mismatches))}). Its "
                "blocks may differ from those that this machine would have given.",
                ReproducibilityWarning,
            )
