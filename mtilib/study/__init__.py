"""The validation study (section 7 of the paper), and any other that has its shape."""

from mtilib.study.design import DEFAULT_METHODS, PAPER_CELLS, Method
from mtilib.study.results import Study, load_study
from mtilib.study.run import run_study

__all__ = ["DEFAULT_METHODS", "PAPER_CELLS", "Method", "Study", "load_study", "run_study"]
