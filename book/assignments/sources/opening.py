# %% [markdown]
# ## How to work
#
# 1. Run the next two cells. They need the packages that come with the course pack, and nothing else.
# 2. In each part, fill in the cell that says `replace this line with your code`, or that has answers
#    set to `None`. Keep the names and the arguments of the functions. You may add cells of your own,
#    so long as whatever a part needs stands above that part's self-check.
# 3. Run that cell, and then the part's **self-check** below it, which tries a few small cases and tells
#    you what it found. The last cell of the notebook gives a tally.
#
# **Your mark comes from hidden tests**, which run after you hand in. They try other inputs than the
# self-checks do, but they ask only for what the text of the part asks for. So read each list of
# requirements to the end, and try the awkward cases yourself. Unless a part asks you to refuse bad
# input, you may assume that the input is good. Where you return several numbers, a tuple, a list or
# an array will do. Do not round them.
#
# Three rules apply throughout.
#
# - **Your functions must not call `mtilib`**, since the task is to build the methods. You may use
#   NumPy, SciPy, pandas and Python's own modules, and adapt code from the book or the slides. Outside
#   your functions you may use `mtilib` freely, to compare answers or to work on the last part's questions.
# - **Call your earlier functions by name** when a later one needs them. The hidden tests can then put
#   correct versions in their place, so that one slip does not cost you marks twice.
# - **Marking stops a cell after 30 seconds**, whether it is one of yours or a hidden test. That is
#   ample for plain loops, unless a part warns you about large inputs.

# %%
import traceback

import numpy as np

outcomes = {}


def expect(found, wanted, allowed_error=1e-6):
    """Complain unless the numbers found are those wanted."""
    if found is None or wanted is None or isinstance(wanted, str):
        same = isinstance(found, type(wanted)) and found == wanted
    else:
        same = np.shape(found) == np.shape(wanted) and np.allclose(
            found, wanted, rtol=0, atol=allowed_error, equal_nan=True
        )
    assert same, f"expected {wanted!r}, but found {found!r}"


def expect_error(function, *arguments):
    """Complain unless the call raises a ValueError."""
    try:
        function(*arguments)
    except ValueError:
        return
    raise AssertionError("expected a ValueError, but none was raised")


def self_check(part):
    """Run the function below this line at once, and report how it went."""

    def run(check):
        outcome, detail = "passes", ""
        try:
            check()
        except NotImplementedError:
            outcome = "is not finished, or needs a part that is not"
        except AssertionError as error:
            line = traceback.extract_tb(error.__traceback__)[1].line
            outcome, detail = "does not pass yet", f"\n  {line}\n  {error}"
        except Exception:
            outcome, detail = "stops with an error", "\n" + traceback.format_exc()
        outcomes[part] = outcome
        print(f"Part {part} {outcome}.{detail}")

    return run
