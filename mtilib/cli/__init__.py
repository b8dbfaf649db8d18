"""The ``mtilib`` command. Only ``main`` is public."""

from mtilib.cli.app import main

__all__ = ["main"]
