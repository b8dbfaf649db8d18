import csv
import errno
import json
import os
import pickle
import shutil
import signal
import subprocess
import sys

import pandas as pd
import pytest
from scipy import stats

from mtilib import ReproducibilityWarning
from mtilib.cli import main
from mtilib.study import load_study, run_study

SMALL = {"laws": ["beta"], "cells": [(600, 0.9)], "methods": ["tcsp"], "progress": False}


@pytest.mark.slow
def test_summary_columns(unbroken):
    assert unbroken.splitlines()[0] == (
        "law,n,content,method,replications,attainment,attainment_se,width_mean,width_median,width_q025,width_q975"
    )
    assert len(unbroken.splitlines()) == 1 + 72 * 2


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_resumes_after_an_interruption(
    name, status, ctrl_c, start, command, wait_until, snapshot, unbroken, tmp_path
):
    process = start("mtilib", *command, "--out", tmp_path, stderr=subprocess.PIPE)
    wait_until(lambda: len(list(tmp_path.glob("blocks/*"))) >= 5)
    process.send_signal(getattr(signal, name))
    assert b"Traceback" not in process.communicate()[1] and process.returncode == status
    finished = snapshot(tmp_path / "blocks")
    with pytest.raises(ValueError, match="unfinished"):
        assert load_study(tmp_path).summary is None
    assert main([*command, "--out", str(tmp_path)]) == 0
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


def test_a_second_run_is_refused_and_the_first_ends_whole(tmp_path):
    refusals = []

    def intruding(y):
        if not refusals:
            with pytest.raises(ValueError, match="Another run") as refused:
                run_study(**design)
            refusals.append(refused)
        return y.min(), y.max()

    design = SMALL | {"out": tmp_path, "methods": [intruding], "workers": 1}
    assert run_study(**design).summary["attainment"].tolist() == [1] and refusals
    assert sorted(p.name for p in tmp_path.iterdir()) == ["blocks", "study.json", "summary.csv"]


