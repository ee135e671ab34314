"""Seeded random models of the kinds whose bounds are hard to prove."""

import json
import random
from collections.abc import Callable
from dataclasses import dataclass

Value = float | str | list[float]
Component = dict[str, object]


@dataclass(frozen=True)
class Case:
    """A model file's text, and what is asked of it."""

    text: str
    options: tuple[str, ...]


def triangle(draw: random.Random, low: float, high: float) -> list[float]:
    """Its peak is even in the logarithm, and each side reaches 10 to 50 % further."""
    peak = low * (high / low) ** draw.random()
    ends = (peak * draw.uniform(0.5, 0.9), peak, peak * draw.uniform(1.1, 1.5))
    return [float(f"{end:.4g}") for end in ends]


def machine(draw: random.Random, count: int, stiff: bool = False) -> dict[str, Value]:
    """The rates of a unit that wears state by state, fails suddenly, and is repaired in part."""
    failures = (1e-6, 1e-2) if stiff else (0.02, 0.5)
    repairs = (1e-2, 1e3) if stiff else (0.2, 4.0)
    best = count - 1
    rates: dict[str, Value] = {}
    for state in range(1, count):
        rates[f"s{state} -> s{state - 1}"] = triangle(draw, *failures)
    rates[f"s{draw.randint(2, best)} -> s0"] = triangle(draw, *failures)
    rates[f"s0 -> s{draw.randint(1, best)}"] = triangle(draw, *repairs)
    for state in range(1, best):
        if state == best - 1 or draw.random() < 0.7:
            rates[f"s{state} -> s{draw.randint(state + 1, best)}"] = triangle(draw, *repairs)
    return rates


def component(rates: dict[str, Value]) -> Component:
    count = 1 + max(int(move[1]) for move in rates)
    return {"states": {f"s{s}": round(100 * s / (count - 1)) for s in range(count)}, "rates": rates}


def case(units: list[Component], system: str, demand: float, *options: str, **more: object) -> Case:
    components = {f"u{i}": unit for i, unit in enumerate(units)}
    model = {"format": 1, "components": components, "system": system, "demand": demand, **more}
    return Case(json.dumps(model), options)


def small(draw: random.Random, units: list[Component], *options: str, **more: object) -> Case:
    """One unit, or several that share a demand."""
    names = ", ".join(f"u{i}" for i in range(len(units)))
    demand = draw.choice([20, 45, 60, 90]) * len(units)
    return case(units, f"parallel({names})", demand, *options, **more)


def machines(draw: random.Random, most: int, stiff: bool = False) -> list[Component]:
    count = draw.randint(1, most)
    return [component(machine(draw, draw.randint(3, 5), stiff)) for _ in range(count)]


def some_time(draw: random.Random) -> tuple[str, str]:
    return "--time", f"{0.5 * 40 ** draw.random():.3g}"


def any_time(draw: random.Random) -> tuple[str, str]:
    return some_time(draw) if draw.random() < 0.5 else ("--time", "steady")


def steady(draw: random.Random) -> Case:
    return small(draw, machines(draw, 3))


def transient(draw: random.Random) -> Case:
    return small(draw, machines(draw, 3), *some_time(draw))


def shared(draw: random.Random) -> Case:
    """A load wears the units, and hastens or slows their repairs. They may be several of a kind."""
    units: list[Component] = []
    for _ in range(draw.randint(1, 3)):
        rates = machine(draw, draw.randint(3, 4))
        for move, value in rates.items():
            assert isinstance(value, list)
            factor = draw.choice(["load", "load^2", "skill", "skill / load", "exp(load - 1)", ""])
            rates[move] = f"{value[1]} * {factor}" if factor else value
        units.append({**component(rates), "count": draw.randint(1, 2)})
    parameters = {"load": triangle(draw, 0.8, 1.2), "skill": triangle(draw, 0.8, 1.2)}
    return small(draw, units, *any_time(draw), parameters=parameters)


def worn(draw: random.Random, measure: str) -> Case:
    count = draw.randint(3, 4)
    rates = machine(draw, count)
    rates[f"s{count - 1} -> s{count - 2}"] = "shape / life * (age / life)^(shape - 1)"
    unit = component(rates)
    if draw.random() < 0.5:
        unit["maintenance"] = {"every": draw.choice([2, 3]), "moves": {"s1": f"s{count - 1}"}}
    parameters = {"life": triangle(draw, 3, 8), "shape": triangle(draw, 1.2, 3)}
    options = ("--measure", measure, "--time", f"{draw.uniform(2, 10):.3g}")
    return small(draw, [unit], *options, parameters=parameters)


def ageing(draw: random.Random) -> Case:
    return worn(draw, "availability")


def stiff(draw: random.Random) -> Case:
    time = draw.choice(["steady", "10", "1000", "100000"])
    return small(draw, machines(draw, 2, True), "--measure", "unavailability", "--time", time)


def means(draw: random.Random) -> Case:
    if draw.random() < 0.3:
        return worn(draw, "mean_availability")
    return small(draw, machines(draw, 2), "--measure", "mean_availability", *some_time(draw))


def frequency(draw: random.Random) -> Case:
    return small(draw, machines(draw, 3), "--measure", "frequency", *any_time(draw))


def reliability(draw: random.Random) -> Case:
    return small(draw, machines(draw, 3), "--measure", "reliability", *some_time(draw))


def mttf(draw: random.Random) -> Case:
    return small(draw, machines(draw, 3), "--measure", "mttf")


def many_machines(draw: random.Random) -> list[Component]:
    """With 28 to 80 rates in all."""
    wanted = draw.randint(28, 72)
    rates: list[dict[str, Value]] = []
    while sum(map(len, rates)) < wanted:
        rates.append(machine(draw, draw.randint(3, 5)))
    return [component(own) for own in rates]


def plant(draw: random.Random) -> Case:
    """Stages of two to four machines in series."""
    units = many_machines(draw)
    stages, first = [], 0
    while first < len(units):
        size = draw.randint(2, 3) if len(units) - first > 4 else len(units) - first
        stages.append(f"parallel({', '.join(f'u{i}' for i in range(first, first + size))})")
        first += size
    demand = draw.choice([90, 120, 150])
    return case(units, f"series({', '.join(stages)})", demand, *any_time(draw))


def station(draw: random.Random) -> Case:
    """As many machines, all side by side, so that no module sets any apart."""
    units = many_machines(draw)
    names = ", ".join(f"u{i}" for i in range(len(units)))
    demand = draw.choice([50, 65, 80]) * len(units)
    return case(units, f"parallel({names})", demand, *any_time(draw))


FAMILIES: list[Callable[[random.Random], Case]] = [
    *(steady, transient, shared, ageing, stiff, means, frequency, reliability, mttf, plant, station)
]


def draw_case(family: Callable[[random.Random], Case], seed: int) -> Case:
    return family(random.Random(f"{family.__name__} {seed}"))
