"""The workstation cluster with 128 a side, as a whole process, beside PRISM 4.10.

The unit is one product of the chain's generator with a vector in SciPy, timed here. PRISM's times
in that unit are on record; it runs itself where it is on the path. SciPy also solves the cluster
with 16 a side, which shows that its generator is the model's.
"""

# mypy: disable-error-code="import"

import shutil
import statistics
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix, diags
from scipy.sparse.linalg import spsolve

from harness import ROOT, Bounds, Key, Measurement, check, measure, print_target, run_once

SIZE = 128
TOLERANCE = 1e-11

# For the left side, the right side, their switches and the backbone:
FAILURE_RATES = [1 / 500, 1 / 500, 1 / 4000, 1 / 4000, 1 / 5000]
REPAIR_RATES = [2, 2, 0.25, 0.25, 0.125]
CALL_RATE = 10
IDLE = len(REPAIR_RATES)


class Question(NamedTuple):
    measure: str
    time: str
    value: float
    prism_products: float
    prism_property: str


QUESTIONS = [
    Question("availability", "steady", 0.997937891093, 1500, 'S=? [ "meets" ]'),
    Question("availability", "100", 0.997937898509, 5800, 'P=? [ F[100,100] "meets" ]'),
    Question("reliability", "1000", 0.655959971654, 11000, 'P=? [ G<=1000 "meets" ]'),
]


def counts_of(size: int) -> list[int]:
    return [size, size, 1, 1, 1]


def build_chain(size: int) -> tuple[csr_matrix, NDArray[np.bool_]]:
    """The generator, and the states that meet the demand.

    A state is the number of each kind that are up, and the kind that is in repair.
    """
    counts = np.array(counts_of(size))
    shape = (*(counts + 1), IDLE + 1)
    every = np.indices(shape).reshape(len(shape), -1)
    possible = np.all((every[:IDLE] < counts[:, None]) | (every[IDLE] != np.c_[:IDLE]), axis=0)
    states = every[:, possible]
    numbers = np.cumsum(possible) - 1
    up, busy = states[:IDLE], states[IDLE]
    moves = []
    for kind in range(IDLE):
        for rates, change, then in [
            (up[kind] * FAILURE_RATES[kind], -1, None),
            (((busy == IDLE) & (up[kind] < counts[kind])) * CALL_RATE, 0, kind),
            ((busy == kind) * REPAIR_RATES[kind], 1, IDLE),
        ]:
            sources = np.flatnonzero(rates)
            after = states[:, sources]
            after[kind] += change
            if then is not None:
                after[IDLE] = then
            targets = numbers[np.ravel_multi_index(list(after), shape)]
            moves.append((rates[sources], sources, targets))
    values, rows, columns = map(np.concatenate, zip(*moves))
    flows = csr_matrix((values, (rows, columns)), shape=(busy.size, busy.size))
    joined = up[2] * up[3] * up[4] * (up[0] + up[1])
    meets = np.maximum.reduce([up[2] * up[0], up[3] * up[1], joined]) >= size
    return csr_matrix(flows - diags(np.ravel(flows.sum(axis=1)))), meets


def steady_availability(size: int) -> float:
    generator, meets = build_chain(size)
    balance = generator.T.tocsc()
    times = np.append(spsolve(balance[:-1, :-1], -np.ravel(balance[:-1, -1].toarray())), 1)
    return float(times[meets].sum() / times.sum())


def product_seconds(generator: csr_matrix) -> float:
    vector = np.full(generator.shape[0], 1 / generator.shape[0])
    seconds = []
    for _ in range(101):
        start = time.perf_counter()
        generator.dot(vector)
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds)


def solve(size: int, question: Question, runs: int) -> Measurement:
    arguments = ["solve", str(ROOT / "examples" / "cluster.yaml"), "--format", "csv"]
    arguments += ["--set", f"size={size}", "--set", f"needed={size}", "--alpha", "1"]
    return measure([*arguments, "--measure", question.measure, "--time", question.time], runs)


def check_value(found: Measurement, question: Question, value: float) -> None:
    moment = float(question.time.replace("steady", "inf"))
    key = Key(question.measure, "system", "extension", moment, 1.0)
    check(found.rows(), {key: Bounds(value, value)}, TOLERANCE)


def prism_model(size: int) -> str:
    lines = ["ctmc", "module cluster", f"busy : [0..{IDLE}] init {IDLE};"]
    lines += [f"u{kind} : [0..{n}] init {n};" for kind, n in enumerate(counts_of(size))]
    for kind, count in enumerate(counts_of(size)):
        u = f"u{kind}"
        lines += [
            f"[] {u}>0 -> {u}*{FAILURE_RATES[kind]} : ({u}'={u}-1);",
            f"[] busy={IDLE} & {u}<{count} -> {CALL_RATE} : (busy'={kind});",
            f"[] busy={kind} & {u}<{count} -> {REPAIR_RATES[kind]} : "
            f"({u}'={u}+1) & (busy'={IDLE});",
        ]
    meets = f"max(u2*u0, u3*u1, u2*u3*u4*(u0+u1)) >= {size}"
    return "\n".join([*lines, "endmodule", f'label "meets" = {meets};', ""])


def prism_seconds(question: Question) -> float:
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder) / "cluster.sm"
        model.write_text(prism_model(SIZE))
        return run_once(["prism", str(model), "-pf", question.prism_property, "-sparse", "-gs"])[0]


def main() -> None:
    check_value(solve(16, QUESTIONS[0], 1), QUESTIONS[0], steady_availability(16))
    generator, _ = build_chain(SIZE)
    print(f"The workstation cluster with {SIZE} a side: {generator.shape[0]:,} states")
    for question in QUESTIONS:
        unit = product_seconds(generator)
        found = solve(SIZE, question, 5)
        check_value(found, question, question.value)
        prism = prism_seconds(question) / unit if shutil.which("prism") else question.prism_products
        ratio = prism * unit / found.seconds
        print(
            f"  {question.measure}, {question.time}: {found.seconds:.3f} s and "
            f"{found.megabytes:.0f} MB, or {found.seconds / unit:.0f} products of "
            f"{unit * 1e3:.2f} ms; PRISM {prism:,.0f}, which is {ratio:.1f} times as many"
        )
        print_target("5 times as fast as PRISM", ratio >= 5)
        print_target("the goal of 20 times", ratio >= 20)
    larger = solve(2 * SIZE, QUESTIONS[0], 1)
    print(f"  steady, with {2 * SIZE} a side: {larger.seconds:.2f} s and {larger.megabytes:.0f} MB")
    print_target("under 1 GB", larger.megabytes < 1000)


if __name__ == "__main__":
    main()
