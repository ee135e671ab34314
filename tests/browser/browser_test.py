"""Usage: browser_test.py FMSS GALLERY. Opens reports in Chromium and reads them as a user does."""

import math
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

from chromium import Chromium
from plots import misdrawn, points, spots

HERE = Path(__file__).resolve().parent
FMSS, GALLERY = (str(Path(program).resolve()) for program in sys.argv[1:3])
NUMBER = r"-?(?:∞|\d[\d.]*(?:e[-+]?\d+)?)"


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

    def test_awkward_plots(self) -> None:
        page = self.folder / "gallery.html"
        page.write_bytes(subprocess.check_output([GALLERY]))
        figures = self.check_page(page)
        self.assertEqual(len({layer["mark"] for f in figures for layer in f["layers"]}), 10)
        self.assertTrue(figures[0]["title"].startswith("<b>& co"))


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
