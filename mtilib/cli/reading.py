"""The arguments of any command that reads a table."""

import argparse
from functools import partial

from mtilib.cli.common import argument_type, utf8
from mtilib.cli.table.source import Query, parse_rows

_ROWS = argument_type(str, parse_rows)
_ROWS_OR_TOP = argument_type(str, partial(parse_rows, lone_is_top=True))


def _condition(text: str) -> tuple[str, str]:
    name, equals, value = utf8(text).partition("=")
    if not (name and equals):
        raise argparse.ArgumentTypeError(
            f"give a column and a label, as in unit=mg/L, not {text!r}"
        )
    return name, value


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="text, .xlsx, .xls or .ods; - for standard input"
    )
    parser.add_argument(
        "--where",
        metavar="NAME=VALUE",
        type=_condition,
        action="append",
        help="use only the rows with this label in that column; may be repeated",
    )
    add = parser.add_argument_group("reading the file, where it is ambiguous").add_argument
    add(
        "--skip",
        metavar="ROWS",
        type=_ROWS_OR_TOP,
        action="extend",
        help="how many rows to skip at the top, or which rows, as in 2-4,35-35,60-",
    )
    add("--keep", metavar="ROWS", type=_ROWS, action="extend", help="rows that are data")
    add_name = partial(add, metavar="NAME", type=utf8)
    add_name("--missing", metavar="CODE", action="append", help="such as -999; repeat for several")
    add_name("--nondetects", help="the column that flags non-detects, or none")
    add_name("--sheet", help="of a workbook: its name, or its number counting from 1")
    add("--decimal", choices=(".", ",", "point", "comma"), metavar="MARK", help="point or comma")
    add("--delimiter", help="one character, or tab, space or none")
    add("--encoding", help="such as cp1251")


def query(args: argparse.Namespace) -> Query:
    """These flags, for the table reader. Each command then adds the columns that it wants."""
    return Query(
        where=args.where or (),
        skip=args.skip or (),
        keep=args.keep or (),
        missing=args.missing or (),
        nondetects=args.nondetects,
        sheet=args.sheet,
        decimal={"point": ".", "comma": ","}.get(args.decimal, args.decimal),
        delimiter=args.delimiter,
        encoding=args.encoding,
    )
