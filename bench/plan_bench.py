"""The pump station's plan beside the same search in SciPy, and plans of many stages in series.

For each number of pumps, SciPy finds the least crew that meets the requirement, by Brent's method.
It is timed twice. Once it finds each lower bound as a general program must, by L-BFGS-B over the
box of the fuzzy rates. Once it is told the corner that gives the bound, as by a user who has proved
it. It is not charged for starting Python, while the time of fmss is that of the whole process.
"""

# mypy: disable-error-code="import"

import math
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize

from harness import ROOT, Array, Bounds, Key, check, measure, print_target, read_csv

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


def write_line(stages: int) -> tuple[str, float]:
    """A plan of 2, 3 or 4 units for each stage, and its least cost by dynamic programming."""
    random = np.random.default_rng(stages)
    rates = random.uniform(0.005, 0.04, stages).round(4)
    prices = random.integers(5, 30, stages)
    required = 1 - stages * 1e-4
    best = {0: 1.0}
    for rate, price in zip(rates, prices):
        reached: dict[int, float] = {}
        for cost, chance in best.items():
            for count in (2, 3, 4):
                total = cost + count * int(price)
                works = chance * (1 - (1.5 * rate / (1.5 * rate + 1)) ** count)
                reached[total] = max(reached.get(total, 0), works)
        best = reached
    lines = ["format: 1", "demand: 1", "parameters:", "  wear: [0.8, 1, 1.5]"]
    lines += [f"  n{i}: 2" for i in range(stages)] + ["components:"]
    lines += [
        f"  u{i}: {{count: n{i}, failure_rate: {rate} * wear, repair_rate: 1}}"
        for i, rate in enumerate(rates)
    ]
    lines += [f"system: series({', '.join(f'parallel(u{i})' for i in range(stages))})", "plan:"]
    lines += [f"  cost: {' + '.join(f'{price} * n{i}' for i, price in enumerate(prices))}"]
    lines += [f"  require: {{at_least: {required}}}", "  choose:"]
    lines += [f"    n{i}: {{values: [2, 3, 4]}}" for i in range(stages)]
    return "\n".join(lines), min(cost for cost, chance in best.items() if chance >= required)


def time_lines() -> None:
    print("Stages in series: 2, 3 or 4 units for each", flush=True)
    print(f"  {'stages':28}{'seconds':>10}{'times one solve':>17}")
    for stages in (17, 50):
        text, least = write_line(stages)
        with tempfile.NamedTemporaryFile("w", suffix=".yaml") as model:
            print(text, file=model, flush=True)
            planned = measure(["plan", model.name, "--format", "csv"], runs=11)
            solved = measure(["solve", model.name, "--method", "extension"], runs=11)
        cost = next(row for row in read_csv(planned.output) if row["quantity"] == "cost")
        if float(cost["upper"]) != least or cost["status"] != "exact":
            sys.exit(f"fmss gave {cost['upper']} ({cost['status']}), and the least is {least}")
        ratio = planned.seconds / solved.seconds
        print(f"  {stages:<28}{planned.seconds:10.4f}{ratio:17.1f}")
        print_target("The plan takes at most 100 times one solve", ratio <= 100)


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
    time_lines()


if __name__ == "__main__":
    main()
