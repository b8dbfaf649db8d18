"""The table reader stays simple enough to inherit."""

import ast
from pathlib import Path

import mtilib.cli.table


def branches(function):
    """McCabe's count, in which each `and`, `or` and clause of a comprehension is a branch too."""
    total = 1
    for node in ast.walk(function):
        total += isinstance(node, ast.If | ast.IfExp | ast.For | ast.While | ast.ExceptHandler)
        if isinstance(node, ast.BoolOp):
            total += len(node.values) - 1
        if isinstance(node, ast.comprehension):
            total += 1 + len(node.ifs)
    return total


def test_no_function_has_more_than_a_dozen():
    counts = {
        f"{file.name}: {node.name}": branches(node)
        for file in Path(mtilib.cli.table.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text("utf-8")))
        if isinstance(node, ast.FunctionDef)
    }
    assert counts and {name: count for name, count in counts.items() if count > 12} == {}
