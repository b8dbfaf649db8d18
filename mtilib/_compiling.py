"""How the numba kernels are compiled.

Importing numba is slow, so a module of kernels is imported only inside the function that needs it.

Compiled code is kept in ``__pycache__``, and numba renews it only when the kernel's *own* file
changes. After you edit a kernel that another file's kernel calls, such as ``ecm``, delete the
caller's ``*.nbi`` files. To step through a kernel in a debugger, set ``NUMBA_DISABLE_JIT=1``.
"""

from collections.abc import Callable
from typing import Any

from numba import njit


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """A kernel that releases Python's lock, kept on disk if some folder may be written."""

    def decorate(function: Callable[..., Any]) -> Any:
        try:
            return njit(cache=True, nogil=True, **options)(function)
        except RuntimeError:  # "cannot cache function", as in a read-only shared install
            return njit(nogil=True, **options)(function)

    return decorate
