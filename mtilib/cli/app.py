"""Parsing the command line, and turning each expected failure into one line and an exit status.

Each command is a module. Its docstring is its help, its ``add_arguments`` declares its flags, and
its ``run`` takes the parsed arguments and returns the exit status. Results go to standard output,
and everything else to standard error.
"""

import argparse
import gc
import io
import re
import sys
import warnings
from collections.abc import Sequence
from typing import Any

from mtilib import __version__
from mtilib.cli import band, interval, plan, share, study
from mtilib.cli.common import UsageError, note

_COMMANDS = {"interval": interval, "share": share, "band": band, "plan": plan, "study": study}
_NEGATIVE = re.compile(r"-(\.?\d|inf)", re.IGNORECASE)  # how a negative value starts


class _StoreLast(argparse.Action):
    """Store a flag's value. Given again, the last one counts, but never in silence."""

    def __call__(self, parser: Any, namespace: Any, value: Any, flag: str | None = None) -> None:
        given = vars(namespace).setdefault("given", {})
        if given.get(self.dest, value) != value:
            note(f"warning: {flag} takes one value; using {value}, and not {given[self.dest]}")
        given[self.dest] = value
        setattr(namespace, self.dest, value)


def _make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="mtilib", description="Short tolerance intervals that need no model of the data."
    )
    parser.add_argument("--version", action="version", version=f"mtilib {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, module in _COMMANDS.items():
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        command.register("action", None, _StoreLast)  # for each flag that names no action
        # Before Python 3.14, argparse takes -1e30 and -5,10 for flags, and has no public setting.
        command._negative_number_matcher = _NEGATIVE
        module.add_arguments(command)
        command.set_defaults(run=module.run, parser=command)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the ``mtilib`` command.

    Parameters
    ----------
    argv : sequence of str, optional
        The words after ``mtilib``. By default they are those of this process.

    Returns
    -------
    int
        The exit status: 0, or 130 if interrupted, or 1 for any other expected failure, such as bad
        data, a closed pipe or a lost cluster. A wrong call raises ``SystemExit`` with status 2,
        as is usual with argparse.
    """
    if argv is None:
        # The process is ours, so we can spare the garbage collector its search through all that
        # was imported. On a small file that is about a sixth of the time.
        gc.freeze()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name that the terminal cannot show
    args = _make_parser().parse_args(argv)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("once", UserWarning)
            warnings.showwarning = lambda message, *_, **__: note(f"warning: {message}")
            return args.run(args)
    except UsageError as error:
        args.parser.error(str(error))
    except BrokenPipeError:
        pass  # the reader has stopped, as `head` does
    except OSError as error:
        note(f"error: {error.filename}: {error.strerror}." if error.filename else f"error: {error}")
    except ValueError as error:
        note(f"error: {error}")
    except MemoryError:
        note("error: there is not enough memory. Use a smaller file or study.")
    except KeyboardInterrupt:
        resume = " Run the same command to resume." if args.command == "study" else ""
        note(f"interrupted.{resume}")
        return 130
    return 1
