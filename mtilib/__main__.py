"""``python -m mtilib`` is the ``mtilib`` command."""

from mtilib.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
