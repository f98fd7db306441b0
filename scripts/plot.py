#!/usr/bin/env python3
"""Plots what the drivers and examples write: a history or a table (CSV), or a phase space (.npy)."""

import argparse
import codecs
import csv
import io
import math
import re
import sys
from dataclasses import dataclass
from pathlib import Path

try:
    import numpy as np
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator
    from numpy.typing import NDArray
except ModuleNotFoundError as missing:
    sys.exit(f"error: {missing.name} is missing; run scripts/venv.sh, then this script with build/venv/bin/python")

Array = NDArray[np.float64]
History = dict[str, Array]

HEADER = (
    "t,field_l2,mass,momentum,kinetic_energy,field_energy,l2_norm,"
    "mass_lost,drive_work,svd_rank,cross_rank,error_estimate"
)
COLUMNS = HEADER.split(",")
DELIMITERS = ",;\t| "
# The names that mark a table's first one or two columns as its axes.
AXES = ("t", "x", "y", "z", "v", "vx", "vy", "vz")
# A ripple below this share of the largest f cannot be seen on top of f's mean.
SMALL_RIPPLE = 0.1
# A positive curve whose largest value is this many times its least is drawn on a log scale.
WIDE_RANGE = 100
# Fortran may write D for E, and drops the letter before a three-digit exponent.
NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+))(?:[ed]([+-]?\d+)|([+-]\d{3}))?", re.IGNORECASE | re.ASCII)


class Unreadable(Exception):
    """The reason why a file is not a driver's output."""


@dataclass(frozen=True)
class PhaseSpace:
    t: float
    x: Array
    v: Array
    f: Array


@dataclass(frozen=True)
class Table:
    """Quantities on one or two axes. A quantity's indices are in the order of the axes."""

    title: str
    axes: dict[str, Array]
    quantities: dict[str, Array]


Contents = History | PhaseSpace | Table


def decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    else:
        encoding = "utf-8-sig"
    # Names and numbers are ASCII, so a byte of another code page can only spoil a comment or be refused.
    return data.decode(encoding, errors="replace")


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return line.split()
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]


def is_table_header(names: list[str]) -> bool:
    """An axis, then only names, of which none is a history's own."""
    plain = all(re.fullmatch(r"[a-z]\w*", name) for name in names)
    return len(names) > 1 and plain and names[0] in AXES and names[-1] not in AXES and "svd_rank" not in names


def find_header(lines: list[str]) -> tuple[int, str, list[str]]:
    """The header's index among the lines, its delimiter and its names. A history's header goes before a table's."""
    for index, line in enumerate(lines):
        for delimiter in DELIMITERS:
            names = split(line.lower(), delimiter)
            if "t" in names and "field_l2" in names:
                if lacking := [name for name in COLUMNS if name not in names]:
                    raise Unreadable(f"line {index + 1}: the header lacks {', '.join(lacking)}")
                if twice := [name for name in COLUMNS if names.count(name) > 1]:
                    raise Unreadable(f"line {index + 1}: the header names {', '.join(twice)} more than once")
                return index, delimiter, names
    for index, line in enumerate(lines):
        for delimiter in DELIMITERS:
            if is_table_header(names := split(line.lower(), delimiter)):
                if len(set(names)) < len(names):
                    raise Unreadable(f"line {index + 1}: the header names a column more than once")
                return index, delimiter, names
    raise Unreadable(
        f"it is neither a .npy file nor a history, whose header is {HEADER}, "
        f"nor a table, whose header starts with one of {', '.join(AXES)}"
    )


def number(cell: str, where: str, decimal_comma: bool) -> float:
    if decimal_comma and "." in cell:
        raise Unreadable(f"{where} is {cell!r}, but other numbers have a decimal comma; use points throughout")
    match = NUMBER.fullmatch(cell.replace(",", ".") if decimal_comma else cell)
    value = float(f"{match[1]}e{match[2] or match[3] or 0}") if match else math.nan
    if not math.isfinite(value):
        raise Unreadable(f"{where} is {cell[:40]!r}, which is not a finite number")
    return value


