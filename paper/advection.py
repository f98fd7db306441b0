"""Section 4.1 of the paper: constant advection, rigid rotation and the swirl."""

from collections.abc import Callable
from itertools import product

import numpy as np
from matplotlib.patches import Rectangle

import panels
from binding import SLAR, Array, Axis, Solver
from panels import span
from report import Report
from runs import CFLS, Outcome, Run, Settings, each, sweep, sweep_row, time_order, use_paper_settings

PI = np.pi
# The exact maximum of |a|, and of |b|, which sets the paper's step.
SPEEDS = {"translation": 1, "rotation": PI, "swirl": 2 * PI}
# The paper's table: mean error, largest error, SVD rank and cross rank for each grid.
PRINTED: dict[int, tuple[float, ...]] = {
    8: (2.21e-1, 3.62e-1, 2, 3),
    16: (1.99e-2, 3.31e-2, 2, 3),
    32: (1.25e-3, 2.29e-3, 2, 4.94),
    64: (7.15e-5, 1.30e-4, 2, 4.97),
    128: (4.64e-6, 1.80e-5, 2, 3),
    256: (4.07e-7, 1.74e-6, 2, 3),
}


def bell(x: Array, y: Array) -> Array:
    radius = 0.3 * PI
    r = np.hypot(x - radius, y)
    return np.where(r < radius, radius * np.cos(PI * r / (2 * radius)) ** 6, 0)


def narrow_gaussian(x: Array, y: Array) -> Array:
    return np.exp(-25 * x**2 - 2 * y**2)


def start(flow: str, profile: Callable[[Array, Array], Array], settings: Settings, n: int, cfl: float) -> Run:
    axis = Axis(-PI, PI, n, SLAR["PERIODIC" if flow == "translation" else "ZERO"])
    solver = Solver(axis, axis, flow)
    if settings is Settings.PAPER:
        use_paper_settings(solver)
    solver.init(profile(*solver.mesh()))
    return Run(solver, lambda: float(cfl * PI / (n * SPEEDS[flow])), {"window": solver.window})


