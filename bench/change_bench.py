"""A planning loop on the smart grid: change a repair rate, solve, and read the steady bounds.

fmss is timed inside change_loop.c, which calls the library. The baseline solves each component's
own small generator, and not again while only the other components' rates change. It is told which
end of each performance and of the demand is the unfavourable one, and searches the eight rates
once, from the peaks, with L-BFGS-B and SciPy's difference gradients. Both answers are checked
against all 256 corners of the box.
"""

# mypy: disable-error-code="import"

import itertools
import os
import statistics
import subprocess
import sys
import tempfile
import time
from functools import lru_cache
from pathlib import Path

import numpy as np
from scipy.linalg import solve
from scipy.optimize import minimize

from harness import ROOT, Array, Bounds, cut, print_target
from smart_grid_bench import RATES, TOLERANCE

LEVEL = 0.0
WIND_REPAIR = 3

# In MW: solar up, wind up, diesel derated, diesel full, and the demand.
POWERS = np.array(
    [[1.5, 1.6, 1.7], [1.8, 2.0, 2.2], [2.1, 2.4, 2.7], [3.6, 3.7, 3.8], [1.9, 2.1, 2.3]]
)


def steady(generator: list[list[float]]) -> Array:
    equations = np.array(generator).T
    equations[-1] = 1
    return np.array(solve(equations, np.eye(len(generator))[-1], check_finite=False))


@lru_cache
def unit_probabilities(failure: float, repair: float) -> Array:
    """Up, then down."""
    return steady([[-failure, failure], [repair, -repair]])


@lru_cache
def diesel_probabilities(wear: float, failure: float, restart: float, repair: float) -> Array:
    """Full, derated, then down."""
    return steady([[-wear, wear, 0], [repair, -repair - failure, failure], [0, restart, -restart]])


def adequate_states(sign: int) -> Array:
    """By the states of solar, wind and diesel. A sign of 1 takes the unfavourable ends."""
    low, high = cut(POWERS, LEVEL)
    (solar, wind, derated, full, _), demand = (low, high[-1]) if sign == 1 else (high, low[-1])
    supply = np.minimum.outer(np.add.outer([solar, 0], [wind, 0]), [full, derated, 0])
    return np.array(supply >= demand, dtype=np.float64)


def availability(rates: Array, adequate: Array) -> float:
    by_renewables = adequate @ diesel_probabilities(*rates[4:])
    return float(unit_probabilities(*rates[:2]) @ by_renewables @ unit_probabilities(*rates[2:4]))


def changed_rates(factor: float) -> Array:
    rates = RATES.copy()
    rates[WIND_REPAIR] *= factor
    return rates


def searched(rates: Array, sign: int) -> float:
    adequate = adequate_states(sign)

    def objective(point: Array) -> float:
        return sign * availability(point, adequate)

    box = list(zip(*cut(rates, LEVEL)))
    return sign * float(minimize(objective, rates[:, 1], method="L-BFGS-B", bounds=box).fun)


def at_corners(rates: Array, sign: int) -> float:
    adequate = adequate_states(sign)
    corners = itertools.product(*zip(*cut(rates, LEVEL)))
    return sign * min(sign * availability(np.array(corner), adequate) for corner in corners)


def run_fmss(build: Path) -> tuple[float, dict[float, Bounds]]:
    """The median seconds of a call, and the bounds at each factor on the repair rate."""
    with tempfile.TemporaryDirectory() as folder:
        program = f"{folder}/change_loop"
        compiler = [os.environ.get("CC", "cc"), "-O2", f"-I{ROOT / 'include'}", "-o", program]
        library = [f"-L{build}", f"-Wl,-rpath,{build}", "-lfmss"]
        subprocess.run([*compiler, str(ROOT / "bench" / "change_loop.c"), *library], check=True)
        command = [program, str(ROOT / "examples" / "smart-grid.yaml"), str(LEVEL)]
        seconds, *lines = subprocess.check_output(command, text=True).splitlines()
    rows = [[float(field) for field in line.split()] for line in lines]
    return float(seconds), {factor: Bounds(lower, upper) for factor, lower, upper in rows}


def run_scipy(factors: list[float]) -> tuple[float, dict[float, Bounds]]:
    """The same, by the clock of this thread, so that a busy machine does not slow the baseline."""
    seconds = []
    answers = {}
    for factor in factors:
        start = time.thread_time()
        rates = changed_rates(factor)
        answers[factor] = Bounds(searched(rates, 1), searched(rates, -1))
        seconds.append(time.thread_time() - start)
    return statistics.median(seconds), answers


def largest_error(name: str, answers: dict[float, Bounds], tolerance: float) -> float:
    truth = [[at_corners(changed_rates(factor), sign) for sign in (1, -1)] for factor in answers]
    error = float(np.max(np.abs(np.subtract(list(answers.values()), truth))))
    if not error <= tolerance:
        sys.exit(f"{name} is off by {error}")
    return error


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(f"Usage: {sys.argv[0]} FMSS")
    print(f"Change and solve on the smart grid: steady, extension, level {LEVEL:g}", flush=True)
    fmss_seconds, ours = run_fmss(Path(sys.argv[1]).resolve().parent)
    scipy_seconds, theirs = run_scipy(list(ours))

    print(f"  {'':8}{'microseconds':>14}{'times SciPy':>13}{'off by':>10}")
    for name, seconds, answers, tolerance in (
        ("SciPy", scipy_seconds, theirs, TOLERANCE),
        ("fmss", fmss_seconds, ours, 1e-12),
    ):
        error = largest_error(name, answers, tolerance)
        print(f"  {name:8}{1e6 * seconds:14.1f}{scipy_seconds / seconds:13.1f}{error:10.1e}")
    print_target("200 times SciPy", scipy_seconds >= 200 * fmss_seconds)


if __name__ == "__main__":
    main()
