"""Usage: browser_test.py FMSS GALLERY. Opens reports in Chromium and reads them as a user does."""

import json
import math
import re
import shlex
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

from chromium import Chromium
from plots import misdrawn, points, spots
from rows import sources

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parents[1] / "examples"
FMSS, GALLERY = (str(Path(program).resolve()) for program in sys.argv[1:3])
NUMBER = r"-?(?:∞|\d[\d.]*(?:e[-+]?\d+)?)"
INPUTS = ("demand", "demand as it is", "required")  # Rules that are no results.


def fmss(*arguments: str | Path) -> bytes:
    done = subprocess.run([FMSS, *arguments], capture_output=True, check=False)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


class Pages(unittest.TestCase):
    browser: Chromium
    folder: Path

    @classmethod
    def setUpClass(cls) -> None:
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)
        cls.browser = Chromium()
        cls.addClassCleanup(cls.browser.close)

    def check_page(self, page: Path) -> Any:
        """Checks what holds for every page, and returns its figures."""
        browser = self.browser
        browser.open(page)
        browser.evaluate((HERE / "survey.js").read_text(encoding="utf-8"))
        for width, media in ((360, "screen"), (680, "print"), (1000, "screen")):
            browser.resize(width)
            browser.call("Emulation.setEmulatedMedia", media=media)
            self.assertEqual(browser.evaluate("illegible()"), [], width)
            self.assertLessEqual(browser.evaluate("document.documentElement.scrollWidth"), width)
            if media == "print":
                self.assertEqual(browser.evaluate("overprinted()"), [])
        figures = browser.evaluate("figures()")
        untried = {}
        for figure in figures:
            for layer in figure["layers"]:
                self.assertEqual(misdrawn(figure, layer), [], (figure["title"], layer["mark"]))
                if not layer["mark"].endswith("rule"):
                    untried[layer["mark"], bool(figure["mesh"])] = figure, layer
        for figure, layer in untried.values():
            self.check_pointing(figure, layer)
        self.assertEqual(browser.reported("Runtime.exceptionThrown", "Runtime.consoleAPICalled",
                                          "Log.entryAdded"), [])
        asked = [event["request"]["url"] for event in browser.reported("Network.requestWillBeSent")]
        self.assertEqual([url for url in asked if not url.startswith("data:")], [page.as_uri()])
        return figures

    def check_pointing(self, figure: Any, layer: Any) -> None:
        middle = len(points(layer)) // 2
        x, y = spots(figure, layer)[2 * middle]
        field = layer["field"]
        x = sorted((field["left"] + 1, x, field["right"] - 1))[1]
        y = field["top"] + 5 if y is None else sorted((field["top"] + 1, y, field["bottom"] - 1))[1]
        y = self.browser.evaluate(f"reach({y})")
        self.browser.call("Input.dispatchMouseEvent", type="mouseMoved", x=x, y=y)
        tip = self.browser.evaluate("document.getElementById('chart-tip')?.innerText ?? ''")
        self.assertIn(layer.get("name", ""), tip)
        shown = [float(text.replace("∞", "inf")) for text in re.findall(NUMBER, tip)]
        for value in points(layer)[middle][1:]:
            self.assertTrue(any(math.isclose(value, n, rel_tol=1e-4) for n in shown), (value, tip))

    def check_report(self, model: Path, sections: set[str], *options: str) -> Any:
        """The rows come from the commands that the page prints over its tables."""
        page = self.folder / f"{model.stem}.html"
        fmss("report", model, "--output", page, *options)
        figures = self.check_page(page)
        self.assertEqual({figure["section"] for figure in figures}, sections)
        commands = self.browser.evaluate(
            "all(document, '#tables .command').map(e => e.textContent)")
        tables = [json.loads(fmss(*shlex.split(command)[1:], "--format", "json"))["rows"]
                  for command in commands]
        for figure in figures:
            self.assertTrue(figure["layers"])
            for layer in figure["layers"]:
                if layer.get("name") not in INPUTS:
                    self.assertTrue(any(sources(figure, layer, rows) for rows in tables),
                                    (figure["title"], layer.get("name"), layer["values"]))
        return figures

    def test_states_and_scenarios(self) -> None:
        self.check_report(EXAMPLES / "smart-grid.yaml",
                          {"time", "membership", "states", "margin", "scenarios", "importance"},
                          "--time", "0,2,10,steady", "--alpha", "0,0.5,1", "--scenario", "worse")

    def test_belief_and_plausibility(self) -> None:
        self.check_report(EXAMPLES / "feeder-continuous.yaml", {"time", "margin"},
                          "--samples", "200", "--time", "0,10,steady")

    def test_names_stay_text(self) -> None:
        figures = self.check_report(HERE / "names.yaml", {
            "time", "membership", "states", "margin", "scenarios", "importance", "plan"},
            "--time", "0,20,steady", "--alpha", "0,1")
        for width in (320, 360, 480, 640):  # No line ends within a number such as 1e-07.
            self.browser.resize(width)
            self.assertEqual(self.browser.evaluate("brokenNumbers()"), [], width)
        self.assertEqual(self.browser.evaluate("document.title"), "<b>& co </title>")
        self.assertEqual(self.browser.evaluate("all(document, 'b, img').length"), 0)
        self.assertEqual(figures[0]["x_title"], "Time (<b>& h)")
        self.assertIn("<b>& co", [layer.get("name") for f in figures for layer in f["layers"]])

    def test_awkward_plots(self) -> None:
        page = self.folder / "gallery.html"
        page.write_bytes(subprocess.check_output([GALLERY]))
        figures = self.check_page(page)
        self.assertEqual(len({layer["mark"] for f in figures for layer in f["layers"]}), 8)
        self.assertTrue(figures[0]["title"].startswith("<b>& co"))


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
