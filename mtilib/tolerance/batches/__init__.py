"""Tolerance intervals for values that come in batches, or as a series."""

from mtilib.tolerance.batches.interval import BATCH_METHODS as BATCH_METHODS
from mtilib.tolerance.batches.interval import batch_interval as batch_interval
from mtilib.tolerance.batches.result import BatchInterval as BatchInterval
