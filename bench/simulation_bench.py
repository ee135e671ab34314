"""Twenty years of the gas plant by simulation: the whole fmss process, beside a Python event loop.

The baseline is Gillespie's direct method, written for this one plant at its peak values. It keeps
each unit's failure rate in a list, sums only the repairs under way, and works out the plant's
output after each event. It is not charged for starting Python or for reading the model.

The histories of both have the same law, so the baseline's count of events serves for fmss too. The
two use different random numbers, and agree within their standard errors.
"""

import math
import random
import statistics
import sys
import time
from dataclasses import dataclass
from typing import Any, NamedTuple

import yaml

from harness import ROOT, measure, print_target, read_csv

MODEL = ROOT / "examples" / "gas-plant.yaml"
HOURS = 175200
PYTHON_HISTORIES = 200
HISTORIES = 20000
COMMAND = [
    *("solve", str(MODEL)),
    *("--method", "simulation"),
    *("--measure", "mean_availability"),
    *("--time", str(HOURS)),
    *("--alpha", "1"),
    *("--samples", str(HISTORIES)),
    *("--format", "csv"),
]

COMPRESSION = ["scrubber", "turbine", "compressor", "surge_valve", "aftercooler"]
EXPORT = ["export_motor", "export_compressor", "export_cooler"]
SINGLE = [
    *("inlet_valve", "separator", "inlet_cooler", "contactor"),
    *("reboiler", "meter", "flare", "control_system"),
]
UNITS = [
    *SINGLE,
    *COMPRESSION * 3,
    *EXPORT * 2,
    *["glycol_pumps"] * 2,
    *["generators"] * 3,
    *["air_compressors"] * 2,
]


class Mode(NamedTuple):
    failure_rate: float
    repair_rate: float
    capacity: float


@dataclass(frozen=True)
class Plant:
    capacities: list[float]
    modes: list[list[Mode]]
    crews: int
    demand: float


def read_modes(component: dict[str, Any]) -> list[Mode]:
    modes = component.get("modes", {"down": {**component, "capacity": 0}}).values()
    return [
        Mode(float(mode["failure_rate"][1]), 1 / mode["mttr"][1], mode.get("capacity", 0))
        for mode in modes
    ]


def read_plant() -> Plant:
    model = yaml.safe_load(MODEL.read_text())
    units = [model["components"][name] for name in UNITS]
    return Plant(
        [unit["capacity"] for unit in units],
        [read_modes(unit) for unit in units],
        model["crews"]["fitters"],
        model["demand"],
    )


def output(now: list[float]) -> float:
    """From each unit's capacity, in the order of UNITS."""
    return min(
        min(now[:8]),
        min(now[8:13]) + min(now[13:18]) + min(now[18:23]),
        min(now[23:26]) + min(now[26:29]),
        now[29] + now[30],
        now[31] + now[32] + now[33],
        now[34] + now[35],
    )


def pick(weights: list[float], left: float) -> int:
    for index, weight in enumerate(weights):
        left -= weight
        if left < 0:
            return index
    return weights.index(max(weights))


def run_history(plant: Plant, chance: random.Random) -> tuple[float, int]:
    """Its mean availability, and its number of events."""
    mode_rates = [[mode.failure_rate for mode in modes] for modes in plant.modes]
    failure_rates = [sum(rates) for rates in mode_rates]
    capacities = list(plant.capacities)
    failed: list[int] = []
    repair_rates: list[float] = []
    clock = time_up = 0.0
    events = 0
    while True:
        pace = min(1.0, plant.crews / len(failed)) if failed else 1.0
        failing = sum(failure_rates)
        total = failing + pace * sum(repair_rates)
        stay = chance.expovariate(total)
        if output(capacities) >= plant.demand:
            time_up += min(stay, HOURS - clock)
        clock += stay
        if clock >= HOURS:
            return time_up / HOURS, events
        events += 1
        left = chance.random() * total
        if left < failing:
            unit = pick(failure_rates, left)
            mode = plant.modes[unit][pick(mode_rates[unit], chance.random() * failure_rates[unit])]
            failure_rates[unit], capacities[unit] = 0.0, mode.capacity
            failed.append(unit)
            repair_rates.append(mode.repair_rate)
        else:
            place = pick(repair_rates, (left - failing) / pace)
            unit = failed.pop(place)
            del repair_rates[place]
            failure_rates[unit], capacities[unit] = sum(mode_rates[unit]), plant.capacities[unit]


def errors_off(printed: str, shares: list[float]) -> float:
    """How far fmss is from the baseline, in standard errors. Exits if that is too far."""
    (row,) = read_csv(printed)
    variance = statistics.variance(shares) / len(shares) + float(row["error"]) ** 2
    off = abs(float(row["lower"]) - statistics.fmean(shares)) / math.sqrt(variance)
    if not off < 4:
        sys.exit(f"fmss gave {row['lower']} and not {statistics.fmean(shares)}")
    return off


def main() -> None:
    print(f"The gas plant, over {HISTORIES:,} histories of 20 years", flush=True)
    plant = read_plant()
    chance = random.Random(1)
    start = time.perf_counter()
    histories = [run_history(plant, chance) for _ in range(PYTHON_HISTORIES)]
    seconds = time.perf_counter() - start
    events = statistics.fmean(count for _, count in histories)
    python_rate = events * PYTHON_HISTORIES / seconds
    default = measure(COMMAND, runs=5)
    one_thread = measure([*COMMAND, "--threads", "1"], runs=3)

    print(f"  {'':20}{'events a second':>17}{'MB':>8}{'times Python':>14}{'errors off':>12}")
    print(f"  {'Python':20}{python_rate:17,.0f}")
    for name, run in (("fmss", default), ("fmss, one thread", one_thread)):
        rate = events * HISTORIES / run.seconds
        off = errors_off(run.output, [share for share, _ in histories])
        print(f"  {name:20}{rate:17,.0f}{run.megabytes:8.1f}{rate / python_rate:14.0f}{off:12.1f}")

    print_target("100 times Python", events * HISTORIES / default.seconds >= 100 * python_rate)


if __name__ == "__main__":
    main()
