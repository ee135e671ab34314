"""Holds the JSON Schema against the examples and against the keys that the reader takes."""

import json
import re
import tempfile
import unittest
from pathlib import Path
from typing import Any

import jsonschema
import yaml
from built import ROOT, choices, fmss

SCHEMA = json.loads((ROOT / "packaging/model.schema.json").read_text())
VALIDATOR = jsonschema.Draft7Validator(SCHEMA)
UNIT = {"capacity": 1, "mttf": 9, "mttr": 1}
TABLE = {"table": str(ROOT / "examples/rts79/units.csv")}
MODEL = {"format": 1, "components": {"a": UNIT}, "system": "parallel(a)", "demand": 1}
WRONG = {"zzzzzz": 1}

# For each map with fixed keys, a change to MODEL that puts a wrong key in it.
PLACES: dict[str, dict[str, Any]] = {
    "model": WRONG,
    "units": {"units": WRONG},
    "component": {"components": {"a": UNIT | WRONG}},
    "maintenance": {"components": {"a": UNIT | {"maintenance": {"every": 1} | WRONG}}},
    "mode": {"components": {"a": {"modes": {"m": WRONG}}}},
    "standby": {"components": {"a": UNIT | {"standby": WRONG}}},
    "train": {"trains": {"t1": WRONG}},
    "crew": {"crews": {"c": WRONG}},
    "store": {"stores": {"s": WRONG}},
    "common_cause": {"common_causes": {"c": WRONG}},
    "columns": {"components": {"a": TABLE | {"columns": WRONG}}},
    "spread": {"components": {"a": TABLE | UNIT | {"spread": WRONG}}},
    "network": {"networks": {"n": {"from": "x", "to": "y", "links": {"x -> y": 1}} | WRONG}},
    "demand_table": {"demand": TABLE | WRONG},
    "scenario": {"scenarios": {"s": WRONG}},
    "plan": {"plan": WRONG},
    "choice": {"plan": {"choose": {"a.count": WRONG}}},
    "requirement": {"plan": {"require": WRONG}},
    "judge": {"plan": {"judge": WRONG}},
    "goal": {"plan": {"maximize": WRONG}},
}


def reader_keys(model: dict[str, Any]) -> set[str]:
    """The keys that the reader lists when it refuses the model's wrong one."""
    with tempfile.NamedTemporaryFile("w", suffix=".yaml") as file:
        json.dump(model, file)
        file.flush()
        refusal = fmss("check", file.name).stderr
    return set(refusal.split("; it takes ")[-1].strip().split(", "))


class Schema(unittest.TestCase):
    def test_is_a_schema(self) -> None:
        VALIDATOR.check_schema(SCHEMA)
        VALIDATOR.validate(MODEL)

    def test_accepts_every_example(self) -> None:
        examples = list(ROOT.glob("examples/*.yaml"))
        self.assertGreater(len(examples), 10)
        for path in examples:
            with self.subTest(path.name):
                VALIDATOR.validate(yaml.safe_load(path.read_text(encoding="utf-8")))

    def test_has_the_readers_keys_and_no_others(self) -> None:
        maps = SCHEMA["definitions"] | {"model": SCHEMA}
        for name, change in PLACES.items():
            with self.subTest(name):
                self.assertEqual(set(maps[name]["properties"]), reader_keys(MODEL | change))
                self.assertFalse(VALIDATOR.is_valid(MODEL | change))

    def test_tries_every_map_of_the_reader(self) -> None:
        code = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("input/**/*.c"))
        self.assertEqual(len(re.findall(r"const (?:vocabulary|tie_form) \w+ =", code)), len(PLACES))

    def test_has_the_commands_names(self) -> None:
        self.assertEqual(set(SCHEMA["definitions"]["method"]["enum"]), choices("--method"))
        self.assertLess(set(SCHEMA["definitions"]["measure"]["enum"]), choices("--measure"))


if __name__ == "__main__":
    unittest.main()
