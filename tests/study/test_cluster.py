import os
import re
import shutil
import signal
import socket
import ssl
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

import pytest

import mtilib
from mtilib.cli import main
from mtilib.study import run_study

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
SMALL = {"laws": ["beta"], "cells": [(600, 0.9)], "methods": ["tcsp"], "progress": False}


@pytest.fixture(autouse=True)
def dask_installed(require):
    require(find_spec("distributed"), "Dask is not installed")


@pytest.fixture
def cluster(start, tmp_path):
    """A scheduler, its client, and a function that adds a worker."""
    from distributed import Client

    file = tmp_path / "scheduler.json"
    scheduler = start("dask", "scheduler", "--port", 0, *LOOPBACK, "--scheduler-file", file)
    worker = ["dask", "worker", "--no-nanny", "--local-directory", tmp_path, *LOOPBACK]

    def add_worker(threads=1, **options):
        return start(*worker, "--nthreads", threads, "--scheduler-file", file, **options)

    with Client(scheduler_file=str(file), timeout=120, set_as_default=False) as client:
        yield scheduler, client, add_worker


@pytest.fixture
def busy_cluster(cluster, start, command, wait_until, tmp_path):
    """Two workers, and a command that is part of the way through a study."""
    (scheduler, client, add_worker), out = cluster, tmp_path / "out"
    workers, address = [add_worker(), add_worker()], client.scheduler.address
    client.wait_for_workers(2, timeout=120)
    client.close()
    run = start("mtilib", *command, "--out", out, "--scheduler", address, stderr=subprocess.PIPE)
    wait_until(lambda: len(list(out.glob("blocks/*"))) >= 5)
    return scheduler, workers, run, out


def test_a_cluster_that_loses_a_worker_gives_the_same_result(busy_cluster, unbroken):
    _, workers, run, out = busy_cluster
    workers[0].kill()
    assert not (out / "summary.csv").exists()
    assert b"Traceback" not in run.communicate(timeout=120)[1] and run.returncode == 0
    assert (out / "summary.csv").read_text() == unbroken


def test_a_lost_scheduler_is_one_message_and_the_study_resumes(busy_cluster, command, unbroken):
    scheduler, _, run, out = busy_cluster
    scheduler.kill()
    error = run.communicate(timeout=120)[1]
    assert run.returncode == 1 and b"to resume" in error and b"Traceback" not in error
    assert main([*command, "--out", str(out)]) == 0
    assert (out / "summary.csv").read_text() == unbroken


@pytest.mark.parametrize("late", [False, True])
def test_a_worker_with_other_code_is_refused(late, cluster, tmp_path):
    _, client, add_worker = cluster
    other = shutil.copytree(Path(mtilib.__file__).parent, tmp_path / "other/mtilib")
    with (other / "tolerance/calibration/scan.py").open("a") as stream:
        stream.write("_SIMULATION_SEED = 1\n")
    add_worker(cwd=other.parent)
    if not late:
        client.wait_for_workers(1, timeout=120)
    with pytest.raises(ValueError, match="another version of mtilib"):
        run_study(client=client, out=tmp_path / "out", **SMALL)
    assert not list(tmp_path.glob("out/blocks/*"))


def test_a_worker_with_another_scipy_is_named(cluster):
    _, client, add_worker = cluster
    add_worker()
    client.wait_for_workers(1, timeout=120)
    client.run(lambda: setattr(__import__("scipy"), "__version__", "1.15.0"))
    with pytest.warns(mtilib.ReproducibilityWarning, match="scipy 1.15.0, not") as caught:
        run_study(client=client, **SMALL)
    assert __file__ in [warning.filename for warning in caught]


def test_workers_that_join_later_all_get_work(cluster, wait_until, tmp_path):
    _, client, add_worker = cluster
    begun, go = tmp_path / "begun", tmp_path / "go"
    begun.mkdir()

    def stuck(y):
        (begun / str(len(y))).touch()
        while not go.exists():
            time.sleep(0.2)

    cells = [(n, 0.9) for n in range(10, 410)]
    design = SMALL | {"methods": [stuck], "cells": cells, "replications": 1}
    with ThreadPoolExecutor(1) as background:
        study = background.submit(run_study, client=client, **design)
        try:
            add_worker()
            wait_until(lambda: os.listdir(begun))
            add_worker(threads=40)
            add_worker(threads=40)
            wait_until(lambda: len(os.listdir(begun)) == 81)  # no job can end, so each has a thread
        finally:
            go.touch()
        assert len(study.result().summary) == 400


def test_a_function_is_replayed_on_the_cluster(cluster, tmp_path):
    _, client, add_worker = cluster
    add_worker()
    design = SMALL | {"client": client, "out": tmp_path / "out"}
    for _ in range(2):
        run_study(**design | {"methods": [lambda y: (0, y.max())]})
    with pytest.raises(ValueError, match="stored answers"):
        run_study(**design | {"methods": [lambda y: (-1, y.max())]})


def test_ctrl_c_empties_the_queue(cluster, ctrl_c, wait_until, tmp_path):
    _, client, add_worker = cluster
    add_worker()
    caller, begun, go = os.getpid(), tmp_path / "begun", tmp_path / "go"

    def stuck(y):
        if not begun.exists():
            begun.touch()
            time.sleep(0.5)  # so that the queue is full
            os.kill(caller, signal.SIGINT)
        while not go.exists():
            time.sleep(0.01)

    cells = [(n, 0.9) for n in range(10, 40)]
    with pytest.raises(KeyboardInterrupt) as held:  # a prompt keeps the traceback alive too
        run_study(client=client, **SMALL | {"methods": [stuck], "cells": cells, "replications": 1})
    wait_until(
        lambda: not client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks))
    )
    go.touch()
    assert held.traceback and len(run_study(client=client, **SMALL).summary) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="runs the page's shell scripts")
@pytest.mark.parametrize("recipe", ["console", "bash"])
def test_the_pages_recipes_work_and_stay_on_loopback(recipe, require, wait_until, tmp_path):
    import psutil

    require(shutil.which("openssl"), "openssl is not installed")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    script = re.search(f"```{recipe}\n(.*?)```", (ROOT / "book/cluster.md").read_text(), re.S)[1]
    script = script.replace("8786", str(port)).replace("--replications 100000", "")
    script = script.replace("mtilib study", "mtilib study --methods tcsp --replications 5")
    stand_ins = 'srun() { "$@"; }; hostname() { echo 127.0.0.1; }; export -f hostname\n'
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    with subprocess.Popen(
        ["bash", "-c", f"{stand_ins}{script}\necho $? >status; wait"],
        cwd=tmp_path,
        env=os.environ | {"PATH": path},
        start_new_session=True,
    ) as shell:
        try:
            wait_until(lambda: (tmp_path / "status").exists())
            assert len((tmp_path / "results/summary.csv").read_text().splitlines()) == 73
            listening = {
                connection.laddr.ip
                for process in psutil.Process(shell.pid).children(recursive=True)
                for connection in process.net_connections()
                if connection.status == "LISTEN"
            }
            assert listening == {"127.0.0.1"}
            if recipe == "bash":
                (certificate,) = tmp_path.glob("*/cert.pem")
                assert not certificate.parent.stat().st_mode & 0o077
                keyless = ssl.create_default_context(cafile=certificate)
                keyless.check_hostname = False
                plain = socket.create_connection(("127.0.0.1", port), timeout=30)
                with keyless.wrap_socket(plain) as tls, suppress(ssl.SSLError, ConnectionError):
                    assert not tls.recv(1)  # a caller with the key would be greeted
        finally:
            with suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGKILL)
