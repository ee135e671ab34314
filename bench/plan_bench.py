"""The pump station's plan, beside the same search in SciPy.

For each number of pumps, SciPy finds the least crew that meets the requirement, by Brent's method.
It is timed twice. Once it finds each lower bound as a general program must, by L-BFGS-B over the
box of the fuzzy rates. Once it is told the corner that gives the bound, as by a user who has proved
it. It is not charged for starting Python, while the time of fmss is that of the whole process.
"""

# mypy: disable-error-code="import"

import math
import statistics
import sys
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize

from harness import ROOT, Array, Bounds, Key, check, measure

# Its crew is a factor on the repair rates, so that the plan has a range to search.
MODEL = ROOT / "tests" / "release" / "examples" / "pump-station.yaml"
COMMAND = ["plan", str(MODEL), "--format", "csv"]

# The supports of a pump's failure rate, the repairs per crew, and the intake's failure rate.
BOX = [(1.5, 3.0), (20.0, 30.0), (0.02, 0.1)]
PUMPS_NEEDED = 3
CREW = (0.5, 4.0)
REQUIRED = 0.998

LowerBound = Callable[[int, float], float]


class Design(NamedTuple):
    cost: float
    installed: int
    crew: float


def availability(rates: Array, installed: int, crew: float) -> float:
    failure, repairs, intake = rates
    up = crew * repairs / (failure + crew * repairs)
    enough = sum(
        math.comb(installed, count) * up**count * (1 - up) ** (installed - count)
        for count in range(PUMPS_NEEDED, installed + 1)
    )
    return float(enough * 100 * crew / (intake + 100 * crew))


def bound_by_search(installed: int, crew: float) -> float:
    middle = np.mean(BOX, axis=1)
    options = {"ftol": 1e-15, "gtol": 1e-12}
    return float(minimize(availability, middle, (installed, crew), bounds=BOX, options=options).fun)


def bound_at_corner(installed: int, crew: float) -> float:
    return availability(np.array([BOX[0][1], BOX[1][0], BOX[2][1]]), installed, crew)


def least_crew(bound: LowerBound, installed: int) -> float | None:
    def margin(crew: float) -> float:
        return bound(installed, crew) - REQUIRED

    if margin(CREW[1]) < 0:
        return None
    return CREW[0] if margin(CREW[0]) >= 0 else float(brentq(margin, *CREW, xtol=1e-9))


def plan(bound: LowerBound) -> list[Design]:
    """The feasible designs, the cheapest first."""
    crews = {installed: least_crew(bound, installed) for installed in range(3, 9)}
    return sorted(
        Design(100 * installed + 180 * crew, installed, crew)
        for installed, crew in crews.items()
        if crew is not None
    )


def expected_rows(designs: list[Design]) -> dict[Key, Bounds]:
    rows = {}
    for prefix, design in zip(("", "runner_up_"), designs):
        for quantity, subject, value in (
            ("decision", "installed", design.installed),
            ("decision", "crew", design.crew),
            ("cost", "system", design.cost),
        ):
            rows[Key(prefix + quantity, subject, "extension", math.inf, 0)] = Bounds(value, value)
    return rows


def timed(bound: LowerBound) -> tuple[float, list[Design]]:
    seconds = []
    for _ in range(5):
        start = time.perf_counter()
        designs = plan(bound)
        seconds.append(time.perf_counter() - start)
    if len(designs) < 2:
        sys.exit("SciPy found no runner-up")
    return statistics.median(seconds), designs


def main() -> None:
    print("The pump station: the cheapest number of pumps and crew", flush=True)
    fmss = measure(COMMAND, runs=21)
    print(f"  {'':28}{'seconds':>10}{'times as long':>15}{'largest difference':>20}")
    print(f"  {'fmss plan':28}{fmss.seconds:10.4f}")
    for name, bound in (
        ("SciPy, searching the box", bound_by_search),
        ("SciPy, told the corner", bound_at_corner),
    ):
        seconds, designs = timed(bound)
        difference = check(fmss.rows(), expected_rows(designs), tolerance=5e-5)
        print(f"  {name:28}{seconds:10.4f}{seconds / fmss.seconds:15.2f}{difference:20.1e}")


if __name__ == "__main__":
    main()
