"""Hybrid sampling of the two example feeders in NumPy: the baseline of their benchmarks.

For each draw and level, a generator's cut is the least and greatest of its power at every corner
of its parameters: 256 corners for a solar array and 16 for a turbine. Corners are enough because
both are monotone in each parameter. Each parameter has an axis of its own, so a subexpression is
computed only at the corners of the parameters that it uses. Draws go in blocks that fit the cache,
and all levels use the same draws. It runs on one core, as NumPy does.
"""

import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from harness import Array, Bounds, Key, check

DRAWS = 100_000
BLOCK = 2048
LEVELS = [step / 50 for step in range(51)]
MOST_STANDARD_ERRORS = 4

ARRAY_PARAMETERS: list[list[float]] = [
    [4.36, 4.56, 4.86, 5.06],  # I_mpp
    [15.32, 16.32, 18.02, 18.32],  # V_mpp
    [19.98, 20.98, 21.98, 22.98],  # V_oc
    [4.82, 5.12, 5.42, 5.62],  # I_sc
    [27, 29, 30.5, 32],  # T_a
    [39, 41, 44, 46],  # N_ot
    [0.00102, 0.00112, 0.00132, 0.00152],  # k_c
    [0.0124, 0.0134, 0.0144, 0.0164],  # k_v
]
TURBINE_PARAMETERS: list[list[float]] = [
    [3.0, 3.2, 3.4, 3.5],  # v_cut_in
    [10, 11, 11.5, 12],  # v_rated
    [45, 48, 51, 54],  # v_cut_out
    [140, 145, 155, 160],  # P_rated
]
VEHICLES = [-125, -75, 75, 125]
LOADS = [1673, 1971, 2268, 2566, 2864, 3161, 3459, 3756, 4054, 4351]
LOAD_WEIGHTS = [0.0441, 0.137, 0.174, 0.131, 0.161, 0.124, 0.110, 0.0878, 0.0288, 0.004]


@dataclass(frozen=True)
class Draws:
    """One number a draw in each field."""

    sun: Array
    wind: Array
    arrays: Array
    turbines: Array
    surplus: Array  # What the grid gives, less the demand.


def choose(random: np.random.Generator, states: Sequence[float], weights: Sequence[float]) -> Array:
    return random.choice(np.array(states, float), DRAWS, p=np.divide(weights, sum(weights)))


def cut(trapezoid: Sequence[float], alpha: float) -> Array:
    low, core_low, core_high, high = trapezoid
    return np.array([low + alpha * (core_low - low), high - alpha * (high - core_high)])


def array_power(corners: Sequence[Array], sun: Array) -> Array:
    i_mpp, v_mpp, v_oc, i_sc, t_a, n_ot, k_c, k_v = corners
    t_cell = t_a + sun * (n_ot - 20) / 0.8
    voltage = v_oc - k_v * t_cell
    current = sun * (i_sc + k_c * (t_cell - 25))
    fill_factor: Array = v_mpp * i_mpp / (v_oc * i_sc)
    power: Array = fill_factor * (voltage * current)
    return power


def turbine_power(corners: Sequence[Array], wind: Array) -> Array:
    cut_in, rated, cut_out, rated_power = corners
    share = np.clip((wind - cut_in) / (rated - cut_in), 0, 1)
    return np.where(wind < cut_out, share, 0) * rated_power


def power_cuts(
    power: Callable[[Sequence[Array], Array], Array],
    trapezoids: Sequence[Sequence[float]],
    alpha: float,
    weather: Array,
) -> Array:
    """The lower end of each draw's cut, then the upper."""
    axes = np.meshgrid(*(cut(each, alpha) for each in trapezoids), indexing="ij", sparse=True)
    corners = [axis[..., np.newaxis] for axis in axes]
    ends = np.empty((2, DRAWS))
    for start in range(0, DRAWS, BLOCK):
        block = slice(start, start + BLOCK)
        values = power(corners, weather[block]).reshape(2 ** len(corners), -1)
        ends[:, block] = values.min(axis=0), values.max(axis=0)
    return ends


def availability(draws: Draws, alpha: float) -> Bounds:
    adequacy = (
        draws.arrays * power_cuts(array_power, ARRAY_PARAMETERS, alpha, draws.sun)
        + draws.turbines * power_cuts(turbine_power, TURBINE_PARAMETERS, alpha, draws.wind)
        + cut(VEHICLES, alpha)[:, np.newaxis]
        + draws.surplus
    )
    return Bounds(*np.mean(adequacy >= 0, axis=1))


def sample(draws: Draws) -> dict[float, Bounds]:
    return {alpha: availability(draws, alpha) for alpha in LEVELS}


def check_sampled(
    rows: Mapping[Key, Bounds], method: str, expected: Mapping[float, Bounds], sampled_sides: int
) -> float:
    """The largest difference in standard errors, where one or both of the sides are sampled."""
    if len(rows) != len(LEVELS):
        sys.exit(f"fmss gave {len(rows)} rows for {len(LEVELS)} levels")
    largest = 0.0
    for alpha, bounds in expected.items():
        error = float(np.sqrt(sampled_sides * max(p * (1 - p) for p in bounds) / DRAWS))
        row = {Key("availability", "system", method, np.inf, alpha): bounds}
        largest = max(largest, check(rows, row, MOST_STANDARD_ERRORS * error) / error)
    return largest