def check_unended_line(lines: list[str], delimiter: str, names: list[str], wanted: list[str]) -> None:
    """Editors leave out the last line end, and so does a run that is killed. Drops the line if it is plainly cut."""
    cells = split(lines[-1], delimiter)
    if lines[-1].lstrip().startswith("#") or not any(cells):
        return
    ends_in_a_value = names[-1] not in wanted or NUMBER.fullmatch(cells[-1].replace(",", "."))
    where = f"line {len(lines)} has no line end"
    if len(cells) < len(names) or not ends_in_a_value:
        print(f"warning: {where} and is cut, so it is left out", file=sys.stderr)
        lines.pop()
    else:
        print(f"note: {where}; if the run was killed, {names[-1]} = {cells[-1]} may be cut", file=sys.stderr)


def read_columns(
    lines: list[str], header: tuple[int, str, list[str]], wanted: list[str]
) -> tuple[list[int], dict[str, Array]]:
    """The line number of each row, and the wanted columns."""
    start, delimiter, names = header
    if len(lines) > start + 1 and lines[-1].strip():
        check_unended_line(lines, delimiter, names, wanted)

    rows: dict[int, list[str]] = {}
    for line_number, line in enumerate(lines[start + 1 :], start + 2):
        cells = split(line, delimiter)
        # A whole row that starts with # is no comment: that is how a spreadsheet writes a failed cell.
        comment = line.lstrip().startswith("#") and len(cells) != len(names)
        if comment or not any(cells) or [cell.lower() for cell in cells] == names:
            continue
        if len(cells) != len(names):
            raise Unreadable(f"line {line_number} has {len(cells)} values, but the header has {len(names)} names")
        rows[line_number] = [cells[names.index(name)] for name in wanted]
    if not rows:
        raise Unreadable("it has a header but no rows")

    comma = delimiter != "," and any("," in cell for row in rows.values() for cell in row)
    table = np.array(
        [
            [number(cell, f"line {line}: {name}", comma) for name, cell in zip(wanted, row, strict=True)]
            for line, row in rows.items()
        ]
    )
    return list(rows), dict(zip(wanted, table.T, strict=True))


def check_times(line_numbers: list[int], t: Array) -> None:
    for line_number, before, now in zip(line_numbers[1:], t[:-1], t[1:], strict=True):
        if now < before:
            raise Unreadable(f"line {line_number}: t goes back from {before:g} to {now:g}; are two runs joined here?")


def table_of(title: str, columns: dict[str, Array]) -> Table:
    """Sorts rows, in any order, onto the grid that the first one or two columns span."""
    names = list(columns)
    axis_names = names[:2] if names[1] in AXES else names[:1]
    if names[len(axis_names)] in AXES:
        raise Unreadable("a table can be drawn on one axis or two, and this has more")
    axes = {name: np.unique(columns[name]) for name in axis_names}
    shape = tuple(len(points) for points in axes.values())
    places = np.ravel_multi_index([np.searchsorted(axes[name], columns[name]) for name in axes], shape)
    if not len(places) == len(np.unique(places)) == math.prod(shape):
        grid = " x ".join(map(str, shape))
        raise Unreadable(f"its {len(places)} rows do not give each of the {grid} points of {' and '.join(axes)} once")
    order = np.argsort(places)
    return Table(title, axes, {name: columns[name][order].reshape(shape) for name in names[len(axes) :]})


def read_text(data: bytes) -> History | Table:
    lines = re.split(r"\r\n|\r|\n", decode(data))
    header = start, _, names = find_header(lines)
    if "t" in names and "field_l2" in names:
        line_numbers, history = read_columns(lines, header, COLUMNS)
        check_times(line_numbers, history["t"])
        return history
    title = lines[0].strip('#",; \t') if start else ""
    return table_of(title, read_columns(lines, header, names)[1])


