"""Keeps the man page, the completion and the manual's Python in step with the command."""

import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import yaml
from built import ROOT, choices, fmss

HELP = fmss("--help").stdout
COMMANDS = set(re.findall(r"^  (\w+) MODEL", HELP, re.M))
OPTIONS = set(re.findall(r"--[a-z-]+", HELP))


def man_terms(section: str) -> set[str]:
    """The bold words that head the section's entries."""
    page = (ROOT / "packaging/fmss.1.in").read_text().replace("\\-", "-")
    body = page.split(f".SH {section}\n")[1].split(".SH ")[0]
    heads = re.findall(r"^\.T[PQ]\n\.B\w? (.*)", body, re.M)
    return set(re.sub(r'".*?"', "", " ".join(heads)).split())


def completions(*words: str) -> set[str]:
    """What Bash offers for the last word."""
    script = 'source "$0"; COMP_WORDS=(fmss "$@"); COMP_CWORD=$#; _fmss; echo "${COMPREPLY[@]}"'
    command = ["bash", "-c", script, str(ROOT / "packaging/fmss.bash"), *words]
    return set(subprocess.check_output(command, cwd=ROOT, text=True).split())


def takes(command: str, option: str) -> bool:
    """The value must be a good one, since a bad one is refused first."""
    others: dict[str, list[str]] = {"--set": ["a=1"], "--output": ["-"]}
    others |= {"--explain": [], "--difference": []}
    value = others.get(option, [min(completions(command, option, ""), default="1")])
    return "does not take" not in fmss(command, "missing.yaml", option, *value).stderr


class Manual(unittest.TestCase):
    def test_man_page_has_every_name(self) -> None:
        self.assertEqual(man_terms("COMMANDS"), COMMANDS)
        self.assertEqual(man_terms("OPTIONS"), OPTIONS)
        self.assertEqual(man_terms("MEASURES"), choices("--measure"))
        self.assertEqual(man_terms("METHODS"), choices("--method"))

    def test_completion_has_what_each_command_takes(self) -> None:
        self.assertEqual(completions(""), COMMANDS)
        self.assertEqual(completions("-"), {"--help", "--version"})
        for command in COMMANDS:
            taken = {name for name in OPTIONS - {"--help", "--version"} if takes(command, name)}
            self.assertEqual(completions(command, "-"), taken | {"--help"}, command)

    def test_completion_of_values(self) -> None:
        for option in "--measure", "--method":
            self.assertEqual(completions("solve", option, ""), choices(option))
        self.assertEqual(completions("solve", "--measure", "lole,ee"), {"lole,eens"})
        self.assertEqual(completions("solve", "--format", "=", "j"), {"json"})
        self.assertEqual(completions("solve", "--optimizer", "="), {"auto", "nlopt"})
        self.assertEqual(completions("solve", "--seed", ""), set())

    def test_completion_of_files(self) -> None:
        self.assertEqual(completions("solve", "examples/smart"), {"examples/smart-grid.yaml"})
        self.assertEqual(completions("solve", "--explain", "exam"), {"examples"})
        self.assertEqual(completions("solve", "--output", "READ"), {"README.md"})

    def test_python_prints_what_the_manual_shows(self) -> None:
        page = (ROOT / "docs/python.md").read_text()
        blocks = re.findall(r"```python\n(.*?)```\s*```text\n(.*?)```", page, re.S)
        self.assertEqual(len(blocks), 2)
        with tempfile.TemporaryDirectory() as folder:
            os.symlink(ROOT / "examples", Path(folder, "examples"))
            for lines, shown in blocks:
                command = [sys.executable, "-c", lines]
                self.assertEqual(subprocess.check_output(command, cwd=folder, text=True), shown)

    def test_citation_has_this_version(self) -> None:
        citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
        self.assertEqual(citation["version"], fmss("--version").stdout.split()[-1])


if __name__ == "__main__":
    unittest.main()
