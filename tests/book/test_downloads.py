"""The notebooks that a reader can download from each page."""

import json
import re

import nbclient
import nbformat
import pytest

from book import build, downloads

pytestmark = pytest.mark.slow

HTML = build.BUILD / "html"


@pytest.mark.parametrize("name", build.notebook_names())
def test_a_chapter_links_to_its_whole_notebook(name, require):
    require(build.is_current(name), "the book is not up to date: run `make book`")
    page = (HTML / f"notebooks/{name}.html").read_text("utf-8")
    assert f'href="../downloads/{name}.ipynb"' in page and ".zip" not in re.findall(
        r'\.\w+(?=")', page
    )
    notebook = nbformat.read(HTML / f"downloads/{name}.ipynb", 4)
    nbformat.validate(notebook)
    prose = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    prose = "\n".join(prose + [o.get("data", {}).get("text/markdown", "") for o in outputs])
    assert outputs and not re.search(r"```\{|:::|\{\w+(:\w+)?\}`|\$\$ \(", prose)
    source = (build.NOTEBOOKS / f"{name}.py").read_text("utf-8")
    assert prose.count("**Solution to") == source.count("{exercise}")


def test_a_downloaded_notebook_runs_with_its_solutions(require, tmp_path):
    require((HTML / "downloads").exists(), "the book is not built: run `make book`")
    notebook = nbformat.read(HTML / "downloads/large_samples.ipynb", 4)
    for cell in notebook.cells:
        cell.get("outputs", []).clear()
    nbclient.execute(notebook, cwd=str(tmp_path))
    assert "on the uniform law: 71.2%" in json.dumps(notebook)


def test_buttons_need_an_address():
    assert downloads.buttons({"url": ""}, "notebooks/peel.py") == []
    source, launch = downloads.buttons({"url": "https://example.org/a/b/"}, "notebooks/peel.py")
    assert source["url"] == "https://example.org/a/b/blob/main/notebooks/peel.py"
    assert "example.org%2Fa%2Fb/main" in launch["url"] and launch["url"].endswith("peel.ipynb")
    assert len(downloads.buttons({"url": "https://example.org/a/b"}, "book/index.md")) == 1
