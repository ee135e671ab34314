"""A square grid of two-state links from corner to corner, beside one maximum flow a joint state.

The enumeration runs in full on the grid of 12 links, where it checks fmss. On that of 24 links it
is timed on a sample and scaled, and NumPy checks fmss by taking every cut of every joint state.
"""

# mypy: disable-error-code="import"

import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import maximum_flow

from harness import LEVELS, Bounds, Key, Measurement, check, cut, measure, print_target

UNAVAILABILITY = np.array([0.05, 0.1, 0.2])
DEMAND = 8
SAMPLE = 2000
TOLERANCE = 1e-12

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Grid:
    side: int

    @property
    def links(self) -> list[tuple[int, int]]:
        nodes = range(self.side**2)
        across = [(node, node + 1) for node in nodes if (node + 1) % self.side != 0]
        return across + [(node, node + self.side) for node in nodes[: -self.side]]

    @property
    def capacities(self) -> list[int]:
        return [3 + (7 * index + 4) % 10 for index in range(len(self.links))]


def model_text(grid: Grid) -> str:
    lines = ["format: 1", "components:"]
    for index, capacity in enumerate(grid.capacities):
        lines += [f"  l{index}:", f"    capacity: {capacity}"]
        lines.append(f"    unavailability: {UNAVAILABILITY.tolist()}")
    lines += ["networks:", "  grid:", "    from: n0", f"    to: n{grid.side**2 - 1}", "    links:"]
    lines += [f"      n{a} <-> n{b}: l{index}" for index, (a, b) in enumerate(grid.links)]
    return "\n".join([*lines, "system: grid", f"demand: {DEMAND}", ""])


def solve(grid: Grid) -> Measurement:
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder) / "grid.yaml"
        model.write_text(model_text(grid))
        return measure(["solve", str(model), "--format", "csv"], runs=5)


def meets_by_flows(grid: Grid, states: list[int]) -> Mask:
    """Bit i of a joint state says that link i works."""
    tails, heads = np.array(grid.links).T
    numbers = np.tile(np.arange(len(tails)), 2)
    graph = csr_matrix((numbers + 1, (np.append(tails, heads), np.append(heads, tails))))
    link_of = graph.data - 1
    capacities = np.array(grid.capacities)[link_of]
    meets = np.empty(len(states), dtype=bool)
    for at, state in enumerate(states):
        graph.data = (capacities * (state >> link_of & 1)).astype(np.int32)
        meets[at] = maximum_flow(graph, 0, grid.side**2 - 1).flow_value >= DEMAND
    return meets


def meets_by_cuts(grid: Grid) -> Mask:
    """Marks the greatest sets of working links that a cut fails with, and then their subsets."""
    count = len(grid.links)
    fails = np.zeros(2**count, dtype=bool)
    for near in range(1, 2 ** (grid.side**2 - 1), 2):
        crossed = [index for index, (a, b) in enumerate(grid.links) if (near >> a ^ near >> b) & 1]
        short = [(2**count - 1 - sum(1 << index for index in crossed), 0)]
        for index, capacity in enumerate(grid.capacities):
            if index in crossed:
                room = DEMAND - capacity
                short += [(up | 1 << index, load + capacity) for up, load in short if load < room]
        fails[[up for up, _ in short]] = True
    for index in range(count):
        pairs = fails.reshape(-1, 2, 2**index)
        pairs[:, 0] |= pairs[:, 1]
    return ~fails


def availability(meets: Mask, unavailability: float) -> float:
    values = meets.astype(np.float64)
    while len(values) > 1:
        values = unavailability * values[::2] + (1 - unavailability) * values[1::2]
    return float(values[0])


def expected_rows(meets: Mask) -> dict[Key, Bounds]:
    rows = {}
    for alpha in LEVELS:
        low, high = cut(UNAVAILABILITY, alpha)
        key = Key("availability", "system", "extension", np.inf, alpha)
        rows[key] = Bounds(availability(meets, float(high)), availability(meets, float(low)))
    return rows


def main() -> None:
    print(f"Grids of two-way links with unequal capacities, at {len(LEVELS)} levels")
    small, large = Grid(3), Grid(4)
    every_state = list(range(2 ** len(small.links)))
    check(solve(small).rows(), expected_rows(meets_by_flows(small, every_state)), TOLERANCE)

    run = solve(large)
    meets = meets_by_cuts(large)
    difference = check(run.rows(), expected_rows(meets), TOLERANCE)
    sample = [int(state) for state in np.random.default_rng(1).integers(len(meets), size=SAMPLE)]
    start = time.perf_counter()
    sampled = meets_by_flows(large, sample)
    enumeration = (time.perf_counter() - start) * len(meets) / SAMPLE
    if not np.array_equal(sampled, meets[sample]):
        raise SystemExit("The cuts and SciPy's flows disagree")

    print(f"  24 links: {run.seconds:.3f} seconds, {run.megabytes:.1f} MB, off by {difference:.1e}")
    print(f"  2^24 flows by SciPy: {enumeration:.0f} seconds, scaled from {SAMPLE}")
    print_target("24 links in a second", run.seconds <= 1)


if __name__ == "__main__":
    main()
