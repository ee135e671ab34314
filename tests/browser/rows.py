"""Which of the command's rows a layer of a plot shows."""

import math
from collections import defaultdict
from typing import Any

from plots import Point, points

QUANTITIES = {
    "states": ("state_performance", "state_probability"),
    "margin": ("adequacy_cdf",),
    "importance": ("birnbaum", "width_reduction"),
}


def same(plotted: float, field: Any) -> bool:
    """A plot carries ten digits."""
    if field in (None, "steady", "mean"):
        return False
    return math.isclose(plotted, float(field), rel_tol=1e-9)


def fits_labels(figure: Any, layer: Any, row: Any) -> bool:
    section, name = figure["section"], layer.get("name", "")
    if row["quantity"] not in QUANTITIES.get(section, ("availability", "unavailability")):
        return False
    if "alpha" in layer and not same(float(layer["alpha"]), row["alpha"]):
        return False
    if section == "scenarios":
        aliases = {"base case": "base", "scenario": figure["title"]}
        return bool(row["scenario"] == aliases.get(name, name))
    if section == "states":
        state = (name or figure["title"]).split(":")[0]
        return bool(row["subject"] == state.replace("State ", "system/"))
    if section == "importance":
        return bool(row["subject"] == name)
    if section == "membership" and name:
        return bool(row["method"] == name)
    return bool(row["scenario"] == "base")


def shows(point: Point, row: Any, along: str) -> bool:
    # A row with no level holds at all of them.
    placed = same(point.at, row[along]) or (along == "alpha" and row[along] is None)
    return placed and same(point.lower, row["lower"]) and same(point.upper, row["upper"])


def sources(figure: Any, layer: Any, rows: list[Any]) -> list[Any]:
    """Runs of rows that suit the layer's labels, differ in one field, and hold all its points."""
    along = "alpha"
    if layer["mark"] in ("fan", "curve", "stairs"):
        along = "at" if figure["section"] == "margin" else "time"
    fields = {"scenario", "quantity", "subject", "method", "time", "alpha", "at"} - {along}
    runs = defaultdict(list)
    for row in rows:
        if fits_labels(figure, layer, row):
            runs[tuple(row[field] for field in fields)].append(row)
    return [run for run in runs.values()
            if all(any(shows(point, row, along) for row in run) for point in points(layer))]
