"""How the time and memory of `fmss check` grow with a table's rows and a model's components.

The summary that it prints shows that everything was read.
"""

import random
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from harness import Measurement, measure, print_target

# Writes a model of some size into a folder, and gives words that its summary must have.
Writer = Callable[[Path, int], str]

MODEL = "model.yaml"


def write_periods(folder: Path, size: int) -> str:
    draw = random.Random(size).random
    rows = "".join(f"{hour},{1000 * draw():.6f}\n" for hour in range(size))
    (folder / "load.csv").write_text("hour,load\n" + rows)
    (folder / MODEL).write_text("format: 1\nsystem: 900\ndemand: {table: load.csv, column: load}\n")
    return f"{size} periods"


def write_units(folder: Path, size: int) -> str:
    draw = random.Random(size).uniform
    rows = "".join(
        f"U{row},{10 + row % 50},{draw(500, 3000):.1f},{draw(20, 80):.2f}\n" for row in range(size)
    )
    (folder / "units.csv").write_text("name,capacity,mttf,mttr\n" + rows)
    (folder / MODEL).write_text(
        "format: 1\ncomponents:\n  fleet: {table: units.csv, spread: {mttf: 0.2, mttr: 0.3}}\n"
        "system: parallel(fleet)\ndemand: 1\n"
    )
    return f"{size} units from {size} rows"


def write_components(folder: Path, size: int) -> str:
    draw = random.Random(size).uniform
    lines = ["format: 1", "components:"]
    for index in range(size):
        lines += [f"  c{index}:", "    states: {down: 0, derated: 1, full: 2}", "    rates:"]
        for move in ("full -> derated", "derated -> down", "down -> derated", "derated -> full"):
            rate = draw(0.01, 0.4)
            lines.append(f"      {move}: [{0.8 * rate:.5f}, {rate:.5f}, {1.2 * rate:.5f}]")
    names = ", ".join(f"c{index}" for index in range(size))
    (folder / MODEL).write_text("\n".join([*lines, f"system: parallel({names})", "demand: 1\n"]))
    return f"{4 * size} fuzzy values"


def read(what: str, write: Writer, size: int) -> Measurement:
    with tempfile.TemporaryDirectory() as folder:
        expected = write(Path(folder), size)
        run = measure(["check", str(Path(folder) / MODEL)], runs=3)
    if expected not in run.output:
        sys.exit(f'The summary lacks "{expected}":\n{run.output}')
    print(f"  {what:<12}{size:10}{run.seconds:10.3f}{run.megabytes:8.0f}")
    return run


def main() -> None:
    cases: list[tuple[str, Writer, int]] = [
        ("periods", write_periods, 100_000),
        ("units", write_units, 50_000),
        ("components", write_components, 1_000),
    ]
    print("Reading and checking")
    print(f"  {'':<12}{'size':>10}{'seconds':>10}{'MB':>8}")
    pairs = [(read(what, write, size), read(what, write, 10 * size)) for what, write, size in cases]
    print_target(
        "ten times the size in at most fifteen times the time and the memory",
        all(
            large.seconds <= 15 * small.seconds and large.megabytes <= 15 * small.megabytes
            for small, large in pairs
        ),
    )


if __name__ == "__main__":
    main()
