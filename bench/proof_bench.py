"""How many bounds are proved, on seeded random models, and in what time beside the first release.

Each model of families.py is solved at level 0, whose box is the widest, with the default effort.
The first release only searched most of them. It is built once from this repository's history, and
what it attained must lie within the safe ends.
"""

import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from families import FAMILIES, Case, draw_case
from harness import ROOT, print_target, read_csv, run_once

FIRST_RELEASE = "71375c0"
MODELS = 50
TOLERANCE = 1e-6


@dataclass
class Tally:
    rows: int = 0
    exact: int = 0
    exact_before: int = 0
    widest: float = 1  # The safe range, over the attained one.
    too_wide: int = 0
    seconds: float = 0
    seconds_before: float = 0


def build_first_release() -> Path:
    folder = ROOT / "build" / FIRST_RELEASE
    command = folder / "build" / "fmss"
    if not command.exists():
        folder.mkdir(parents=True, exist_ok=True)
        run_once(["git", "-C", str(ROOT), "archive", f"--output={folder}.tar", FIRST_RELEASE])
        run_once(["tar", "-xf", f"{folder}.tar", "-C", str(folder)])
        run_once(["cmake", "-S", str(folder), "-B", str(command.parent), "-DBUILD_TESTING=OFF"])
        subprocess.run(
            ["cmake", "--build", str(command.parent), "--parallel", "2"],
            stdout=subprocess.DEVNULL,
            check=True,
        )
    return command


def solve(fmss: Path, model: Path, case: Case) -> tuple[float, dict[str, str]]:
    command = [str(fmss), "solve", str(model), "--method", "extension", "--alpha", "0"]
    seconds, output = run_once([*command, "--format", "csv", *case.options])
    (row,) = read_csv(output)
    return seconds, row


def add_case(tally: Tally, builds: tuple[Path, Path], model: Path, case: Case) -> None:
    model.write_text(case.text)
    seconds_before, before = solve(builds[0], model, case)
    seconds, row = solve(builds[1], model, case)
    safe_lower, safe_upper = float(row["safe_lower"]), float(row["safe_upper"])
    if not (
        safe_lower * (1 - TOLERANCE) <= float(before["lower"])
        and float(before["upper"]) <= safe_upper * (1 + TOLERANCE)
    ):
        sys.exit(f"{before} lies outside the safe ends of {row}, for {case}")
    attained = float(row["upper"]) - float(row["lower"])
    ratio = 1 if row["status"] == "exact" else (safe_upper - safe_lower) / attained
    tally.rows += 1
    tally.exact += row["status"] == "exact"
    tally.exact_before += before["status"] == "exact"
    tally.widest = max(tally.widest, ratio)
    tally.too_wide += ratio > 1.1
    tally.seconds += seconds
    tally.seconds_before += seconds_before


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(f"Usage: {sys.argv[0]} FMSS")
    builds = build_first_release(), Path(sys.argv[1])
    print(f"Proofs at level 0, of {MODELS} models in each family", flush=True)
    print(f"  {'':12}{'exact':>7}{'before':>8}{'widest':>8}{'over 1.1':>10}{'ms':>8}{'before':>8}")
    tallies = [Tally() for _ in FAMILIES]
    with tempfile.TemporaryDirectory() as folder:
        for family, tally in zip(FAMILIES, tallies):
            for seed in range(MODELS):
                add_case(tally, builds, Path(folder) / "model.yaml", draw_case(family, seed))
            print(
                f"  {family.__name__:12}{tally.exact:7}{tally.exact_before:8}{tally.widest:8.3f}"
                f"{tally.too_wide:10}{1000 * tally.seconds / MODELS:8.1f}"
                f"{1000 * tally.seconds_before / MODELS:8.1f}",
                flush=True,
            )
    print_target("9 in 10 exact", all(10 * tally.exact >= 9 * tally.rows for tally in tallies))
    print_target("no safe range over 1.1 times", not any(tally.too_wide for tally in tallies))
    print_target(
        "within 3 times the first release",
        all(tally.seconds <= 3 * tally.seconds_before for tally in tallies),
    )


if __name__ == "__main__":
    main()
