"""Section 4.2 of the paper, the runs to t = 40: Landau damping and the bump on the tail."""

from collections.abc import Iterable
from ctypes import c_int64
from itertools import product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import panels
from binding import ROOT, Array
from cases import CASES, maxwellian, rippled
from measures import peaks, resample, slope
from panels import COLOURS
from report import COMPARED, Report
from runs import RUNAWAY_RANK, Run, Settings, each, plasma, plasma_run, uncapped_step

Runs = dict[Settings, Run]
BUDGETS = {"mass": "relative change of mass", "momentum": "change of momentum", "energy": "relative change of energy"}
# Each rate, the paper's value, and the peaks that it is fitted to, counted from 0 and without t = 0.
RATES = [
    ("weak", "damping rate, peaks from 2 on", "-0.1533 (theory)", slice(1, None)),
    ("strong", "damping rate, peaks 1 and 2", "-0.2910", slice(0, 2)),
    ("strong", "growth rate, peaks 9 and 11", "0.0810", slice(8, 11, 2)),
]


def to_the_end(label: str, name: str, v_max: float | None = None) -> Runs:
    return each(label, lambda s: plasma_run(plasma(name, s, 256, v_max), 10, budgets=True).until(40), Settings)


def field_norm(run: Run, times: Array | None = None) -> Array:
    # The field is smooth in time where its norm has kinks, so it is the field that is interpolated.
    field = run["field"] if times is None else resample(run["t"], run["field"], times)
    return np.asarray(np.sqrt((field**2).mean(axis=1) * (run.solver.x.hi - run.solver.x.lo)))


def reference(name: str) -> Array:
    return np.loadtxt(ROOT / f"ffi-tests/reference/{name}.csv", delimiter=",", skiprows=1, unpack=True)


def gap_row(title: str, name: str, runs: Runs) -> list[str]:
    t, norm = reference(name)
    return [title, "", *(f"{np.abs(field_norm(run, t) - norm).max() / norm.max():.1e}" for run in runs.values())]


def draw_field(axes: Axes, name: str, title: str, runs: Runs) -> None:
    for settings, run in runs.items():
        width = 2.2 if settings is Settings.PAPER else 1
        axes.semilogy(run["t"], field_norm(run), color=COLOURS[settings], lw=width, label=settings)
    axes.plot(*reference(name), "k.", ms=3, label="Fourier solver")
    axes.set(title=title, xlabel="t")


def change(run: Run, budget: str) -> Array:
    values = run["budgets"][:, list(BUDGETS).index(budget)]
    return np.asarray(np.abs(values - values[0]) / (1 if budget == "momentum" else values[0]))


def draw_budgets(three: Iterable[Axes], runs: Runs) -> None:
    for axes, (budget, title) in zip(three, BUDGETS.items(), strict=True):
        for settings, run in runs.items():
            # Mass moves in whole units of round-off, which a line would smear.
            style = "." if budget == "mass" else "-"
            axes.plot(run["t"], change(run, budget), style, color=COLOURS[settings], ms=2, label=settings)
        axes.set(title=title, xlabel="t")
        if budget != "mass":
            axes.set_yscale("log", nonpositive="mask")


def budget_rows(runs: Runs) -> list[list[str]]:
    return [
        [
            f"Largest {title}",
            "conserved" if budget == "mass" else "",
            *(f"{change(run, budget).max():.1e}" for run in runs.values()),
        ]
        for budget, title in BUDGETS.items()
    ]


def end_rows(printed: str, runs: Runs) -> list[list[str]]:
    least = (f"{(f := run.solver.dense()).min() / f.max():.1%}" for run in runs.values())
    return [
        ["SVD and cross rank at t = 40", printed, *map(last_ranks, runs.values())],
        ["Least f at t = 40, over its peak", "", *least],
    ]


def last_ranks(run: Run) -> str:
    return f"{run['SVD_RANK'][-1]:.0f}, {run['CROSS_RANK'][-1]:.0f}"


def phase_figure(runs: Runs, v_range: tuple[float, float] | None = None, power: float = 1) -> Figure:
    figure, axes = panels.grid(2, 3)
    for (settings, run), (left, middle, right) in zip(runs.items(), (axes[:3], axes[3:]), strict=True):
        panels.solution(left, run.solver, f"{settings}, t = 40", "v", power=power)
        panels.fibres(middle, run.solver, settings, "v")
        panels.ranks(right, {settings: run})
        if v_range:
            left.set_ylim(v_range)
            middle.set_ylim(v_range)
    return figure


