"""The work of `tensio check --out`, with numpy and matplotlib: check_numpy.py FOLDER

The physical properties are sampled here, which is less work than proving them.
"""

import json
import sys
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
TABLES = Path(__file__).resolve().parents[2] / "reference-data" / "tables"
CONSTANTS = {"water": (647.096, 235.8, -0.625, 1.256), "heavy-water": (643.847, 238, -0.639, 1.25)}


def table(name: str) -> Array:
    lines = (TABLES / f"{name}.csv").read_text().splitlines()
    return np.loadtxt([line for line in lines if not line.startswith("#")][1:], delimiter=",").T


def pure(name: str, celsius: Array) -> Array:
    critical, scale, b, mu = CONSTANTS[name]
    tau = np.maximum(critical - (celsius + 273.15), 0) / critical
    return np.asarray(scale * tau**mu * (1 + b * tau))


def saline(celsius: Array, salinity: Array) -> Array:
    return pure("water", celsius) * (1 + 3.766e-4 * salinity + 2.347e-6 * salinity * celsius)


def agree(a: Array, b: Array, tolerance: float | Array) -> bool:
    return bool(np.all(np.abs(a - b) <= tolerance))


def save(axes: Any, label: str, path: Path) -> None:
    axes.set(xlabel="Temperature t / °C", ylabel=label, title=path.stem)
    axes.grid()
    axes.legend()
    axes.figure.savefig(path)
    plt.close(axes.figure)


def check_pure(name: str, folder: Path) -> dict[str, bool]:
    t, sigma, uncertainty, calculated, difference = table(name)
    model = pure(name, t)
    grid = np.linspace(t[0], CONSTANTS[name][0] - 273.15, 4000)
    curve = pure(name, grid)
    axes = plt.subplots()[1]
    axes.plot(grid, curve, label="equation")
    axes.plot(t, sigma, "o", label="recommended values")
    save(axes, "σ / (mN/m)", folder / f"{name}-sigma.svg")
    axes = plt.subplots()[1]
    axes.fill_between(t, -uncertainty, uncertainty, alpha=0.2, label="stated uncertainty")
    axes.plot(t, sigma - model, "o", label="residuals")
    save(axes, "Residual / (mN/m)", folder / f"{name}-residuals.svg")
    return {
        f"{name}/table": agree(model, calculated, 0.005)
        and agree(model - sigma, difference, 0.005),
        f"{name}/uncertainty": agree(model, sigma, uncertainty),
        f"{name}/positive": bool(np.all(curve[:-1] > 0)),
        f"{name}/decreasing": bool(np.all(np.diff(curve) < 0)),
        f"{name}/zero-at-critical": bool(abs(curve[-1]) < 1e-9),
    }


def check_seawater(folder: Path) -> dict[str, bool]:
    t, salinity, calculated = table("seawater")
    check_s, check_t, check_water, check_sigma = table("seawater-check-values")
    grid_t, grid_s = np.meshgrid(np.linspace(-25, 92, 200), np.linspace(0, 131, 12))
    surface = saline(grid_t, grid_s)
    axes = plt.subplots()[1]
    for chosen in (0, 35, 80, 120):
        axes.plot(grid_t[0], saline(grid_t[0], np.full(200, chosen)), label=f"S = {chosen} g/kg")
        axes.plot(t[salinity == chosen], calculated[salinity == chosen], "o")
    save(axes, "σ / (mN/m)", folder / "seawater-sigma.svg")
    axes = plt.subplots()[1]
    for region, ends, top in (("A", (1, 50), 131), ("B", (50, 92), 131), ("C", (-25, 1), 38)):
        axes.fill_between(ends, 0, top, alpha=0.2, label=region)
    axes.plot(t, salinity, "o", label="table cells")
    axes.plot(check_t, check_s, "s", label="check values")
    save(axes, "S / (g/kg)", folder / "seawater-regions.svg")
    return {
        "water/check-values": agree(pure("water", check_t), check_water, 5e-10),
        "seawater/table": agree(saline(t, salinity), calculated, 0.005),
        "seawater/check-values": agree(saline(check_t, check_s), check_sigma, 5e-10),
        "seawater/positive": bool(np.all(surface > 0)),
        "seawater/decreasing": bool(np.all(np.diff(surface, axis=1) < 0)),
        "seawater/increasing-with-salinity": bool(np.all(np.diff(surface, axis=0) > 0)),
        "seawater/pure-water-limit": agree(surface[0], pure("water", grid_t[0]), 1e-9),
    }


def main() -> int:
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    plt.switch_backend("svg")
    checks = (
        check_pure("water", folder) | check_pure("heavy-water", folder) | check_seawater(folder)
    )
    (folder / "report.json").write_text(json.dumps(checks, indent=2))
    return 0 if all(checks.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
