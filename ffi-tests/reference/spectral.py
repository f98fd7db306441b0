"""Full-grid Fourier solver for 1D1V Vlasov-Poisson: an oracle that shares nothing with SLAR.

    f_t + v f_x + (q/m) (E + E_ext) f_v = 0,    E_x = sum_s q_s n_s - mean

Exact Fourier shifts in x and v, Yoshida's fourth-order splitting in time, cell-centred
points. f must vanish at both ends of the v range. Needs NumPy only.
"""
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

Drive = Callable[[float, np.ndarray], np.ndarray]
_OUTER = 1 / (2 - 2 ** (1 / 3))
YOSHIDA = (_OUTER, 1 - 2 * _OUTER, _OUTER)


def centres(lo: float, hi: float, n: int) -> np.ndarray:
    return lo + (np.arange(n) + 0.5) * (hi - lo) / n


@dataclass
class Species:
    v: np.ndarray
    f: np.ndarray  # f[i, j] = f(x[i], v[j])
    charge: float = 1.0
    mass: float = 1.0

    def moment(self, power: int) -> np.ndarray:
        return self.f @ self.v**power * (self.v[1] - self.v[0])


class Plasma:
    def __init__(self, x: np.ndarray, species: list[Species], external: Drive | None = None) -> None:
        self.x, self.species, self.external, self.t = x, species, external, 0.0
        self.dx = x[1] - x[0]
        self.k = 2 * np.pi * np.fft.rfftfreq(len(x), self.dx)

    def field(self) -> np.ndarray:
        rho = np.fft.rfft(sum(s.charge * s.moment(0) for s in self.species))
        return np.fft.irfft(np.r_[0, rho[1:] / (1j * self.k[1:])], len(self.x))

    def field_norm(self) -> float:
        """sqrt of the integral of E^2 over x, without the external field."""
        return float(np.sqrt(np.sum(self.field() ** 2) * self.dx))

    def _drift(self, dt: float) -> None:
        for s in self.species:
            phase = np.exp(-1j * dt * np.outer(self.k, s.v))
            s.f = np.fft.irfft(np.fft.rfft(s.f, axis=0) * phase, len(self.x), axis=0)
        self.t += dt

    def _kick(self, dt: float) -> None:
        e = self.field() + (self.external(self.t, self.x) if self.external else 0)
        for s in self.species:
            eta = 2 * np.pi * np.fft.rfftfreq(len(s.v), s.v[1] - s.v[0])
            phase = np.exp(-1j * dt * s.charge / s.mass * np.outer(e, eta))
            s.f = np.fft.irfft(np.fft.rfft(s.f, axis=1) * phase, len(s.v), axis=1)

    def advance(self, t_end: float, dt_max: float) -> None:
        steps = max(1, int(np.ceil((t_end - self.t) / dt_max - 1e-9)))
        dt = (t_end - self.t) / steps
        for _ in range(steps):
            for weight in YOSHIDA:
                self._drift(weight * dt / 2)
                self._kick(weight * dt)
                self._drift(weight * dt / 2)
