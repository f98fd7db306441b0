"""scripts/plot.py reads what both drivers write, also after other programs have saved it, and refuses the rest."""

import io
import os
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

import plot

HEADER = "t,field_l2,mass,momentum,kinetic_energy,field_energy,l2_norm,mass_lost,drive_work,svd_rank,cross_rank,error_estimate"  # noqa: E501
ROWS = ["0,0.5,8,0,6,2,1.5,0,0,1,2,1e-100", "0.25,0.125,7,-0.5,7,3,1.5,1,2,3,4,2.5e-06"]
TEXT = "\n".join([HEADER, *ROWS, ""])
VALUES = [[float(cell) for cell in row.split(",")] for row in ROWS]
TABLE = np.array([[7.0, -1, 0, 1], [0.5, 1, 2, 3], [1.5, 4, 5, 6]])


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


def read(tmp_path, data):
    path = tmp_path / "input"
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return plot.read(path)


def rows(history):
    return np.array([history[name] for name in HEADER.split(",")]).T.tolist()


def each_line(change):
    return "".join(change(line) + "\n" for line in TEXT.splitlines())


SAME = {
    "plain": TEXT,
    "bom": TEXT.encode("utf-8-sig"),
    "utf16": TEXT.encode("utf-16"),
    "crlf": TEXT.replace("\n", "\r\n"),
    "cr": TEXT.replace("\n", "\r"),
    "semicolons": TEXT.replace(",", ";"),
    "decimal commas": TEXT.replace(",", ";").replace(".", ","),
    "tabs": TEXT.replace(",", "\t"),
    "spaces": TEXT.replace(",", "   "),
    "padding": TEXT.replace(",", " , "),
    "quotes": each_line(lambda line: '"' + line.replace(",", '","') + '"'),
    "columns reversed": each_line(lambda line: ",".join(line.split(",")[::-1])),
    "another column": each_line(lambda line: line + ",note"),
    "title": ("Lauf f\xfcr heute\n\n" + TEXT).encode("latin-1"),
    "empty rows": TEXT.replace("\n", "\n\n,,,\n# note\n"),
    "header again": "\n".join([HEADER, ROWS[0], HEADER, ROWS[1], ""]),
    "fortran": TEXT.replace("1e-100", "0.1-099").replace("2.5e-06", ".25D-5").replace("0.125", "0.125E+000"),
}


@pytest.mark.parametrize("name", SAME)
def test_history_is_read(name, tmp_path, capsys):
    assert rows(read(tmp_path, SAME[name])) == VALUES
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("name", [name for name, text in SAME.items() if isinstance(text, str)])
def test_a_last_row_needs_no_line_end(name, tmp_path):
    assert rows(read(tmp_path, SAME[name].rstrip("\r\n"))) == VALUES


@pytest.mark.parametrize("kept", [*range(1, ROWS[1].rindex(",") + 2), ROWS[1].rindex("e") + 1])
def test_a_cut_last_line_is_left_out_with_a_warning(kept, tmp_path, capsys):
    assert rows(read(tmp_path, "\n".join([HEADER, ROWS[0], ROWS[1][:kept]]))) == VALUES[:1]
    assert "line 3 has no line end and is cut" in capsys.readouterr().err


def test_a_last_value_that_may_be_cut_is_named(tmp_path, capsys):
    read(tmp_path, TEXT[:-2])
    assert "error_estimate = 2.5e-0 may be cut" in capsys.readouterr().err


@pytest.mark.parametrize("table", [TABLE, np.asfortranarray(TABLE), TABLE.astype(">f8")])
def test_phase_space_is_read(table, tmp_path):
    state = read(tmp_path, npy(table))
    assert (state.t, state.x.tolist(), state.v.tolist()) == (7, [0.5, 1.5], [-1, 0, 1])
    assert state.f.tolist() == [[1, 2, 3], [4, 5, 6]]
    assert plot.draw_phase_space(state).axes[0].collections[0].get_array().tolist() == [[1, 4], [2, 5], [3, 6]]


def map_of(figure):
    """The values that the first panel shows, and its colour bar's label."""
    mesh = figure.axes[0].collections[0]
    return mesh.get_array().T, mesh.colorbar.ax.get_ylabel()


