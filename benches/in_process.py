"""Times the Python package beside its peers, inside one process. `run.py` calls it."""

import statistics
import sys
import time
import warnings
from collections.abc import Callable
from typing import Any

import iapws
import numpy
import pandas
import tensio

Work = Callable[[], object]
ROUNDS = 15
CALLS_ON_ONE_FLOAT = 20_000


def median_times(*works: Work) -> list[float]:
    """The works run in turn, after one round to warm the caches."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(ROUNDS + 1):
        for work, taken in zip(works, times, strict=True):
            start = time.perf_counter()
            work()
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken[1:]) for taken in times]


def formula(kelvin: Any) -> Any:
    tau = 1 - kelvin / 647.096
    return 235.8 * tau**1.256 * (1 - 0.625 * tau)


def on_each_float(function: Callable[[float], float], kelvins: list[float]) -> Work:
    return lambda: [function(kelvin) for kelvin in kelvins]


def validate_in_numpy(frame: Any, table: dict[str, list[float]]) -> dict[str, float]:
    kelvin, sigma, uncertainty = (frame[column].to_numpy() for column in frame.columns)
    residual = sigma - formula(kelvin)
    of_model = numpy.interp(kelvin, table["temperature"], table["uncertainty"])
    en = residual / numpy.sqrt(uncertainty**2 + of_model**2)
    return {
        "bias": residual.mean(),
        "rms": numpy.sqrt((residual**2).mean()),
        "max_abs": numpy.abs(residual).max(),
        "aad_percent": 100 * numpy.abs(residual / sigma).mean(),
        "max_en": numpy.abs(en).max(),
        "outside": (numpy.abs(en) > 1).sum(),
    }


def jobs() -> list[tuple[str, Work, str, Work, float]]:
    """Each has a name, our work, the peer's name, the peer's work, and the goal for the ratio."""
    noise, water = numpy.random.default_rng(1976), tensio.Model("water")
    million = noise.uniform(274, 640, 1_000_000)
    floats = million[:CALLS_ON_ONE_FLOAT].tolist()
    kelvin = million[:200_000]
    sigma = formula(kelvin) + noise.uniform(-0.05, 0.05, kelvin.size)
    frame = pandas.DataFrame({"T (K)": kelvin, "sigma (mN/m)": sigma, "U (mN/m)": 0.1})
    table = tensio.validate("@recommended").rows
    ours = tensio.validate(frame).to_dict()["statistics"]
    for name, value in validate_in_numpy(frame, table).items():
        if not numpy.isclose(ours[name], value, rtol=1e-9):
            sys.exit(f"the peer finds {name} = {value}, and tensio {ours[name]}")
    return [
        (
            "`Model.sigma`, 1 million points",
            lambda: water.sigma(million),
            "NumPy",
            lambda: formula(million),
            1,
        ),
        (
            f"`Model.sigma`, {len(floats):,} calls on one float",
            on_each_float(water.sigma, floats),
            "iapws",
            on_each_float(iapws._iapws._Tension, floats),
            1,
        ),
        (
            "`validate`, a frame of 200,000 rows",
            lambda: tensio.validate(frame),
            "NumPy",
            lambda: validate_in_numpy(frame, table),
            0.5,
        ),
    ]


def main() -> int:
    warnings.simplefilter("ignore", tensio.TensioWarning)
    print(
        "\n| Work in Python | tensio | Peer | Peer's time | Ratio | Goal |\n" + "| --- " * 6 + "|"
    )
    met = True
    for name, work, peer, peers_work, goal in jobs():
        ours, theirs = median_times(work, peers_work)
        met &= theirs / ours >= goal
        times = f"{1e3 * ours:.1f} ms | {peer} | {1e3 * theirs:.1f} ms"
        print(f"| {name} | {times} | {theirs / ours:.2f}× | {goal}× |", flush=True)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
