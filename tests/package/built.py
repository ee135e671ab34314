"""The checkout, and the built command, which ctest puts on the PATH."""

import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
GRID = str(ROOT / "examples/smart-grid.yaml")


def fmss(*arguments: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(["fmss", *arguments], capture_output=True, encoding="utf-8", check=False)


def choices(option: str) -> set[str]:
    """The names that the command lists when it refuses a measure or a method."""
    refusal = fmss("solve", GRID, option, "zzzzzz").stderr
    return set(refusal.split("choose from ")[1].strip().split(", "))
