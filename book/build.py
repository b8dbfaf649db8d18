"""Build the book: run the notebooks that changed, then render the pages.

python book/build.py                   the whole book
python book/build.py NAME -p n 200     one notebook, with other parameters
"""

import argparse
import ast
import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import textwrap
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from contextlib import ExitStack, contextmanager
from importlib import import_module
from importlib.resources import files
from pathlib import Path
from typing import Any

import jupytext
import nbformat
import papermill
from nbclient.exceptions import DeadKernelError

ROOT = Path(__file__).resolve().parents[1]
NOTEBOOKS, BUILD = ROOT / "notebooks", ROOT / "_build"
# The audit reads what the other notebooks recorded, so it runs after them.
AUDIT = "audit"
# What a folded cell holds, by the first of these calls that it makes.
_FOLDS = {
    "setup": "the imports for drawing and checking",
    "figure": "the code that draws the figure",
    "table": "the code that makes the table",
    "shell": "the code that runs the command",
    "say": "the code behind these numbers",
    "check": "the code of the check",
    "guard": "the code of the check",
}


def notebook_names() -> list[str]:
    return sorted(path.stem for path in NOTEBOOKS.glob("*.py"))


def parameters_of(name: str) -> dict[str, Any]:
    """The defaults in a notebook's parameters cell."""
    cells = jupytext.read(NOTEBOOKS / f"{name}.py").cells
    source = "\n".join(c.source for c in cells if "parameters" in c.metadata.get("tags", []))
    assignments = [node for node in ast.parse(source).body if isinstance(node, ast.Assign)]
    return {ast.unparse(node.targets[0]): ast.literal_eval(node.value) for node in assignments}


def parse_overrides(name: str, pairs: list[list[str]]) -> dict[str, Any]:
    """Each value in the type of its default. A misspelt name is refused."""
    defaults, overrides = parameters_of(name), {}
    for key, text in pairs:
        if key not in defaults:
            raise ValueError(
                f"{name} has no parameter {key!r}; it has: {', '.join(defaults) or 'none'}"
            )
        kind = type(defaults[key])
        try:
            overrides[key] = kind(text)
        except ValueError:
            raise ValueError(f"{key} must be of type {kind.__name__}, not {text!r}") from None
    return overrides


def with_parameters(name: str, overrides: dict[str, Any]) -> nbformat.NotebookNode:
    """The notebook with new values written into its first cell, so that the page shows what ran."""
    notebook = jupytext.read(NOTEBOOKS / f"{name}.py")
    for cell in notebook.cells:
        if "parameters" in cell.metadata.get("tags", []):
            for key, value in overrides.items():
                cell.source = re.sub(rf"(?m)^{key} = \S+", f"{key} = {value!r}", cell.source)
    return notebook


def _name_the_folds(notebook: nbformat.NotebookNode) -> None:
    """Give each folded cell a label that says what its code does."""
    for cell in notebook.cells:
        if "hide-input" in cell.metadata.get("tags", []):
            calls = (words for call, words in _FOLDS.items() if f"{call}(" in cell.source)
            what = next(calls, "the code behind these numbers")
            cell.metadata["mystnb"] = {
                "code_prompt_show": f"Show {what}",
                "code_prompt_hide": f"Hide {what}",
            }


def fingerprint(name: str, overrides: dict[str, Any]) -> str:
    """A digest of everything that the notebook's output depends on."""
    library = (p for p in (ROOT / "mtilib").rglob("*") if p.suffix in (".py", ".csv"))
    inputs = [NOTEBOOKS / f"{name}.py", ROOT / "constraints.txt", *sorted(library)]
    inputs += sorted(ROOT.glob("book/figures/*.py"))
    if name == AUDIT:
        inputs += sorted(p for p in BUILD.glob("records/*.jsonl") if p.stem != AUDIT)
        inputs += sorted(ROOT.glob("book/audit/*.*"))
    digest = hashlib.sha256(repr(overrides).encode())
    for path in inputs:
        digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()


def _written(name: str) -> list[Path]:
    """The figures, tables and records that the notebook's last run left."""
    listing = BUILD / "written" / name
    lines = listing.read_text("utf-8").splitlines() if listing.exists() else []
    return [BUILD / line for line in sorted(set(lines))]


