"""The part of the C interface that the experiments use."""

import ctypes
import os
import re
import weakref
from ctypes import byref, c_double, c_int32, c_void_p
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from spectral import centres

Array = NDArray[np.float64]
Indices = NDArray[np.int32]

ROOT = Path(__file__).resolve().parents[1]
SLAR = {
    name: int(value) for name, value in re.findall(r"#define SLAR_(\w+) (\d+)", (ROOT / "include/slar.h").read_text())
}


@cache
def library() -> ctypes.CDLL:
    loaded = ctypes.CDLL(f"{os.environ['SLAR_LIB']}/libslar.so.1")
    loaded.slar_last_error.restype = ctypes.c_char_p
    return loaded


def call(name: str, *arguments: object) -> None:
    """Passes a float as a double, an int as an int32_t and an array as its address."""

    def convert(argument: object) -> object:
        if isinstance(argument, np.ndarray):
            return c_void_p(argument.ctypes.data)
        return c_double(argument) if isinstance(argument, float) else argument

    if library()[f"slar_{name}"](*map(convert, arguments)) != SLAR["OK"]:
        raise RuntimeError(library().slar_last_error().decode())


class Axis(ctypes.Structure):
    _fields_ = (("lo", c_double), ("hi", c_double), ("n", c_int32), ("boundary", c_int32))

    @property
    def spacing(self) -> float:
        return float((self.hi - self.lo) / self.n)

    @property
    def points(self) -> Array:
        return centres(self.lo, self.hi, self.n)


class Solver:
    """Advection by a velocity field of flows.c, or without one the paper's Vlasov-Poisson system."""

    def __init__(self, x: Axis, y: Axis, flow: str | None = None) -> None:
        self.x, self.y, self.handle = x, y, c_void_p()
        if flow:
            velocity = c_void_p.in_dll(ctypes.CDLL(str(ROOT / "build/paper/flows.so")), f"{flow}_velocity")
            call("advection_create", byref(x), byref(y), velocity, None, byref(self.handle))
        else:
            call("vlasov_create", byref(x), byref(self.handle))
            self.call("vlasov_add_species", byref(y), 1.0, 1.0, None)
        weakref.finalize(self, library().slar_destroy, byref(self.handle))

    def call(self, name: str, *arguments: object) -> None:
        call(name, self.handle, *arguments)

    def real(self, name: str, *arguments: object) -> float:
        value = c_double()
        self.call(name, *arguments, byref(value))
        return value.value

    def diagnostic(self, name: str) -> float:
        return self.real("get_diagnostic", 0, SLAR[f"DIAG_{name}"])

    def mesh(self) -> tuple[Array, Array]:
        return self.x.points[:, None], self.y.points[None, :]

    def init(self, f: Array) -> None:
        self.call("init_dense", 0, np.ascontiguousarray(f, np.float64).reshape(self.x.n, self.y.n), self.y.n, 1)

    def dense(self) -> Array:
        f = np.empty((self.x.n, self.y.n))
        self.call("get_dense", 0, f, self.y.n, 1)
        return f

    def field(self) -> Array:
        e = np.empty(self.x.n)
        self.call("vlasov_get_field", len(e), e)
        return e

    def pivots(self) -> tuple[Indices, Indices]:
        rows, columns = np.empty((2, int(self.diagnostic("CROSS_RANK"))), np.int32)
        self.call("get_pivots", 0, len(rows), byref(c_int32()), rows, columns)
        return rows, columns

    def window(self) -> tuple[float, float, float, float]:
        """The last step's window as its least x and y, its width and its height."""
        row, rows, column, columns = (c_int32() for _ in range(4))
        self.call("get_window", 0, byref(row), byref(rows), byref(column), byref(columns))
        dx, dy = self.x.spacing, self.y.spacing
        return self.x.lo + row.value * dx, self.y.lo + column.value * dy, rows.value * dx, columns.value * dy