def read_phase_space(data: bytes) -> PhaseSpace:
    stream = io.BytesIO(data)
    try:
        table = np.load(stream, allow_pickle=False)
    except Exception as error:  # A damaged header raises errors of many kinds.
        raise Unreadable(f"the .npy file is cut or damaged ({error})") from error
    if stream.read(1):
        raise Unreadable("the .npy file holds more than its header says")
    layout = "a phase space has the time in [0, 0], x in [1:, 0], v in [0, 1:] and f in [1:, 1:]"
    if table.ndim != 2 or min(table.shape) < 3 or table.dtype.kind != "f":
        raise Unreadable(f"the array is {table.dtype} of shape {table.shape}; {layout}")
    if not np.isfinite(table).all():
        raise Unreadable(f"the array's entry {np.argwhere(~np.isfinite(table))[0].tolist()} is not finite")
    for name, points in (("x", table[1:, 0]), ("v", table[0, 1:])):
        gaps = np.diff(points)
        if gaps.min() <= 0 or np.ptp(gaps) > 1e-2 * gaps.min():
            raise Unreadable(f"the {name} points do not rise evenly; {layout}")
    return PhaseSpace(float(table[0, 0]), table[1:, 0], table[0, 1:], table[1:, 1:])


def read(path: Path) -> Contents:
    """Goes by the contents, whatever the file is called."""
    try:
        data = path.read_bytes()
        if not data:
            raise Unreadable("it is empty")
        return read_phase_space(data) if data.startswith(b"\x93NUMPY") else read_text(data)
    except OSError as error:
        raise Unreadable(error.strerror) from error
    except csv.Error as error:
        raise Unreadable(f"it is neither a .npy file nor CSV ({error})") from error


def drifts(history: History) -> dict[str, Array]:
    """The change of each budget: relative where it starts from other than 0, but always absolute for momentum."""
    budgets = {
        "mass + mass lost": history["mass"] + history["mass_lost"],
        "energy - work of the drive": history["kinetic_energy"] + history["field_energy"] - history["drive_work"],
        "L2 norm": history["l2_norm"],
    }
    changes = {name: (values - values[0]) / (abs(values[0]) or 1) for name, values in budgets.items()}
    return changes | {"momentum (absolute)": history["momentum"] - history["momentum"][0]}


def draw_history(history: History) -> Figure:
    figure = Figure(figsize=(10, 7.5), layout="constrained")
    panels = {
        "L2 norm of the field": {"E": history["field_l2"]},
        "rank": {"SVD": history["svd_rank"], "cross": history["cross_rank"]},
        "relative change since the first row": drifts(history),
        "error estimate of a step": {"estimate": history["error_estimate"]},
    }
    for axes, (title, curves) in zip(figure.subplots(2, 2).flat, panels.items(), strict=True):
        for label, values in curves.items():
            axes.plot(history["t"], np.abs(values), label=label, marker="o" if len(values) == 1 else "")
        if title == "rank":
            axes.yaxis.set_major_locator(MaxNLocator(integer=True))
        elif any(values.any() for values in curves.values()):
            axes.set_yscale("log", nonpositive="mask")
        if len(curves) > 1:
            # Below the axes, where it can hide no curve.
            axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16), ncols=2, frameon=False)
        axes.set(title=title, xlabel="t")
    return figure


def shown_part(name: str, values: Array, across: str, show: str) -> tuple[str, Array]:
    """The label and values of a map: for f, either all of it or its ripple along the first axis."""
    if name != "f" or show == "f":
        return name, values
    ripple = values - values.mean(axis=0)
    # A smaller difference is only the round-off of the mean.
    round_off = len(values) * np.finfo(float).eps
    is_small = round_off * np.abs(values).max() < np.abs(ripple).max() < SMALL_RIPPLE * np.abs(values).max()
    return (f"f less its mean over {across}", ripple) if is_small or show == "ripple" else (name, values)