def short_wave_growth(settings: Settings) -> float:
    """The factor by which a faint wave of 80 periods grows in a step, on a Maxwellian."""
    solver, sizes = plasma("weak_landau", settings, 256), []
    solver.init(rippled(1e-4, 40, maxwellian)(*solver.mesh()))
    dt = uncapped_step(solver, 10)
    for steps in (10, 30):
        solver.call("advance", steps * dt, dt * (1 + 1e-9))
        sizes.append(solver.dense().std(axis=0).sum())
    return float((sizes[1] / sizes[0]) ** (1 / 20))


def weak_runs(report: Report) -> Runs:
    """The first stable run with each set of settings: with the paper's, that depends on the seed."""

    def job(key: tuple[Settings, int]) -> Run:
        solver = plasma("weak_landau", key[0], 256)
        solver.call("set_seed", c_int64(key[1]))
        return plasma_run(solver, 10, budgets=True).until(40, RUNAWAY_RANK)

    seeds = range(20)
    runs = each("weak, over seeds", job, product(Settings, seeds))
    stable = {s: [runs[s, n] for n in seeds if runs[s, n]["CROSS_RANK"].max() <= RUNAWAY_RANK] for s in Settings}
    rows = [
        ["Weak damping: seeds that reach t = 40", "", *(f"{len(kept)} of {len(seeds)}" for kept in stable.values())],
        ["Growth a step of a wave of 80 periods", "", *(f"{short_wave_growth(s) - 1:+.0%}" for s in Settings)],
    ]
    report.compare("landau-stability", rows)
    if not all(stable.values()):
        raise RuntimeError("weak Landau damping is unstable with every seed")
    return {settings: kept[0] for settings, kept in stable.items()}


def landau_fields(report: Report, runs: dict[str, Runs]) -> None:
    fourier = each("Fourier solver", lambda name: CASES[f"{name}_landau"].history(128, 1024, 0.1, every=0.1).T, runs)
    figure, both = panels.grid(1, 2, 3.5)
    axes, rows = dict(zip(runs, both, strict=True)), []
    for name in runs:
        draw_field(axes[name], f"{name}_landau", f"L2 norm of E, {name}", runs[name])
    for name, title, printed, chosen in RATES:
        series = [*(peaks(run["t"], field_norm(run)) for run in runs[name].values()), peaks(*fourier[name])]
        fitted = [slope(t[chosen], heights[chosen]) for t, heights in series]
        rows.append([f"{name.title()}: {title}", printed, *(f"{rate:.4f}" for rate in fitted)])
        t, heights = (values[chosen] for values in series[1])
        ends = np.array([t[0] - 2, min(t[-1] + 4, 40)])
        line = heights[0] * np.exp(fitted[1] * (ends - t[0]))
        axes[name].plot(ends, line, "k--", lw=0.8)
        axes[name].text(ends.mean(), 2 * np.sqrt(line.prod()), f"{fitted[1]:.4f}")
    both[0].legend()
    report.figure("landau-field", figure)
    rows += [[*gap_row(f"{name.title()}: field error", f"{name}_landau", runs[name]), ""] for name in runs]
    report.table("landau-field", [*COMPARED, "Fourier solver"], rows)


def landau(report: Report) -> None:
    runs = {"weak": weak_runs(report), "strong": to_the_end("strong", "strong_landau")}
    landau_fields(report, runs)

    report.figure("landau-phase", phase_figure(runs["strong"]))
    filtered = plasma("strong_landau", Settings.PAPER, 256)
    filtered.call("vlasov_set_filter", 2.0)
    ranks, least = end_rows("about 40 (SVD)", runs["strong"])
    row = ["The same with the correction filtered", "", last_ranks(plasma_run(filtered, 10).until(40)), ""]
    report.compare("landau-phase", [ranks, row, least])

    wide = to_the_end("strong, |v| < 10", "strong_landau", 10)
    figure, three = panels.grid(1, 3)
    draw_budgets(three, wide)
    three[2].legend()
    report.figure("landau-conservation", figure)
    report.compare("landau-conservation", budget_rows(wide))


def bump(report: Report) -> None:
    runs = to_the_end("settings", "bump_on_tail")
    # f is negligible on half of the grid, and its root brings out the faint beam.
    report.figure("bump-phase", phase_figure(runs, v_range=(-4.5, 7.5), power=0.5))
    figure, (field, *three) = panels.grid(2, 2, 2.7)
    draw_field(field, "bump_on_tail", "L2 norm of E", runs)
    field.legend()
    draw_budgets(three, runs)
    report.figure("bump-history", figure)
    gap = gap_row("Field error", "bump_on_tail", runs)
    report.compare("bump", [gap, *end_rows("low", runs), *budget_rows(runs)])
