"""The measures behind docs/validation.md give known answers, and the quick experiments of `make paper` run."""

import subprocess

import numpy as np
import pytest

import measures
from binding import ROOT
from report import splice
from runs import CFLS, time_order


def test_peaks_of_a_damped_wave_give_its_rate():
    t = np.arange(0, 20, 0.1)
    times, heights = measures.peaks(t, np.exp(-0.2 * t) * np.abs(np.cos(1.4 * t)))
    assert times == pytest.approx((np.arange(1, 9) * np.pi - np.arctan(0.2 / 1.4)) / 1.4, abs=1e-3)
    assert measures.slope(times, heights) == pytest.approx(-0.2, abs=1e-5)


def test_order_in_time_leaves_out_the_floor():
    assert time_order(np.maximum(CFLS**3, 1e4 / CFLS)) == "3.0"
    assert time_order(1 / CFLS) == "none"


def test_resampling_is_exact_on_its_own_functions():
    t, times = np.linspace(0, 1, 12) ** 2, np.array([0, 0.3, 1])
    assert measures.resample(t, t[:, None] ** [1, 5], times) == pytest.approx(times[:, None] ** [1, 5])
    x = (np.arange(16) + 0.5) * np.pi / 8
    assert measures.fourier_resample(x, np.sin(3 * x), times) == pytest.approx(np.sin(3 * times))


def test_a_table_replaces_only_the_old_one():
    page = "| a |\n\n<!-- table: b -->\n| old |\n\ntext\n"
    assert splice(page, "b", "| new |\n") == page.replace("old", "new")
    with pytest.raises(ValueError, match="table: c"):
        splice(page, "c", "")


def test_quick_experiments_fill_their_tables(tmp_path):
    subprocess.run([ROOT / "paper/run.sh", "--output", tmp_path, "constant", "gaussian", "swirl"], check=True)
    assert sorted(path.name for path in (tmp_path / "figures").iterdir()) == ["gaussian.png", "swirl.png"]
    lines = (tmp_path / "validation.md").read_text("utf-8").splitlines()
    [row] = [line.split("|") for line in lines if line.startswith("| At CFL 0.7: mean error")]
    # Interpolation of degree p has order p at a fixed CFL number.
    assert [float(cell.split()[1].strip("()")) for cell in row[3:5]] == pytest.approx([2, 5], abs=0.05)