@pytest.mark.parametrize(
    ("amplitude", "show", "shows_ripple"),
    [(0.01, "auto", True), (0.5, "auto", False), (0, "auto", False), (0.01, "f", False), (0.5, "ripple", True)],
)
def test_a_small_ripple_is_drawn_without_the_mean(amplitude, show, shows_ripple):
    x, v = np.arange(7) * 2 * np.pi / 7, np.linspace(-3, 3, 9)
    mean = np.exp(-(v**2) / 2)
    ripple = amplitude * np.outer(np.cos(x), mean)
    values, label = map_of(plot.draw_phase_space(plot.PhaseSpace(0, x, v, mean + ripple), show))
    assert np.allclose(values, ripple if shows_ripple else mean + ripple, rtol=0, atol=1e-15)
    assert label == ("f less its mean over x" if shows_ripple else "f")


def test_no_legend_covers_a_panel(tmp_path):
    figure = plot.draw_history(read(tmp_path, TEXT))
    figure.draw_without_rendering()
    legends = [axes.get_legend().get_window_extent() for axes in figure.axes if axes.get_legend()]
    assert len(legends) == 2
    assert not any(legend.overlaps(axes.bbox) for legend in legends for axes in figure.axes)


MAPS = "# At t = 3\nx,vx,f,g\n0,5,1,-1\n1,5,2,-2\n0,6,3,-3\n1,6,4,-4\n0,7,5,-5\n1,7,6,-6\n"


@pytest.mark.parametrize(
    "text",
    [
        MAPS,
        MAPS.replace(",", ";").replace("\n", "\r\n"),
        MAPS.encode("utf-16"),
        MAPS.replace("0,5,1,-1\n", "") + "0,5,1,-1",
    ],
    ids=["plain", "spreadsheet", "utf16", "rows in another order"],
)
def test_a_table_on_two_axes_is_read(text, tmp_path):
    table = read(tmp_path, text)
    assert table.title == "At t = 3"
    assert {name: points.tolist() for name, points in table.axes.items()} == {"x": [0, 1], "vx": [5, 6, 7]}
    assert table.quantities["g"].tolist() == [[-1, -3, -5], [-2, -4, -6]]
    assert map_of(plot.draw_table(table, "f"))[0].tolist() == [[1, 3, 5], [2, 4, 6]]


def test_a_table_on_one_axis_gives_curves(tmp_path):
    energy, field = plot.draw_table(read(tmp_path, "t,energy,e_x\n0,1e-9,-1\n1,1e-3,2\n")).axes
    assert (energy.get_yscale(), field.get_yscale()) == ("log", "linear")
    assert field.lines[0].get_xydata().tolist() == [[0, -1], [1, 2]]


REFUSED = [
    ("5 rows do not give each of the 2 x 3 points", MAPS.replace("1,7,6,-6\n", "")),
    ("6 rows do not give each of the 2 x 3 points", MAPS.replace("1,7,", "0,7,")),
    ("one axis or two", MAPS.replace(",f,", ",vy,")),
    ("names a column more than once", MAPS.replace(",g", ",f")),
    ("line 4: f is 'nan'", MAPS.replace(",2,", ",nan,")),
    ("empty", b""),
    ("neither a .npy file nor a history", bytes(range(256))),
    ("neither a .npy file nor CSV", "x" * 200_000),
    ("neither a .npy file nor a history", ROWS[0] + "\n"),
    ("no rows", HEADER),
    ("no rows", HEADER + "\n"),
    ("lacks momentum", TEXT.replace("momentum", "p")),
    ("names mass more than once", TEXT.replace("mass,", "mass,mass,", 1)),
    ("line 2 has 11 values", TEXT.replace("0,0.5,", "0.5,")),
    ("line 2 has 14 values", TEXT.replace(".", ",")),
    ("line 2: field_l2 is '0.5', but other", TEXT.replace(",", ";").replace("0.125", "0,125")),
    *(
        (f"line 3: field_l2 is '{cell}'", TEXT.replace("0.125", cell))
        for cell in ("", "NaN", "1e999", "****", "1_0", "1-2", "1 000")
    ),
    ("line 3: t is '#DIV/0!'", TEXT.replace("0.25", "#DIV/0!")),
    ("line 5: t goes back", TEXT + TEXT),
    ("cut or damaged", npy(TABLE)[:-1]),
    ("cut or damaged", npy(TABLE)[:30]),
    ("cut or damaged", npy(TABLE.astype(object))),
    ("more than its header says", npy(TABLE) + npy(TABLE)),
    ("shape (4,)", npy(TABLE[0])),
    ("complex128", npy(TABLE + 0j)),
    ("entry [2, 2] is not finite", npy(np.where(TABLE == 5, np.nan, TABLE))),
    ("x points do not rise evenly", npy(np.ones((4, 4)))),
    ("v points do not rise evenly", npy(np.where(TABLE == -1, -3, TABLE))),
]