def result_of(name: str, overrides: dict[str, Any]) -> Path:
    """Where a finished run is kept.

    Jupytext shows a paired notebook's outputs under the code of its source, where the parameters
    have their defaults. So a run with other values is kept outside the paired folder.
    """
    return (BUILD / "executed" if overrides else NOTEBOOKS) / f"{name}.ipynb"


def _stamp(name: str, overrides: dict[str, Any]) -> dict[str, Any]:
    """Outputs are part of it, so one that was deleted or saved from JupyterLab is made again."""
    digest = hashlib.sha256()
    for path in (result_of(name, overrides), *_written(name)):
        digest.update(path.read_bytes())
    inputs = fingerprint(name, overrides)
    return {"overrides": overrides, "inputs": inputs, "outputs": digest.hexdigest()}


def _saved_stamp(name: str) -> dict[str, Any]:
    return json.loads((BUILD / "stamps" / name).read_text())


def is_current(name: str, any_parameters: bool = False) -> bool:
    try:
        stamp = _saved_stamp(name)
        return stamp == _stamp(name, stamp["overrides"] if any_parameters else {})
    except (FileNotFoundError, ValueError):
        return False


def _write_paired(name: str, content: bytes) -> None:
    (NOTEBOOKS / f"{name}.ipynb").write_bytes(content)
    # Jupytext takes the code from the newer file of a pair, and that must be the source.
    (NOTEBOOKS / f"{name}.py").touch()


def _failure(name: str, overrides: dict[str, Any], cause: str, cell: str) -> str:
    """The cause, the place and the remedy, in a few lines."""
    cells = [each.source for each in with_parameters(name, overrides).cells]
    original = jupytext.read(NOTEBOOKS / f"{name}.py").cells[cells.index(cell)].source
    above, _, _ = (NOTEBOOKS / f"{name}.py").read_text("utf-8").partition(f"\n{original}\n")
    line = above.count("\n") + 2
    remedy = (
        f"Try other values, or restore the defaults with `python book/build.py {name}`."
        if overrides
        else f"Mend that cell, and try it with `python book/build.py {name}`."
    )
    return (
        f"{textwrap.shorten(cause, 600)}\n"
        f"The cell starts at line {line}, and its full output is in _build/executed/{name}.ipynb.\n"
        f"{remedy}"
    )


def execute(name: str, overrides: dict[str, Any]) -> tuple[float, str | None]:
    """Run one notebook, made anew from its source. Return the seconds taken, and any failure."""
    started = time.perf_counter()
    stamp, scratch = BUILD / "stamps" / name, BUILD / "executed" / f"{name}.ipynb"
    records = BUILD / "records" / f"{name}.jsonl"
    for path in (stamp, scratch, *_written(name), BUILD / "written" / name, records):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.unlink(missing_ok=True)
    before = fingerprint(name, overrides)
    prepared = with_parameters(name, overrides)
    _name_the_folds(prepared)
    nbformat.write(prepared, scratch)
    os.environ.update(MTILIB_BUILD=str(BUILD), MTILIB_CHAPTER=name, JUPYTER_PREFER_ENV_PATH="1")
    # Notebooks run side by side, and NumPy's threads are very slow if they must wait for a core.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    # The kernel must find its extension, book.figures, besides whatever the user has added.
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.getenv("PYTHONPATH")]))
    try:
        notebook = papermill.execute_notebook(
            scratch,
            scratch,
            kernel_name="python3",
            cwd=NOTEBOOKS,
            progress_bar=False,
            request_save_on_cell_execute=False,
            extra_arguments=["--log-level=CRITICAL", "--ext=book.figures"],
        )
    except papermill.PapermillExecutionError as error:
        if error.ename == "OutOfRange":
            return 0.0, error.evalue
        return 0.0, _failure(name, overrides, f"{error.ename}: {error.evalue}", error.source)
    except DeadKernelError:
        return 0.0, "its kernel died, perhaps for lack of memory. Free some, and run it again."
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                return 0.0, _failure(name, overrides, f"it warned: {output.text}", cell.source)
        if cell.metadata.get("tags") == []:
            del cell.metadata["tags"]  # papermill adds these, and a sync would copy them back
    if not overrides:
        _write_paired(name, nbformat.writes(notebook).encode())
    if before == fingerprint(name, overrides):
        stamp.write_text(json.dumps(_stamp(name, overrides)))
    return time.perf_counter() - started, None


