"""Each public function that can fail guards the host's arithmetic, as base/host.h asks."""

import re
import unittest

from built import ROOT

FUNCTION = re.compile(r"^fmss_status (\w+)\([^{;]*\n\{\n(.*?)^\}", re.M | re.S)


def bodies() -> dict[str, str]:
    """The library's functions that return a status, but for the static ones."""
    others = ("build", "tests", ".")
    folders = [path for path in ROOT.glob("*/") if not path.name.startswith(others)]
    return {
        found[1]: found[2]
        for folder in folders
        for source in folder.rglob("*.c")
        for found in FUNCTION.finditer(source.read_text(encoding="utf-8"))
    }


def enters(name: str, known: dict[str, str]) -> bool:
    """It starts with the guard, or it checks its arguments and hands on to one that does."""
    body = known.get(name, "")
    handed_on = re.search(r"return (\w+)\([^;]*;\n\Z", body)
    if body.startswith("    ENTER_LIBRARY();"):
        return True
    return handed_on is not None and enters(handed_on[1], known)


class Entry(unittest.TestCase):
    def test_each_public_function_enters_the_library(self) -> None:
        header = (ROOT / "include/fmss/fmss.h").read_text(encoding="utf-8")
        public = re.findall(r"FMSS_API fmss_status (\w+)", header)
        self.assertIn("fmss_solve", public)
        known = bodies()
        self.assertEqual([name for name in public if not enters(name, known)], [])


if __name__ == "__main__":
    unittest.main()
