"""Slopes, peaks and interpolation of the series that runs produce."""

import numpy as np
from numpy.polynomial.polynomial import polyfit

from binding import Array


def slope(x: Array, y: Array) -> float:
    """The least-squares slope of log y against x."""
    return float(polyfit(x, np.log(y), 1)[1])


def order(x: Array, y: Array) -> float:
    return slope(np.log(x), y)


def peaks(t: Array, y: Array) -> tuple[Array, Array]:
    """The times and heights of the inner maxima, each from a parabola through three values of log y."""
    found = []
    for i in np.flatnonzero((y[1:-1] > y[:-2]) & (y[1:-1] >= y[2:])) + 1:
        c, b, a = polyfit(t[i - 1 : i + 2] - t[i], np.log(y[i - 1 : i + 2]), 2)
        found.append((t[i] - b / (2 * a), np.exp(c - b * b / (4 * a))))
    times, heights = np.array(found).T
    return times, heights


def resample(t: Array, rows: Array, times: Array) -> Array:
    """The rows at other times, by the quintic through the six nearest."""
    nearest = [np.argsort(np.abs(t - time))[:6] for time in times]
    return np.array([polyfit(t[near] - time, rows[near], 5)[0] for time, near in zip(times, nearest, strict=True)])


def fourier_resample(x: Array, rows: Array, points: Array) -> Array:
    """The rows at other points, by the trigonometric polynomial through them all."""
    waves = np.exp(2j * np.pi * np.outer(points - x[0], np.fft.fftfreq(len(x), x[1] - x[0])))
    return np.asarray((waves @ np.fft.fft(rows, axis=0)).real / len(x))
