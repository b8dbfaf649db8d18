"""Every public name has a docstring in NumPy's format, which numpydoc validates."""

import importlib
import inspect

import pytest
from numpydoc.validate import validate

PACKAGES = ("bands", "datasets", "fitting", "plots", "population", "study", "tolerance")
# We start a summary on the first line, and may write it as a noun phrase. An extended summary,
# "See Also" and examples are written where they help.
NOT_REQUIRED = {"GL01", "SS05", "ES01", "SA01", "EX01"}
UNDOCUMENTED_PARAMETERS = "PR01"


def public_objects():
    """Each function and class once, by its shortest path, with the classes' public methods."""
    found = {}
    for package in ("mtilib", *(f"mtilib.{name}" for name in PACKAGES)):
        module = importlib.import_module(package)
        for name in module.__all__:
            thing = getattr(module, name)
            if inspect.isclass(thing) or inspect.isfunction(inspect.unwrap(thing)):
                found.setdefault(thing, f"{package}.{name}")
    for owner, path in list(found.items()):
        for name, method in inspect.getmembers(owner, inspect.isfunction):
            if inspect.isclass(owner) and not name.startswith("_"):
                found.setdefault(method, f"{path}.{name}")
    return {path: thing for thing, path in found.items()}


PUBLIC = public_objects()


@pytest.mark.parametrize("path", PUBLIC)
def test_the_docstring_is_complete(path):
    thing, excused = PUBLIC[path], set(NOT_REQUIRED)
    # Only the library makes a result, so its class lists attributes in place of parameters.
    is_result = inspect.isclass(thing) and "Attributes\n" in thing.__doc__
    if is_result or (inspect.isclass(thing) and issubclass(thing, Warning)):
        excused.add(UNDOCUMENTED_PARAMETERS)
    assert [error for error in validate(path)["errors"] if error[0] not in excused] == []


@pytest.mark.parametrize("path", [path for path in PUBLIC if inspect.isclass(PUBLIC[path])])
def test_no_summary_of_a_property_has_a_colon(path):
    """Sphinx would take the words before it for the property's type."""
    properties = inspect.getmembers(PUBLIC[path], inspect.isdatadescriptor)
    public = [each for name, each in properties if isinstance(each, property) and name[0] != "_"]
    assert [each.__doc__ for each in public if ": " in each.__doc__.splitlines()[0]] == []
