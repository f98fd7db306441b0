"""The pieces that several figures share. The paper's settings are always orange, and the defaults blue."""

from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from binding import Array, Solver
from runs import CFLS, GRIDS, Run, Settings, Sweep, column

COLOURS = {Settings.PAPER: "#d55e00", Settings.DEFAULT: "#0072b2"}
MARKERS = dict(zip(GRIDS, "xo", strict=True))
SHADES = dict(zip(GRIDS, (0.5, 1), strict=True))
MEASURES = {
    "mean_error": "mean error",
    "max_error": "largest error",
    "svd_rank": "mean SVD rank",
    "cross_rank": "mean cross rank",
    "compression": "numbers stored,\nover the full grid's",
}


def grid(rows: int, columns: int, height: float = 3.0) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(9, height * rows), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def solution(axes: Axes, solver: Solver, title: str, y: str, colours: str = "magma", power: float = 1) -> None:
    """The colour goes with this power of f."""
    extent = solver.x.lo, solver.x.hi, solver.y.lo, solver.y.hi
    image = axes.imshow(
        solver.dense().T, colours, PowerNorm(power, vmin=0), aspect="auto", origin="lower", extent=extent
    )
    axes.figure.colorbar(image, pad=0.02)
    axes.set(title=title, xlabel="x", ylabel=y)


def fibres(axes: Axes, solver: Solver, settings: Settings, y: str) -> None:
    rows, columns = solver.pivots()
    axes.vlines(solver.x.points[rows], solver.y.lo, solver.y.hi, COLOURS[settings], lw=0.5, alpha=0.5)
    axes.hlines(solver.y.points[columns], solver.x.lo, solver.x.hi, COLOURS[settings], lw=0.5, alpha=0.5)
    axes.plot(solver.x.points[rows], solver.y.points[columns], "k.", ms=3)
    axes.set(title=f"{len(rows)} rows and columns", xlabel="x", ylabel=y)
    axes.margins(0)


def ranks(axes: Axes, runs: dict[Settings, Run]) -> None:
    for settings, run in runs.items():
        suffix = f", {settings}" if len(runs) > 1 else ""
        axes.plot(run["t"], run["CROSS_RANK"], color=COLOURS[settings], alpha=0.45, lw=0.9, label=f"cross{suffix}")
        axes.plot(run["t"], run["SVD_RANK"], color=COLOURS[settings], label=f"SVD{suffix}")
    axes.set(title="rank", xlabel="t", ylim=(0, 1.3 * axes.get_ylim()[1]))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(ncols=2, loc="upper left")


def against_cfl(axes: Axes, sweep: Sweep, name: str, title: str) -> None:
    for (settings, n), outcomes in sweep.items():
        axes.semilogx(
            CFLS, column(outcomes, name), MARKERS[n] + "-", color=COLOURS[settings], label=f"{n}², {settings}"
        )
    axes.set(title=title, xlabel="CFL")


def sweep_figure(sweep: Sweep, reference_order: int) -> Figure:
    """A row for each measure and a column for each set of settings, so that a panel has only the two grids."""
    figure = Figure(figsize=(9, 1.7 * len(MEASURES)), layout="constrained")
    rows = figure.subplots(len(MEASURES), len(Settings), sharex=True, sharey="row")
    for row, (name, label) in zip(rows, MEASURES.items(), strict=True):
        for axes, settings in zip(row, Settings, strict=True):
            for n in GRIDS:
                values = column(sweep[settings, n], name)
                axes.semilogx(CFLS, values, MARKERS[n] + "-", color=COLOURS[settings], alpha=SHADES[n], label=f"{n}²")
            if name.endswith("error"):
                cfls, top = CFLS[-5:], max(column(outcomes, name)[-1] for outcomes in sweep.values())
                slope = 3 * top * (cfls / cfls[-1]) ** reference_order
                axes.loglog(cfls, slope, "k--", label=f"slope {reference_order}")
            axes.grid(alpha=0.25)
        row[0].set_ylabel(label)
        if not name.endswith("error"):
            row[0].set_ylim(bottom=0)
    for top_axes, bottom_axes, settings in zip(rows[0], rows[-1], Settings, strict=True):
        top_axes.legend(title=settings, title_fontsize=10, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)
        bottom_axes.set_xlabel("CFL")
    figure.align_ylabels()
    return figure


def span(values: Array, digits: str = ".0f") -> str:
    least, most = f"{values.min():{digits}}", f"{values.max():{digits}}"
    return least if least == most else f"{least} to {most}"
