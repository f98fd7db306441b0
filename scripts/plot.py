#!/usr/bin/env python3
"""Plots a history (CSV) or a phase space (.npy) that the C or Fortran Vlasov driver wrote."""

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


def find_header(lines: list[str]) -> tuple[int, str, list[str]]:
    """The header's index among the lines, its delimiter and its names."""
    for index, line in enumerate(lines):
        for delimiter in ",;\t| ":
            names = split(line.lower(), delimiter)
            if "t" in names and "field_l2" in names:
                if lacking := [name for name in COLUMNS if name not in names]:
                    raise Unreadable(f"line {index + 1}: the header lacks {', '.join(lacking)}")
                if twice := [name for name in COLUMNS if names.count(name) > 1]:
                    raise Unreadable(f"line {index + 1}: the header names {', '.join(twice)} more than once")
                return index, delimiter, names
    raise Unreadable(f"it is neither a .npy file nor a history, whose header is {HEADER}")


def number(cell: str, where: str, decimal_comma: bool) -> float:
    if decimal_comma and "." in cell:
        raise Unreadable(f"{where} is {cell!r}, but other numbers have a decimal comma; use points throughout")
    match = NUMBER.fullmatch(cell.replace(",", ".") if decimal_comma else cell)
    value = float(f"{match[1]}e{match[2] or match[3] or 0}") if match else math.nan
    if not math.isfinite(value):
        raise Unreadable(f"{where} is {cell[:40]!r}, which is not a finite number")
    return value


def check_unended_line(lines: list[str], delimiter: str, names: list[str]) -> None:
    """Editors leave out the last line end, and so does a run that is killed. Drops the line if it is plainly cut."""
    cells = split(lines[-1], delimiter)
    if lines[-1].lstrip().startswith("#") or not any(cells):
        return
    ends_in_a_value = names[-1] not in COLUMNS or NUMBER.fullmatch(cells[-1].replace(",", "."))
    where = f"line {len(lines)} has no line end"
    if len(cells) < len(names) or not ends_in_a_value:
        print(f"warning: {where} and is cut, so it is left out", file=sys.stderr)
        lines.pop()
    else:
        print(f"note: {where}; if the run was killed, {names[-1]} = {cells[-1]} may be cut", file=sys.stderr)


def read_history(data: bytes) -> History:
    lines = re.split(r"\r\n|\r|\n", decode(data))
    start, delimiter, names = find_header(lines)
    if len(lines) > start + 1 and lines[-1].strip():
        check_unended_line(lines, delimiter, names)

    rows: dict[int, list[str]] = {}
    for line_number, line in enumerate(lines[start + 1 :], start + 2):
        cells = split(line, delimiter)
        # A whole row that starts with # is no comment: that is how a spreadsheet writes a failed cell.
        comment = line.lstrip().startswith("#") and len(cells) != len(names)
        if comment or not any(cells) or [cell.lower() for cell in cells] == names:
            continue
        if len(cells) != len(names):
            raise Unreadable(f"line {line_number} has {len(cells)} values, but the header has {len(names)} names")
        rows[line_number] = [cells[names.index(name)] for name in COLUMNS]
    if not rows:
        raise Unreadable("the history has a header but no rows")

    comma = delimiter != "," and any("," in cell for row in rows.values() for cell in row)
    table = np.array(
        [
            [number(cell, f"line {line}: {name}", comma) for name, cell in zip(COLUMNS, row, strict=True)]
            for line, row in rows.items()
        ]
    )
    for line_number, before, now in zip(list(rows)[1:], table[:-1, 0], table[1:, 0], strict=True):
        if now < before:
            raise Unreadable(f"line {line_number}: t goes back from {before:g} to {now:g}; are two runs joined here?")
    return dict(zip(COLUMNS, table.T, strict=True))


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


def read(path: Path) -> History | PhaseSpace:
    """Goes by the contents, whatever the file is called."""
    try:
        data = path.read_bytes()
        if not data:
            raise Unreadable("it is empty")
        return read_phase_space(data) if data.startswith(b"\x93NUMPY") else read_history(data)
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
    figure = Figure(figsize=(10, 7), layout="constrained")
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
            axes.legend()
        axes.set(title=title, xlabel="t")
    return figure


def draw_phase_space(state: PhaseSpace) -> Figure:
    figure = Figure(figsize=(8, 5), layout="constrained")
    axes = figure.subplots()
    figure.colorbar(axes.pcolormesh(state.x, state.v, state.f.T, cmap="magma", rasterized=True), label="f")
    axes.set(title=f"t = {state.t:g}", xlabel="x", ylabel="v")
    return figure


def summary(contents: History | PhaseSpace) -> str:
    if isinstance(contents, PhaseSpace):
        f = contents.f
        return f"{f.shape[0]} x {f.shape[1]} points at t = {contents.t:g}, f from {f.min():.6g} to {f.max():.6g}"
    t = contents["t"]
    return f"{len(t)} rows from t = {t[0]:g} to {t[-1]:g}, field up to {contents['field_l2'].max():.6g}"


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="the history or the phase space")
    parser.add_argument("-o", "--output", type=Path, help="the picture: .png, .pdf or .svg (default: FILE.png)")
    options = parser.parse_args(arguments)
    try:
        contents = read(options.file)
    except Unreadable as error:
        sys.exit(f"error: cannot read '{options.file}': {error}")

    # run.csv and run.npy must not share a picture, so the suffix is added to the whole name.
    output = options.output or Path(f"{options.file}.png")
    figure = draw_phase_space(contents) if isinstance(contents, PhaseSpace) else draw_history(contents)
    try:
        if output.exists() and output.samefile(options.file):
            raise ValueError("it is the input")
        figure.savefig(output, format=output.suffix[1:] or "png", dpi=120)
    except (OSError, ValueError) as error:
        sys.exit(f"error: cannot write '{output}': {error}")
    print(f"{output}: {summary(contents)}")


if __name__ == "__main__":
    main()
