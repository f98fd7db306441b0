"""The two sets of settings, and a run that records its history."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from enum import StrEnum
from itertools import product
from typing import Self, TypeVar

import numpy as np

from binding import SLAR, Array, Axis, Solver
from cases import CASES
from measures import order

Key = TypeVar("Key")
Result = TypeVar("Result")
# A run of low rank whose cross passes this has become unstable, and would take minutes to finish.
RUNAWAY_RANK = 100


class Settings(StrEnum):
    PAPER = "paper's settings"
    DEFAULT = "defaults"


def use_paper_settings(solver: Solver, cross: float = 1e-4) -> None:
    solver.call("set_interpolation", 2)
    solver.call("set_tolerances", cross, 10 * cross, SLAR["TOL_ABSOLUTE"])
    solver.call("set_trace_steps", 1)


class Run:
    """A solver, the rule for its step, and its diagnostics at the start and after each step."""

    def __init__(self, solver: Solver, step: Callable[[], float], probes: dict[str, Callable[[], object]]) -> None:
        self.solver, self.step, self.probes = solver, step, probes
        self.rows: defaultdict[str, list[object]] = defaultdict(list)
        self.record()

    def record(self) -> None:
        self.rows["t"].append(self.solver.real("get_time"))
        for name in ("SVD_RANK", "CROSS_RANK"):
            self.rows[name].append(self.solver.diagnostic(name))
        for name, probe in self.probes.items():
            self.rows[name].append(probe())

    def until(self, t_end: float, rank_limit: float = np.inf) -> Self:
        """Keeps to the CFL number exactly and cuts the last step, where slar_advance would shorten them all."""
        while (left := t_end - self.solver.real("get_time")) > 1e-12 * t_end:
            self.solver.call("step", min(self.step(), left))
            self.record()
            if self.solver.diagnostic("CROSS_RANK") > rank_limit:
                break
        return self

    def __getitem__(self, name: str) -> Array:
        return np.array(self.rows[name], np.float64)

    def mean(self, name: str) -> float:
        return float(self[name][1:].mean())


def plasma(name: str, settings: Settings, n: int, v_max: float | None = None) -> Solver:
    """One of the reference solver's cases on n x n points."""
    case = CASES[name]
    v_max = v_max or case.populations[0].v_max
    solver = Solver(Axis(0, case.length, n, SLAR["PERIODIC"]), Axis(-v_max, v_max, n, SLAR["ZERO"]))
    if settings is Settings.PAPER:
        use_paper_settings(solver, 1e-5 if name == "weak_landau" else 1e-4)
        solver.call("vlasov_set_scheme", SLAR["SCHEME_PAPER"])
        solver.call("vlasov_set_filter", 0.0)
    solver.init(case.populations[0].f0(*solver.mesh()))
    return solver


def budgets_of(solver: Solver) -> tuple[float, float, float]:
    """Mass, momentum and energy, summed here from f itself and not read from the library's diagnostics."""
    v, dx = solver.y.points, solver.x.spacing
    f = solver.dense() * dx * solver.y.spacing
    return f.sum(), (f * v).sum(), ((f * v**2).sum() + (solver.field() ** 2).sum() * dx) / 2


def uncapped_step(solver: Solver, cfl: float) -> float:
    """The paper's step. slar_cfl_step stops at one over the plasma frequency, which CFL 1 stays below here."""
    return float(cfl) * solver.real("cfl_step", 1.0)


def plasma_run(solver: Solver, cfl: float, budgets: bool = False) -> Run:
    probes: dict[str, Callable[[], object]] = {"iterations": lambda: solver.diagnostic("GMRES_ITERATIONS") / 3}
    if budgets:
        probes |= {"field": solver.field, "budgets": lambda: budgets_of(solver)}
    return Run(solver, lambda: uncapped_step(solver, cfl), probes)


def each(label: str, job: Callable[[Key], Result], keys: Iterable[Key], workers: int = 0) -> dict[Key, Result]:
    """Runs the jobs side by side and counts them off. ctypes lets go of the interpreter during a call."""
    todo, results = list(keys), {}
    print(f"  {label}: 0/{len(todo)}", end="", flush=True)
    with ThreadPoolExecutor(workers or min(os.cpu_count() or 1, 4)) as pool:
        for key, result in zip(todo, pool.map(job, todo), strict=True):
            results[key] = result
            print(f"\r  {label}: {len(results)}/{len(todo)}", end="", flush=True)
    print()
    return results


@dataclass(frozen=True)
class Outcome:
    """A run's errors at its end, and its means over the steps."""

    mean_error: float
    max_error: float
    svd_rank: float
    cross_rank: float
    compression: float
    iterations: float

    @classmethod
    def of(cls, run: Run, exact: Array) -> Self:
        error, rank = np.abs(run.solver.dense() - exact), run.mean("SVD_RANK")
        compression = rank * (sum(exact.shape) + 1) / exact.size
        iterations = run.mean("iterations") if "iterations" in run.probes else 0
        return cls(float(error.mean()), float(error.max()), rank, run.mean("CROSS_RANK"), compression, iterations)


GRIDS = (128, 256)
CFLS = np.geomspace(1, 100, 20)
Sweep = dict[tuple[Settings, int], list[Outcome]]


def sweep(label: str, job: Callable[[Settings, int, float], Outcome]) -> Sweep:
    """A job at each CFL number, on both grids and with both sets of settings."""
    outcomes = each(label, lambda key: job(*key), product(Settings, GRIDS, CFLS))
    return {(s, n): [outcomes[s, n, cfl] for cfl in CFLS] for s, n in product(Settings, GRIDS)}


def column(outcomes: list[Outcome], name: str) -> Array:
    return np.array([getattr(outcome, name) for outcome in outcomes])


def sweep_row(results: Sweep, title: str, printed: str, name: str, text: Callable[[Array], str]) -> list[str]:
    """A table's row, with the two grids side by side in each cell."""
    return [title, printed, *("; ".join(text(column(results[s, n], name)) for n in GRIDS) for s in Settings)]


def time_order(errors: Array) -> str:
    """Fitted where the error in time is the main one: past the least error, and at least three times it."""
    chosen = (np.arange(len(errors)) > errors.argmin()) & (errors >= 3 * errors.min())
    return f"{order(CFLS[chosen], errors[chosen]):.1f}" if chosen.sum() > 1 else "none"
