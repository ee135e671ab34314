"""What the benchmarks share: timing the command, reading its rows, and judging the results."""

import csv
import io
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

ROOT = Path(__file__).resolve().parent.parent
LEVELS = [step / 10 for step in range(11)]


class Key(NamedTuple):
    """What tells one row from the others."""

    quantity: str
    subject: str
    method: str
    time: float
    alpha: float


class Bounds(NamedTuple):
    lower: float
    upper: float


@dataclass(frozen=True)
class Measurement:
    """A whole process: its median wall time, its peak resident memory, and what it printed."""

    seconds: float
    megabytes: float
    output: str

    def rows(self) -> dict[Key, Bounds]:
        return {
            _key(row): Bounds(float(row["lower"]), float(row["upper"]))
            for row in read_csv(self.output)
        }


def read_csv(output: str) -> list[dict[str, str]]:
    return list(csv.DictReader(io.StringIO(output)))


def _key(row: Mapping[str, str]) -> Key:
    moment = float(row["time"].replace("steady", "inf"))
    return Key(row["quantity"], row["subject"], row["method"], moment, float(row["alpha"]))


def run_once(command: Sequence[str]) -> tuple[float, str]:
    """Its wall time, and what it printed. Exits if it fails."""
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.run(command, stdout=output, stderr=subprocess.PIPE, check=False)
        seconds = time.perf_counter() - start
        if process.returncode != 0:
            sys.exit(f"{' '.join(command)} failed:\n{process.stderr.decode()}")
        output.seek(0)
        return seconds, output.read()


def measure(arguments: Sequence[str], runs: int) -> Measurement:
    """Runs the fmss named on the command line once for its memory, and then `runs` times."""
    if len(sys.argv) != 2:
        sys.exit(f"Usage: {sys.argv[0]} FMSS")
    command = [sys.argv[1], *arguments]
    # A child of this process would inherit Python's peak memory; one of GNU time does not.
    with tempfile.NamedTemporaryFile("r") as report:
        _, output = run_once(["time", "--format=%M", f"--output={report.name}", *command])
        megabytes = int(report.read()) * 1024 / 1e6
    seconds = statistics.median(run_once(command)[0] for _ in range(runs))
    return Measurement(seconds, megabytes, output)


def cut(triangles: Array, alpha: float) -> tuple[Array, Array]:
    """The lower and upper ends of triangles whose last axis is low, peak, high."""
    low, peak, high = np.moveaxis(triangles, -1, 0)
    return peak - (1 - alpha) * (peak - low), peak + (1 - alpha) * (high - peak)


def check(rows: Mapping[Key, Bounds], expected: Mapping[Key, Bounds], tolerance: float) -> float:
    """The largest difference from the expected rows. Exits if one is missing or too far off."""
    largest = 0.0
    for key, bounds in expected.items():
        if key not in rows:
            sys.exit(f"fmss gave no row for {key}")
        difference = float(np.max(np.abs(np.subtract(rows[key], bounds))))
        if not difference <= tolerance:
            sys.exit(f"For {key}, fmss gave {rows[key]} and not {bounds}")
        largest = max(largest, difference)
    return largest


def print_target(target: str, met: bool) -> None:
    print(f"  {target}: {'met' if met else 'MISSED'}")
