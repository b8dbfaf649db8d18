import json
import shutil
import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from importlib.util import find_spec

import pandas as pd
import pytest
from scipy import stats

from mtilib.cli import main
from mtilib.study import load_study, run_study

SMALL = {"laws": ["beta"], "cells": [(600, 0.9)], "methods": ["tcsp"], "progress": False}
COMMAND = ["study", "--methods", "tcsp,split", "--replications", "600"]


def snapshot(folder):
    return {
        p.name: (p.read_bytes(), p.stat().st_mtime_ns) for p in folder.rglob("*") if p.is_file()
    }


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.fixture
def start():
    """Starts Python modules as processes, and kills them after the test."""
    with ExitStack() as stack:

        def start(*args, stderr=subprocess.DEVNULL):
            process = stack.enter_context(
                subprocess.Popen(
                    [sys.executable, "-m", *map(str, args)],
                    stdout=subprocess.DEVNULL,
                    stderr=stderr,
                )
            )
            stack.callback(process.kill)
            return process

        yield start


@pytest.fixture
def ctrl_c():
    """A test run in the background ignores Ctrl-C, and its children would inherit that."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    assert main([*COMMAND, "--out", str(folder), "--workers", "1"]) == 0
    return (folder / "summary.csv").read_text()


def test_summary_columns(unbroken):
    assert unbroken.splitlines()[0] == (
        "law,n,content,method,replications,attainment,attainment_se,width_mean,width_median,width_q025,width_q975"
    )
    assert len(unbroken.splitlines()) == 1 + 72 * 2


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_resumes_after_an_interruption(name, status, ctrl_c, start, unbroken, tmp_path):
    process = start("mtilib", *COMMAND, "--out", tmp_path, stderr=subprocess.PIPE)
    wait_until(lambda: len(list(tmp_path.glob("blocks/*"))) >= 5)
    process.send_signal(getattr(signal, name))
    assert b"Traceback" not in process.communicate()[1] and process.returncode == status
    finished = snapshot(tmp_path / "blocks")
    with pytest.raises(ValueError, match="unfinished"):
        assert load_study(tmp_path).summary is None
    assert main([*COMMAND, "--out", str(tmp_path)]) == 0
    assert (tmp_path / "summary.csv").read_text() == unbroken
    assert finished.items() <= snapshot(tmp_path / "blocks").items()


def test_an_interruption_inside_a_finaliser_is_not_lost(ctrl_c, monkeypatch, tmp_path):
    class Interrupting:
        def __del__(self):
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr("mtilib.study.store.FolderStore.put", lambda *_: Interrupting())
    with pytest.raises(KeyboardInterrupt):
        run_study(out=tmp_path, **SMALL)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.fixture
def busy_cluster(start, tmp_path, require):
    """A scheduler, two workers and a command that is part of the way through a study."""
    require(find_spec("distributed"), "Dask is not installed")
    from distributed import Client

    file, out = tmp_path / "scheduler.json", tmp_path / "out"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    local += ["--scheduler-file", file]
    scheduler = start("dask", "scheduler", "--port", 0, *local)
    worker = ["dask", "worker", "--no-nanny", "--nthreads", 1, "--local-directory", tmp_path]
    workers = [start(*worker, *local) for _ in range(2)]
    with Client(scheduler_file=str(file), timeout=120, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
        address = client.scheduler.address
    run = start("mtilib", *COMMAND, "--out", out, "--scheduler", address, stderr=subprocess.PIPE)
    wait_until(lambda: len(list(out.glob("blocks/*"))) >= 5)
    return scheduler, workers, run, out


def test_a_cluster_that_loses_a_worker_gives_the_same_result(busy_cluster, unbroken):
    _, workers, run, out = busy_cluster
    workers[0].kill()
    assert not (out / "summary.csv").exists()
    assert b"Traceback" not in run.communicate(timeout=120)[1] and run.returncode == 0
    assert (out / "summary.csv").read_text() == unbroken


def test_a_lost_scheduler_is_one_message_and_the_study_resumes(busy_cluster, unbroken):
    scheduler, _, run, out = busy_cluster
    scheduler.kill()
    error = run.communicate(timeout=120)[1]
    assert run.returncode == 1 and b"to resume" in error and b"Traceback" not in error
    assert main([*COMMAND, "--out", str(out)]) == 0
    assert (out / "summary.csv").read_text() == unbroken


@pytest.mark.parametrize("damage", ["cut", "flipped", "empty", "swapped"])
def test_a_damaged_block_is_recomputed(damage, tmp_path):
    first = run_study(out=tmp_path, **SMALL).replications
    block, other, _ = sorted(tmp_path.glob("blocks/*"))
    data = block.read_bytes()
    block.write_bytes(
        {
            "cut": data[:900],
            "flipped": data[:900] + bytes([data[900] ^ 1]) + data[901:],
            "empty": b"",
            "swapped": other.read_bytes(),
        }[damage]
    )
    pd.testing.assert_frame_equal(
        run_study(out=tmp_path, **SMALL).replications, first, check_exact=True
    )


@pytest.mark.parametrize(
    ("change", "file", "message"),
    [
        ({"seed": 1}, None, "differing in seed"),
        ({"laws": {"beta": stats.beta(2, 8)}}, None, "differing in laws"),
        ({"methods": {"tcsp": "wilks"}}, None, "differing in methods"),
        ({}, "notes.txt", "other files"),
        ({}, "blocks/notes.txt", "other files"),
        ({}, "study.json", "not a study folder"),
    ],
)
def test_another_folder_is_refused_untouched(change, file, message, tmp_path):
    run_study(out=tmp_path, **SMALL)
    if file:
        (tmp_path / file).write_text("mine")
    before = snapshot(tmp_path)
    with pytest.raises(ValueError, match=message):
        run_study(out=tmp_path, **SMALL | change)
    assert snapshot(tmp_path) == before


def test_a_strangers_summary_is_not_overwritten(tmp_path):
    (tmp_path / "summary.csv").write_text("mine")
    with pytest.raises(ValueError, match="not a study folder"):
        run_study(out=tmp_path, **SMALL)
    assert [p.read_text() for p in tmp_path.iterdir()] == ["mine"]


@pytest.mark.filterwarnings("ignore:.*other package versions")
def test_format_1_keeps_opening_and_resuming(data, tmp_path):
    folder = shutil.copytree(data / "study-format-1", tmp_path / "old")
    saved = pd.read_csv(folder / "summary.csv")
    pd.testing.assert_frame_equal(load_study(folder).summary, saved)
    assert len(load_study(folder).replications) == 10 and len(load_study(folder).thresholds) == 1
    (folder / "blocks" / "law0-cell0-block0.npz").unlink()
    resumed = run_study(
        laws=["gamma"],
        cells=[(100, 0.9)],
        methods=["tcsp", "mti-ecm"],
        replications=5,
        out=folder,
        progress=False,
    )
    pd.testing.assert_frame_equal(resumed.summary, saved)
    (folder / "study.json").write_text(json.dumps({"format": 2}))
    with pytest.raises(ValueError, match="newer mtilib"):
        load_study(folder)
