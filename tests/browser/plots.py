"""Where a plot's values belong on the screen, going by its labels alone."""

import math
from typing import Any, Callable, NamedTuple

PIXELS = 1.5  # Text is set on whole pixels.

Spot = tuple[float | None, float | None]  # None stands for anywhere.


class Point(NamedTuple):
    at: float
    lower: float
    upper: float


def points(layer: Any) -> list[Point]:
    return [Point(*map(float, point.split())) for point in layer["values"].split(",")]


def axis(figure: Any, name: str, start: float, end: float) -> Callable[[float], float]:
    """From a value to its pixel, between the pixels `start` and `end` of the axis's ends."""
    log = figure[f"{name}_title"].endswith("log scale")
    sides = ("left", "right") if name == "x" else ("top", "bottom")

    def scaled(value: float) -> float:
        return (math.log(value) if value > 0 else -math.inf) if log else value

    ticks = [(scaled(float(label["text"].lstrip("≤≥"))), sum(label[side] for side in sides) / 2)
             for label in figure[f"{name}_labels"]]
    (low, first), (high, last) = ticks[0], ticks[-1]

    def pixel(value: float) -> float:
        return float(first + (value - low) / (high - low) * (last - first))

    assert all(abs(pixel(value) - place) <= PIXELS for value, place in ticks), ticks
    return lambda value: sorted((start, pixel(scaled(value)), end))[1]


def spots(figure: Any, layer: Any) -> list[Spot]:
    """Of each point's lower and upper bound in turn."""
    field, mark, depth = layer["field"], layer["mark"], figure["depth_labels"]
    right = depth[-1]["left"] - depth[0]["left"] if depth else 0
    up = depth[0]["top"] - depth[-1]["top"] if depth else 0
    alpha = float(layer.get("alpha", 0))
    ends = [(point.at, end) for point in points(layer) for end in point[1:]]
    x = axis(figure, "x", field["left"], field["right"] - right)
    if mark in ("range", "bar", "x-rule"):
        return [(x(end), None) for _, end in ends]
    y = axis(figure, "y", field["bottom"], field["top"] + up)
    if mark == "y-rule":
        return [(None, y(end)) for _, end in ends]
    if mark == "membership":
        return [(x(end), y(at)) for at, end in ends]
    return [(x(at) + alpha * right, y(end) - alpha * up) for at, end in ends]


def near(spot: Spot, corner: list[float]) -> bool:
    x, y = spot
    return ((x is None or abs(x - corner[0]) <= PIXELS)
            and (y is None or abs(y - corner[1]) <= PIXELS))


def misdrawn(figure: Any, layer: Any) -> list[Any]:
    """The values that have no corner, and the corners that have no value."""
    wanted, corners = spots(figure, layer), layer["corners"]
    drawn = corners + figure["mesh"]
    faults: list[Any] = [spot for spot in wanted if not any(near(spot, c) for c in drawn)]
    if layer["mark"] == "stairs":
        lower, upper = wanted[::2], wanted[1::2]
        turns = [(b[0], a[1]) for a, b in zip(lower, lower[1:])]
        turns += [(a[0], b[1]) for a, b in zip(upper, upper[1:])]
        faults += [turn for turn in turns if not any(near(turn, c) for c in corners)]
        wanted += turns
    return faults + [c for c in corners if not any(near(spot, c) for spot in wanted)]
