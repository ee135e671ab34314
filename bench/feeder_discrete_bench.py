"""The discrete feeder: the generating function, beside sampling in NumPy and in fmss itself.

The baseline is the simulation of Li, Ding and Zio (2014), section 4.1: 100,000 runs, each of which
finds its own cuts at all 51 levels, vectorised as feeder.py describes. Runs that drew the same
weather share no work: merging them is the first step to the generating function. It is not charged
for starting Python, while each time of fmss is that of the whole process.
"""

import time

import numpy as np

from feeder import DRAWS, LEVELS, LOAD_WEIGHTS, LOADS, Draws, check_sampled, choose, sample
from harness import ROOT, measure, print_target

COMMAND = [
    *("solve", str(ROOT / "examples" / "feeder-discrete.yaml")),
    *("--alpha", "0:1:0.02"),
    *("--format", "csv"),
]

SUN = [0.05 + 0.1 * step for step in range(10)]
SUN_WEIGHTS = [0.536, 0.089, 0.0611, 0.0491, 0.0426, 0.0391, 0.0374, 0.0377, 0.0412, 0.0664]
WIND = [0.75 + 1.5 * step for step in range(10)]
WIND_WEIGHTS = [0.0436, 0.154, 0.230, 0.233, 0.175, 0.1, 0.0442, 0.015, 0.00394, 0.000793]
GRID = [4050 + 100 * step for step in range(10)]


def draw(random: np.random.Generator) -> Draws:
    supply = choose(random, [0, 1], [0.03, 0.97]) * choose(random, GRID, [0.1] * 10)
    return Draws(
        sun=choose(random, SUN, SUN_WEIGHTS),
        wind=choose(random, WIND, WIND_WEIGHTS),
        arrays=random.binomial(5, 0.96, DRAWS).astype(float),
        turbines=random.binomial(5, 0.96, DRAWS).astype(float),
        surplus=supply - choose(random, LOADS, LOAD_WEIGHTS),
    )


def main() -> None:
    print(f"The discrete feeder at {len(LEVELS)} levels, against {DRAWS:,} draws", flush=True)
    start = time.perf_counter()
    sampled = sample(draw(np.random.default_rng(1)))
    numpy_seconds = time.perf_counter() - start
    extension = measure([*COMMAND, "--method", "extension"], runs=21)
    hybrid = measure([*COMMAND, "--method", "hybrid", "--samples", str(DRAWS)], runs=11)

    numpy_errors = check_sampled(extension.rows(), "extension", sampled, sampled_sides=1)
    exact = {key.alpha: bounds for key, bounds in extension.rows().items()}
    hybrid_errors = check_sampled(hybrid.rows(), "hybrid", exact, sampled_sides=1)

    print(f"  {'':24}{'seconds':>10}{'times as long':>15}{'standard errors off':>21}")
    print(f"  {'fmss, extension':24}{extension.seconds:10.4f}")
    for name, seconds, errors in (
        ("fmss, hybrid", hybrid.seconds, hybrid_errors),
        ("NumPy, every run", numpy_seconds, numpy_errors),
    ):
        print(f"  {name:24}{seconds:10.4f}{seconds / extension.seconds:15.1f}{errors:21.1f}")

    print_target("500 times NumPy", numpy_seconds >= 500 * extension.seconds)


if __name__ == "__main__":
    main()