def test_the_lock_of_earlier_releases_excludes_ours_and_ours_theirs(tmp_path):
    fcntl = pytest.importorskip("fcntl")

    def lock(stream):
        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def intruding(y):
        with (tmp_path / ".mtilib.lock").open("ab") as stream, pytest.raises(BlockingIOError):
            lock(stream)

    design = SMALL | {"out": tmp_path, "methods": [intruding], "workers": 1, "replications": 1}
    with (tmp_path / ".mtilib.lock").open("ab") as stream:
        lock(stream)
        with pytest.raises(ValueError, match="Another run"):
            run_study(**design)
        assert os.listdir(tmp_path) == [".mtilib.lock"]
    assert len(run_study(**design).summary) == 1


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_file_system_without_locks_gets_a_warning(code, monkeypatch, tmp_path):
    def unsupported(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", unsupported)
    (tmp_path / ".mtilib.lock").touch()  # as a killed run leaves it
    for _ in range(2):
        with pytest.warns(ReproducibilityWarning, match="has no locks") as caught:
            run_study(out=tmp_path, **SMALL)
        assert [warning.filename for warning in caught] == [__file__]
        assert sorted(os.listdir(tmp_path)) == ["blocks", "study.json", "summary.csv"]


def test_a_lock_file_that_cannot_be_opened_is_an_error(tmp_path):
    (tmp_path / ".mtilib.lock").mkdir()
    with pytest.raises(OSError, match="mtilib.lock"):
        run_study(out=tmp_path, **SMALL)


def test_other_files_never_block_a_resume_and_hidden_ones_no_start(snapshot, tmp_path):
    def add(*names):
        for name in names:
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text("mine")

    add(".ipynb_checkpoints/a.csv", ".DS_Store", "desktop.ini", "Thumbs.db", "~$summary.csv")
    first = run_study(out=tmp_path, **SMALL).summary
    add("notes.txt", "figures/widths.png", "blocks/Desktop.ini", "blocks/mine.npz")
    (tmp_path / "blocks/law0-cell0-block0.npz").unlink()
    mine = {name: file for name, file in snapshot(tmp_path).items() if file[0] == b"mine"}
    pd.testing.assert_frame_equal(run_study(out=tmp_path, **SMALL).summary, first)
    assert len(mine) == 9 and mine.items() <= snapshot(tmp_path).items()


@pytest.mark.parametrize("source", ["memory", "run", "loaded"])
def test_a_pickled_study_needs_neither_its_folder_nor_its_functions(source, data, tmp_path):
    design = SMALL | {"methods": ["tcsp", lambda y: (y.min(), y.max())], "workers": 1}
    folder = tmp_path / "out"
    if source == "loaded":
        study = load_study(shutil.copytree(data / "study-format-1", folder))
    else:
        study = run_study(out=folder if source == "run" else None, **design)
    pickled = pickle.dumps(study)
    frames = {name: getattr(study, name) for name in ("summary", "replications", "thresholds")}
    shutil.rmtree(folder, ignore_errors=True)
    copy = pickle.loads(pickled)
    assert (copy.design, copy.versions) == (study.design, study.versions)
    for name, frame in frames.items():
        pd.testing.assert_frame_equal(getattr(copy, name), frame)


def test_a_study_outlives_a_change_of_directory(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    study = run_study(out="out", **SMALL)
    monkeypatch.chdir("out")
    assert len(study.replications) == 1000


def test_names_stay_text_in_a_spreadsheet(tmp_path):
    risky, safe = ["=1+1", "+a", "-a", "@a", " =a", "\ta"], ["a-b", 'a\r=1,"b"', "NA", "'a"]
    named = {"laws": dict.fromkeys(risky + safe, stats.norm()), "methods": {"=2": "tcsp"}}
    run_study(out=tmp_path, replications=2, **SMALL | named)
    with (tmp_path / "summary.csv").open(newline="") as stream:
        rows = list(csv.DictReader(stream))
    assert [row["law"] for row in rows] == ["'" + name for name in risky] + safe
    assert {row["method"] for row in rows} == {"'=2"}
    assert load_study(tmp_path).summary["law"].tolist() == risky + safe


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
        ({"methods": {"tcsp": lambda y: None}}, None, "differing in methods"),
        ({}, "study.json", "not a study folder"),
    ],
)
def test_another_folder_is_refused_untouched(change, file, message, snapshot, tmp_path):
    run_study(out=tmp_path, **SMALL)
    if file:
        (tmp_path / file).write_text("mine")
    before = snapshot(tmp_path)
    with pytest.raises(ValueError, match=message):
        run_study(out=tmp_path, **SMALL | change)
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize(
    "name", ["summary.csv", "study.json", "blocks/law0-cell0-block0.npz", "notes.txt"]
)
def test_a_strangers_files_are_not_overwritten(name, snapshot, tmp_path):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    before = snapshot(tmp_path)
    with pytest.raises(ValueError, match="not a study folder"):
        run_study(out=tmp_path, **SMALL)
    assert snapshot(tmp_path) == before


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


@pytest.mark.parametrize("finished", [True, False])
def test_a_study_of_auto_without_its_net_opens_and_is_never_continued(
    finished, data, tmp_path, snapshot
):
    folder = shutil.copytree(data / "study-format-1-auto", tmp_path / "old")
    pd.testing.assert_frame_equal(load_study(folder).summary, pd.read_csv(folder / "summary.csv"))
    assert len(load_study(folder).replications) == 10
    if not finished:
        (folder / "blocks" / "law0-cell0-block0.npz").unlink()
    before = snapshot(folder)
    design = {"laws": ["gamma"], "cells": [(300, 0.9)], "replications": 5, "progress": False}
    with pytest.raises(ValueError, match="auto by mtilib 0.1.0, whose rule was another"):
        run_study(methods=["tcsp", "auto"], out=folder, **design)
    assert snapshot(folder) == before
    for _ in range(2):  # a folder of today's rule does resume
        run_study(methods=["tcsp", "auto"], out=tmp_path / "new", **design)