def constant(report: Report) -> None:
    def job(key: tuple[Settings, int, float]) -> tuple[float, ...]:
        run = start("translation", lambda x, y: np.sin(x + y), *key).until(2)
        outcome = Outcome.of(run, np.sin(np.add(*run.solver.mesh()) - 4))
        return outcome.mean_error, outcome.max_error, outcome.svd_rank, outcome.cross_rank

    results = each("grids", job, product(Settings, PRINTED, (1.0, 0.7)))

    def cells(rows: dict[int, tuple[float, ...]], n: int) -> list[str]:
        orders = [f" ({np.log2(rows[n // 2][k] / rows[n][k]):.2f})" if n // 2 in rows else "" for k in (0, 1)]
        return [f"{rows[n][k]:.2e}{orders[k]}" for k in (0, 1)] + [f"{rows[n][2]:.2f}, {rows[n][3]:.2f}"]

    sources = [PRINTED, *({n: results[s, n, 1] for n in PRINTED} for s in Settings)]
    titles = ("Mean error (order)", "Largest error (order)", "Mean SVD and cross rank")
    rows = [
        [f"{title}, {n}²" if n == 8 else f"{n}²", *(cells(source, n)[k] for source in sources)]
        for k, title in enumerate(titles)
        for n in PRINTED
    ]
    off_corner = [{n: results[s, n, 0.7] for n in PRINTED} for s in Settings]
    rows.append(["At CFL 0.7: mean error (order), 256²", "", *(cells(source, 256)[0] for source in off_corner)])
    ranks = (span(np.array([row[2] for row in source.values()]), ".2f") for source in off_corner)
    report.compare("constant", [*rows, ["At CFL 0.7: mean SVD rank, all grids", "", *ranks]])


def rotation(report: Report) -> None:
    def job(settings: Settings, n: int, cfl: float) -> Outcome:
        run = start("rotation", bell, settings, n, cfl).until(2 * PI)
        return Outcome.of(run, bell(*run.solver.mesh()))

    results = sweep("CFL numbers", job)
    report.figure("rotation", panels.sweep_figure(results, 4))

    rows = [
        sweep_row(results, "Order in time, mean error", "about 3", "mean_error", time_order),
        sweep_row(results, "CFL of the least error", "about 11", "mean_error", lambda e: f"{CFLS[e.argmin()]:.0f}"),
        sweep_row(results, "Least mean error", "", "mean_error", lambda errors: f"{errors.min():.1e}"),
        sweep_row(results, "Mean SVD rank", "stays low", "svd_rank", span),
        sweep_row(results, "Mean cross rank", "rises with CFL", "cross_rank", span),
        sweep_row(results, "Numbers stored, median", "less on 256²", "compression", lambda c: f"{np.median(c):.1%}"),
    ]
    report.compare("rotation", rows)


def gaussian(report: Report) -> None:
    runs = each("settings", lambda s: start("rotation", narrow_gaussian, s, 256, 10).until(2 * PI), Settings)
    figure, (left, right) = panels.grid(1, 2, 3.3)
    panels.solution(left, start("rotation", narrow_gaussian, Settings.DEFAULT, 256, 10).solver, "t = 0", "y")
    left.set_aspect(1)
    panels.ranks(right, runs)
    right.set_xticks(np.arange(5) * PI / 2, ["0", "π/2", "π", "3π/2", "2π"])
    report.figure("gaussian", figure)

    def ranks_at(run: Run, times: Array) -> str:
        return ", ".join(f"{run['SVD_RANK'][np.abs(run['t'] - t).argmin()]:.0f}" for t in times)

    quarters = np.arange(1, 5) * PI / 2
    errors = (Outcome.of(run, narrow_gaussian(*run.solver.mesh())).mean_error for run in runs.values())
    rows = [
        ["SVD rank at π/2, π, 3π/2, 2π", "minima", *(ranks_at(run, quarters) for run in runs.values())],
        ["SVD rank at π/4, 3π/4, 5π/4, 7π/4", "maxima", *(ranks_at(run, quarters - PI / 4) for run in runs.values())],
        ["Mean error at 2π", "", *(f"{error:.1e}" for error in errors)],
    ]
    report.compare("gaussian", rows)


def swirl(report: Report) -> None:
    runs = each("to the half period", lambda s: start("swirl", bell, s, 256, 10).until(0.75), Settings)
    figure, axes = panels.grid(2, 3)
    for (settings, run), (left, middle, right) in zip(runs.items(), (axes[:3], axes[3:]), strict=True):
        panels.solution(left, run.solver, f"{settings}, t = 0.75", "y", "Greys")
        for step, style, label in ((1, "k:", "window of the first step"), (-1, "r-", "of the last")):
            x, y, width, height = run["window"][step]
            left.add_patch(Rectangle((x, y), width, height, fill=False, ec=style[0], ls=style[1], label=label))
        left.legend(loc="lower left")
        panels.fibres(middle, run.solver, settings, "y")
        panels.ranks(right, {settings: run.until(1.5)})
    report.figure("swirl", figure)

    both = runs.values()
    rows = [
        ["SVD rank", "fairly steady", *(span(run["SVD_RANK"][1:]) for run in both)],
        ["Cross rank", "fluctuates", *(span(run["CROSS_RANK"][1:]) for run in both)],
        [
            "The window's share of the grid",
            "",
            *(span(run["window"][1:, 2:].prod(1) / (2 * PI) ** 2, ".0%") for run in both),
        ],
        ["Mean error at t = 1.5", "", *(f"{Outcome.of(run, bell(*run.solver.mesh())).mean_error:.1e}" for run in both)],
    ]
    report.compare("swirl", rows)
