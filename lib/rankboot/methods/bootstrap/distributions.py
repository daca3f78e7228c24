"""Read SciPy's distributions, in the classic and the newer interface, as null hypotheses."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from rankboot.core.bootstrap_composite import parameter_names
from rankboot.core.types import Floats
from rankboot.methods.checks import check_number
from rankboot.methods.errors import InputError, counted, listing

CLASSIC_NAMES = {"Normal": "norm", "Logistic": "logistic", "Uniform": "uniform"}
ROUNDED = "The null distribution is continuous, so rounding alone can make this test reject."


@dataclass(frozen=True)
class Null:
    """One distribution of a number."""

    name: str
    cdf: Callable[[Any], Floats]
    quantile: Callable[[Any], Floats]
    draw: Callable[[np.random.Generator, tuple[int, ...]], Floats]
    support: tuple[float, float]

    def outside_warnings(self, x: Floats) -> list[str]:
        """Warn of observations that this distribution cannot give."""
        low, high = self.support
        if not (count := int(np.count_nonzero((x < low) | (x > high)))):
            return []
        return [
            f"{self.name} gives only values from {low:g} to {high:g}, yet the data have {counted(count, 'value')} "
            "outside. That refutes it, whatever the p-value."
        ]


def read_null(null: Any, *, discrete: bool = False) -> Null:
    """Read a frozen distribution or a distribution object; a discrete one only where it is merely drawn from."""
    from scipy import stats

    if isinstance(getattr(null, "dist", None), stats.rv_continuous | stats.rv_discrete):
        is_discrete = isinstance(null.dist, stats.rv_discrete)
        given = [*map(_short, null.args), *(f"{key}={_short(value)}" for key, value in null.kwds.items())]
        name, quantile = f"{null.dist.name}({', '.join(given)})", null.ppf

        def draw(rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
            return np.asarray(null.rvs(size=shape, random_state=rng), dtype=float)

    elif not isinstance(null, type) and all(hasattr(null, method) for method in ("cdf", "icdf", "sample")):
        is_discrete = any(kind.__name__ == "DiscreteDistribution" for kind in type(null).__mro__)
        name, quantile = " ".join(str(null).split()), null.icdf

        def draw(rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
            return np.asarray(null.sample(shape, rng=rng), dtype=float)

    else:
        family = isinstance(null, stats.rv_continuous | stats.rv_discrete | type)
        got = f"the family {getattr(null, 'name', None) or null.__name__}" if family else repr(null)
        raise InputError(
            "null must be one scipy.stats distribution with its parameters, such as stats.norm(10, 2) or "
            f"stats.Normal(mu=10, sigma=2); got {got}. To fit the parameters, use composite_gof_test."
        )
    if is_discrete and not discrete:
        raise InputError(f"null must be continuous, but {name} is discrete. For counts, use a chi-squared test.")
    with np.errstate(all="ignore"):
        middle = np.asarray(quantile(0.5))
    if middle.ndim != 0 or not np.isfinite(middle):
        raise InputError(f"null must be a single distribution with valid parameters; got {name}.")
    low, high = null.support()
    return Null(name, null.cdf, quantile, draw, (float(low), float(high)))


def _short(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def read_family(family: Any, known: Mapping[str, float] | None) -> tuple[Any, dict[str, float]]:
    """Read a continuous family, and its known parameters: by default loc = 0 if the family lives on (0, ∞)."""
    from scipy import stats

    if isinstance(family, type) and family.__name__ in CLASSIC_NAMES:
        family = getattr(stats, CLASSIC_NAMES[family.__name__])
    if isinstance(family, stats.rv_discrete):
        raise InputError(f"family must be continuous, but {family.name} is discrete.")
    if not isinstance(family, stats.rv_continuous):
        single = not isinstance(family, type) and hasattr(family, "cdf")
        got = "one distribution with its parameters, which gof_test takes" if single else repr(family)
        raise InputError(f"family must be a scipy.stats family such as stats.norm or stats.gamma; got {got}.")
    if known is None:
        return family, {"loc": 0.0} if family.a == 0 and family.b == np.inf else {}
    names = parameter_names(family)
    if not isinstance(known, Mapping) or not set(known) <= set(names):
        raise InputError(f"known must map parameters of {family.name} ({listing(names)}) to numbers; got {known!r}.")
    if len(known) == len(names):
        raise InputError("Every parameter is known, so there is nothing to fit: use gof_test.")
    least = {"scale": 0.0}
    return family, {k: check_number(f"known[{k!r}]", v, above=least.get(k, -np.inf)) for k, v in known.items()}
