"""What the commands share: argument types, and the streams that they write to."""

import argparse
import json
import math
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from mtilib import _validation as check
from mtilib._durations import seconds
from mtilib.tolerance.calibration.planning import SIDES

_PICTURES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")


class UsageError(Exception):
    """A wrong call, as opposed to a problem with the data: exit status 2."""


def argument_type(
    convert: Callable[[str], Any], validate: Callable[[Any], Any]
) -> Callable[[str], Any]:
    """An argparse ``type`` that refuses a bad value in the words of the library's own check."""

    def parse(text: str) -> Any:
        try:
            value = convert(text)
        except ValueError:
            value = text  # which `validate` will refuse, and quote
        try:
            return validate(value)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return parse


def share(name: str) -> Callable[[str], float]:
    return argument_type(float, lambda value: check.probability(name, value))


def _float_or_seconds(text: str) -> float:
    if (length := seconds(text)) is None:
        return float(text)
    if text.count(":") == 1:
        note(f"read {text} as minutes and seconds; for hours and minutes, write {text}:00")
    return length


def number(name: str) -> Callable[[str], float]:
    """A finite number, or a duration such as 1:30:00, in seconds."""
    return argument_type(_float_or_seconds, lambda value: check.finite(name, value))


def _int_or_float(text: str) -> float:
    """Digits are read exactly, as a long seed needs. A form such as 1e3 is read as a float."""
    return int(text) if text.lstrip("+-").isdecimal() else float(text)


def count(name: str, least: int = 1) -> Callable[[str], int]:
    """A whole number. Its upper limit is left to the function that takes it."""
    return argument_type(_int_or_float, lambda value: check.whole(name, value, least, math.inf))


def utf8(text: str) -> str:
    """Words to look for in a file. Under an ASCII locale, Python leaves their bytes undecoded."""
    return text.encode(errors="surrogateescape").decode(errors="replace")


def _picture(text: str) -> Path:
    if Path(text).suffix.lower() not in _PICTURES:
        raise argparse.ArgumentTypeError(f"the name must end in one of {', '.join(_PICTURES)}")
    return Path(text)


def add_statement(parser: argparse.ArgumentParser) -> None:
    """The flags that ``interval`` and ``band`` share: the claim, and the forms of output."""
    add = parser.add_argument
    add("--content", type=share("content"), default=0.95, help="share of the population (0.95)")
    add("--confidence", type=share("confidence"), default=0.95, help="(0.95)")
    add("--side", choices=SIDES, default="two-sided")
    add("--json", action="store_true", help="print JSON")
    add("--plot", metavar="OUT.png", type=_picture, help="also draw it: PNG, PDF, SVG or JPEG")


def note(text: str) -> None:
    print(f"mtilib: {text}", file=sys.stderr)


def print_json(value: Any) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))
