"""Shapes of model on which work could grow faster than the job, each at two sizes.

There is no baseline but the smaller size. tests/reference/ holds the answers of each shape.
"""

import random
import tempfile
from collections.abc import Callable
from pathlib import Path

from harness import measure, print_target


def about(draw: random.Random, low: float, high: float) -> str:
    peak = draw.uniform(low, high)
    return f"[{0.8 * peak:.5g}, {peak:.5g}, {1.3 * peak:.5g}]"


def copies(count: int) -> str:
    return (f"components: {{u: {{count: {count}, capacity: 10, mttf: 1000, mttr: 50}}}}\n"
            f"system: parallel(u)\ndemand: {9.3 * count}\n")


def machines(count: int) -> str:
    draw = random.Random(1)
    text = "components:\n"
    for i in range(count):
        worn = draw.randint(20, 35)
        text += (f"  u{i}: {{states: {{down: 0, worn: {worn}, good: {2 * worn}}}, rates: {{"
                 f"good -> worn: {about(draw, 1, 3)}, worn -> down: {about(draw, 1, 3)}, "
                 f"down -> worn: {about(draw, 20, 40)}, worn -> good: {about(draw, 8, 25)}}}}}\n")
    stages = ", ".join(f"parallel(u{i}, u{i + 1}, u{i + 2})" for i in range(0, count, 3))
    return text + f"system: series({stages})\ndemand: 100\n"


def pairs(count: int) -> str:
    draw = random.Random(2)
    units = "".join(f"  u{i}: {{capacity: 1, failure_rate: {about(draw, 0.2, 1)}, "
                    f"repair_rate: {about(draw, 10, 40)}}}\n" for i in range(2 * count))
    stages = ", ".join(f"max(u{2 * i}, u{2 * i + 1})" for i in range(count))
    return f"components:\n{units}system: series({stages})\ndemand: 1\n"


def named_lives(count: int) -> str:
    draw = random.Random(3)
    capacities = [draw.randint(10, 600) for _ in range(count)]
    lives = "".join(f"  life{i}: {draw.randint(800, 3000)}\n" for i in range(count))
    units = "".join(f"  u{i}: {{capacity: {capacity}, mttf: life{i}, mttr: 50}}\n"
                    for i, capacity in enumerate(capacities))
    names = ", ".join(f"u{i}" for i in range(count))
    return (f"parameters:\n{lives}components:\n{units}system: parallel({names})\n"
            f"demand: {int(0.96 * sum(capacities))}\n")


def long_chain(count: int) -> str:
    states = ", ".join(f"s{i}: {i}" for i in range(count))
    rates = "".join(f"      s{i} -> s{i + 1}: 2\n      s{i + 1} -> s{i}: 1.9\n"
                    for i in range(count - 1))
    return (f"components:\n  c:\n    states: {{{states}}}\n    rates:\n{rates}"
            f"system: c\ndemand: {count - 30}\n")


SHAPES: list[tuple[str, Callable[[int], str], int, int, str]] = [
    ("crisp copies of a unit", copies, 100, 1000, "solve"),
    ("three-state machines", machines, 9, 90, "solve --time 0.1:2:0.1"),
    ("three-state machines", machines, 9, 90, "report"),
    ("redundant pairs in series", pairs, 10, 100, "solve --measure reliability --time 1"),
    ("redundant pairs in series", pairs, 10, 100, "solve --measure mttf"),
    ("units with named lives", named_lives, 200, 2000, "importance"),
    ("states of one chain", long_chain, 40, 400, "importance --alpha 1"),
]


def main() -> None:
    print("Shapes at two sizes", flush=True)
    slowest = 0.0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.yaml"
        for name, write, small, large, job in SHAPES:
            command, *options = job.split()
            line = f"  {name:27}{job:38}"
            for size in (small, large):
                path.write_text("format: 1\n" + write(size))
                output = ["--output", f"{folder}/output"]
                seconds = measure([command, str(path), *options, *output], runs=3).seconds
                slowest = max(slowest, seconds)
                line += f"{size:6}{seconds:8.3f} s"
            print(line, flush=True)
    print_target("each under a second", slowest < 1)


if __name__ == "__main__":
    main()
