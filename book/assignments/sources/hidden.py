"""How a hidden test is run. Marking puts this file beside the student's notebook."""

import builtins
import sys
import types
from contextlib import contextmanager, suppress
from copy import deepcopy

import numpy as np
from scipy import stats

import oracles


class UsedTheLibrary(Exception):
    pass


def agree(found, wanted, allowed_error=1e-7):
    """Require the same numbers, whatever holds them."""
    if found is None or wanted is None:
        same = found is wanted
    else:
        found, wanted = np.asarray(found, float), np.asarray(wanted, float)
        same = found.shape == wanted.shape and np.allclose(
            found, wanted, rtol=1e-9, atol=allowed_error, equal_nan=True
        )
    assert same, f"expected {wanted}, but found {found}"


def compare(function, oracle, arguments, allowed_error=1e-7):
    """Require the oracle's answer, whatever the function does to its arguments."""
    try:
        agree(function(*deepcopy(arguments)), oracle(*arguments), allowed_error)
    except AssertionError as error:
        error.add_note(f"The call was {oracle.__name__}{arguments}.")
        raise


def refuses(function, *arguments):
    with suppress(ValueError):
        function(*arguments)
        raise AssertionError(f"expected a ValueError for {arguments}")


@contextmanager
def _without_the_library():
    called, before = [], sys.gettrace()

    def watch(frame, event, argument):
        module = frame.f_globals.get("__name__") or ""
        if module.startswith("mtilib.") and module != "mtilib.datasets":
            called.append(frame.f_code.co_name)

    sys.settrace(watch)
    try:
        yield
    finally:
        sys.settrace(before)
    if called:
        raise UsedTheLibrary(f"your function calls mtilib's {called[0]}")


def _run(test, versions):
    notebook = test.__globals__
    # A student may have reused a name such as `max` or `stats`, which the test needs.
    tools = {"np": np, "stats": stats, "oracles": oracles}
    tools |= {"agree": agree, "compare": compare, "refuses": refuses}
    own = {name: notebook.get(name) for name in versions}
    notebook.update(versions)
    try:
        with _without_the_library():
            types.FunctionType(test.__code__, notebook | vars(builtins) | tools)()
    finally:
        notebook.update(own)


def hidden_test(*earlier):
    """Run a test at once, with correct versions of the earlier functions that are named.

    So a slip in one of those is not punished again. If the test fails, it has a second
    chance with the student's own versions, in case the later code relies on their ways.
    """

    def run(test):
        try:
            _run(test, {name: getattr(oracles, name) for name in earlier})
        except Exception as failure:
            if not earlier:
                raise
            try:
                _run(test, {name: test.__globals__.get(name) for name in earlier})
            except Exception:
                raise failure from None

    return run
