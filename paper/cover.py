"""The README's picture: two slices of f in 3D3V, on a grid that would take 550 GB as an array."""

from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import byref, c_double, c_void_p

import numpy as np
from matplotlib.figure import Figure

from binding import SLAR, Array, Axis, call, library
from report import Report

AXES, POINTS = 3, 64
K, RIPPLE, DT, STEPS = 0.5, 0.01, 0.25, 40
X = Axis(0, 2 * np.pi / K, POINTS, SLAR["PERIODIC"])
V = Axis(-6, 6, POINTS, SLAR["ZERO"])
# The slices are interpolated to these points.
SHOWN_X = np.linspace(X.lo, X.hi, 256, endpoint=False)
SHOWN_V = np.linspace(-3.2, 3.2, 256)


@contextmanager
def landau_damping() -> Iterator[c_void_p]:
    """The problem of examples-c/landau_6d.c at its start."""
    handle = c_void_p()
    call("vlasov_create_nd", AXES, (Axis * AXES)(X, X, X), byref(handle))
    try:
        call("vlasov_add_species_nd", handle, AXES, (Axis * AXES)(V, V, V), -1.0, 1.0, None)
        call("set_tolerances", handle, 1e-4, 1e-3, SLAR["TOL_RELATIVE"])
        wave = RIPPLE * np.cos(K * X.points)
        density = 1 + wave[:, None, None] + wave[:, None] + wave
        call("vlasov_init_maxwellian", handle, 0, density.size, density, None, np.ones(AXES * density.size))
        yield handle
    finally:
        library().slar_destroy(byref(handle))


def diagnostic(handle: c_void_p, name: str) -> float:
    value = c_double()
    call("get_diagnostic", handle, 0, SLAR[f"DIAG_{name}"], byref(value))
    return value.value


def points(*components: Array) -> Array:
    """The first components as given and the others 0, one component after another."""
    table = np.zeros((AXES, components[0].size))
    table[: len(components)] = [component.ravel() for component in components]
    return table


def ripple(handle: c_void_p, places: Array, velocities: Array) -> Array:
    """f less its mean over space, with a row for each velocity."""

    def f(x: Array) -> Array:
        values = np.empty((velocities.shape[1], x.shape[1]))
        call("evaluate_grid", handle, 0, x.shape[1], x, velocities.shape[1], velocities, values)
        return values

    # A mean over four points on each axis removes the first three harmonics, and f has no others to speak of.
    lattice = points(*np.meshgrid(*[X.points[:: POINTS // 4]] * AXES))
    return np.asarray(f(places) - f(lattice).mean(axis=1, keepdims=True))


def slices() -> tuple[Array, Array]:
    """The ripple in the planes (x, vx) and (vx, vy), cut at a node of each wave that runs out of the plane."""
    with landau_damping() as handle:
        for step in range(1, STEPS + 1):
            call("step", handle, DT)
            print(f"\r  steps: {step}/{STEPS}", end="", flush=True)
        held, rank = diagnostic(handle, "MEMORY"), diagnostic(handle, "SVD_RANK")
        print(f"\n    rank {rank:.0f} in {held / 1e9:.2f} GB; an array would take {8 * POINTS**6 / 1e9:.0f} GB")
        node = np.full_like(SHOWN_X, np.pi / (2 * K))
        along_x = ripple(handle, points(SHOWN_X, node, node), points(SHOWN_V))
        across_v = ripple(handle, points(np.zeros(1), np.zeros(1), node[:1]), points(*np.meshgrid(SHOWN_V, SHOWN_V)))
    return along_x, across_v.reshape(len(SHOWN_V), -1)


def draw(along_x: Array, across_v: Array) -> Figure:
    figure = Figure(figsize=(9, 3.5), layout="constrained")
    both = figure.subplots(1, 2, width_ratios=(1.6, 1))
    # In per cent of the Maxwellian's peak.
    scale = 100 * (2 * np.pi) ** (AXES / 2)
    limit = scale * max(np.abs(along_x).max(), np.abs(across_v).max())
    for axes, across, values in zip(both, (SHOWN_X, SHOWN_V), (along_x, across_v), strict=True):
        image = axes.pcolormesh(across, SHOWN_V, scale * values, cmap="RdBu_r", vmin=-limit, vmax=limit)
    both[0].set(xlabel="$x$", ylabel="$v_x$", title=r"$y = z = \pi$, $v_y = v_z = 0$")
    both[1].set(xlabel="$v_x$", ylabel="$v_y$", title=r"$x = y = v_z = 0$, $z = \pi$")
    figure.colorbar(image, ax=both, label="f less its mean, in % of the peak of f", pad=0.02)
    figure.suptitle(f"Landau damping in 3D3V on ${POINTS}^6$ points, at t = {STEPS * DT:g}")
    return figure


def cover(report: Report) -> None:
    report.figure("headline", draw(*slices()), colours=256)
