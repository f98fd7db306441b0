#!/usr/bin/env python3
"""Runs the examples sheath and shock_tube, and draws their pictures for docs/walls.md."""

import argparse
import math
import subprocess
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

Array = NDArray[np.float64]

FIGURES = Path(__file__).resolve().parents[1] / "docs" / "figures"
SIZE = (10.5, 3.2)
# The examples' own values.
ION_MASS = 100
TUBE_TIME = 0.15
LEFT_DENSITY, LEFT_PRESSURE = 1.0, 1.0
RIGHT_DENSITY, RIGHT_PRESSURE = 0.125, 0.1
GAMMA = 3


def table_of(program: Path) -> Array:
    output = subprocess.run([program.resolve()], capture_output=True, text=True, check=True).stdout
    return np.loadtxt(output.splitlines())


def sheath_figure(table: Array) -> Figure:
    x, potential, electrons, ions, ion_velocity = table.T
    figure = Figure(figsize=SIZE, layout="constrained")
    left, middle, right = figure.subplots(1, 3)
    left.plot(x, potential, color="black")
    left.set_ylabel(r"potential $e\phi / T_e$")
    middle.plot(x, electrons, label="electrons")
    middle.plot(x, ions, label="ions")
    middle.set_ylabel(r"density $n / n_0$")
    middle.legend(loc="lower center")
    right.plot(x, ion_velocity * math.sqrt(ION_MASS), color="C1")
    right.set_ylabel(r"ion velocity $u_i / \sqrt{T_e / m_i}$")
    for panel in left, middle, right:
        panel.set(xlabel=r"$x / \lambda_D$", xlim=(0, x[0] + x[-1]))
        panel.grid(alpha=0.3)
    return figure


def behind_rarefaction(pressure: float) -> float:
    """The velocity of the left gas when it has expanded to this pressure."""
    sound = math.sqrt(GAMMA * LEFT_PRESSURE / LEFT_DENSITY)
    return 2 * sound / (GAMMA - 1) * (1 - math.pow(pressure / LEFT_PRESSURE, (GAMMA - 1) / (2 * GAMMA)))


def shock_mass_flux(pressure: float) -> float:
    """The mass that a shock with this pressure behind it sweeps up in unit time."""
    return math.sqrt(RIGHT_DENSITY * ((GAMMA + 1) * pressure + (GAMMA - 1) * RIGHT_PRESSURE) / 2)


def middle_pressure() -> float:
    """By bisection: the rarefaction and the shock must leave the gas with the same velocity."""
    low, high = RIGHT_PRESSURE, LEFT_PRESSURE
    while high - low > 1e-12:
        pressure = (low + high) / 2
        if behind_rarefaction(pressure) > (pressure - RIGHT_PRESSURE) / shock_mass_flux(pressure):
            low = pressure
        else:
            high = pressure
    return low


def euler_solution(speed: float) -> tuple[float, float, float]:
    """Density, velocity and temperature on the ray that leaves the diaphragm at this speed."""
    pressure = middle_pressure()
    contact = behind_rarefaction(pressure)
    shock = shock_mass_flux(pressure) / RIGHT_DENSITY
    if speed > shock:
        return RIGHT_DENSITY, 0, RIGHT_PRESSURE / RIGHT_DENSITY
    if speed > contact:
        density = RIGHT_DENSITY * shock / (shock - contact)
        return density, contact, pressure / density
    sound = math.sqrt(GAMMA * LEFT_PRESSURE / LEFT_DENSITY)
    velocity = min(max(2 * (sound + speed) / (GAMMA + 1), 0), contact)
    cooling = (1 - (GAMMA - 1) / 2 * velocity / sound) ** 2
    return LEFT_DENSITY * cooling ** (1 / (GAMMA - 1)), velocity, cooling * LEFT_PRESSURE / LEFT_DENSITY


def shock_tube_figure(table: Array) -> Figure:
    figure = Figure(figsize=SIZE, layout="constrained")
    places = np.linspace(0, 1, 1001)
    exact = np.array([euler_solution(float(x - 0.5) / TUBE_TIME) for x in places])
    panels = figure.subplots(1, 3)
    for column, (panel, name) in enumerate(zip(panels, ["density", "velocity", "temperature"], strict=True)):
        for frequency in np.unique(table[:, 0]):
            rows = table[table[:, 0] == frequency]
            panel.plot(rows[:, 1], rows[:, 2 + column], label=rf"$\nu$ = {frequency:g}")
        panel.plot(places, exact[:, column], "k--", linewidth=0.9, label="Euler, exact")
        panel.set(xlabel="x", ylabel=name, xlim=(0, 1))
    panels[0].legend(loc="upper right")
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", type=Path, help="the folder of the built examples, in C or in Fortran")
    parser.add_argument("--out", type=Path, default=FIGURES, help="the folder for the pictures")
    arguments = parser.parse_args()
    sheath_figure(table_of(arguments.programs / "sheath")).savefig(arguments.out / "sheath.png", dpi=100)
    shock_tube_figure(table_of(arguments.programs / "shock_tube")).savefig(arguments.out / "shock-tube.png", dpi=100)


if __name__ == "__main__":
    main()
