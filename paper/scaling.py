"""Section 4.2 of the paper, strong Landau damping to t = 5: against the CFL number, and against the grid."""

import time
from collections.abc import Callable
from itertools import product

import numpy as np

import panels
from binding import SLAR, Array, Solver
from cases import CASES
from measures import fourier_resample, order
from panels import COLOURS, span
from report import Report
from runs import GRIDS, RUNAWAY_RANK, Outcome, Settings, each, plasma, plasma_run, sweep, sweep_row, time_order
from spectral import Plasma, Species, centres

CASE = "strong_landau"
T_END = 5.0
SIZES = (128, 256, 512, 1024, 2048, 4096, 8192)


def fourier_solution(resolution: tuple[int, float]) -> Plasma:
    """On a wider range of v than the runs, since the Fourier solver wraps round there."""
    (n, dt), case = resolution, CASES[CASE]
    x, v = centres(0, case.length, n), centres(-9, 9, 3 * n)
    solution = Plasma(x, [Species(v, case.populations[0].f0(x[:, None], v[None, :]))])
    solution.advance(T_END, dt)
    return solution


def on_grid(solution: Plasma, solver: Solver) -> Array:
    along_x = fourier_resample(solution.x, solution.species[0].f, solver.x.points)
    return fourier_resample(solution.species[0].v, along_x.T, solver.y.points).T


def cfl(report: Report) -> None:
    coarse, fine = each("Fourier solver", fourier_solution, [(192, 0.025), (256, 0.0125)]).values()
    grids = {n: plasma(CASE, Settings.DEFAULT, n) for n in GRIDS}
    exact = {n: on_grid(fine, solver) for n, solver in grids.items()}
    doubt = np.abs(on_grid(coarse, grids[256]) - exact[256])
    print(f"    a coarser reference differs by {doubt.mean():.1e} in the mean and {doubt.max():.1e} at most")

    def job(preconditioner: str) -> Callable[[Settings, int, float], Outcome]:
        def outcome(settings: Settings, n: int, number: float) -> Outcome:
            solver = plasma(CASE, settings, n)
            solver.call("vlasov_set_linear_solver", SLAR[f"PRECONDITIONER_{preconditioner}"], 100_000)
            return Outcome.of(plasma_run(solver, number).until(T_END), exact[n])

        return outcome

    results, plain = sweep("CFL numbers", job("ILU")), sweep("without the preconditioner", job("NONE"))
    report.figure("landau-cfl", panels.sweep_figure(results, 3))
    rows = [
        sweep_row(results, "Order in time, mean error", "3", "mean_error", time_order),
        sweep_row(results, "Order in time, largest error", "3", "max_error", time_order),
        sweep_row(results, "Least mean error", "", "mean_error", lambda errors: f"{errors.min():.1e}"),
        sweep_row(results, "Mean SVD rank", "", "svd_rank", span),
        sweep_row(results, "Mean cross rank", "", "cross_rank", span),
        sweep_row(results, "Numbers stored, median", "", "compression", lambda share: f"{np.median(share):.0%}"),
    ]
    report.compare("landau-cfl", rows)

    figure, (left, right) = panels.grid(1, 2, 3.3)
    panels.against_cfl(left, plain, "iterations", "GMRES iterations a solve: no preconditioner")
    panels.against_cfl(right, results, "iterations", "with the incomplete LU")
    left.set_yscale("log")
    right.set_ylim(bottom=0)
    left.legend()
    report.figure("landau-gmres", figure)
    rows = [
        sweep_row(plain, "Iterations a solve, no preconditioner", "", "iterations", span),
        sweep_row(results, "With the incomplete LU", "far fewer", "iterations", lambda counts: span(counts, ".1f")),
    ]
    report.compare("landau-gmres", rows)


def timing(report: Report) -> None:
    def seconds(key: tuple[Settings, int]) -> float:
        solver = plasma(CASE, *key)
        start = time.perf_counter()
        for _ in range(500):
            solver.call("step", T_END / 500)
            if solver.diagnostic("CROSS_RANK") > RUNAWAY_RANK:
                return np.nan
        return time.perf_counter() - start

    results = each("grids, one at a time", seconds, product(Settings, SIZES), workers=1)
    points = np.array(SIZES, np.float64)
    times = {s: np.array([results[s, n] for n in SIZES]) for s in Settings}
    figure, (axes,) = panels.grid(1, 1, 3.2)
    figure.set_figwidth(5)
    for settings, values in times.items():
        axes.loglog(points, values, "o-", color=COLOURS[settings], label=settings)
    axes.loglog(points, times[Settings.DEFAULT][-1] / 2 * points / points[-1], "k--", label="slope 1")
    axes.set_xticks(SIZES, map(str, SIZES))
    axes.set_xticks([], minor=True)
    axes.set(title="seconds for 500 steps", xlabel="N")
    axes.legend()
    report.figure("landau-time", figure)

    finished = [(points[np.isfinite(t)], t[np.isfinite(t)]) for t in times.values()]
    rows = [
        ["Grids that finish", "", *(f"N = {span(n)}" for n, _ in finished)],
        ["Power of N over the largest three", "1", *(f"{order(n[-3:], t[-3:]):.2f}" for n, t in finished)],
        ["Seconds at N = 1024", "", *(f"{results[s, 1024]:.1f}" for s in Settings)],
    ]
    report.compare("landau-time", rows)
