"""The examples with several axes, in C and in Fortran, and the tutorial's programs, against theory and a reference."""

import io
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

import dispersion
import plot

ROOT = Path(__file__).resolve().parents[2]
LANDAU_TIMES, LANDAU_NORM = np.loadtxt(ROOT / "ffi-tests/reference/weak_landau.csv", delimiter=",", skiprows=1).T
LANGUAGES = pytest.mark.parametrize("language", ["c", "fortran"])


def run(language, name, folder, *arguments):
    """The examples compare themselves with theory, and fail if they are too far from it."""
    program = Path(os.environ["SLAR_BUILD"]) / f"examples-{language}" / name
    return subprocess.run([program, *arguments], cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


def results(output, name):
    """The measured value and the theory of each line such as `Frequency 0.6888 (theory 0.6888)`."""
    lines = [line.removeprefix(name) for line in output.splitlines() if line.startswith(name)]
    return np.array([line.strip(")").split("(theory") for line in lines], float).T


def drawn(path):
    contents = plot.read(path)
    plot.draw(contents, "auto").draw_without_rendering()
    return contents


def maxwellian(v):
    return np.exp(-(v**2) / 2) / np.sqrt(2 * np.pi)


@LANGUAGES
def test_landau_damping_in_3d3v(language, tmp_path):
    # In C on 32^6 points, as `make run-6d` runs it.
    run(language, "landau_6d", tmp_path, *{"c": [], "fortran": ["12", "32"]}[language])
    if language == "c":
        energy = drawn(tmp_path / "landau_6d_history.csv")["field_energy"]
    else:
        energy = drawn(tmp_path / "landau_6d_energy.csv").quantities["field_energy"]
    # Three waves, each as in 1D1V across an area of (4 pi)^2.
    norm = np.sqrt(2 * energy[::2]) / (4 * np.pi * np.sqrt(3))
    assert np.abs(norm - LANDAU_NORM[: len(norm)]).max() < 3e-3 * LANDAU_NORM.max()

    # Each wave obeys Gauss's law, dE/dx = 1 - n, and that along z only lifts the plane's density.
    # Each of 160 drifts and kicks may truncate by 1e-3 of the first field, 0.02, and these errors add at random.
    truncation = np.sqrt(160) * 1e-3 * 0.02
    plane = drawn(tmp_path / "landau_6d_fields.csv")
    x, (density, e_x, e_y) = plane.axes["x"], plane.quantities.values()
    ripple = 2 * np.mean(density * np.cos(x / 2)[:, None])
    assert np.abs(e_x + 2 * ripple * np.sin(x / 2)[:, None]).max() < truncation < 0.2 * np.abs(e_x).max()
    assert np.abs(e_y - e_x.T).max() < truncation

    cut = drawn(tmp_path / "landau_6d_f.csv")
    unperturbed = maxwellian(cut.axes["vx"]) * maxwellian(0) ** 2
    assert np.abs(cut.quantities["f"] - unperturbed).max() < 0.05 * unperturbed.max()


@LANGUAGES
def test_bernstein_waves(language, tmp_path):
    measured, quoted = results(run(language, "bernstein", tmp_path), "Frequency")
    roots = [dispersion.bernstein(0.5, 0.5, branch) for branch in (1, 2, 3)]
    assert quoted == pytest.approx(roots, abs=1e-4)
    assert measured == pytest.approx(roots, rel=5e-3)

    # The whole linear solution: each frequency with its share of the ripple.
    fields = drawn(tmp_path / "bernstein_fields.csv")
    omega, share = dispersion.bernstein_spectrum(0.5, 0.5)
    linear = np.outer(np.cos(fields.axes["x"] / 2), share @ np.cos(np.outer(omega, fields.axes["t"])))
    assert np.abs((fields.quantities["density"] - 1) / 1e-3 - linear).max() < 0.03
    assert list(drawn(tmp_path / "bernstein_f.csv").axes) == ["x", "vy"]


@LANGUAGES
def test_weibel_instability(language, tmp_path):
    [measured], [quoted] = results(run(language, "weibel", tmp_path), "Growth rate")
    rate = dispersion.weibel(1.0, 0.1, 0.3)
    assert quoted == pytest.approx(rate, abs=1e-4)
    assert measured == pytest.approx(rate, rel=0.01)

    # Growth ends when trapped electrons bounce, at sqrt(k v_y B), about as fast as the wave grows.
    fields = drawn(tmp_path / "weibel_fields.csv").quantities
    assert 0.5 < np.sqrt(0.3 * np.abs(fields["b_z"]).max()) / rate < 2
    # The host's Ampere law keeps Gauss's, which it never solves.
    gradient = np.fft.irfft(1j * np.arange(33) * np.fft.rfft(fields["e_x"]))
    assert np.abs(gradient - (1 - fields["density"])).max() < 0.02 * np.ptp(fields["density"])
    drawn(tmp_path / "weibel_energy.csv")
    drawn(tmp_path / "weibel_f.csv")


def test_a_flow_that_depends_on_f(tmp_path):
    output = run("fortran", "vortices", tmp_path)
    assert results(output, "Order, frozen")[0] < 1.1
    assert results(output, "Order, corrected")[0] > 1.8
    # The equations keep the energy.
    frozen, corrected = (float(percent) for percent in re.findall(r"(\S+)%", output))
    assert abs(corrected) < 1 < frozen


# The bounds are those that the tutorial states.
@pytest.mark.parametrize(("step", "bound"), [(0, 1e-3), (1, 1e-3), (2, 1e-4), (3, 1e-4)])
def test_each_step_of_the_tutorial_gives_landau_damping(step, bound, tmp_path):
    t, norm = np.loadtxt(io.StringIO(run("fortran", f"tutorial{step}", tmp_path))).T
    assert t.tolist() == LANDAU_TIMES[1:41].tolist()
    assert np.abs(norm - LANDAU_NORM[1:41]).max() < bound * LANDAU_NORM.max()