def draw_map(axes: Axes, grid: dict[str, Array], label: str, values: Array) -> None:
    (across, first), (up, second) = grid.items()
    mesh = axes.pcolormesh(first, second, values.T, cmap="magma", rasterized=True)
    # Values of both signs get colours that are white at 0. The undershoots of f do not count.
    if label != "f" and values.min() < 0 < values.max():
        mesh.set(cmap="RdBu_r", clim=(-np.abs(values).max(), np.abs(values).max()))
    axes.figure.colorbar(mesh, label=label)
    axes.set(xlabel=across, ylabel=up)


def draw_curve(axes: Axes, grid: dict[str, Array], label: str, values: Array) -> None:
    [(across, points)] = grid.items()
    axes.plot(points, values, marker="o" if len(values) == 1 else "")
    positive = values[values > 0]
    if values.min() >= 0 and len(positive) and positive.max() > WIDE_RANGE * positive.min():
        axes.set_yscale("log", nonpositive="mask")
    axes.set(xlabel=across, ylabel=label)


def draw_table(table: Table, show: str = "auto") -> Figure:
    """A panel for each quantity."""
    count = len(table.quantities)
    columns = count if count <= 3 else math.ceil(math.sqrt(count))
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(8, 5) if count == 1 else (4.8 * columns, 3.8 * rows), layout="constrained")
    for panel, (name, values) in enumerate(table.quantities.items(), 1):
        axes = figure.add_subplot(rows, columns, panel)
        if len(table.axes) == 1:
            draw_curve(axes, table.axes, name, values)
        else:
            draw_map(axes, table.axes, *shown_part(name, values, next(iter(table.axes)), show))
    figure.suptitle(table.title, parse_math=False)
    return figure


def draw_phase_space(state: PhaseSpace, show: str = "auto") -> Figure:
    return draw_table(Table(f"t = {state.t:g}", {"x": state.x, "v": state.v}, {"f": state.f}), show)


def draw(contents: Contents, show: str) -> Figure:
    if isinstance(contents, Table):
        return draw_table(contents, show)
    return draw_phase_space(contents, show) if isinstance(contents, PhaseSpace) else draw_history(contents)


def summary(contents: Contents) -> str:
    if isinstance(contents, Table):
        grid = " and ".join(f"{len(points)} points of {name}" for name, points in contents.axes.items())
        return f"{', '.join(contents.quantities)} on {grid}"
    if isinstance(contents, PhaseSpace):
        f = contents.f
        return f"{f.shape[0]} x {f.shape[1]} points at t = {contents.t:g}, f from {f.min():.6g} to {f.max():.6g}"
    t = contents["t"]
    return f"{len(t)} rows from t = {t[0]:g} to {t[-1]:g}, field up to {contents['field_l2'].max():.6g}"


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="the history, table or phase space")
    parser.add_argument(
        "--show",
        choices=("auto", "f", "ripple"),
        default="auto",
        help="draw f, or its ripple: f less its mean over x (default: the ripple if it is under a tenth of f)",
    )
    parser.add_argument("-o", "--output", type=Path, help="the picture: .png, .pdf or .svg (default: FILE.png)")
    options = parser.parse_args(arguments)
    try:
        contents = read(options.file)
    except Unreadable as error:
        sys.exit(f"error: cannot read '{options.file}': {error}")

    # run.csv and run.npy must not share a picture, so the suffix is added to the whole name.
    output = options.output or Path(f"{options.file}.png")
    figure = draw(contents, options.show)
    try:
        if output.exists() and output.samefile(options.file):
            raise ValueError("it is the input")
        figure.savefig(output, format=output.suffix[1:] or "png", dpi=120)
    except (OSError, ValueError) as error:
        sys.exit(f"error: cannot write '{output}': {error}")
    print(f"{output}: {summary(contents)}")


if __name__ == "__main__":
    main()
