"""SciPy has two kinds of distribution object, and the library reads every law as the older kind.

The older is a frozen law, such as ``stats.norm(0, 2)``, whose quantile function is ``ppf``. The
newer is a random variable, such as ``stats.Normal(sigma=2)``, whose quantile function is ``icdf``.
"""

from typing import Any

import numpy as np


def require_parameters(name: str, law: Any) -> None:
    """Refuse a law of the older kind whose parameters are missing, invalid or arrays."""
    lacks_shapes = getattr(law, "numargs", 0) > 0  # only a family, such as stats.gamma, has numargs
    # SciPy gives an array if a parameter is one, and NaN if a parameter is invalid.
    if lacks_shapes or np.ndim(median := law.ppf(0.5)) or not np.isfinite(median):
        raise ValueError(f"{name} must be frozen, with one valid value for each parameter.")


def frozen(law: Any) -> Any:
    """A continuous random variable as a frozen law. Anything else is returned unchecked."""
    # SciPy does not export the base classes of its random variables, so we cannot use isinstance.
    is_variable = hasattr(law, "icdf") and not hasattr(law, "ppf") and not isinstance(law, type)
    is_discrete = any(base.__name__ == "DiscreteDistribution" for base in type(law).__mro__)
    if not is_variable or is_discrete:
        return law
    from scipy import stats

    from mtilib.population._families import RandomVariable

    if np.ndim(median := law.median()) or not np.isfinite(median):
        raise ValueError(f"The law {law} must have one valid value for each parameter.")
    if isinstance(law, stats.Normal):  # the base of mti-ecm must be recognisable as stats.norm
        return stats.norm(float(law.mu), float(law.sigma))
    low, high = map(float, law.support())
    return RandomVariable(law, a=low, b=high, name="random_variable")()
