"""Act as a student: fill in the first part of assignment 1, run the notebook, and hand it in."""

import sys
from pathlib import Path

import nbclient
import nbformat

ANSWER = """
def shortest_window(y, k):
    y = sorted(y)
    if not (1 <= k <= len(y) and np.isfinite(y).all()):
        raise ValueError("k must be from 1 to n, and the values must be finite")
    return min(zip(y, y[k - 1 :]), key=lambda ends: ends[1] - ends[0])
"""

notebook = nbformat.read(sys.argv[1], as_version=4)
(stub,) = (cell for cell in notebook.cells if cell.source.startswith("def shortest_window(y, k)"))
stub.source = ANSWER
nbclient.execute(notebook)
tally = "".join(output.text for output in notebook.cells[-1].outputs)
assert "1 of 6 self-checks pass" in tally, tally

folder = Path(sys.argv[2])
folder.mkdir()
nbformat.write(notebook, folder / "student_assignment-1.ipynb")
