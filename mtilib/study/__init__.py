"""Simulation studies: the paper's validation study (its section 7), and any other of that shape.

The chapters "The validation study" and "Run a study of your own" show how to use them.
"""

# A study is cut into blocks of samples, which can be computed in any order and in any place.
#
#   run.py          run_study, which calls all the rest. Start reading here.
#   design.py       What was asked for, checked.
#   blocks.py       The samples of one block, and every method's answers to them.
#   jobs.py         Computing many blocks at once, on this machine or through cluster.py.
#   store.py        Keeping finished blocks, in memory or in a folder.
#   results.py      From the stored blocks to pandas frames.
#
# Three more modules see that a folder refuses a study other than its own.
#
#   description.py  The design as JSON, so that it can be recorded and compared.
#   folder.py       Whether a run may use a folder, and the lock that it holds there.
#   replay.py       Whether the laws and a user's functions still give the stored answers.

from mtilib.study.design import DEFAULT_METHODS, PAPER_CELLS, Method
from mtilib.study.results import Study, load_study
from mtilib.study.run import run_study

__all__ = ["DEFAULT_METHODS", "PAPER_CELLS", "Method", "Study", "load_study", "run_study"]
