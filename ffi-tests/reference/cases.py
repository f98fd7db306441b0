"""The standard cases, and the script that writes their histories: python cases.py [NAME...]

Each history is computed at two resolutions; the header of NAME.csv gives the largest
difference between them, which bounds how far the file can be trusted.
"""
import pathlib
import sys
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from spectral import Drive, Plasma, Species, centres

PI = np.pi
Profile = Callable[[np.ndarray, np.ndarray], np.ndarray]


def maxwellian(v: np.ndarray, drift: float = 0.0, thermal: float = 1.0) -> np.ndarray:
    return np.exp(-(((v - drift) / thermal) ** 2) / 2) / (np.sqrt(2 * PI) * thermal)


@dataclass
class Population:
    v_max: float
    f0: Profile
    charge: float = 1.0
    mass: float = 1.0


@dataclass
class Case:
    length: float
    t_end: float
    populations: list[Population]
    external: Drive | None = None

    def history(self, nx: int, nv: int, dt: float, every: float = 0.5) -> np.ndarray:
        x, species = centres(0, self.length, nx), []
        for p in self.populations:
            v = centres(-p.v_max, p.v_max, nv)
            species.append(Species(v, p.f0(x[:, None], v[None, :]) * np.ones((nx, nv)), p.charge, p.mass))
        plasma, rows = Plasma(x, species, self.external), []
        for t in np.arange(0, self.t_end + every / 2, every):
            if t:
                plasma.advance(float(t), dt)
            rows.append((t, plasma.field_norm()))
        return np.array(rows)


def rippled(alpha: float, k: float, profile: Callable[[np.ndarray], np.ndarray]) -> Profile:
    return lambda x, v: (1 + alpha * np.cos(k * x)) * profile(v)


def drive(t: float, x: np.ndarray) -> np.ndarray:
    """A KEEN-like drive (k = 0.26, omega = 0.37) that rises and is gone again by t = 40."""
    return 0.052 * np.sin(PI * min(t, 40) / 40) ** 4 * np.sin(0.26 * x - 0.37 * t)


CASES = {
    "weak_landau": Case(4 * PI, 40, [Population(2 * PI, rippled(0.01, 0.5, maxwellian))]),
    "strong_landau": Case(4 * PI, 40, [Population(2 * PI, rippled(0.5, 0.5, maxwellian))]),
    "bump_on_tail": Case(20 * PI / 3, 40, [Population(
        13, rippled(0.04, 0.3, lambda v: 0.9 * maxwellian(v) + 0.1 * maxwellian(v, 4.5, 0.5)))]),
    "two_stream": Case(10 * PI, 40, [Population(
        10, rippled(0.001, 0.2, lambda v: (maxwellian(v, 2.4) + maxwellian(v, -2.4)) / 2))]),
    "ion_acoustic": Case(4 * PI, 60, [
        Population(7, rippled(0.01, 0.5, maxwellian), charge=-1),
        Population(0.7, rippled(0.01, 0.5, lambda v: maxwellian(v, 0, 0.05)), charge=1, mass=25)]),
    "driven": Case(2 * PI / 0.26, 60, [Population(7, rippled(0, 0, maxwellian), charge=-1)], drive),
}

if __name__ == "__main__":
    for name in sys.argv[1:] or CASES:
        coarse, fine = CASES[name].history(128, 1024, 0.1), CASES[name].history(192, 1536, 0.05)
        gap = np.abs(coarse - fine)[:, 1].max() / fine[:, 1].max()
        header = f"t,field_l2  # 192 x 1536, dt 0.05; differs from 128 x 1024, dt 0.1 by {gap:.1e} of the peak"
        np.savetxt(pathlib.Path(__file__).with_name(name + ".csv"), fine, "%.1f,%.8e", header=header, comments="")
        print(name, header, flush=True)
