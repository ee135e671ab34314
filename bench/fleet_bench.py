"""A fleet of different two-state units: the whole fmss process, beside a convolution in NumPy.

The baseline keeps the distribution of lost capacity in one array, up to the margin that matters
and with one bucket for all beyond it. It adds the units in place from the smallest up, and trims
both tails as it goes. It runs on one core, as NumPy does, and is not charged for starting Python
or for reading the table. Both solve twice for each level below 1.
"""

import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import cast

import numpy as np
from numpy.typing import NDArray

from harness import LEVELS, Array, Bounds, Key, Measurement, measure, print_target

MTTF_SPREAD = 0.2
MTTR_SPREAD = 0.3
DEMAND_SHARE = 0.935
TRIM_BELOW = 1e-28
TRIM_EVERY = 16


@dataclass(frozen=True)
class Fleet:
    capacity: NDArray[np.int64]
    mttf: Array
    mttr: Array

    @property
    def demand(self) -> float:
        return round(DEMAND_SHARE * int(self.capacity.sum()), 3)


def random_fleet(size: int) -> Fleet:
    random = np.random.default_rng(size)
    return Fleet(
        random.integers(10, 601, size),
        random.uniform(500, 3000, size).round(1),
        random.uniform(20, 120, size).round(1),
    )


def write_model(fleet: Fleet, folder: Path) -> Path:
    rows = zip(fleet.capacity, fleet.mttf, fleet.mttr)
    lines = [f"G{i},{capacity},{mttf},{mttr}" for i, (capacity, mttf, mttr) in enumerate(rows)]
    (folder / "units.csv").write_text("\n".join(["name,capacity,mttf,mttr", *lines, ""]))
    model = folder / "fleet.yaml"
    model.write_text(
        "format: 1\n"
        "components:\n"
        f"  fleet: {{table: units.csv, spread: {{mttf: {MTTF_SPREAD}, mttr: {MTTR_SPREAD}}}}}\n"
        "system: parallel(fleet)\n"
        f"demand: {fleet.demand}\n"
    )
    return model


def loss_of_load(capacity: NDArray[np.int64], outage: Array, margin: int) -> float:
    """The probability that more than `margin` is lost."""
    sizes, chances = cast(list[int], capacity.tolist()), cast(list[float], outage.tolist())
    lost = np.zeros(margin + 1 + max(sizes))
    shifted = np.empty_like(lost)
    lost[0] = 1
    first, last, beyond = 0, 1, 0.0
    for unit, (size, down) in enumerate(zip(sizes, chances)):
        band = lost[first:last]
        moved = np.multiply(band, down, out=shifted[first:last])
        band *= 1 - down
        lost[first + size : last + size] += moved
        last += size
        if last > margin + 1:
            beyond += float(lost[margin + 1 : last].sum())
            lost[margin + 1 : last] = 0
            last = margin + 1
        if unit % TRIM_EVERY == 0:
            kept = np.flatnonzero(lost[first:last] > TRIM_BELOW)
            end = first + int(kept[-1]) + 1
            lost[end:last] = 0
            first, last = first + int(kept[0]), end
    return beyond


def convolve(fleet: Fleet, levels: list[float]) -> dict[float, Bounds]:
    order = np.argsort(fleet.capacity)
    margin = int(int(fleet.capacity.sum()) - fleet.demand + 1e-6)

    def at(toward_worse: float) -> float:
        mttf = fleet.mttf * (1 - toward_worse * MTTF_SPREAD)
        mttr = fleet.mttr * (1 + toward_worse * MTTR_SPREAD)
        outage = mttr / (mttf + mttr)
        return loss_of_load(fleet.capacity[order], outage[order], margin)

    return {
        alpha: Bounds(*[at(0)] * 2) if alpha == 1 else Bounds(at(alpha - 1), at(1 - alpha))
        for alpha in levels
    }


def solve(fleet: Fleet, runs: int, *options: str) -> Measurement:
    with tempfile.TemporaryDirectory() as folder:
        model = write_model(fleet, Path(folder))
        question = ["--method", "extension", "--measure", "unavailability", "--format", "csv"]
        return measure(["solve", str(model), *question, *options], runs)


def relative_difference(run: Measurement, expected: dict[float, Bounds]) -> float:
    """The largest, where the baseline's trimming leaves it six digits. Exits if it passes 1e-6."""
    rows = run.rows()
    differences = [
        abs(found / wanted - 1)
        for alpha, bounds in expected.items()
        for found, wanted in zip(
            rows[Key("unavailability", "system", "extension", np.inf, alpha)], bounds
        )
        if wanted > 1e12 * TRIM_BELOW
    ]
    if not all(difference <= 1e-6 for difference in differences):
        sys.exit(f"fmss and NumPy differ by a relative {max(differences)}")
    return max(differences)


def main() -> None:
    print(f"The unavailability of a fleet at {len(LEVELS)} levels", flush=True)
    fleet, large_fleet = random_fleet(2000), random_fleet(20_000)
    start = time.perf_counter()
    expected = convolve(fleet, LEVELS)
    numpy_seconds = time.perf_counter() - start
    default = solve(fleet, 11)
    one_thread = solve(fleet, 5, "--threads", "1")
    large = solve(large_fleet, 1)

    print(f"  {'':28}{'seconds':>10}{'MB':>8}{'times NumPy':>13}{'difference':>12}")
    print(f"  {'2,000 units, NumPy':28}{numpy_seconds:10.3f}")
    for name, run in (("2,000 units", default), ("2,000 units, one thread", one_thread)):
        ratio, difference = numpy_seconds / run.seconds, relative_difference(run, expected)
        print(f"  {name:28}{run.seconds:10.3f}{run.megabytes:8.1f}{ratio:13.1f}{difference:12.1e}")
    difference = relative_difference(large, convolve(large_fleet, [0]))
    name = "20,000 units"
    print(f"  {name:28}{large.seconds:10.3f}{large.megabytes:8.1f}{'':13}{difference:12.1e}")

    print_target("10 times NumPy", numpy_seconds >= 10 * default.seconds)
    print_target("30 times NumPy, the goal", numpy_seconds >= 30 * default.seconds)
    print_target("20,000 units in under 500 MB", large.megabytes < 500)


if __name__ == "__main__":
    main()
