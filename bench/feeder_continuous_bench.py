"""The feeder with continuous weather: the whole fmss process, beside hybrid sampling in NumPy.

The baseline makes 100,000 draws, and at all 51 levels tries every corner of each generator's
parameters, vectorised as feeder.py describes. It is not charged for starting Python. The two use
different random numbers, so they agree within their standard errors.
"""

import time

import numpy as np

from feeder import DRAWS, LEVELS, LOAD_WEIGHTS, LOADS, Draws, check_sampled, choose, sample
from harness import ROOT, measure, print_target

COMMAND = [
    *("solve", str(ROOT / "examples" / "feeder-continuous.yaml")),
    *("--method", "hybrid"),
    *("--samples", str(DRAWS)),
    *("--alpha", "0:1:0.02"),
    *("--set", "demand=load + 1500"),
    *("--format", "csv"),
]

SIZE = 5
FAILURE_RATE = 0.0004
REPAIR_RATE = 0.013


def draw(random: np.random.Generator) -> Draws:
    transformer = choose(random, [0, 1], [FAILURE_RATE, REPAIR_RATE])
    demand = choose(random, LOADS, LOAD_WEIGHTS) + 1500
    return Draws(
        sun=random.beta(0.2114, 0.6454, DRAWS),
        wind=18.2304 * random.weibull(10.4655, DRAWS),
        arrays=np.full(DRAWS, SIZE),
        turbines=np.full(DRAWS, SIZE),
        surplus=transformer * random.uniform(4000, 5000, DRAWS) - demand,
    )


def main() -> None:
    print(f"The continuous feeder with {DRAWS:,} draws at {len(LEVELS)} levels", flush=True)
    start = time.perf_counter()
    expected = sample(draw(np.random.default_rng(1)))
    numpy_seconds = time.perf_counter() - start
    default = measure(COMMAND, runs=11)
    one_thread = measure([*COMMAND, "--threads", "1"], runs=5)

    print(f"  {'':24}{'seconds':>10}{'MB':>8}{'times NumPy':>13}{'standard errors off':>21}")
    print(f"  {'NumPy, every corner':24}{numpy_seconds:10.4f}")
    for name, run in (("fmss", default), ("fmss, one thread", one_thread)):
        ratio = numpy_seconds / run.seconds
        errors = check_sampled(run.rows(), "hybrid", expected, sampled_sides=2)
        print(f"  {name:24}{run.seconds:10.4f}{run.megabytes:8.1f}{ratio:13.1f}{errors:21.1f}")

    print_target("20 times NumPy", numpy_seconds >= 20 * default.seconds)
    print_target("under 100 MB", default.megabytes < 100)


if __name__ == "__main__":
    main()
