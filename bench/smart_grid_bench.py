"""The smart grid over sixty years: the whole fmss process, beside SciPy's expm and L-BFGS-B.

The baseline is what a careful researcher would write. It exponentiates each component's own small
generator, and not again while only the other components' rates change. It searches once, from the
peaks, with SciPy's difference gradients, and not at all where the box is a point. It is charged
only for the bounds of the five system states: not for starting Python, nor for the availabilities
and the output that fmss gives as well.
"""

# mypy: disable-error-code="import"

import time
from functools import lru_cache

import numpy as np
from scipy.linalg import expm
from scipy.optimize import minimize

from harness import LEVELS, ROOT, Array, Bounds, Key, check, cut, measure, print_target, read_csv

COMMAND = [
    *("solve", str(ROOT / "examples" / "smart-grid.yaml")),
    *("--time", "1:60:1"),
    *("--measure", "availability,state_probability"),
    *("--method", "triangular,unit-sum,extension"),
    *("--format", "csv"),
]
PAPERS_ROUTE = ["--integrator", "cvode", "--optimizer", "nlopt"]

TIMES = range(1, 61)
SAMPLED_TIMES = TIMES[4::10]
SYSTEM_STATES = 5
TOLERANCE = 2e-6

RATES = np.array(
    [
        [0.04, 0.05, 0.06],  # solar: up -> down
        [0.4, 0.5, 0.6],  # solar: down -> up
        [0.03, 0.04, 0.05],  # wind: up -> down
        [0.25, 0.3, 0.35],  # wind: down -> up
        [0.02, 0.03, 0.04],  # diesel: full -> derated
        [0.01, 0.02, 0.03],  # diesel: derated -> down
        [0.15, 0.2, 0.25],  # diesel: down -> derated
        [0.2, 0.3, 0.4],  # diesel: derated -> full
    ]
)


@lru_cache
def unit_probabilities(failure: float, repair: float, years: float) -> list[float]:
    """Up, then down."""
    generator = np.array([[-failure, failure], [repair, -repair]])
    return list(expm(generator * years)[0])


@lru_cache
def diesel_probabilities(rates: tuple[float, ...], years: float) -> list[float]:
    """Full, derated, then down."""
    wear, failure, restart, repair = rates
    generator = np.array(
        [[-wear, wear, 0], [repair, -repair - failure, failure], [0, restart, -restart]]
    )
    return list(expm(generator * years)[0])


def system_probabilities(rates: Array, years: float) -> list[float]:
    """By rising performance."""
    solar_up, solar_down = unit_probabilities(rates[0], rates[1], years)
    wind_up, wind_down = unit_probabilities(rates[2], rates[3], years)
    full, derated, down = diesel_probabilities(tuple(rates[4:]), years)
    running = full + derated
    return [
        down + solar_down * wind_down * running,
        solar_up * wind_down * running,
        solar_down * wind_up * running,
        solar_up * wind_up * derated,
        solar_up * wind_up * full,
    ]


def extreme(state: int, years: float, alpha: float, sign: int) -> float:
    """The least probability of a system state for a sign of 1, and the greatest for -1."""

    def objective(rates: Array) -> float:
        return sign * system_probabilities(rates, years)[state]

    peaks = RATES[:, 1]
    if alpha == 1:
        return sign * objective(peaks)
    result = minimize(objective, peaks, method="L-BFGS-B", bounds=list(zip(*cut(RATES, alpha))))
    return sign * float(result.fun)


def baseline() -> dict[Key, Bounds]:
    return {
        Key("state_probability", f"system/{state + 1}", "extension", years, alpha): Bounds(
            extreme(state, years, alpha, 1), extreme(state, years, alpha, -1)
        )
        for years in SAMPLED_TIMES
        for alpha in LEVELS
        for state in range(SYSTEM_STATES)
    }


def main() -> None:
    print(f"The smart grid at {len(TIMES)} times and {len(LEVELS)} levels", flush=True)
    start = time.perf_counter()
    expected = baseline()
    scipy_seconds = (time.perf_counter() - start) * len(TIMES) / len(SAMPLED_TIMES)
    default = measure(COMMAND, runs=21)
    papers = measure(COMMAND + PAPERS_ROUTE, runs=3)

    print(f"  {'':24}{'seconds':>10}{'MB':>8}{'times SciPy':>13}{'differs by':>12}")
    print(f"  {f'SciPy, from {len(SAMPLED_TIMES)} times':24}{scipy_seconds:10.4f}")
    for name, run in (("fmss", default), ("fmss, CVODE and NLopt", papers)):
        ratio = scipy_seconds / run.seconds
        difference = check(run.rows(), expected, TOLERANCE)
        print(f"  {name:24}{run.seconds:10.4f}{run.megabytes:8.1f}{ratio:13.1f}{difference:12.1e}")
    check(papers.rows(), default.rows(), TOLERANCE)

    print_target("all exact", all(row["status"] == "exact" for row in read_csv(default.output)))
    print_target("500 times SciPy", scipy_seconds >= 500 * default.seconds)
    print_target("the goal of 1,000 times", scipy_seconds >= 1000 * default.seconds)
    print_target("under 50 MB", default.megabytes < 50)


if __name__ == "__main__":
    main()