@pytest.mark.parametrize(("reason", "data"), REFUSED, ids=[reason for reason, _ in REFUSED])
def test_refusal_gives_its_reason(reason, data, tmp_path):
    with pytest.raises(plot.Unreadable) as refusal:
        read(tmp_path, data)
    assert reason in str(refusal.value)


def test_budgets_count_outflow_and_the_drive(tmp_path):
    assert [values[1] for values in plot.drifts(read(tmp_path, TEXT)).values()] == [0, 0, 0, -0.5]


@pytest.mark.parametrize("suffix", ["png", "pdf", "svg"])
def test_one_row_of_zeros_is_drawn(suffix, tmp_path):
    (tmp_path / "h.csv").write_text(f"{HEADER}\n{','.join('0' * 12)}\n")
    plot.main([str(tmp_path / "h.csv"), "-o", str(tmp_path / f"h.{suffix}")])
    assert suffix.encode() in (tmp_path / f"h.{suffix}").read_bytes()[:200].lower()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["gone.csv"], "cannot read 'gone.csv': No such file"),
        (["."], "cannot read '.': Is a directory"),
        (["h.png", "-o", "gone/h.png"], "cannot write 'gone/h.png'"),
        (["h.png", "-o", "h.doc"], "'doc' is not supported"),
        (["h.png", "-o", "./h.png"], "it is the input"),
    ],
)
def test_bad_paths_get_a_message_and_lose_nothing(arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "h.png").write_text(TEXT)
    with pytest.raises(SystemExit, match=message):
        plot.main(arguments)
    assert [path.read_text() for path in tmp_path.iterdir()] == [TEXT]


@pytest.mark.parametrize(
    ("driver", "arguments"),
    [("SLAR_C_DRIVER", "--nx 32 --nv 96 --t-end 0.5"), ("SLAR_FORTRAN_DRIVER", "input.nml")],
)
def test_a_driver_s_output_is_plotted(driver, arguments, tmp_path):
    (tmp_path / "input.nml").write_text("&vlasov nx = 32, nv = 96, t_end = 0.5 /\n")
    subprocess.run([os.environ[driver], *arguments.split()], cwd=tmp_path, check=True)

    history, state = plot.read(tmp_path / "history.csv"), plot.read(tmp_path / "phase_space.npy")
    assert history["t"] == pytest.approx(np.arange(6) / 10)
    # Weak Landau damping starts from E = 0.02 sin(x / 2), and has all but streamed freely so far.
    assert history["field_l2"][0] == pytest.approx(0.02 * np.sqrt(2 * np.pi))
    x, v = state.x[:, None], state.v
    streamed = (1 + 0.01 * np.cos((x - v * state.t) / 2)) * np.exp(-(v**2) / 2) / np.sqrt(2 * np.pi)
    assert (state.t, state.f.shape) == (pytest.approx(0.5), (32, 96))
    assert np.abs(state.f - streamed).max() < 0.02 * state.t * np.abs(np.gradient(streamed, v, axis=1)).max()

    for name in ("history.csv", "phase_space.npy"):
        subprocess.run([sys.executable, plot.__file__, name], cwd=tmp_path, check=True)
        with Image.open(tmp_path / f"{name}.png") as picture:
            assert len(picture.getcolors(2**24)) > 100
