"""The examples of release 71375c0 give the rows that they gave then, and none loses its status."""

import csv
import math
import subprocess
import sys
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
COMMAND = sys.argv.pop(1)
KEY = ("scenario", "quantity", "subject", "method", "time", "alpha", "at")
RANKED = ("birnbaum", "derivative", "width_reduction")

Row = dict[str, str]


def key(row: Row) -> tuple[str, ...]:
    return tuple(row[field] for field in KEY)


def unranked(row: Row) -> tuple[str, ...]:
    """Subjects that rank equal may change places."""
    return key(row | {"subject": ""} if row["quantity"] in RANKED else row)


class ReleasedRows(unittest.TestCase):
    def hold(self, row: Row, kept: Row) -> None:
        self.assertIn(row["status"], (kept["status"], "exact"))
        for end, outward in (("lower", -1), ("upper", 1)):
            now, then = float(row[end]), float(kept[end])
            same = math.isclose(now, then, rel_tol=1e-6, abs_tol=1e-12)
            found_more = kept["status"] == "searched" and (now - then) * outward > 0
            self.assertTrue(same or found_more, f"{row} was {kept}")

    def test_each_job(self) -> None:
        for line in (HERE / "jobs.txt").read_text().splitlines()[1:]:
            name, *arguments = line.split()
            with self.subTest(name):
                output = subprocess.run([COMMAND, *arguments, "--format", "csv"], check=True,
                                        cwd=HERE / "examples", capture_output=True, text=True)
                rows = list(csv.DictReader(output.stdout.splitlines()))
                kept = list(csv.DictReader((HERE / f"rows/{name}.csv").read_text().splitlines()))
                self.assertTrue(kept)
                self.assertEqual([unranked(row) for row in rows], [unranked(row) for row in kept])
                by_key = {key(row): row for row in rows}
                for row in kept:
                    self.hold(by_key[key(row)], row)


if __name__ == "__main__":
    unittest.main()
