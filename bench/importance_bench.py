"""The importance of every unit of a fleet, beside one solve of it.

Both are whole processes at level 1. Importance also gives a derivative by each mean time. Some of
its Birnbaum values are held against two convolutions each, in NumPy. Then the improvements of
the gas plant, beside its Birnbaum measures.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from fleet_bench import Fleet, loss_of_load, random_fleet, write_model
from harness import ROOT, Key, Measurement, measure, print_target

UNITS = 500
CHECK_EVERY = 25


def birnbaum(fleet: Fleet, unit: int) -> float:
    """The availability with the unit up, less that with it down."""
    order = np.argsort(fleet.capacity)
    margin = int(int(fleet.capacity.sum()) - fleet.demand + 1e-6)

    def loss(down: float) -> float:
        outage = fleet.mttr / (fleet.mttf + fleet.mttr)
        outage[unit] = down
        return loss_of_load(fleet.capacity[order], outage[order], margin)

    return loss(1) - loss(0)


def relative_difference(fleet: Fleet, run: Measurement) -> float:
    """The largest among the units that are checked. Exits if it passes 1e-6."""
    rows = run.rows()
    differences = [
        abs(found / birnbaum(fleet, unit) - 1)
        for unit in range(0, UNITS, CHECK_EVERY)
        for found in rows[Key("birnbaum", f"fleet.G{unit}", "extension", np.inf, 1)]
    ]
    if not all(difference <= 1e-6 for difference in differences):
        sys.exit(f"fmss and NumPy differ by a relative {max(differences)}")
    return max(differences)


def gas_plant() -> None:
    print("The production that each component and mode of the gas plant loses", flush=True)
    question = ["importance", str(ROOT / "examples/gas-plant.yaml"), "--format=csv"]
    losses = [*question, "--quantity=improvement", "--measure=production_availability"]
    usual = measure([*question, "--quantity=birnbaum"], 3)
    levels = measure(losses, 3)
    for name, run in (
        ("improvement, level 1", measure([*losses, "--alpha=1"], 21)),
        ("improvement, 11 levels", levels),
        ("birnbaum, 11 levels", usual),
    ):
        print(f"  {name:28}{run.seconds:10.4f}{run.megabytes:8.1f}")
    print_target("at most 10 times birnbaum", levels.seconds <= 10 * usual.seconds)


def main() -> None:
    print(f"The importance of all {UNITS} units of a fleet", flush=True)
    fleet = random_fleet(UNITS)
    with tempfile.TemporaryDirectory() as folder:
        question = [str(write_model(fleet, Path(folder))), "--method=extension", "--format=csv"]
        solve = measure(["solve", *question, "--alpha=1"], 21)
        peaks = measure(["importance", *question, "--alpha=1"], 21)
        levels = measure(["importance", *question], 1)

    print(f"  {'':28}{'seconds':>10}{'MB':>8}{'solves':>8}")
    for name, run in (
        ("solve, level 1", solve),
        ("importance, level 1", peaks),
        ("importance, 11 levels", levels),
    ):
        solves = run.seconds / solve.seconds
        print(f"  {name:28}{run.seconds:10.4f}{run.megabytes:8.1f}{solves:8.1f}")
    print(f"  The relative difference from NumPy is {relative_difference(fleet, peaks):.1e}.")
    print_target("at most 10 solves at level 1", peaks.seconds <= 10 * solve.seconds)
    gas_plant()


if __name__ == "__main__":
    main()
