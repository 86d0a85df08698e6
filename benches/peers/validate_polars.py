"""The statistics of `tensio validate`, with polars: validate_polars.py FILE

It reads only a clean CSV with the columns `T (K)`, `sigma (mN/m)` and `U (mN/m)`, and neither
hashes it nor looks for patterns, so it has less to do.
"""

import sys
from pathlib import Path

import polars as pl

TABLE = Path(__file__).resolve().parents[2] / "reference-data" / "tables" / "water.csv"
CRITICAL, SCALE, B, MU = 647.096, 235.8, -0.625, 1.256


def model_uncertainty(kelvin: pl.Expr) -> pl.Expr:
    """Linear between the rows of the IAPWS table, and constant beyond them."""
    rows = [line.split(",") for line in TABLE.read_text().splitlines() if line[0].isdigit()]
    knots = pl.lit(pl.Series([float(row[0]) + 273.15 for row in rows]))
    values = pl.lit(pl.Series([float(row[2]) for row in rows]))
    above = knots.search_sorted(kelvin).clip(1, len(rows) - 1)
    low, high = knots.gather(above - 1), knots.gather(above)
    share = ((kelvin - low) / (high - low)).clip(0, 1)
    return values.gather(above - 1) * (1 - share) + values.gather(above) * share


def main(path: str) -> int:
    kelvin, sigma, uncertainty = pl.col("T (K)"), pl.col("sigma (mN/m)"), pl.col("U (mN/m)")
    residual, en = pl.col("residual"), pl.col("en")
    tau = (CRITICAL - kelvin) / CRITICAL
    statistics = (
        pl.scan_csv(path)
        .with_columns(
            residual=sigma - SCALE * tau**MU * (1 + B * tau), stated=model_uncertainty(kelvin)
        )
        .with_columns(en=residual / (uncertainty**2 + pl.col("stated") ** 2).sqrt())
        .select(
            n=pl.len(),
            bias=residual.mean(),
            rms=(residual**2).mean().sqrt(),
            max_abs=residual.abs().max(),
            aad_percent=100 * (residual / sigma).abs().mean(),
            max_en=en.abs().max(),
            outside=(en.abs() > 1).sum(),
            worst=en.abs().arg_max(),
        )
        .collect()
        .row(0, named=True)
    )
    print(statistics)
    return int(statistics["outside"] > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
