"""How the time of `extension` grows with a series of parallel groups of three-state components.

Every component has its own four fuzzy rates. Each is a birth-death chain in a monotone structure,
so the bounds lie at two known corners of the box, where SciPy checks them.
"""

# mypy: disable-error-code="import"

import tempfile
from functools import reduce
from pathlib import Path

import numpy as np
from scipy.linalg import expm

from harness import LEVELS, Array, Bounds, Key, Measurement, check, cut, measure, print_target

SIZES = (10, 100, 1000)
GROUP = 5
DEMAND = 6  # Of a group's 10, as a component gives 0, 1 or 2.
TIMES = range(1, 201)
CHECKED_TIMES = (1, 10, 200)
TOLERANCE = 1e-9

STATES = ("down", "derated", "full")
MOVES = ((2, 1), (1, 0), (0, 1), (1, 2))
TYPICAL_RATES = np.array([0.02, 0.01, 0.25, 0.4])
IS_FAILURE = np.array([source > target for source, target in MOVES])


def random_rates(size: int) -> Array:
    """A triangle for each component and move."""
    peaks = TYPICAL_RATES * np.random.default_rng(size).uniform(0.7, 1.3, (size, len(MOVES)))
    triangles: Array = np.round(peaks[..., np.newaxis] * np.array([0.8, 1, 1.2]), 6)
    return triangles


def model_text(rates: Array) -> str:
    names = [f"unit{index}" for index in range(len(rates))]
    lines = ["format: 1", "components:"]
    for unit, name in enumerate(names):
        lines += [f"  {name}:", "    states: {down: 0, derated: 1, full: 2}", "    rates:"]
        for move, (source, target) in enumerate(MOVES):
            triangle = rates[unit, move].tolist()
            lines.append(f"      {STATES[source]} -> {STATES[target]}: {triangle}")
    groups = (", ".join(names[first : first + GROUP]) for first in range(0, len(names), GROUP))
    system = ", ".join(f"parallel({group})" for group in groups)
    return "\n".join([*lines, f"system: series({system})", f"demand: {DEMAND}", ""])


def availability(rates: Array, time: float) -> float:
    """For a crisp rate of each component and move."""
    generators = np.zeros((len(rates), len(STATES), len(STATES)))
    for move, (source, target) in enumerate(MOVES):
        generators[:, source, target] += rates[:, move]
        generators[:, source, source] -= rates[:, move]
    probabilities = expm(generators * time)[:, STATES.index("full")]
    groups = probabilities.reshape(-1, GROUP, len(STATES))
    return float(np.prod([reduce(np.convolve, group)[DEMAND:].sum() for group in groups]))


def bounds(rates: Array, time: float, alpha: float) -> Bounds:
    low, high = cut(rates, alpha)
    worst, best = np.where(IS_FAILURE, high, low), np.where(IS_FAILURE, low, high)
    return Bounds(availability(worst, time), availability(best, time))


def expected_rows(rates: Array) -> dict[Key, Bounds]:
    return {
        Key("availability", "system", "extension", time, alpha): bounds(rates, time, alpha)
        for time in CHECKED_TIMES
        for alpha in LEVELS
    }


def solve(rates: Array) -> Measurement:
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder) / "groups.yaml"
        model.write_text(model_text(rates))
        times = f"{TIMES[0]}:{TIMES[-1]}:{TIMES.step}"
        options = ["--method", "extension", "--time", times, "--format", "csv"]
        return measure(["solve", str(model), *options], runs=5)


def main() -> None:
    print(f"Growth of extension, at {len(TIMES)} times and {len(LEVELS)} levels")
    start_up = measure(["--version"], runs=21).seconds
    print(f"  Start-up takes {start_up:.4f} seconds, which the growth leaves out.")
    print(f"  {'components':>10}{'seconds':>10}{'MB':>8}{'differs by':>12}{'growth':>8}")
    work: list[float] = []
    for size in SIZES:
        rates = random_rates(size)
        run = solve(rates)
        difference = check(run.rows(), expected_rows(rates), TOLERANCE)
        work.append(run.seconds - start_up)
        growth = f"{work[-1] / work[-2]:8.1f}" if len(work) > 1 else ""
        print(f"  {size:10}{run.seconds:10.4f}{run.megabytes:8.1f}{difference:12.1e}{growth}")

    steady_growth = all(larger <= 20 * smaller for smaller, larger in zip(work, work[1:]))
    print_target("ten times the components in at most twenty times the time", steady_growth)


if __name__ == "__main__":
    main()
