"""Reading samples from a file as people save it. ``samples.py`` asks two questions in turn.

1. What is the table? The package ``form`` answers with a ``Table``. It may guess, with a note.
2. What do its values mean? The package ``meaning`` answers, and never guesses in silence.
"""

from mtilib.cli.table.column import Column, Request, read_column

__all__ = ["Column", "Request", "read_column"]
