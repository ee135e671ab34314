"""A production profile of 20 years, beside its first year alone.

Each year's mean should cost about one pass through that year. The first year and the years of the
first cycle are checked against the values that SciPy gave.
"""

from harness import ROOT, Bounds, Key, Measurement, check, measure, print_target

EXAMPLES = ROOT / "examples"
YEAR = 8760
YEARS = 20
MEASURE = "production_availability"
TURNAROUND = {
    1: Bounds(0.96430589, 0.98997444),
    3: Bounds(0.876009, 0.96225009),
    4: Bounds(0.92629391, 0.95176579),
}


def profile(model: str, years: int, runs: int) -> Measurement:
    times = ["--time", f"{YEAR}:{years * YEAR}:{YEAR}", "--window", str(YEAR)]
    command = ["solve", str(EXAMPLES / model), "--measure", MEASURE, *times, "--format", "csv"]
    return measure(command, runs)


def compare(model: str, runs: int) -> tuple[Measurement, float]:
    one, whole = profile(model, 1, runs), profile(model, YEARS, runs)
    ratio = whole.seconds / one.seconds
    print(f"  {model:20}{one.seconds:10.4f}{whole.seconds:10.4f}{ratio:8.1f}")
    return whole, ratio


def main() -> None:
    print("Production availability by year, at 11 levels, in seconds")
    print(f"  {'':20}{'1 year':>10}{f'{YEARS} years':>10}{'ratio':>8}")
    whole, ratio = compare("turnaround.yaml", runs=11)
    expected = {
        Key(MEASURE, "system", "extension", year * YEAR, 0): bounds
        for year, bounds in TURNAROUND.items()
    }
    check(whole.rows(), expected, 1e-8)
    compare("gas-plant.yaml", runs=1)
    print_target(f"{YEARS} years of the turnaround in at most 25 times one", ratio <= 25)


if __name__ == "__main__":
    main()
