"""The work of `tensio fit water --bootstrap 10000 --seed 1 --out`, with scipy and matplotlib.

    fit_scipy.py FOLDER

Each refit starts from the best fit and has the exact Jacobian, which is scipy at its fastest.
There is one start and no proof, which is less work than tensio does.
"""

import json
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from check_numpy import CONSTANTS, Array, save, table
from scipy.optimize import curve_fit
from scipy.special import stdtrit

SAMPLES = 10_000
FOLDS = 10
CRITICAL, *PUBLISHED = CONSTANTS["water"]


def model(tau: Array, scale: float, b: float, mu: float) -> Array:
    return np.asarray(scale * tau**mu * (1 + b * tau))


def jacobian(tau: Array, scale: float, b: float, mu: float) -> Array:
    power = tau**mu
    shape = power * (1 + b * tau)
    return np.array([shape, scale * power * tau, scale * shape * np.log(tau)]).T


def fit(tau: Array, sigma: Array, u: Array, start: Array) -> tuple[Array, Array]:
    best, covariance = curve_fit(model, tau, sigma, start, u, jac=jacobian, check_finite=False)
    return best, covariance


def bootstrap(tau: Array, sigma: Array, u: Array, best: Array) -> Array:
    draws = np.random.default_rng(1).integers(len(tau), size=(SAMPLES, len(tau)))
    samples = [fit(tau[rows], sigma[rows], u[rows], best)[0] for rows in draws]
    return np.asarray(np.percentile(samples, [2.5, 97.5], axis=0).T)


def cross_validate(tau: Array, sigma: Array, u: Array, best: Array) -> float:
    folds, errors = np.arange(len(tau)) * FOLDS // len(tau), np.zeros_like(tau)
    for fold in range(FOLDS):
        out = folds == fold
        found = fit(tau[~out], sigma[~out], u[~out], best)[0]
        errors[out] = (sigma[out] - model(tau[out], *found)) / u[out]
    return float(np.sqrt(np.mean(errors**2)))


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    t, sigma, expanded = table("water")[:3]
    tau, u = (CRITICAL - (t + 273.15)) / CRITICAL, expanded / 2
    best, covariance = fit(tau, sigma, u, np.array(PUBLISHED))
    residuals, freedom = sigma - model(tau, *best), len(t) - len(best)
    chi_square = float(np.sum((residuals / u) ** 2))
    gradients = jacobian(tau, *best)
    variance = np.einsum("ij,jk,ik->i", gradients, covariance, gradients)
    confidence = stdtrit(freedom, 0.975) * np.sqrt(variance)
    prediction = stdtrit(freedom, 0.975) * np.sqrt(variance + u**2 * chi_square / freedom)

    axes = plt.subplots()[1]
    axes.plot(t, sigma - model(tau, *PUBLISHED), "o", label="recommended values")
    save(axes, "Data − model / (mN/m)", folder / "residuals-before.svg")
    axes = plt.subplots()[1]
    axes.fill_between(t, -prediction, prediction, alpha=0.2, label="95 % prediction band")
    axes.fill_between(t, -confidence, confidence, alpha=0.2, label="95 % confidence band")
    axes.plot(t, residuals, "o", label="recommended values")
    save(axes, "Data − fit / (mN/m)", folder / "residuals-after.svg")
    axes = plt.subplots()[1]
    axes.plot(t, sigma, "o", label="recommended values")
    axes.plot(t, model(tau, *best), label="fit")
    save(axes, "σ / (mN/m)", folder / "sigma.svg")

    report = {
        "parameters": best.tolist(),
        "covariance": covariance.tolist(),
        "intervals": bootstrap(tau, sigma, u, best).tolist(),
        "chi_square": chi_square,
        "cross_validation": cross_validate(tau, sigma, u, best),
    }
    (folder / "report.json").write_text(json.dumps(report, indent=2))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
