"""Reading one column of numbers from a file as people save it. Nothing is guessed in silence."""

from mtilib.cli.table.column import Column, read_column
from mtilib.cli.table.source import Request

__all__ = ["Column", "Request", "read_column"]
