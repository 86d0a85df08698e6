"""The constants of `tensio fit water --data FILE`, with polars and scipy: fit_polars.py FILE

It reads only a clean CSV with the columns `T (K)`, `sigma (mN/m)` and `U (mN/m)`. There is one
start, an exact Jacobian, and no cross-validation or proof, which is less work than tensio does.
With `--time` after the file, it prints the median seconds of `curve_fit` alone.
"""

import json
import statistics
import sys
import timeit
from functools import partial

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.optimize import curve_fit

Array = NDArray[np.float64]
CRITICAL, PUBLISHED = 647.096, [235.8, -0.625, 1.256]


def model(tau: Array, scale: float, b: float, mu: float) -> Array:
    return np.asarray(scale * tau**mu * (1 + b * tau))


def jacobian(tau: Array, scale: float, b: float, mu: float) -> Array:
    power = tau**mu
    shape = power * (1 + b * tau)
    return np.array([shape, scale * power * tau, scale * shape * np.log(tau)]).T


def main(path: str, is_timed: bool) -> None:
    data = pl.read_csv(path)
    tau = (CRITICAL - data["T (K)"].to_numpy()) / CRITICAL
    sigma, u = data["sigma (mN/m)"].to_numpy(), data["U (mN/m)"].to_numpy() / 2
    fit = partial(curve_fit, model, tau, sigma, PUBLISHED, u, jac=jacobian)
    if is_timed:
        print(statistics.median(timeit.repeat(fit, number=1, repeat=500)))
        return
    best, covariance = fit()
    rms = float(np.sqrt(np.mean((sigma - model(tau, *best)) ** 2)))
    errors = np.sqrt(np.diag(covariance))
    print(json.dumps({"values": best.tolist(), "standard_errors": errors.tolist(), "rms": rms}))


if __name__ == "__main__":
    main(sys.argv[1], "--time" in sys.argv[2:])