def execute_all(jobs: dict[str, dict[str, Any]]) -> None:
    if jobs:
        # Matplotlib may report on its cache when it first runs, which a notebook must not do.
        import_module("matplotlib.font_manager")
    failures = []
    with ProcessPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        running = {pool.submit(execute, name, overrides): name for name, overrides in jobs.items()}
        for done, future in enumerate(as_completed(running), 1):
            name, (seconds, failure) = running[future], future.result()
            outcome = "FAILED" if failure else f"ran in {seconds:.0f} s"
            print(f"[{done}/{len(jobs)}] {name}: {outcome}", flush=True)
            if failure:
                failures.append(f"notebooks/{name}.py failed: {failure}")
    if failures:
        sys.exit("\n\n".join(failures))


@contextmanager
def _in_place_of_paired(name: str, run: Path) -> Iterator[None]:
    """Sphinx reads the paired folder, so a run from elsewhere stands there while it does."""
    paired = NOTEBOOKS / f"{name}.ipynb"
    content = paired.read_bytes() if paired.exists() else None
    try:
        _write_paired(name, run.read_bytes())
        yield
    finally:
        if content is None:
            paired.unlink(missing_ok=True)
        else:
            _write_paired(name, content)


def render() -> None:
    (BUILD / "static").mkdir(parents=True, exist_ok=True)
    plotly = str(files("plotly") / "package_data" / "plotly.min.js")
    shutil.copyfile(plotly, BUILD / "static" / "plotly.min.js")
    # Sphinx does not repeat the warnings of unchanged pages, so after a failure it starts afresh.
    clean = BUILD / "rendered-cleanly"
    flags = ["-W", "-n", "--keep-going", "-q", *([] if clean.exists() else ["--all"])]
    clean.unlink(missing_ok=True)
    print("rendering the pages", flush=True)
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
    command += ["build", str(ROOT), *flags]
    with ExitStack() as stack:
        for name in notebook_names():
            if is_current(name, any_parameters=True) and (used := _saved_stamp(name)["overrides"]):
                stack.enter_context(_in_place_of_paired(name, result_of(name, used)))
        done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        # Sphinx may write its warnings to either stream. A crash leaves none, only a traceback.
        lines = (done.stdout + done.stderr).splitlines()
        problems = [line for line in lines if "WARNING" in line or "ERROR" in line]
        sys.exit("\n".join([*(problems or lines), "The pages did not render cleanly."]))
    clean.touch()
    print(BUILD / "html" / "index.html")


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("name", nargs="?", choices=notebook_names(), metavar="NAME")
    parser.add_argument("-p", nargs=2, action="append", default=[], metavar=("PARAMETER", "VALUE"))
    args = parser.parse_args(argv)
    others = [name for name in notebook_names() if name != AUDIT]
    if args.name:
        try:
            overrides = parse_overrides(args.name, args.p)
        except ValueError as error:
            parser.error(str(error))
        if args.name != AUDIT:
            execute_all({args.name: overrides})
            print(f"The notebook that ran is {result_of(args.name, overrides)}", flush=True)
        if stale := [name for name in others if not is_current(name, any_parameters=True)]:
            reason = f"Out of date: {', '.join(stale)}. Run `make book` first."
            if args.name == AUDIT:
                sys.exit(f"The audit reads the other notebooks' results. {reason}")
            print(f"The pages were not rendered. {reason}")
            return
        if args.name == AUDIT:
            execute_all({AUDIT: overrides})
    elif args.p:
        parser.error("-p needs the NAME of a notebook")
    else:
        stale = [name for name in others if not is_current(name)]
        print(f"{len(stale)} notebook(s) to run, {len(others) - len(stale)} up to date", flush=True)
        # The study takes longest, so it must not be left until last.
        execute_all({name: {} for name in sorted(stale, key=lambda name: name != "validation")})
    if AUDIT in notebook_names() and args.name != AUDIT and not is_current(AUDIT):
        execute_all({AUDIT: {}})
    render()


if __name__ == "__main__":
    main()
